"""The command line. Each command imports what it needs when it runs, so that `--help` and a refusal come at once."""

import atexit
import gc
import logging
import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from linkwright.errors import InputError, LinkwrightError, NotFoundError
from service.cli.terminal import BAD_INPUT, UNREACHABLE, complain, tolerate_narrow_encodings

COMMANDS = {"solve": "solve", "target": "targets"} | {name: name for name in ("check", "analyze", "build", "report")}
"""The module of each."""
GROUPS, PARTS = ("jobs", "campaign", "designs", "kept"), ("serve", "api", "worker", "migrate")
OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""Imports make a great many objects and hardly any garbage, so a short command need not look for it."""


def _app(first_word: str) -> typer.Typer:
    """With only the command that is named, or else with them all."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    names = [*COMMANDS, *GROUPS, *PARTS]
    for name in [first_word] if first_word in names else names:
        if name in COMMANDS:
            app.command()(getattr(import_module(f"service.cli.{COMMANDS[name]}"), name))
        elif name in GROUPS:
            app.add_typer(import_module(f"service.cli.{name}").app, name=name)
        else:
            app.command(rich_help_panel="Running a service")(getattr(import_module("service.cli.operate"), name))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print("linkwright", metadata.version("linkwright"))
        raise typer.Exit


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
    if (first_word := "".join(sys.argv[1:2])) in COMMANDS:
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        _app(first_word)(prog_name="linkwright")
    except LinkwrightError as error:
        complain(str(error))
        sys.exit(BAD_INPUT if isinstance(error, InputError | NotFoundError) else UNREACHABLE)
