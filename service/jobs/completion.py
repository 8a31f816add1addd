"""The ways in which a job ends.

Finalists are verified between two transactions, because on SQLite a transaction stops all other writers. Several
processes may then verify the same ones, but only the first to lock the open job stores its designs.
"""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from sqlalchemy import func, select

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.job import Failure, Job, State
from linkwright.search.engine.advice import advise
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.engine.results import select_designs
from service.jobs.handover import owner_is_alive
from service.jobs.open_job import CANCELLING, OpenJob, locked, plan_of
from service.jobs.queries import find_job
from service.jobs.scheduling import drop_epochs
from service.store.database import Database
from service.store.designs import DesignRows
from service.store.outages import UNAVAILABLE
from service.store.packing import UnreadableError
from service.store.tables import epochs

INFEASIBLE = "no_feasible_design"
ANSWER_S, POLL_S = 5.0, 0.05  # for another release's workers to cancel a job

log = logging.getLogger(__name__)


def verified(job_id: str, plan: Plan, reports: Sequence[Report]) -> tuple[DesignRows | None, Failure | None]:
    """Call it outside any transaction."""
    try:
        return DesignRows(job_id, plan.problem, select_designs(plan, reports)), None
    except NoFeasibleDesignError as error:
        return None, Failure(code=INFEASIBLE, message=str(error))


def heard_reports(job: OpenJob) -> list[Report]:
    """Each island's last report that the referee has heard. Whatever ran beyond that is dropped."""
    referee = job.referee
    reports = (job.report(referee.epoch - (island >= referee.island), island) for island in range(job.plan.islands))
    return list(filter(None, reports))


def fail(job: OpenJob, code: str, message: str) -> None:
    end(job, "failed", None, Failure(code=code, message=message))


def cancel(database: Database, job_id: str) -> Job:
    """It takes effect at once: an epoch that is still running has nowhere to commit. An ended job stays as it is.

    Only the solver that wrote a job's reports is sure to read them. If that is another, its workers are asked first.
    """
    deadline = time.monotonic() + ANSWER_S
    while _ask_to_cancel(database, job_id) and time.monotonic() < deadline:
        time.sleep(POLL_S)
    end_as_cancelled(database, job_id)
    with database.reading() as connection:
        return find_job(connection, job_id)


def cancel_if_asked(database: Database, job_id: str) -> None:
    with locked(database, job_id) as job:
        is_asked = job and job.is_ours and job.is_cancelling
    if is_asked:
        end_as_cancelled(database, job_id)


def end_as_cancelled(database: Database, job_id: str) -> None:
    """For a job that is marked as cancelling, and so makes no more progress."""
    rows, reports = None, list[Report]()
    with locked(database, job_id) as job:
        if job is None:
            return
        with suppress(UnreadableError), _salvaging(job):
            reports = heard_reports(job) if job.is_ours else _last_reports(job)
    with _salvaging(job):
        rows = verified(job_id, plan_of(job_id, database.reading), reports)[0] if reports else None
    with locked(database, job_id) as job:
        if job:
            end(job, "cancelled", rows)


def _ask_to_cancel(database: Database, job_id: str) -> bool:
    """Returns whether another release's workers are there to answer."""
    with locked(database, job_id) as job:
        if job:
            job.changes.update(failure_message=CANCELLING)
        return bool(job and not job.is_ours and owner_is_alive(job))


def _last_reports(job: OpenJob) -> list[Report]:
    last = select(func.max(epochs.c.number), epochs.c.island).filter_by(job=job.number, state="done")
    places = job.connection.execute(last.group_by(epochs.c.island)).all()
    return list(filter(None, (job.report(*place) for place in places)))


@contextmanager
def _salvaging(job: OpenJob) -> Iterator[None]:
    """Another solver's reports may have any layout. Every design is verified, so a misreading gives none."""
    try:
        yield
    except Exception as error:
        if job.is_ours or isinstance(error, UNAVAILABLE):
            raise
        log.warning("Job keeps no designs from another release's search: %r", error, extra={"job_id": job.id})


def end(job: OpenJob, state: State, rows: DesignRows | None, failure: Failure | None = None) -> None:
    now, designs = datetime.now(UTC), rows.designs if rows else ()
    if rows:
        rows.store(job.connection, job.number, now)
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
