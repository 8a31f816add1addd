"""The routes that query and keep the archive."""

import tempfile
from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from linkwright.models.archive import DesignFilter, Match, Moment, ShapeQuery, Tally
from linkwright.models.design import Design
from linkwright.models.job import Page
from service.api.admission import Heavy, heavy_export
from service.api.bodies import JsonRoute, Paging, download, heavy_if_large
from service.api.context import Service
from service.api.examples import SHAPES
from service.api.problems import documented
from service.archive import deletion, queries
from service.archive.exporting import export_archive
from service.archive.importing import import_archive
from service.archive.search import search

LINES = "application/jsonl"

router = APIRouter(tags=["archive"], route_class=JsonRoute)


class DesignPage(DesignFilter, Paging):
    pass


def _streams(media_type: str) -> dict[str, Any]:
    return {"response_class": StreamingResponse, "responses": {200: {"content": {media_type: {}}}}}


@router.get("/designs", response_model=Page[Design])
@heavy_if_large
def list_designs(service: Service, wanted: Annotated[DesignPage, Query()]) -> Response:
    page = service.read(queries.list_designs, wanted, wanted.limit, wanted.cursor)
    return Response(page.model_dump_json(), media_type="application/json")  # which saves a second trip to a thread


@router.get("/designs.csv", **_streams("text/csv"))
@heavy_export
def export_designs_as_csv(service: Service, wanted: Annotated[DesignFilter, Query()]) -> StreamingResponse:
    """All the designs that match."""
    rows = queries.designs_csv(service.database, wanted)
    return StreamingResponse(rows, media_type="text/csv", headers=download("designs.csv"))


@router.get("/designs.jsonl", **_streams(LINES))
@heavy_export
def export_designs_as_lines(service: Service, wanted: Annotated[DesignFilter, Query()]) -> StreamingResponse:
    """All the designs that match."""
    return StreamingResponse(
        queries.designs_jsonl(service.database, wanted), media_type=LINES, headers=download("designs.jsonl")
    )


@router.post("/designs/search", responses=documented(413))
@heavy_if_large
def search_by_shape(service: Service, query: Annotated[ShapeQuery, Body(openapi_examples=SHAPES)]) -> Page[Match]:
    """Past designs that solve a problem, moved, turned, scaled, mirrored or refitted as need be, and verified."""
    service.quotas.check("max_points", "problem.points", len(query.problem.targets))
    return Page[Match](items=service.read(search, service.shapes, query.problem, query.limit))


@router.delete("/jobs/{job_id}", status_code=204, responses=documented(404, 409))
def delete_job(service: Service, job_id: str) -> None:
    """Delete a job that has ended, with its designs and its history."""
    deletion.delete_job(service.database, job_id)


@router.delete("/campaigns/{campaign_id}", status_code=204, responses=documented(404, 409))
def delete_campaign(service: Service, campaign_id: str) -> None:
    """Delete a campaign that has ended, with all its jobs."""
    deletion.delete_campaign(service.database, campaign_id)


@router.delete("/history")
def prune_histories(service: Service, before: Moment) -> Tally:
    """Delete the run histories of the jobs that ended before a time. Their designs stay."""
    return deletion.prune_histories(service.database, before)


@router.get("/archive", **_streams(LINES))
@heavy_export
def export_everything(service: Service) -> StreamingResponse:
    """All campaigns, jobs, designs, histories and kept designs."""
    return StreamingResponse(export_archive(service.database), media_type=LINES, headers=download("archive.jsonl"))


@router.post(
    "/archive",
    responses=documented(413),
    openapi_extra={
        "requestBody": {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}
    },
)
@Heavy(body_limit="max_import_mb", outlasts_its_client=True)
async def import_everything(service: Service, request: Request) -> Tally:
    """Add an exported archive, plain or gzipped. What is there already is skipped."""
    with tempfile.TemporaryFile() as file:
        async for chunk in request.stream():
            file.write(chunk)
        return await run_in_threadpool(import_archive, service.database, file)
