"""A worker. The commands give it the number of processes to fork, a file to touch, and the kernels to load first."""

import gc
import os
import signal
import sys
import warnings
from pathlib import Path

from celery.apps.worker import Worker
from celery.exceptions import SecurityWarning
from celery.worker import state

from linkwright.local import load_kernels
from service.release import solver
from service.settings import Settings
from workers.app import create_app


class DrainingWorker(Worker):  # type: ignore[misc]
    """On SIGTERM it finishes the epochs in hand, even if the signal went to its child processes too, as systemd's does.

    `REMAP_SIGTERM` makes the children ignore the signal. It would also make this process stop without waiting for them.
    """

    def install_platform_tweaks(self, worker: Worker) -> None:
        super().install_platform_tweaks(worker)
        signal.signal(signal.SIGTERM, lambda *_: setattr(state, "should_stop", os.EX_OK))


def main(concurrency: str, heartbeat: str, *groups: str) -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # it is about root and pickles, and we accept only JSON
    app = create_app(Settings.load(), Path(heartbeat) if heartbeat else None)
    solver()  # now, while the sources on disk are the ones that are loaded
    for group in groups:
        load_kernels(group)
    gc.freeze()  # so that the children go on sharing the parent's memory
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Celery's remarks there would break up the log
    # Not through Celery's command line, which takes `BROKER_URL`, `APP` and more from the environment.
    without = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    worker = DrainingWorker(app=app, concurrency=int(concurrency), loglevel="WARNING", quiet=True, **without)
    worker.start()
    sys.exit(worker.exitcode)


if __name__ == "__main__":
    main(*sys.argv[1:])
