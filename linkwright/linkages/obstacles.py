"""Polygons that a linkage must keep out of. Shapely is imported only by a problem that has some."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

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


def link_points(linkage: Linkage, poses: Poses) -> Iterator[dict[str, Points]]:
    """For each moving link, the paths of its pins and of its slots' ends. A bar joins every two of them."""
    chain = linkage.chain
    for link in chain.hinges:
        points = {joint: poses.path(joint) for joint in chain.links[link] if joint in chain.pin_holders}
        for slide in (slide for slide in chain.slides if slide.link == link):
            for which, end in zip(("one", "the other"), linkage.travel_in(slide, poses), strict=True):
                points[f"{which} end of {slide.joint}'s slot"] = linkage.pivot + poses.carried(link, end)
        yield points


def intruder(linkage: Linkage, poses: Poses, corners: Corners, slack: float) -> str | None:
    """A bar or a joint that reaches more than `slack` into the polygon, in some close poses or between two of them."""
    import shapely

    polygon = shapely.Polygon(corners)
    inner = polygon.buffer(-min(slack, polygon.area / polygon.length / 2))
    shapely.prepare(inner)
    (left, bottom, right, top), inside = inner.bounds, complex(*inner.representative_point().coords[0])

    def sides(path: Points) -> NDArray[np.uint8]:
        """A bit for each side of the polygon's box that a point is beyond. Segments with a common one are clear."""
        return np.packbits([path.real < left, path.real > right, path.imag < bottom, path.imag > top], axis=0).ravel()

    def enters(starts: Points, ends: Points) -> bool:
        segments = np.c_[starts, ends]
        return bool(len(starts) and shapely.intersects(inner, shapely.linestrings(segments.real, segments.imag)).any())

    links = list(link_points(linkage, poses))
    for points in links:
        beyond = {name: sides(path) for name, path in points.items()}
        for (name, start), (other, end) in combinations(points.items(), 2):
            common = beyond[name] & beyond[other]
            near = np.flatnonzero(common[:-1] & common[1:] == 0)
            side, next_side = (cross(end[at] - start[at], inside - start[at]) for at in (near, near + 1))
            steps_over = (side * next_side < 0) & (dot(inside - start[near], end[near] - inside) > 0)
            if steps_over.any() or enters(start[common == 0], end[common == 0]):
                return f"the bar from {name} to {other}"
    for name, path in ChainMap(poses.paths(), *links).items():
        near = np.flatnonzero(sides(path[:-1]) & sides(path[1:]) == 0)
        if enters(path[near], path[near + 1]):
            return f"the joint {name}" if name in linkage.joints else name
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
