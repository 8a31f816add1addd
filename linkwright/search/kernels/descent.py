"""Levenberg-Marquardt under limits.

The merit is the augmented Lagrangian  Σ residual² + stiffness Σ max(0, limit + shift)².  Each step minimises its damped
linearisation, which is piecewise quadratic, and then moves the shifts. Good designs lie in narrow, curved valleys, so a
step that disappoints gets a second-order correction before it is given up.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.equations import add_term, change_of, copy_damped, factorise, gather, solve
from linkwright.search.kernels.evaluation import cost_of, evaluate, violation_of
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.layout import COST, EXACT, SHARED, UNTIMED, Bench, Goal, Records, Row
from linkwright.search.kernels.plane import copy

LEAST_DAMPING, MOST_DAMPING = 1e-17, 1e8
MOST_STIFFNESS = 1e4
ACTIVE_SET_ROUNDS = 8
REVIEW = 5  # steps between looks at the progress
HORIZON = 10  # reviews over which the present rate of progress must get below the bar
SETTLED = 1e-7  # relative progress between reviews that is not worth having
NEARLY_SETTLED = 0.01  # the same, for a mechanism that will not become the best


class Hopes(NamedTuple):
    """Costs to beat."""

    enough: float
    best: float
    bar: float
    """A mechanism that will not get below this is of no use."""


class Sizes(NamedTuple):
    residuals: int
    terms: int
    angles: int


@inline
def _sizes(goal: Goal, counts: tuple[int, int]) -> Sizes:
    return Sizes(counts[0], counts[1], len(goal.targets) if goal.specs[0].timing == UNTIMED else 0)


@kernel
def _merit(terms: Records, tallies: Records, sizes: Sizes, stiffness: float) -> float:
    penalty = 0.0
    for index in range(sizes.residuals, sizes.terms):
        excess = terms[index].value + tallies[index].shift
        if not excess <= 0:
            penalty += excess * excess
    return cost_of(terms, sizes.residuals) + stiffness * penalty


@kernel
def _plan(bench: Bench, terms: Records, sizes: Sizes, damping: float, stiffness: float, urge: float) -> float:
    """Write the step, and return the merit that it promises. With no `urge`, the residuals only resist change."""
    tallies = bench.tallies
    for index in range(sizes.residuals):
        tallies[index].pull = urge * terms[index].value
    for index in range(sizes.residuals, sizes.terms):
        tallies[index].active = terms[index].value + tallies[index].shift > 0
    penalty = 0.0
    for attempt in range(ACTIVE_SET_ROUNDS):
        copy_damped(bench.equations, bench.fit_equations, damping, sizes.angles)
        for index in range(sizes.residuals, sizes.terms):
            tally = tallies[index]
            tally.pull = stiffness * (terms[index].value + tally.shift) if tally.active else 0.0
            if tally.active:
                add_term(bench.equations, terms[index], stiffness)
        if not factorise(bench.equations, sizes.angles):
            return math.inf
        solve(bench.equations, terms, tallies, sizes.terms, sizes.angles, bench.step)
        changed, penalty = False, 0.0
        for index in range(sizes.residuals, sizes.terms):
            tally = tallies[index]
            tally.predicted = terms[index].value + change_of(terms[index], bench.step)
            excess = tally.predicted + tally.shift
            penalty += max(excess, 0.0) ** 2
            # Late rounds only add limits, so that the rounds cannot cycle.
            wanted = excess > 0 or (tally.active and attempt >= ACTIVE_SET_ROUNDS // 2)
            if wanted != tally.active and attempt < ACTIVE_SET_ROUNDS - 1:
                tally.active, changed = wanted, True
        if not changed:
            break
    cost = 0.0
    for index in range(sizes.residuals):
        tallies[index].predicted = terms[index].value + change_of(terms[index], bench.step)
        cost += tallies[index].predicted ** 2
    return cost + stiffness * penalty


@inline
def _correct(bench: Bench, terms: Records, trial_terms: Records, sizes: Sizes, stiffness: float) -> bool:
    """Move the trial so as to undo what the linearisation missed, if that is a small part of the step."""
    for index in range(sizes.terms):
        tally = bench.tallies[index]
        weight = 1.0 if index < sizes.residuals else stiffness * tally.active
        tally.pull = weight * (trial_terms[index].value - tally.predicted)
    solve(bench.equations, terms, bench.tallies, sizes.terms, sizes.angles, bench.correction)
    stride, nudge = 0.0, 0.0
    for column in range(SHARED + sizes.angles):
        stride += bench.step[column] ** 2
        nudge += bench.correction[column] ** 2
    if not nudge < stride:
        return False
    for column in range(SHARED + sizes.angles):
        bench.trial[column] += bench.correction[column]
    return True


@kernel
def descend(goal: Goal, bench: Bench, row: Row, scope: int, damping: float, hopes: Hopes, steps: int) -> int:
    """Improve a mechanism until it settles, or shows that it will not fulfil the hopes. Returns evaluations."""
    terms, trial_terms, tallies, trial = bench.terms, bench.trial_terms, bench.tallies, bench.trial
    sizes = _sizes(goal, evaluate(goal, row, scope, bench.quantities, terms))
    for index in range(sizes.terms):
        tallies[index].shift = 0.0
    evaluations, stiffness, growth, moved = 1, 1.0, 2.0, True
    reviewed, reviewed_violation = math.inf, math.inf
    for number in range(steps):
        if number % REVIEW == 0:
            cost, violation = cost_of(terms, sizes.residuals), violation_of(terms, sizes.residuals, sizes.terms)
            standing = cost + violation * violation
            rate = standing / reviewed
            outlook = standing * min(rate, 1.0) ** HORIZON
            if not standing > EXACT * len(goal.targets) or outlook > hopes.bar:
                break
            if outlook > hopes.best and rate > 1 - NEARLY_SETTLED:
                break
            if abs(rate - 1) < SETTLED and (violation == 0 or stiffness >= MOST_STIFFNESS):
                break
            if (
                violation > reviewed_violation / 2
                and rate > 0.99
                and violation > 1e-3 * math.sqrt(cost)
                and stiffness < MOST_STIFFNESS
            ):
                stiffness *= 10
                for index in range(sizes.residuals, sizes.terms):
                    tallies[index].shift /= 10
            reviewed, reviewed_violation = standing, violation
        if moved:
            gather(bench.fit_equations, terms, sizes.residuals, sizes.angles)
        merit = _merit(terms, tallies, sizes, stiffness)
        promise = merit - _plan(bench, terms, sizes, damping, stiffness, 1.0)
        gain = -1.0
        if promise > 0:
            copy(trial, row)
            for column in range(SHARED + sizes.angles):
                trial[column] += bench.step[column]
            for attempt in range(2):
                evaluate(goal, trial, scope, bench.quantities, trial_terms)
                evaluations += 1
                gain = (merit - _merit(trial_terms, tallies, sizes, stiffness)) / promise
                if attempt or gain > 0.75 or not _correct(bench, terms, trial_terms, sizes, stiffness):
                    break
        moved = gain > 0
        if moved or abs(promise) < 1e-12 * merit:
            for index in range(sizes.residuals, sizes.terms):
                tallies[index].shift = max(tallies[index].shift + tallies[index].predicted, 0.0)
        if moved:
            copy(row, trial)
            terms, trial_terms = trial_terms, terms
            if (
                cost_of(terms, sizes.residuals) <= hopes.enough
                and violation_of(terms, sizes.residuals, sizes.terms) == 0
            ):
                break
            damping, growth = max(damping * max(0.2, 1 - (2 * gain - 1) ** 3), LEAST_DAMPING), 2.0  # Nielsen 1999
        else:
            damping, growth = damping * growth, 2 * growth
            if damping > MOST_DAMPING:
                break
    row[COST] = cost_of(terms, sizes.residuals)
    return evaluations


@kernel
def restore(goal: Goal, bench: Bench, row: Row, scope: int) -> int:
    """Move a mechanism within its limits, by the way that changes its fit least. Returns evaluations."""
    terms, rounds = bench.terms, 8
    for evaluations in range(1, rounds):
        sizes = _sizes(goal, evaluate(goal, row, scope, bench.quantities, terms))
        if not violation_of(terms, sizes.residuals, sizes.terms) > 0:
            return evaluations
        for index in range(sizes.terms):
            bench.tallies[index].shift = 0.0
        gather(bench.fit_equations, terms, sizes.residuals, sizes.angles)
        if _plan(bench, terms, sizes, 1e-4, 1e3 * sizes.residuals, 0.0) == math.inf:
            return evaluations
        for column in range(SHARED + sizes.angles):
            row[column] += bench.step[column]
    return rounds - 1
