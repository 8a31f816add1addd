"""The one task: run an epoch of an island."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from threading import Event, Thread
from typing import TypeVar

from linkwright.search.engine.epoch import run_epoch
from service import counters
from service.broker import Broker
from service.campaigns.life_cycle import feed
from service.epoch import Epoch
from service.jobs.completion import cancel_if_asked
from service.jobs.epochs import RENEWALS_IN_A_LEASE, Declined, claim, commit, renew, start_again
from service.jobs.open_job import plan_of
from service.store.database import Database
from service.store.outages import UNAVAILABLE, cause_of, is_outage
from service.store.packing import UnreadableError, unpack
from workers.exchange import fetch_elites, post_elites

LONGEST_PAUSE_S = 2.0
TURN_S = 0.5
DECLINED_PAUSE_S = 0.1  # so that another worker gets the task, and this one does not spin on it

Outcome = TypeVar("Outcome")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Runner:
    database: Database
    broker: Broker
    lease_s: float

    def run(self, epoch: Epoch | None) -> None:
        """Whatever goes wrong, the reconciler finds the epoch and decides whether to try it again.

        A campaign's short runs follow each other in one task, for a turn or until a single job waits.
        """
        turn_ends = time.perf_counter() + TURN_S
        while epoch:
            current, epoch = epoch, None
            try:
                if self._run(current) and current.campaign_id:
                    goes_on = time.perf_counter() < turn_ends and self.broker.is_empty(self.broker.queue)
                    epoch = next(iter(self._feed(current.campaign_id, own=int(goes_on))), None)
            except UnreadableError:
                _retry_during_outage(current, partial(start_again, self.database, current))
            except Exception as error:
                log.exception("An epoch failed", extra=current.labels)
                with suppress(*UNAVAILABLE):
                    renew(self.database, current, 0, f"it raised {type(error).__name__}: {cause_of(error)[:300]}")

    def _run(self, epoch: Epoch) -> bool:
        """Returns whether it ran, and made no other epoch due."""
        began, database, broker = time.perf_counter(), self.database, self.broker
        claimed = _retry_during_outage(epoch, lambda: claim(database, epoch, self.lease_s))
        if claimed is None:
            return False
        if isinstance(claimed, Declined):
            broker.send(claimed.tasks)
            time.sleep(DECLINED_PAUSE_S)
            return False
        with self._lease_kept(epoch):
            if epoch.campaign_id and broker.is_empty(broker.bulk_queue):
                self._feed(epoch.campaign_id)
            plan = _retry_during_outage(epoch, lambda: plan_of(epoch.job_id, database.reading))
            elites = _retry_during_outage(epoch, lambda: fetch_elites(broker, database, plan, epoch))
            if elites is None:
                return False
            before = None if claimed.checkpoint is None else unpack(claimed.checkpoint)
            after, report = run_epoch(
                plan, epoch.island, epoch.number, before, elites, claimed.referee.seconds_left(plan)
            )
            post_elites(broker, plan, epoch, report)  # before the commit, which lets the neighbours start
            due = _retry_during_outage(epoch, lambda: commit(database, epoch, after, report))
        broker.send(due)
        evaluations = report.evaluations - (int(before["evaluations"]) if before else 0)
        rejections, plan.rejections = plan.rejections, []
        if rejections:
            log.warning("Verification has rejected finalists", extra=epoch.labels | {"constraints": rejections})
        overhead_s = time.perf_counter() - began - report.seconds
        counters.count_epoch(broker, report.seconds, overhead_s, evaluations, len(rejections))
        log.debug("Epoch done", extra=epoch.labels | {"seconds": report.seconds, "evaluations": evaluations})
        return not due

    def _feed(self, campaign_id: str, own: int = 0) -> list[Epoch]:
        with suppress(*UNAVAILABLE):  # the reconciler feeds it too
            return feed(self.database, self.broker, campaign_id, own)
        return []

    @contextmanager
    def _lease_kept(self, epoch: Epoch) -> Iterator[None]:
        """Kernels release the interpreter's lock, so a thread can show that a slow epoch is alive."""
        done = Event()

        def keep() -> None:
            while not done.wait(self.lease_s / RENEWALS_IN_A_LEASE):
                with suppress(*UNAVAILABLE):
                    renew(self.database, epoch, self.lease_s)
                    cancel_if_asked(self.database, epoch.job_id)

        thread = Thread(target=keep, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def _retry_during_outage(epoch: Epoch, step: Callable[[], Outcome]) -> Outcome:
    """An outage of the database is not the epoch's fault, and must not use up its attempts."""
    for attempt in count():
        try:
            return step()
        except UNAVAILABLE as error:
            if not is_outage(error):
                raise
            if attempt % 30 == 0:
                log.warning("An epoch waits for the database: %s", cause_of(error), extra=epoch.labels)
            time.sleep(min(0.1 * attempt, LONGEST_PAUSE_S))
    raise AssertionError
