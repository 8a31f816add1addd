"""The forces on every link of a linkage, in each of several poses."""

from collections import defaultdict
from typing import Any

import numpy as np

from linkwright.geometry import Points, Reals, cross, dot
from linkwright.linkages.poses import Poses


class Loads:
    """The poses are the last axis of every array. An axis before it holds several cases of loading at once."""

    def __init__(self, poses: Poses, shape: tuple[int, ...]) -> None:
        self.poses, self._shape = poses, shape
        self.pins: dict[str, Points] = defaultdict(self._zeros)
        """The force on each pin that no link has taken up yet."""
        self.forces: dict[str, dict[str, Points]] = defaultdict(dict)
        """For each link, the force on it from each pin that sits in one of its holes or runs in one of its slides."""
        self.torques: dict[str, Any] = {}
        """Those from outside the linkage. The crank's is the motor's."""
        self._carried: dict[str, Points] = defaultdict(self._zeros)
        """The force from outside on each link, moved to its first joint."""

    def apply(self, link: str, places: Points, force: Points | complex) -> None:
        """A force from outside on any point of a moving link."""
        self._carried[link] += force
        self.twist(link, cross(places - self.poses.positions[self.poses.links[link][0]], force))

    def twist(self, link: str, torque: Reals | float) -> None:
        self.torques[link] = self.torques.get(link, 0.0) + torque

    def power(self) -> Reals:
        """Of the loads from outside, at the poses' rates, before any has been taken up."""
        poses = self.poses
        forces = [*self.pins.items(), *((poses.links[link][0], force) for link, force in self._carried.items())]
        powers = [dot(poses.velocities[joint], force) for joint, force in forces]
        powers += [poses.angular_velocities[link] * torque for link, torque in self.torques.items()]
        return np.asarray(sum(powers, self._zeros().real))

    def push(self, link: str, joint: str, force: Points) -> None:
        known = self.forces[link]
        known[joint] = known[joint] + force if joint in known else force

    def moment(self, link: str, about: str) -> Reals:
        """Of all that acts on a link so far, about one of its joints."""
        places, moment = self.poses.positions, self.torques.get(link, 0.0)
        for joint, force in self.forces[link].items():
            moment = moment + cross(places[joint] - places[about], force)
        if link in self._carried:
            moment = moment + cross(places[self.poses.links[link][0]] - places[about], self._carried[link])
        return np.asarray(moment)

    def total(self, link: str) -> Points:
        return sum(self.forces[link].values(), self._carried.get(link, self._zeros()))

    def hang(self, link: str, hinge: str) -> None:
        """Hold a link in place at its hinge, and hand the reaction on to that pin."""
        total = self.total(link)
        self.push(link, hinge, -total)
        self.pins[hinge] += total

    def _zeros(self) -> Points:
        return np.zeros(self._shape, complex)
