"""All the terms of one linkage: first its residuals, and then its constraints."""

import math
from typing import NamedTuple

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.constraints import (
    bound_crank_travel,
    bound_first_transmission,
    bound_lengths,
    bound_places,
    extreme_lengths,
    size_of,
)
from linkwright.search.kernels.goal import CRANK, LINE, OWN_ANGLE, ZERO, Goal
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.kinematics import probe, set_linkage
from linkwright.search.kernels.lanes import load, reals
from linkwright.search.kernels.misses import miss_line, miss_targets
from linkwright.search.kernels.records import Table
from linkwright.search.kernels.stacking import bound_clearances, must_stack
from linkwright.search.kernels.swept import (
    bound_detours,
    bound_envelope,
    bound_later_transmission,
    bound_turn,
    scan_cycle,
)
from linkwright.search.kernels.terms import add_derivative, begin, copy_term
from linkwright.search.kernels.workspace import (
    COARSE_SAMPLES,
    FINE_SAMPLES,
    LINE_SAMPLES,
    MINIMAX_SAMPLES,
    Term,
    Workspace,
)

LEVEL_WEIGHT = 0.1
"""Low, so that the misses are held firmly below the level while it falls."""


class Scope(NamedTuple):
    """What an evaluation covers."""

    is_swept: bool
    """The detour, the envelope and the stack, which are dear and seldom in the way."""
    is_minimax: bool
    """The largest miss is minimised, in place of the sum of squares."""
    is_fine: bool
    """The motion is sampled closely enough for a verdict."""


class Counts(NamedTuple):
    """Where the residuals start, where the constraints start, and where those end."""

    first_residual: int
    first_constraint: int
    terms: int


@kernel
def evaluate(work: Workspace, candidate: Candidate, scope: Scope) -> Counts:
    goal, chain, samples = work.goal, work.chain, FINE_SAMPLES if scope.is_fine else COARSE_SAMPLES
    derive_angles(goal, candidate)
    set_linkage(chain, work.scratch, candidate)
    if goal.task == LINE:  # the weight makes the sum of squares about the square of the largest miss
        misses = MINIMAX_SAMPLES if scope.is_minimax else LINE_SAMPLES
        count = miss_line(work, candidate, misses, 1.0 if scope.is_minimax else math.sqrt(2 / misses))
    else:
        misses = count = miss_targets(work, candidate)
    first_residual, first_constraint = 0, count
    if scope.is_minimax:
        first_residual, first_constraint = misses, count + 1
        count = _bound_misses(work, candidate, misses, count)
    count = bound_lengths(work, candidate, count)
    count = bound_crank_travel(work, candidate, count)
    count = bound_first_transmission(work, candidate, count)
    if chain.box_count:
        count = bound_places(work, candidate, count)
    if goal.bounds_turn:
        count = bound_turn(work, candidate, samples, count)
    if chain.dyad_count > 1 or (scope.is_swept and goal.has_envelope):
        cycle = scan_cycle(work, candidate, samples)
        count = bound_later_transmission(work, cycle, count)
        if scope.is_swept and goal.has_envelope:
            count = bound_envelope(work, cycle, count)
        if scope.is_swept and must_stack(work):
            count = bound_clearances(work, candidate, cycle, count)
    if scope.is_swept and goal.has_detour:
        count = bound_detours(work, candidate, samples, count)
    return Counts(first_residual, first_constraint, count)


@inline
def _bound_misses(work: Workspace, candidate: Candidate, misses: int, count: int) -> int:
    """The level is the residual to lower, and each miss must stay within it on both sides."""
    column, width = work.goal.level, work.chain.width
    level = candidate.dimensions[column]
    add_derivative(begin(work.terms[count], LEVEL_WEIGHT * level), width, column, LEVEL_WEIGHT)
    count += 1
    for index in range(misses):
        for sign in (1.0, -1.0):
            term = copy_term(work.terms[count], work.terms[index], width, sign)
            term.value, term.slack = term.value - level, math.inf  # the level is only an aid, and rules nothing out
            term.row[column] = -1.0
            term.has_row = term.value > -1.5 * level
            count += 1
    return count


@inline
def derive_angles(goal: Goal, candidate: Candidate) -> None:
    """Set the crank angles that follow from a shared column."""
    for index in range(goal.target_count):
        target = goal.targets[index]
        if target.column != OWN_ANGLE:
            candidate.angles[index] = candidate.dimensions[target.column] + candidate.sense * target.angle


@kernel
def set_auxiliary_columns(work: Workspace, candidate: Candidate) -> None:
    """Give the columns that are no dimensions of the linkage the values that suit it best."""
    goal, chain, dimensions = work.goal, work.chain, candidate.dimensions
    for index in range(goal.target_count - 1, -1, -1):
        target = goal.targets[index]
        if CRANK < target.column < ZERO:
            dimensions[target.column] = candidate.angles[index] - candidate.sense * target.angle
    derive_angles(goal, candidate)
    if CRANK < goal.shortest < ZERO:  # between the two bounds on it
        shortest, longest = extreme_lengths(chain, dimensions)
        dimensions[goal.shortest] = (abs(size_of(chain.lengths[shortest], dimensions)) + longest / goal.ratio) / 2
    if goal.offset != ZERO:
        set_linkage(chain, work.scratch, candidate)
        lags = 0j
        for index in range(goal.mark_count):
            mark = goal.marks[index]
            pose = probe(work, reals(candidate.angles[mark.number]), chain.needed_joints)
            lags += load(pose.directions[chain.carrier])[0] * mark.heading.conjugate()
        dimensions[goal.offset] = plane.phase(lags)


@inline
def cost_of(terms: Table[Term], counts: Counts) -> float:
    cost = 0.0
    for index in range(counts.first_residual, counts.first_constraint):
        cost += terms[index].value ** 2
    return cost


@inline
def violation_of(terms: Table[Term], counts: Counts) -> float:
    """The total by which constraints are passed. It is zero for a feasible linkage, and NaN for nonsense."""
    violation = 0.0
    for index in range(counts.first_constraint, counts.terms):
        if not terms[index].value <= terms[index].slack:
            violation += terms[index].value
    return violation
