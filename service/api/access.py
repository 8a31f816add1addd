"""Who may call the service."""

import hashlib
import hmac
import logging
from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from service.api.problems import problem
from service.listeners import is_loopback

FORWARDING_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip")

log = logging.getLogger(__name__)


class Gate:
    """With keys, every `/v1` route needs one. Without, a web page from elsewhere must not get in through a browser."""

    def __init__(self, app: ASGIApp, keys: Sequence[str], open_to_anyone: bool) -> None:
        self.app, self.keys, self.any_host = app, [_digest(key.encode()) for key in keys], open_to_anyone
        self._must_warn = not (keys or open_to_anyone)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            self._warn_of_a_proxy(scope["http_version"], headers)
            refusal = self._refusal(scope["path"].removeprefix(scope.get("root_path", "")), headers)
        await (refusal or self.app)(scope, receive, send)

    def _warn_of_a_proxy(self, http_version: str, headers: Headers) -> None:
        """By default nginx adds no header and puts our own address in `Host`, but it speaks HTTP/1.0."""
        if self._must_warn and (http_version == "1.0" or any(name in headers for name in FORWARDING_HEADERS)):
            self._must_warn = False
            log.warning(
                "A request seems to have come through a proxy, and the service has no API keys. "
                "Whoever can reach that proxy may be able to run and delete jobs. Set LINKWRIGHT_API_KEYS"
            )

    def _refusal(self, path: str, headers: Headers) -> Response | None:
        if self.keys:
            scheme, _, key = headers.get("authorization", "").partition(" ")
            given = _digest(key.strip().encode("latin-1"))
            matches = [hmac.compare_digest(given, known) for known in self.keys]
            if path.startswith("/v1") and not (scheme.lower() == "bearer" and any(matches)):
                detail = "the API key is not known" if key else "this service needs a key: `Authorization: Bearer KEY`"
                return problem(401, detail, headers={"WWW-Authenticate": "Bearer"})
            return None
        host = headers.get("host", "localhost")
        if not (self.any_host or is_loopback(_name_in(host))):
            return problem(403, "without API keys, the service answers only to the host name localhost or its address")
        if headers.get("origin", f"http://{host}") not in (f"http://{host}", f"https://{host}"):
            return problem(403, "without API keys, the service does not answer web pages from another origin")
        return None


def _digest(key: bytes) -> bytes:
    """So that a comparison's time does not give away even a key's length."""
    return hashlib.sha256(key).digest()


def _name_in(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
