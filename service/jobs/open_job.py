"""A job that has not ended, locked for a transaction.

Statements that run with every epoch are built once, because building one costs more than running it.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, and_, bindparam, select

from linkwright.models.base import printable
from linkwright.models.job import OPEN_STATES, State
from linkwright.models.request import Request, Start
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.referee import Referee
from linkwright.search.engine.report import Report
from service.release import solver
from service.store.database import Database
from service.store.lru_cache import LruCache
from service.store.packing import unpack_report
from service.store.tables import epochs, jobs

CANCELLING = "cancelling"
"""In `failure_message`, it asks a job's workers to cancel it. No release shows a message that has no `failure_code`."""

OF_THE_JOB = epochs.c.job == bindparam("of_job")
THE_EPOCH = and_(OF_THE_JOB, epochs.c.number == bindparam("of_number"), epochs.c.island == bindparam("of_island"))

_BY_ID = jobs.c.id == bindparam("job_id")
_LOCKED_COLUMNS = jobs.c["number", "state", "referee", "campaign_id", "release", "solver", "failure_message"]
_LOCK = select(*_LOCKED_COLUMNS).where(_BY_ID).with_for_update()
_REQUEST = select(jobs.c.request, jobs.c.starts, jobs.c.campaign_id).where(_BY_ID)
_SAVE = jobs.update().where(_BY_ID)
_REPORT = select(epochs.c.report).where(THE_EPOCH)

_plans: LruCache[Plan] = LruCache(32)
log = logging.getLogger(__name__)


def plan_of(job_id: str, connect: Callable[[], AbstractContextManager[Connection]]) -> Plan:
    return _plans.get(job_id, lambda: load_plan(job_id, connect))


def load_plan(job_id: str, connect: Callable[[], AbstractContextManager[Connection]]) -> Plan:
    with connect() as connection:
        row = connection.execute(_REQUEST, {"job_id": job_id}).one()
    return Plan(Request.parse(row.request), [Start(**start) for start in row.starts or ()], bool(row.campaign_id))


@dataclass
class OpenJob:
    connection: Connection
    number: int
    id: str
    state: State
    referee: Referee
    campaign_id: str | None
    release: str
    solver: str | None
    is_cancelling: bool
    """Whether it has been cancelled, and its best designs so far are yet to be stored."""
    changes: dict[str, Any] = field(default_factory=dict)
    """To its row. They are written when the transaction ends."""
    reports: dict[tuple[int, int], Report] = field(default_factory=dict)
    """Those at hand, by epoch and island."""

    @property
    def is_ours(self) -> bool:
        """Whether this release's solver has made all its progress."""
        return self.solver == solver()

    @property
    def plan(self) -> Plan:
        return plan_of(self.id, self.connected)

    def connected(self) -> AbstractContextManager[Connection]:
        return nullcontext(self.connection)

    def at(self, number: int, island: int) -> dict[str, Any]:
        """The parameters of `THE_EPOCH`."""
        return {"of_job": self.number, "of_number": number, "of_island": island}

    def report(self, number: int, island: int) -> Report | None:
        if (number, island) not in self.reports and (data := self.connection.scalar(_REPORT, self.at(number, island))):
            self.reports[number, island] = unpack_report(data)
        return self.reports.get((number, island))


@contextmanager
def locked(database: Database, job_id: str) -> Iterator[OpenJob | None]:
    """None if the job has ended, or is not in this database."""
    with database.writing() as connection:
        row = connection.execute(_LOCK, {"job_id": printable(job_id)}).first()
        if row is None or row.state not in OPEN_STATES:
            yield None
            return
        referee = Referee(**row.referee) if row.solver == solver() else Referee()
        origin, is_cancelling = (row.campaign_id, row.release, row.solver), row.failure_message == CANCELLING
        job = OpenJob(connection, row.number, job_id, row.state, referee, *origin, is_cancelling)
        yield job
        if job.changes:
            connection.execute(_SAVE, job.changes | {"job_id": job_id})
    if "finished_at" in job.changes:
        level = logging.DEBUG if job.campaign_id else logging.INFO
        about = {"job_id": job_id, "campaign_id": job.campaign_id, "failure": job.changes["failure_message"]}
        log.log(level, "Job %s", job.changes["state"], extra=about)
