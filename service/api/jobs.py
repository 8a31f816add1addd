"""The routes of jobs."""

import asyncio
import time
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Body, Query, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import Field
from starlette.types import Receive, Scope, Send

from linkwright.errors import NotFoundError
from linkwright.models.archive import JobFilter
from linkwright.models.base import Input
from linkwright.models.job import OPEN_STATES, HistoryRow, Job, Page
from linkwright.models.request import Request
from linkwright.search.engine.defaults import differing_from_defaults
from service import submission
from service.api.admission import heavy, heavy_in_a_thread
from service.api.bodies import IdempotencyKey, JsonRoute, Paging, heavy_if_large
from service.api.context import Context, Service
from service.api.examples import REQUESTS
from service.api.long_polling import Wait, Watch, Watching
from service.api.problems import documented
from service.archive.filters import job_conditions_of
from service.jobs import completion, queries
from service.store.outages import UNAVAILABLE

KEEP_ALIVE_S = 10

router = APIRouter(prefix="/jobs", tags=["jobs"], route_class=JsonRoute)


class JobPage(JobFilter, Paging):
    pass


class HistoryWindow(Input):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 1000
    cursor: str | None = None


@router.post("", status_code=202, responses=documented(409, 413, 429))
@heavy_if_large
def submit_job(
    service: Service,
    response: Response,
    request: Annotated[Request, Body(openapi_examples=REQUESTS)],
    key: IdempotencyKey = None,
) -> Job:
    """Queue a request. Sent again with the same `Idempotency-Key`, it returns the same job."""
    job = submission.submit_job(service.database, service.broker, service.quotas, request, key, service.shapes)
    service.look_after(job.id)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.post("/chosen", include_in_schema=False)
@heavy
def find_chosen(request: Request) -> list[str]:
    """For the page: what a job's `chosen` would be, from a filled request that has come without it."""
    return differing_from_defaults(request)


@router.get("")
@heavy_if_large
def list_jobs(service: Service, wanted: Annotated[JobPage, Query()]) -> Page[Job]:
    """Newest first."""
    with service.database.reading() as connection:
        return queries.list_jobs(connection, job_conditions_of(connection, wanted), wanted.limit, wanted.cursor)


@router.get("/{job_id}", responses=documented(404))
async def get_job(service: Service, watch: Watching, job_id: str, wait: Wait = 0) -> Job:
    """The job, as soon as it has ended or `wait` seconds are over."""
    await watch.jobs.await_end(job_id, wait)
    return await run_in_threadpool(service.read, queries.find_job, job_id)


@router.get(
    "/{job_id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}} | documented(404, 429),
)
async def follow_job(service: Service, watch: Watching, job_id: str) -> StreamingResponse:
    """Server-sent events, each with the whole job as its data. The stream closes after the job has ended."""
    job = await run_in_threadpool(service.read, queries.find_job, job_id)
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    return _EventStream(_events(service, watch, job), watch, headers)


@router.get("/{job_id}/history", responses=documented(404))
def get_history(service: Service, job_id: str, window: Annotated[HistoryWindow, Query()]) -> Page[HistoryRow]:
    """How each island fared, by generation."""
    return service.read(queries.list_history, job_id, window.limit, window.cursor)


@router.post("/{job_id}/cancel", responses=documented(404))
@heavy_in_a_thread
def cancel_job(service: Service, job_id: str) -> Job:
    """Stop a job. It keeps the best designs found so far. A job that has ended stays as it is."""
    return completion.cancel(service.database, job_id)


class _EventStream(StreamingResponse):
    """Takes one of the service's places for streams, for as long as it is sent."""

    def __init__(self, events: AsyncIterator[str], watch: Watch, headers: dict[str, str]) -> None:
        super().__init__(events, media_type="text/event-stream", headers=headers)
        self.watch = watch

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self.watch.stream():
            await super().__call__(scope, receive, send)


async def _events(service: Context, watch: Watch, job: Job) -> AsyncIterator[str]:
    """It outlasts an outage of the database, and closes if the service does."""
    yield _event(job)
    since = time.monotonic()
    while job.state in OPEN_STATES and not service.closing.is_set():
        told = job.state, job.progress.evaluations
        try:
            if await watch.jobs.await_change(job.id, told, KEEP_ALIVE_S, since):
                job = await run_in_threadpool(service.read, queries.find_job, job.id)
        except NotFoundError:
            return
        except UNAVAILABLE:
            await asyncio.sleep(1)
        yield ": waiting\n\n" if told == (job.state, job.progress.evaluations) else _event(job)


def _event(job: Job) -> str:
    """In ASCII, because some clients also end a line at U+2028 and its like."""
    return f"data: {job.model_dump_json(ensure_ascii=True)}\n\n"
