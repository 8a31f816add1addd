"""The smooth motion that starts from a mechanism's pose.

Away from change points the assembly mode never changes. At a change point the two modes cross, and the smooth motion,
which a real linkage's inertia prefers, goes on in the other one.
"""

import math
from typing import NamedTuple

import numpy as np

from linkwright.mechanisms.base import Mechanism, Points, Reals
from linkwright.mechanisms.four_bar import FourBar
from linkwright.models.analysis import Grashof

ROUNDING = 1e-9  # how nearly lengths must match to make a change point
AT_A_CHANGE = 1e-6  # radians from a change point, within which the joints do not show the mode
BRIDGE = 0.02  # radians on each side of a change point, where the formulas give 0/0 and are interpolated
_NODES = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])


class Coupler(NamedTuple):
    """At some crank angles, for a crank speed of 1."""

    axes: Points
    spins: Reals
    spin_rates: Reals


class Motion:
    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, start = mechanism, mechanism.start
        self.limits = mechanism.crank_range(ROUNDING)
        self._changes = np.array(mechanism.change_angles(ROUNDING))
        # After an odd number of change points, one turn leaves the mechanism in its other mode.
        self.range = self.limits or (start, start + math.tau * (1 + len(self._changes) % 2))
        room = np.abs(self._from_changes(np.array(self.limits or []))).min(initial=math.inf)
        self._bridge = min(BRIDGE, max(room, AT_A_CHANGE) / 40)
        self._mode, self._reference = mechanism.mode, start
        self.starts_at_a_change = bool((np.abs(self._from_changes(np.array([start]))) < AT_A_CHANGE).any())
        if self.starts_at_a_change:
            self._reference = start + self._bridge
            self._mode = min((1, -1), key=lambda mode: abs(self._exact(np.array([self._reference]), mode).spins[0]))

    def change_points(self) -> list[float]:
        """The crank angles, within the range, at which the mode changes."""
        low, high = self.range
        first = low + (self._changes - low + AT_A_CHANGE) % math.tau - AT_A_CHANGE
        return sorted(angle for angle in [*first, *(first + math.tau)] if angle < high - AT_A_CHANGE)

    def coupler(self, angles: Reals) -> Coupler:
        coupler = self._exact(angles, self._mode)
        offsets = self._from_changes(angles)
        for row, column in zip(*np.nonzero(np.abs(offsets) < self._bridge), strict=True):
            offset = offsets[row, column]
            beside = self._exact(angles[row] - offset + self._bridge * _NODES, self._mode)
            weights = np.linalg.solve(np.vander(_NODES).T, np.vander([offset / self._bridge], len(_NODES))[0])
            for values, known in zip(coupler, beside, strict=True):
                values[row] = weights @ known
        return coupler

    def tracer(self, angles: Reals) -> Points:
        mechanism = self.mechanism
        return mechanism.pivot + (mechanism.cranks(angles) + mechanism.arm * self.coupler(angles).axes)

    def output_rate(self, angles: Reals) -> Reals:
        axes, spins, _ = self.coupler(angles)
        return self.mechanism.output_rate(self.mechanism.cranks(angles), axes, spins)

    def in_degrees(self, *angles: float) -> list[float]:
        """Where every turn is the same, on the turn that puts the first angle between 0 and 360."""
        repeats = self.limits is None and len(self._changes) % 2 == 0
        turns = math.floor(angles[0] / math.tau + ROUNDING) if repeats else 0
        return [math.degrees(angle) - 360 * turns for angle in angles]

    def least_transmission(self) -> float:
        return 0.0 if self.limits else math.acos(min(self.mechanism.worst_lean(*self.range), 1))

    def _from_changes(self, angles: Reals) -> Reals:
        """A row for each angle, and a column for each change point."""
        return np.asarray((angles[:, None] - self._changes + math.pi) % math.tau - math.pi)

    def _exact(self, angles: Reals, mode: float) -> Coupler:
        passed = np.floor((angles[:, None] - self._changes) / math.tau)
        passed -= np.floor((self._reference - self._changes) / math.tau)
        cranks = self.mechanism.cranks(angles)
        with np.errstate(all="ignore"):
            axes = self.mechanism.axis(cranks, mode * (1 - 2 * (passed.sum(axis=1) % 2)))
            return Coupler(axes, *self.mechanism.coupler_rates(cranks, axes))


def grashof_class(mechanism: Mechanism) -> Grashof | None:
    if not isinstance(mechanism, FourBar):
        return None
    classes: dict[str, Grashof] = {
        "crank": "crank-rocker",
        "ground": "double-crank",
        "rocker": "rocker-crank",
        "coupler": "double-rocker",
    }
    if mechanism.change_angles(ROUNDING):
        return "change-point"
    links = mechanism.links()
    if 2 * (min(links) + max(links)) > sum(links):
        return "triple-rocker"
    return classes[min(classes, key=mechanism.lengths.__getitem__)]
