"""The three dyads: the smallest groups of links that can be placed once their neighbours are.

R is a pin (a revolute joint), and P a slide (a prismatic joint). Each dyad closes one loop, and has two solutions: its
assembly modes. The drawn pose says which one is meant. Differentiating the loop once and twice gives the velocities and
accelerations, each from two linear equations with the same matrix.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from linkwright.geometry import Points, Reals, cross, other_leg
from linkwright.linkages.loads import Loads
from linkwright.linkages.poses import Poses

ROUNDING = 1e-13

Joints = Mapping[str, complex]


class Slide(NamedTuple):
    """A joint that runs along a line that is fixed in another link."""

    joint: str
    link: str


Directions = Mapping[Slide, complex]
"""The direction of each slide's line in the drawn pose, as a unit vector."""


@dataclass(frozen=True)
class Frontier:
    """Where the decomposition into dyads stands."""

    links: Mapping[str, Sequence[str]]
    placed_links: set[str]
    placed_joints: set[str]
    hinges: dict[str, str]
    """Each link that hangs on exactly one placed joint, and that joint."""
    slides: list[Slide]
    """Those that no dyad has used yet."""


@dataclass(frozen=True)
class Dyad(ABC):
    links: tuple[str, ...]
    """The links that it places."""
    hinges: tuple[str, ...]
    """For each of them, the joint that was placed before."""
    joint: str
    """The joint at which the loop closes."""
    slide: Slide | None = None

    @classmethod
    @abstractmethod
    def find(cls, frontier: Frontier) -> Iterator[Self]:
        """The dyads of this kind that could be placed next."""

    @abstractmethod
    def mode(self, drawn: Joints, directions: Directions) -> float:
        """The assembly mode of the drawn pose, +1 or -1."""

    @abstractmethod
    def place(self, poses: Poses, directions: Directions, mode: float | Reals) -> None:
        """Add its links, its cosine and its discriminant to the poses."""

    @abstractmethod
    def move(self, poses: Poses, directions: Directions, gate: float | Reals) -> None:
        """Add its links' velocities and accelerations. `gate` is NaN where the dyad is locked, and otherwise 1."""

    @abstractmethod
    def react(self, loads: Loads, directions: Directions) -> None:
        """Add the force at its closing joint that keeps each of its links from turning about its hinge."""

    @abstractmethod
    def inputs(self, drawn: Joints, directions: Directions) -> tuple[complex, complex]:
        """The vector from the crank's pivot to its first hinge, and the one that stands for its other support.

        In a linkage of one dyad, the transmission angle has its extremes where these two are in line.
        """

    def spanned_joints(self) -> tuple[str, ...]:
        """Two joints that must not coincide in the drawn pose although no link holds both, or none."""
        return ()


