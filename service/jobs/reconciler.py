"""Finds work that has been dropped, and sends it again. Any number of reconcilers can run at once."""

import logging
from collections.abc import Collection
from threading import Event

from sqlalchemy import and_, or_, select

from service.broker import Broker, Epoch
from service.campaigns.life_cycle import feed
from service.jobs.ending import fail
from service.jobs.open_job import OpenJob
from service.jobs.scheduling import RESEND_S
from service.store.database import UNAVAILABLE, Database, clock
from service.store.tables import campaigns, epochs, jobs

MOST_ATTEMPTS = 4
INTERVAL_S = 1.0
GRACE_S = 2.0  # for a task to get from the commit to the queue, or from the queue to its claim
BATCH = 500

log = logging.getLogger(__name__)


def keep_reconciling(database: Database, broker: Broker, stop: Event, only: Collection[str] | None = None) -> None:
    while not stop.wait(INTERVAL_S):
        try:
            reconcile(database, broker, only)
        except UNAVAILABLE as error:
            log.warning("The database cannot be reached: %s", getattr(error, "orig", error))
        except Exception:
            log.exception("Reconciling failed")


def reconcile(database: Database, broker: Broker, only: Collection[str] | None = None) -> None:
    """One pass, over all jobs and campaigns, or `only` those with some ids.

    A running epoch is lost once its lease has ended. A due one is lost if the queue is empty; behind a backlog that
    cannot be told, so it is sent again at ever longer intervals.
    """
    backlog = broker.backlog()
    if backlog is None:
        return
    with database.reading() as connection:
        now = clock(connection)
        lost = and_(epochs.c.state.in_(["due", "running"]), epochs.c.deadline < now)
        for waiting, sent_there in zip(
            backlog, (jobs.c.campaign_id.is_(None), jobs.c.campaign_id.is_not(None)), strict=True
        ):
            if waiting == 0:
                lost = or_(lost, and_(sent_there, epochs.c.state == "due", epochs.c.due_since < now - GRACE_S))
        query = select(jobs.c.id, epochs.c.number, epochs.c.island, jobs.c.campaign_id, epochs.c.deadline).join(epochs)
        running = select(campaigns.c.id).where(campaigns.c.state == "running")
        if only is not None:
            query = query.where(or_(jobs.c.id.in_(list(only)), jobs.c.campaign_id.in_(list(only))))
            running = running.where(campaigns.c.id.in_(list(only)))
        found = connection.execute(query.where(lost).order_by(epochs.c.due_since).limit(BATCH)).all()
        campaign_ids = connection.scalars(running).all()
    for job_id, number, island, campaign_id, deadline in found:
        epoch = Epoch(job_id, number, island, campaign_id)
        if _revive(database, epoch, deadline):
            broker.send([epoch])
    for campaign_id in campaign_ids:
        feed(database, broker, campaign_id)


def _revive(database: Database, epoch: Epoch, deadline: float) -> bool:
    """Make a lost epoch due, unless something has touched it since its `deadline` was read."""
    with database.writing() as connection:
        job = OpenJob.lock(connection, epoch.job_id)
        if job is None:
            return False
        untouched = and_(job.at(epoch.number, epoch.island), epochs.c.deadline == deadline, epochs.c.state != "done")
        row = connection.execute(select(epochs.c.attempts, epochs.c.due_since, epochs.c.error).where(untouched)).first()
        if row is None:
            return False
        if row.attempts >= MOST_ATTEMPTS:
            cause = row.error or "its worker died or stopped answering"
            where = f"Epoch {epoch.number} of island {epoch.island}"
            fail(job, "worker_failed", f"{where} was tried {row.attempts} times. The last time, {cause}.")
            return False
        now = clock(connection)
        resend = now + max(RESEND_S, now - row.due_since)
        connection.execute(epochs.update().where(untouched).values(state="due", deadline=resend, error=None))
        return True
