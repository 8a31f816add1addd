"""Levenberg-Marquardt under constraints.

The merit function is the augmented Lagrangian

    Σ residual² + penalty Σ max(0, constraint + multiplier)²

where each multiplier has been divided by the penalty (Nocedal and Wright 2006, section 17.4). A step minimises the
damped linearisation of the merit, which is piecewise quadratic, by guessing which constraints are active until the
guess holds. The multipliers then move by the constraints' predicted values. Good linkages lie in narrow, curved
valleys, so a step that disappoints is corrected back to the valley's floor before it is given up. That needs no new
derivatives, and halves the number of steps. The damping follows Nielsen (1999).
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import EXACT, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import Chain, Goal
from linkwright.search.kernels.solver.equations import (
    Shape,
    add_terms,
    clear,
    copy_damped,
    factorise,
    inner,
    predict,
    solve,
)
from linkwright.search.kernels.solver.evaluation import Counts, cost_of, evaluate, violation_of
from linkwright.search.kernels.workspace import Multiplier, Scope, Solver, Stop, Term, Workspace

LEAST_DAMPING, MOST_DAMPING = 1e-17, 1e8
PENALTY_GROWTH, MOST_PENALTY = 10, 1e4
HOPELESS, HOPELESS_PENALTY = 1e-2, 100.0
"""A violation that such a penalty no longer lowers is a local minimum outside the constraints."""
ACTIVE_SET_ROUNDS = 8
MOST_CORRECTIONS = 4
"""Of a step. A single loop gets one: with more, a line's fit runs on to linkages that stray between its samples."""
GOOD_GAIN, FAIR_GAIN = 0.75, 0.5
"""The share of its predicted gain with which a step needs no correction, and no further one."""
NEAR = 0.1
"""A constraint that was active in the last step is first guessed to be so again, unless it now has this much room."""
REVIEW = 5
"""Steps between two looks at the progress."""
HORIZON, LONG_HORIZON = 10, 25
"""Reviews within which the present rate of progress must reach the cut-off. From eight links on, the best linkages lie
at the ends of long valleys, so patience with a start gains more than further starts do."""
SETTLED, NEARLY_SETTLED = 1e-7, 0.03
"""Relative progress between reviews that is not worth having: for any linkage, and for one that will not win."""
RESTORING_STEPS = 7


class Cutoffs(NamedTuple):
    """The costs by which a descent decides that it can stop."""

    enough: float
    """The whole search stops here."""
    best: float
    useful: float
    """A linkage that will not get below this is of no use."""


class Review(NamedTuple):
    standing: float
    """The cost, with a charge for the violation."""
    violation: float


class Damping(NamedTuple):
    value: float
    growth: float
    """Its factor if the next step fails."""


@kernel
def descend(
    work: Workspace, solver: Solver, candidate: Candidate, scope: Scope, damping: float, cutoffs: Cutoffs, steps: int
) -> None:
    """Improve a linkage until it settles, or shows that it will be of no use. `Scratch.stops` counts the reasons."""
    counts = evaluate(work, candidate, scope)
    work.scratch.evaluations += 1
    work.scratch.stops[
        _iterate(work, solver, candidate, scope, counts, Damping(damping, 2.0), cutoffs, steps).value
    ] += 1
    candidate.cost = cost_of(work.terms, counts)


@inline
def _iterate(
    work: Workspace,
    solver: Solver,
    candidate: Candidate,
    scope: Scope,
    counts: Counts,
    damping: Damping,
    cutoffs: Cutoffs,
    steps: int,
) -> Stop:
    _scale_multipliers(solver.multipliers, counts, 0.0)
    penalty, has_moved, review = 1.0, True, Review(math.inf, math.inf)
    for number in range(steps):
        if number % REVIEW == 0:
            cost, violation = cost_of(work.terms, counts), violation_of(work.terms, counts)
            previous, review = review, Review(cost + violation * violation, violation)
            stop = _reason_to_stop(work, review, previous, cutoffs, penalty)
            if stop != Stop.NOT_YET:
                return stop
            if _has_stalled_outside(review, previous, cost) and penalty < MOST_PENALTY:
                penalty *= PENALTY_GROWTH
                _scale_multipliers(solver.multipliers, counts, 1 / PENALTY_GROWTH)
        if has_moved:
            _gather_residuals(work, solver, counts)
        gain_ratio, corrections = _step(work, solver, candidate, scope, counts, damping.value, penalty)
        has_moved, damping = gain_ratio > 0, _next_damping(damping, gain_ratio, corrections)
        if has_moved and cost_of(work.terms, counts) <= cutoffs.enough and violation_of(work.terms, counts) == 0:
            return Stop.GOOD_ENOUGH
        if not has_moved and damping.value > MOST_DAMPING:
            return Stop.NO_STEP_HELPS
    return Stop.OUT_OF_STEPS