class PinnedDyad(Dyad):
    """RRR: two links, pinned to each other at an elbow, such as a four-bar's coupler and rocker."""

    @classmethod
    def find(cls, frontier: Frontier) -> Iterator[Self]:
        for first, second in combinations(frontier.hinges, 2):
            for elbow in frontier.links[first]:
                if elbow in frontier.links[second] and elbow not in frontier.placed_joints:
                    yield cls((first, second), (frontier.hinges[first], frontier.hinges[second]), elbow)

    def mode(self, drawn: Joints, directions: Directions) -> float:
        first, second = (drawn[self.joint] - drawn[hinge] for hinge in self.hinges)
        return math.copysign(1, (second / first).imag)

    def place(self, poses: Poses, directions: Directions, mode: float | Reals) -> None:
        holes = (poses.holes[link] for link in self.links)
        first, second = (own[self.joint] - own[hinge] for own, hinge in zip(holes, self.hinges, strict=True))
        near, far = (poses.positions[hinge] for hinge in self.hinges)
        gap, ratio = (far - near) / abs(first), abs(second) / abs(first)
        span = np.abs(gap)
        square = span * span
        at_the_hinge = (square + (1 - ratio * ratio)) / (2 * span)  # the law of cosines
        direction = gap / span * (at_the_hinge + 1j * mode * other_leg(at_the_hinge))
        poses.place(self.links[0], self.hinges[0], direction * (abs(first) / first))
        poses.place(self.links[1], self.hinges[1], (direction - gap) * (abs(first) / second))
        cosine = (1 + ratio * ratio - square) / (2 * ratio)
        poses.cosines.append(cosine)
        poses.discriminants.append(1 - cosine * cosine)

    def move(self, poses: Poses, directions: Directions, gate: float | Reals) -> None:
        near, far = self.hinges
        first, second = (poses.positions[self.joint] - poses.positions[hinge] for hinge in self.hinges)
        columns = 1j * first * gate, -1j * second
        speeds = _solve(*columns, poses.velocities[far] - poses.velocities[near])
        inward = speeds[0] ** 2 * first - speeds[1] ** 2 * second
        changes = _solve(*columns, poses.accelerations[far] - poses.accelerations[near] + inward)
        for link, hinge, speed, change in zip(self.links, self.hinges, speeds, changes, strict=True):
            poses.spin(link, hinge, speed, change)

    def react(self, loads: Loads, directions: Directions) -> None:
        first, second = (loads.poses.positions[self.joint] - loads.poses.positions[hinge] for hinge in self.hinges)
        one, other = map(loads.moment, self.links, self.hinges)
        force = -(one * second + other * first) / cross(first, second)
        loads.push(self.links[0], self.joint, force)
        loads.push(self.links[1], self.joint, -force)

    def inputs(self, drawn: Joints, directions: Directions) -> tuple[complex, complex]:
        return drawn[self.hinges[0]] - drawn["crank_pivot"], drawn[self.hinges[1]] - drawn["crank_pivot"]

    def spanned_joints(self) -> tuple[str, ...]:
        return self.hinges


@dataclass(frozen=True)
class _SlidingDyad(Dyad):
    slide: Slide

    def mode(self, drawn: Joints, directions: Directions) -> float:
        return math.copysign(1, self._reach(drawn, directions).real)

    def _push_across(self, loads: Loads, directions: Directions) -> Points:
        """Hold the dyad's link by a force across the slide, which has no friction, and return that force."""
        link, hinge, poses = self.links[0], self.hinges[0], loads.poses
        normal = 1j * poses.turns[self.slide.link] * directions[self.slide]
        force = (
            -loads.moment(link, hinge) * normal / cross(poses.positions[self.joint] - poses.positions[hinge], normal)
        )
        loads.push(link, self.joint, force)
        return np.asarray(force)

    def _reach(self, drawn: Joints, directions: Directions) -> complex:
        """From the hinge to the sliding joint in the drawn pose, along and across the slide."""
        return (drawn[self.joint] - drawn[self.hinges[0]]) / directions[self.slide]


