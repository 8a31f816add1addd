"""An epoch in a worker's hands: claim it, keep its lease, and commit it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from sqlalchemy import select

from linkwright.models.base import printable
from linkwright.search.engine.referee import Referee
from linkwright.search.engine.report import Report
from linkwright.search.method import Arrays
from service.epoch import Epoch
from service.jobs.completion import end, end_as_cancelled, heard_reports, verified
from service.jobs.handover import must_yield
from service.jobs.open_job import THE_EPOCH, OpenJob, locked, plan_of
from service.jobs.scheduling import adopt, release_successors, restart
from service.store.database import Database, clock, insert_many
from service.store.outages import UNAVAILABLE
from service.store.packing import pack, pack_report
from service.store.tables import epochs, history, jobs

RENEWALS_IN_A_LEASE = 5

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
        if not job.is_cancelling:
            return _take(job, epoch, lease_s)
    end_as_cancelled(database, epoch.job_id)
    return None


def _take(job: OpenJob, epoch: Epoch, lease_s: float) -> Claim | Declined | None:
    connection = job.connection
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
    heard, due = list[Report](), list[Epoch]()
    with locked(database, epoch.job_id) as job:
        if job is None or not job.is_ours:
            return []
        if _is_awaited(job, epoch):
            job.reports[epoch.number, epoch.island] = report
            heard = _hear(job)
        if job.referee.over:
            last_reports = heard_reports(job)
        elif not job.is_cancelling:
            _record(job, heard)
            outcome = {"checkpoint": pack(checkpoint), "report": pack_report(report)}
            stored = job.connection.execute(_STORE, job.at(epoch.number, epoch.island) | outcome).rowcount
            due = release_successors(job) if stored else []
    if job.is_cancelling:
        end_as_cancelled(database, job.id)
    elif job.referee.over:
        _finish(database, epoch, job.referee, heard, last_reports)
    elif not job.campaign_id:
        _show_best_design(database, job.id, job.referee, heard)
    return due


def _is_awaited(job: OpenJob, epoch: Epoch) -> bool:
    is_next = (job.referee.epoch, job.referee.island) == (epoch.number, epoch.island)
    return is_next and job.is_ours and not job.is_cancelling


def _hear(job: OpenJob) -> list[Report]:
    """Let the referee hear the report that it waits for, and the ones that were waiting behind it."""
    referee, heard = job.referee, []
    while not referee.over and (report := job.report(referee.epoch, referee.island)):
        referee.hear(job.plan, report)
        heard.append(report)
    return heard


def _record(job: OpenJob, heard: list[Report]) -> None:
    if heard:
        referee, rows = job.referee, [vars(row) | {"job": job.number} for report in heard for row in report.history]
        insert_many(job.connection, history, rows)
        job.changes.update(referee.progress(job.plan).model_dump(), referee=vars(referee), seconds=referee.seconds)


def _finish(database: Database, epoch: Epoch, referee: Referee, heard: list[Report], last: list[Report]) -> None:
    """Nothing of the last epoch is stored before the designs are. If this process dies, it is run again like any."""
    rows, failure = verified(epoch.job_id, plan_of(epoch.job_id, database.reading), last)
    with locked(database, epoch.job_id) as job:
        if job and _is_awaited(job, epoch):
            job.referee = referee
            _record(job, heard)
            end(job, "failed" if failure else "succeeded", rows, failure)


def _show_best_design(database: Database, job_id: str, referee: Referee, heard: list[Report]) -> None:
    """It is only for those who watch, so it is verified after the commit, and is left out if the database is away."""
    before = referee.design
    with suppress(*UNAVAILABLE):
        for report in heard:
            referee.note_best_design(plan_of(job_id, database.reading), report)
        if (design := referee.design) and design is not before:
            with locked(database, job_id) as job:
                if job and job.is_ours and (job.referee.design or design)["metric"] >= design["metric"]:
                    job.changes.update(referee=vars(job.referee) | {"design": design})
