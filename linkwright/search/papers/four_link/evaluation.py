"""All the terms of one mechanism."""

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.papers.four_link.layout import (
    ANGLES,
    COST,
    FINE,
    FIRST,
    FRAME,
    LAST,
    LINE,
    MINIMAX,
    SENSE,
    SWEPT,
    TIMED_FREELY,
    TIMED_FROM_X_AXIS,
    UNTIMED,
    VIOLATION,
    Bench,
    Goal,
    Records,
    Row,
)
from linkwright.search.papers.four_link.limits import keep_limits
from linkwright.search.papers.four_link.residuals import miss_line, miss_targets
from linkwright.search.papers.four_link.swept import COARSE_STEP, FINE_STEP, keep_detour, keep_envelope, line_deviation


@kernel
def evaluate(goal: Goal, row: Row, scope: int, quantities: Records, terms: Records) -> tuple[int, int]:
    """Write the residuals and then the limits. Returns the number of residuals and of all terms."""
    spec = goal.specs[0]
    derive_angles(goal, row)
    if spec.task == LINE:
        residuals, count = miss_line(goal, row, scope & MINIMAX != 0, terms)
    else:
        residuals = count = miss_targets(goal, row, terms)
    count = keep_limits(goal, row, quantities, terms, count)
    step = FINE_STEP if scope & FINE else COARSE_STEP
    if scope & SWEPT and spec.has_detour:
        count = keep_detour(goal, row, step, terms, count)
    if scope & SWEPT and spec.has_envelope:
        count = keep_envelope(goal, row, step, terms, count)
    return residuals, count


@inline
def derive_angles(goal: Goal, row: Row) -> None:
    """Set the crank angles that are not unknowns of their own."""
    timing, targets = goal.specs[0].timing, len(goal.targets)
    if timing == UNTIMED:
        row[ANGLES], row[ANGLES + targets - 1] = row[FIRST], row[LAST]
        return
    zero, sense = (row[FIRST], row[SENSE]) if timing == TIMED_FREELY else (0.0, 1.0)
    if timing == TIMED_FROM_X_AXIS:
        zero = -row[FRAME]
    for index in range(targets):
        row[ANGLES + index] = zero + sense * goal.targets[index].angle
    row[FIRST], row[LAST] = row[ANGLES], row[ANGLES + targets - 1]


@inline
def cost_of(terms: Records, residuals: int) -> float:
    cost = 0.0
    for index in range(residuals):
        cost += terms[index].value ** 2
    return cost


@inline
def violation_of(terms: Records, residuals: int, count: int) -> float:
    """The total by which limits are passed. It is zero for a feasible mechanism, and NaN for nonsense."""
    violation = 0.0
    for index in range(residuals, count):
        if not terms[index].value <= terms[index].slack:
            violation += terms[index].value
    return violation


@kernel
def judge(goal: Goal, bench: Bench, row: Row) -> None:
    """Write a mechanism's cost and violation."""
    residuals, count = evaluate(goal, row, SWEPT | FINE, bench.quantities, bench.terms)
    row[VIOLATION] = violation_of(bench.terms, residuals, count)
    row[COST] = line_deviation(goal, row) ** 2 if goal.specs[0].task == LINE else cost_of(bench.terms, residuals)
