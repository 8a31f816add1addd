"""The HTTP API, typed."""

import json
import math
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError

from linkwright.errors import InputError, NotFoundError, ServiceError
from linkwright.models.analysis import Analysis, Cognate, with_options
from linkwright.models.base import plain
from linkwright.models.design import Design
from linkwright.models.job import OPEN_STATES, HistoryRow, Job, MethodInfo, Page, State

Model = TypeVar("Model", bound=BaseModel)

_PATIENCE_S = 30.0  # for an answer, beyond any wait that was asked for
_LONGEST_WAIT_S = 20.0


class Client:
    """Talks to a linkwright service. `url` and `api_key` default to `LINKWRIGHT_URL` and `LINKWRIGHT_API_KEY`.

    Every method raises `InputError` for a bad request, `NotFoundError` for an unknown id, and `ServiceError` if the
    service cannot be reached or does not serve the call. A job that fails is returned, with its `failure`.
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, *, transport: httpx.BaseTransport | None = None
    ) -> None:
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
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=httpx.Timeout(_PATIENCE_S + _LONGEST_WAIT_S, connect=5),
            transport=transport,
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),  # a proxy cannot reach our loopback
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def solve(self, problem: Mapping[str, Any], **search: Any) -> Job:
        """Submit a problem and wait for its job to end. The keywords are the fields of `search`."""
        return self.wait(self.submit({"problem": problem, "search": search}).id)

    def submit(self, request: Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Queue a request. With the same `idempotency_key`, a second call returns the first one's job."""
        headers = {"Idempotency-Key": quote(idempotency_key, safe=_HEADER_SAFE)} if idempotency_key else {}
        return self._post(Job, "/v1/jobs", request, headers)

    def job(self, job_id: str) -> Job:
        return self._call(Job, "GET", _path("jobs", job_id))

    def wait(self, job_id: str, *, timeout_s: float | None = None) -> Job:
        """The job once it has ended, or as it stands after `timeout_s`."""
        deadline = math.inf if timeout_s is None else time.monotonic() + timeout_s
        while True:
            wait = min(max(deadline - time.monotonic(), 0), _LONGEST_WAIT_S)
            job = self._call(Job, "GET", _path("jobs", job_id), params={"wait": wait})
            if job.state not in OPEN_STATES or time.monotonic() >= deadline:
                return job

    def events(self, job_id: str) -> Iterator[Job]:
        """The job each time that it makes progress. The last one has ended."""
        with self._reaching(), self._http.stream("GET", _path("jobs", job_id, "events")) as response:
            if not response.is_success:
                response.read()
                self._refuse(response)
            for line in response.iter_lines():
                if line.startswith("data:"):
                    job = self._read(Job, line.removeprefix("data:"))
                    yield job
                    if job.state not in OPEN_STATES:
                        return
        raise ServiceError(f"the service at {self.url} went away while job {job_id} was still open")

    def cancel(self, job_id: str) -> Job:
        """Stop a job. It keeps the best designs found so far."""
        return self._call(Job, "POST", _path("jobs", job_id, "cancel"))

    def jobs(self, *, state: State | None = None, tag: str | None = None) -> Iterator[Job]:
        """Newest first. Pages are fetched as they are needed."""
        return self._items(Page[Job], "/v1/jobs", state=state, tag=tag)

    def history(self, job_id: str) -> list[HistoryRow]:
        return list(self._items(Page[HistoryRow], _path("jobs", job_id, "history")))

    def design(self, design_id: str) -> Design:
        return self._call(Design, "GET", _path("designs", design_id))

    def cognates(self, design_id: str) -> list[Cognate]:
        """The other mechanisms that trace the same curve."""
        return list(self._items(Page[Cognate], _path("designs", design_id, "cognates")))

    def analyze(
        self,
        mechanism: Mapping[str, Any] | Design | Cognate,
        *,
        steps: int | None = None,
        straight_tolerance: float | None = None,
    ) -> Analysis:
        """As `linkwright.analyze`, on the service."""
        return self._post(Analysis, "/v1/analyses", with_options(mechanism, steps, straight_tolerance), {})

    def methods(self) -> list[MethodInfo]:
        return list(self._items(Page[MethodInfo], "/v1/methods"))

    def _items(self, kind: type[Page[Model]], path: str, **filters: str | None) -> Iterator[Model]:
        params = {name: value for name, value in filters.items() if value is not None}
        while True:
            page = self._call(kind, "GET", path, params=params)
            yield from page.items
            if page.next is None:
                return
            params["cursor"] = page.next

    def _post(self, kind: type[Model], path: str, document: object, headers: dict[str, str]) -> Model:
        try:
            body = json.dumps(plain(document))
        except (TypeError, ValueError) as error:
            raise InputError(f"the request cannot be written as JSON: {error}") from None
        return self._call(kind, "POST", path, content=body, headers=headers | {"Content-Type": "application/json"})

    def _call(self, kind: type[Model], method: str, path: str, **options: Any) -> Model:
        with self._reaching():
            response = self._http.request(method, path, **options)
        if not response.is_success:
            self._refuse(response)
        return self._read(kind, response.content)

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except httpx.RequestError as error:
            raise ServiceError(f"cannot reach the service at {self.url}: {error or type(error).__name__}") from error

    def _read(self, kind: type[Model], text: str | bytes) -> Model:
        try:
            return kind.model_validate_json(text)
        except ValidationError as error:
            raise ServiceError(f"what answers at {self.url} is not a linkwright service") from error

    def _refuse(self, response: httpx.Response) -> None:
        status = response.status_code
        if not response.headers.get("Content-Type", "").startswith("application/problem+json"):
            raise ServiceError(f"{self.url} answered {status} {response.reason_phrase}, and not as linkwright", status)
        problem = response.json()
        if status in (400, 409, 413, 422):
            raise InputError(problem["detail"], problem.get("errors", ()))
        if status == 404:
            raise NotFoundError(problem["detail"])
        raise ServiceError(problem["detail"], status)


_HEADER_SAFE = "".join(map(chr, range(33, 127)))


def _path(kind: str, name: str, *rest: str) -> str:
    if not name.strip(".") or "/" in name:
        raise NotFoundError(f"there is no {kind.removesuffix('s')} {name!r}")
    return "/".join(["/v1", kind, quote(name, safe="", errors="replace"), *rest])
