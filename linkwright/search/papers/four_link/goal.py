"""A problem as the papers' kernels read it: for one family, centred on its targets and scaled to size 1."""

import cmath
import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from linkwright.models.constraints import Box
from linkwright.models.mechanisms import FAMILIES
from linkwright.models.problem import Problem
from linkwright.models.timing import MOST_POINTS
from linkwright.search.kernels.compiler.records import Record, Table, array, new
from linkwright.search.scaling import Scaling

FOUR_BAR, CRANK_SLIDER, SLOTTED_LINK = range(3)
PATH, LINE, MOTION = range(3)
UNTIMED, TIMED_FREELY, TIMED_FROM_GROUND, TIMED_FROM_X_AXIS = range(4)

LEAST_TRANSMISSION = math.radians(0.05)  # at zero the two assembly modes meet
SHORTEST, LONGEST = 1e-4, 100.0  # in sizes, for lengths that the user leaves unbounded
LEAST_SWEEP = 1e-3

TASKS = {"path": PATH, "line": LINE, "motion": MOTION}
TIMINGS = {"free": TIMED_FREELY, "ground": TIMED_FROM_GROUND, "x-axis": TIMED_FROM_X_AXIS}
SENSES = {"ccw": 1, "cw": -1}
LINKS = ("ground", "crank", "coupler", "rocker")


class Interval(Record):
    low: float
    high: float


class Region(Record):
    """A rectangle, if the problem gives one."""

    is_given: bool
    x: Interval
    y: Interval


class Target(Record):
    point: complex
    heading: complex
    """The coupler's orientation in a motion, as a unit vector."""
    angle: float
    direction: complex
    """The prescribed crank angle, and its unit vector."""
    detour: float
    """How far the tracer may swing out on its way to the next target."""


class Goal(Record):
    family: int
    task: int
    timing: int
    sense: float
    """The crank's direction: +1 for counter-clockwise, -1 for clockwise, and 0 for either."""
    closed: bool
    whole_turn: bool
    crank_shortest: bool
    bounds_turn: bool
    bounds_detour: bool
    greatest_cosine: float
    """The cosine of the least transmission angle."""
    length_ratio: float
    orientation_weight: float
    """The length that counts as much as a radian of orientation."""
    ground: Interval
    crank: Interval
    coupler: Interval
    rocker: Interval
    offset: Interval
    arm: Interval
    sweep: Interval
    turn: Interval
    """The crank's sweep and the coupler's turn are from the first target to the last."""
    crank_pivot: Region
    output_pivot: Region
    envelope: Region
    target_count: int
    targets: Annotated[Table[Target], MOST_POINTS]


def build_goals(problem: Problem, scaling: Scaling) -> Table[Goal]:
    """A goal for each family that the problem allows, in the order of `FAMILIES`."""
    families = [number for number, name in enumerate(FAMILIES) if name in problem.mechanisms]
    goals = new(Goal, len(families))
    for index, family in enumerate(families):
        goal = goals[index]
        goal.family = family
        _set_task(goal, problem, scaling)
        _set_targets(goal, problem, scaling)
        _set_constraints(goal, problem, scaling)
        _set_lengths(goal, problem, scaling)
    return goals


def _set_task(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    timing = problem.timing
    goal.task, goal.timing = TASKS[problem.task], TIMINGS[timing.reference] if timing else UNTIMED
    goal.closed, goal.whole_turn = problem.closed, problem.whole_turn
    goal.orientation_weight = math.degrees(problem.orientation_weight or 0) / scaling.size
    if timing and timing.reference != "free":
        goal.sense = math.copysign(1, timing.travel_deg)
    else:
        goal.sense = SENSES.get(problem.constraints.direction or "", 0)


def _set_targets(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    points = (np.array(problem.targets) - scaling.centre) / scaling.size
    goal.target_count = len(points)
    targets = array(goal.targets)[: len(points)]
    targets["point"] = points
    targets["heading"] = [cmath.rect(1, math.radians(angle)) for angle in problem.orientations_deg or [0]]
    targets["detour"] = (problem.constraints.max_detour or 0) * np.abs(np.roll(points, -1) - points).clip(min=0.1)
    if problem.timing:
        angles = np.radians([*problem.timing.given.values()])
        targets["angle"] = np.abs(angles - angles[0]) if goal.timing == TIMED_FREELY else angles
        targets["direction"] = np.exp(1j * targets["angle"])


def _set_constraints(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    given = problem.constraints
    goal.crank_shortest, goal.length_ratio = bool(given.crank_shortest), given.max_length_ratio or math.inf
    goal.bounds_turn, goal.bounds_detour = bool(given.coupler_turn_deg), bool(given.max_detour)
    goal.greatest_cosine = math.cos(max(math.radians(given.min_transmission_angle_deg or 0), LEAST_TRANSMISSION))
    least, most = map(math.radians, given.crank_sweep_deg or (0, 360))
    goal.sweep.low, goal.sweep.high = max(least, min(LEAST_SWEEP, most / 2)), min(most, math.tau)
    goal.turn.low, goal.turn.high = map(math.radians, given.coupler_turn_deg or (0, 0))
    _set_region(goal.crank_pivot, scaling, [given.crank_pivot, given.envelope])
    _set_region(goal.envelope, scaling, [given.envelope])
    if goal.family != CRANK_SLIDER:
        _set_region(goal.output_pivot, scaling, [given.output_pivot, given.envelope])


def _set_region(region: Region, scaling: Scaling, boxes: Sequence[Box | None]) -> None:
    if corners := scaling.box(*boxes):
        low, high = corners
        region.is_given = True
        region.x.low, region.x.high, region.y.low, region.y.high = low.real, high.real, low.imag, high.imag


def _set_lengths(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    constraints, size = problem.constraints, scaling.size
    given = constraints.lengths.given() if constraints.lengths else {}
    regions = (goal.crank_pivot, goal.output_pivot, goal.envelope)
    distances = [max(region.x.low, -region.x.high, region.y.low, -region.y.high) for region in regions]
    farthest = max(1.0, *distances, *(least / size for least, _ in given.values()))
    longest = min((constraints.max_length or math.inf) / size, LONGEST * farthest)
    for name in (*LINKS, "offset", "arm"):
        bounds, (least, most) = getattr(goal, name), given.get(name, (0, math.inf))
        bounds.high = min(most / size, longest)
        bounds.low = max(least / size, min(SHORTEST, bounds.high / 2) if name in LINKS else 0)
