"""Serves the API from a thread of this process."""

import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

import uvicorn

from linkwright.errors import ServiceError
from service.api.app import create_app
from service.api.context import Context

DRAIN_S = 5


@contextmanager
def serving(context: Context, listener: socket.socket) -> Iterator[None]:
    """The server also stops once `context.closing` is set."""

    class Server(uvicorn.Server):
        async def on_tick(self, counter: int) -> bool:
            return context.closing.is_set() or await super().on_tick(counter)

    config = uvicorn.Config(create_app(context), log_config=None, access_log=False, timeout_graceful_shutdown=DRAIN_S)
    server = Server(config)
    thread = Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        while not server.started:
            if not thread.is_alive():
                raise ServiceError("the API did not start")
            time.sleep(0.005)
        yield
    finally:
        context.closing.set()
        thread.join()
