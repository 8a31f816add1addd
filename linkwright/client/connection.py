"""How the client talks to a service, and turns what goes wrong into our errors."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import GzipFile
from typing import IO, Any, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError

from linkwright.client.environment import authorities_for, has_stray_at_sign, proxy_for
from linkwright.client.reconnection import Backoff, OutageError
from linkwright.errors import InputError, NotFoundError, ServiceError
from linkwright.models.base import plain
from linkwright.models.campaign import Campaign
from linkwright.models.job import OPEN_STATES, Job, Page

Model = TypeVar("Model", bound=BaseModel)
Work = TypeVar("Work", Job, Campaign)

PATIENCE_S = 120.0
LONGEST_WAIT_S = 20.0
OUTAGE_STATUSES = (None, 502, 503, 504)  # none at all, ours, and a proxy's
HEADER_SAFE = "".join(map(chr, range(33, 127)))


class Connection:
    def __init__(self, url: str | None, api_key: str | None, transport: httpx.BaseTransport | None) -> None:
        address = _address_in(url or os.environ.get("LINKWRIGHT_URL") or "http://127.0.0.1:8000")
        self.url = str(address.copy_with(username=None, password=None))
        key = (api_key or os.environ.get("LINKWRIGHT_API_KEY", "")).strip()
        if not (key.isascii() and key.isprintable()):
            raise InputError("the API key has characters that a header cannot carry")
        self.http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=httpx.Timeout(PATIENCE_S, connect=5),
            transport=transport,
            proxy=None if transport else proxy_for(address),
            verify=True if transport else authorities_for(address),
            trust_env=False,
        )
        self._has_answered = False

    def items(self, kind: type[Page[Model]], path: str, **filters: Any) -> Iterator[Model]:
        params = {name: value for name, value in filters.items() if value is not None}
        while True:
            page = self.call(kind, "GET", path, params=params)
            yield from page.items
            if page.next is None:
                return
            params["cursor"] = page.next

    def download(self, path: str, file: IO[bytes], **filters: Any) -> None:
        with self.stream(
            "GET", path, params={name: value for name, value in filters.items() if value is not None}
        ) as response:
            for chunk in response.iter_bytes():
                file.write(chunk)

    def download_archive(self, file: IO[bytes] | GzipFile) -> None:
        """A proxy can end a body early without an error, so the last line must count all the records before it."""
        lines, tail = 0, b""
        with self.stream("GET", "/v1/archive") as response:
            for chunk in response.iter_bytes():
                file.write(chunk)
                lines, tail = lines + chunk.count(b"\n"), (tail + chunk)[-1000:]
        try:
            trailer = json.loads(tail.splitlines()[-1])
            is_whole = (trailer["kind"], trailer["records"]) == ("end", lines - 2)
        except (ValueError, LookupError, TypeError):
            is_whole = False
        if not is_whole:
            raise ServiceError(f"the archive from {self.url} was cut short after {lines:,} lines. Export it again")

    def wait(self, kind: type[Work], path: str, patience_s: float) -> Work:
        """The job or campaign once it has ended, or as it stands when the patience is spent."""
        deadline = time.monotonic() + patience_s
        backoff = Backoff(deadline)
        while True:
            wait = min(max(deadline - time.monotonic(), 0), LONGEST_WAIT_S)
            try:
                found = self.call(kind, "GET", path, params={"wait": wait})
            except OutageError as error:
                backoff.pause_or_raise(error)
                continue
            if found.state not in OPEN_STATES or time.monotonic() >= deadline:
                return found
            backoff.reset()

    def follow(self, job_id: str) -> Iterator[Job]:
        """The job's events until it has ended, over as many connections as that takes."""
        backoff = Backoff()
        while True:
            try:
                with self.stream("GET", path_of("jobs", job_id, "events")) as response:
                    for data in _event_data(response.iter_bytes()):
                        yield (job := self.read(Job, data))
                        if job.state not in OPEN_STATES:
                            return
                        backoff.reset()
                raise self._failure(f"the service at {self.url} went away")
            except OutageError as error:
                backoff.pause_or_raise(OutageError(f"{error}. The job {job_id} may still be open", error.status))

    def post(self, kind: type[Model], path: str, document: object, key: str | None = None, **params: Any) -> Model:
        headers = {"Idempotency-Key": quote(key, safe=HEADER_SAFE)} if key else {}
        body = json_body(document)
        return self.call(
            kind, "POST", path, content=body, params=params, headers=headers | {"Content-Type": "application/json"}
        )

    def call(self, kind: type[Model], method: str, path: str, **options: Any) -> Model:
        return self.read(kind, self.fetch(method, path, **options))

    def fetch(self, method: str, path: str, **options: Any) -> bytes:
        with self.stream(method, path, **options) as response:
            return response.read()

    @contextmanager
    def stream(self, method: str, path: str, **options: Any) -> Iterator[httpx.Response]:
        try:
            with self.http.stream(method, path, **options) as response:
                if not response.is_success:
                    response.read()
                    self.refuse(response)
                self._has_answered = True
                yield response
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
            raise self._failure(f"cannot reach the service at {self.url}: {cause}") from error

    def read(self, kind: type[Model], text: str | bytes) -> Model:
        try:
            return kind.model_validate_json(text)
        except ValidationError as error:
            raise ServiceError(f"what answers at {self.url} is not a linkwright service") from error

    def refuse(self, response: httpx.Response) -> None:
        status = response.status_code
        if not response.headers.get("Content-Type", "").startswith("application/problem+json"):
            raise self._failure(f"{self.url} answered {status} {response.reason_phrase}, and not as linkwright", status)
        problem = response.json()
        if status in (400, 409, 413, 422):
            raise InputError(problem["detail"], problem.get("errors", ()))
        if status == 404:
            raise NotFoundError(problem["detail"])
        raise self._failure(problem["detail"], status)

    def _failure(self, message: str, status: int | None = None) -> ServiceError:
        """An address that has never answered is more likely wrong than down, so nobody should wait for it."""
        return (OutageError if self._has_answered and status in OUTAGE_STATUSES else ServiceError)(message, status)


def _address_in(url: str) -> httpx.URL:
    """No message quotes a URL that may hold a password."""
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme in ("http", "https") and address.host and not has_stray_at_sign(url):
        return address
    advice = ". Percent-encode any / @ ? or # in its password" if "@" in url else f", and it is {url!r}"
    raise InputError(f"the service's URL must start with http:// or https://, followed by a host{advice}")


def _event_data(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """httpx would also end a line at U+2028 and its like, and would pass on the half line of a broken connection."""
    unfinished = b""
    for chunk in chunks:
        *lines, unfinished = (unfinished + chunk).split(b"\n")
        yield from (line.removeprefix(b"data:") for line in lines if line.startswith(b"data:"))


def json_body(document: object) -> str:
    try:
        return json.dumps(plain(document))
    except (TypeError, ValueError) as error:
        raise InputError(f"the request cannot be written as JSON: {error}") from None


def path_of(kind: str, name: str, *rest: str) -> str:
    if not name.strip(".") or "/" in name:
        raise NotFoundError(f"there is no {kind.removesuffix('s')} {name!r}")
    return "/".join(["/v1", kind, quote(name, safe="", errors="replace"), *rest])
