"""The poses of a linkage that is solved as a whole, and the forces in them.

The forces in the pins and slides are the Lagrange multipliers of their equations. Where links are to spare, those are
not determined, and the least are taken.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import Points, Reals, cross, other_leg
from linkwright.linkages.equations import Equations, inverse
from linkwright.linkages.loads import Loads
from linkwright.linkages.poses import Holes, Poses

Flags = NDArray[np.bool_]


class FollowedPoses(Poses):
    """Rates are for an input that grows by a radian or a unit of length in a second."""

    def __init__(
        self,
        equations: Equations,
        states: Reals,
        heading: Reals,
        toggles: Flags,
        beyond: Flags,
        holes: Holes | None = None,
    ) -> None:
        """`heading` has the factors of the input's two rows. The flags mark poses at a toggle and beyond a limit."""
        linkage = equations.linkage
        super().__init__(linkage.joints, linkage.links, len(states), holes)
        self._equations, self._states, self._toggles, self._beyond = equations, states, toggles, beyond
        self._heading = np.broadcast_to(heading / (np.hypot(*heading.T)[:, None] + 1e-300), (len(states), 2))
        self._anchors: dict[str, Points] = {}
        self.angles: dict[str, Reals] = {"ground": np.zeros(len(states))}
        """How far each link has turned from the drawn pose, with its whole turns."""
        for (link, shift, angle), anchor in zip(self._by_link(states), equations.anchors[1:], strict=True):
            drawn, self.angles[link], self.turns[link] = anchor * equations.size, angle, np.exp(1j * angle)
            self._anchors[link] = drawn + shift
            for joint in (joint for joint in linkage.links[link] if joint not in self.positions):
                self.positions[joint] = drawn + shift + self.turns[link] * (self.holes[link][joint] - drawn)

    def move(self, velocities: Reals, accelerations: Reals) -> None:
        """From the states' two derivatives."""
        self.hold_ground()
        for (link, velocity, speed), (_, acceleration, change) in zip(
            self._by_link(velocities), self._by_link(accelerations), strict=True
        ):
            self.angular_velocities[link], self.angular_accelerations[link] = speed, change
            for joint in (joint for joint in self.links[link] if joint not in self.velocities):
                arm = self.positions[joint] - self._anchors[link]
                self.velocities[joint] = velocity + 1j * speed * arm
                self.accelerations[joint] = acceleration + (1j * change - speed**2) * arm

    @cached_property
    def cosines(self) -> list[Reals]:
        """Twist a link while the input is held. Its transmission angle's sine is that torque over the sum of the forces
        that hold it, each times its distance from their centre. For a link of a dyad, that is the dyad's own angle."""
        equations, (holes, signs) = self._equations, self._holes
        numbers = np.array([equations.links.index(link) - 1 for link, _ in holes], int)
        forces = np.empty((len(self._states), len(holes)))
        for part, responses, normals in self._responses():
            forces[part] = np.abs(np.einsum("hg,khg,kg->kh", signs, responses[:, 3 * numbers + 2], normals))
        places, greatest = np.array([self.positions[joint] for _, joint in holes]).T, np.ones(len(forces))
        for own in (numbers == number for number in range(len(equations.links) - 1) if holes):
            weights, points = forces[:, own], places[:, own] / equations.size
            centre = (weights * points).sum(axis=1) / (weights.sum(axis=1) + 1e-300)
            greatest = np.maximum(greatest, (weights * np.abs(points - centre[:, None])).sum(axis=1))
        return [np.where(self._beyond, 2.0, np.where(self._toggles, 1.0, other_leg(1 / greatest)))]

    def closes(self) -> Flags:
        return ~self._beyond

    @cached_property
    def discriminants(self) -> list[Reals]:
        return [1 - self.cosines[0] ** 2]

    def react(self, loads: Loads) -> None:
        """Add the forces on the links that hold them still, with the input held."""
        equations = self._equations
        for joint, force in loads.pins.items():
            loads.push(equations.linkage.holder(joint), joint, force)
        loads.pins.clear()
        applied = []
        for link, anchor in self._anchors.items():
            total, first = loads.total(link), self.links[link][0]
            moment = loads.moment(link, first) + cross(self.positions[first] - anchor, total)
            applied += [total.real, total.imag, moment / equations.size]
        wrenches = np.stack(applied, axis=-1)
        forces = np.empty((*wrenches.shape[:-1], len(equations.gaps)), complex)
        for part, responses, normals in self._responses():
            forces[..., part, :] = -np.einsum("...kn,kng->...kg", wrenches[..., part, :], responses) * normals
        for number, gap in enumerate(equations.gaps):
            loads.push(gap.link, gap.joint, forces[..., number])
            loads.push(gap.other_link, gap.other_joint, -forces[..., number])

    @cached_property
    def _holes(self) -> tuple[list[tuple[str, str]], Reals]:
        """Each joint of each moving link at which a gap ends, and with which sign each gap's force acts there."""
        ends = [((gap.link, gap.joint), (gap.other_link, gap.other_joint)) for gap in self._equations.gaps]
        holes = list(dict.fromkeys(hole for pair in ends for hole in pair if hole[0] != "ground"))
        signs = np.array([[(first == hole) - (second == hole) for first, second in ends] for hole in holes], float)
        return holes, signs.reshape(len(holes), len(ends))

    def _responses(self) -> Iterator[tuple[slice, Reals, Points]]:
        """For some poses at a time: each gap's force under a unit load on each unknown, and its direction."""
        equations, count = self._equations, self._equations.count
        for part in equations.in_parts(len(self._states)):
            _, jacobians, normals = equations.evaluate(self._states[part])
            heading, mix = self._heading[part, None], equations.mix[:, : len(equations.gaps)]
            solver = inverse(np.concatenate([jacobians[:, :count], heading @ jacobians[:, count : count + 2]], axis=1))
            yield part, solver[..., :count] @ mix[:count] + solver[..., count:] * (heading @ mix[count:][:2]), normals

    def _by_link(self, states: Reals) -> Iterator[tuple[str, Points, Reals]]:
        columns = states.reshape(len(states), len(self._equations.links) - 1, 3).transpose(1, 2, 0)
        for link, (x, y, angle) in zip(self._equations.links[1:], columns, strict=True):
            yield link, self._equations.size * (x + 1j * y), angle
