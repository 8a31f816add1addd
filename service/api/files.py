"""The routes for files in and drawings out."""

import re
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, Response, UploadFile
from fastapi.responses import HTMLResponse
from sqlalchemy import Connection

from linkwright import drawings
from linkwright.errors import InputError
from linkwright.models.base import input_error
from linkwright.models.design import Design
from linkwright.models.target import TargetReading
from linkwright.readers import read_target
from service.api.admission import heavy
from service.api.bodies import UploadRoute, download
from service.api.context import Service
from service.api.problems import documented
from service.jobs.queries import job_row
from service.store.designs import find_design
from service.store.tables import jobs

SVG, DXF, CSV = "image/svg+xml", "image/vnd.dxf", "text/csv"
SWITCHES = {
    "rocking": "constraints.full_rotation=false",
    "closed": "closed=true",
    "open": "closed=false",
    "chain": "chain=true",
}
QUOTATION_OR_FLAG = re.compile(
    r"""(?<!\w)(['"])(?:\\.|(?!\1).)*+\1|--(?P<flag>[a-z]+)(?: (?P<value>X,Y|\d+,\d+|@\w+|all\b))?"""
)

router = APIRouter(tags=["files"], route_class=UploadRoute)


def _answers(media_type: str) -> dict[str, Any]:
    return {"response_class": Response, "responses": {200: {"content": {media_type: {}}}} | documented(404)}


@router.post("/targets", responses=documented(400, 413))
@heavy
def read_targets(
    file: UploadFile,
    columns: Annotated[str | None, Form(description="`X,Y`, by name or from 1")] = None,
    sheet: Annotated[str | None, Form()] = None,
    layer: Annotated[str | None, Form()] = None,
    track: Annotated[str | None, Form(description="One of a table's tracks, by name or from 1, or `all`")] = None,
    closed: Annotated[bool | None, Form()] = None,
    units: Annotated[str | None, Form()] = None,
    samples: Annotated[int | None, Form()] = None,
    chain: Annotated[bool, Form(description="Put unordered points in order")] = False,
    obstacles: Annotated[str | None, Form(description="The layer or group whose outlines become `keep_out`")] = None,
    bodies: Annotated[str | None, Form(description="The layer or group whose outlines become `bodies`")] = None,
) -> TargetReading:
    """Read the points in a table, a workbook or a drawing. `notes` says what was assumed."""
    options: dict[str, Any] = {"sheet": sheet, "layer": layer, "closed": closed, "units": units, "samples": samples}
    options |= {
        "columns": columns.split(",") if columns else None,
        "track": track,
        "chain": chain,
        "obstacles": obstacles,
        "bodies": bodies,
    }
    try:
        found = read_target(file.file.read(), **options)
    except InputError as error:
        raise input_error("file", _in_form_words(str(error))) from None
    fields = {"points": found.points, "keep_out": found.keep_out, "task": None if found.points else "function"}
    return TargetReading.model_validate(found.problem() | fields | {"notes": list(map(_in_form_words, found.notes))})


def _in_form_words(message: str) -> str:
    """The readers name their options as flags, which are fields here. What they quote from the file stays as it is."""

    def field(found: re.Match[str]) -> str:
        if not found["flag"]:
            return found[0]
        name = SWITCHES.get(found["flag"], found["flag"])
        return f"`{name}={found['value']}`" if found["value"] else f"`{name}`"

    return QUOTATION_OR_FLAG.sub(field, message)


@router.get("/designs/{design_id}.svg", **_answers(SVG))
@heavy
def draw_design(service: Service, design_id: str) -> Response:
    """The mechanism over its targets, animated."""
    design, request = service.read(_with_request, design_id)
    return Response(drawings.mechanism_svg(design, request["problem"], title=request["name"]), media_type=SVG)


@router.get("/designs/{design_id}.dxf", **_answers(DXF))
@heavy
def export_parts(service: Service, design_id: str) -> Response:
    """The assembly, and each link as a part."""
    design, request = service.read(_with_request, design_id)
    data = drawings.mechanism_dxf(design, request["problem"])
    return Response(data, media_type=DXF, headers=download(f"design-{design.id}.dxf"))


@router.get("/designs/{design_id}.csv", **_answers(CSV))
@heavy
def export_motion(service: Service, design_id: str) -> Response:
    """A row for each pose."""
    design, request = service.read(_with_request, design_id)
    text = drawings.motion_csv(design, request["problem"])
    return Response(text, media_type=CSV, headers=download(f"design-{design.id}.csv"))


@router.get("/designs/{design_id}/report", response_class=HTMLResponse, responses=documented(404))
@heavy
def report_on_design(
    service: Service,
    design_id: str,
    force_x: Annotated[float | None, Query(description="A force on the tracer, in newtons")] = None,
    force_y: float | None = None,
    output_load: Annotated[float | None, Query(description="A torque or a force on the output")] = None,
    hole_tolerance: Annotated[float | None, Query(description="How far from its place each hole may be")] = None,
    link_density: Annotated[float | None, Query(description="The bars' kilograms for each unit of length")] = None,
    speed_rpm: Annotated[float | None, Query(description="The input's steady speed, for inertia")] = None,
) -> HTMLResponse:
    """The request, drawings, margins, forces, tolerances and parts, in one page that needs no other file."""
    from linkwright.review import report

    design = service.read(find_design, design_id)
    job = service.read(job_row, design.job_id or "", jobs.c.request, jobs.c.release)
    force = None if force_x is None and force_y is None else [force_x or 0, force_y or 0]
    load = None if force is None and output_load is None else {"force": force, "output": output_load}
    duty: dict[str, Any] = {"load": load, "link_density": link_density, "speed_rpm": speed_rpm}
    return HTMLResponse(report(job._asdict(), design, hole_tolerance=hole_tolerance, **duty))


def _with_request(connection: Connection, design_id: str) -> tuple[Design, dict[str, Any]]:
    design = find_design(connection, design_id)
    return design, job_row(connection, design.job_id or "", jobs.c.request).request
