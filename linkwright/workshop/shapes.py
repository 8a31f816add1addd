"""The shape of each link, as convex cores with a margin around them. Distances between such shapes are exact."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.linkages.bodies import Body, Patch
from linkwright.models.build import Circle, Sizes
from linkwright.models.linkage import Pair


def pair(point: complex) -> Pair:
    return float(point.real), float(point.imag)


def corners(polygon: BaseGeometry) -> list[Pair]:
    """Those of its outer edge, counter-clockwise, without the slivers that a union of equal arcs leaves."""
    outer = shapely.Polygon(polygon.exterior)
    ring = shapely.orient_polygons(outer.simplify(outer.length * 1e-7)).exterior
    return list(ring.coords)[:-1]


def filled_outline(body: Body) -> BaseGeometry:
    return shapely.Polygon(shapely.union_all([patch.polygon() for patch in body.patches]).exterior)


def circle_of(centre: complex, radius: float) -> Circle:
    return Circle(centre=pair(centre), diameter=2 * radius)


def arcs_in(polygons: Iterable[list[Pair]], patches: Iterable[Patch]) -> list[Circle]:
    """Those circles about the patches' corners that the polygons follow."""
    points = np.array([complex(*corner) for polygon in polygons for corner in polygon])
    circles = dict.fromkeys((point, patch.radius) for patch in patches for point in patch.points)
    return [circle_of(at, size) for at, size in circles if np.isclose(np.abs(points - at), size, 1e-6, 0).sum() > 1]


def with_a_flat(hole: Patch, depth: float, direction: complex) -> BaseGeometry:
    """A D, whose flat faces in the direction."""
    (centre,), reach = hole.points, 2 * hole.radius
    box = (complex(x, y) for x in (-reach, hole.radius - depth) for y in (-reach, reach))
    return hole.polygon() & Patch(tuple(centre + direction * corner for corner in box), 0).core


def block_at(joint: complex, overhang: complex, sizes: Sizes) -> Patch:
    """A block is as wide as a spacer, and longer by its overhang at each end."""
    return Patch((joint - overhang, joint + overhang), sizes.spacer_diameter / 2)


def slot_between(ends: tuple[complex, complex], direction: complex, overhang: float, sizes: Sizes) -> Patch:
    """The opening that a block needs while its pin travels from the first end, along the direction, to the second."""
    beyond = (overhang + sizes.clearance) * direction
    return Patch((ends[0] - beyond, ends[1] + beyond), (sizes.spacer_diameter + sizes.fit) / 2)


def rails_around(slot: Patch, sizes: Sizes) -> Patch:
    """A slot has as much material beside it as a pin has."""
    return Patch(slot.points, slot.radius + (sizes.link_width - sizes.pin_diameter) / 2)


def link_body(link: str, joints: Sequence[complex], slots: Sequence[Patch], sizes: Sizes, solid: bool) -> Body:
    """A solid link fills the space between its joints. An open one has only the shortest bars that connect them."""
    points = (*joints, *(end for slot in slots for end in slot.points))
    cores: Iterable[tuple[complex, ...]] = [points] if solid or len(points) < 3 else spanning_bars(points)
    bars = [Patch(core, sizes.link_width / 2) for core in cores]
    return Body(link, (*bars, *(rails_around(slot, sizes) for slot in slots)))


def spanning_bars(points: Sequence[complex]) -> list[tuple[complex, complex]]:
    """The minimum spanning tree, by Kruskal's method."""
    groups, bars = list(range(len(points))), []
    for first, second in sorted(combinations(groups, 2), key=lambda ends: abs(points[ends[0]] - points[ends[1]])):
        if groups[first] != groups[second]:
            groups = [groups[first] if group == groups[second] else group for group in groups]
            bars.append((points[first], points[second]))
    return bars
