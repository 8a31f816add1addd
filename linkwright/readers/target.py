"""Reads a table or a drawing into the target of a problem."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.models.problem import FINEST
from linkwright.readers.cleanup.laps import closure, note_near_closure, one_lap
from linkwright.readers.cleanup.ordering import UNORDERED, chained, looks_unordered
from linkwright.readers.cleanup.sampling import sampled
from linkwright.readers.cleanup.thinning import thinned
from linkwright.readers.cleanup.tidying import note_jump, with_unwrapped_crank, without_padding, without_repeats
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import (
    BINARY_DXF,
    DXF,
    EXPORT,
    SVG,
    ZIP,
    check_size,
    decode,
    opening_of,
    refuse_other_formats,
)
from linkwright.readers.common.trace import Points, Trace, size_of
from linkwright.readers.documents import looks_like_json
from linkwright.readers.tables.columns import choose_columns
from linkwright.readers.tables.table import Table, read_table
from linkwright.readers.tables.values import read_values
from linkwright.readers.vector.drawing import Drawing

Reading = tuple[Trace, bool, str | None]  # the points, whether they close, and their unit


@dataclass(frozen=True)
class Target:
    """What a file of points asks for. `notes` says what was assumed, skipped or changed in reading it."""

    points: list[tuple[float, float]]
    closed: bool
    units: str | None
    crank_angles_deg: list[float] | None
    orientations_deg: list[float] | None
    notes: list[str]

    def problem(self) -> dict[str, Any]:
        """The `problem` of a request."""
        problem: dict[str, Any] = {
            "points": [list(point) for point in self.points],
            "closed": self.closed,
            "units": self.units,
        }
        if self.crank_angles_deg is not None:
            problem["timing"] = {"crank_angles_deg": list(self.crank_angles_deg)}
        if self.orientations_deg is not None:
            problem |= {"task": "motion", "orientations_deg": list(self.orientations_deg)}
        return problem


def read_target(
    data: bytes,
    *,
    columns: Sequence[str] | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    closed: bool | None = None,
    units: str | None = None,
    samples: int | None = None,
    chain: bool = False,
    track: str | None = None,
) -> Target:
    """Read a text table, an XLSX workbook or an SVG or DXF drawing, or raise an `InputError` that says why not.

    `columns` gives the x and y column, and `sheet` the sheet, by name or by number from 1. `layer` is a DXF layer,
    or the id or label of an SVG element or group, and may end in `@drawn`, `@points` or a path's number, as in `@2`.
    `closed` overrides what the file shows. `units` names the unit
    that the file's numbers are in. `samples` is the number of points. `chain` puts unordered points in order, and
    bridges the gaps in a drawing. `track` chooses one of the tracks that share a table's columns, by name or by number
    from 1, and `"all"` reads them as one path.
    """
    options = Options(columns, sheet, layer, closed, units, samples, chain, track)
    notes: list[str] = []
    with np.errstate(all="ignore"):  # numbers that overflow are refused once they are placed
        trace, is_closed, unit = _read(data, options, notes)
    if trace.size < 1 / LARGEST:
        raise InputError("the points taken from the path are all the same. Ask for more with --samples")
    if trace.size < FINEST * abs(trace.points[0]):
        raise InputError(
            f"the path spans only {trace.size:g}, too little to resolve so far from the origin. Move it nearer"
        )
    return Target(
        points=[(point.real, point.imag) for point in trace.points.tolist()],
        closed=is_closed,
        units=unit,
        crank_angles_deg=None if trace.crank_deg is None else trace.crank_deg.tolist(),
        orientations_deg=None if trace.orientation_deg is None else trace.orientation_deg.tolist(),
        notes=notes,
    )


def _read(data: bytes, options: Options, notes: list[str]) -> Reading:
    """Each format's libraries are slow to import, so they wait until a file needs them."""
    check_size(data)
    opening = opening_of(data)
    if data.startswith(ZIP):
        from linkwright.readers.tables.xlsx import read_workbook

        options.allow_only("a workbook", "columns", "track", "sheet")
        return _from_table(read_workbook(data, options, notes), options, notes)
    if data.startswith(BINARY_DXF) or DXF.match(opening):
        from linkwright.readers.vector.dxf import read_dxf

        options.allow_only("a DXF drawing", "layer")
        return _from_drawing(read_dxf(data, notes), options, notes)
    text = decode(data, notes)
    if SVG.match(opening):
        from linkwright.readers.vector.svg import read_svg

        options.allow_only("an SVG drawing", "layer")
        return _from_drawing(read_svg(text, notes), options, notes)
    refuse_other_formats(text)
    if looks_like_json(data) and re.match(r'[^"\[]*+"|\s*+\{', opening):
        raise InputError(f"the file is JSON, and not a table of points. {EXPORT}")
    options.allow_only("a text table", "columns", "track")
    return _from_table(read_table(text, options, notes), options, notes)


def _from_drawing(drawing: Drawing, options: Options, notes: list[str]) -> Reading:
    from linkwright.readers.vector.outline import outline_of

    path, dots, unit = outline_of(drawing, options, notes)
    if dots:
        return *_from_points(without_repeats(Trace.of(_rounded(path, size_of(path))), notes), options, notes), unit
    path, closed = closure(path, options.closed, notes)
    return Trace.of(_rounded(sampled(path, options.samples, closed, notes), size_of(path))), closed, unit


def _rounded(points: Points, size: float) -> Points:
    """Transforms leave noise in the last digits, which would make 10 into 9.999999999999998."""
    return points.round(10 - math.ceil(math.log10(max(size, 1 / LARGEST)))) + 0j


def _from_table(table: Table, options: Options, notes: list[str]) -> Reading:
    trace, unit = read_values(table, choose_columns(table, options.columns, notes), options.units, notes)
    return *_from_points(without_repeats(without_padding(trace, notes), notes), options, notes), unit


def _from_points(trace: Trace, options: Options, notes: list[str]) -> tuple[Trace, bool]:
    if trace.size < 1 / LARGEST:
        raise InputError(f"the file has only one distinct point, on line {trace.lines[0]}. A path needs at least two")
    chain = chained(trace, options.closed, notes) if options.chain else None
    trace, closed = chain or _in_given_order(trace, options.closed, notes)
    return thinned(trace, options.samples, closed, notes), closed


def _in_given_order(trace: Trace, closed: bool | None, notes: list[str]) -> tuple[Trace, bool]:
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
