"""Turns a filter into SQL whose cost does not grow with the archive.

If few designs match, an index finds them. If many do, a walk in the sort order soon fills a page.
"""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, and_, any_, column, false, func, select, table
from sqlalchemy.sql.elements import UnaryExpression
from sqlalchemy.sql.operators import custom_op

from linkwright.models.archive import FIGURES, DesignFilter, JobFilter, SharedFilter
from linkwright.models.design import LENGTHS
from service.store.names import folded
from service.store.tables import TRIGRAMS, designs, job_tags, jobs

FEW_JOBS, FEW_DESIGNS = 500, 5000

Condition = ColumnElement[bool]

_trigrams = table(TRIGRAMS, column("rowid"), column("folded_name"))


def conditions_of(connection: Connection, wanted: DesignFilter) -> list[Condition]:
    c = designs.c
    ranges: list[tuple[Column[Any], Any, Any]] = [
        (c.mechanism, wanted.mechanism, wanted.mechanism),
        (c.full_rotation, wanted.full_rotation, wanted.full_rotation),
        (c.created_at, *_period(connection, wanted)),
        *((c[f"{name}_length"], *wanted.bounds(name)) for name in LENGTHS),
        *_ranges(wanted),
    ]
    order = c.created_at if wanted.sort == "newest" else c[wanted.sort]
    conditions = [
        _within(field, low, high) if field is order else _steered(connection, field, low, high)
        for field, low, high in ranges
        if (low, high) != (None, None)
    ]
    if of_jobs := _of_jobs(connection, wanted, wanted.job, wanted.method):
        conditions.append(_steered_by_jobs(connection, of_jobs, wanted.name, designs.c.job))
    return conditions


def job_conditions_of(connection: Connection, wanted: JobFilter) -> list[Condition]:
    conditions = [jobs.c.state == wanted.state] if wanted.state else []
    if of_jobs := _of_jobs(connection, wanted):
        conditions.append(_steered_by_jobs(connection, of_jobs, wanted.name, None))
    if bounds := [each for each in _ranges(wanted) if each[1:] != (None, None)]:
        passing = select(designs.c.job).where(*(_steered(connection, *each) for each in bounds))
        numbers = connection.scalars(passing.limit(FEW_DESIGNS + 1)).all()
        is_few = len(numbers) <= FEW_DESIGNS
        conditions.append(
            jobs.c.number.in_(numbers) if is_few else passing.where(designs.c.job == jobs.c.number).exists()
        )
    return conditions


def _ranges(wanted: SharedFilter) -> list[tuple[Column[Any], Any, Any]]:
    angle = designs.c.min_transmission_angle_deg, wanted.min_transmission_angle_deg, None
    return [angle, *((designs.c[name], *wanted.bounds(name)) for name in ("relative_rms", *FIGURES))]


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


def _of_jobs(
    connection: Connection, wanted: SharedFilter, job: str | None = None, method: str | None = None
) -> list[Condition]:
    pairs = (jobs.c.id, job), (jobs.c.campaign_id, wanted.campaign), (jobs.c.task, wanted.task)
    conditions: list[Condition] = [field == value for field, value in pairs if value]
    if method:
        mixes = [mix for mix in _methods(connection) if f"+{method}+" in f"+{mix}+"]
        conditions.append(jobs.c.method.in_(mixes) if mixes else false())
    if text := folded(wanted.name or ""):
        conditions.append(jobs.c.folded_name.contains(text, autoescape=True))
    if wanted.tag:
        conditions += [job_tags.c.job == jobs.c.number, job_tags.c.tag == wanted.tag]
    if wanted.in_campaign is not None:
        conditions.append(jobs.c.campaign_id.is_not(None) if wanted.in_campaign else jobs.c.campaign_id.is_(None))
    return conditions


def _methods(connection: Connection) -> Iterator[str]:
    """Each one that a job has, by hopping along the index."""
    method: str | None = ""
    while method := connection.scalar(select(func.min(jobs.c.method)).where(jobs.c.method > method)):
        yield method


def _steered_by_jobs(
    connection: Connection, conditions: list[Condition], name: str | None, key: Column[int] | None
) -> Condition:
    """`key` is the column that refers to a job, unless the jobs themselves are listed."""
    probe = matching = select(jobs.c.number).where(*conditions)
    if len(text := folded(name or "")) >= 3 and connection.dialect.name == "sqlite":
        phrase = '"' + text.replace('"', '""') + '"'
        probe = matching.where(_trigrams.c.rowid == jobs.c.number, _trigrams.c.folded_name.match(phrase))
    elif text and connection.dialect.name == "postgresql":  # a plan for any text would read the whole index
        connection.exec_driver_sql("SET LOCAL plan_cache_mode = force_custom_plan")
    numbers = connection.scalars(probe.limit(FEW_JOBS + 1)).all()
    if len(numbers) <= FEW_JOBS:
        return (jobs.c.number if key is None else key).in_(numbers)
    if key is None:
        return and_(*conditions)
    return matching.where(jobs.c.number == key).scalar_subquery().is_not(None)
