"""The ways in which a job ends."""

import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from sqlalchemy import func, select

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design
from linkwright.models.job import Failure, Job, State
from linkwright.search.engine.advice import advise
from linkwright.search.engine.results import select_designs
from service.jobs.handover import owner_is_alive
from service.jobs.open_job import CANCELLING, OpenJob, locked
from service.jobs.queries import find_job
from service.jobs.scheduling import drop_epochs
from service.store.database import Database
from service.store.designs import store_designs
from service.store.outages import UNAVAILABLE
from service.store.packing import UnreadableError
from service.store.tables import epochs

INFEASIBLE = "no_feasible_design"
ANSWER_S, POLL_S = 5.0, 0.05  # for another release's workers to cancel a job

log = logging.getLogger(__name__)


def finish(job: OpenJob) -> None:
    try:
        _end(job, "succeeded", _designs_so_far(job))
    except NoFeasibleDesignError as error:
        fail(job, INFEASIBLE, str(error))


def fail(job: OpenJob, code: str, message: str) -> None:
    _end(job, "failed", [], Failure(code=code, message=message))


def cancel(database: Database, job_id: str) -> Job:
    """It takes effect at once: an epoch that is still running has nowhere to commit. An ended job stays as it is.

    Only the solver that wrote a job's reports is sure to read them. If that is another, its workers are asked first.
    """
    deadline = time.monotonic() + ANSWER_S
    while not _cancel_or_ask(database, job_id, may_ask=time.monotonic() < deadline):
        time.sleep(POLL_S)
    with database.reading() as connection:
        return find_job(connection, job_id)


def cancel_if_asked(database: Database, job_id: str) -> None:
    with locked(database, job_id) as job:
        if job and job.is_ours and job.is_cancelling:
            end_as_cancelled(job)


def end_as_cancelled(job: OpenJob) -> None:
    designs = []
    with suppress(NoFeasibleDesignError, UnreadableError):
        designs = _designs_so_far(job) if job.is_ours else _salvaged_designs(job)
    _end(job, "cancelled", designs)


def _cancel_or_ask(database: Database, job_id: str, may_ask: bool) -> bool:
    """Returns whether the job has ended."""
    with locked(database, job_id) as job:
        if job and may_ask and not job.is_ours and owner_is_alive(job):
            job.changes.update(failure_message=CANCELLING)
            return False
        if job:
            end_as_cancelled(job)
    return True


def _salvaged_designs(job: OpenJob) -> list[Design]:
    """From each island's last report, by another solver. Every design is verified, so a misreading gives none."""
    last = select(func.max(epochs.c.number), epochs.c.island).filter_by(job=job.number, state="done")
    places = job.connection.execute(last.group_by(epochs.c.island)).all()
    try:
        return select_designs(job.plan, filter(None, (job.report(*place) for place in places))) if places else []
    except UNAVAILABLE:
        raise
    except Exception as error:  # the rows may have any layout
        log.warning("Job keeps no designs from another release's search: %r", error, extra={"job_id": job.id})
        return []


def _designs_so_far(job: OpenJob) -> list[Design]:
    """From each island's last report that the referee has heard. Whatever ran beyond that is dropped."""
    referee = job.referee
    reports = (job.report(referee.epoch - (island >= referee.island), island) for island in range(job.plan.islands))
    return select_designs(job.plan, filter(None, reports))


def _end(job: OpenJob, state: State, designs: Sequence[Design], failure: Failure | None = None) -> None:
    now = datetime.now(UTC)
    store_designs(job.connection, job.number, job.id, designs, now)
    drop_epochs(job)
    if (designs or (failure and failure.code == INFEASIBLE)) and job.plan.advises:
        advice = advise(job.plan.problem, designs, job.referee.trials)
        job.changes.update(advice=advice.model_dump() if advice.notes else None)
    job.changes.update(
        state=state,
        finished_at=now,
        referee=None,
        best=designs[0].metric if designs else None,
        failure_code=failure and failure.code,
        failure_message=failure and failure.message,
    )
