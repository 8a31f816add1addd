"""The service that a command talks to."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx

from linkwright.client import Client
from service.cli.terminal import notice
from service.settings import Settings
from service.stack.embedded import embedded


@contextmanager
def connect(settings: Settings | None = None, workers: int = 0, with_parts: bool = True) -> Iterator[Client]:
    """The one at `LINKWRIGHT_URL`, or else one that lives as long as the command, with this many `workers`."""
    settings = settings or Settings.load()
    if settings.url:
        with Client(settings.url) as client:
            yield client
        return
    with (
        embedded(settings, workers, notice, with_parts=with_parts) as stack,
        Client("http://localhost", transport=httpx.HTTPTransport(uds=str(stack.api_socket), verify=False)) as client,
    ):
        yield client
