"""The ways in which a job ends."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design
from linkwright.models.job import Failure, Job, State
from linkwright.search.engine.results import select_designs
from service.jobs.open_job import OpenJob, locked
from service.jobs.queries import find_job
from service.jobs.scheduling import drop_epochs
from service.store.database import Database
from service.store.designs import store_designs
from service.store.packing import UnreadableError

INFEASIBLE = "no_feasible_design"


def finish(job: OpenJob) -> None:
    try:
        _end(job, "succeeded", _designs_so_far(job))
    except NoFeasibleDesignError as error:
        fail(job, INFEASIBLE, str(error))


def fail(job: OpenJob, code: str, message: str) -> None:
    _end(job, "failed", [], Failure(code=code, message=message))


def cancel(database: Database, job_id: str) -> Job:
    """It takes effect at once: an epoch that is still running has nowhere to commit. An ended job stays as it is."""
    with locked(database, job_id) as job:
        if job:
            designs = []
            with suppress(NoFeasibleDesignError, UnreadableError):
                designs = _designs_so_far(job) if job.is_ours else []
            _end(job, "cancelled", designs)
    with database.reading() as connection:
        return find_job(connection, job_id)


def _designs_so_far(job: OpenJob) -> list[Design]:
    """From each island's last report that the referee has heard. Whatever ran beyond that is dropped."""
    referee = job.referee
    reports = (job.report(referee.epoch - (island >= referee.island), island) for island in range(job.plan.islands))
    return select_designs(job.plan, filter(None, reports))


def _end(job: OpenJob, state: State, designs: Sequence[Design], failure: Failure | None = None) -> None:
    now = datetime.now(UTC)
    store_designs(job.connection, job.number, job.id, designs, now)
    drop_epochs(job)
    job.changes.update(
        state=state,
        finished_at=now,
        referee=None,
        best=designs[0].metric if designs else None,
        failure_code=failure and failure.code,
        failure_message=failure and failure.message,
    )
