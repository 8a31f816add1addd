"""What a link fills: sets of points on it, each with a radius. A pin, a bar, a slot and a door are all that.

Shapely is imported only when a shape is needed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from linkwright.linkages.chain import Chain

ARC_STEPS = 16  # to a quarter of a circle

SLOT_RADIUS, SLOT_OVERRUN, SLIDE_SPACING = 0.7, 0.45, 1.25
"""In link widths: the room that a slot takes with its rails, how far it runs on beyond its joint's travel, and how far
that joint stays from the holes beside it. The workshop's default sizes fit within these."""


@dataclass(frozen=True)
class Patch:
    """All that is within `radius` of the convex hull of some points: a disc, a bar, or a plate with round corners."""

    points: tuple[complex, ...]
    radius: float
    is_outline: bool = False
    """The points are the corners of a polygon in their order, and it need not be convex."""

    @cached_property
    def core(self) -> Any:
        import shapely

        corners = [(point.real, point.imag) for point in self.points]
        return shapely.Polygon(corners) if self.is_outline else shapely.multipoints(corners).convex_hull

    def polygon(self) -> Any:
        """Its corners lie on the true outline, so it is never larger than what was checked for collisions."""
        return self.core.buffer(self.radius, quad_segs=ARC_STEPS)

    def gap_to(self, other: "Patch") -> float:
        return float(self.core.distance(other.core)) - self.radius - other.radius


@dataclass(frozen=True)
class Body:
    """A shape that moves with a link, where it lies in the drawn pose."""

    link: str
    patches: tuple[Patch, ...]
    name: str = ""
    """For a message."""
    ends: tuple[str, ...] = ()
    """The names by which an obstacle may let it in."""

    @classmethod
    def carried(cls, chain: Chain, name: str, outline: Sequence[tuple[float, float]]) -> Self:
        """A door, a bucket or a foot."""
        link = chain.link_named(name)
        return cls(link, (outlined(outline),), f"the body on the {link}", chain.names_of(link))

    def moved(self, image: Callable[[complex], complex]) -> Self:
        patches = (replace(patch, points=tuple(map(image, patch.points))) for patch in self.patches)
        return replace(self, patches=tuple(patches))


def outlined(outline: Sequence[tuple[float, float]], radius: float = 0) -> Patch:
    return Patch(tuple(complex(*corner) for corner in outline), radius, is_outline=True)
