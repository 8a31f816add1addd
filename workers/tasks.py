"""The one task: run an epoch of an island."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event, Thread

from linkwright.search.epoch import run_epoch
from service.broker import Broker, Epoch
from service.campaigns.life_cycle import feed
from service.jobs.epochs import claim, commit, renew
from service.store.database import UNAVAILABLE, Database
from service.store.packing import unpack
from workers.exchange import fetch_elites, post_elites

RENEWALS_IN_A_LEASE = 5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Runner:
    database: Database
    broker: Broker
    lease_s: float

    def run(self, epoch: Epoch) -> None:
        """Whatever goes wrong, the reconciler finds the epoch and decides whether to try it again."""
        try:
            self._run(epoch)
        except Exception as error:
            log.exception("Job %s: epoch %d of island %d failed", *epoch[:3])
            with suppress(*UNAVAILABLE):
                cause = str(getattr(error, "orig", error))[:300]
                renew(self.database, epoch, 0, f"it raised {type(error).__name__}: {cause}")

    def _run(self, epoch: Epoch) -> None:
        claimed = claim(self.database, epoch, self.lease_s)
        if claimed is None:
            return
        if epoch.campaign_id and epoch.island == 0:  # the queue has just got shorter
            feed(self.database, self.broker, epoch.campaign_id)
        plan, checkpoint = claimed.plan, unpack(claimed.checkpoint) if claimed.checkpoint else None
        with self._lease_kept(epoch):
            elites = fetch_elites(self.broker, self.database, plan, epoch)
            if elites is None:
                return
            checkpoint, report = run_epoch(plan, epoch.island, epoch.number, checkpoint, elites, claimed.seconds_left)
            post_elites(self.broker, plan, epoch, report)  # before the commit, which lets the neighbours start
            due = commit(self.database, epoch, checkpoint, report)
        self.broker.send(due)
        if epoch.campaign_id and not due:
            feed(self.database, self.broker, epoch.campaign_id)

    @contextmanager
    def _lease_kept(self, epoch: Epoch) -> Iterator[None]:
        """Kernels release the interpreter's lock, so a thread can show that a slow epoch is alive."""
        done = Event()

        def keep() -> None:
            while not done.wait(self.lease_s / RENEWALS_IN_A_LEASE):
                with suppress(*UNAVAILABLE):
                    renew(self.database, epoch, self.lease_s)

        thread = Thread(target=keep, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
