"""Turns a filter into SQL whose cost does not grow with the archive.

If few designs match, an index finds them. If many do, a walk in the sort order soon fills a page.
"""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Select, and_, any_, column, false, func, select, table
from sqlalchemy.sql.elements import UnaryExpression
from sqlalchemy.sql.operators import custom_op

from linkwright.models.archive import FIGURES, DesignFilter
from linkwright.models.design import LENGTHS
from service.store.tables import TRIGRAMS, designs, job_tags, jobs

FEW_JOBS, FEW_DESIGNS = 500, 5000

Condition = ColumnElement[bool]

_trigrams = table(TRIGRAMS, column("rowid"), column("name"))


def conditions_of(connection: Connection, wanted: DesignFilter) -> list[Condition]:
    c = designs.c
    ranges: list[tuple[Column[Any], Any, Any]] = [
        (c.mechanism, wanted.mechanism, wanted.mechanism),
        (c.full_rotation, wanted.full_rotation, wanted.full_rotation),
        (c.min_transmission_angle_deg, wanted.min_transmission_angle_deg, None),
        (c.relative_rms, None, wanted.max_relative_rms),
        (c.created_at, *_period(connection, wanted)),
        *((c[f"{name}_length"], *wanted.bounds(name)) for name in LENGTHS),
        *((c[name], *wanted.bounds(name)) for name in FIGURES),
    ]
    order = c.created_at if wanted.sort == "newest" else c[wanted.sort]
    conditions = [
        _within(field, low, high) if field is order else _steered(connection, field, low, high)
        for field, low, high in ranges
        if (low, high) != (None, None)
    ]
    if wanted.job or wanted.campaign or wanted.tag or wanted.method or wanted.name or wanted.task:
        conditions.append(_of_jobs(connection, _matching_jobs(connection, wanted), wanted.name))
    return conditions


def _period(connection: Connection, wanted: DesignFilter) -> tuple[Any, Any]:
    """A design is stored as its job ends, so an old campaign's designs are found without passing the newer ones."""
    if not wanted.campaign:
        return wanted.since, wanted.until
    ends = (
        select(end(jobs.c.finished_at)).where(jobs.c.campaign_id == wanted.campaign) for end in (func.min, func.max)
    )
    first, last = map(connection.scalar, ends)
    return max(filter(None, (wanted.since, first)), default=None), min(filter(None, (wanted.until, last)), default=None)


def _within(field: ColumnElement[Any], low: Any, high: Any) -> Condition:
    if low == high:
        return field == low  # type: ignore[no-any-return]
    return and_(*([] if low is None else [field >= low]), *([] if high is None else [field <= high]))


def _steered(connection: Connection, field: Column[Any], low: Any, high: Any) -> Condition:
    """SQLite has no statistics, and PostgreSQL's are wrong for a range of outliers, so we count.

    An array makes PostgreSQL start from the few. A plus sign keeps SQLite off an index that would not pay.
    """
    on_sqlite = connection.dialect.name == "sqlite"
    if low == high and not on_sqlite:
        return _within(field, low, high)
    matching = select(designs.c.number).where(_within(field, low, high)).order_by(field).correlate(None)
    if connection.scalar(matching.with_only_columns(field).offset(FEW_DESIGNS).limit(1)) is None:
        if on_sqlite:
            return designs.c.number.in_(matching)
        return designs.c.number == any_(func.array(matching.scalar_subquery()))
    plain = UnaryExpression(field, operator=custom_op("+"), type_=field.type) if on_sqlite else field
    return _within(plain, low, high)


def _matching_jobs(connection: Connection, wanted: DesignFilter) -> Select[int]:
    pairs = (jobs.c.id, wanted.job), (jobs.c.campaign_id, wanted.campaign), (jobs.c.task, wanted.task)
    matching = select(jobs.c.number).where(*(field == value for field, value in pairs if value))
    if wanted.method:
        mixes = [mix for mix in _methods(connection) if f"+{wanted.method}+" in f"+{mix}+"]
        matching = matching.where(jobs.c.method.in_(mixes) if mixes else false())
    if wanted.name:
        matching = matching.where(jobs.c.name.icontains(wanted.name, autoescape=True))
    if wanted.tag:
        matching = matching.join(job_tags).where(job_tags.c.tag == wanted.tag)
    return matching


def _methods(connection: Connection) -> Iterator[str]:
    """Each one that a job has, by hopping along the index."""
    method: str | None = ""
    while method := connection.scalar(select(func.min(jobs.c.method)).where(jobs.c.method > method)):
        yield method


def _of_jobs(connection: Connection, matching: Select[int], text: str | None) -> Condition:
    probe = matching
    if text and len(text) >= 3 and connection.dialect.name == "sqlite":
        phrase = '"' + text.replace('"', '""') + '"'
        probe = matching.join(_trigrams, _trigrams.c.rowid == jobs.c.number).where(_trigrams.c.name.match(phrase))
    numbers = connection.scalars(probe.limit(FEW_JOBS + 1)).all()
    if len(numbers) <= FEW_JOBS:
        return designs.c.job.in_(numbers)
    return matching.where(jobs.c.number == designs.c.job).scalar_subquery().is_not(None)
