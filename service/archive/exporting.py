"""Writes the whole archive as text. Jobs can go on meanwhile: each is written as it stands when its turn comes."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, func, select

from linkwright.models.job import OPEN_STATES
from service.archive.records import VERSION, CampaignRecord, Header, JobRecord, KeptRecord, Record, Trailer
from service.store.database import Database
from service.store.designs import designs_of
from service.store.tables import campaign_requests, campaigns, history, jobs, kept

JOBS_AT_ONCE = 100


def export_archive(database: Database) -> Iterator[str]:
    with database.reading() as connection:
        query = select(campaigns, campaign_requests.c.request).join(campaign_requests).order_by(campaigns.c.number)
        studies = [CampaignRecord(**row) for row in connection.execute(query).mappings()]
        last_kept = connection.scalar(select(func.max(kept.c.number))) or 0
    yield _lines([Header(version=VERSION if last_kept else 1), *studies])
    known, count, after = {None, *(study.id for study in studies)}, len(studies), 0
    while True:
        with database.reading() as connection:
            rows = connection.execute(
                select(jobs).where(jobs.c.number > after).order_by(jobs.c.number).limit(JOBS_AT_ONCE)
            ).all()
            records = _job_records(connection, [row for row in rows if row.campaign_id in known])
        if not rows:
            break
        yield _lines(records)
        count, after = count + len(records), rows[-1].number
    for first in range(0, last_kept, JOBS_AT_ONCE):
        with database.reading() as connection:
            some = select(kept.c.document).where(kept.c.number.between(first + 1, first + JOBS_AT_ONCE))
            entries = [KeptRecord(**document) for document in connection.scalars(some.order_by(kept.c.number))]
        yield _lines(entries)
        count += len(entries)
    yield _lines([Trailer(records=count)])


def _job_records(connection: Connection, rows: Sequence[Row[Any]]) -> list[JobRecord]:
    ended = [row.number for row in rows if row.state not in OPEN_STATES]
    designs, histories = designs_of(connection, ended), dict[int, list[Any]]()
    for entry in connection.execute(select(history).where(history.c.job.in_(ended))).mappings():
        histories.setdefault(entry["job"], []).append(dict(entry))
    return [
        JobRecord(**row._mapping, designs=designs.get(row.number, []), history=histories.get(row.number, []))
        for row in rows
    ]


def _lines(records: Sequence[Record]) -> str:
    return "".join(record.model_dump_json() + "\n" for record in records)
