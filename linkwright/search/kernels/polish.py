"""From a rough start to a judged mechanism."""

import math

from linkwright.search.kernels.descent import descend, restore
from linkwright.search.kernels.evaluation import cost_of, evaluate, violation_of
from linkwright.search.kernels.jit import entry, kernel
from linkwright.search.kernels.layout import (
    COST,
    FINE,
    LEVEL,
    LINE,
    MINIMAX,
    SWEPT,
    VIOLATION,
    Bench,
    Goal,
    Row,
    Rows,
)
from linkwright.search.kernels.plane import copy
from linkwright.search.kernels.pool import admit
from linkwright.search.kernels.swept import line_deviation

STEPS, SWEPT_STEPS, MINIMAX_STEPS = 300, 100, 40
ROUGH, CLOSE = 1e-2, 1e-6  # the first damping for a start, and for a mechanism that has already settled once


@entry
def improve(goal: Goal, bench: Bench, starts: Rows, pool: Rows, contenders: int, enough: float) -> int:
    """Polish each start and offer it to the pool, until the best cost is `enough`. Returns evaluations.

    A start is given up once it shows that it will not rank among the first `contenders`.
    """
    evaluations = 0
    for index in range(len(starts)):
        if pool[0, VIOLATION] == 0 and pool[0, COST] <= enough:
            break
        row, last = starts[index], pool[contenders - 1]
        bar = last[COST] if last[VIOLATION] == 0 else math.inf
        evaluations += descend(goal, bench, row, 0, ROUGH, bar, STEPS)
        if row[COST] < pool[-1, COST] or pool[-1, VIOLATION] > 0:
            evaluations += _finish(goal, bench, row, bar)
            admit(pool, row)
    return evaluations


@kernel
def _finish(goal: Goal, bench: Bench, row: Row, bar: float) -> int:
    """Meet every constraint. Those on the motion between targets are dear and seldom in the way, so they come last."""
    spec, scope = goal.specs[0], 0
    evaluations = restore(goal, bench, row, scope) + 1
    promising = row[COST] < bar
    _judge(goal, bench, row)
    if row[VIOLATION] > 0 and promising and (spec.has_detour or spec.has_envelope):
        scope = SWEPT
        evaluations += descend(goal, bench, row, scope, ROUGH, bar, SWEPT_STEPS)
        promising = row[COST] < bar
        evaluations += restore(goal, bench, row, scope | FINE) + 1
        _judge(goal, bench, row)
    if spec.task == LINE and promising and row[VIOLATION] == 0:
        copy(bench.backup, row)
        row[LEVEL] = math.sqrt(row[COST])
        evaluations += descend(goal, bench, row, scope | MINIMAX, CLOSE, math.inf, MINIMAX_STEPS)
        evaluations += restore(goal, bench, row, scope | FINE) + 1
        _judge(goal, bench, row)
        if not (row[VIOLATION] == 0 and row[COST] < bench.backup[COST]):
            copy(row, bench.backup)
    return evaluations


@kernel
def _judge(goal: Goal, bench: Bench, row: Row) -> None:
    residuals, count = evaluate(goal, row, SWEPT | FINE, bench.quantities, bench.terms)
    row[VIOLATION] = violation_of(bench.terms, residuals, count)
    row[COST] = line_deviation(goal, row) ** 2 if goal.specs[0].task == LINE else cost_of(bench.terms, residuals)
