"""The crank angles at which a given linkage comes nearest to a problem's targets."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from linkwright.geometry import Points, Reals, dot
from linkwright.linkages import Linkage
from linkwright.models.problem import Problem
from linkwright.models.timing import Timing

SAMPLES = 720
MOST_CUTS = 4
LINE_POINTS = 9
STEPS, NUDGE = 6, 1e-6


def best_crank_angles_deg(problem: Problem, linkage: Linkage) -> list[float]:
    """In order and within one turn, at the prescribed timing if there is one, and where the linkage assembles."""
    targets, timing = np.array(problem.targets), problem.crank_timing
    if problem.task == "line":
        targets = np.linspace(targets[0], targets[1], LINE_POINTS)
    senses = {"ccw": [1], "cw": [-1]}.get(problem.constraints.direction or "", [1, -1])
    if timing and timing.reference != "free":
        zero = math.degrees(linkage.ground_angle) if timing.reference == "ground" else 0
        if not timing.is_partial:
            return [angle + zero for angle in timing.given.values()]
        sense = 1 if timing.travel_deg > 0 else -1
        found = [_filled(linkage, targets, timing, np.radians(list(timing.given.values())) + math.radians(zero), sense)]
    elif problem.drives_output and not timing:
        found = [_untimed_output(problem, linkage, sense) for sense in senses]
    elif timing:
        found = [_filled(linkage, targets, timing, _timed(problem, linkage, timing, sense), sense) for sense in senses]
    else:
        found = [_untimed(linkage, targets, sense) for sense in senses]
    if not problem.whole_turn:  # two targets, for one, are passed as well the long way round
        found = [each for each in found if linkage.greatest_cosine(each[0], each[-1]) <= 1] or found
    if problem.drives_output:
        angles = np.degrees(min(found, key=lambda angles: _output_costs(problem, linkage, angles[None])[0]))
    else:
        angles = np.degrees(min(found, key=lambda angles: _squared_misses(linkage, targets, angles).sum()))
    if problem.timing and problem.timing.input_values:
        angles = np.degrees(_at_lengths(problem, linkage, np.radians(angles), problem.timing.input_values))
    angles -= 360 * (angles[0] // 360)
    return list((angles[[0, -1]] if problem.task == "line" else angles).tolist())


def estimated_travels(problem: Problem, timing: Timing) -> Reals:
    """The crank's travel in radians from the first target to each. Where it is free, it keeps pace with the path."""
    timed, given = list(timing.given), np.radians(list(timing.given.values()))
    given = np.abs(given - given[0])
    if not timing.is_partial:
        return np.asarray(given)
    targets = np.array(problem.targets)
    steps = np.abs(np.roll(targets, -1) - targets) + 1e-6 * problem.spread
    along = np.cumsum(steps) - steps
    timed_way = along[timed[-1]] - along[timed[0]]
    pace = (math.tau - given[-1]) / (steps.sum() - timed_way)
    pace = pace if problem.closed else min(pace, given[-1] / timed_way)
    travels = np.interp(along, along[timed], given) + pace * (along - along.clip(along[timed[0]], along[timed[-1]]))
    return np.asarray(travels - travels[0])


def _tracer(linkage: Linkage, angles: Reals) -> Points:
    """Where a loop does not close, the tracer is put far away."""
    poses = linkage.poses(angles.ravel())
    return np.where(poses.closes(), poses.path("tracer"), 1e120).reshape(angles.shape)


def _squared_misses(linkage: Linkage, targets: Points, angles: Reals) -> Reals:
    return np.asarray(np.abs(_tracer(linkage, angles) - targets) ** 2)


def _output_costs(problem: Problem, linkage: Linkage, angles: Reals) -> Reals:
    """For each row of crank angles. A stroke's is least where the output's ends are."""
    poses = linkage.poses(angles.ravel())
    lags = linkage.outputs(poses).reshape(angles.shape) - (
        np.real(problem.targets) if problem.task == "function" else 0
    )
    lags = np.unwrap(lags, period=360) if problem.output_turns else lags
    costs = lags.var(axis=1) * (-1 if problem.task == "stroke" else 1)
    return np.where(poses.closes().reshape(angles.shape).all(axis=1), costs, 1e120)


def _untimed_output(problem: Problem, linkage: Linkage, sense: int) -> Reals:
    """The drawn pose is at the first target. Each other is where the output next comes nearest to its value."""
    grid = linkage.start + np.linspace(0, sense * math.tau, 8 * SAMPLES)
    poses = linkage.poses(grid)
    grid = grid[: max(int(np.append(poses.closes(), False).argmin()), 2)]
    outputs, places = linkage.outputs(poses)[: len(grid)], [0]
    for target in problem.targets[1:]:
        misses = outputs[places[-1] :] - outputs[0] - (target - problem.targets[0]).real
        passed = np.flatnonzero(misses[:-1] * misses[1:] <= 0)
        places.append(places[-1] + int(passed[0] if len(passed) else np.abs(misses).argmin()))
    wanted = outputs[0] + np.real(problem.targets) - problem.targets[0].real
    return _between_samples(grid, outputs, np.array(places), wanted)


