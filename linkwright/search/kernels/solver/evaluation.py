"""All the terms of one linkage: first its residuals, and then its constraints."""

import math
from typing import NamedTuple

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, load, reals
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import (
    CRANK,
    FUNCTION,
    LARGEST_MISS,
    LINE,
    MARGIN,
    OWN_ANGLE,
    SIZE,
    SQUARES,
    STROKE,
    TRANSMISSION,
    ZERO,
    Chain,
    Goal,
)
from linkwright.search.kernels.kinematics.outputs import (
    bound_reversals,
    lag_of,
    miss_function,
    miss_stroke,
    read_output,
)
from linkwright.search.kernels.kinematics.placing import probe, set_linkage
from linkwright.search.kernels.quantities.constraints import (
    bound_crank_travel,
    bound_first_transmission,
    bound_lengths,
    bound_places,
    bound_size,
    extreme_lengths,
    size_of,
)
from linkwright.search.kernels.quantities.figures import hold_figures
from linkwright.search.kernels.quantities.misses import miss_line, miss_targets
from linkwright.search.kernels.quantities.objectives import bound_misses, hold_misses, weigh_misses
from linkwright.search.kernels.quantities.sensitivity import bound_sensitivity
from linkwright.search.kernels.quantities.stacking import bound_clearances, must_stack
from linkwright.search.kernels.quantities.swept import (
    bound_detours,
    bound_envelope,
    bound_later_transmission,
    bound_obstacles,
    bound_turn,
    scan_cycle,
)
from linkwright.search.kernels.terms.writing import add_derivative, begin
from linkwright.search.kernels.workspace import (
    COARSE_SAMPLES,
    FINE_SAMPLES,
    LINE_SAMPLES,
    MINIMAX_SAMPLES,
    Term,
    Workspace,
)

LEVEL_WEIGHTS = (0.0, 0.1, 0.02, 0.02)
"""For each objective. They are low, so that what the level bounds is held firmly below it while it falls."""
GREATEST_COSINE = math.cos(math.radians(1))
"""A scan could miss a limit position that is any narrower, so later dyads always keep this transmission angle."""


class Scope(NamedTuple):
    """What an evaluation covers."""

    objective: int
    is_swept: bool
    """The detour, the envelope, the obstacles, the stack and the sensitivity, which are dear and seldom in the way."""
    is_fine: bool
    """The motion is sampled closely enough for a verdict."""
    holds_fit: bool
    """Every miss must stay zero."""
    cosine: float
    """The bound on the transmission angles' cosines."""


class Counts(NamedTuple):
    """Where the residuals start, where the constraints start, and where those end."""

    first_residual: int
    first_constraint: int
    terms: int


@inline
def width_of(chain: Chain, has_level: bool) -> int:
    return (chain.column_count + has_level + LANES - 1) // LANES * LANES


@kernel
def evaluate(work: Workspace, candidate: Candidate, scope: Scope) -> Counts:
    derive_angles(work.goal, candidate)
    set_linkage(work.chain, work.scratch, candidate)
    misses = _misses(work, candidate, scope)
    first_residual, first_constraint, column = 0, misses, work.chain.column_count
    if scope.objective != SQUARES:
        weight, first_residual, first_constraint = LEVEL_WEIGHTS[scope.objective], misses, misses + 1
        add_derivative(begin(work.terms[misses], weight * candidate.dimensions[column]), work.width, column, weight)
    elif work.goal.has_weights:
        first_residual, first_constraint = misses, weigh_misses(work, misses)
    count = _bound_fit(work, candidate, scope, misses, first_constraint)
    count = _bound_dimensions(work, candidate, scope, count)
    return Counts(first_residual, first_constraint, _bound_motion(work, candidate, scope, count))


@inline
def _misses(work: Workspace, candidate: Candidate, scope: Scope) -> int:
    if work.goal.task == LINE:  # the weight makes the sum of squares about the square of the largest miss
        is_rough = scope.objective == SQUARES or scope.holds_fit
        samples, weight = (LINE_SAMPLES + 0, math.sqrt(2 / LINE_SAMPLES)) if is_rough else (MINIMAX_SAMPLES + 0, 1.0)
        return miss_line(work, candidate, samples, weight)
    if work.goal.task == FUNCTION:
        return miss_function(work, candidate)
    return miss_stroke(work, candidate) if work.goal.task == STROKE else miss_targets(work, candidate)


@inline
def _bound_fit(work: Workspace, candidate: Candidate, scope: Scope, misses: int, count: int) -> int:
    if scope.holds_fit:
        count = hold_misses(work, misses, count)
    elif scope.objective == LARGEST_MISS:
        count = bound_misses(work, misses, candidate.dimensions[work.chain.column_count], count)
    if work.goal.has_tolerances and (work.goal.task != LINE or (scope.objective == SIZE and not scope.holds_fit)):
        count = bound_misses(work, misses, math.nan, count)
    return count


