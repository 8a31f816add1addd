"""The struts, gears and masses of a linkage."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from linkwright.geometry import Reals, dot
from linkwright.linkages.coordinates import Coordinate
from linkwright.linkages.poses import Poses


@dataclass(frozen=True)
class Strut:
    """The fields are those of its document."""

    length: Coordinate
    closed: float
    stroke: float
    force: float
    progression: float

    def scaled(self, factor: float) -> Self:
        return replace(self, closed=factor * self.closed, stroke=factor * self.stroke)

    def forces(self, poses: Poses) -> Reals:
        """With which its spring pushes its ends apart."""
        squeezed = (self.closed + self.stroke - self.length.lengths(poses)) / self.stroke
        return np.asarray(self.force * (1 + (self.progression - 1) * squeezed))

    def transmission_sines(self, poses: Poses) -> Reals:
        """Of the angle between its line and the normal to the way in which its end moves on its base's link.

        They are negative where it shrinks.
        """
        end, base = (poses.positions[joint] for joint in self.length.parts)
        base_link = next(link for link, joints in poses.links.items() if self.length.parts[1] in joints)
        velocity = poses.velocities[self.length.parts[0]] - poses.rates_at(base_link, end, self.length.parts[1])[0]
        with np.errstate(all="ignore"):
            return np.asarray(np.nan_to_num(dot(velocity, end - base) / np.abs(velocity * (end - base))).clip(-1, 1))


class Gear(NamedTuple):
    driver: Coordinate
    follower: Coordinate
    ratio: float


class Mass(NamedTuple):
    link: str
    kg: float
    at: complex
    inertia: float