def _at_lengths(problem: Problem, linkage: Linkage, angles: Reals, lengths: list[float | None]) -> Reals:
    """Move each angle to the nearest at which the input's strut has its length."""
    if not (strut := linkage.struts.get(str(problem.input))):
        return angles
    grid = np.linspace(angles.min() - 0.5, angles.max() + 0.5, 16 * SAMPLES)
    reached, found = strut.length.lengths(linkage.poses(grid)), angles.copy()
    for index, length in ((index, length) for index, length in enumerate(lengths) if length):
        if len(passed := np.flatnonzero((reached[:-1] - length) * (reached[1:] - length) <= 0)):
            found[index] = _between_samples(
                grid, reached, passed[np.abs(grid[passed] - angles[index]).argmin()], length
            )
    return found


def _between_samples(grid: Reals, values: Reals, places: Any, wanted: Reals | float) -> Reals:
    """From each place towards the next sample, as far as it takes to have the wanted value."""
    following = np.minimum(places + 1, len(grid) - 1)
    shares = (wanted - values[places]) / (values[following] - values[places] + 1e-300)
    return np.asarray(grid[places] + np.clip(shares, 0, 1) * (grid[following] - grid[places]))


def _timed(problem: Problem, linkage: Linkage, timing: Timing, sense: int) -> Reals:
    """The angles at the timed targets."""
    given, targets = np.radians(list(timing.given.values())), np.array(problem.targets)[list(timing.given)]
    offsets, first, reach = sense * np.abs(given - given[0]), math.pi, math.pi
    for count in (181, *[17] * 8):
        firsts = np.linspace(first - reach, first + reach, count)
        if problem.drives_output:
            costs = _output_costs(problem, linkage, firsts[:, None] + offsets)
        else:
            costs = _squared_misses(linkage, targets, firsts[:, None] + offsets).sum(axis=1)
        first, reach = firsts[costs.argmin()], 2 * reach / (count - 1)
    return np.asarray(first + offsets)


def _filled(linkage: Linkage, targets: Points, timing: Timing, given: Reals, sense: int) -> Reals:
    """Each run of free targets gets its best angles between the timed ones on either side of it."""
    count, timed = len(targets), list(timing.given)
    angles = np.empty(count)
    angles[timed] = given
    bounds = zip(pairwise([*timed, timed[0] + count]), pairwise([*given, given[0] + sense * math.tau]), strict=True)
    for (before, after), (first, last) in bounds:
        if len(free := np.arange(before + 1, after)):
            grid = np.linspace(first, last, 4 * SAMPLES)
            places = _cheapest_order(np.abs(_tracer(linkage, grid) - targets[free % count, None]) ** 2)[1]
            angles[free % count] = grid[places] - sense * math.tau * (free >= count)
    return angles


def _untimed(linkage: Linkage, targets: Points, sense: int) -> Reals:
    """The turn is cut just before a place where the tracer passes the first target, and the rest follow in order."""
    grid = np.linspace(0, sense * math.tau, SAMPLES, endpoint=False, dtype=np.float64)
    costs = np.abs(_tracer(linkage, grid) - targets[:, None]) ** 2
    first = costs[0]
    passes = np.flatnonzero((first <= np.roll(first, 1)) & (first <= np.roll(first, -1)))
    cuts = passes[np.argsort(first[passes], kind="stable")[:MOST_CUTS]] - 1
    _, places, cut = min((*_cheapest_order(np.roll(costs, -cut, axis=1)), cut) for cut in cuts.tolist())
    return _refined(linkage, targets, grid[1] * (cut + np.array(places)), sense)


def _cheapest_order(costs: Reals) -> tuple[float, list[int]]:
    """By dynamic programming: a column for each row, never falling, with the least sum."""
    totals = costs.copy()
    for row in range(1, len(costs)):
        totals[row] += np.minimum.accumulate(totals[row - 1])
    places = [int(totals[-1].argmin())]
    for earlier in totals[-2::-1]:
        places.append(int(earlier[: places[-1] + 1].argmin()))
    return float(totals[-1].min()), places[::-1]


def _refined(linkage: Linkage, targets: Points, angles: Reals, sense: int) -> Reals:
    """Newton's method on each angle. A step that would spoil the order or the fit is not taken."""
    reach = math.tau / SAMPLES
    for _ in range(STEPS):
        before, here, after = _tracer(linkage, angles + NUDGE * np.array([[-100], [0], [100]]))
        speed, bend = (after - before) / (200 * NUDGE), (after - 2 * here + before) / (100 * NUDGE) ** 2
        with np.errstate(all="ignore"):
            step = -dot(here - targets, speed) / np.abs(dot(speed, speed) + dot(here - targets, bend))
        moved = angles + np.nan_to_num(step).clip(-reach, reach)
        moved = np.where(_squared_misses(linkage, targets, moved) < np.abs(here - targets) ** 2, moved, angles)
        moved = moved[0] + sense * np.maximum.accumulate(np.minimum(sense * (moved - moved[0]), math.tau))
        if _squared_misses(linkage, targets, moved).sum() >= (np.abs(here - targets) ** 2).sum():
            break
        angles = moved
    return angles
