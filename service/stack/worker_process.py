"""What it takes to start a worker. The service knows workers only as processes."""

import os
import subprocess
from collections.abc import Callable
from contextlib import AbstractContextManager

from linkwright.errors import ServiceError
from linkwright.search.kernels import cache
from service.settings import Settings
from service.stack.children import kill_group, python_module, spawn

Notice = Callable[[str], AbstractContextManager[object]]
"""Shows a message for as long as something takes."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_command(concurrency: int) -> list[str]:
    return python_module("workers", concurrency)


def worker_variables(settings: Settings) -> dict[str, str]:
    return settings.for_workers() | _kernel_variables()


def compile_once(notice: Notice) -> None:
    """In a process of its own, because the compiler's memory is never given back."""
    if cache.is_warm():
        return
    with notice("Compiling the solver for this machine. This happens once, and takes about a minute."):
        process = spawn(python_module("linkwright.search.warm"), _kernel_variables(), subprocess.PIPE)
        try:
            errors = process.communicate()[1].decode(errors="replace").strip()
        finally:
            kill_group(process)
    if process.returncode:
        cause = errors.rpartition("\n")[2] or f"the compiler ended with the status {process.returncode}"
        raise ServiceError(f"the solver could not be compiled: {cause}")


def _kernel_variables() -> dict[str, str]:
    return {"LINKWRIGHT_CACHE": str(cache.folder().parent), "OPENBLAS_NUM_THREADS": "1"}
