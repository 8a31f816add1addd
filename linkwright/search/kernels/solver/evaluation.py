"""All the terms of one linkage, row by row: first its residuals, and then its constraints.

To minimise the greatest of a quantity's terms, one more unknown, the level, is kept above each of them and is itself
the only residual.
"""

import math
from importlib import import_module
from typing import NamedTuple

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.compiler.records import Table, array, new
from linkwright.search.kernels.compiler.subroutines import switch
from linkwright.search.kernels.goal import (
    BOUND,
    COLUMNS,
    LARGEST_MISS,
    OBJECTIVE,
    QUANTITIES,
    RESIDUAL,
    SQUARES,
    Chain,
    Goal,
    Row,
)
from linkwright.search.kernels.kinematics.placing import set_linkage
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.solver.auxiliaries import derive_angles
from linkwright.search.kernels.terms.writing import add_derivative, begin, copy_term
from linkwright.search.kernels.workspace import (
    FINE_SAMPLES,
    Equation,
    Memory,
    Multiplier,
    Poses,
    Scope,
    Scratch,
    Solver,
    Term,
    Workspace,
    most_misses,
)

_FILES = [import_module(f"linkwright.search.kernels.quantities.{name}") for name in QUANTITIES]
_write_quantity = switch([file.write for file in _FILES])


class Counts(NamedTuple):
    """Where the residuals start, where the constraints start, and where those end."""

    first_residual: int
    first_constraint: int
    terms: int


def new_memory(goal: Goal, chains: Table[Chain], *later_rows: str) -> Memory:
    """Room for every row's terms in any of the chains, and for the weighted misses or the level."""
    largest, targets = chains[0] if len(chains) == 1 else _largest_of(chains), int(goal.target_count)
    quantities = [*array(goal.rows)["quantity"][: goal.row_count].tolist(), *map(QUANTITIES.index, later_rows)]
    terms = most_misses(goal) + sum(int(_FILES[number].most_terms(goal, largest)) for number in quantities)
    equations = (new(Equation, targets + COLUMNS) for _ in range(2))
    solver = Solver(new(Term, terms), new(Multiplier, terms), *equations)
    return Memory(new(Scratch), new(Poses, 2 + max(targets, FINE_SAMPLES) // LANES), new(Term, terms), solver)


def _largest_of(chains: Table[Chain]) -> Chain:
    largest = new(Chain)[0]
    for name in (name for name in Chain.__annotations__ if name.endswith("_count")):
        setattr(largest, name, array(chains)[name].max())
    return largest


@inline
def width_of(chain: Chain, has_level: bool) -> int:
    return (chain.column_count + has_level + LANES - 1) // LANES * LANES


@inline
def fitting(is_swept: bool, samples: int) -> Scope:
    """The scope of least squares."""
    return Scope(integer(SQUARES), is_swept, samples, False, math.inf)


@inline
def level_weight(objective: int) -> float:
    """It is low, so that what the level bounds is held firmly below it while it falls."""
    return 0.1 if objective == LARGEST_MISS else 0.02


@kernel
def evaluate(work: Workspace, candidate: Candidate, scope: Scope) -> Counts:
    goal, column = work.goal, work.chain.column_count
    derive_angles(goal, candidate)
    set_linkage(work.chain, work.scratch, candidate)
    first_residual = 0
    count = misses = work.scratch.miss_count = write_row(work, candidate, scope, goal.rows[0], 0)
    if scope.objective != SQUARES:
        weight, first_residual, count = level_weight(scope.objective), misses, misses + 1
        add_derivative(begin(work.terms[misses], weight * candidate.dimensions[column]), work.width, column, weight)
    elif goal.has_weights:
        first_residual, count = misses, 2 * misses
        for index in range(misses):
            weight = goal.targets[index // goal.misses_per_target].weight
            copy_term(work.terms[misses + index], work.terms[index], work.width, weight)
    if scope.objective == SQUARES and goal.rows[1].role == RESIDUAL:
        count = write_row(work, candidate, scope, goal.rows[1], count)
    first_constraint = count
    for index in range(1, goal.row_count):
        if goal.rows[index].role == BOUND:
            count = write_row(work, candidate, scope, goal.rows[index], count)
        elif goal.rows[index].quantity == scope.objective:
            count = _keep_below_the_level(work, candidate, scope, count)
    return Counts(first_residual, first_constraint, count)


@kernel
def write_row(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    return _write_quantity(row.quantity, work, candidate, scope, row, count)


@inline
def _objective(scratch: Scratch, quantity: int, level: float) -> Row:
    scratch.row.quantity, scratch.row.role, scratch.row.high = quantity, OBJECTIVE, level
    return scratch.row


@inline
def _keep_below_the_level(work: Workspace, candidate: Candidate, scope: Scope, count: int) -> int:
    column = work.chain.column_count
    last = write_row(
        work, candidate, scope, _objective(work.scratch, scope.objective, candidate.dimensions[column]), count
    )
    for index in range(count, last):
        term = work.terms[index]
        term.slack = math.inf  # the level is only an aid, and rules nothing out
        term.row[column] = 0.0 if term.curvature else -1.0
    return last


@kernel
def measure(work: Workspace, candidate: Candidate, quantity: int, counts: Counts) -> float:
    """The value of one of the goal's objectives, for the linkage that was evaluated last. It is NaN for nonsense."""
    row, scope, greatest = _objective(work.scratch, quantity, 0.0), fitting(True, FINE_SAMPLES), 0.0
    values = Workspace(work.goal, work.chain, work.scratch, work.poses, work.terms, work.width, False)
    for index in range(counts.terms, write_row(values, candidate, scope, row, counts.terms)):
        if work.terms[index].value > greatest or math.isnan(work.terms[index].value):
            greatest = work.terms[index].value
    return greatest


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
