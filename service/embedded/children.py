"""Child processes that are started again if they die, and that do not outlive this process."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread

QUICK_DEATH_S, MOST_QUICK_DEATHS = 10, 4
_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

log = logging.getLogger(__name__)


def python_module(module: str, *arguments: object) -> list[str]:
    """`-P` keeps the user's folder, which may have a `service` of its own, off the module path."""
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def spawn(command: Sequence[str], variables: Mapping[str, str], output: int) -> subprocess.Popen[bytes]:
    """In a session of its own, so that Ctrl-C reaches only us. On Linux it dies with the thread that calls this."""
    return subprocess.Popen(
        command,
        env={**os.environ, **variables},
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,
        preexec_fn=(lambda: _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)) if _prctl else None,
    )


def kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Child:
    """Writes to `output`, or else to our standard error. If it keeps dying, `give_up` is told why."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        variables: Mapping[str, str],
        output: Path | None,
        give_up: Callable[[str], None],
    ) -> None:
        self.name, self._command, self._variables = name, command, variables
        self._output, self._give_up = output, give_up
        self._stopping, self._lock = Event(), Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._keeper = Thread(target=self._keep, daemon=True)
        self._keeper.start()

    def stop(self, grace_s: float = 0) -> None:
        with self._lock:
            self._stopping.set()
        if self._process and grace_s:
            self._process.terminate()
            self._keeper.join(grace_s)
        if self._process and self._keeper.is_alive():
            self._process.kill()
        self._keeper.join()

    def _keep(self) -> None:
        quick_deaths = 0
        while quick_deaths < MOST_QUICK_DEATHS:
            began = time.monotonic()
            with self._lock:
                if self._stopping.is_set():
                    return
                try:
                    self._process = self._start()
                except OSError as error:
                    self._give_up(f"the {self.name} cannot be started: {error}")
                    return
            status = self._process.wait()
            kill_group(self._process)
            if self._stopping.wait(0.2):
                return
            log.warning("The %s ended with the status %d", self.name, status)
            quick_deaths = quick_deaths + 1 if time.monotonic() - began < QUICK_DEATH_S else 0
        last_words = self._output.read_text(errors="replace").splitlines()[-5:] if self._output else []
        self._give_up("\n".join([f"the {self.name} keeps ending as soon as it starts", *last_words]))

    def _start(self) -> subprocess.Popen[bytes]:
        if self._output is None:
            return spawn(self._command, self._variables, 2)
        with self._output.open("ab") as output:
            return spawn(self._command, self._variables, output.fileno())
