"""From a rough start to a judged mechanism."""

import math

from linkwright.search.kernels.descent import Hopes, descend, restore
from linkwright.search.kernels.evaluation import cost_of, evaluate, violation_of
from linkwright.search.kernels.jit import entry, inline, kernel
from linkwright.search.kernels.layout import (
    COST,
    DYAD_ERROR,
    FINE,
    LEVEL,
    LINE,
    MINIMAX,
    NEVER,
    SCOPE,
    SWEPT,
    VIOLATION,
    Bench,
    Goal,
    Pool,
    Row,
    Rows,
)
from linkwright.search.kernels.plane import copy
from linkwright.search.kernels.pool import admit, recall
from linkwright.search.kernels.swept import line_deviation

STEPS, SWEPT_STEPS, MINIMAX_STEPS = 300, 100, 40
ROUGH, CLOSE = 1e-2, 1e-6  # the first damping for a start, and for a mechanism that has already settled once


@entry
def improve(goal: Goal, bench: Bench, pool: Pool, starts: Rows) -> int:
    """Offer each start to the pool, until the best cost is enough. Returns evaluations."""
    evaluations = 0
    for index in range(len(starts)):
        if not is_done(pool):
            evaluations += offer(goal, bench, pool, starts[index])
    return evaluations


@kernel
def offer(goal: Goal, bench: Bench, pool: Pool, row: Row) -> int:
    """Polish a start and give it its rank. It is given up once it shows that it will not be among the contenders."""
    rows = pool.rows
    enough = NEVER if goal.specs[0].task == LINE else pool.enough  # a line is judged by another cost
    hopes = Hopes(enough, _feasible_cost(rows[0]), _feasible_cost(rows[pool.contenders - 1]))
    row[DYAD_ERROR] = 0
    evaluations = descend(goal, bench, row, int(row[SCOPE]), ROUGH, hopes, SWEPT_STEPS if row[SCOPE] else STEPS)
    if row[COST] < _feasible_cost(rows[-1]):
        evaluations += _finish(goal, bench, row, pool.memory, hopes)
        admit(rows, row)
    return evaluations


@inline
def is_done(pool: Pool) -> bool:
    return _feasible_cost(pool.rows[0]) <= pool.enough


@inline
def _feasible_cost(row: Row) -> float:
    return float(row[COST]) if row[VIOLATION] == 0 else math.inf


@kernel
def _finish(goal: Goal, bench: Bench, row: Row, memory: Rows, hopes: Hopes) -> int:
    """Meet every constraint. Those on the motion between targets are dear and seldom in the way, so they come last."""
    spec, scope, promising = goal.specs[0], int(row[SCOPE]), row[COST] < hopes.bar
    evaluations = restore(goal, bench, row, scope | FINE) + 1
    judge(goal, bench, row)
    strays = row[VIOLATION] > 0 and not scope and (spec.has_detour or spec.has_envelope)
    if not (promising and (strays or spec.task == LINE)) or recall(memory, row):
        return evaluations
    if strays:
        row[SCOPE] = scope = SWEPT
        evaluations += descend(goal, bench, row, scope, ROUGH, hopes, SWEPT_STEPS)
        promising = row[COST] < hopes.bar
        evaluations += restore(goal, bench, row, scope | FINE) + 1
        judge(goal, bench, row)
    if spec.task == LINE and promising and row[VIOLATION] == 0:
        copy(bench.backup, row)
        row[LEVEL] = math.sqrt(row[COST])
        evaluations += descend(
            goal, bench, row, scope | MINIMAX, CLOSE, Hopes(NEVER, math.inf, math.inf), MINIMAX_STEPS
        )
        evaluations += restore(goal, bench, row, scope | FINE) + 1
        judge(goal, bench, row)
        if not (row[VIOLATION] == 0 and row[COST] < bench.backup[COST]):
            copy(row, bench.backup)
    return evaluations


@kernel
def judge(goal: Goal, bench: Bench, row: Row) -> None:
    """Write a mechanism's cost and violation."""
    residuals, count = evaluate(goal, row, SWEPT | FINE, bench.quantities, bench.terms)
    row[VIOLATION] = violation_of(bench.terms, residuals, count)
    row[COST] = line_deviation(goal, row) ** 2 if goal.specs[0].task == LINE else cost_of(bench.terms, residuals)
