"""The shape of each link, as convex cores with a margin around them. Distances between such shapes are exact."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.models.build import Sizes
from linkwright.models.linkage import Pair

ARC_STEPS = 16  # to a quarter of a circle


@dataclass(frozen=True)
class Patch:
    """All that is within `radius` of the convex hull of some points: a disc, a bar, or a plate with round corners."""

    points: tuple[complex, ...]
    radius: float

    @cached_property
    def core(self) -> BaseGeometry:
        return shapely.multipoints([pair(point) for point in self.points]).convex_hull

    def polygon(self) -> BaseGeometry:
        """Its corners lie on the true outline, so it is never larger than what was checked for collisions."""
        return self.core.buffer(self.radius, quad_segs=ARC_STEPS)

    def gap_to(self, other: "Patch") -> float:
        return float(self.core.distance(other.core)) - self.radius - other.radius


@dataclass(frozen=True)
class Body:
    """A shape that moves with a link, where it lies in the drawn pose."""

    link: str
    patches: tuple[Patch, ...]

    def outline(self) -> list[Pair]:
        return corners(shapely.union_all([patch.polygon() for patch in self.patches]))


def pair(point: complex) -> Pair:
    return float(point.real), float(point.imag)


def corners(polygon: BaseGeometry) -> list[Pair]:
    """Those of its outer edge, counter-clockwise, without the slivers that a union of equal arcs leaves."""
    outer = shapely.Polygon(polygon.exterior)
    ring = shapely.orient_polygons(outer.simplify(outer.length * 1e-7)).exterior
    return list(ring.coords)[:-1]


def block_at(joint: complex, direction: complex, sizes: Sizes) -> Patch:
    """A block is as wide as a spacer, and twice as long."""
    half = sizes.spacer_diameter / 2
    return Patch((joint - half * direction, joint + half * direction), half)


def slot_between(ends: tuple[complex, complex], direction: complex, sizes: Sizes) -> Patch:
    """The opening that a block needs while its pin travels from the first end, along the direction, to the second."""
    beyond = (sizes.spacer_diameter / 2 + sizes.clearance) * direction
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