@inline
def _bound_dimensions(work: Workspace, candidate: Candidate, scope: Scope, count: int) -> int:
    goal, chain = work.goal, work.chain
    count = bound_lengths(work, candidate, count)
    if goal.relative_length < math.inf:
        count = bound_size(work, candidate, chain.joints[chain.output_joint].x + 0, goal.relative_length, count)
    if scope.objective == SIZE:
        first, count = count, bound_size(work, candidate, chain.column_count, 1.0, count)
        for index in range(first, count):
            work.terms[index].slack = math.inf
    count = hold_figures(work, candidate, count) if work.scratch.rounded else count
    count = bound_crank_travel(work, candidate, count)
    return bound_places(work, candidate, count) if chain.box_count else count


@inline
def _bound_motion(work: Workspace, candidate: Candidate, scope: Scope, count: int) -> int:
    goal, chain, samples = work.goal, work.chain, FINE_SAMPLES if scope.is_fine else COARSE_SAMPLES
    if goal.task == STROKE:
        count = bound_reversals(work, candidate, samples, count)
    if goal.bounds_turn:
        count = bound_turn(work, candidate, samples, count)
    cosine = candidate.dimensions[chain.column_count] if scope.objective == TRANSMISSION else scope.cosine
    work.scratch.greatest_cosine, bound = 0.0, cosine - MARGIN
    count = _note_cosines(work, scope, bound, count, bound_first_transmission(work, candidate, bound, count))
    if chain.dyad_count > 1 or (scope.is_swept and (goal.has_envelope or goal.obstacle_count > 0)):
        cycle, bound = scan_cycle(work, candidate, samples), min(cosine, GREATEST_COSINE) - 2 * MARGIN
        count = _note_cosines(work, scope, bound, count, bound_later_transmission(work, cycle, bound, count))
        if scope.is_swept:
            count = bound_envelope(work, cycle, count) if goal.has_envelope else count
            count = bound_obstacles(work, cycle, count)
            count = bound_clearances(work, candidate, cycle, count) if must_stack(work) else count
    if scope.is_swept and goal.sensitivity < math.inf:
        count = bound_sensitivity(work, candidate, count)
    return bound_detours(work, candidate, samples, count) if scope.is_swept and goal.has_detour else count


@inline
def _note_cosines(work: Workspace, scope: Scope, bound: float, first: int, last: int) -> int:
    """Keep the greatest cosine among some terms, and if their bound is the level, give them its derivative."""
    for index in range(first, last):
        term = work.terms[index]
        work.scratch.greatest_cosine = max(work.scratch.greatest_cosine, term.value + bound)
        if scope.objective == TRANSMISSION:
            term.slack, term.row[work.chain.column_count] = math.inf, -1.0
    return last


@inline
def derive_angles(goal: Goal, candidate: Candidate) -> None:
    """Set the crank angles that follow from a shared column."""
    for index in range(goal.target_count):
        target = goal.targets[index]
        if target.column != OWN_ANGLE:
            candidate.angles[index] = candidate.dimensions[target.column] + candidate.sense * target.angle


@kernel
def set_auxiliary_columns(work: Workspace, candidate: Candidate) -> None:
    """Give the columns of the timing and of the shortest link the values that suit the linkage best."""
    goal, chain, dimensions = work.goal, work.chain, candidate.dimensions
    for index in range(goal.target_count - 1, -1, -1):
        target = goal.targets[index]
        if CRANK < target.column < ZERO:
            dimensions[target.column] = candidate.angles[index] - candidate.sense * target.angle
    derive_angles(goal, candidate)
    if CRANK < goal.shortest < ZERO:  # between the two bounds on it
        shortest, longest = extreme_lengths(chain, dimensions)
        dimensions[goal.shortest] = (abs(size_of(chain.lengths[shortest], dimensions)) + longest / goal.ratio) / 2


@kernel
def guess_offset(work: Workspace, candidate: Candidate) -> None:
    """For a start. After that, the descents take care of the offset."""
    goal, chain, dimensions = work.goal, work.chain, candidate.dimensions
    if goal.offset != ZERO:
        set_linkage(chain, work.scratch, candidate)
        lags, weights = 0j, 0.0
        for index in range(goal.mark_count):
            mark = goal.marks[index]
            pose = probe(work, reals(candidate.angles[mark.number]), chain.joint_count)
            moving = read_output(work, pose) if goal.drives_output else load(pose.directions[chain.carrier])
            lags, weights = lags + mark.weight * lag_of(goal, moving[0], mark), weights + mark.weight
        dimensions[goal.offset] = lags.real / weights if goal.output_slides else plane.phase(lags)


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
