"""Decides who runs a job while processes of two releases share the database, as they do in a rolling upgrade.

A checkpoint is of use only to the solver that made it, so a job that changes hands starts again. To keep that from
repeating, a worker takes over at once only from an older release. Otherwise it yields for as long as the other's
workers show signs of life. So a job stays with the newer workers while they work, and also ends after a rollback.
"""

from datetime import UTC, datetime, timedelta

from packaging.version import InvalidVersion, Version
from sqlalchemy import ColumnElement, Connection, and_, func, or_, select

from linkwright.errors import InputError
from service.jobs.open_job import OpenJob, plan_of
from service.release import RELEASE, solver
from service.store.database import clock
from service.store.tables import epochs, jobs

NEVER_YIELDS = "0.1.0"
"""This release's workers take back every job that they meet, so no job is taken from them while they run."""
FIRST_CLAIM_S = 5.0
"""How long an epoch that has just become due counts as a sign of life."""
UPGRADE_TIME = timedelta(minutes=10)
"""How long work that only a newer release can read waits for that release, before it fails."""
FIRST_RUN_TIME = timedelta(seconds=5)


def must_yield(job: OpenJob) -> bool:
    """Whether this worker must leave the job to those of another release."""
    if job.is_ours:
        return False
    if _is_newer(job.release, RELEASE):
        theirs = and_(jobs.c.release == job.release, jobs.c.solver != solver())
        return _has_live_workers(job.connection, theirs) or _awaits_newer_release(job)
    if _is_newer(RELEASE, job.release) and job.release != NEVER_YIELDS and not job.is_cancelling:
        return False
    return owner_is_alive(job)


def owner_is_alive(job: OpenJob) -> bool:
    """Whether workers are running the solver that made the job's checkpoints."""
    return job.solver is not None and _has_live_workers(job.connection, jobs.c.solver == job.solver)


def newer_release_feeds(connection: Connection, campaign_id: str, created_at: datetime) -> bool:
    """Whether a campaign whose next run this release refuses may yet be fed by a newer one."""
    now, its_jobs = datetime.now(UTC), select(jobs.c.release, jobs.c.finished_at).filter_by(campaign_id=campaign_id)
    last = connection.execute(its_jobs.order_by(jobs.c.run.desc()).limit(1)).first()
    if last is None:
        return now - created_at < FIRST_RUN_TIME
    return _is_newer(last.release, RELEASE) and now - (last.finished_at or now) < UPGRADE_TIME


def _has_live_workers(connection: Connection, of_their_jobs: ColumnElement[bool]) -> bool:
    """An epoch keeps its last lease when it is done, so there is one that has not ended for as long as they work."""
    now, c = clock(connection), epochs.c
    alive = or_(and_(c.state != "due", c.deadline > now), c.due_since > now - FIRST_CLAIM_S)
    signs = select(c.job).join(jobs).where(jobs.c.state == "running", of_their_jobs, alive)
    return connection.scalar(signs.limit(1)) is not None


def _awaits_newer_release(job: OpenJob) -> bool:
    try:
        plan_of(job.id, job.connected)
    except InputError:
        since = job.connection.execute(select(func.max(epochs.c.due_since)).filter_by(job=job.number)).scalar_one()
        return bool(clock(job.connection) - since < UPGRADE_TIME.total_seconds())
    return False


def _is_newer(release: str, other: str) -> bool:
    try:
        return Version(release) > Version(other)
    except InvalidVersion:  # an imported job can name anything
        return False
