"""One job in a command's own threads, which spares it the start of a broker, a worker and an API.

The job goes through the database as any other does. So other commands can watch or cancel it, and a `serve` on the same
home may help with it, or finish it if this process is killed.
"""

import functools
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from threading import Condition, Thread
from typing import Any

from sqlalchemy import select

from linkwright.local import load_kernels
from linkwright.models.job import OPEN_STATES, HistoryRow, Job
from linkwright.models.request import Request
from linkwright.search.engine.epoch import elites_of, run_epoch
from linkwright.search.engine.plan import Plan
from service.embedded.worker_process import Notice, compile_once
from service.epoch import Epoch
from service.jobs import completion, queries
from service.jobs.epochs import RENEWALS_IN_A_LEASE, Claim, claim, commit, renew, stored_report
from service.jobs.open_job import load_plan, locked
from service.quotas import Quotas
from service.settings import Settings
from service.store import schema
from service.store.database import Database, clock
from service.store.outages import UNAVAILABLE, cause_of, is_outage
from service.store.packing import unpack
from service.store.tables import epochs, jobs
from service.submission import accept_job

LOOK_S = 0.1


class InProcess:
    """Has the methods of a `Client` with which a command follows its job."""

    def __init__(self, settings: Settings, threads: int, notice: Notice, groups: list[str]) -> None:
        self._database, self._threads, self._lease_s = Database(settings), threads, settings.lease_s
        self._in_hand, self._changed, self._has_ended = set[Epoch](), Condition(), False
        schema.prepare(self._database, may_create=True)
        compile_once(notice, groups)
        for group in groups:
            load_kernels(group)

    def submit(self, request: dict[str, Any], idempotency_key: str) -> Job:
        with self._database.explained():
            return accept_job(self._database, Quotas.load(), Request.parse(request), idempotency_key)[0]

    def events(self, job_id: str) -> Iterator[Job]:
        """The job runs for as long as this is read."""
        for _ in range(self._threads):
            Thread(target=self._work, args=(job_id,), daemon=True).start()
        renewed = time.monotonic()
        while not self._has_ended:
            with self._changed:
                self._changed.wait(LOOK_S)
            with suppress(*UNAVAILABLE):
                with self._database.reading() as connection:
                    job = queries.find_job(connection, job_id)
                self._has_ended = job.state not in OPEN_STATES
                yield job
                if time.monotonic() - renewed > self._lease_s / RENEWALS_IN_A_LEASE:
                    self._tend_leases(job_id)
                    renewed = time.monotonic()

    def cancel(self, job_id: str) -> Job:
        self._has_ended = True
        with self._database.explained():
            return completion.cancel(self._database, job_id)

    def history(self, job_id: str) -> list[HistoryRow]:
        with self._database.explained(), self._database.reading() as connection:
            return queries.list_history(connection, job_id, 2**31, None).items

    def close(self) -> None:
        self._has_ended = True
        self._database.engine.dispose()

    def _tend_leases(self, job_id: str) -> None:
        """Ours are renewed. One that has ended is of a `serve` that has gone, or of a commit that failed."""
        for epoch in self._in_hand.copy():
            renew(self._database, epoch, self._lease_s)
        with locked(self._database, job_id) as job:
            if job:
                running = epochs.update().filter_by(job=job.number, state="running")
                job.connection.execute(running.where(epochs.c.deadline <= clock(job.connection)).values(state="due"))

    def _work(self, job_id: str) -> None:
        due = select(*epochs.c["number", "island"]).join(jobs).where(jobs.c.id == job_id, epochs.c.state == "due")
        due = due.order_by(*epochs.c["number", "island"])
        own_plan = functools.cache(lambda: load_plan(job_id, self._database.reading))  # threads share no kernel's data
        while not self._has_ended:
            with suppress(*UNAVAILABLE):
                with self._database.reading() as connection:
                    places = connection.execute(due).all()
                if any(self._run(Epoch(job_id, *place), own_plan) for place in places):
                    with self._changed:
                        self._changed.notify_all()
                    continue
            with self._changed:
                self._changed.wait(LOOK_S)

    def _run(self, epoch: Epoch, own_plan: Callable[[], Plan]) -> bool:
        """Returns whether it was ours to run. An epoch is a pure function, so one that raises is not tried again."""
        database = self._database
        try:
            if not isinstance(claimed := claim(database, epoch, self._lease_s), Claim):
                return False
            self._in_hand.add(epoch)
            plan = own_plan()
            sources = (Epoch(epoch.job_id, epoch.number - 1, it) for it in plan.sources(epoch.island, epoch.number))
            if all(reports := [stored_report(database, source) for source in sources]):
                before = None if claimed.checkpoint is None else unpack(claimed.checkpoint)
                elites, seconds = [elites_of(plan, it) for it in reports if it], claimed.referee.seconds_left(plan)
                commit(database, epoch, *run_epoch(plan, epoch.island, epoch.number, before, elites, seconds))
        except Exception as error:
            if is_outage(error):
                raise
            with locked(database, epoch.job_id) as job:
                if job:
                    where, cause = f"Epoch {epoch.number} of island {epoch.island}", cause_of(error)[:300]
                    completion.fail(job, "worker_failed", f"{where} raised {type(error).__name__}: {cause}.")
        finally:
            self._in_hand.discard(epoch)
        return True
