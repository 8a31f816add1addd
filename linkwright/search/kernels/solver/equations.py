"""The normal equations of a step, solved in time linear in the number of targets.

A term touches at most two neighbouring crank angles, so the angles' block is tridiagonal. Eliminating it leaves its
Schur complement, a small dense system for the shared columns. Both are factorised as LDLᵀ.

The equations are one table: a row for each crank angle, and then one for each shared column. Of the shared block, only
the vectors on and above the diagonal are kept.
"""

from typing import NamedTuple

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, load_at, multiply_add, reals, store_at, total
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.workspace import Equation, Term


class Shape(NamedTuple):
    angles: int
    """The number of rows for crank angles: none if no target has an angle of its own."""
    width: int


@inline
def add_scaled(target: Table[float], factor: float, source: Table[float], first: int, width: int) -> None:
    for start in range(first, width, LANES):
        store_at(target, start, multiply_add(load_at(source, start), factor, load_at(target, start)))


@inline
def inner(first: Table[float], second: Table[float], width: int) -> float:
    products = reals(0.0)
    for start in range(0, width, LANES):
        products = multiply_add(load_at(first, start), load_at(second, start), products)
    return total(products)


@kernel
def _add_outer_products(
    equations: Table[Equation], shape: Shape, band: int, rows: Table[Term] | Table[Equation], first: int, last: int
) -> None:
    """To the four shared equations from column `band` on, add each row's weighted outer product with itself."""
    at = shape.angles + band
    one, two, three, four = equations[at].row, equations[at + 1].row, equations[at + 2].row, equations[at + 3].row
    for start in range(band, shape.width, LANES):
        a, b, c, d = load_at(one, start), load_at(two, start), load_at(three, start), load_at(four, start)
        for index in range(first, last):
            row = rows[index].row
            part = load_at(row, start) * rows[index].weight
            a, b = multiply_add(part, row[band], a), multiply_add(part, row[band + 1], b)
            c, d = multiply_add(part, row[band + 2], c), multiply_add(part, row[band + 3], d)
        store_at(one, start, a)
        store_at(two, start, b)
        store_at(three, start, c)
        store_at(four, start, d)


@kernel
def add_terms(equations: Table[Equation], shape: Shape, terms: Table[Term], first: int, last: int) -> None:
    """Add JᵀWJ of some terms. Either all of them have rows, or none has."""
    for band in range(0, shape.width if terms[first].has_row else 0, LANES):
        _add_outer_products(equations, shape, band, terms, first, last)
    for index in range(first, last):
        term = terms[index]
        if term.has_angle:
            own, width = equations[term.target], shape.width if term.has_row else 0
            add_scaled(own.row, term.weight * term.by_angle, term.row, 0, width)
            own.diagonal += term.weight * term.by_angle**2
            if term.by_next_angle != 0:
                following = equations[term.target + 1]
                own.upper += term.weight * term.by_angle * term.by_next_angle
                add_scaled(following.row, term.weight * term.by_next_angle, term.row, 0, width)
                following.diagonal += term.weight * term.by_next_angle**2


@inline
def clear(equations: Table[Equation], shape: Shape) -> None:
    for index in range(shape.angles + shape.width):
        equations[index].diagonal = equations[index].upper = 0.0
        for start in range(0, shape.width, LANES):
            store_at(equations[index].row, start, 0.0)


@inline
def copy_damped(equations: Table[Equation], source: Table[Equation], shape: Shape, damping: float) -> None:
    for index in range(shape.angles + shape.width):
        own, original = equations[index], source[index]
        own.diagonal, own.upper = original.diagonal + damping, original.upper
        for start in range(0, shape.width, LANES):
            store_at(own.row, start, load_at(original.row, start))


@kernel
def factorise(equations: Table[Equation], shape: Shape) -> bool:
    """In place, with the angles first. Returns False if rounding has made the matrix indefinite."""
    for index in range(shape.angles):
        own, following = equations[index], equations[index + 1]
        if not own.diagonal > 0:
            return False
        own.weight = -1 / own.diagonal
        if own.upper != 0:
            add_scaled(following.row, own.weight * own.upper, own.row, 0, shape.width)
            following.diagonal += own.weight * own.upper**2
    for band in range(0, shape.width, LANES):
        _add_outer_products(equations, shape, band, equations, 0, shape.angles + band)
        for column in range(band, band + LANES):
            own = equations[shape.angles + column]
            pivot = own.row[column] + own.diagonal
            if not pivot > 0:
                return False
            own.weight = -1 / pivot
            for other in range(column + 1, band + LANES):
                add_scaled(equations[shape.angles + other].row, own.weight * own.row[other], own.row, band, shape.width)
    return True


@inline
def push(equations: Table[Equation], shape: Shape, shared: Table[float], term: Term, force: float) -> None:
    """Add a term's part of the right-hand side, -Jᵀ force. `shared` holds the part for the shared columns."""
    if term.has_row:
        add_scaled(shared, -force, term.row, 0, shape.width)
    if term.has_angle:
        equations[term.target].unknown -= force * term.by_angle
        equations[term.target + 1].unknown -= force * term.by_next_angle


@kernel
def substitute(equations: Table[Equation], shape: Shape, shared: Table[float]) -> None:
    """Replace the right-hand side by the solution."""
    angles, width = shape
    for index in range(angles):
        own = equations[index]
        add_scaled(shared, own.weight * own.unknown, own.row, 0, width)
        equations[index + 1].unknown += own.weight * own.unknown * own.upper
    for column in range(width):
        own = equations[angles + column]
        own.unknown = shared[column]
        add_scaled(shared, own.weight * own.unknown, own.row, column - column % LANES, width)
    for column in range(width - 1, -1, -1):
        own, rest = equations[angles + column], 0.0
        for other in range(width - 1, column, -1):
            rest += own.row[other] * shared[other]
        shared[column] = own.weight * (rest - own.unknown)
    for index in range(angles - 1, -1, -1):
        own = equations[index]
        following = own.upper * equations[index + 1].unknown if own.upper != 0 else 0.0
        own.unknown = own.weight * (inner(own.row, shared, width) + following - own.unknown)


@inline
def predict(equations: Table[Equation], shape: Shape, shared: Table[float], term: Term) -> float:
    """A term's value after the step that `substitute` found, to first order."""
    value = term.value + inner(term.row, shared, shape.width) if term.has_row else term.value
    if term.has_angle:
        value += term.by_angle * equations[term.target].unknown
        value += term.by_next_angle * equations[term.target + 1].unknown
    return value
