"""An epoch in a worker's hands: claim it, keep its lease, and commit it."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

from sqlalchemy import select

from linkwright.models.base import printable
from linkwright.search.engine.referee import Referee
from linkwright.search.engine.report import Report
from linkwright.search.method import Arrays
from service.broker import Epoch
from service.jobs.completion import end_as_cancelled, finish
from service.jobs.handover import must_yield
from service.jobs.open_job import THE_EPOCH, OpenJob, locked
from service.jobs.scheduling import adopt, release_successors, restart
from service.store.database import Database, clock, insert_many
from service.store.packing import pack, pack_report
from service.store.tables import epochs, history, jobs

_TAKE = (
    epochs.update().where(THE_EPOCH, epochs.c.state == "due").values(state="running", attempts=epochs.c.attempts + 1)
)
_PASS_ON = epochs.update().where(THE_EPOCH, epochs.c.state == "due")
_CHECKPOINT = select(epochs.c.checkpoint).where(THE_EPOCH)
_STORE = epochs.update().where(THE_EPOCH, epochs.c.state != "done").values(state="done")


@dataclass(frozen=True)
class Claim:
    checkpoint: bytes | None
    referee: Referee


@dataclass(frozen=True)
class Declined:
    """The epoch was another release's, so it does not run here."""

    tasks: list[Epoch]
    """What to send in its place: its own task again, or the first ones of a job that this release has taken over."""


def claim(database: Database, epoch: Epoch, lease_s: float) -> Claim | Declined | None:
    """None unless the epoch is due, so a second delivery does nothing."""
    with locked(database, epoch.job_id) as job:
        if job is None:
            return None
        connection = job.connection
        if must_yield(job):
            now = clock(connection)
            is_due = connection.execute(_PASS_ON, job.at(epoch.number, epoch.island) | {"deadline": now}).rowcount
            return Declined([replace(epoch, sent=now)]) if is_due else None
        if job.is_cancelling:
            end_as_cancelled(job)
            return None
        if job.state == "running" and not job.is_ours:
            return Declined(restart(job, "another release began it"))
        lease = {"deadline": clock(connection) + lease_s}
        if not connection.execute(_TAKE, job.at(epoch.number, epoch.island) | lease).rowcount:
            return None
        if job.state == "queued":
            adopt(job)
            job.changes.update(state="running", started_at=datetime.now(UTC))
        checkpoint = connection.scalar(_CHECKPOINT, job.at(epoch.number - 1, epoch.island)) if epoch.number else None
        return Claim(checkpoint, job.referee)


def renew(database: Database, epoch: Epoch, lease_s: float, error: str | None = None) -> None:
    """Let the lease run for `lease_s` from now."""
    job = select(jobs.c.number).where(jobs.c.id == epoch.job_id).scalar_subquery()
    running = epochs.update().filter_by(job=job, number=epoch.number, island=epoch.island, state="running")
    with database.writing() as connection:
        connection.execute(running.values(deadline=clock(connection) + lease_s, error=error and printable(error)))


def start_again(database: Database, epoch: Epoch) -> None:
    with locked(database, epoch.job_id) as job:
        if job and job.is_ours:
            restart(job, "a checkpoint cannot be read")


def stored_report(database: Database, epoch: Epoch) -> Report | None:
    with locked(database, epoch.job_id) as job:
        return job.report(epoch.number, epoch.island) if job and job.is_ours else None


def commit(database: Database, epoch: Epoch, checkpoint: Arrays, report: Report) -> list[Epoch]:
    """Store an epoch's outcome, unless that has been done. Returns the epochs that have become due.

    The lease does not matter here: an epoch is a pure function, so a late worker's outcome is as good as any.
    """
    with locked(database, epoch.job_id) as job:
        if job is None or not job.is_ours:
            return []
        if (job.referee.epoch, job.referee.island) == (epoch.number, epoch.island):
            job.reports[epoch.number, epoch.island] = report
            _judge(job)
            if job.referee.over:
                finish(job)
                return []
        outcome = {"checkpoint": pack(checkpoint), "report": pack_report(report)}
        stored = job.connection.execute(_STORE, job.at(epoch.number, epoch.island) | outcome).rowcount
        return release_successors(job) if stored else []


def _judge(job: OpenJob) -> None:
    """Let the referee hear the report that it waits for, and the ones that were waiting behind it."""
    referee, rows = job.referee, []
    while not referee.over and (report := job.report(referee.epoch, referee.island)):
        referee.hear(job.plan, report)
        if not job.campaign_id:
            referee.note_best_design(job.plan, report)
        rows += [vars(row) | {"job": job.number} for row in report.history]
    insert_many(job.connection, history, rows)
    job.changes.update(referee.progress(job.plan).model_dump(), referee=vars(referee), seconds=referee.seconds)
