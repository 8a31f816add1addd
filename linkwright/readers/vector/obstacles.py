"""Turns the closed outlines on a layer into polygons that cover them, with as few corners as a problem takes."""

from typing import NamedTuple

import numpy as np
import shapely

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.models.linkage import MOST_CORNERS, MOST_OUTLINES
from linkwright.readers.common.text import counted, quoted
from linkwright.readers.common.trace import Points, size_of
from linkwright.readers.vector.drawing import Drawing, Stroke
from linkwright.readers.vector.joining import EXACT, is_loop, joined

MOST_PATHS = 500
MOST_VERTICES = 200_000
FEW_CORNERS = MOST_CORNERS // MOST_OUTLINES  # an outline with no more is always kept as it is
MOST_TO_GROW = 4 * MOST_CORNERS  # growing an outline of more corners takes long, and seldom leaves few enough
FINEST_MARGIN = 1e-3  # as a share of the smallest obstacle's size


class Kind(NamedTuple):
    """What the outlines stand for. `many` is also the name of the option that chooses them."""

    one: str
    many: str


OBSTACLES, BODIES = Kind("obstacle", "obstacles"), Kind("body", "bodies")


def edge_strokes(kind: Kind, drawing: Drawing, name: str | None, notes: list[str]) -> list[Stroke]:
    """The curves under that name, or in the whole drawing. A layer that is hidden as a whole is read too."""
    named = [stroke for stroke in drawing.strokes if name is None or name in stroke.names]
    visible = [stroke for stroke in named if not stroke.hidden] or named
    curves = [stroke for stroke in visible if np.ptp(stroke.vertices, axis=0).max() > 1 / LARGEST]
    if not curves:
        where = quoted(name) if name else "the drawing"
        raise InputError(f"{where} has no outlines. Draw each {kind.one}'s closed edge")
    if len(curves) < len(named):
        skipped = counted(len(named) - len(curves), "hidden shape or lone point")
        notes.append(f"Among the {kind.many}, skipped {skipped}.")
    if drawing.skipped["HATCH object"] or drawing.skipped["SOLID object"]:
        notes.append(f"Hatches and solids are not read, so each {kind.one} counts only if its edge is drawn.")
    return curves


def polygons_of(kind: Kind, pieces: list[Points], strokes: list[Stroke], notes: list[str]) -> list[Points]:
    """The corners of each obstacle or body. `pieces` are the strokes' vertices in the plane."""
    # A painted area is closed, whether or not its edge returns to its start.
    pieces = [
        np.append(piece, piece[0]) if stroke.filled and len(piece) > 2 else piece
        for piece, stroke in zip(pieces, strokes, strict=True)
    ]
    centre_lines = {
        frozenset(piece.tolist())
        for piece, stroke in zip(pieces, strokes, strict=True)
        if stroke.dashed and len(piece) == 2
    }
    paths = joined(pieces)
    if not 0 < len(paths) <= MOST_PATHS or sum(map(len, paths)) > MOST_VERTICES:
        raise InputError(
            f"the {kind.many} must have from 1 to {MOST_PATHS} separate lines, and at most {MOST_VERTICES:,} points "
            "along them. Keep only their outer edges"
        )
    grain = EXACT * size_of(np.concatenate(paths))
    shapes = [shape.simplify(grain) for shape in _enclosed(kind, paths, centre_lines, 1000 * grain, notes)]
    if len(shapes) > MOST_OUTLINES:
        raise InputError(
            f"there are {len(shapes)} separate {kind.many}, and a problem takes at most {MOST_OUTLINES}. "
            "Delete some, or draw one outline round several"
        )
    notes.append(f"Took {len(shapes)} {kind.one if len(shapes) == 1 else kind.many} from the drawing.")
    return [_corners(shape) for shape in _within_limit(kind, shapes, notes)]


def _enclosed(
    kind: Kind, paths: list[Points], centre_lines: set[frozenset[complex]], slack: float, notes: list[str]
) -> list[shapely.Polygon]:
    """The areas that the paths enclose, with no holes. A line that encloses nothing may be an outline with a gap."""
    lines = [shapely.LineString(np.column_stack([path.real, path.imag])) for path in paths]
    for path, line in zip(paths, lines, strict=True):
        if not line.is_simple:
            raise InputError(
                f"the {kind.one}'s outline from {_place(path[0])} crosses itself. Draw it as a simple loop"
            )
    faces = shapely.polygonize(shapely.get_parts(shapely.union_all(lines)))
    shapes = [shapely.Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(shapely.get_parts(faces)))]
    area = shapely.union_all(shapes).buffer(slack)
    loose = [path for path, line in zip(paths, lines, strict=True) if not area.covers(line)]
    for path in loose:
        if not shapes or len(path) > 2 or frozenset(path.tolist()) not in centre_lines:
            raise InputError(
                f"the {kind.one}'s outline from {_place(path[0])} to {_place(path[-1])} is not closed. "
                "Close it, or move it to another layer"
            )
    if loose:
        notes.append(f"Among the {kind.many}, skipped {counted(len(loose), 'dashed straight line')}.")
    if sum(map(is_loop, paths)) > len(shapes):
        notes.append(f"Outlines that overlap, or lie one inside another, became one solid {kind.one}.")
    return shapes


def _within_limit(kind: Kind, shapes: list[shapely.Polygon], notes: list[str]) -> list[shapely.Polygon]:
    """The shapes, simplified by a margin that grows until they have few enough corners."""
    margin, covers = FINEST_MARGIN * min(size_of(_corners(shape)) for shape in shapes), shapes
    while sum(len(_corners(cover)) for cover in covers) > MOST_CORNERS:
        covers = [_cover(shape, margin) for shape in shapes]
        margin *= 1.25
    if changed := [(shape, cover) for shape, cover in zip(shapes, covers, strict=True) if cover is not shape]:
        excess = max(_excess(shape, cover) for shape, cover in changed)
        notes.append(
            f"Simplified {counted(len(changed), 'outline')}, because {kind.many} may have {MOST_CORNERS} corners in "
            f"all. Each polygon covers its shape, and stands out from it by up to {excess:.2g}."
        )
    return covers


def _cover(shape: shapely.Polygon, margin: float) -> shapely.Polygon:
    """Simplifying cuts in by at most the margin (Douglas and Peucker), so the result is grown by a little more."""
    if len(_corners(shape)) <= FEW_CORNERS:
        return shape
    if margin > size_of(_corners(shape)) / 10:
        return shape.oriented_envelope.buffer(margin / 1000, join_style="mitre")
    if shapely.get_num_points(shape.exterior.simplify(margin, preserve_topology=False)) > MOST_TO_GROW:
        return shape
    grown = shape.simplify(margin).buffer(1.05 * margin, join_style="mitre")
    cover = shapely.Polygon(grown.exterior)
    return cover if len(_corners(cover)) < len(_corners(shape)) and cover.covers(shape) else shape


def _excess(shape: shapely.Polygon, cover: shapely.Polygon) -> float:
    probes = shapely.points(cover.exterior.segmentize(cover.length / 200).coords)
    return float(shapely.distance(probes, shape).max())


def _corners(shape: shapely.Polygon) -> Points:
    corners: Points = shapely.get_coordinates(shape.exterior)[:-1] @ np.array([1, 1j])
    return corners


def _place(point: complex) -> str:
    return f"({point.real:.4g}, {point.imag:.4g})"
