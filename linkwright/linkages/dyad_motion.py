"""The motion of a crank and dyads, and how far the crank can go.

Each dyad has a discriminant, which is zero where its two assembly modes meet. Where the discriminant goes on to be
negative, the crank is at a limit position. Where it only touches zero, the dyad is at a change point: the two modes
cross, and the smooth motion, which a real linkage's inertia prefers, goes on in the other one. The dyads are explored
in order, because each one moves only as far as those before it let it.
"""

import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages.chain import listed
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.motion import AT_A_CHANGE, NEARLY_LOCKED_DEG, ROUNDING, FollowedMotion, Motion
from linkwright.linkages.poses import Poses
from linkwright.linkages.scanning import crank_angles, last_before_negative, minima
from linkwright.models.base import input_error

NEARLY_LOCKED = math.sin(math.radians(NEARLY_LOCKED_DEG)) ** 2  # as a discriminant
BRIDGE = 0.02  # radians on each side of a change point, where the formulas give 0/0 and are interpolated
MOST_CHANGES, MOST_TURNS = 64, 8
NEVER_REPEATS = 1e6  # the period of change points between limit positions
_NODES = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])


@dataclass
class _Branch:
    """One dyad's assembly mode as a function of the crank angle."""

    mode: float
    reference: float
    """A crank angle at which the dyad is in that mode."""
    changes: Reals
    period: float

    def modes(self, angles: Reals) -> float | Reals:
        if not len(self.changes):
            return self.mode
        passed = np.floor((angles[:, None] - self.changes) / self.period)
        passed -= np.floor((self.reference - self.changes) / self.period)
        return np.asarray(self.mode * (1 - 2 * (passed.sum(axis=1) % 2)))

    def offsets(self, angles: Reals) -> Reals:
        """From each change point, in a column, to each angle, in a row."""
        offsets = angles[:, None] - self.changes
        return np.asarray(offsets - self.period * np.round(offsets / self.period))


