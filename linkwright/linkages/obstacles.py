"""Polygons that a linkage must keep out of. Shapely is imported only by a problem that has some."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from linkwright.geometry import Points
from linkwright.linkages.bodies import SLOT_OVERRUN, SLOT_RADIUS, Body, Patch, outlined
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.poses import Poses
from linkwright.models.constraints import Obstacle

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


def gap_between(corners: Corners, obstacle: Obstacle, slack: float) -> float:
    """How much further a polygon is from an obstacle than it must be. It is negative if it lacks more than `slack`."""
    shape, wall = outlined(corners).core, outlined(obstacle.outline).core
    if shape.intersects(wall.buffer(-slack, join_style="mitre")):
        return -math.inf
    return float(shape.distance(wall)) - (obstacle.clearance or 0) + slack


def slot_ends(linkage: Linkage, poses: Poses, link: str, width: float = 0) -> dict[str, complex]:
    """The ends of a link's slots in the drawn pose, by names for a message."""
    ends = {}
    for slide in (slide for slide in linkage.chain.slides if slide.link == link):
        (low, high), beyond = linkage.travel_in(slide, poses), SLOT_OVERRUN * width * linkage.directions[slide]
        ends[f"one end of {slide.joint}'s slot"] = low - beyond
        ends[f"the other end of {slide.joint}'s slot"] = high + beyond
    return ends


def bars_of(linkage: Linkage, poses: Poses, width: float, with_the_arm: bool) -> Iterator[Body]:
    """Between every two pins or slot ends of each moving link, and if asked, from those to a mere tracer."""
    chain = linkage.chain
    for link in chain.hinges:
        held = [joint for joint in chain.links[link] if with_the_arm or joint in chain.pin_holders]
        ends = slot_ends(linkage, poses, link, width)
        points = {joint: linkage.joints[joint] for joint in held} | ends
        for pair in combinations(points, 2):
            radius = width * (SLOT_RADIUS if pair[1] in ends else 0.5)
            patch = Patch((points[pair[0]], points[pair[1]]), radius)
            yield Body(link, (patch,), "the bar from {} to {}".format(*pair), pair)


def bodies_of(linkage: Linkage, poses: Poses, width: float) -> list[Body]:
    """All that must keep out of obstacles. The arm to the tracer is a bar if it has a width and no body."""
    has_arm = bool(width) and all(body.link != linkage.chain.carrier for body in linkage.bodies)
    joints = (
        Body(linkage.holder(joint), (Patch((place,), 0),), f"the joint {joint}", (joint,))
        for joint, place in linkage.joints.items()
        if joint not in linkage.mounts
    )
    return [*linkage.bodies, *bars_of(linkage, poses, width, has_arm), *joints]


def intruder(linkage: Linkage, poses: Poses, bodies: Iterable[Body], obstacle: Obstacle, slack: float) -> Body | None:
    """The first body that comes more than `slack` nearer to an obstacle than it may, in close poses or between them.

    Two shapes that start apart first meet at a corner of one of them. So it is enough to test the drawn pose, and the
    path that each corner draws on the other shape. Those paths are polylines, and nothing can slip between two poses.
    """
    import shapely

    def meets(link: str, radius: float, patches: Sequence[Patch]) -> bool:
        region, reach = _forbidden(obstacle, radius, slack)
        shape = shapely.GeometryCollection([patch.core for patch in patches])
        corners = np.array(list({point: None for patch in patches for point in patch.points}))[:, None]
        fixed = shapely.get_coordinates(region) @ np.array([[1], [1j]])
        return (
            bool(shapely.dwithin(shape, region, reach))
            or _passes(path_on(linkage, poses, link, corners), region, reach)
            or _passes(path_on(linkage, poses, "ground", fixed, seen_from=link), shape, reach)
        )

    groups: dict[tuple[str, float], list[tuple[Patch, Body]]] = {}
    for body in bodies:
        for patch in body.patches if {*obstacle.admits}.isdisjoint(body.ends) else ():
            groups.setdefault((body.link, patch.radius + (obstacle.clearance or 0)), []).append((patch, body))
    for (link, radius), group in groups.items():
        if meets(link, radius, patches := [patch for patch, _ in group]):
            return group[bisect_left(range(1, len(group)), True, key=lambda n: meets(link, radius, patches[:n]))][1]
    return None


def line_enters(starts: Points, ends: Points, obstacle: Obstacle, slack: float) -> bool:
    """Whether a line that stretches, as a strut does, enters in one of its close poses."""
    return _passes(np.stack([starts, ends], axis=1), *_forbidden(obstacle, obstacle.clearance or 0, slack))


def path_on(linkage: Linkage, poses: Poses, link: str, point: complex | Points, seen_from: str = "ground") -> Points:
    """What a point of one link draws on another, with both where they lie in the drawn pose."""
    offsets = poses.carried(link, point - linkage.pivot) - poses.carried(seen_from, 0j)
    return np.asarray(linkage.pivot + offsets / poses.turns[seen_from])


def _forbidden(obstacle: Obstacle, radius: float, slack: float) -> tuple[Any, float]:
    """A shape, and the distance from it within which a centre line may not come."""
    wall = outlined(obstacle.outline).core
    if radius > slack:
        return wall, radius - slack
    return wall.buffer(-min(slack, wall.area / wall.length / 2), join_style="mitre"), 0.0


def _passes(paths: Points, shape: Any, reach: float) -> bool:
    """Whether one of the paths, which are the rows, comes within reach of a shape."""
    import shapely

    left, bottom, right, top = shape.bounds
    beyond = np.array([left - paths.real, paths.real - right, bottom - paths.imag, paths.imag - top]) > reach
    near = np.asarray(~(beyond[..., :-1] & beyond[..., 1:]).any(axis=0))
    rows, steps = np.flatnonzero(near.any(axis=1)), np.flatnonzero(near.any(axis=0))
    if not len(rows):
        return False
    paths = paths[rows, steps[0] : steps[-1] + 2]
    shapely.prepare(shape)
    return bool(shapely.dwithin(shape, shapely.linestrings(paths.real, paths.imag), reach).any())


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
