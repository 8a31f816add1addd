"""The route that turns a linkage into parts."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Query, Response
from fastapi.openapi.models import Example

from linkwright.models.build import FILE_KINDS, Build, BuildRequest, FileFormat
from linkwright.workshop import build
from service.api.admission import heavy
from service.api.bodies import JsonRoute, download
from service.api.problems import documented

EXAMPLES = {
    "classic": Example(summary="Jansen's leg, at three times its size", value={"mechanism": "jansen", "scale_by": 3}),
    "slides": Example(
        summary="A shaper in given sizes",
        value={"mechanism": "shaper", "units": "mm", "pin_diameter": 6, "link_width": 20, "thickness": 4, "kerf": 0.15},
    ),
}
FORMATS = (
    "`dxf` or `svg` to cut, `print` for a slicer, `3mf` or `step` for the assembly, `mjcf` for MuJoCo, "
    "`stack` for an SVG of the layers, or `csv` for the list of parts"
)

router = APIRouter(tags=["designs"], route_class=JsonRoute)


@router.post(
    "/builds",
    response_model=Build,
    responses={200: {"content": {kind.media_type: {} for kind in FILE_KINDS.values()}}} | documented(413),
)
@heavy
def build_parts(
    linkage: Annotated[BuildRequest, Body(openapi_examples=EXAMPLES)],
    format: Annotated[Literal["json", FileFormat], Query(description=FORMATS)] = "json",
) -> Build | Response:
    """Parts that go together, in the fewest layers. If they cannot be stacked, a 422 names the link and the pin."""
    if format == "json":
        return build(linkage)
    kind = FILE_KINDS[format]
    return Response(build(linkage, format=format), media_type=kind.media_type, headers=download(f"parts{kind.ending}"))
