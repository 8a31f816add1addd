"""Notices workers that round differently, because one seed then no longer gives one answer."""

import logging
import os
import platform
import time
from contextlib import suppress

import numpy as np
from llvmlite import binding
from redis import RedisError

from service.broker import Broker

REPORT_S, REMEMBERED_S = 10, 600

log = logging.getLogger(__name__)


def arithmetic() -> str:
    """The kernels, NumPy and the C library each choose their instructions by the processor."""
    target = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    extensions = " ".join(np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])) or "its baseline"
    library = " ".join(filter(None, platform.libc_ver())) or platform.system()
    return f"{platform.machine()} with kernels for {target}, NumPy on {extensions}, and {library}"


class Fleet:
    def __init__(self, broker: Broker) -> None:
        self._broker, self._ours, self._next_report = broker, arithmetic(), 0.0
        self._known = {self._ours}

    def report(self) -> None:
        """Tells the others that this kind of worker is at work, and logs each other kind once."""
        if time.monotonic() < self._next_report:
            return
        self._next_report, key, now = time.monotonic() + REPORT_S, self._broker.fleet_key, time.time()
        with suppress(RedisError), self._broker.redis.pipeline(transaction=False) as batch:
            batch.zadd(key, {self._ours: now})
            batch.zremrangebyscore(key, 0, now - REMEMBERED_S)
            batch.zrange(key, 0, -1)
            for theirs in {kind.decode() for kind in batch.execute()[-1]} - self._known:
                self._known.add(theirs)
                log.warning(
                    "Workers on unlike processors share this queue, so one seed can give different designs",
                    extra={"this_worker": self._ours, "other_worker": theirs},
                )
