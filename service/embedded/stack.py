"""The broker, the workers and the API together, around a database."""

import secrets
import socket
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from urllib.parse import quote

from linkwright.errors import ServiceError
from service.embedded.broker_program import broker_program
from service.embedded.children import Child
from service.embedded.worker_process import Notice, compile_once, kernel_groups, worker_command, worker_variables
from service.listeners import listen_on_path
from service.settings import Settings

LONGEST_FOLDER = 70  # bytes, so that a socket's path stays within the system's limit
DRAIN_S = 10
BROKER_START_S = 30


class Stack:
    """A running service. Without a `listener` it is private to one command.

    A private stack listens on a socket file, has a queue of its own and runs only the jobs that it accepts. Any number
    of stacks can share a database.
    """

    def __init__(
        self, settings: Settings, listener: socket.socket | None, open_to_anyone: bool, exits: ExitStack
    ) -> None:
        self.open_to_anyone = open_to_anyone
        self.settings, self._listener, self._exits = settings.model_copy(), listener, exits
        self._private = listener is None
        short = len(tempfile.gettempdir().encode()) <= LONGEST_FOLDER
        folder = tempfile.TemporaryDirectory(prefix="linkwright-", dir=None if short else "/tmp")
        self._folder = Path(exits.enter_context(folder))
        self.api_socket = self._folder / "api"
        self.closing = Event()
        self.failure: str | None = None

    def start(self, workers: int, notice: Notice, with_papers: bool) -> None:
        if self._private:
            self.settings.queue += f".{secrets.token_hex(4)}"
        if self.settings.redis_url is None:
            self._start_broker()
        if workers:
            compile_once(notice, kernel_groups(with_papers))
            variables = worker_variables(self.settings)
            output = self._folder / "worker.log" if self._private else None
            worker = Child("worker", worker_command(workers, with_papers), variables, output, self._give_up)
            self._exits.callback(worker.stop, 0 if self._private else DRAIN_S)
        self._start_api(needs_broker=workers > 0)

    def _start_broker(self) -> None:
        path = self._folder / "broker"
        options = {"port": 0, "unixsocket": path, "unixsocketperm": 700, "save": "", "dir": self._folder}
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        broker = Child("broker", [broker_program(), *words], {}, self._folder / "broker.log", self._give_up)
        self._exits.callback(broker.stop)
        deadline = time.monotonic() + BROKER_START_S
        while not path.exists():
            if self.closing.wait(0.005) or time.monotonic() > deadline:
                raise ServiceError(self.failure or "the embedded broker did not start")
        self.settings.redis_url = f"unix://{quote(str(path))}"

    def _start_api(self, needs_broker: bool) -> None:
        # These are slow to import, so that waits until the worker is doing the same.
        from service.api.context import Context
        from service.api.server import serving
        from service.broker import Broker
        from service.quotas import Quotas
        from service.store import schema
        from service.store.database import Database

        database, broker = Database(self.settings), self._exits.enter_context(closing(Broker(self.settings)))
        self._exits.callback(database.engine.dispose)
        schema.prepare(database, may_create=True)
        if self._private and needs_broker:
            broker.require()
            self._exits.callback(broker.delete_queue)
        elif needs_broker:
            broker.require(can_wait=True)
        keys, own_jobs = ([], set[str]()) if self._private else (self.settings.keys, None)
        listener = self._listener or self._exits.enter_context(listen_on_path(self.api_socket))
        quotas, prefix = Quotas.load(), self.settings.path_prefix
        for_helpers = None if self._private else worker_variables(self.settings)
        context = Context(database, broker, quotas, keys, self.open_to_anyone, own_jobs, self.closing)
        context = replace(context, path_prefix=prefix, helper_variables=for_helpers)
        self._exits.enter_context(serving(context, listener))

    def _give_up(self, reason: str) -> None:
        self.failure = reason
        self.closing.set()


@contextmanager
def embedded(
    settings: Settings,
    workers: int,
    notice: Notice,
    listener: socket.socket | None = None,
    with_papers: bool = True,
    open_to_anyone: bool = False,
) -> Iterator[Stack]:
    with ExitStack() as exits:
        stack = Stack(settings, listener, open_to_anyone, exits)
        try:
            stack.start(workers, notice, with_papers)
            yield stack
        except ServiceError:
            if stack.failure is None:
                raise
        if stack.failure:
            raise ServiceError(stack.failure)
