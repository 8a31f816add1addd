"""Where every joint and link of a linkage is, at each of several crank angles."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import Points, Reals

Holes = Mapping[str, Mapping[str, complex]]
"""For some links, where they have their joints if that is not where the drawn pose has them."""


def origin_of(joints: Mapping[str, complex]) -> complex:
    return joints["crank_pivot"] if "crank_pivot" in joints else next(iter(joints.values()))


class Poses:
    """It starts with the ground, and the crank and the dyads then place their links in it, one after another.

    Positions are measured from one joint, so that a small linkage far from the origin loses no digits.
    Velocities and accelerations are for a crank that turns counter-clockwise at 1 rad/s.
    """

    def __init__(
        self, joints: Mapping[str, complex], links: Mapping[str, Sequence[str]], count: int, holes: Holes | None = None
    ) -> None:
        self.links, self._pivot = links, origin_of(joints)
        self._drawn = {name: joint - self._pivot for name, joint in joints.items()}
        self.holes = dict.fromkeys(links, self._drawn)
        """For each link as it lies in the drawn pose: its joints, and a point on the line of each of its slides."""
        for link, own in (holes or {}).items():
            self.holes[link] = {name: joint - self._pivot for name, joint in own.items()}
        self.positions: dict[str, Points] = {
            name: np.full(count, self.holes["ground"][name], complex) for name in links["ground"]
        }
        self.turns: dict[str, Points] = {"ground": np.ones(count, complex)}
        """How far each link has turned from the drawn pose, as a unit vector."""
        self.velocities: dict[str, Points] = {}
        self.accelerations: dict[str, Points] = {}
        self.angular_velocities: dict[str, Reals] = {}
        self.angular_accelerations: dict[str, Reals] = {}

    @cached_property
    def cosines(self) -> list[Reals]:
        """For each dyad, the cosine of its transmission angle. Beyond 1 in size, the dyad cannot be assembled."""
        return []

    @cached_property
    def discriminants(self) -> list[Reals]:
        """For each dyad, a smooth function that is positive where it has two assembly modes, and 0 where they meet."""
        return []

    def path(self, joint: str) -> Points:
        """A joint's positions in the user's coordinates."""
        return self._pivot + self.positions[joint]

    def paths(self) -> dict[str, Points]:
        return {joint: self.path(joint) for joint in self._drawn}

    def transmission_angles(self) -> Reals:
        """The least acute transmission angle over all the dyads, in radians."""
        return np.asarray(np.arccos(self.greatest_cosines().clip(max=1)))

    def closes(self) -> NDArray[np.bool_]:
        """Whether the links go together in each pose."""
        return self.greatest_cosines() <= 1

    def greatest_cosines(self) -> Reals:
        return np.asarray(np.abs(self.cosines).max(axis=0))

    def place(self, link: str, hinge: str, turn: Points) -> None:
        """Turn a link about one of its joints that is already placed."""
        self.turns[link], holes = turn, self.holes[link]
        for joint in self.links[link]:
            if joint not in self.positions:
                self.positions[joint] = self.positions[hinge] + turn * (holes[joint] - holes[hinge])

    def carried(self, link: str, drawn: complex | Points) -> Points:
        """The positions of a point that is fixed in a placed link."""
        if not self.links[link]:
            return np.asarray(drawn * self.turns[link])
        base = self.links[link][0]
        return self.positions[base] + self.turns[link] * (drawn - self.holes[link][base])

    def hold_ground(self) -> None:
        zero = np.zeros(len(self.turns["ground"]))
        self.angular_velocities["ground"], self.angular_accelerations["ground"] = zero, zero
        for joint in self.links["ground"]:
            self.velocities[joint], self.accelerations[joint] = zero.astype(complex), zero.astype(complex)

    def start_crank(self) -> None:
        """Hold the ground still and turn the crank, so that the dyads can pass the motion on."""
        self.hold_ground()
        self.spin("crank", "crank_pivot", self.angular_velocities["ground"] + 1, self.angular_velocities["ground"])

    def spin(self, link: str, hinge: str, velocity: Reals, acceleration: Reals) -> None:
        """Give a link its angular velocity and acceleration about a joint whose motion is known."""
        self.angular_velocities[link], self.angular_accelerations[link] = velocity, acceleration
        for joint in self.links[link]:
            if joint not in self.velocities:
                self.velocities[joint], self.accelerations[joint] = self.rates_at(link, self.positions[joint], hinge)

    def rates_at(self, link: str, points: Points, base: str | None = None) -> tuple[Points, Points]:
        """The velocity and acceleration of the point of a link that is at the given positions."""
        base = base or self.links[link][0]
        arm, velocity = points - self.positions[base], self.angular_velocities[link]
        # A point on the base does not feel the link turn, even at a limit position, where that speed is unbounded.
        turning = np.where(arm == 0, 0, 1j * velocity * arm)
        bending = np.where(arm == 0, 0, (1j * self.angular_accelerations[link] - velocity**2) * arm)
        return self.velocities[base] + turning, self.accelerations[base] + bending

    def drive_by(self, rate: Reals, change: Reals) -> None:
        """Make the rates those for a steady speed of another coordinate, which now has this rate and acceleration."""
        pairs: list[tuple[Any, Any]] = [(self.velocities, self.accelerations)]
        for speeds, changes in [*pairs, (self.angular_velocities, self.angular_accelerations)]:
            for name, speed in speeds.items():
                speeds[name], changes[name] = speed / rate, (changes[name] - speed * change / rate) / rate**2

    def series(self) -> Iterator[NDArray[Any]]:
        """Every array that has one entry for each crank angle."""
        yield from (*self.positions.values(), *self.turns.values(), *self.cosines, *self.discriminants)
        for rates in (self.velocities, self.accelerations, self.angular_velocities, self.angular_accelerations):
            yield from rates.values()
