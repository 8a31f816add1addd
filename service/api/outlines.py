"""The route that reads every curve of a drawing, so that it can be shown under a problem."""

import numpy as np
from fastapi import APIRouter, UploadFile

from linkwright.errors import InputError
from linkwright.models.base import Output, input_error
from linkwright.models.linkage import Pair
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import check_size
from linkwright.readers.target import drawing_in
from linkwright.readers.vector.drawing import Drawing
from service.api.admission import heavy
from service.api.bodies import UploadRoute
from service.api.problems import documented

FINENESS = 2e-4  # how far a polyline may leave its curve, as a share of the drawing's size
MOST_VERTICES = 100_000
NO_OPTIONS = Options(
    columns=None, sheet=None, layer=None, closed=None, units=None, samples=None, chain=False, track=None
)

router = APIRouter(tags=["files"], route_class=UploadRoute)


class Outlines(Output):
    polylines: list[list[Pair]]
    """In the coordinates in which `/v1/targets` reads the same file, but always in the file's own unit."""
    millimetres_per_unit: float | None
    """Null if the drawing has no real unit."""


@router.post("/outlines", responses=documented(400, 413))
@heavy
def read_outlines(file: UploadFile) -> Outlines:
    """Every visible curve of a DXF or an SVG drawing, as a polyline."""
    from linkwright.readers.vector.placing import SIZES

    try:
        with np.errstate(all="ignore"):  # a drawing refuses the numbers that overflow
            drawing = _whole_drawing(file.file.read())
        return Outlines(polylines=_polylines(drawing), millimetres_per_unit=SIZES.get(drawing.unit or ""))
    except InputError as error:
        raise input_error("file", str(error)) from None


def _whole_drawing(data: bytes) -> Drawing:
    check_size(data)
    if drawing := drawing_in(data, NO_OPTIONS, []):
        return drawing
    raise InputError("the file is neither a DXF nor an SVG drawing")


def _polylines(drawing: Drawing) -> list[list[Pair]]:
    from shapely import LineString

    curves = [stroke.vertices[:, :2] for stroke in drawing.strokes if not stroke.hidden and len(stroke.vertices) > 1]
    if not curves or not (size := float(np.hypot(*np.ptp(np.concatenate(curves), axis=0)))):
        raise InputError("the drawing has no visible curve")
    polylines = [list(LineString(curve).simplify(FINENESS * size, preserve_topology=False).coords) for curve in curves]
    if sum(map(len, polylines)) > MOST_VERTICES:
        raise InputError(f"the drawing has more than {MOST_VERTICES:,} corners. Hide the layers that are not needed")
    return polylines
