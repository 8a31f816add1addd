"""Checks a whole archive file before any of it is stored.

Each record is stored in a scratch database in memory, by the code that will store it for good, and taken out again.
So whatever that code or the schema would refuse is found, without a second list of rules to keep up.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from sqlalchemy import CheckConstraint, Column, Connection, Double, Integer, MetaData, NullPool, Text, create_engine

from linkwright.errors import InputError
from linkwright.linkages import read_linkage
from service.archive.reading import NOT_AN_ARCHIVE
from service.archive.records import VERSION, AnyRecord, CampaignRecord, Content, Header, JobRecord, Trailer
from service.archive.storing import store_record
from service.store.outages import cause_of
from service.store.tables import metadata

LONGEST_INDEXED_TEXT = 2000  # bytes, which PostgreSQL's indexes can always hold


def check_archive(records: Iterator[tuple[int, AnyRecord]]) -> None:
    """Raises `InputError` unless the records, each with its line's number, are a whole archive that can be stored."""
    header = next(records, (0, None))[1]
    if not isinstance(header, Header):
        raise InputError(NOT_AN_ARCHIVE)
    if header.version > VERSION:
        raise InputError(
            f"the archive has the version {header.version}, which is newer than this release. Upgrade linkwright"
        )
    known: set[str | None] = {None}
    with _scratch_database() as scratch:
        for seen, (number, record) in enumerate(records):
            if isinstance(record, Trailer) and record.records == seen and next(records, None) is None:
                return
            try:
                if isinstance(record, CampaignRecord):
                    known.add(record.id)
                elif isinstance(record, Header | Trailer) or getattr(record, "campaign_id", None) not in known:
                    raise InputError("lines are missing or out of order")
                _try_to_store(scratch, record)
            except InputError as error:
                raise InputError(f"the archive is damaged at line {number}: {error}") from None
    raise InputError("the archive is cut short: its last line is missing")


def _try_to_store(scratch: Connection, record: Content) -> None:
    try:
        for design in record.designs if isinstance(record, JobRecord) else ():
            read_linkage(design)
        store_record(scratch, record)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {record.kind} {record.id} cannot be stored: {cause_of(error)}") from error
    finally:
        scratch.rollback()


@contextmanager
def _scratch_database() -> Iterator[Connection]:
    """Our tables, with the limits that PostgreSQL has and SQLite lacks."""
    tables = MetaData()
    for table in metadata.sorted_tables:
        copy = table.to_metadata(tables)
        for column in table.columns:
            if limit := _limit_of(column):
                copy.append_constraint(CheckConstraint(limit[0], name=f"{table.name}.{column.name} {limit[1]}"))
    engine = create_engine("sqlite://", poolclass=NullPool, json_serializer=partial(json.dumps, allow_nan=False))
    with engine.connect() as connection:
        tables.create_all(connection)
        connection.commit()
        yield connection


def _limit_of(column: Column[Any]) -> tuple[str, str] | None:
    """A condition in SQL, and its meaning."""
    name = f'"{column.name}"'
    if type(column.type) is Integer:
        return f"abs({name}) < {2**31}", "must fit in 32 bits"
    if isinstance(column.type, Double):
        return f"abs({name}) < 1e999", "must be finite"
    if not isinstance(column.type, Text):
        return None
    no_nul = f"instr(CAST({name} AS BLOB), x'00') = 0"
    if any(index.columns.contains_column(column) for index in column.table.indexes):
        return f"{no_nul} AND length(CAST({name} AS BLOB)) <= {LONGEST_INDEXED_TEXT}", "must be short and have no NUL"
    return no_nul, "must have no NUL"
