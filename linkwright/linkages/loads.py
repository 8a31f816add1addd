"""The forces on every link of a linkage, in each of several poses."""

from collections import defaultdict
from typing import Any

import numpy as np

from linkwright.geometry import Points, Reals, cross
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

    def push(self, link: str, joint: str, force: Points) -> None:
        known = self.forces[link]
        known[joint] = known[joint] + force if joint in known else force

    def moment(self, link: str, about: str) -> Reals:
        """Of all that acts on a link so far, about one of its joints."""
        places, moment = self.poses.positions, self.torques.get(link, 0.0)
        for joint, force in self.forces[link].items():
            moment = moment + cross(places[joint] - places[about], force)
        return np.asarray(moment)

    def hang(self, link: str, hinge: str) -> None:
        """Hold a link in place at its hinge, and hand the reaction on to that pin."""
        total = sum(self.forces[link].values(), self._zeros())
        self.push(link, hinge, -total)
        self.pins[hinge] += total

    def _zeros(self) -> Points:
        return np.zeros(self._shape, complex)
