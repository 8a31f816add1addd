"""Waits for jobs and campaigns. One query serves all the clients that wait, and none of them holds a thread."""

import asyncio
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import Column, Connection, bindparam, select

from linkwright.models.base import printable
from linkwright.models.job import OPEN_STATES, State
from service.api.context import Context
from service.quotas import BusyError
from service.store.tables import campaigns, jobs

QUICKEST_POLL_S, SLOWEST_POLL_S = 0.02, 0.25
MOST_BUSY = 0.1  # the share of the time that may go on polling

Wait = Annotated[float, Query(ge=0, le=60)]
Status = tuple[State, int]
"""A cheap reading that changes whenever a job does."""


@dataclass(eq=False)
class _Waiter:
    name: str
    wakes: Callable[[Status], bool]
    since: float
    woken: asyncio.Future[None] = field(default_factory=asyncio.Future)


class Poller:
    def __init__(self, service: Context, progress: Column[Any]) -> None:
        columns = progress.table.c
        self._query = select(columns.id, columns.state, progress).where(columns.id.in_(bindparam("names")))
        self._service, self._waiters = service, set[_Waiter]()
        self._task: asyncio.Task[None] | None = None
        self._arrival = asyncio.Event()

    async def await_end(self, name: str, patience_s: float) -> None:
        if patience_s:
            await self._wait(name, lambda status: status[0] not in OPEN_STATES, patience_s, time.monotonic())

    async def await_change(self, name: str, known: Status, patience_s: float, since: float) -> bool:
        """`since` is when the client began to wait."""
        return await self._wait(name, lambda status: status != known, patience_s, since)

    async def _wait(self, name: str, wakes: Callable[[Status], bool], patience_s: float, since: float) -> bool:
        """It also ends if there is no such name, or if the service closes."""
        waiter = _Waiter(printable(name), wakes, since)
        self._waiters.add(waiter)
        if time.monotonic() - since < QUICKEST_POLL_S:
            self._arrival.set()
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._poll())
        try:
            await asyncio.wait_for(waiter.woken, patience_s)
        except TimeoutError:
            return False
        finally:
            self._waiters.discard(waiter)
        return True

    async def _poll(self) -> None:
        """It slows down as the newest wait grows old."""
        while waiters := list(self._waiters):
            began = time.monotonic()
            self._arrival.clear()
            await self._wake(waiters)
            least = min(max(QUICKEST_POLL_S, (time.monotonic() - began) / MOST_BUSY), SLOWEST_POLL_S)
            await asyncio.sleep(least)
            with suppress(TimeoutError):
                pause = min((began - max(waiter.since for waiter in waiters)) / 16, SLOWEST_POLL_S)
                await asyncio.wait_for(self._arrival.wait(), pause - least)

    async def _wake(self, waiters: list[_Waiter]) -> None:
        failure, statuses = None, {}
        try:
            statuses = await run_in_threadpool(self._service.read, self._pulses, {waiter.name for waiter in waiters})
        except Exception as error:
            failure = error
        for waiter in (waiter for waiter in waiters if not waiter.woken.done()):
            if failure:
                waiter.woken.set_exception(failure)
            elif waiter.name not in statuses or waiter.wakes(statuses[waiter.name]) or self._service.closing.is_set():
                waiter.woken.set_result(None)

    def _pulses(self, connection: Connection, names: Collection[str]) -> dict[str, Status]:
        return {name: (state, count) for name, state, count in connection.execute(self._query, {"names": list(names)})}


class Watch:
    def __init__(self, service: Context) -> None:
        self.jobs, self.campaigns = Poller(service, jobs.c.evaluations), Poller(service, campaigns.c.next_run)
        self._quotas, self.streams = service.quotas, 0

    @contextmanager
    def stream(self) -> Iterator[None]:
        if self.streams >= self._quotas.max_streams:
            raise BusyError(f"the open streams have reached {self._quotas.describe('max_streams')}. Use `wait` instead")
        self.streams += 1
        try:
            yield
        finally:
            self.streams -= 1


async def _watch(request: Request) -> Watch:
    watch: Watch = request.app.state.watch
    return watch


Watching = Annotated[Watch, Depends(_watch)]
