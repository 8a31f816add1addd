"""The commands that run the service, whole or in parts."""

import logging
import os
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from linkwright.errors import InputError
from service.cli.terminal import tell

if TYPE_CHECKING:
    from service.settings import Settings

Host = Annotated[str, typer.Option(help="Any address but loopback needs LINKWRIGHT_API_KEYS.")]
Open = Annotated[bool, typer.Option("--open-to-anyone", help="Serve any address without keys.")]
Heartbeat = Annotated[Path | None, typer.Option(metavar="FILE", help="Touch this every 2 s while able to take work.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
Processes = Annotated[int | None, typer.Option(min=1, max=1024, help="Worker processes.", show_default="one a core")]

log = logging.getLogger(__name__)


def serve(host: Host = "127.0.0.1", port: Port = 8000, workers: Processes = None, open_to_anyone: Open = False) -> None:
    """Run the API, the workers and the broker together."""
    from service.embedded.stack import embedded
    from service.embedded.worker_process import cores
    from service.listeners import listen_on_port, url_of

    settings, workers = _logged_settings(), workers or cores()
    with (
        suppress(KeyboardInterrupt),
        listen_on_port(host, port, open_to_anyone or bool(settings.keys)) as listener,
        embedded(settings, workers, _notice, listener, open_to_anyone=open_to_anyone) as stack,
    ):
        log.info("Serving at %s with %d worker processes. The API is described at /docs.", url_of(listener), workers)
        stack.closing.wait()


def api(host: Host = "127.0.0.1", port: Port = 8000, open_to_anyone: Open = False) -> None:
    """Run only the API, against LINKWRIGHT_DATABASE_URL and LINKWRIGHT_REDIS_URL."""
    from service.api.context import Context
    from service.api.server import serving
    from service.broker import Broker
    from service.embedded.worker_process import worker_variables
    from service.listeners import listen_on_port, url_of
    from service.quotas import Quotas
    from service.store import schema
    from service.store.database import Database

    settings = _logged_settings()
    with (
        closing(Broker(settings)) as broker,
        listen_on_port(host, port, open_to_anyone or bool(settings.keys)) as listener,
    ):
        database, keys = Database(settings), settings.keys
        context = Context(database, broker, Quotas.load(), keys, open_to_anyone)
        context = replace(context, path_prefix=settings.path_prefix, helper_variables=worker_variables(settings))
        schema.prepare(database, may_create=False)
        broker.require(can_wait=True)
        with suppress(KeyboardInterrupt), serving(context, listener):
            log.info("Serving at %s", url_of(listener))
            context.closing.wait()


def worker(concurrency: Processes = None, heartbeat: Heartbeat = None) -> None:
    """Run only a worker, against LINKWRIGHT_DATABASE_URL and LINKWRIGHT_REDIS_URL."""
    from service.broker import Broker
    from service.embedded.worker_process import compile_once, cores, worker_command, worker_variables
    from service.store import schema
    from service.store.database import Database

    settings, concurrency = _logged_settings(), concurrency or cores()
    Broker(settings).close()
    database = Database(settings)
    schema.prepare(database, may_create=False)
    database.engine.dispose()
    if heartbeat and not os.access(heartbeat if heartbeat.exists() else heartbeat.parent, os.W_OK):
        raise InputError(f"--heartbeat: cannot write {heartbeat}")
    compile_once(_notice)
    log.info("Starting %d worker processes", concurrency)
    command = worker_command(concurrency, heartbeat=heartbeat)
    os.execve(command[0], command, os.environ | worker_variables(settings))


def migrate() -> None:
    """Create or upgrade the tables in the database."""
    from service.settings import Settings
    from service.store import schema
    from service.store.database import Database

    database = Database(Settings.load())
    schema.migrate(database)
    tell(f"The database at {database} has the schema {schema.HEAD}.")


def _logged_settings() -> "Settings":
    from service.logs import start_logging
    from service.settings import Settings

    settings = Settings.load()
    start_logging(settings)
    return settings


def _notice(message: str) -> AbstractContextManager[None]:
    log.info(message)
    return nullcontext()
