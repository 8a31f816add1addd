"""The commands that run the service, whole or in parts."""

import os
from contextlib import closing, suppress
from typing import Annotated

import typer

from service.cli.terminal import notice, tell

Host = Annotated[str, typer.Option(help="Any address but loopback needs LINKWRIGHT_API_KEYS.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
Processes = Annotated[int | None, typer.Option(min=1, max=1024, help="Worker processes.", show_default="one a core")]


def serve(host: Host = "127.0.0.1", port: Port = 8000, workers: Processes = None) -> None:
    """Run the API, the workers and the broker together."""
    from service.listeners import listen_on_port, url_of
    from service.settings import Settings
    from service.stack.embedded import embedded
    from service.stack.worker_process import cores

    settings, workers = Settings.load(), workers or cores()
    with (
        suppress(KeyboardInterrupt),
        listen_on_port(host, port, bool(settings.keys)) as listener,
        embedded(settings, workers, notice, listener) as stack,
    ):
        tell(f"Serving at {url_of(listener)} with {workers} worker processes. The API is described at /docs.")
        stack.closing.wait()


def api(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run only the API, against LINKWRIGHT_DATABASE_URL and LINKWRIGHT_REDIS_URL."""
    from service.api.context import Context
    from service.api.server import serving
    from service.broker import Broker
    from service.listeners import listen_on_port, url_of
    from service.settings import Settings
    from service.store import schema
    from service.store.database import Database

    settings = Settings.load()
    with closing(Broker(settings)) as broker, listen_on_port(host, port, bool(settings.keys)) as listener:
        context = Context(Database(settings), broker, settings.keys)
        schema.prepare(context.database, may_create=False)
        with suppress(KeyboardInterrupt), serving(context, listener):
            tell(f"Serving at {url_of(listener)}")
            context.closing.wait()


def worker(concurrency: Processes = None) -> None:
    """Run only a worker, against LINKWRIGHT_DATABASE_URL and LINKWRIGHT_REDIS_URL."""
    from service.broker import Broker
    from service.settings import Settings
    from service.stack.worker_process import compile_once, cores, worker_command, worker_variables
    from service.store import schema
    from service.store.database import Database

    settings, concurrency = Settings.load(), concurrency or cores()
    Broker(settings).close()
    database = Database(settings)
    schema.prepare(database, may_create=False)
    database.engine.dispose()
    compile_once(notice)
    tell(f"Starting {concurrency} worker processes.")
    command = worker_command(concurrency)
    os.execve(command[0], command, os.environ | worker_variables(settings))


def migrate() -> None:
    """Create or upgrade the tables in the database."""
    from service.settings import Settings
    from service.store import schema
    from service.store.database import Database

    database = Database(Settings.load())
    schema.migrate(database)
    tell(f"The database at {database} has the schema {schema.HEAD}.")
