"""A worker. The commands give it the number of processes to fork, a file to touch, and the kernels to load first."""

import gc
import os
import sys
import warnings
from pathlib import Path

from celery.exceptions import SecurityWarning

from linkwright.compilation import load_kernels
from service.release import solver
from service.settings import Settings
from workers.app import create_app


def main(concurrency: str, heartbeat: str, *groups: str) -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # it is about root and pickles, and we accept only JSON
    app = create_app(Settings.load(), Path(heartbeat) if heartbeat else None)
    solver()  # now, while the sources on disk are the ones that are loaded
    for group in groups:
        load_kernels(group)
    gc.freeze()  # so that the children go on sharing the parent's memory
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Celery's remarks there would break up the log
    quiet = ["--without-mingle", "--without-gossip", "--without-heartbeat", "--loglevel", "WARNING"]
    app.start(["--quiet", "worker", "--concurrency", concurrency, *quiet])


if __name__ == "__main__":
    main(*sys.argv[1:])
