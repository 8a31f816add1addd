"""Reads the Redis URL, once for both libraries that connect with it.

Kombu and redis-py each have a parser, and they disagree on options, on a `;` in a password and on sockets. So neither
sees the operator's text. No message here quotes the URL, because any part of a malformed one may be the password.
"""

import ssl
from dataclasses import dataclass, field
from typing import Annotated, Any
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlsplit

from pydantic import BaseModel, BeforeValidator, ConfigDict, DirectoryPath, Field, FilePath, ValidationError

DEFAULT_PORT = 6379
_SCHEMES = {"valkey": "redis", "valkeys": "rediss", "redis+socket": "unix"}
_MALFORMED = (
    "is not of the form redis://user:password@host:port/database or unix://user:password@/path. "
    "Percent-encode any / @ ? # [ or ] in the password, as in %2F for /"
)


def _verify_mode(text: str) -> ssl.VerifyMode:
    """Celery's manual writes `CERT_REQUIRED`, and that of redis-py `required`."""
    try:
        return ssl.VerifyMode[f"CERT_{text.upper().removeprefix('CERT_')}"]
    except KeyError:
        raise ValueError("must be required, optional or none") from None


_Seconds = Annotated[float, Field(gt=0, le=86_400)]


class _Options(BaseModel):
    """The options that both libraries can honour, by their names in redis-py."""

    model_config = ConfigDict(extra="forbid")

    db: Annotated[int, Field(ge=0)] = 0
    username: str | None = None
    password: str | None = None
    client_name: Annotated[str, Field(pattern=r"^[!-~]+$")] | None = None
    health_check_interval: Annotated[int, Field(ge=0)] | None = None
    retry_on_timeout: bool | None = None
    socket_timeout: _Seconds | None = None
    socket_connect_timeout: _Seconds | None = None


class _TcpOptions(_Options):
    socket_keepalive: bool | None = None


class _TlsOptions(_TcpOptions):
    ssl_cert_reqs: Annotated[ssl.VerifyMode, BeforeValidator(_verify_mode)] = ssl.CERT_REQUIRED
    ssl_check_hostname: bool | None = None
    ssl_ca_certs: FilePath | None = None
    ssl_ca_path: DirectoryPath | None = None
    ssl_ca_data: str | None = None
    ssl_certfile: FilePath | None = None
    ssl_keyfile: FilePath | None = None
    ssl_password: str | None = None
    ssl_ciphers: str | None = None
    ssl_min_version: ssl.TLSVersion | None = None


_OPTIONS: dict[str, type[_Options]] = {"unix": _Options, "redis": _TcpOptions, "rediss": _TlsOptions}


@dataclass(frozen=True)
class RedisAddress:
    scheme: str
    """One of `redis`, `rediss` and `unix`."""
    place: dict[str, Any]
    """The `host` and the `port`, or a socket's `path`."""
    db: int
    username: str | None
    password: str | None = field(repr=False)
    options: dict[str, Any]
    tls_options: dict[str, Any] = field(repr=False)

    @property
    def celery_url(self) -> str:
        """A URL without options, in which everything that kombu might misread is percent-encoded."""
        login = ":".join(quote(part or "", safe="") for part in (self.username, self.password))
        if self.scheme == "unix":
            return f"redis+socket://{login}@{quote(self.place['path'])}?virtual_host={self.db}"
        host = f"[{self.place['host']}]" if ":" in self.place["host"] else quote(self.place["host"], safe="")
        return f"{self.scheme}://{login}@{host}:{self.place['port']}/{self.db}"


def parse_redis_url(url: str) -> RedisAddress:
    """Raises `ValueError` for a URL that cannot be honoured in full."""
    scheme, _, rest = url.strip().partition("://")
    scheme = _SCHEMES.get(scheme.lower(), scheme.lower())
    if scheme not in _OPTIONS or not rest:
        raise ValueError("must start with redis://, rediss:// or unix://")
    try:
        parts = urlsplit(f"//{rest}")
        place = _socket_of(parts) if scheme == "unix" else _host_and_port_of(parts)
        query = parse_qsl(parts.query, strict_parsing=True)
    except ValueError:
        raise ValueError(_MALFORMED) from None
    in_the_url = {"username": parts.username, "password": parts.password, "db": parts.path.strip("/")}
    given = {name: unquote(value) for name, value in in_the_url.items() if value and (name, scheme) != ("db", "unix")}
    given |= {"db" if name == "virtual_host" else name: value for name, value in query}  # the first is Celery's word
    options = _checked_options(scheme, given)
    tls_options = {name: options.pop(name) for name in list(options) if name.startswith("ssl_")}
    db, username, password = (options.pop(name, None) for name in ("db", "username", "password"))
    return RedisAddress(scheme, place, db, username, password, options, tls_options)


def _socket_of(parts: SplitResult) -> dict[str, Any]:
    if parts.netloc.rpartition("@")[2] or parts.fragment or not parts.path.strip("/"):
        raise ValueError
    if parts.netloc and "@/" in parts.path:  # the password had both an @ and a /
        raise ValueError
    return {"path": unquote(parts.path)}


def _host_and_port_of(parts: SplitResult) -> dict[str, Any]:
    if parts.fragment or "@" in parts.path + parts.query or any(mark in (parts.hostname or "") for mark in ",; "):
        raise ValueError
    return {"host": unquote(parts.hostname or "localhost"), "port": parts.port or DEFAULT_PORT}


def _checked_options(scheme: str, given: dict[str, str]) -> dict[str, Any]:
    model = _OPTIONS[scheme]
    try:
        return model.model_validate(given).model_dump(exclude_none=True)
    except ValidationError as error:
        fault = error.errors()[0]
    if fault["type"] == "extra_forbidden":
        raise ValueError(f"has an option that cannot be used. {scheme}:// takes {', '.join(model.model_fields)}")
    raise ValueError(f"{fault['loc'][0]}: {fault['msg']}")
