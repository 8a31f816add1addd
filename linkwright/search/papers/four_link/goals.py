"""Translates a problem for the kernels: centred, scaled to size 1, and with its constraints as a table."""

import cmath
import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkwright.models.constraints import Box
from linkwright.models.mechanisms import FAMILIES, Family
from linkwright.models.problem import Problem
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.layout import Goal, Records
from linkwright.search.scaling import Scaling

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
SIZES = {at.ARM: (at.ARM_ALONG, at.ARM_ACROSS), at.OFFSET_SIZE: (at.OFFSET,)}  # and their signed parts

Boxes = dict[str, list[float] | None]
Limit = tuple[int, float, int, float, float]
"""Two quantities, each with its factor, and a constant. Their sum must not pass zero."""


def _box(scaling: Scaling, *boxes: Box | None) -> list[float] | None:
    """As low x, high x, low y and high y."""
    corners = scaling.box(*boxes)
    return [corners[0].real, corners[1].real, corners[0].imag, corners[1].imag] if corners else None


def build_goal(problem: Problem, family: Family, scaling: Scaling | None = None) -> Goal:
    """In plain Python, which for a few dozen numbers is several times quicker than NumPy."""
    scaling = scaling or Scaling.of(problem)
    points = [(target - scaling.centre) / scaling.size for target in problem.targets]
    steps = [abs(after - before) for before, after in pairwise([*points, points[0]])]
    targets, (low, high) = (
        _targets(problem, points, steps),
        ([bound] * at.QUANTITIES for bound in (-math.inf, math.inf)),
    )
    boxes = _bound_places(problem, family, scaling, low, high)
    _bound_sizes(problem, family, scaling, boxes, low, high)
    spec = _spec(problem, family, scaling) | {"loop_share": 1 - steps[-1] / sum(steps), "low": low, "high": high}
    for name, box in boxes.items():
        spec[name], spec[f"has_{name}"] = box or 0, bool(box)
    specs = np.array([tuple(spec[name] for name in at.SPEC.names or ())], at.SPEC)
    limits = np.array([*_bounds(problem, low, high), *_relations(problem, family)], at.LIMIT)
    return Goal(specs, targets, _marks(targets, problem.task == "line"), limits)


def spread_out(targets: Records, count: int) -> NDArray[np.intp]:
    """The numbers of at most `count` targets, both ends among them, spaced half by distance and half by number."""
    if len(targets) <= count:
        return np.arange(len(targets))
    places = np.interp(np.arange(count) * (2 / (count - 1)), targets["chord"] + targets["even"], targets["number"])
    return np.array(sorted(set(map(round, places.tolist()))))


def _targets(problem: Problem, points: list[complex], steps: list[float]) -> Records:
    count, timing, detour = len(points), problem.timing, problem.constraints.max_detour or 0
    travels = list(accumulate(steps[:-1], initial=0.0))
    headings = [cmath.rect(1, math.radians(angle)) for angle in problem.orientations_deg or ()] or [1] * count
    angles = list(map(math.radians, timing.crank_angles_deg)) if timing else [0.0] * count
    if timing and timing.reference == "free":
        angles = [abs(angle - angles[0]) for angle in angles]
    rows = [
        (point, heading, angle, travel / travels[-1], number / (count - 1), detour * max(step, 0.1), number)
        for number, (point, heading, angle, travel, step) in enumerate(
            zip(points, headings, angles, travels, steps, strict=True)
        )
    ]
    return np.array(rows, at.TARGET)


def _marks(targets: Records, is_line: bool) -> Records:
    if not is_line:
        return targets[spread_out(targets, MOST_MARKS)]
    marks = np.zeros(LINE_MARKS, at.TARGET)
    marks["chord"] = marks["even"] = np.linspace(0, 1, LINE_MARKS)
    marks["point"] = np.interp(marks["even"], targets["even"], targets["point"])
    return marks


