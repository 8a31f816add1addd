"""Which epochs are due."""

import logging
from collections.abc import Iterable
from dataclasses import asdict, replace

from sqlalchemy import Connection, bindparam, select

from linkwright.search.engine.referee import Referee
from service.epoch import Epoch
from service.jobs.open_job import OF_THE_JOB, OpenJob
from service.release import RELEASE, solver
from service.store.database import clock
from service.store.tables import epochs, history

_ADD = epochs.insert()
_STATES = select(epochs.c.number, epochs.c.island, epochs.c.state).where(OF_THE_JOB)
_DROP = epochs.delete().where(OF_THE_JOB)
_DROP_OLD = _DROP.where(epochs.c.number < bindparam("oldest"))

log = logging.getLogger(__name__)


def make_due(connection: Connection, job: int, wanted: Iterable[Epoch]) -> list[Epoch]:
    """Returns the tasks to send after the commit."""
    if not (wanted := list(wanted)):
        return []
    now = clock(connection)
    waiting = {"job": job, "state": "due", "attempts": 0, "due_since": now, "deadline": now}
    connection.execute(_ADD, [waiting | {"number": each.number, "island": each.island} for each in wanted])
    return [replace(each, sent=now) for each in wanted]


def release_successors(job: OpenJob) -> list[Epoch]:
    """Make due each epoch whose inputs are all there. No island gets more than one round ahead of the referee."""
    mine, plan, current = {"of_job": job.number}, job.plan, job.referee.epoch
    states = {(number, island): state for number, island, state in job.connection.execute(_STATES, mine)}
    if min(states)[0] < current - 1:
        job.connection.execute(_DROP_OLD, mine | {"oldest": current - 1})
    ready = (
        Epoch(job.id, number + 1, island, job.campaign_id)
        for (number, island), state in sorted(states.items())
        if state == "done"
        and current - 1 <= number <= current
        and (number + 1, island) not in states
        and all(states.get((number, source)) == "done" for source in plan.sources(island, number + 1))
    )
    return make_due(job.connection, job.number, ready)


def drop_epochs(job: OpenJob) -> None:
    job.connection.execute(_DROP, {"of_job": job.number})


def adopt(job: OpenJob) -> None:
    """Make it a job of this release's solver, with no progress."""
    job.changes.update(solver=solver(), release=RELEASE, referee=asdict(Referee()))
    job.changes.update(fraction=0, evaluations=0, seconds=0, best=None)


def restart(job: OpenJob, reason: str) -> list[Epoch]:
    """Start the job again from its first epochs. Returns their tasks."""
    islands = job.connection.scalars(select(epochs.c.island).distinct().where(epochs.c.job == job.number)).all()
    drop_epochs(job)
    job.connection.execute(history.delete().where(history.c.job == job.number))
    adopt(job)
    log.warning("Job starts again, because %s", reason, extra={"job_id": job.id})
    return make_due(job.connection, job.number, (Epoch(job.id, 0, island, job.campaign_id) for island in islands))
