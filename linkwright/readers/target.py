"""Reads a table or a drawing into the target of a problem."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.models.detours import is_dense
from linkwright.models.mechanisms import SLIDING_OUTPUT
from linkwright.models.problem import FINEST
from linkwright.readers.cleanup.functions import tidied_function
from linkwright.readers.cleanup.laps import closure, note_near_closure, one_lap
from linkwright.readers.cleanup.ordering import UNORDERED, chained, looks_unordered
from linkwright.readers.cleanup.retracing import drawn_stroke, one_stroke
from linkwright.readers.cleanup.sampling import sampled
from linkwright.readers.cleanup.thinning import thinned
from linkwright.readers.cleanup.tidying import (
    check_timed,
    note_jump,
    with_unwrapped_crank,
    without_padding,
    without_repeats,
)
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import (
    BINARY_DXF,
    DXF,
    EXPORT,
    SVG,
    ZIP,
    Source,
    check_size,
    content_of,
    decode,
    opening_of,
    refuse_other_formats,
)
from linkwright.readers.common.trace import Floats, Points, Trace, size_of
from linkwright.readers.documents import looks_like_json
from linkwright.readers.tables.columns import choose_columns
from linkwright.readers.tables.table import Table, read_table
from linkwright.readers.tables.values import output_turns, read_values
from linkwright.readers.vector.drawing import Drawing

Corners = list[tuple[float, float]]
FEWEST_ON_A_CURVE = 12
"""Fewer samples than this no longer show the curve that they were taken from."""


@dataclass(frozen=True)
class Target:
    """What a file of points asks for. `notes` says what was assumed, skipped or changed in reading it.

    A function has no `points`, and has `output_angles_deg` or `output_travels`. `None` in a list is a blank cell.
    """

    points: list[tuple[float, float]]
    closed: bool
    units: str | None
    crank_angles_deg: list[float | None] | None
    orientations_deg: list[float] | None
    notes: list[str]
    weights: list[float] | None = None
    tolerances: list[float | None] | None = None
    output_angles_deg: list[float] | None = None
    output_travels: list[float] | None = None
    keep_out: list[Corners] | None = None
    bodies: list[Corners] | None = None
    curve: bool = False
    """Whether the points sample a curve, as those of a drawing or of a dense trace do."""

    def problem(self) -> dict[str, Any]:
        """The `problem` of a request. Its bodies are on the coupler."""
        problem: dict[str, Any] = (
            {"points": [list(point) for point in self.points]} if self.points else {"task": "function"}
        )
        problem |= {"closed": self.closed, "units": self.units}
        if self.curve:
            problem["curve"] = True
        if self.crank_angles_deg is not None:
            problem["timing"] = {"crank_angles_deg": list(self.crank_angles_deg)}
        if self.orientations_deg is not None:
            problem |= {"task": "motion", "orientations_deg": list(self.orientations_deg)}
        if self.output_travels is not None:
            problem["mechanism"] = SLIDING_OUTPUT
        for name in ("output_angles_deg", "output_travels", "weights", "tolerances"):
            if (values := getattr(self, name)) is not None:
                problem[name] = list(values)
        if self.keep_out is not None:
            problem["constraints"] = {"keep_out": [list(map(list, corners)) for corners in self.keep_out]}
        if self.bodies is not None:
            problem["bodies"] = [{"link": "coupler", "outline": list(map(list, corners))} for corners in self.bodies]
        return problem


def read_target(
    data: Source,
    *,
    columns: Sequence[str] | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    closed: bool | None = None,
    units: str | None = None,
    samples: int | None = None,
    chain: bool = False,
    track: str | None = None,
    obstacles: str | None = None,
    bodies: str | None = None,
) -> Target:
    """Read a text table, an XLSX workbook or an SVG or DXF drawing, or raise an `InputError` that says why not.

    `data` is the file's path, or its content as bytes. `columns` gives the x and y column, and `sheet` the sheet, by
    name or by number from 1. `layer` is a DXF layer, or the id or label of an SVG element or group, and may end in
    `@drawn`, `@points` or a path's number, as in `@2`. `closed` overrides what the file shows. `units` names the unit
    that the file's numbers are in. `samples` is the number of points. `chain` puts unordered points in order, and
    bridges the gaps in a drawing. `track` chooses one of the tracks that share a table's columns, by name or by number
    from 1, and `"all"` reads them as one path. `obstacles` is a layer or a group whose closed outlines become
    `keep_out`, and `bodies` one whose outlines the coupler carries, as they lie at the first target.
    """
    options = Options(columns, sheet, layer, closed, units, samples, chain, track, obstacles, bodies)
    notes: list[str] = []
    with np.errstate(all="ignore"):  # numbers that overflow are refused once they are placed
        return _read(content_of(data), options, notes)


def read_obstacles(
    data: Source, *, layer: str | None = None, units: str | None = None
) -> tuple[list[Corners], list[str]]:
    """The polygons for `keep_out` in an SVG or DXF drawing that need hold no path, and the notes on reading them.

    `layer` is a layer or a group, and by default the whole drawing. The polygons are converted to `units`, if the
    drawing has a unit of its own.
    """
    return read_outlines(data, layer, units, are_bodies=False)


def read_outlines(
    data: Source, layer: str | None, units: str | None, are_bodies: bool
) -> tuple[list[Corners], list[str]]:
    from linkwright.readers.vector.obstacles import BODIES, OBSTACLES, edge_strokes, polygons_of
    from linkwright.readers.vector.placing import flattened, scale_into

    kind = BODIES if are_bodies else OBSTACLES
    options = Options(None, None, None, None, units, None, False, None, **{kind.many: layer})
    notes: list[str] = []
    check_size(data := content_of(data))
    with np.errstate(all="ignore"):
        drawing = drawing_in(data, options, notes)
        if drawing is None:
            raise InputError(f"{kind.many} come from an SVG or DXF drawing, and the file is neither")
        strokes = edge_strokes(kind, drawing, layer and drawing.spelling(layer, f"--{kind.many}"), notes)
        scale = scale_into(drawing.unit, units, kind.many, notes)
        polygons = polygons_of(kind, [piece * scale for piece in flattened(strokes, notes)], strokes, notes)
    return _corners(polygons), notes


def _read(data: bytes, options: Options, notes: list[str]) -> Target:
    """Each format's libraries are slow to import, so they wait until a file needs them."""
    check_size(data)
    if data.startswith(ZIP):
        from linkwright.readers.tables.xlsx import read_workbook

        options.allow_only("a workbook", "columns", "track", "sheet")
        return _from_table(read_workbook(data, options, notes), options, notes)
    if drawing := drawing_in(data, options, notes):
        return _from_drawing(drawing, options, notes)
    text = decode(data, notes)
    refuse_other_formats(text)
    if looks_like_json(data) and re.match(r'[^"\[]*+"|\s*+\{', opening_of(data)):
        raise InputError(f"the file is JSON, and not a table of points. {EXPORT}")
    options.allow_only("a text table", "columns", "track")
    return _from_table(read_table(text, options, notes), options, notes)


