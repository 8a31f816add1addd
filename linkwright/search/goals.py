"""Translates a problem for the kernels: centred, scaled to size 1, and with its constraints as a table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkwright.models.constraints import Box
from linkwright.models.problem import FAMILIES, Family, Problem, size_of
from linkwright.search.kernels import layout as at
from linkwright.search.kernels.layout import Goal, Records
from linkwright.verification import off_segment

LEAST_TRANSMISSION = math.radians(0.05)  # at zero the coupler's derivatives are unbounded
SHORTEST, LONGEST = 1e-4, 100.0  # in sizes, for lengths that the user leaves unbounded
LEAST_SWEEP = 1e-3
MOST_MARKS, LINE_MARKS = 12, 7

TASKS = {"path": at.PATH, "line": at.LINE, "motion": at.MOTION}
TIMINGS = {"free": at.TIMED_FREELY, "ground": at.TIMED_FROM_GROUND, "x-axis": at.TIMED_FROM_X_AXIS}
SENSES = {"ccw": 1, "cw": -1}
LENGTHS: dict[Family, dict[str, int]] = {
    "four-bar": {"ground": at.GROUND, "crank": at.CRANK, "coupler": at.COUPLER, "rocker": at.ROCKER, "arm": at.ARM},
    "crank-slider": {"crank": at.CRANK, "coupler": at.COUPLER, "offset": at.OFFSET_SIZE, "arm": at.ARM},
    "slotted-link": {"ground": at.GROUND, "crank": at.CRANK, "offset": at.OFFSET_SIZE, "arm": at.ARM},
}

Limit = tuple[int, float, int, float, float]
"""Two quantities, each with its factor, and a constant. Their sum must not pass zero."""


@dataclass(frozen=True)
class Scaling:
    centre: complex
    size: float
    is_line: bool

    @classmethod
    def of(cls, problem: Problem) -> "Scaling":
        targets = problem.targets
        return cls(sum(targets) / len(targets), size_of(targets), problem.task == "line")

    def metric(self, cost: float) -> float:
        return self.size * math.sqrt(cost) if self.is_line else self.size**2 * cost

    def mean_metric(self, costs: list[float]) -> float:
        return sum(map(self.metric, costs)) / len(costs) if self.is_line else self.metric(sum(costs) / len(costs))

    def cost(self, metric: float) -> float:
        return min(metric / self.size, 1e100) ** 2 if self.is_line else metric / self.size**2

    def box(self, *boxes: Box | None) -> list[float] | None:
        """What the boxes have in common, as low x, high x, low y and high y."""
        bounds = np.array([[*box.x, *box.y] for box in boxes if box])
        if not len(bounds):
            return None
        common = np.where([True, False, True, False], bounds.max(axis=0), bounds.min(axis=0))
        return list((common - np.repeat([self.centre.real, self.centre.imag], 2)) / self.size)


def build_goal(problem: Problem, family: Family) -> Goal:
    scaling = Scaling.of(problem)
    targets = _targets(problem, scaling)
    specs = _specs(problem, family, scaling, targets)
    limits = np.array(list(_limits(specs[0], family, problem)), at.LIMIT)
    return Goal(specs, targets, _marks(targets, problem.task == "line"), limits)


def spread_out(targets: Records, count: int) -> NDArray[np.intp]:
    """The numbers of at most `count` targets, both ends among them, spaced half by distance and half by number."""
    if len(targets) <= count:
        return np.arange(len(targets))
    places = np.interp(np.linspace(0, 1, count), (targets["chord"] + targets["even"]) / 2, targets["number"])
    return np.unique(np.rint(places).astype(np.intp))


def thin_goal(goal: Goal, kept: NDArray[np.intp]) -> Goal:
    """The same goal at fewer targets. The tracer may also swing out as far as the targets that it leaves out."""
    points, targets = goal.targets["point"], goal.targets[kept]
    targets["number"] = np.arange(len(kept))
    for target, start, end in zip(targets, kept, kept[1:], strict=False):
        swing = off_segment(points[start:end], points[start], points[end]).max()
        target["allowance"] = goal.targets["allowance"][start:end].max() + swing
    return goal._replace(targets=targets, marks=_marks(targets, is_line=False))


def _targets(problem: Problem, scaling: Scaling) -> Records:
    points = (np.array(problem.targets) - scaling.centre) / scaling.size
    steps = np.abs(np.append(points[1:], points[0]) - points)
    targets = np.zeros(len(points), at.TARGET)
    targets["point"], targets["number"] = points, np.arange(len(points))
    targets["chord"][1:] = np.cumsum(steps[:-1]) / steps[:-1].sum()
    targets["even"] = targets["number"] / (len(points) - 1)
    targets["allowance"] = (problem.constraints.max_detour or 0) * np.maximum(steps, 0.1)
    targets["heading"] = np.exp(1j * np.radians(problem.orientations_deg)) if problem.orientations_deg else 1
    if timing := problem.timing:
        angles = np.radians(timing.crank_angles_deg)
        targets["angle"] = np.abs(angles - angles[0]) if timing.reference == "free" else angles
    return targets


def _marks(targets: Records, is_line: bool) -> Records:
    if not is_line:
        return targets[spread_out(targets, MOST_MARKS)]
    marks = np.zeros(LINE_MARKS, at.TARGET)
    marks["chord"] = marks["even"] = np.linspace(0, 1, LINE_MARKS)
    marks["point"] = np.interp(marks["even"], targets["even"], targets["point"])
    return marks


def _specs(problem: Problem, family: Family, scaling: Scaling, targets: Records) -> Records:
    limits, timing, points = problem.constraints, problem.timing, targets["point"]
    specs = np.zeros(1, at.SPEC)
    spec = specs[0]
    spec["family"], spec["task"] = FAMILIES.index(family), TASKS[problem.task]
    spec["timing"] = TIMINGS[timing.reference] if timing else at.UNTIMED
    spec["sense"] = SENSES.get(limits.direction or "either", 0)
    if timing and timing.reference != "free":
        spec["sense"] = math.copysign(1, timing.travel_deg)
    spec["closed"], spec["whole_turn"] = problem.closed, problem.whole_turn
    spec["crank_shortest"], spec["has_detour"] = bool(limits.crank_shortest), bool(limits.max_detour)
    spec["lean"] = math.cos(max(math.radians(limits.min_transmission_angle_deg or 0), LEAST_TRANSMISSION))
    spec["ratio"] = limits.max_length_ratio or math.inf
    spec["weight"] = math.degrees(problem.orientation_weight or 0) / scaling.size
    travel = np.abs(points[1:] - points[:-1]).sum()
    spec["loop_share"] = travel / (travel + abs(points[-1] - points[0]))

    low, high, farthest = spec["low"], spec["high"], 1.0
    low[:], high[:] = -math.inf, math.inf
    output_pivot = (limits.output_pivot, limits.envelope) if family != "crank-slider" else ()
    for name, columns, box in (
        ("crank_box", [at.PIVOT_X, at.PIVOT_Y], scaling.box(limits.crank_pivot, limits.envelope)),
        ("output_box", [at.ANCHOR_X, at.ANCHOR_Y], scaling.box(*output_pivot)),
        ("envelope", [], scaling.box(limits.envelope)),
    ):
        if box:
            spec[name], spec[f"has_{name}"] = box, True
            farthest = max(farthest, box[0], -box[1], box[2], -box[3])
            if columns:
                low[columns], high[columns] = box[::2], box[1::2]

    given = limits.lengths.given() if limits.lengths else {}
    farthest = max([farthest, *(bounds[0] / scaling.size for bounds in given.values())])
    for name, column in LENGTHS[family].items():
        least, most = given.get(name, (0, math.inf))
        high[column] = min(min(most, limits.max_length or math.inf) / scaling.size, LONGEST * farthest)
        floor = 0 if name in ("arm", "offset") else min(SHORTEST, high[column] / 2)
        low[column] = max(least / scaling.size, floor)
    least, most = map(math.radians, limits.crank_sweep_deg or (0, 360))
    low[at.SWEEP], high[at.SWEEP] = max(least, min(LEAST_SWEEP, most / 2)), min(most, math.tau)
    if limits.coupler_turn_deg:
        spec["bounds_turn"] = True
        low[at.TURN], high[at.TURN] = map(math.radians, limits.coupler_turn_deg)
    return specs


def _limits(spec: Any, family: Family, problem: Problem) -> Iterator[Limit]:
    for quantity, (low, high) in enumerate(zip(spec["low"].tolist(), spec["high"].tolist(), strict=True)):
        if quantity == at.SWEEP and problem.timing:
            continue
        margin = min(at.MARGIN, max(high - low, 0) / 2)
        if low > (0 if quantity in (at.ARM, at.OFFSET_SIZE) else -math.inf):
            yield quantity, -1, quantity, 0, low + margin
        if high < math.inf:
            # A size has a kink at zero, so a bound that may be there is put on its signed parts.
            signed = [at.OFFSET] if quantity == at.OFFSET_SIZE else []
            signed = [at.ARM_ALONG, at.ARM_ACROSS] if quantity == at.ARM and high == 0 else signed
            for part, sign in [(part, sign) for part in signed for sign in (1, -1)] or [(quantity, 1)]:
                yield part, sign, part, 0, margin - high

    lengths = list(LENGTHS[family].values())
    links = [length for length in lengths if length not in (at.ARM, at.OFFSET_SIZE)]
    if family == "slotted-link":
        links.append(at.CLEARANCE)
    if ratio := problem.constraints.max_length_ratio:
        margin = at.MARGIN if ratio > 1 else 0
        yield from ((length, 1 / ratio, link, -1, margin) for length in lengths for link in links if link != length)
    if spec["crank_shortest"]:
        yield from ((at.CRANK, 1, link, -1, 0) for link in links if link != at.CRANK)

    ends = [] if problem.whole_turn else [at.SPAN_FIRST, at.SPAN_LAST]
    yield from ((at.REACH_LOW, 1, span, -1, at.MARGIN) for span in [at.SPAN_LOW, *ends])
    if family == "slotted-link":
        yield at.SPAN_LOW, -1, at.SPAN_LOW, 0, SHORTEST  # the crank pin must not run through the block
    else:
        yield from ((span, 1, at.REACH_HIGH, -1, at.MARGIN) for span in [at.SPAN_HIGH, *ends])
