"""Reads an archive file into the database. All of it is checked before any of it is stored."""

from itertools import islice
from typing import IO

from sqlalchemy import Connection, Table, select

from linkwright.models.archive import Tally
from service.archive.checking import check_archive
from service.archive.reading import read_records
from service.archive.records import CampaignRecord, Content, JobRecord, KeptRecord
from service.archive.storing import store_record
from service.store.database import Database
from service.store.tables import campaigns, jobs, kept

RECORDS_AT_ONCE = 100


def import_archive(database: Database, file: IO[bytes]) -> Tally:
    """What is there already is skipped, so an import can be repeated. Jobs that were open start again."""
    check_archive(read_records(file))
    tally, records, studies = Tally(), read_records(file), []
    while batch := list(islice(records, RECORDS_AT_ONCE)):
        with database.writing() as connection:
            for _, record in batch:
                if isinstance(record, CampaignRecord):
                    studies.append(record)
                    if _is_new(connection, campaigns, record, tally):
                        store_record(connection, record)
                        tally.campaigns += 1
                elif isinstance(record, JobRecord) and _is_new(connection, jobs, record, tally):
                    store_record(connection, record)
                    tally.jobs, tally.designs = tally.jobs + 1, tally.designs + len(record.designs)
                elif isinstance(record, KeptRecord) and _is_new(connection, kept, record, tally):
                    store_record(connection, record)
                    tally.kept += 1
    with database.writing() as connection:
        for study in studies:  # those that were held, and those that have got further in the file than here
            held = campaigns.c.finished_at.is_(None) | (study.state == "succeeded")
            stopped = campaigns.update().where(campaigns.c.id == study.id, campaigns.c.state == "cancelled", held)
            connection.execute(stopped.values(state=study.state, finished_at=study.finished_at, next_run=0))
    return tally


def _is_new(connection: Connection, table: Table, record: Content, tally: Tally) -> bool:
    if connection.scalar(select(table.c.number).where(table.c.id == record.id)):
        tally.skipped += 1
        return False
    if isinstance(record, KeptRecord):
        return True
    if connection.scalar(select(table.c.number).where(table.c.idempotency_key == (record.idempotency_key or ""))):
        record.idempotency_key = record.request_digest = None  # here, that key means something else
    return True
