"""Sorts, pages and exports the designs."""

import math
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, Select, literal, select, tuple_

from linkwright.linkages.machines import MACHINE_FIELDS
from linkwright.models.archive import FIGURES, DesignFilter, figures_of
from linkwright.models.design import LENGTHS, Design
from linkwright.models.job import Page
from linkwright.spreadsheets import csv_text
from service.archive.filters import conditions_of
from service.store.cursors import bad_cursor, numbers_in
from service.store.database import Database
from service.store.designs import DOCUMENT, design_from
from service.store.tables import designs, jobs

EXPORTED_AT_ONCE = 1000
JOINTS = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "slider_pin", "block_pivot", "tracer")
"""The joints that have columns of their own in the CSV. Its column `linkage` holds any linkage whole."""
_MISSING = "none"  # in a cursor, in place of a figure that its design lacks
_ORIGIN, _TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


def list_designs(connection: Connection, wanted: DesignFilter, limit: int, cursor: str | None) -> Page[Design]:
    rows = _rows(connection, _query(connection, wanted), wanted, cursor, limit + 1)
    following = _cursor(rows[limit - 1], wanted) if len(rows) > limit else None
    return Page[Design](items=[design_from(row.document, row.material) for row in rows[:limit]], next=following)


def designs_jsonl(database: Database, wanted: DesignFilter) -> Iterator[str]:
    for batch in _batches(database, wanted):
        yield "".join(design.model_dump_json() + "\n" for design, _ in batch)


def designs_csv(database: Database, wanted: DesignFilter) -> Iterator[str]:
    origin = ["name", "created_at", "method", "seed", "release"]
    figures = ["metric", "full_rotation", "min_transmission_angle_deg", "guide_angle_deg", "slot_angle_deg"]
    errors = ["rms", "max", "relative_rms"]

    def row(design: Design, source: Row[Any]) -> list[object]:
        return [
            *(
                design.id,
                design.job_id,
                source.name,
                source.created_at.isoformat(),
                source.method,
                source.seed,
                source.release,
            ),
            design.mechanism,
            *(getattr(design, name) for name in figures),
            *(getattr(design.error, name) for name in errors),
            *(design.lengths.get(name) for name in LENGTHS),
            *(value for name in JOINTS for value in design.joints.get(name, (None, None))),
            design.model_dump(include={"joints", "links", "slides", "output", *MACHINE_FIELDS}),
            *figures_of(design).values(),
        ]

    joints = [f"{name}_{axis}" for name in JOINTS for axis in "xy"]
    headings = [
        "id",
        "job_id",
        *origin,
        "mechanism",
        *figures,
        *(f"error_{name}" for name in errors),
        *LENGTHS,
        *joints,
        "linkage",
        *FIGURES,
    ]
    return csv_text(headings, (row(*each) for batch in _batches(database, wanted) for each in batch), ascii_only=False)


def _batches(database: Database, wanted: DesignFilter) -> Iterator[list[tuple[Design, Row[Any]]]]:
    with database.reading() as connection:
        query, cursor = _query(connection, wanted), None
    while True:
        with database.reading() as connection:
            rows = _rows(connection, query, wanted, cursor, EXPORTED_AT_ONCE)
            sources = select(
                *jobs.c["number", "name", "method", "seed", "release"], jobs.c.finished_at.label("created_at")
            )
            found = {
                job.number: job
                for job in connection.execute(sources.where(jobs.c.number.in_({row.job for row in rows})))
            }
        if not rows:
            return
        yield [(design_from(row.document, row.material), found[row.job]) for row in rows if row.job in found]
        cursor = _cursor(rows[-1], wanted)


def _query(connection: Connection, wanted: DesignFilter) -> Select[Any]:
    order = designs.c["created_at" if wanted.sort == "newest" else wanted.sort].label("place")
    return select(*designs.c["number", "job", "material"], order, DOCUMENT).where(*conditions_of(connection, wanted))


def _rows(
    connection: Connection, query: Select[Any], wanted: DesignFilter, cursor: str | None, count: int
) -> list[Row[Any]]:
    rows: list[Row[Any]] = []
    for part in _after(query, wanted, cursor):
        if len(rows) < count:
            rows += connection.execute(part.limit(count - len(rows)))
    return rows


def _after(query: Select[Any], wanted: DesignFilter, cursor: str | None) -> Iterator[Select[Any]]:
    """The rest of the list, in parts that each follow an index: the designs that have the figure, then the others."""
    c = designs.c
    if wanted.sort == "newest":
        if cursor:
            ticks, number = numbers_in(cursor, 2)
            query = query.where(
                tuple_(c.created_at, c.number)
                < tuple_(literal(_ORIGIN + ticks * _TICK, c.created_at.type), literal(number, c.number.type))
            )
        yield query.order_by(c.created_at.desc(), c.number.desc())
        return
    figure = c[wanted.sort]
    query = query.order_by(figure, c.number)
    if figure.nullable and cursor and cursor.startswith(f"{_MISSING}_"):
        yield query.where(figure.is_(None), c.number > numbers_in(cursor.partition("_")[2], 1)[0])
        return
    yield query.where(tuple_(figure, c.number) > _place(cursor) if cursor else figure.is_not(None))
    if figure.nullable and wanted.bounds(wanted.sort) == (None, None):
        yield query.where(figure.is_(None))


def _place(cursor: str) -> tuple[float, int]:
    text, _, rest = cursor.partition("_")
    try:
        value = float(text)
    except ValueError:
        raise bad_cursor() from None
    if not math.isfinite(value):
        raise bad_cursor()
    return value, numbers_in(rest, 1)[0]


def _cursor(row: Row[Any], wanted: DesignFilter) -> str:
    if wanted.sort == "newest":
        return f"{(row.place - _ORIGIN) // _TICK}.{row.number}"
    return f"{_MISSING if row.place is None else row.place}_{row.number}".replace("+", "")
