"""Polygons that a linkage must keep out of. Shapely is imported only by a problem that has some."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from linkwright.linkages.chain import Chain
from linkwright.linkages.poses import Poses

Corners = Sequence[tuple[float, float]]


def is_simple(corners: Corners) -> bool:
    """Whether the outline has an area, and neither crosses nor touches itself."""
    import shapely

    return len(set(corners)) > 2 and bool(shapely.Polygon(corners).is_valid)


def depths(corners: Corners, points: Iterable[complex]) -> list[float]:
    """How far each point is inside the polygon. Outside, it is negative."""
    import shapely

    polygon, places = shapely.Polygon(corners), [shapely.Point(point.real, point.imag) for point in points]
    return [polygon.exterior.distance(place) * (1 if polygon.contains(place) else -1) for place in places]


def intruder(chain: Chain, poses: Poses, corners: Corners, slack: float) -> tuple[str, str] | None:
    """The ends of a bar, or a joint twice, that reaches more than `slack` into the polygon in one of the poses."""
    import shapely

    inner, paths = shapely.Polygon(corners).buffer(-slack), poses.paths()
    shapely.prepare(inner)
    left, bottom, right, top = inner.bounds
    for start, end in chain.bodies():
        bars = np.stack([paths[start], paths[end]], axis=1)
        across = (bars.real.max(axis=1) > left) & (bars.real.min(axis=1) < right)
        bars = bars[across & (bars.imag.max(axis=1) > bottom) & (bars.imag.min(axis=1) < top)]
        ends = np.stack([bars.real, bars.imag], axis=2)
        shapes = shapely.points(ends[:, 0]) if start == end else shapely.linestrings(ends)
        if len(bars) and shapely.intersects(inner, shapes).any():
            return start, end
    return None


def convex_pieces(corners: Corners) -> list[list[complex]]:
    """Counter-clockwise. Triangles are merged for as long as they stay convex (Hertel and Mehlhorn 1983)."""
    import shapely

    pieces = list(shapely.get_parts(shapely.constrained_delaunay_triangles(shapely.Polygon(corners))))
    has_merged = True
    while has_merged:
        has_merged = False
        for first, second in combinations(range(len(pieces)), 2):
            if pieces[first] and pieces[second] and pieces[first].intersects(pieces[second]):
                hull = shapely.GeometryCollection([pieces[first], pieces[second]]).convex_hull
                if hull.area <= (pieces[first].area + pieces[second].area) * (1 + 1e-12):
                    pieces[first], pieces[second], has_merged = hull, None, True
    outlines = (shapely.orient_polygons(piece).exterior.coords[:-1] for piece in pieces if piece)
    return [[complex(*corner) for corner in outline] for outline in outlines]
