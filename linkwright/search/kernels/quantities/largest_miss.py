"""The size of each miss. Times its weight it is the objective `max`, and without one it is what a tolerance bounds."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.goal import BOUND, LINE, MARGIN, SQUARES, Chain, Goal, Row
from linkwright.search.kernels.quantities import stray
from linkwright.search.kernels.terms.writing import combine_terms, copy_term
from linkwright.search.kernels.workspace import Scope, Workspace, most_misses

ALONG_A_LINE = 0.02
"""A miss along a line may be only this share of one across it, so that at an end their diagonal is hardly longer."""
WITHIN_A_LINES_TOLERANCE = 0.985
"""The share of it at which the search aims. The rest is for what lies between the samples."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * most_misses(goal) + stray.most_terms(goal, chain)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, misses, index = work.goal, work.scratch.miss_count, 0
    is_tolerance = row.role == BOUND
    if is_tolerance and goal.task == LINE and (goal.minimises_error or scope.objective == SQUARES):
        return count  # which leaves it to the verdict, because the samples are too few or their misses are minimised
    stride = misses if goal.task == LINE else goal.misses_per_target
    while index < misses:
        target = goal.targets[index // stride]
        factor, bound = (1.0, target.tolerance - MARGIN) if is_tolerance else (target.weight, row.high)
        if goal.task == LINE:
            factor /= 1.0 if 2 * index < misses else ALONG_A_LINE
            bound *= WITHIN_A_LINES_TOLERANCE if is_tolerance else 1.0
        is_exact = is_tolerance and target.tolerance == 0  # a distance has a kink there, so x and y are held apart
        bound = 0.0 if is_exact else bound
        is_planar = goal.task != LINE and not (goal.drives_output or is_exact) and index % stride == 0
        if bound < math.inf and is_planar:
            count = _bound_distance(work, index, factor, bound, count)
        elif bound < math.inf:
            count = _bound_number(work, index, factor, bound, count)
        index += 2 if is_planar else 1
    return stray.write(work, candidate, scope, row, count)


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
