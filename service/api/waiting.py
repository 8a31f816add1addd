"""Waits for a job or a campaign without holding a thread."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from typing import Annotated

from fastapi import Query
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import Connection

from linkwright.models.job import OPEN_STATES, State
from service.api.context import Context

QUICKEST_POLL_S, SLOWEST_POLL_S = 0.02, 0.25

Wait = Annotated[float, Query(ge=0, le=60)]
Pulse = Callable[[Connection, str], tuple[State, int]]


async def pulses(service: Context, pulse: Pulse, name: str, patience_s: float) -> AsyncIterator[tuple[State, int]]:
    """Readings until the end. They slow down as the wait grows."""
    began = time.monotonic()
    while True:
        reading = await run_in_threadpool(service.read, pulse, name)
        yield reading
        waited = time.monotonic() - began
        if reading[0] not in OPEN_STATES or waited >= patience_s or service.closing.is_set():
            return
        await asyncio.sleep(min(max(waited / 16, QUICKEST_POLL_S), SLOWEST_POLL_S, patience_s - waited))


async def wait_for(service: Context, pulse: Pulse, name: str, patience_s: float) -> None:
    if patience_s:
        async for _ in pulses(service, pulse, name, patience_s):
            pass