@inline
def _step(
    work: Workspace, solver: Solver, candidate: Candidate, scope: Scope, counts: Counts, damping: float, penalty: float
) -> tuple[float, int]:
    """Move the linkage if a step helps. Returns the step's share of its predicted gain, and its corrections."""
    merit = _merit(work.terms, solver.multipliers, counts, penalty)
    predicted, gain_ratio, corrections = merit - _plan_step(work, solver, counts, damping, penalty, 1.0), -1.0, 0
    if predicted > 0:
        copy_candidate(work.goal, work.chain, work.scratch.trial, candidate)
        gain_ratio, corrections = _try_step(work, solver, scope, counts, penalty, merit, predicted)
    if gain_ratio > 0 or abs(predicted) < 1e-12 * merit:
        _update_multipliers(solver.multipliers, counts)
    if gain_ratio > 0:
        copy_candidate(work.goal, work.chain, candidate, work.scratch.trial)
        evaluate(work, candidate, scope)
    return gain_ratio, corrections


@inline
def _next_damping(damping: Damping, gain_ratio: float, corrections: int) -> Damping:
    if not gain_ratio > 0:
        return Damping(damping.value * damping.growth, 2 * damping.growth)
    fall = 1 / 3 if corrections else 0.2  # a step that needed correcting is nearly as long as one can be
    return Damping(max(damping.value * max(fall, 1 - (2 * gain_ratio - 1) ** 3), LEAST_DAMPING), 2.0)


@inline
def copy_candidate(goal: Goal, chain: Chain, target: Candidate, source: Candidate) -> None:
    """Copy what a descent needs, the level included."""
    target.chain, target.sense = source.chain, source.sense
    for index in range(chain.dyad_count):
        target.modes[index] = source.modes[index]
    for index in range(chain.column_count + 1):
        target.dimensions[index] = source.dimensions[index]
    for index in range(goal.target_count):
        target.angles[index] = source.angles[index]


@inline
def _try_step(
    work: Workspace, solver: Solver, scope: Scope, counts: Counts, penalty: float, merit: float, predicted: float
) -> tuple[float, int]:
    """Move the trial by the step and its corrections. It returns what `_step` does."""
    trying = Workspace(work.goal, work.chain, work.scratch, work.poses, solver.trial_terms, work.width, False)
    stride, shortfall, corrections = _take_step(work, solver, work.scratch.trial), math.inf, 0
    most = MOST_CORRECTIONS if work.chain.dyad_count > 1 else 1
    while True:
        evaluate(trying, work.scratch.trial, scope)
        work.scratch.evaluations += 1
        gain_ratio = (merit - _merit(trying.terms, solver.multipliers, counts, penalty)) / predicted
        if gain_ratio > (FAIR_GAIN if corrections else GOOD_GAIN) or corrections == most:
            break
        if not 1 - gain_ratio < 0.8 * shortfall:  # the corrections do not converge
            break
        _plan_correction(work, solver, trying.terms, counts)
        if not _step_square(work, solver) < stride:
            break
        _take_step(work, solver, work.scratch.trial)
        shortfall, corrections = 1 - gain_ratio, corrections + 1
    return gain_ratio, corrections


@kernel
def restore(work: Workspace, solver: Solver, candidate: Candidate, scope: Scope) -> None:
    """Move a linkage within its constraints, by the way that changes its fit least."""
    for _ in range(RESTORING_STEPS):
        counts = evaluate(work, candidate, scope)
        work.scratch.evaluations += 1
        if not violation_of(work.terms, counts) > 0:
            return
        _scale_multipliers(solver.multipliers, counts, 0.0)
        _gather_residuals(work, solver, counts)
        if _plan_step(work, solver, counts, 1e-4, 1e3 * counts.first_constraint, 0.0) == math.inf:
            return
        _take_step(work, solver, candidate)


@inline
def _reason_to_stop(work: Workspace, review: Review, previous: Review, cutoffs: Cutoffs, penalty: float) -> Stop:
    rate = review.standing / previous.standing
    outlook = review.standing * min(rate, 1.0) ** (LONG_HORIZON if work.chain.dyad_count > 2 else HORIZON)
    if review.standing <= EXACT * work.goal.target_count:
        return Stop.EXACT_FIT
    if (
        math.isnan(review.standing)
        or outlook > cutoffs.useful
        or (outlook > cutoffs.best and rate > 1 - NEARLY_SETTLED)
    ):
        return Stop.WILL_NOT_RANK
    if abs(rate - 1) < SETTLED and (review.violation == 0 or penalty >= MOST_PENALTY):
        return Stop.SETTLED
    if penalty >= HOPELESS_PENALTY and review.violation > max(HOPELESS, 0.9 * previous.violation):
        return Stop.STUCK_OUTSIDE
    return Stop.NOT_YET


@inline
def _has_stalled_outside(review: Review, previous: Review, cost: float) -> bool:
    """Whether the violation matters, and neither it nor the cost is falling."""
    stalled = review.violation > previous.violation / 2 and review.standing > 0.99 * previous.standing
    return stalled and review.violation > 1e-3 * math.sqrt(cost)