class DyadMotion(Motion):
    def __init__(self, linkage: Linkage) -> None:
        super().__init__(linkage)
        self._near_misses: list[float] = []
        self._branches: list[_Branch] = []
        self._bridge = BRIDGE
        for mode in linkage.modes:
            self._branches.append(_Branch(mode, linkage.start, np.empty(0), NEVER_REPEATS))
            self._explore_last_dyad()

    def require_movement(self) -> None:
        if self.range[1] - self.range[0] < 100 * AT_A_CHANGE:
            chain, drawn = self.linkage.chain, self.linkage.poses(np.array([self.linkage.start]))
            pairs = zip(chain.dyads, drawn.discriminants, strict=True)
            links = listed(min(pairs, key=lambda pair: float(pair[1][0]))[0].links)
            raise input_error("joints", f"the linkage cannot move, because it is locked in line at {links}")

    def poses(self, angles: Reals, rates: bool = False) -> Poses:
        poses = self._exact(angles, rates)
        for branch in self._branches:
            offsets = branch.offsets(angles)
            rows, columns = np.nonzero(np.abs(offsets) < self._bridge)
            if len(rows):
                near = offsets[rows, columns]
                beside = self._exact(((angles[rows] - near)[:, None] + self._bridge * _NODES).ravel(), rates)
                weights = np.linalg.solve(np.vander(_NODES).T, np.vander(near / self._bridge, len(_NODES)).T).T
                for values, known in zip(poses.series(), beside.series(), strict=True):
                    values[rows] = known[:: len(_NODES)] + (weights * _from_the_first(known)).sum(axis=1)
        return poses

    def change_points(self) -> list[float]:
        low, high = self.range
        found: list[float] = []
        for branch in self._branches:
            first = low + (branch.changes - low + AT_A_CHANGE) % branch.period - AT_A_CHANGE
            found += (first[:, None] + branch.period * np.arange(MOST_TURNS)).ravel().tolist()
        angles = np.sort([angle for angle in found if angle < high - AT_A_CHANGE])
        return list(angles[np.diff(angles, prepend=-math.inf) > AT_A_CHANGE].tolist())

    def near_change_points(self) -> list[float]:
        (low, high), beyond = self.range, 0.2 * bool(self.limits)  # a near miss can be what limits the crank
        return [angle for angle in sorted(self._near_misses) if low - beyond <= angle < high + beyond]

    def _exact(self, angles: Reals, rates: bool) -> Poses:
        linkage = self.linkage
        poses = linkage.poses(angles, [branch.modes(angles) for branch in self._branches])
        if rates:
            poses.start_crank()
            at_a_limit = np.isin(angles, self.limits or [])
            with np.errstate(all="ignore"):
                for dyad, discriminant in zip(linkage.chain.dyads, poses.discriminants, strict=False):
                    locked = at_a_limit & (discriminant < 10 * ROUNDING)
                    dyad.move(poses, linkage.directions, np.where(locked, np.nan, 1.0))
        return poses

    def _discriminant(self, angles: Reals) -> Reals:
        return self.poses(angles).discriminants[-1]

    def _explore_last_dyad(self) -> None:
        start, period = self.linkage.start, math.tau * self.turns
        angles = self.spread(3601) if self.limits else crank_angles(start - period, start + period)
        dips = minima(self._discriminant, angles, MOST_CHANGES + 1, below=0.05, rounds=6)
        onward, back = (self._limit(np.unique([*angles, *dips, start]), sense) for sense in (1, -1))
        if onward is not None and back is not None:
            self.limits = back, onward
        low, high = self.range
        depths, is_inside = np.abs(self._discriminant(dips)), (dips > angles[1]) & (dips < angles[-2])
        self._near_misses += dips[(depths > ROUNDING) & (depths < NEARLY_LOCKED) & is_inside].tolist()
        touches = dips[(depths <= ROUNDING) & (dips < high - AT_A_CHANGE)]
        touches = np.sort(touches[touches > (low + AT_A_CHANGE if self.limits else low - AT_A_CHANGE)])
        if np.count_nonzero(depths <= ROUNDING) > MOST_CHANGES:
            raise input_error("joints", f"{self._last_links()} must not stay in line throughout the motion")
        self._pass_through(touches[np.diff(touches, prepend=-math.inf) > AT_A_CHANGE], period)

    def _limit(self, angles: Reals, sense: int) -> float | None:
        """The first angle, in one direction from the drawn pose, beyond which the last dyad cannot be assembled."""
        angles = angles[sense * (angles - self.linkage.start) >= 0][::sense]
        values = self._discriminant(angles)
        blocked = np.flatnonzero(~(values[1:] >= -ROUNDING)) + 1
        if len(blocked):
            return last_before_negative(self._discriminant, angles[blocked[0] - 1], angles[blocked[0]])
        if self.limits and len(angles) > 1 and values[-1] < ROUNDING:
            # It folds just where an earlier dyad locks, as in Peaucellier's cell. There its pose would be 0/0.
            return last_before_negative(lambda near: self._discriminant(near) - ROUNDING, angles[-2], angles[-1])
        return float(angles[-1]) if self.limits else None

    def _pass_through(self, changes: Reals, period: float) -> None:
        branch, start = self._branches[-1], self.linkage.start
        branch.changes, branch.period = changes, NEVER_REPEATS if self.limits else period
        for each in self._branches:
            room = np.abs(each.offsets(np.array(self.limits or []))).min(initial=math.inf)
            self._bridge = min(self._bridge, max(room, AT_A_CHANGE) / 40)
        if not self.limits and len(changes) % 2:  # one period leaves the dyad in its other mode
            self.turns *= 2
            if self.turns > MOST_TURNS:
                message = f"the change points of {self._last_links()} keep the motion from repeating"
                raise input_error("joints", f"{message} within {MOST_TURNS} turns of the crank")
        if (np.abs(branch.offsets(np.array([start]))) < AT_A_CHANGE).any():
            self.starts_at_a_change, branch.reference = True, start + self._bridge
            branch.mode = min((1.0, -1.0), key=self._speed_beside_the_start)

    def _speed_beside_the_start(self, mode: float) -> float:
        branch, dyad = self._branches[-1], self.linkage.chain.dyads[len(self._branches) - 1]
        branch.mode = mode
        return abs(float(self._exact(np.array([branch.reference]), rates=True).angular_velocities[dyad.links[0]][0]))

    def _last_links(self) -> str:
        return listed(self.linkage.chain.dyads[len(self._branches) - 1].links)


def motion_of(linkage: Linkage) -> Motion:
    """By formulas where they suffice. They know nothing of a strut's stroke."""
    return DyadMotion(linkage) if linkage.has_dyads and not linkage.struts else FollowedMotion(linkage)


def _from_the_first(known: Points) -> Points:
    """Each row of nodes, less its first value, so that interpolating a constant gives it exactly."""
    rows = known.reshape(-1, len(_NODES))
    return np.asarray(rows - rows[:, :1])
