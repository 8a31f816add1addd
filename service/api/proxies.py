"""What the API does for the sake of a reverse proxy before it."""

from tempfile import SpooledTemporaryFile
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

CHUNK_BYTES = 2**20


class PathPrefix:
    """Serves the API under a prefix, whether the proxy strips that from requests or not. Probes need none."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self.app, self.prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_the_prefix(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if "location" in headers:
                    headers["location"] = self._as_a_path(headers["location"])
            await send(message)

        if scope["type"] == "http":
            scope["root_path"] = self.prefix
            if not f"{scope['path']}/".startswith(f"{self.prefix}/"):
                scope.update(path=self.prefix + scope["path"], raw_path=self.prefix.encode() + scope["raw_path"])
        await self.app(scope, receive, send_with_the_prefix)

    def _as_a_path(self, location: str) -> str:
        """A route gives a path without the prefix. Starlette gives a whole URL with it, to which nginx adds another."""
        parts = urlsplit(location)
        return parts._replace(scheme="", netloc="").geturl() if parts.netloc else self.prefix + location


class DeclaredLength:
    """Over HTTP/1.0, which nginx speaks by default, collects a download first so as to send it with its length.

    That protocol has no other way to tell the end of a body from the death of the server. An event stream cannot wait
    and an archive may be too large to, but each of those ends in a line that proves it whole.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("http_version") != "1.0" or scope["path"].endswith(("/events", "/v1/archive")):
            await self.app(scope, receive, send)
            return
        start: Message = {}

        async def collect(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_a_stream(message):
                start.update(message)
            elif not start:
                await send(message)
            else:
                body.write(message.get("body", b""))
                if not message.get("more_body"):
                    await _send_whole(start, body, send)

        with SpooledTemporaryFile(CHUNK_BYTES) as body:
            await self.app(scope, receive, collect)


def _is_a_stream(start: Message) -> bool:
    return start["status"] == 200 and "content-length" not in MutableHeaders(scope=start)


async def _send_whole(start: Message, body: SpooledTemporaryFile[bytes], send: Send) -> None:
    MutableHeaders(scope=start)["content-length"] = str(body.tell())
    await send(start)
    body.seek(0)
    while chunk := body.read(CHUNK_BYTES):
        await send({"type": "http.response.body", "body": chunk, "more_body": True})
    await send({"type": "http.response.body"})