def drawing_in(data: bytes, options: Options, notes: list[str]) -> Drawing | None:
    """None unless the file is a DXF or an SVG drawing."""
    opening = opening_of(data)
    if data.startswith(BINARY_DXF) or DXF.match(opening):
        from linkwright.readers.vector.dxf import read_dxf

        options.allow_only("a DXF drawing", "layer", "obstacles", "bodies")
        return read_dxf(data, notes)
    if SVG.match(opening):
        from linkwright.readers.vector.svg import read_svg

        text = decode(data, notes)
        options.allow_only("an SVG drawing", "layer", "obstacles", "bodies")
        return read_svg(text, notes)
    return None


def _from_drawing(drawing: Drawing, options: Options, notes: list[str]) -> Target:
    from linkwright.readers.vector.outline import outline_of

    path, is_dots, unit, polygons = outline_of(drawing, options, notes)
    if is_dots:
        target = _from_points(Trace.of(_rounded(path, size_of(path))), unit, options, notes)
    else:
        stroke = drawn_stroke(path, options.closed, notes)
        path, closed = closure(path, options.closed, notes) if stroke is None else (stroke, False)
        trace = Trace.of(_rounded(sampled(path, options.samples, closed, notes), size_of(path)))
        target = _path_target(trace, closed, unit, notes, is_a_curve=True)
    found = {kind.many: _corners(each) for kind, each in polygons.items()}
    return replace(target, keep_out=found.get("obstacles"), bodies=found.get("bodies"))


