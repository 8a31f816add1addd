"""A job that has not ended, locked for a transaction."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, and_

from linkwright.errors import NotFoundError
from linkwright.models.job import OPEN_STATES, State
from linkwright.models.request import Request, Start
from linkwright.search.epoch import Report
from linkwright.search.plan import Plan
from linkwright.search.referee import Referee
from service.jobs.queries import job_row
from service.store.packing import unpack_report
from service.store.recent import Recent
from service.store.tables import epochs, jobs

_plans: Recent[Plan] = Recent(32)


def plan_of(job_id: str, connect: Callable[[], AbstractContextManager[Connection]]) -> Plan:
    def load() -> Plan:
        with connect() as connection:
            row = job_row(connection, job_id, jobs.c.request, jobs.c.starts)
        return Plan(Request.parse(row.request), [Start(**start) for start in row.starts or ()])

    return _plans.get(job_id, load)


@dataclass
class OpenJob:
    connection: Connection
    number: int
    id: str
    state: State
    referee: Referee
    campaign_id: str | None

    @classmethod
    def lock(cls, connection: Connection, job_id: str) -> Self | None:
        """None if the job has ended, or is not in this database."""
        try:
            row = job_row(connection, job_id, *jobs.c["number", "state", "referee", "campaign_id"], lock=True)
        except NotFoundError:
            return None
        if row.state not in OPEN_STATES:
            return None
        return cls(connection, row.number, job_id, row.state, Referee(**row.referee), row.campaign_id)

    @property
    def plan(self) -> Plan:
        return plan_of(self.id, lambda: nullcontext(self.connection))

    def update(self, **values: Any) -> None:
        self.connection.execute(jobs.update().where(jobs.c.number == self.number), values)

    def at(self, number: int, island: int) -> ColumnElement[bool]:
        """The condition for one of its epochs."""
        return and_(epochs.c.job == self.number, epochs.c.number == number, epochs.c.island == island)

    def read(self, column: ColumnElement[Any], number: int, island: int) -> Any:
        return self.connection.scalar(epochs.select().with_only_columns(column).where(self.at(number, island)))

    def report(self, number: int, island: int) -> Report | None:
        data = self.read(epochs.c.report, number, island)
        return None if data is None else unpack_report(data)