class SliderDyad(_SlidingDyad):
    """RRP: a link whose far joint slides in a placed link, such as an engine's connecting rod."""

    @classmethod
    def find(cls, frontier: Frontier) -> Iterator[Self]:
        for slide in frontier.slides:
            if slide.link in frontier.placed_links and slide.joint not in frontier.placed_joints:
                rods = (link for link in frontier.hinges if slide.joint in frontier.links[link])
                yield from (cls((rod,), (frontier.hinges[rod],), slide.joint, slide) for rod in rods)

    def place(self, poses: Poses, directions: Directions, mode: float | Reals) -> None:
        guide = self.slide.link
        reach, guide_turn = self._reach(poses.holes[self.links[0]], directions), poses.turns[guide]
        to_the_guide = poses.carried(guide, poses.holes[guide][self.joint]) - poses.positions[self.hinges[0]]
        across = cross(guide_turn * directions[self.slide], to_the_guide) / abs(reach)
        turn = guide_turn * (mode * other_leg(across) + 1j * across) * (abs(reach) / reach)
        poses.place(self.links[0], self.hinges[0], turn)
        poses.cosines.append(across)
        poses.discriminants.append(1 - across * across)

    def move(self, poses: Poses, directions: Directions, gate: float | Reals) -> None:
        guide, hinge, slider = self.slide.link, self.hinges[0], poses.positions[self.joint]
        rod, line = slider - poses.positions[hinge], poses.turns[guide] * directions[self.slide]
        guide_velocity, guide_acceleration = poses.rates_at(guide, slider)
        columns = 1j * rod * gate, -line
        speed, sliding = _solve(*columns, guide_velocity - poses.velocities[hinge])
        coriolis = 2j * poses.angular_velocities[guide] * sliding * line
        change, _ = _solve(*columns, guide_acceleration + coriolis - poses.accelerations[hinge] + speed**2 * rod)
        poses.spin(self.links[0], hinge, speed, change)

    def react(self, loads: Loads, directions: Directions) -> None:
        loads.push(self.slide.link, self.joint, -self._push_across(loads, directions))

    def inputs(self, drawn: Joints, directions: Directions) -> tuple[complex, complex]:
        return drawn[self.hinges[0]] - drawn["crank_pivot"], 1j * directions[self.slide]


class SlotDyad(_SlidingDyad):
    """RPR: a link with a slot in which a placed joint slides, such as a shaper's lever."""

    @classmethod
    def find(cls, frontier: Frontier) -> Iterator[Self]:
        for slide in frontier.slides:
            if slide.link in frontier.hinges and slide.joint in frontier.placed_joints:
                yield cls((slide.link,), (frontier.hinges[slide.link],), slide.joint, slide)

    def place(self, poses: Poses, directions: Directions, mode: float | Reals) -> None:
        reach = self._reach(poses.holes[self.links[0]], directions)
        offset = reach.imag / abs(reach) if abs(reach.imag) > ROUNDING * abs(reach) else 0.0
        gap = (poses.positions[self.joint] - poses.positions[self.hinges[0]]) / abs(reach)
        span = np.maximum(np.abs(gap), ROUNDING**2)
        across = offset / span
        slot = gap / span * (mode * other_leg(across) - 1j * across)
        poses.place(self.links[0], self.hinges[0], slot / directions[self.slide])
        poses.cosines.append(across)
        poses.discriminants.append(span * span - offset * offset)

    def move(self, poses: Poses, directions: Directions, gate: float | Reals) -> None:
        link, hinge = self.links[0], self.hinges[0]
        gap, line = poses.positions[self.joint] - poses.positions[hinge], poses.turns[link] * directions[self.slide]
        columns = 1j * gap * gate, line
        speed, sliding = _solve(*columns, poses.velocities[self.joint] - poses.velocities[hinge])
        relative = poses.accelerations[self.joint] - poses.accelerations[hinge]
        change, _ = _solve(*columns, relative + speed**2 * gap - 2j * speed * sliding * line)
        poses.spin(link, hinge, speed, change)

    def react(self, loads: Loads, directions: Directions) -> None:
        loads.pins[self.joint] -= self._push_across(loads, directions)

    def inputs(self, drawn: Joints, directions: Directions) -> tuple[complex, complex]:
        return drawn[self.hinges[0]] - drawn["crank_pivot"], drawn[self.joint] - drawn["crank_pivot"]

    def spanned_joints(self) -> tuple[str, ...]:
        return self.hinges[0], self.joint


DYADS: tuple[type[Dyad], ...] = (PinnedDyad, SliderDyad, SlotDyad)


def _solve(first: Points, second: Points, total: Points) -> tuple[Reals, Reals]:
    """The real x and y for which  x first + y second = total,  by Cramer's rule."""
    determinant = cross(first, second)
    return cross(total, second) / determinant, cross(first, total) / determinant
