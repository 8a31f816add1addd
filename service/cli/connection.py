"""The service that a command talks to."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx

from linkwright.client import Client
from service.cli.terminal import notice
from service.embedded.stack import embedded
from service.settings import Settings


@contextmanager
def connect(settings: Settings | None = None, workers: int = 0, with_papers: bool = True) -> Iterator[Client]:
    """The one at `LINKWRIGHT_URL`, or else one that lives as long as the command, with this many `workers`."""
    settings = settings or Settings.load()
    if settings.url:
        with Client(settings.url) as client:
            yield client
        return
    with (
        embedded(settings, workers, notice, with_papers=with_papers) as stack,
        Client("http://localhost", transport=httpx.HTTPTransport(uds=str(stack.api_socket), verify=False)) as client,
    ):
        yield client
