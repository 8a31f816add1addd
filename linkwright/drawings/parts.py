"""Each link as a flat part, in its own frame, with its first hole at the origin and its axis along +x."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from linkwright.drawings.layout import hull, round_down
from linkwright.drawings.scene import Scene
from linkwright.geometry import off_segment

Contour = list[tuple[complex, float]]
"""A closed outline: each vertex, and the bulge of the piece that leaves it, which is tan(its arc / 4)."""


@dataclass(frozen=True)
class Part:
    name: str
    holes: list[complex]
    slots: list[tuple[complex, complex]]
    """For each, the ends of the travel of the pin that runs in it."""
    tracer: complex | None

    @property
    def centres(self) -> list[complex]:
        ends = [end for slot in self.slots for end in slot]
        return [*self.holes, *ends, *([] if self.tracer is None else [self.tracer])]

    def gaps(self, point: complex) -> list[float]:
        """From a point to the centre of each hole, and to the middle line of each slot."""
        to_slots = [float(off_segment(np.array([point]), *slot)[0]) for slot in self.slots]
        return [abs(point - hole) for hole in self.holes] + to_slots


def parts_of(scene: Scene) -> list[Part]:
    """The moving links, and then the ground."""
    return [_part(scene, link) for link in sorted(scene.chain.links, key=lambda link: link == "ground")]


def _part(scene: Scene, link: str) -> Part:
    joints, names, pins = scene.linkage.joints, scene.linkage.links[link], scene.pins(link)
    has_tracer = "tracer" in names and "tracer" not in scene.chain.pins(link)
    origin = joints[pins[0]] if pins else scene.linkage.pivot

    def local(point: complex) -> complex:
        return (point - origin) / scene.linkage.axis(link)

    holes = [local(joints[name]) for name in names if not (has_tracer and name == "tracer")]
    slots = [(local(first), local(last)) for first, last in scene.slots(link)]
    return Part(link, holes, slots, local(joints["tracer"]) if has_tracer else None)


def hole_diameter(parts: list[Part]) -> float:
    """A round size in proportion to the links, which leaves material between any two holes where that is possible."""
    gaps = [gap for part in parts for hole in part.holes for gap in part.gaps(hole) if gap]
    spans = [max(map(abs, part.holes)) for part in parts if len(part.holes) > 1]
    longest = max(abs(centre) for part in parts for centre in part.centres)
    return round_down(max(min(min(gaps, default=longest) / 3, longest / 15), min(spans, default=0) / 30))


def around(centres: list[complex], radius: float) -> Contour:
    """The outline of a band stretched around equal circles."""
    corners = hull(centres, radius * 1e-6)
    if len(corners) == 1:
        return [(corners[0] + radius, 1), (corners[0] - radius, 1)]
    contour: Contour = []
    for index, corner in enumerate(corners):
        arriving, leaving = corner - corners[index - 1], corners[(index + 1) % len(corners)] - corner
        turn = abs(cmath.phase(leaving / arriving))
        contour.append((corner - 1j * radius * arriving / abs(arriving), math.tan(turn / 4)))
        contour.append((corner - 1j * radius * leaving / abs(leaving), 0))
    return contour
