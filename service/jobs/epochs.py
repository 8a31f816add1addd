"""An epoch in a worker's hands: claim it, keep its lease, and commit it."""

from dataclasses import asdict, dataclass
from datetime import UTC, datetime

from sqlalchemy import select

from linkwright.models.base import printable
from linkwright.search.epoch import Report
from linkwright.search.methods.base import Arrays
from linkwright.search.plan import Plan
from service.broker import Epoch
from service.jobs.ending import finish
from service.jobs.open_job import OpenJob, plan_of
from service.jobs.scheduling import release_successors
from service.store.database import Database, clock, insert_many
from service.store.packing import pack, pack_report
from service.store.tables import epochs, history, jobs


@dataclass(frozen=True)
class Claim:
    plan: Plan
    checkpoint: bytes | None
    seconds_left: float


def claim(database: Database, epoch: Epoch, lease_s: float) -> Claim | None:
    """None unless the epoch is due, so a second delivery does nothing."""
    with database.writing() as connection:
        job = OpenJob.lock(connection, epoch.job_id)
        if job is None:
            return None
        taking = epochs.update().where(job.at(epoch.number, epoch.island), epochs.c.state == "due")
        lease = {"state": "running", "attempts": epochs.c.attempts + 1, "deadline": clock(connection) + lease_s}
        if not connection.execute(taking.values(lease)).rowcount:
            return None
        if job.state == "queued":
            job.update(state="running", started_at=datetime.now(UTC))
        checkpoint = job.read(epochs.c.checkpoint, epoch.number - 1, epoch.island)
    plan = plan_of(job.id, database.reading)  # after the commit, so that an attempt which fails here is counted
    return Claim(plan, checkpoint, job.referee.seconds_left(plan))


def renew(database: Database, epoch: Epoch, lease_s: float, error: str | None = None) -> None:
    """Let the lease run for `lease_s` from now."""
    job = select(jobs.c.number).where(jobs.c.id == epoch.job_id).scalar_subquery()
    running = epochs.update().filter_by(job=job, number=epoch.number, island=epoch.island, state="running")
    with database.writing() as connection:
        connection.execute(running.values(deadline=clock(connection) + lease_s, error=error and printable(error)))


def stored_report(database: Database, epoch: Epoch) -> Report | None:
    with database.writing() as connection:
        job = OpenJob.lock(connection, epoch.job_id)
        return job.report(epoch.number, epoch.island) if job else None


def commit(database: Database, epoch: Epoch, checkpoint: Arrays, report: Report) -> list[Epoch]:
    """Store an epoch's outcome, unless that has been done. Returns the epochs that have become due.

    The lease does not matter here: an epoch is a pure function, so a late worker's outcome is as good as any.
    """
    outcome = {"state": "done", "checkpoint": pack(checkpoint), "report": pack_report(report)}
    with database.writing() as connection:
        job = OpenJob.lock(connection, epoch.job_id)
        if job is None:
            return []
        unfinished = epochs.update().where(job.at(epoch.number, epoch.island), epochs.c.state != "done")
        if not connection.execute(unfinished, outcome).rowcount:
            return []
        if (job.referee.epoch, job.referee.island) == (epoch.number, epoch.island):
            _judge(job, report)
        if job.referee.over:
            finish(job)
            return []
        return release_successors(job)


def _judge(job: OpenJob, report: Report | None) -> None:
    """Let the referee hear this report, and the ones that were waiting behind it."""
    referee, rows = job.referee, []
    while report:
        referee.hear(job.plan, report)
        rows += [row.model_dump() | {"job": job.number} for row in report.history]
        report = None if referee.over else job.report(referee.epoch, referee.island)
    insert_many(job.connection, history, rows)
    job.update(referee=asdict(referee), seconds=referee.seconds, **referee.progress(job.plan).model_dump())
