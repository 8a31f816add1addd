"""Which epochs are due."""

from collections.abc import Sequence

from sqlalchemy import Connection, select

from service.broker import Epoch
from service.jobs.open_job import OpenJob
from service.store.database import clock
from service.store.tables import epochs

RESEND_S = 10.0  # the least wait before a task that may be lost behind a backlog is sent again


def make_due(connection: Connection, job: int, due: Sequence[Epoch]) -> None:
    if due:
        now = clock(connection)
        waiting = {"job": job, "state": "due", "attempts": 0, "due_since": now, "deadline": now + RESEND_S}
        connection.execute(epochs.insert(), [waiting | {"number": each.number, "island": each.island} for each in due])


def release_successors(job: OpenJob) -> list[Epoch]:
    """Make due each epoch whose inputs are all there. No island gets more than one round ahead of the referee."""
    mine, plan, current = epochs.c.job == job.number, job.plan, job.referee.epoch
    job.connection.execute(epochs.delete().where(mine, epochs.c.number < current - 1))
    rows = job.connection.execute(select(epochs.c.number, epochs.c.island, epochs.c.state).where(mine))
    states = {(number, island): state for number, island, state in rows}
    due = [
        Epoch(job.id, number + 1, island, job.campaign_id)
        for (number, island), state in sorted(states.items())
        if state == "done"
        and number <= current
        and (number + 1, island) not in states
        and all(states.get((number, source)) == "done" for source in plan.sources(island, number + 1))
    ]
    make_due(job.connection, job.number, due)
    return due
