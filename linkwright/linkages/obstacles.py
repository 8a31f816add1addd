"""Polygons that a linkage must keep out of. Shapely is imported only by a problem that has some."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from linkwright.geometry import Points, cross, dot
from linkwright.linkages.linkage import Linkage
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


def bodies(linkage: Linkage, poses: Poses) -> Iterator[tuple[str, Points, Points]]:
    """What must keep out of obstacles, in words and with the paths of its two ends.

    That is every joint, and a bar between every two pins or slot ends of a moving link.
    """
    chain, paths = linkage.chain, poses.paths()
    for link in chain.hinges:
        points = {joint: paths[joint] for joint in chain.links[link] if joint in chain.pin_holders}
        for slide in (slide for slide in chain.slides if slide.link == link):
            for which, end in zip(("one", "the other"), linkage.travel_in(slide, poses), strict=True):
                points[f"{which} end of {slide.joint}'s slot"] = linkage.pivot + poses.carried(link, end)
        for start, end_name in combinations(points, 2):
            yield f"the bar from {start} to {end_name}", points[start], points[end_name]
    yield from ((f"the joint {joint}", path, path) for joint, path in paths.items())


def intruder(linkage: Linkage, poses: Poses, corners: Corners, slack: float) -> str | None:
    """A body that reaches more than `slack` into the polygon, in one of some close poses or on the way to the next."""
    import shapely

    polygon = shapely.Polygon(corners)
    inner = polygon.buffer(-min(slack, polygon.area / polygon.length / 2))
    shapely.prepare(inner)
    (left, bottom, right, top), inside = inner.bounds, complex(*inner.representative_point().coords[0])
    for words, start, end in bodies(linkage, poses):
        steps = [np.c_[path[:-1], path[1:]] for path in (start, end)]
        bars = steps[0] if start is end else np.concatenate([np.c_[start, end], *steps])
        across = (bars.real.max(axis=1) > left) & (bars.real.min(axis=1) < right)
        bars = bars[across & (bars.imag.max(axis=1) > bottom) & (bars.imag.min(axis=1) < top)]
        if len(bars) and shapely.intersects(inner, shapely.linestrings(bars.real, bars.imag)).any():
            return words
        side, along = cross(end - start, inside - start), dot(inside - start, end - inside)
        if ((side[:-1] * side[1:] < 0) & (along[:-1] > 0) & (along[1:] > 0)).any():  # it steps over the whole polygon
            return words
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