def _from_table(table: Table, options: Options, notes: list[str]) -> Target:
    columns = choose_columns(table, options.columns, notes)
    trace, unit = read_values(table, columns, options.units, notes)
    if "output" not in columns:
        return _from_points(without_padding(trace, notes), unit, options, notes)
    turns = output_turns(table, columns)
    trace, closed = tidied_function(trace, turns, options, notes)
    target, values = replace(_target(trace, closed, unit, notes), points=[]), trace.points.real.tolist()
    return replace(target, output_angles_deg=values) if turns else replace(target, output_travels=values)


def _path_target(trace: Trace, closed: bool, unit: str | None, notes: list[str], is_a_curve: bool) -> Target:
    if trace.size < 1 / LARGEST:
        raise InputError("the points taken from the path are all the same. Ask for more with --samples")
    if trace.size < FINEST * abs(trace.points[0]):
        raise InputError(
            f"the path spans only {trace.size:g}, too little to resolve so far from the origin. Move it nearer"
        )
    return replace(_target(trace, closed, unit, notes), curve=is_a_curve and len(trace) >= FEWEST_ON_A_CURVE)


def _target(trace: Trace, closed: bool, unit: str | None, notes: list[str]) -> Target:
    check_timed(trace)
    weights = None if trace.weights is None else np.nan_to_num(trace.weights, nan=1.0).tolist()
    if weights and max(weights) < 1 / LARGEST:
        raise InputError("the weights are all zero, so nothing would count. Correct them, or delete their column")
    blanks = (
        (trace.crank_deg, "crank angle", "Their timing is free"),
        (trace.weights, "weight", "It was taken as 1"),
        (trace.tolerances, "tolerance", "Their miss has no limit"),
    )
    for values, name, meaning in blanks:
        if values is not None and (count := int(np.isnan(values).sum())):
            notes.append(f"The {name} is blank for {count:,} of the {len(trace):,} targets. {meaning}.")
    return Target(
        points=_pairs(trace.points),
        closed=closed,
        units=unit,
        crank_angles_deg=_with_nones(trace.crank_deg),
        orientations_deg=None if trace.orientation_deg is None else trace.orientation_deg.tolist(),
        notes=notes,
        weights=weights,
        tolerances=_with_nones(trace.tolerances),
    )


def _with_nones(values: Floats | None) -> list[float | None] | None:
    return None if values is None else [None if math.isnan(value) else value for value in values.tolist()]


def _pairs(points: Points) -> Corners:
    return [(point.real, point.imag) for point in points.tolist()]


def _corners(polygons: list[Points]) -> list[Corners]:
    return [_pairs(_rounded(corners, size_of(corners))) for corners in polygons]


def _rounded(points: Points, size: float) -> Points:
    """Transforms leave noise in the last digits, which would make 10 into 9.999999999999998."""
    return points.round(10 - math.ceil(math.log10(max(size, 1 / LARGEST)))) + 0j


def _from_points(trace: Trace, unit: str | None, options: Options, notes: list[str]) -> Target:
    trace = without_repeats(trace, notes)
    if trace.size < 1 / LARGEST:
        raise InputError(f"the file has only one distinct point, on line {trace.lines[0]}. A path needs at least two")
    chain = chained(trace, options.closed, notes) if options.chain else None
    trace, closed = chain or _in_given_order(trace, options.closed, notes)
    is_a_curve = is_dense(trace.points.tolist(), closed, trace.size)
    return _path_target(thinned(trace, options.samples, closed, notes), closed, unit, notes, is_a_curve)


def _in_given_order(trace: Trace, closed: bool | None, notes: list[str]) -> tuple[Trace, bool]:
    if not looks_unordered(trace) and (stroke := one_stroke(trace, closed, notes)):
        return with_unwrapped_crank(stroke, notes), False
    trace, closes = one_lap(with_unwrapped_crank(trace, notes), closed, notes)
    if trace.size < 1 / LARGEST:
        raise InputError("the point does not move during the crank's first turn. Correct the crank angles")
    if looks_unordered(trace):
        notes.append(UNORDERED)
    else:
        note_jump(trace, notes)
        if closed is None and not closes:
            note_near_closure(trace, notes)
    return trace, closes or bool(closed)
