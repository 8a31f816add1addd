"""What it takes to start a worker. The service knows workers only as processes."""

import os
import subprocess
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from linkwright.errors import ServiceError
from linkwright.search.kernels.compiler import cache
from service.embedded.children import kill_group, python_module, spawn
from service.settings import Settings

Notice = Callable[[str], AbstractContextManager[object]]
"""Shows a message for as long as something takes."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def kernel_groups(with_papers: bool) -> list[str]:
    return [cache.AUTO, cache.PAPERS] if with_papers else [cache.AUTO]


def worker_command(concurrency: int, with_papers: bool = True, heartbeat: Path | None = None) -> list[str]:
    """Without the papers' parts it starts sooner, and would load them when they are first needed."""
    return python_module("workers", concurrency, heartbeat or "", *kernel_groups(with_papers))


def worker_variables(settings: Settings) -> dict[str, str]:
    """With `REMAP_SIGTERM`, Celery's child processes ignore SIGTERM, and their parent ends them by SIGQUIT."""
    return settings.for_workers() | _kernel_variables() | {"REMAP_SIGTERM": "SIGQUIT"}


def compile_once(notice: Notice, groups: Sequence[str] = (cache.AUTO, cache.PAPERS)) -> None:
    """In processes of their own, because the compiler's memory is never given back."""
    groups = [group for group in groups if not cache.is_compiled(group)]
    if not groups:
        return
    with ExitStack() as exits:
        what = "the solver's part for plain paths" if cache.PLAIN in groups else "the solver"
        exits.enter_context(notice(f"Compiling {what} for this machine. This happens once, and takes under a minute."))
        processes = []
        for group in groups:
            processes.append(
                spawn(python_module("linkwright.compilation", group), _kernel_variables(), subprocess.PIPE)
            )
            exits.callback(kill_group, processes[-1])
        for process in processes:
            errors = process.communicate()[1].decode(errors="replace").strip()
            if process.returncode:
                cause = errors.rpartition("\n")[2] or f"the compiler ended with the status {process.returncode}"
                raise ServiceError(f"the solver could not be compiled: {cause}")


def _kernel_variables() -> dict[str, str]:
    return {"LINKWRIGHT_CACHE": str(cache.root())}
