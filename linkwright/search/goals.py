"""Translates a problem for the kernels: centred, scaled to size 1, and with its targets as a table."""

import cmath
import math
from itertools import accumulate, count, pairwise

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import off_segment
from linkwright.models.problem import Problem
from linkwright.search.kernels import goal as kernel
from linkwright.search.kernels.goal import CRANK, FRAME, MARGIN, MARKS, OWN_ANGLE, ZERO, Goal, Target
from linkwright.search.kernels.records import Table, array, new
from linkwright.search.scaling import Scaling

LEAST_TRANSMISSION = math.radians(0.05)
"""At zero, a dyad's derivatives have no bound."""
LEAST_SWEEP = 1e-3
LINE_MARKS = 7

TASKS = {"path": kernel.PATH, "line": kernel.LINE, "motion": kernel.MOTION}
TIMINGS = {"free": kernel.TIMED_FREELY, "ground": kernel.TIMED_FROM_GROUND, "x-axis": kernel.TIMED_FROM_X_AXIS}
SENSES = {"ccw": 1, "cw": -1}


def build_goal(problem: Problem, scaling: Scaling) -> Table[Goal]:
    """A table of one goal. It is built in plain Python, which for a few dozen numbers is quicker than NumPy."""
    goals, constraints, timing = new(Goal), problem.constraints, problem.timing
    goal, columns = goals[0], count(CRANK + 1)
    goal.task, goal.timing = TASKS[problem.task], TIMINGS[timing.reference] if timing else kernel.UNTIMED
    anchored = timing and timing.reference != "free"
    goal.sense = (
        math.copysign(1, timing.travel_deg) if timing and anchored else SENSES.get(constraints.direction or "", 0)
    )
    goal.closed, goal.whole_turn = problem.closed, problem.whole_turn
    goal.orientation_weight = math.degrees(problem.orientation_weight or 0) / scaling.size
    _set_constraints(goal, problem, scaling)
    goal.shortest = CRANK if constraints.crank_shortest else next(columns) if constraints.max_length_ratio else ZERO
    goal.level = next(columns) if problem.task == "line" else ZERO
    goal.offset = next(columns) if problem.task == "motion" else ZERO
    targets = _targets(problem, scaling, goal)
    if timing:
        targets["column"] = next(columns) if not anchored else FRAME if timing.reference == "ground" else ZERO
    else:
        targets["column"][[0, -1]] = next(columns), next(columns)
    goal.first_dimension = next(columns)
    _set_targets(goal, targets)
    return goals


def spread_out(goal: Goal, most: int) -> NDArray[np.intp]:
    """The numbers of at most so many targets, both ends among them, spaced half by distance and half by number."""
    targets = array(goal.targets)[: goal.target_count]
    if len(targets) <= most:
        return np.arange(len(targets))
    places = np.interp(np.arange(most) * (2 / (most - 1)), targets["share"] + targets["even_share"], targets["number"])
    return np.array(sorted(set(map(round, places.tolist()))))


def thin_goal(goals: Table[Goal], kept: NDArray[np.intp]) -> Table[Goal]:
    """The same goal at fewer targets. The tracer may also swing out as far as the targets that it leaves out."""
    thinned, given = new(Goal), array(goals[0].targets)
    array(thinned)[:] = array(goals)
    points, targets = given["point"], given[kept]
    targets["number"] = np.arange(len(kept))
    for target, start, end in zip(targets, kept, kept[1:], strict=False):
        swing = off_segment(points[start:end], points[start], points[end]).max()
        target["allowance"] = given["allowance"][start:end].max() + swing
    _set_targets(thinned[0], targets)
    return thinned


def _set_constraints(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    constraints = problem.constraints
    goal.cosine = math.cos(max(math.radians(constraints.min_transmission_angle_deg or 0), LEAST_TRANSMISSION))
    goal.ratio, goal.has_detour = constraints.max_length_ratio or math.inf, bool(constraints.max_detour)
    goal.stackable, goal.clearance = bool(constraints.stackable), (constraints.pin_clearance or 0) / scaling.size
    least, most = map(math.radians, constraints.crank_sweep_deg or (0, 360))
    goal.least_sweep, goal.most_sweep = inside(max(least, min(LEAST_SWEEP, most / 2)), min(most, math.tau))
    if constraints.coupler_turn_deg:
        goal.bounds_turn = True
        goal.least_turn, goal.most_turn = inside(*map(math.radians, constraints.coupler_turn_deg))
    if envelope := scaling.box(constraints.envelope):
        goal.has_envelope, (goal.envelope.low, goal.envelope.high) = True, envelope


def inside(low: float, high: float) -> tuple[float, float]:
    """The bounds that the search aims at, so that what it accepts is within the given ones."""
    margin = min(MARGIN, max(high - low, 0) / 2)
    return low + margin, high - margin


def _targets(problem: Problem, scaling: Scaling, goal: Goal) -> NDArray[np.void]:
    points = [(target - scaling.centre) / scaling.size for target in problem.targets]
    steps = [abs(after - before) for before, after in pairwise([*points, points[0]])]
    goal.loop_share = 1 - steps[-1] / sum(steps)
    last, detour = len(points) - 1, problem.constraints.max_detour or 0
    headings = [cmath.rect(1, math.radians(angle)) for angle in problem.orientations_deg or ()] or [1] * len(points)
    angles, travels = [0.0] * len(points), list(accumulate(steps[:-1], initial=0.0))
    if timing := problem.timing:
        given = list(map(math.radians, timing.crank_angles_deg))
        travels = [abs(angle - given[0]) for angle in given]
        angles = travels if timing.reference == "free" else [goal.sense * angle for angle in given]
    rows = [
        (point, heading, angle, OWN_ANGLE, number, travel / travels[-1], number / last, detour * max(step, 0.1))
        for number, (point, heading, angle, travel, step) in enumerate(
            zip(points, headings, angles, travels, steps, strict=True)
        )
    ]
    return np.array(rows, Target.dtype)


def _set_targets(goal: Goal, targets: NDArray[np.void]) -> None:
    array(goal.targets)[: len(targets)], goal.target_count = targets, len(targets)
    goal.has_own_angles = bool((targets["column"] == OWN_ANGLE).any())
    if goal.task == kernel.LINE:
        marks = np.zeros(LINE_MARKS, Target.dtype)
        marks["share"] = marks["even_share"] = np.linspace(0, 1, LINE_MARKS)
        marks["point"] = np.interp(marks["share"], targets["share"], targets["point"])
    else:
        marks = targets[spread_out(goal, MARKS)]
    array(goal.marks)[: len(marks)], goal.mark_count = marks, len(marks)