@inline
def _shape(work: Workspace) -> Shape:
    return Shape(work.goal.target_count if work.goal.has_own_angles else 0, work.width)


@inline
def _scale_multipliers(multipliers: Table[Multiplier], counts: Counts, factor: float) -> None:
    for index in range(counts.first_constraint, counts.terms):
        multipliers[index].estimate = factor * multipliers[index].estimate if factor else 0.0


@inline
def _update_multipliers(multipliers: Table[Multiplier], counts: Counts) -> None:
    for index in range(counts.first_constraint, counts.terms):
        multipliers[index].estimate = max(multipliers[index].estimate + multipliers[index].predicted, 0.0)


@inline
def _merit(terms: Table[Term], multipliers: Table[Multiplier], counts: Counts, penalty: float) -> float:
    squares = 0.0
    for index in range(counts.first_constraint, counts.terms):
        excess = terms[index].value + multipliers[index].estimate
        if not excess <= 0:
            squares += excess * excess
    return cost_of(terms, counts) + penalty * squares


@inline
def _gather_residuals(work: Workspace, solver: Solver, counts: Counts) -> None:
    clear(solver.fit_equations, _shape(work))
    add_terms(solver.fit_equations, _shape(work), work.terms, counts.first_residual, counts.first_constraint)


@kernel
def _plan_step(work: Workspace, solver: Solver, counts: Counts, damping: float, penalty: float, pull: float) -> float:
    """Find the step, and return the merit that it predicts. With a `pull` of zero, residuals only resist change."""
    terms, multipliers, equations, shape = work.terms, solver.multipliers, solver.equations, _shape(work)
    for index in range(counts.first_residual, counts.first_constraint):
        terms[index].force = pull * terms[index].value
    for index in range(counts.first_constraint, counts.terms):
        term, multiplier = terms[index], multipliers[index]
        multiplier.is_active = term.value > 0 or (multiplier.estimate > 0 and term.value > -multiplier.estimate - NEAR)
        multiplier.predicted = term.value
    squares = 0.0
    for attempt in range(ACTIVE_SET_ROUNDS):
        copy_damped(equations, solver.fit_equations, shape, damping)
        for index in range(counts.first_constraint, counts.terms):
            term, multiplier = terms[index], multipliers[index]
            term.weight = penalty if multiplier.is_active else 0.0
            term.force = penalty * (term.value + multiplier.estimate) if multiplier.is_active else 0.0
            if term.curvature and multipliers[index - 1].is_active:  # the Hessian of the constraint before it
                curved = multipliers[index - 1]
                term.weight = (
                    penalty * term.curvature * max(max(terms[index - 1].value, curved.predicted) + curved.estimate, 0.0)
                )
            if term.weight:
                add_terms(equations, shape, terms, index, index + 1)
        if not factorise(equations, shape):
            return math.inf
        solve(equations, shape, terms, counts, work.scratch.step)
        changed, squares = False, 0.0
        for index in range(counts.first_constraint, counts.terms):
            multiplier = multipliers[index]
            multiplier.predicted = predict(equations, shape, work.scratch.step, terms[index])
            if terms[index].curvature:
                squares, multiplier.predicted = squares + terms[index].weight / penalty * multiplier.predicted**2, 0.0
            excess = multiplier.predicted + multiplier.estimate
            squares += max(excess, 0.0) ** 2
            # Late rounds only add constraints, so that the rounds cannot cycle.
            wanted = excess > 0 or (multiplier.is_active and attempt >= ACTIVE_SET_ROUNDS // 2)
            changed, multiplier.is_active = changed or wanted != multiplier.is_active, wanted
        if not changed:
            break
    cost = 0.0
    for index in range(counts.first_residual, counts.first_constraint):
        multipliers[index].predicted = predict(equations, shape, work.scratch.step, terms[index])
        cost += multipliers[index].predicted ** 2
    return cost + penalty * squares


@inline
def _plan_correction(work: Workspace, solver: Solver, trial_terms: Table[Term], counts: Counts) -> None:
    """Find a second step, with the same matrix, that undoes what the linearisation of the first one missed."""
    for index in range(counts.first_residual, counts.terms):
        term, surprise = work.terms[index], trial_terms[index].value - solver.multipliers[index].predicted
        term.force = term.weight * surprise if term.weight and abs(surprise) < 1e3 else 0.0  # a peak can vanish
    solve(solver.equations, _shape(work), work.terms, counts, work.scratch.step)


@inline
def _step_square(work: Workspace, solver: Solver) -> float:
    square = inner(work.scratch.step, work.scratch.step, work.width)
    for index in range(_shape(work).angles):
        square += solver.equations[index].unknown ** 2
    return square


@inline
def _take_step(work: Workspace, solver: Solver, candidate: Candidate) -> float:
    """Returns the square of the step's length."""
    for column in range(work.width):
        candidate.dimensions[column] += work.scratch.step[column]
    for index in range(_shape(work).angles):
        candidate.angles[index] += solver.equations[index].unknown
    return _step_square(work, solver)
