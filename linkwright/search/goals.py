"""Translates a problem for the kernels: centred, scaled to size 1, and with its targets as a table."""

import cmath
import math
from itertools import accumulate, count, pairwise

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import off_segment
from linkwright.models.problem import FINEST, Problem
from linkwright.models.rules import TASKS
from linkwright.search.kernels import goal as kernel
from linkwright.search.kernels.compiler.records import Table, array, new
from linkwright.search.kernels.goal import CRANK, FRAME, MARKS, OWN_ANGLE, ZERO, Goal, Target
from linkwright.search.machines import load_edges, set_duty
from linkwright.search.obstacles import set_outlines
from linkwright.search.rows import set_rows
from linkwright.search.scaling import Scaling, inside
from linkwright.tasks.curves import STRAY_WEIGHT, course_along, curve_of
from linkwright.tasks.timing import estimated_travels

LEAST_TRANSMISSION = math.radians(0.05)
"""At zero, a dyad's derivatives have no bound."""
LEAST_SWEEP = 1e-3
LINE_MARKS = 7

LEAST_MARK_WEIGHT, LOOSEST_WEIGHT = 1e-4, 0.1

TIMINGS = {"free": kernel.TIMED_FREELY, "ground": kernel.TIMED_FROM_GROUND, "x-axis": kernel.TIMED_FROM_X_AXIS}
SENSES = {"ccw": 1, "cw": -1}


def build_goal(problem: Problem, scaling: Scaling, figure: str | None) -> Table[Goal]:
    """A table of one goal. `figure` is the quantity that is traded against its cost."""
    goals, constraints, timing = new(Goal), problem.constraints, problem.crank_timing
    goal, columns = goals[0], count(CRANK + 1)
    goal.task, goal.sense = TASKS.index(problem.task), SENSES.get(constraints.direction or "", 0)
    goal.misses_per_target = 1 if problem.drives_output else 3 if problem.task == "motion" else 2
    goal.timing = TIMINGS[timing.reference] if timing else kernel.UNTIMED
    if timing and timing.reference != "free":
        goal.sense = math.copysign(1, timing.travel_deg)
    goal.closed, goal.whole_turn = problem.closed, problem.whole_turn
    goal.orientation_weight = math.degrees(problem.orientation_weight or 0) / scaling.size
    _set_constraints(goal, problem, scaling)
    if problem.drives_output:
        _set_output(goal, problem, scaling)
    goal.shortest = CRANK if constraints.crank_shortest else next(columns) if constraints.max_length_ratio else ZERO
    goal.offset = next(columns) if problem.task in ("motion", "function") else ZERO
    targets = _targets(problem, scaling, goal)
    if timing:
        anchors = {"ground": FRAME, "x-axis": ZERO}
        targets["column"][list(timing.given)] = anchors.get(timing.reference) or next(columns)
    for end in load_edges(problem):  # these are in many constraints, and so cannot be eliminated
        if targets["column"][end] == OWN_ANGLE:
            targets["column"][end] = next(columns)
    if problem.is_a_machine:
        set_duty(goal, problem, scaling, targets, columns)
    goal.first_dimension = next(columns)
    if problem.weights or problem.tolerances:
        _set_importance(goal, problem, targets)
    if problem.curve:
        goal.stray_weight = STRAY_WEIGHT
        for name, values in zip(("bend", "leeway"), course_along(curve_of(problem)), strict=True):
            targets[name][: len(values)] = values / scaling.size
    _set_targets(goal, targets)
    set_rows(goal, problem, scaling, figure)
    return goals


def spread_out(goal: Goal, most: int) -> NDArray[np.intp]:
    """The numbers of at most so many targets, both ends among them, spaced half by distance and half by number."""
    targets = array(goal.targets)[: goal.target_count]
    if len(targets) <= most:
        return np.arange(len(targets))
    places = np.interp(np.arange(most) * (2 / (most - 1)), targets["share"] + targets["even_share"], targets["number"])
    return np.array(sorted(set(map(round, places.tolist()))))


def copy_goal(goals: Table[Goal]) -> Table[Goal]:
    copied = new(Goal)
    array(copied).view(np.uint8)[:] = array(goals).view(np.uint8)
    return copied


def thin_goal(goals: Table[Goal], kept: NDArray[np.intp]) -> Table[Goal]:
    """The same goal at fewer targets. The tracer may also swing out as far as the targets that it leaves out.

    It knows no curve. Counting strays in the whole search doubles its time, and ends no nearer to the curve.
    """
    thinned, given = copy_goal(goals), array(goals[0].targets)
    points, targets = given["point"], given[kept]
    targets["number"] = np.arange(len(kept))
    starts, ends = (points[np.repeat(each, np.diff(kept))] for each in (kept[:-1], kept[1:]))
    swings, allowances = off_segment(points[: kept[-1]], starts, ends), given["allowance"][: kept[-1]]
    targets["allowance"][:-1] = np.maximum.reduceat(allowances, kept[:-1]) + np.maximum.reduceat(swings, kept[:-1])
    thinned[0].stray_weight = 0
    _set_targets(thinned[0], targets)
    return thinned


