"""The service that a command talks to."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx

from linkwright.client import Client
from linkwright.errors import ServiceError
from service.cli.terminal import notice
from service.embedded.stack import Stack, embedded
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
        Client("http://localhost", transport=_PrivateTransport(stack)) as client,
    ):
        yield client


class _PrivateTransport(httpx.HTTPTransport):
    """A private service that has given up does not come back, so the client must not wait for it."""

    def __init__(self, stack: Stack) -> None:
        super().__init__(uds=str(stack.api_socket), verify=False)
        self._stack = stack

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if self._stack.failure:
            raise ServiceError(self._stack.failure)
        return super().handle_request(request)
