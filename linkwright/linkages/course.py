"""All that a linkage's input can reach from the drawn pose, for a linkage that is not placed by dyads."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages.continuation import MOST_STEPS, Point, closing, follow, interpolation, point_at
from linkwright.linkages.equations import Equations
from linkwright.linkages.followed_poses import FollowedPoses
from linkwright.linkages.mobility import first_step, idle_input, locked
from linkwright.linkages.scanning import last_before_negative, minima
from linkwright.models.base import input_error

if TYPE_CHECKING:
    from linkwright.linkages.linkage import Linkage

MOST_LINKS = 32
FURTHEST, SHOWN = 64 * math.tau + 1, 2 * math.tau
"""How far the input is followed in search of an end or a repeat, and how far it is shown each way if there is none."""
AT_REST = 1e-7  # the input's rate by the arc length
TOGGLE, NO_END = "", "\0"
"""What else ends a course than a strut, which has a name."""
AT_A_CHANGE, NEAR_A_CHANGE = 1e-5, 0.03
"""The Jacobian's least singular value, as a share of its usual one."""


class Course:
    """A place on it is an angle. That is the turn of an input that turns, and else stands for its value by `scale`."""

    def __init__(self, linkage: "Linkage") -> None:
        if len(linkage.chain.links) > MOST_LINKS:
            limit = f"may have {MOST_LINKS} links, and there are {len(linkage.chain.links)}"
            raise input_error("links", f"unless it is just a crank and dyads, a linkage {limit}", "out_of_range")
        self.linkage, self.equations = linkage, Equations(linkage)
        self._unknowns = self.equations.unknowns
        drawn = self.equations.evaluate(np.zeros((1, self._unknowns)))[0][0, self.equations.count + 2 :]
        closed, stroke = np.array([(it.closed, it.stroke) for it in linkage.struts.values()]).reshape(-1, 2).T
        self._strokes = np.minimum(closed / linkage.size, drawn), np.maximum((closed + stroke) / linkage.size, drawn)
        start = self._start()
        self.starts_at_a_change = bool(start.jets[0, : self._unknowns].any())
        points, is_closed = self._walk(start, 1, FURTHEST)
        if not is_closed:
            is_endless = len(points) > MOST_STEPS / 2 or points[-1].jets[0, self._unknowns] > FURTHEST
            points = self._walk(start, -1, SHOWN if is_endless else FURTHEST)[0][:0:-1] + points
        if len(points) < 2 or (points[-1].arc - points[0].arc < 0.1 and max(each.misfit for each in points) > 1e-5):
            raise locked(self.equations)
        self.misfit = max(each.misfit for each in points) * linkage.size
        self._arcs, jets = np.array([each.arc for each in points]), np.array([each.jets for each in points])
        self._states = interpolation(self._arcs, jets[..., : self._unknowns])
        self._measures = interpolation(self._arcs, jets[..., self._unknowns :])
        inputs = self._input_jets(jets[..., self._unknowns :], is_closed and jets[-1, 0] - jets[0, 0])
        self._input = interpolation(self._arcs, inputs[..., None])
        if np.ptp(inputs[:, 0]) < 1e-6:
            raise idle_input(self.equations, start.jets[1, : self._unknowns])
        self._bound(is_closed)

    @cached_property
    def spare_constraints(self) -> int:
        return self.equations.count - self._unknowns + 1

    def within(self, angles: Reals) -> Reals:
        """A rocking input's angles, on the turn of its limits where they are outside of them."""
        if not self.limits:
            return angles
        low, high = self.limits
        turns = np.round((angles - (low + high) / 2) / math.tau)
        return np.asarray(np.where((low <= angles) & (angles <= high), angles, angles - math.tau * turns))

    def poses(self, angles: Reals, rates: bool = False) -> FollowedPoses:
        """Beyond its limits the linkage stays at them, and has a cosine above 1."""
        (values, arcs, states), (low, high) = self._at(angles), self._reach
        toggles = np.abs(values[:, None] - self._toggles).min(axis=1, initial=1) < 1e-14
        heading = self._measures(arcs, 1)[:, :2] if self.linkage.input.kind == "hand" else np.eye(1, 2)
        poses = FollowedPoses(self.equations, states, heading, toggles, np.abs(values - values.clip(low, high)) > 1e-9)
        if rates:
            unit = 1 if self.linkage.input.turns else self.linkage.size
            pace = np.where(toggles[:, None], np.nan, self._input(arcs, 1) * unit)
            velocities = self._states(arcs, 1) / pace
            poses.move(velocities, (self._states(arcs, 2) - velocities * self._input(arcs, 2) * unit) / pace**2)
        return poses

    def path(self, joint: str, angles: Reals) -> Points:
        """Of a joint on a moving link. It is quicker than all the poses."""
        equations, origin = self.equations, self.linkage.pivot
        link = equations.links.index(self.linkage.holder(joint))
        x, y, turn = self._at(angles)[2][:, 3 * link - 3 : 3 * link].T
        anchor = origin + equations.size * equations.anchors[link]
        return np.asarray(
            anchor + equations.size * (x + 1j * y) + np.exp(1j * turn) * (self.linkage.joints[joint] - anchor)
        )

    def _at(self, angles: Reals) -> tuple[Reals, Reals, Reals]:
        """The input's values on the first lap, the arc lengths, and the states."""
        values, (low, high) = (self.within(angles) - self.linkage.start) * self._unit, self._reach
        laps = np.zeros(len(values)) if self.limits else np.floor((values - low) / (high - low))
        values = values - laps * (high - low)
        arcs = self._arcs_at(values.clip(low, high))
        return values, arcs, self._states(arcs, 0) + laps[:, None] * self._lap

    @cached_property
    def changes(self) -> tuple[list[float], list[float]]:
        """The angles of its change points, where the links have a second freedom, and those of near misses."""
        if self._unknowns < 2 or not self.equations.count:
            return [], []

        def stiffness(arcs: Reals) -> Reals:
            states, equations = self._states(arcs, 0), self.equations
            jacobians = (equations.evaluate(states[part])[1] for part in equations.in_parts(len(arcs)))
            sizes = [np.linalg.svd(each[:, : equations.count], compute_uv=False) for each in jacobians]
            return np.asarray(np.concatenate(sizes)[:, self._unknowns - 2], float)

        arcs = self._steps
        usual = float(np.quantile(stiffness(np.linspace(arcs[0], arcs[-1], 33)), 0.75))
        dips = minima(stiffness, arcs, most=16, below=usual / 2, rounds=5)
        shares, found = stiffness(dips) / usual if len(dips) else dips, (list[float](), list[float]())
        for angle, share in sorted(zip(self._angles_at(dips).tolist(), shares, strict=True)):
            if not self.limits:
                angle = self.linkage.start + (angle - self.linkage.start + 1e-6) % (math.tau * self.turns) - 1e-6
            if share < NEAR_A_CHANGE and all(abs(angle - other) > 1e-3 for other in (*found[0], *found[1])):
                found[bool(share > AT_A_CHANGE)].append(angle)
        return found

    def _start(self) -> Point:
        """Heading the way in which the input grows."""
        state, freedom = first_step(self.equations)
        coordinate, start = self.linkage.input, point_at(self.equations, state, freedom)
        if start is None:
            raise locked(self.equations)
        rate = start.jets[1, self._unknowns]
        if coordinate.kind == "hand":
            turns = dict(zip(self.equations.links, [0, *start.jets[1, 2 : self._unknowns : 3]], strict=True))
            rate = turns[coordinate.parts[1]] * coordinate.sense
            rate = rate if abs(rate) > AT_REST else max([*turns.values(), AT_REST], key=abs)
        return start._replace(jets=start.jets * [[1], [math.copysign(1, rate)], [1]])

    def _walk(self, start: Point, sense: int, furthest: float) -> tuple[list[Point], bool]:
        """Until the input has turned back or a strut has left its stroke, and whether the curve closed before that."""
        points, first = [start], self._unknowns
        for point in follow(self.equations, start, sense):
            points.append(point)
            if sense > 0 and len(points) > 4 and (closed := closing(self.equations, points)):
                return closed, True
            has_turned = len(points) > 2 and point.jets[1, first:][:2] @ points[-2].jets[1, first:][:2] < -(AT_REST**2)
            is_far = abs(point.jets[0, first]) > furthest
            if has_turned or is_far or self._room(point.jets[:1, first:]).min(initial=0) < -1e-12:
                break
        return points, False

    def _room(self, measures: Reals) -> Reals:
        """How far each strut is within its stroke."""
        return np.asarray(np.minimum(measures[:, 2:] - self._strokes[0], self._strokes[1] - measures[:, 2:]))

    def _input_jets(self, measures: Reals, lap: Reals | bool) -> Reals:
        """The input's value and its two derivatives at each point. A hand's path is summed by Hermite's rule."""
        if self.linkage.input.kind != "hand":
            if not isinstance(lap, bool) and self.linkage.input.turns:
                turns = dict(zip(self.equations.links, [0, *lap[2 : self._unknowns : 3]], strict=True))
                measures[-1, 0, 0] += turns[self.linkage.input.parts[0]] - turns[self.linkage.input.parts[1]]
            return np.asarray(measures[..., 0])
        place, velocity, acceleration = (measures[..., 0] + 1j * measures[..., 1]).T
        first, steps = int(np.abs(self._arcs).argmin()), np.diff(self._arcs)
        heading = np.where(np.abs(velocity) > AT_REST, velocity, acceleration)
        signs = np.cumprod(np.append(1, np.where((heading[1:] * heading[:-1].conj()).real < 0, -1, 1)))
        heading = signs * signs[first] * heading / (np.abs(heading) + 1e-300)
        rate, change = (velocity * heading.conj()).real, (acceleration * heading.conj()).real
        path = np.append(0, np.cumsum(steps / 2 * (rate[:-1] + rate[1:]) - steps**2 / 12 * np.diff(change)))
        return np.stack([path - path[first] + (place[first] * heading[first].conj()).real, rate, change], axis=1)

    def _end(self, sense: int) -> tuple[float, str] | None:
        """The arc length at which the motion first ends in one direction, and what ends it."""
        arcs = _finer(self._arcs, 8)
        arcs = arcs[sense * arcs >= 0][::sense]

        def margins(places: Reals) -> Reals:
            return np.hstack([self._input(places, 1), self._room(self._measures(places, 0)) + 1e-13])

        blocked = np.argwhere(margins(arcs)[1:] < 0)
        if not len(blocked):
            return None
        arcs = arcs[blocked[0, 0] :][:2]
        arc = last_before_negative(lambda places: margins(places).min(axis=1), *arcs)
        return arc, [TOGGLE, *self.linkage.struts][int(margins(np.array([arc + sense * 1e-9])).argmin())]

    def _bound(self, is_closed: bool) -> None:
        onward = self._end(1)
        if is_closed and onward:  # between two steps, so the way back is the end of the curve
            self._go_round_once_more()
        self._lap = np.diff(self._states(self._arcs[[0, -1]], 0), axis=0)[0] * (is_closed and not onward)
        ends = [self._end(-1) or self._last(0), onward or self._last(-1)]
        if is_closed and not onward:
            ends = [(self._arcs[0], TOGGLE), (self._arcs[-1], TOGGLE)]
        arcs = np.array([ends[0][0], *self._arcs[(self._arcs > ends[0][0]) & (self._arcs < ends[1][0])], ends[1][0]])
        values = self._input(arcs, 0)[:, 0]
        self._reach, is_cyclic = (float(values[0]), float(values[-1])), is_closed and not onward
        self._toggles = np.array([value for value, (_, end) in zip(self._reach, ends, strict=True) if end == TOGGLE])
        self._toggles = self._toggles[: 0 if is_cyclic else 2]
        self._steps, arcs = arcs, _finer(arcs, 32)
        self._table = arcs, self._straightened(self._input(arcs, 0)[:, 0].clip(*self._reach))
        travel, turns = values[-1] - values[0], self.linkage.input.turns
        self._unit = 1.0 if turns else travel / math.tau if is_cyclic else max(min(travel, SHOWN) / 3, 1)
        self.scale = self._unit * self.equations.unit_of(self.linkage.input)
        """The input's change for a radian of the angle."""
        self.turns = round(travel / self._unit / math.tau) if is_cyclic else 1
        self.ends = ends[0][1], ends[1][1]
        """What ends the motion at each limit."""
        shown = np.where([end == NO_END for end in self.ends], np.clip(self._reach, -SHOWN, SHOWN), self._reach)
        low, high = (self.linkage.start + shown / self._unit).tolist()
        self.limits = None if is_cyclic else (low, high)

    def _last(self, side: int) -> tuple[float, str]:
        """Where the walk gave up: at a corner of the curve, or far away."""
        arcs = self._arcs[[side, 1 if side == 0 else -2]]
        return float(arcs[0]), NO_END if abs(arcs[0] - arcs[1]) > 1e-4 else TOGGLE

    def _go_round_once_more(self) -> None:
        length, curves = self._arcs[-1], (self._states, self._measures, self._input)
        jets = [np.stack([curve(self._arcs, order) for order in range(3)], axis=1) for curve in curves]
        self._arcs = np.append(self._arcs[:-1] - length, self._arcs)
        earlier = (each[:-1] - (each[-1] - each[0]) * [[1], [0], [0]] for each in jets)
        self._states, self._measures, self._input = (
            interpolation(self._arcs, np.concatenate(both)) for both in zip(earlier, jets, strict=True)
        )

    def _straightened(self, values: Reals) -> Reals:
        """Near a toggle, the arc length goes as the root of the input's distance from it. So does this."""
        low, high = self._reach
        return np.sqrt(np.abs(values - low)) - np.sqrt(np.abs(high - values)) if len(self._toggles) else values

    def _arcs_at(self, values: Reals) -> Reals:
        table, straightened = self._table
        arcs = np.interp(self._straightened(values), straightened, table)
        for _ in range(12):
            misses = self._input(arcs, 0)[:, 0] - values
            if np.abs(misses).max(initial=0) < 1e-14 * (1 + np.abs(self._reach).max()):
                break
            steps = misses / np.maximum(self._input(arcs, 1)[:, 0], AT_REST)
            arcs = (arcs - steps).clip(table[0], table[-1])
            if np.abs(steps).max() < 1e-8:
                break
        return np.asarray(arcs)

    def _angles_at(self, arcs: Reals) -> Reals:
        return np.asarray(self.linkage.start + self._input(arcs, 0)[:, 0] / self._unit)


def _finer(arcs: Reals, parts: int) -> Reals:
    return np.asarray(np.interp(np.arange(parts * (len(arcs) - 1) + 1) / parts, np.arange(len(arcs)), arcs))