def _spec(problem: Problem, family: Family, scaling: Scaling) -> dict[str, Any]:
    limits, timing = problem.constraints, problem.timing
    anchored = timing and timing.reference != "free"
    return {
        "family": FAMILIES.index(family),
        "task": TASKS[problem.task],
        "timing": TIMINGS[timing.reference] if timing else at.UNTIMED,
        "sense": math.copysign(1, timing.travel_deg) if timing and anchored else SENSES.get(limits.direction or "", 0),
        "closed": problem.closed,
        "whole_turn": problem.whole_turn,
        "crank_shortest": bool(limits.crank_shortest),
        "bounds_turn": bool(limits.coupler_turn_deg),
        "has_detour": bool(limits.max_detour),
        "lean": math.cos(max(math.radians(limits.min_transmission_angle_deg or 0), LEAST_TRANSMISSION)),
        "ratio": limits.max_length_ratio or math.inf,
        "weight": math.degrees(problem.orientation_weight or 0) / scaling.size,
    }


def _bound_places(problem: Problem, family: Family, scaling: Scaling, low: list[float], high: list[float]) -> Boxes:
    limits = problem.constraints
    crank_box = _box(scaling, limits.crank_pivot, limits.envelope)
    output_box = _box(scaling, limits.output_pivot, limits.envelope) if family != "crank-slider" else None
    for box, x, y in ((crank_box, at.PIVOT_X, at.PIVOT_Y), (output_box, at.ANCHOR_X, at.ANCHOR_Y)):
        if box:
            low[x], high[x], low[y], high[y] = box
    return {"crank_box": crank_box, "output_box": output_box, "envelope": _box(scaling, limits.envelope)}


def _bound_sizes(
    problem: Problem, family: Family, scaling: Scaling, boxes: Boxes, low: list[float], high: list[float]
) -> None:
    limits, size = problem.constraints, scaling.size
    given = limits.lengths.given() if limits.lengths else {}
    reaches = [max(box[0], -box[1], box[2], -box[3]) for box in boxes.values() if box]
    farthest = max([1.0, *reaches, *[least / size for least, _ in given.values()]])
    longest = min((limits.max_length or math.inf) / size, LONGEST * farthest)
    for name, column in LENGTHS[family].items():
        least, most = given.get(name, (0, math.inf))
        high[column] = min(most / size, longest)
        low[column] = max(least / size, 0 if column in SIZES else min(SHORTEST, high[column] / 2))
    least, most = map(math.radians, limits.crank_sweep_deg or (0, 360))
    low[at.SWEEP], high[at.SWEEP] = max(least, min(LEAST_SWEEP, most / 2)), min(most, math.tau)
    if limits.coupler_turn_deg:
        low[at.TURN], high[at.TURN] = map(math.radians, limits.coupler_turn_deg)


def _bounds(problem: Problem, lows: list[float], highs: list[float]) -> Iterator[Limit]:
    for quantity, high in enumerate(highs):
        if high == math.inf or (quantity == at.SWEEP and problem.timing):
            continue
        low = lows[quantity]
        margin = min(at.MARGIN, max(high - low, 0) / 2)
        if low > 0 or quantity not in SIZES:
            yield quantity, -1, quantity, 0, low + margin
        # A size has a kink at zero, so a bound that may be there is put on its signed parts.
        if quantity == at.OFFSET_SIZE or (quantity == at.ARM and high == 0):
            yield from ((part, sign, part, 0, margin - high) for part in SIZES[quantity] for sign in (1, -1))
        else:
            yield quantity, 1, quantity, 0, margin - high


def _relations(problem: Problem, family: Family) -> Iterator[Limit]:
    lengths = list(LENGTHS[family].values())
    links = [length for length in lengths if length not in SIZES]
    if family == "slotted-link":
        links.append(at.CLEARANCE)
    if ratio := problem.constraints.max_length_ratio:
        margin = at.MARGIN if ratio > 1 else 0
        yield from ((length, 1 / ratio, link, -1, margin) for length in lengths for link in links if link != length)
    if problem.constraints.crank_shortest:
        yield from ((at.CRANK, 1, link, -1, 0) for link in links if link != at.CRANK)

    ends = [] if problem.whole_turn else [at.SPAN_FIRST, at.SPAN_LAST]
    yield from ((at.REACH_LOW, 1, span, -1, at.MARGIN) for span in [at.SPAN_LOW, *ends])
    if family == "slotted-link":
        yield at.SPAN_LOW, -1, at.SPAN_LOW, 0, SHORTEST  # the crank pin must not run through the block
    else:
        yield from ((span, 1, at.REACH_HIGH, -1, at.MARGIN) for span in [at.SPAN_HIGH, *ends])
