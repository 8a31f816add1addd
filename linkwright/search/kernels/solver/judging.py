"""The verdict on a linkage: its cost, its violation and its pose.

The cost is the sum of the squared misses, or the square of the largest miss or of the longest length.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import NEARLY_EXACT, RANKS, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.goal import LARGEST_MISS, LINE, MOTION, SIZE, SQUARES, Goal
from linkwright.search.kernels.kinematics.placing import set_linkage
from linkwright.search.kernels.population.pool import set_pose
from linkwright.search.kernels.quantities.constraints import extreme_lengths
from linkwright.search.kernels.quantities.objectives import misses_per_target
from linkwright.search.kernels.quantities.stacking import choose_stack, must_stack
from linkwright.search.kernels.quantities.swept import line_deviation, scan_cycle
from linkwright.search.kernels.solver.descent import restore
from linkwright.search.kernels.solver.evaluation import (
    Counts,
    Scope,
    cost_of,
    evaluate,
    set_auxiliary_columns,
    violation_of,
)
from linkwright.search.kernels.workspace import FINE_SAMPLES, Solver, Workspace

CANNOT_BE_STACKED = 1e3
"""The violation of a linkage in which, whatever the order, some link crosses a pin."""
STEPS_TO_A_RIGHT_ANGLE = 900
"""Exact fits whose transmission angles fall in one step are ranked by their size."""


@inline
def fitting(goal: Goal, is_swept: bool, is_fine: bool) -> Scope:
    """The scope of least squares."""
    return Scope(SQUARES + 0, is_swept, is_fine, False, goal.cosine)


@inline
def is_exact(goal: Goal, cost: float) -> bool:
    return cost <= NEARLY_EXACT * goal.target_count and goal.objective != SIZE


@inline
def cosine_of_rank(cost: float) -> float:
    """Of the least transmission angle that an exact fit of this cost can have."""
    steps = STEPS_TO_A_RIGHT_ANGLE - math.floor(cost / RANKS * (STEPS_TO_A_RIGHT_ANGLE + 1))
    return math.cos(steps * math.pi / 2 / STEPS_TO_A_RIGHT_ANGLE)


@kernel
def settle(work: Workspace, solver: Solver, candidate: Candidate, scope: Scope) -> int:
    """Bring a linkage within the constraints that its descent kept only nearly, and judge it. Returns evaluations."""
    evaluations = restore(work, solver, candidate, scope)
    judge(work, candidate)
    return evaluations + 1


@kernel
def judge(work: Workspace, candidate: Candidate) -> None:
    goal = work.goal
    set_auxiliary_columns(work, candidate)
    is_stackable = can_stack(work, candidate)
    counts = evaluate(work, candidate, fitting(goal, is_stackable, True))
    candidate.violation = violation_of(work.terms, counts) + (0.0 if is_stackable else CANNOT_BE_STACKED)
    candidate.cost = _largest_square(work, counts) if goal.objective == LARGEST_MISS else cost_of(work.terms, counts)
    if goal.task == LINE:
        deviation = line_deviation(work, candidate)
        candidate.cost = deviation**2
        candidate.violation += max(deviation - goal.targets[0].tolerance, 0.0)
    longest = extreme_lengths(work.chain, candidate.dimensions)[1]
    if goal.objective == SIZE:
        candidate.cost = longest**2
    elif is_exact(goal, candidate.cost):
        steps = math.floor(math.acos(min(work.scratch.greatest_cosine, 1.0)) / (math.pi / 2) * STEPS_TO_A_RIGHT_ANGLE)
        candidate.cost = (
            RANKS * (STEPS_TO_A_RIGHT_ANGLE - steps + longest / (1 + longest)) / (STEPS_TO_A_RIGHT_ANGLE + 1)
        )
    set_pose(work, candidate)


@kernel
def can_stack(work: Workspace, candidate: Candidate) -> bool:
    """Choose the stack that later evaluations keep to. Returns False if in every order some link crosses a pin."""
    if not must_stack(work):
        return True
    set_linkage(work.chain, work.scratch, candidate)
    return choose_stack(work, candidate, scan_cycle(work, candidate, FINE_SAMPLES))


@inline
def _largest_square(work: Workspace, counts: Counts) -> float:
    goal, terms, largest = work.goal, work.terms, 0.0
    for first in range(counts.first_residual, counts.first_constraint, misses_per_target(goal)):
        miss = complex(terms[first].value, 0.0 if goal.drives_output else terms[first + 1].value)
        largest = max(largest, plane.dot(miss, miss), terms[first + 2].value ** 2 if goal.task == MOTION else 0.0)
    return largest + 0 * cost_of(terms, counts)  # which is NaN for nonsense
