"""Turns the misses into the terms of an objective. Each function returns the number of terms so far.

To minimise the greatest of many quantities, one more unknown, the level, is kept above each of them and is itself the
only residual.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.goal import LINE, MARGIN, MOTION, Goal
from linkwright.search.kernels.terms.writing import combine_terms, copy_term
from linkwright.search.kernels.workspace import Workspace

ALONG_A_LINE = 0.02
"""A miss along a line may be only this share of one across it, so that at an end their diagonal is hardly longer."""
WITHIN_A_LINES_TOLERANCE = 0.985
"""The share of it at which the search aims. The rest is for what lies between the samples."""


@inline
def misses_per_target(goal: Goal) -> int:
    return 1 if goal.drives_output else 3 if goal.task == MOTION else 2


@kernel
def weigh_misses(work: Workspace, misses: int) -> int:
    for index in range(misses):
        weight = work.goal.targets[index // misses_per_target(work.goal)].weight
        copy_term(work.terms[misses + index], work.terms[index], work.width, weight)
    return 2 * misses


@kernel
def hold_misses(work: Workspace, misses: int, count: int) -> int:
    """Keep an exact fit exact."""
    for index in range(misses):
        is_held = work.goal.task == LINE or work.goal.targets[index // misses_per_target(work.goal)].weight > 0
        for sign in (1.0, -1.0):
            copy_term(work.terms[count], work.terms[index], work.width, sign * is_held)
            count += 1
    return count


@kernel
def bound_misses(work: Workspace, misses: int, level: float, count: int) -> int:
    """Keep each weighted miss within the level, or if that is NaN, each miss within its tolerance."""
    goal, index, is_level = work.goal, 0, not math.isnan(level)
    stride = misses if goal.task == LINE else misses_per_target(goal)
    while index < misses:
        target, first = goal.targets[index // stride], count
        factor, bound = (target.weight, level) if is_level else (1.0, target.tolerance - MARGIN)
        if goal.task == LINE:
            factor /= 1.0 if 2 * index < misses else ALONG_A_LINE
            bound *= 1.0 if is_level else WITHIN_A_LINES_TOLERANCE
        is_planar = goal.task != LINE and not goal.drives_output and index % stride == 0
        if bound < math.inf:
            count = (
                _bound_distance(work, index, factor, bound, count)
                if is_planar
                else _bound_number(work, index, factor, bound, count)
            )
        for place in range(first, count if is_level else first):
            term = work.terms[place]
            term.slack = math.inf  # the level is only an aid, and rules nothing out
            term.row[work.chain.column_count] = 0.0 if term.curvature else -1.0
        index += 2 if is_planar else 1
    return count


@inline
def _bound_number(work: Workspace, index: int, factor: float, bound: float, count: int) -> int:
    for side in range(2):
        copy_term(work.terms[count + side], work.terms[index], work.width, (1 - 2 * side) * factor).value -= bound
    return count + 2


@inline
def _bound_distance(work: Workspace, index: int, factor: float, bound: float, count: int) -> int:
    """A circle is far from its tangent, so a second term gives the step its curvature."""
    x, y = work.terms[index], work.terms[index + 1]
    outwards = plane.scaled(factor, plane.unit(complex(x.value, y.value)))
    radial = combine_terms(work.terms[count], x, y, work.width, outwards)
    tangential = combine_terms(work.terms[count + 1], x, y, work.width, plane.left(outwards))
    tangential.value, tangential.curvature = 0.0, 1 / max(radial.value, abs(bound), 1e-12)
    radial.value -= bound
    return count + 2
