"""Each link as a flat part, in its own frame, with its first hole at the origin and its axis along +x."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from linkwright.drawings.layout import hull, round_down
from linkwright.drawings.scene import Scene
from linkwright.verification import off_segment

Contour = list[tuple[complex, float]]
"""A closed outline: each vertex, and the bulge of the piece that leaves it, which is tan(its arc / 4)."""


@dataclass(frozen=True)
class Part:
    name: str
    holes: list[complex]
    slot: tuple[complex, complex] | None = None
    """The ends of the travel of the pin that runs in it."""
    tracer: complex | None = None

    @property
    def centres(self) -> list[complex]:
        return [*self.holes, *(self.slot or ()), *([] if self.tracer is None else [self.tracer])]

    def gaps(self, point: complex) -> list[float]:
        """From a point to the centre of each hole, and to the middle line of the slot."""
        to_slot = [float(off_segment(np.array([point]), *self.slot)[0])] if self.slot else []
        return [abs(point - hole) for hole in self.holes] + to_slot


def parts_of(scene: Scene) -> list[Part]:
    mechanism = scene.mechanism
    lengths, tracer = mechanism.lengths, mechanism.arm

    def bar(name: str) -> Part:
        return Part(name, [0j, complex(lengths[name])], tracer=tracer if name == "coupler" else None)

    if mechanism.family == "four-bar":
        return [bar("crank"), bar("coupler"), bar("rocker"), bar("ground")]
    if mechanism.family == "crank-slider":
        return [bar("crank"), bar("coupler"), Part("ground", [0j], scene.guide())]
    return [bar("crank"), Part("coupler", [0j], scene.slot(), tracer), bar("ground")]


def hole_diameter(parts: list[Part]) -> float:
    """A round size in proportion to the links, which leaves material between any two holes where that is possible."""
    gaps = [gap for part in parts for hole in part.holes for gap in part.gaps(hole) if gap]
    spans = [abs(part.holes[1]) for part in parts if len(part.holes) == 2]
    longest = max(abs(centre) for part in parts for centre in part.centres)
    return round_down(max(min(min(gaps) / 3, longest / 15), min(spans) / 30))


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
