"""How the client talks to a service, and turns what goes wrong into our errors."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import GzipFile
from typing import IO, Any, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError

from linkwright.errors import InputError, NotFoundError, ServiceError
from linkwright.models.base import plain
from linkwright.models.job import Page

Model = TypeVar("Model", bound=BaseModel)

PATIENCE_S = 120.0
HEADER_SAFE = "".join(map(chr, range(33, 127)))


class Connection:
    def __init__(self, url: str | None, api_key: str | None, transport: httpx.BaseTransport | None) -> None:
        self.url = url or os.environ.get("LINKWRIGHT_URL") or "http://127.0.0.1:8000"
        key = (api_key or os.environ.get("LINKWRIGHT_API_KEY", "")).strip()
        if not (key.isascii() and key.isprintable()):
            raise InputError("the API key has characters that a header cannot carry")
        try:
            address = httpx.URL(self.url)
        except httpx.InvalidURL as error:
            raise InputError(f"{self.url!r} is not a URL: {error}") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError(f"the service's URL must start with http:// or https://, and it is {self.url!r}")
        self.http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=httpx.Timeout(PATIENCE_S, connect=5),
            transport=transport,
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),  # a proxy cannot reach our loopback
        )

    def items(self, kind: type[Page[Model]], path: str, **filters: Any) -> Iterator[Model]:
        params = {name: value for name, value in filters.items() if value is not None}
        while True:
            page = self.call(kind, "GET", path, params=params)
            yield from page.items
            if page.next is None:
                return
            params["cursor"] = page.next

    def download(self, path: str, file: IO[bytes] | GzipFile, **filters: Any) -> None:
        with self.stream(
            "GET", path, params={name: value for name, value in filters.items() if value is not None}
        ) as response:
            for chunk in response.iter_bytes():
                file.write(chunk)

    def post(self, kind: type[Model], path: str, document: object, key: str | None = None, **params: Any) -> Model:
        headers = {"Idempotency-Key": quote(key, safe=HEADER_SAFE)} if key else {}
        try:
            body = json.dumps(plain(document))
        except (TypeError, ValueError) as error:
            raise InputError(f"the request cannot be written as JSON: {error}") from None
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
                yield response
        except httpx.RequestError as error:
            raise ServiceError(
                f"cannot reach the service at {self.url}: {str(error) or type(error).__name__}"
            ) from error

    def read(self, kind: type[Model], text: str | bytes) -> Model:
        try:
            return kind.model_validate_json(text)
        except ValidationError as error:
            raise ServiceError(f"what answers at {self.url} is not a linkwright service") from error

    def refuse(self, response: httpx.Response) -> None:
        status = response.status_code
        if not response.headers.get("Content-Type", "").startswith("application/problem+json"):
            raise ServiceError(f"{self.url} answered {status} {response.reason_phrase}, and not as linkwright", status)
        problem = response.json()
        if status in (400, 409, 413, 422):
            raise InputError(problem["detail"], problem.get("errors", ()))
        if status == 404:
            raise NotFoundError(problem["detail"])
        raise ServiceError(problem["detail"], status)


def path_of(kind: str, name: str, *rest: str) -> str:
    if not name.strip(".") or "/" in name:
        raise NotFoundError(f"there is no {kind.removesuffix('s')} {name!r}")
    return "/".join(["/v1", kind, quote(name, safe="", errors="replace"), *rest])
