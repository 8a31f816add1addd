"""The smooth motion that starts from a linkage's drawn pose, and how far its input can go.

A place in it is an angle in radians. That is the crank's angle from +x, or else stands for the value of another input.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages.course import NO_END, TOGGLE
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.poses import Poses
from linkwright.linkages.scanning import crank_angles, minima
from linkwright.models.base import input_error

ROUNDING = 2e-9  # a discriminant within this of zero counts as zero
AT_A_CHANGE = 1e-6  # radians from a change point, within which the joints do not show the mode
NEARLY_LOCKED_DEG = 3.0


class Motion(ABC):
    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        self.limits: tuple[float, float] | None = None
        """The input's limit positions on either side of the drawn pose, or None if the motion repeats."""
        self.ends = TOGGLE, TOGGLE
        """What ends it at each limit: a toggle, the strut of that name, or nothing that could be found."""
        self.turns = 1
        """How many turns of the angle it takes for the motion to repeat."""
        self.scale, self._drawn_value = math.degrees(1), 0.0
        """The input's change for a radian of the angle."""
        self.starts_at_a_change = False

    @abstractmethod
    def poses(self, angles: Reals, rates: bool = False) -> Poses:
        """With `rates`, also the velocities and accelerations. At a toggle, those without a bound are NaN."""

    @abstractmethod
    def require_movement(self) -> None:
        """Raise `InputError` if the input cannot leave the drawn pose."""

    @abstractmethod
    def change_points(self) -> list[float]:
        """The angles, within the range, at which two assembly modes cross."""

    @abstractmethod
    def near_change_points(self) -> list[float]:
        """Those at which they would cross if the lengths were a little different."""

    @property
    def range(self) -> tuple[float, float]:
        """The limits, or else one whole cycle from the drawn pose."""
        return self.limits or (self.linkage.start, self.linkage.start + math.tau * self.turns)

    @property
    def toggles(self) -> list[float]:
        """The limits at which the linkage locks."""
        return [limit for limit, end in zip(self.limits or (), self.ends, strict=False) if end == TOGGLE]

    @property
    def goes_round(self) -> bool:
        return self.limits is None or self.ends == (NO_END, NO_END)

    def tracer(self, angles: Reals) -> Points:
        return self.poses(angles).path("tracer")

    def spread(self, count: int) -> Reals:
        """Angles over the range. They crowd at toggles, where the links move fast."""
        low, high = self.range
        shares = np.linspace(0, 1, count)
        shares = (1 - np.cos(math.pi * shares)) / 2 if self.toggles else shares
        return np.append(low + (high - low) * shares[:-1], high)

    def least_transmission(self) -> float:
        """The least transmission angle over the range, in radians."""
        if self.toggles:
            return 0.0
        angles = crank_angles(*self.range) if self.linkage.has_dyads else self.spread(360 * min(self.turns, 8) + 1)
        tightest = minima(lambda angles: -self.poses(angles).greatest_cosines(), angles, most=8)
        return float(self.poses(np.append(tightest, self.change_points())).transmission_angles().min())

    def input_values(self, angles: Reals) -> Reals:
        """A strut's length, or else the input's change from the drawn pose, in degrees or in length."""
        return np.asarray(self._drawn_value + self.scale * (angles - self.linkage.start))

    def angles_at(self, input_values: Reals) -> Reals:
        return np.asarray(self.linkage.start + (input_values - self._drawn_value) / self.scale)

    def crank_degrees(self, angles: Reals) -> list[float | None]:
        """The crank's direction, or None if there is no crank."""
        return list(np.degrees(angles).tolist())

    def crank_at(self, *angles: float) -> list[float | None]:
        """As `crank_degrees`, but on the first turn if the crank is driven and every turn is the same."""
        return [*self.in_degrees(*angles)] if self.linkage.is_cranked else self.crank_degrees(np.array(angles))

    def in_degrees(self, *angles: float) -> list[float]:
        """Where every turn is the same, the angles are given on the turn that puts the first between 0 and 360."""
        repeats = self.limits is None and self.turns == 1
        turns = math.floor(angles[0] / math.tau + ROUNDING) if repeats else 0
        return [math.degrees(angle) - 360 * turns for angle in angles]


class FollowedMotion(Motion):
    """Of any linkage with one freedom."""

    def __init__(self, linkage: Linkage) -> None:
        super().__init__(linkage)
        course = self._course = linkage.course
        self.limits, self.ends, self.turns, self.scale = course.limits, course.ends, course.turns, course.scale
        self.starts_at_a_change = course.starts_at_a_change
        if linkage.input.kind == "length":
            self._drawn_value = abs(linkage.joints[linkage.input.parts[0]] - linkage.joints[linkage.input.parts[1]])

    def poses(self, angles: Reals, rates: bool = False) -> Poses:
        return self._course.poses(angles, rates)

    def tracer(self, angles: Reals) -> Points:
        return (
            super().tracer(angles) if self.linkage.holder("tracer") == "ground" else self._course.path("tracer", angles)
        )

    def require_movement(self) -> None:
        if self.range[1] - self.range[0] < 100 * AT_A_CHANGE:
            causes = (f"{end!r} is at the end of its stroke" if end else "it is in a toggle" for end in self.ends)
            raise input_error("joints", "the linkage cannot move: one way {}, and the other way {}".format(*causes))

    def change_points(self) -> list[float]:
        return self._course.changes[0]

    def near_change_points(self) -> list[float]:
        return self._course.changes[1]

    def crank_degrees(self, angles: Reals) -> list[float | None]:
        linkage = self.linkage
        if linkage.is_cranked or not linkage.chain.has_crank:
            return super().crank_degrees(angles) if linkage.is_cranked else [None] * len(angles)
        drawn = np.angle(linkage.joints["crank_pin"] - linkage.pivot)
        return super().crank_degrees(drawn + self._course.poses(angles).angles["crank"])
