"""Reads an archive file into the database. All of it is checked before any of it is stored."""

import gzip
import zlib
from collections.abc import Iterator
from itertools import count, islice
from typing import IO, Any

from pydantic import ValidationError
from sqlalchemy import Connection, Table, select

from linkwright.errors import InputError
from linkwright.linkages import read_linkage
from linkwright.models.archive import Tally
from linkwright.models.base import from_validation_errors
from linkwright.models.campaign import CampaignRequest
from linkwright.models.job import OPEN_STATES
from linkwright.models.request import Request
from linkwright.study import Study
from service.archive.records import RECORD, VERSION, AnyRecord, CampaignRecord, Header, JobRecord, Submission, Trailer
from service.campaigns.life_cycle import WORTH_A_RETRY, add_campaign
from service.jobs.creation import add_job, store_job
from service.store.database import Database, insert_many
from service.store.designs import store_designs
from service.store.tables import campaigns, history, jobs

LONGEST_LINE = 256 * 2**20
RECORDS_AT_ONCE = 100
NOT_AN_ARCHIVE = "this is not an archive from `linkwright designs export`"


def import_archive(database: Database, file: IO[bytes]) -> Tally:
    """What is there already is skipped, so an import can be repeated. Jobs that were open start again."""
    _check(file)
    tally, records, studies = Tally(), _records(file), []
    while batch := list(islice(records, RECORDS_AT_ONCE)):
        with database.writing() as connection:
            for _, record in batch:
                if isinstance(record, CampaignRecord):
                    studies.append(record)
                    if _is_new(connection, campaigns, record, tally):
                        _store_campaign(connection, record)
                        tally.campaigns += 1
                elif isinstance(record, JobRecord) and _is_new(connection, jobs, record, tally):
                    _store_job(connection, record)
                    tally.jobs, tally.designs = tally.jobs + 1, tally.designs + len(record.designs)
    with database.writing() as connection:
        for study in studies:  # those that were held, and those that have got further in the file than here
            held = campaigns.c.finished_at.is_(None) | (study.state == "succeeded")
            stopped = campaigns.update().where(campaigns.c.id == study.id, campaigns.c.state == "cancelled", held)
            connection.execute(stopped.values(state=study.state, finished_at=study.finished_at, next_run=0))
    return tally


def _records(file: IO[bytes]) -> Iterator[tuple[int, AnyRecord]]:
    file.seek(0)
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    lines = gzip.GzipFile(fileobj=file, mode="rb") if packed else file
    for number in count(1):
        try:
            line = lines.readline(LONGEST_LINE if number > 1 else 1000).removeprefix(b"\xef\xbb\xbf")
            if not line:
                return
            if line.strip():
                yield number, RECORD.validate_json(line)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the archive is damaged or cut short at line {number}: {error}") from None
        except ValidationError as error:
            cause = (
                f"the archive is damaged or cut short at line {number}: {from_validation_errors(error.errors()[:1])}"
            )
            raise InputError(cause if number > 1 else NOT_AN_ARCHIVE) from None


def _check(file: IO[bytes]) -> None:
    records = _records(file)
    header = next(records, (0, None))[1]
    if not isinstance(header, Header):
        raise InputError(NOT_AN_ARCHIVE)
    if header.version > VERSION:
        raise InputError(
            f"the archive has the version {header.version}, which is newer than this release. Upgrade linkwright"
        )
    known: set[str | None] = {None}
    for seen, (number, record) in enumerate(records):
        try:
            if isinstance(record, Trailer) and record.records == seen and next(records, None) is None:
                return
            if isinstance(record, CampaignRecord):
                Study(CampaignRequest.parse(record.request))
                known.add(record.id)
            elif isinstance(record, JobRecord) and record.campaign_id in known:
                Request.parse(record.request)
                for design in record.designs:
                    read_linkage(design)
            else:
                raise InputError("lines are missing or out of order")
        except InputError as error:
            raise InputError(f"the archive is damaged at line {number}: {error}") from None
    raise InputError("the archive is cut short: its last line is missing")


def _is_new(connection: Connection, table: Table, record: Submission, tally: Tally) -> bool:
    if connection.scalar(select(table.c.number).where(table.c.id == record.id)):
        tally.skipped += 1
        return False
    if connection.scalar(select(table.c.number).where(table.c.idempotency_key == (record.idempotency_key or ""))):
        record.idempotency_key = record.request_digest = None  # here, that key means something else
    return True


def _store_campaign(connection: Connection, record: CampaignRecord) -> None:
    """A running one is held until all its jobs are in, or it would start them a second time."""
    columns = record.model_dump(exclude={"kind", "request"}) | (
        {"state": "cancelled"} if record.state == "running" else {}
    )
    add_campaign(connection, Study(CampaignRequest.parse(record.request)), **columns)


def _store_job(connection: Connection, record: JobRecord) -> None:
    request = Request.parse(record.request)
    columns: dict[str, Any] = record.model_dump(exclude={"kind", "designs", "history"})
    if record.campaign_id:  # of two jobs for one run, a retry goes before the attempt that it replaced
        same_run, apart = (
            (jobs.c.campaign_id == record.campaign_id, jobs.c.run == record.run),
            {"campaign_id": None, "run": None},
        )
        connection.execute(jobs.update().where(*same_run, WORTH_A_RETRY, jobs.c.created_at < record.created_at), apart)
        columns |= apart if connection.scalar(select(jobs.c.number).where(*same_run)) else {}
    if record.state in OPEN_STATES:
        kept = ("id", "idempotency_key", "request_digest", "created_at", "campaign_id", "run", "starts")
        add_job(connection, request, **{name: columns[name] for name in kept})
        return
    number = store_job(connection, request, columns | {"referee": None})
    store_designs(connection, number, record.id, record.designs, record.finished_at or record.created_at)
    insert_many(connection, history, [row.model_dump() | {"job": number} for row in record.history])
