"""The crank angles at which a given linkage comes nearest to a problem's targets."""

import math

import numpy as np

from linkwright.geometry import Points, Reals, dot
from linkwright.linkages import Linkage
from linkwright.models.problem import Problem, Timing

SAMPLES = 720
MOST_CUTS = 4
LINE_POINTS = 9
STEPS, NUDGE = 6, 1e-6


def best_crank_angles_deg(problem: Problem, linkage: Linkage) -> list[float]:
    """In order and within one turn, at the prescribed timing if there is one, and where the linkage assembles."""
    targets, timing = np.array(problem.targets), problem.timing
    if problem.task == "line":
        targets = np.linspace(targets[0], targets[1], LINE_POINTS)
    if timing and timing.reference != "free":
        zero = math.degrees(linkage.ground_angle) if timing.reference == "ground" else 0
        return [angle + zero for angle in timing.crank_angles_deg]
    senses = {"ccw": [1], "cw": [-1]}.get(problem.constraints.direction or "", [1, -1])
    found = [
        _timed(linkage, targets, timing, sense) if timing else _untimed(linkage, targets, sense) for sense in senses
    ]
    angles = np.degrees(min(found, key=lambda angles: _squared_misses(linkage, targets, angles).sum()))
    angles -= 360 * (angles[0] // 360)
    return list((angles[[0, -1]] if problem.task == "line" else angles).tolist())


def _tracer(linkage: Linkage, angles: Reals) -> Points:
    """Where a loop does not close, the tracer is put far away."""
    poses = linkage.poses(angles.ravel())
    return np.where(poses.greatest_cosines() <= 1, poses.path("tracer"), 1e120).reshape(angles.shape)


def _squared_misses(linkage: Linkage, targets: Points, angles: Reals) -> Reals:
    return np.asarray(np.abs(_tracer(linkage, angles) - targets) ** 2)


def _timed(linkage: Linkage, targets: Points, timing: Timing, sense: int) -> Reals:
    offsets = sense * np.radians(np.abs(np.array(timing.crank_angles_deg) - timing.crank_angles_deg[0]))
    first, reach = math.pi, math.pi
    for count in (181, *[17] * 8):
        firsts = np.linspace(first - reach, first + reach, count)
        costs = _squared_misses(linkage, targets, firsts[:, None] + offsets).sum(axis=1)
        first, reach = firsts[costs.argmin()], 2 * reach / (count - 1)
    return np.asarray(first + offsets)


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
