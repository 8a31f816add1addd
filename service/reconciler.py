"""Finds work that has been dropped, and sends it again. Any number of reconcilers can run at once."""

import logging
import math
from collections.abc import Callable, Collection
from dataclasses import replace
from threading import Event, Thread

from sqlalchemy import and_, or_, select

from linkwright.models.job import OPEN_STATES
from service import counters
from service.broker import Broker
from service.campaigns.life_cycle import feed
from service.epoch import Epoch
from service.jobs.completion import fail
from service.jobs.open_job import THE_EPOCH, locked
from service.store.database import Database, clock
from service.store.outages import UNAVAILABLE, cause_of, evict_stalled
from service.store.tables import campaigns, epochs, jobs

MOST_ATTEMPTS = 4
INTERVAL_S = 1.0
GRACE_S = 2.0  # for a task to get from the commit to the queue, or from the queue to its claim
RECOVERY_S = 3.0  # after an outage of the database, for live workers to renew the leases that ran out in it
BATCH = 500

log = logging.getLogger(__name__)


def start_reconciling(database: Database, broker: Broker, stop: Event, only: Collection[str] | None = None) -> None:
    """Evictions have a thread of their own, because a pass may be what waits for the frozen process."""
    steps = [lambda: reconcile(database, broker, only)] + ([] if database.file else [lambda: evict_stalled(database)])
    for step in steps:
        Thread(target=_repeat, args=(step, database, stop), daemon=True).start()


def reconcile(database: Database, broker: Broker, only: Collection[str] | None = None) -> None:
    """One pass, over all jobs and campaigns, or `only` those with some ids.

    A running epoch is lost once its lease has ended. A due one is lost once its queue has moved past it: the queue is
    empty, or the task at its head was sent later.
    """
    database.check()
    heads = None if broker.fault() else broker.heads()
    if heads is None:
        return
    with database.reading() as connection:
        now, c = clock(connection), epochs.c
        single, bulk = (min(now, math.inf if sent is None else sent) - GRACE_S for sent in heads)
        query = select(jobs.c.id, c.number, c.island, jobs.c.campaign_id, c.deadline).join(epochs)
        running = select(campaigns.c.id).where(campaigns.c.state == "running")
        if only is not None:
            query = query.where(or_(jobs.c.id.in_(list(only)), jobs.c.campaign_id.in_(list(only))))
            running = running.where(campaigns.c.id.in_(list(only)))
        losses = (
            and_(c.state == "running", c.deadline <= now),
            and_(c.state == "due", c.deadline < single, jobs.c.campaign_id.is_(None)),
            and_(c.state == "due", c.deadline < bulk, jobs.c.state.in_(OPEN_STATES), jobs.c.campaign_id.is_not(None)),
        )
        found = [
            row for lost in losses for row in connection.execute(query.where(lost).order_by(c.deadline).limit(BATCH))
        ]
        campaign_ids = connection.scalars(running).all()
    for job_id, number, island, campaign_id, deadline in found:
        _revive(database, broker, Epoch(job_id, number, island, campaign_id), deadline)
    for campaign_id in campaign_ids:
        feed(database, broker, campaign_id)


def _repeat(step: Callable[[], None], database: Database, stop: Event) -> None:
    trouble = None
    while not stop.wait(INTERVAL_S):
        try:
            if trouble:
                database.check()
                if stop.wait(RECOVERY_S):
                    return
            step()
            trouble = None
        except UNAVAILABLE as error:
            if trouble != (trouble := cause_of(error)):
                log.warning("The database cannot be used: %s", trouble)
        except Exception:
            log.exception("Reconciling failed")


def _revive(database: Database, broker: Broker, epoch: Epoch, deadline: float) -> None:
    """Make a lost epoch due, unless something has touched it since its `deadline` was read."""
    with locked(database, epoch.job_id) as job:
        if job is None:
            return
        untouched = and_(THE_EPOCH, epochs.c.deadline == deadline, epochs.c.state != "done")
        at, now = job.at(epoch.number, epoch.island), clock(job.connection)
        row = job.connection.execute(select(*epochs.c["state", "attempts", "error"]).where(untouched), at).first()
        if row is None:
            return
        cause = row.error or "its worker died or stopped answering"
        if row.attempts >= MOST_ATTEMPTS:
            where = f"Epoch {epoch.number} of island {epoch.island}"
            fail(job, "worker_failed", f"{where} was tried {row.attempts} times. The last time, {cause}.")
            log.error("An epoch failed too often. The last time, %s", cause, extra=epoch.labels)
            return
        job.connection.execute(epochs.update().where(untouched).values(state="due", deadline=now, error=None), at)
    if row.state == "running":
        log.warning("An epoch is tried again, because %s", cause, extra=epoch.labels)
    counters.count_retry(broker, "lost_task" if row.state == "due" else "error" if row.error else "lost_worker")
    broker.send([replace(epoch, sent=now)])
