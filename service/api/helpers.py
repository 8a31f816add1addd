"""The processes that compute for the API. Unlike a thread, one can be stopped, and gives its memory back.

A request goes down a helper's standard input as a line of JSON and then its body. The answer comes back likewise.
"""

import asyncio
import functools
import json
import logging
import os
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

import psutil
from fastapi import HTTPException

from service.api.problems import LATER
from service.quotas import Quotas

CHUNK_BYTES = 2**18
WATCH_S = 0.02
GRACE_S = 1.0  # for work that nobody waits for, because a new helper takes about as long to start
LARGEST_IDLE_SHARE = 0.35  # of the memory

Head = dict[str, Any]
"""What comes before a body: its `length`, the `headers`, and the `status` or else the method, path and query."""

log = logging.getLogger(__name__)
_process = functools.lru_cache(psutil.Process)  # making one costs more than reading its memory


class Helpers:
    """They start when they are first needed. The caller decides how many work at once."""

    def __init__(self, variables: Mapping[str, str], quotas: Quotas) -> None:
        self._variables, self._quotas, self._most_bytes = variables, quotas, quotas.max_memory_mb * 2**20
        self._all: list[asyncio.subprocess.Process] = []
        self._idle: list[asyncio.subprocess.Process] = []

    async def ask(self, head: Head, body: IO[bytes], answer: IO[bytes], is_wanted: Callable[[], bool]) -> Head | None:
        """Returns the answer's head and writes its body, or returns None if it was stopped for not being wanted."""
        self._idle = [helper for helper in self._idle if helper.returncode is None]
        helper = self._idle.pop() if self._idle else await self._start()
        exchange, last_wanted, is_reusable = asyncio.create_task(_exchange(helper, head, body, answer)), 0.0, False
        try:
            while not (await asyncio.wait([exchange], timeout=WATCH_S))[0]:
                if is_wanted() or not last_wanted:
                    last_wanted = time.monotonic()
                elif time.monotonic() - last_wanted > GRACE_S:
                    return None
                self._keep_within_the_memory(helper)
            reply = exchange.result()
            is_reusable = _memory_of(helper.pid) < LARGEST_IDLE_SHARE * self._most_bytes
            return reply
        except (ConnectionError, asyncio.IncompleteReadError):
            log.error("A helper process ended while it worked on %s", head["path"])
            cause = "the process that worked on this request has ended, perhaps for lack of memory. Try again"
            raise HTTPException(503, cause, LATER) from None
        finally:
            exchange.cancel()
            if is_reusable:
                self._idle.append(helper)
            else:
                self._stop(helper)

    async def close(self) -> None:
        for helper in list(self._all):
            self._stop(helper)
            await helper.wait()

    async def _start(self) -> asyncio.subprocess.Process:
        """In a session of its own, so that Ctrl-C reaches only us. `-P` keeps the user's folder off the module path."""
        command, pipe = (sys.executable, "-P", "-m", "service.api.helper", str(os.getpid())), asyncio.subprocess.PIPE
        helper = await asyncio.create_subprocess_exec(
            *command, stdin=pipe, stdout=pipe, env={**os.environ, **self._variables}, start_new_session=True
        )
        self._all = [each for each in self._all if each.returncode is None] + [helper]
        return helper

    def _stop(self, helper: asyncio.subprocess.Process) -> None:
        self._all = [each for each in self._all if each is not helper]
        with suppress(ProcessLookupError):
            helper.kill()

    def _keep_within_the_memory(self, helper: asyncio.subprocess.Process) -> None:
        """Idle helpers give way first, and then the largest."""
        sizes = {each: _memory_of(each.pid) for each in self._all}
        if _memory_of(os.getpid()) + sum(sizes.values()) <= self._most_bytes:
            return
        if self._idle:
            self._stop(self._idle.pop(0))
        elif sizes.get(helper) == max(sizes.values(), default=0):
            needs = "this request needs" if len(sizes) == 1 else "this request and others together need"
            cause = f"{needs} more megabytes of memory than {self._quotas.describe('max_memory_mb')}"
            log.warning("A request was stopped: %s", cause)
            raise HTTPException(503, f"{cause}. {'Ask for less' if len(sizes) == 1 else 'Try again'}", LATER)


async def _exchange(helper: asyncio.subprocess.Process, head: Head, body: IO[bytes], answer: IO[bytes]) -> Head:
    assert helper.stdin and helper.stdout
    helper.stdin.write(json.dumps(head).encode() + b"\n")
    while chunk := body.read(CHUNK_BYTES):
        helper.stdin.write(chunk)
        await helper.stdin.drain()
    reply: Head = json.loads(await helper.stdout.readuntil(b"\n"))
    while left := reply["length"] - answer.tell():
        answer.write(await helper.stdout.readexactly(min(left, CHUNK_BYTES)))
    return reply


def _memory_of(pid: int) -> int:
    try:
        return int(_process(pid).memory_info().rss)
    except psutil.NoSuchProcess:
        return 0