def _set_constraints(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    constraints = problem.constraints
    goal.cosine = math.cos(max(math.radians(constraints.min_transmission_angle_deg or 0), LEAST_TRANSMISSION))
    goal.ratio, goal.longest = constraints.max_length_ratio or math.inf, math.inf
    goal.stackable, goal.clearance = bool(constraints.stackable), (constraints.pin_clearance or 0) / scaling.size
    goal.link_width = (constraints.link_width or 0) / scaling.size
    least, most = map(math.radians, constraints.crank_sweep_deg or (0, 360))
    goal.least_sweep, goal.most_sweep = inside(max(least, min(LEAST_SWEEP, most / 2)), min(most, math.tau))
    if envelope := scaling.box(constraints.envelope):
        goal.has_envelope, (goal.envelope.low, goal.envelope.high) = True, envelope
    if constraints.keep_out:
        set_outlines(goal, problem, scaling)


def _set_output(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    (crank, output, _), constraints = problem.pivots, problem.constraints
    goal.drives_output, goal.output_slides, goal.has_free_scale = True, problem.output_slides, problem.has_free_scale
    goal.output_scale = 1 if problem.output_slides else 1 / math.radians(problem.spread)
    goal.pivot, goal.ground = scaling.point(crank), (output - crank) / scaling.size
    goal.may_turn = bool(
        constraints.envelope
        or constraints.keep_out
        or constraints.joints
        or constraints.ground_pivots
        or problem.masses
        or problem.link_density
        or problem.loads
    )


def _set_importance(goal: Goal, problem: Problem, targets: NDArray[np.void]) -> None:
    """Where the error is not minimised, the weights only lead the first fit to within the tolerances."""
    tolerances, weights = np.array(problem.tolerance_list), np.array(problem.weights or np.ones(len(targets)))
    if not problem.minimises_error:
        tightest = np.maximum(tolerances, FINEST * problem.spread)
        weights = np.maximum(tightest.min() / tightest, LOOSEST_WEIGHT) * np.isfinite(tolerances)
    targets["weight"], targets["tolerance"] = weights / weights.max(), tolerances / problem.spread
    goal.has_weights = weights.min() < weights.max()


def _targets(problem: Problem, scaling: Scaling, goal: Goal) -> NDArray[np.void]:
    given, turns_deg = problem.targets, problem.orientations_deg or ()
    points = [(target - scaling.centre) / scaling.size for target in given]
    if problem.drives_output:
        points, turns_deg = [(target - given[0]) / problem.spread for target in given], [each.real for each in given]
    steps = [abs(after - before) for before, after in pairwise([*points, points[0]])]
    goal.loop_share = 1 - steps[-1] / sum(steps)
    last, detour = len(points) - 1, problem.constraints.max_detour or 0
    headings = [cmath.rect(1, math.radians(angle)) for angle in turns_deg] or [1] * len(points)
    angles, travels = [0.0] * len(points), list(accumulate(steps[:-1], initial=0.0))
    if timing := problem.crank_timing:
        angles = travels = estimated_travels(problem, timing).tolist()
        if timing.reference != "free":
            index, angle_deg = next(iter(timing.given.items()))
            angles = [travel - travels[index] + goal.sense * math.radians(angle_deg) for travel in travels]
    targets = np.zeros(len(points), Target.dtype)
    targets["point"], targets["heading"], targets["angle"], targets["number"] = (
        points,
        headings,
        angles,
        range(last + 1),
    )
    targets["weight"], targets["tolerance"], targets["column"] = 1, math.inf, OWN_ANGLE
    targets["share"], targets["even_share"] = np.divide(travels, travels[-1]), targets["number"] / last
    targets["allowance"] = detour * np.maximum(steps, 0.1)
    return targets


def _set_targets(goal: Goal, targets: NDArray[np.void]) -> None:
    """A line and a stroke have only their ends, so their marks are made up: at an even pace, and at a harmonic one."""
    array(goal.targets)[: len(targets)], goal.target_count = targets, len(targets)
    goal.has_own_angles = bool((targets["column"] == OWN_ANGLE).any())
    if goal.task in (kernel.LINE, kernel.STROKE):
        marks = np.zeros(LINE_MARKS, Target.dtype)
        marks["share"] = marks["even_share"] = shares = np.linspace(0, 1, LINE_MARKS)
        shares = (1 - np.cos(math.pi * shares)) / 2 if goal.drives_output else shares
        marks["point"], marks["weight"] = np.interp(shares, targets["share"], targets["point"]), 1
        marks["heading"] = np.exp(1j * shares / goal.output_scale) if goal.drives_output else 0
    else:
        marks = targets[spread_out(goal, MARKS)]
        if goal.has_weights:  # a mark's weight multiplies its squared miss
            marks["weight"] = np.maximum(marks["weight"] ** 2, LEAST_MARK_WEIGHT)
    array(goal.marks)[: len(marks)], goal.mark_count = marks, len(marks)
