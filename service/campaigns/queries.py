"""Reads campaigns."""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from sqlalchemy import Connection, Row, and_, bindparam, func, select

from linkwright.errors import NotFoundError
from linkwright.models.base import fields_in, printable
from linkwright.models.campaign import Campaign, CampaignRequest, Failures
from linkwright.models.job import Page, State
from linkwright.study import Study
from service.campaigns.figures import COLUMNS
from service.store.cursors import numbers_in
from service.store.database import Database
from service.store.lru_cache import LruCache
from service.store.tables import campaign_requests, campaigns, designs, jobs

RUNS_AT_ONCE, MOST_FAILURES = 2000, 5

_ROW = select(campaigns).where(campaigns.c.id == bindparam("id"))
_LOCKED_ROW = _ROW.with_for_update(key_share=True)

_studies: LruCache[Study] = LruCache(8)


class Run(NamedTuple):
    number: int
    state: State
    job_id: str | None = None
    value: float | None = None
    evaluations: int | None = None
    seconds: float | None = None
    failure_code: str | None = None
    stored: tuple[float | None, ...] = ()
    """The `COLUMNS` of its best design."""

    @property
    def design_id(self) -> str | None:
        return None if self.value is None else f"{self.job_id}-1"


def campaign_row(connection: Connection, campaign_id: str, lock: bool = False) -> Row[Any]:
    row = connection.execute(_LOCKED_ROW if lock else _ROW, {"id": printable(campaign_id)}).first()
    if row is None:
        raise NotFoundError(f"there is no campaign {campaign_id!r:.100}")
    return row


def unstarted_runs(connection: Connection) -> int:
    query = select(func.sum(campaigns.c.total - campaigns.c.next_run)).where(campaigns.c.state == "running")
    return int(connection.scalar(query) or 0)


def study_of(connection: Connection, campaign_id: str) -> Study:
    def load() -> Study:
        number = campaign_row(connection, campaign_id).number
        query = select(campaign_requests.c.request).where(campaign_requests.c.campaign == number)
        return Study(CampaignRequest.parse(connection.scalar(query)))

    return _studies.get(campaign_id, load)


def find_campaign(connection: Connection, campaign_id: str) -> Campaign:
    return _document(connection, campaign_row(connection, campaign_id))


def list_campaigns(connection: Connection, limit: int, cursor: str | None) -> Page[Campaign]:
    query = select(campaigns).order_by(campaigns.c.number.desc()).limit(limit + 1)
    rows = connection.execute(query.where(campaigns.c.number < numbers_in(cursor, 1)[0]) if cursor else query).all()
    following = str(rows[limit - 1].number) if len(rows) > limit else None
    return Page[Campaign](items=[_document(connection, row) for row in rows[:limit]], next=following)


def runs_of(database: Database, campaign_id: str) -> Iterator[Run]:
    """All of them in order, those that have no job yet too. No connection is held while the caller works."""
    with database.reading() as connection:
        campaign = campaign_row(connection, campaign_id)
    columns = jobs.c["run", "state", "id", "best", "evaluations", "seconds", "failure_code"]
    with_best = jobs.outerjoin(designs, and_(designs.c.job == jobs.c.number, designs.c.rank == 1))
    its_runs = select(*columns, *designs.c[COLUMNS]).select_from(with_best).where(jobs.c.campaign_id == campaign_id)
    for first in range(0, campaign.total, RUNS_AT_ONCE):
        query = its_runs.where(jobs.c.run.between(first, first + RUNS_AT_ONCE - 1))
        with database.reading() as connection:
            found = {
                row[0]: Run._make([*row[: len(columns)], row[len(columns) :]]) for row in connection.execute(query)
            }
        for number in range(first, min(first + RUNS_AT_ONCE, campaign.total)):
            run = found.get(number) or Run(number, _unstarted(campaign))
            yield run._replace(value=None) if run.state == "running" else run


def failures_of(connection: Connection, campaign_id: str) -> list[Failures]:
    """The commonest reasons for which its runs failed."""
    reason = jobs.c.failure_code, jobs.c.failure_message
    query = select(*reason, func.count()).where(jobs.c.campaign_id == campaign_id, jobs.c.state == "failed")
    found: dict[tuple[str, ...], Failures] = {}
    for code, message, count in connection.execute(query.group_by(*reason).order_by(func.min(jobs.c.run))):
        if (kind := (code, *fields_in(message or "")[:1])) not in found:
            found[kind] = Failures(count=0, code=code or "", message=message or "")
        found[kind].count += count
    return sorted(found.values(), key=lambda each: -each.count)[:MOST_FAILURES]


def _unstarted(campaign: Row[Any]) -> State:
    return "queued" if campaign.state == "running" else "cancelled"


def _document(connection: Connection, row: Row[Any]) -> Campaign:
    query = select(jobs.c.state, func.count()).where(jobs.c.campaign_id == row.id).group_by(jobs.c.state)
    counts = dict.fromkeys(get_args(State), 0) | dict(connection.execute(query).all())
    counts[_unstarted(row)] += row.total - sum(counts.values())
    state = "queued" if row.state == "running" and counts["queued"] == row.total else row.state
    state = "failed" if state == "succeeded" and counts["failed"] == row.total else state
    failures = failures_of(connection, row.id) if state == "failed" else None
    return Campaign.model_validate({**row._mapping, "counts": counts, "state": state, "failures": failures})
