"""The command line. Each command imports what it needs when it runs, so that `--help` and a refusal come at once."""

import atexit
import gc
import logging
import os
import signal
import sys
from typing import Annotated

import typer

from linkwright.errors import InputError, LinkwrightError, NotFoundError
from service.cli import analyze, build, campaign, check, designs, jobs, kept, operate, report, solve, targets
from service.cli.terminal import BAD_INPUT, UNREACHABLE, complain, tolerate_narrow_encodings

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (solve.solve, targets.target, check.check, analyze.analyze, build.build, report.report):
    app.command()(command)
app.add_typer(jobs.app, name="jobs")
app.add_typer(campaign.app, name="campaign")
app.add_typer(designs.app, name="designs")
app.add_typer(kept.app, name="kept")
for part in (operate.serve, operate.api, operate.worker, operate.migrate):
    app.command(rich_help_panel="Running a service")(part)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print("linkwright", metadata.version("linkwright"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Designs planar linkages, and makes them into parts.

    Commands use the service at LINKWRIGHT_URL. If that is not set, they start one of their own.
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and the cores belong to the workers
    tolerate_narrow_encodings()
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    atexit.register(gc.freeze)  # which spares the interpreter a last walk over all that was imported
    try:
        app(prog_name="linkwright")
    except LinkwrightError as error:
        complain(str(error))
        sys.exit(BAD_INPUT if isinstance(error, InputError | NotFoundError) else UNREACHABLE)
