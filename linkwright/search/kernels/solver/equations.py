"""The normal equations of a step, solved in time linear in the number of targets.

A term touches at most two neighbouring crank angles, so the angles' block is tridiagonal. Eliminating it leaves its
Schur complement, a small dense system for the shared columns. Both are factorised as LDLᵀ.

The equations are one table: a row for each crank angle, and then one for each shared column. Of the shared block, only
the vectors on and above the diagonal are kept.
"""

from typing import NamedTuple

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Reals,
    load_at,
    multiply_add,
    reals,
    store_at,
    total,
    transposed,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.solver.evaluation import Counts
from linkwright.search.kernels.workspace import Equation, Term

Tile = tuple[Reals, Reals, Reals, Reals]
"""Four columns of four neighbouring rows. Sums that do not wait for each other keep the processor busy."""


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


@inline
def _load_tile(rows: Table[Term] | Table[Equation], first: int, start: int) -> Tile:
    one, two, three, four = rows[first].row, rows[first + 1].row, rows[first + 2].row, rows[first + 3].row
    return load_at(one, start), load_at(two, start), load_at(three, start), load_at(four, start)


@inline
def _add_to_tile(tile: Tile, part: Reals, factors: Table[float], start: int) -> Tile:
    return (
        multiply_add(part, factors[start], tile[0]),
        multiply_add(part, factors[start + 1], tile[1]),
        multiply_add(part, factors[start + 2], tile[2]),
        multiply_add(part, factors[start + 3], tile[3]),
    )


@inline
def _add_four_rows(
    target: Table[float], factors: Reals, rows: Table[Term] | Table[Equation], first: int, width: int
) -> None:
    for start in range(0, width, LANES):
        a, b, c, d = _load_tile(rows, first, start)
        pair, other = multiply_add(a, factors[0], b * factors[1]), multiply_add(c, factors[2], d * factors[3])
        store_at(target, start, load_at(target, start) + (pair + other))


@inline
def _four_inners(
    rows: Table[Term] | Table[Equation], first: int, shared: Table[float], column: int, width: int
) -> Reals:
    one = two = three = four = reals(0.0)
    for start in range(column, width, LANES):
        (a, b, c, d), part = _load_tile(rows, first, start), load_at(shared, start)
        one, two = multiply_add(a, part, one), multiply_add(b, part, two)
        three, four = multiply_add(c, part, three), multiply_add(d, part, four)
    one, two, three, four = transposed(one, two, three, four)
    return (one + two) + (three + four)


@kernel
def _add_outer_products(
    equations: Table[Equation], shape: Shape, band: int, rows: Table[Term] | Table[Equation], first: int, last: int
) -> None:
    """To the four shared equations from column `band` on, add each row's weighted outer product with itself."""
    at = shape.angles + band
    for start in range(band, shape.width, 2 * LANES):
        left, right = _load_tile(equations, at, start), _load_tile(equations, at, start + LANES)
        for index in range(first, last):
            row, weight = rows[index].row, rows[index].weight
            left = _add_to_tile(left, load_at(row, start) * weight, row, band)
            right = _add_to_tile(right, load_at(row, start + LANES) * weight, row, band)
        for lane in range(LANES):
            store_at(equations[at + lane].row, start, left[lane])
            if start + LANES < shape.width:
                store_at(equations[at + lane].row, start + LANES, right[lane])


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


@kernel
def solve(equations: Table[Equation], shape: Shape, terms: Table[Term], counts: Counts, shared: Table[float]) -> None:
    """Find the step for the right-hand side -Jᵀ force. `shared` gets its part for the shared columns."""
    for start in range(0, shape.width, LANES):
        store_at(shared, start, 0.0)
    for index in range(shape.angles + 1):
        equations[index].unknown = 0.0
    with_rows = (counts.first_constraint - counts.first_residual) * terms[counts.first_residual].has_row
    rest = counts.first_residual + with_rows - with_rows % LANES
    for index in range(counts.first_residual, rest, LANES):
        forces = reals(terms[index].force, terms[index + 1].force, terms[index + 2].force, terms[index + 3].force)
        _add_four_rows(shared, -forces, terms, index, shape.width)
    for index in range(counts.first_residual, counts.terms):
        term = terms[index]
        if term.force != 0:
            if index >= rest and term.has_row:
                add_scaled(shared, -term.force, term.row, 0, shape.width)
            if term.has_angle:
                equations[term.target].unknown -= term.force * term.by_angle
                equations[term.target + 1].unknown -= term.force * term.by_next_angle
    _eliminate(equations, shape, shared)
    _substitute(equations, shape, shared)


@inline
def _eliminate(equations: Table[Equation], shape: Shape, shared: Table[float]) -> None:
    angles, width = shape
    for index in range(angles):
        if equations[index].upper != 0:
            equations[index + 1].unknown += _multiple(equations[index]) * equations[index].upper
    for index in range(0, angles - angles % LANES, LANES):
        a, b, c, d = equations[index], equations[index + 1], equations[index + 2], equations[index + 3]
        _add_four_rows(shared, reals(_multiple(a), _multiple(b), _multiple(c), _multiple(d)), equations, index, width)
    for index in range(angles - angles % LANES, angles):
        add_scaled(shared, _multiple(equations[index]), equations[index].row, 0, width)
    for column in range(width):
        own = equations[angles + column]
        own.unknown = shared[column]
        add_scaled(shared, _multiple(own), own.row, column - column % LANES, width)


@inline
def _multiple(equation: Equation) -> float:
    return equation.weight * equation.unknown


@inline
def _substitute(equations: Table[Equation], shape: Shape, shared: Table[float]) -> None:
    angles, width = shape
    for band in range(width - LANES, -1, -LANES):
        rests = _four_inners(equations, angles + band, shared, band + LANES, width)
        for lane in range(LANES - 1, -1, -1):
            own, rest = equations[angles + band + lane], rests[lane]
            for other in range(LANES - 1, lane, -1):
                rest += own.row[band + other] * shared[band + other]
            shared[band + lane] = own.weight * (rest - own.unknown)
    for first in range(0, angles, LANES):
        rests = _four_inners(equations, first, shared, 0, width)
        for lane in range(LANES):
            own = equations[first + lane]
            own.unknown = own.weight * (rests[lane] - own.unknown)
    for index in range(angles - 2, -1, -1):
        own = equations[index]
        if own.upper != 0:
            own.unknown += own.weight * own.upper * equations[index + 1].unknown


@inline
def predict(equations: Table[Equation], shape: Shape, shared: Table[float], term: Term) -> float:
    """A term's value after the step that `solve` found, to first order."""
    value = term.value + inner(term.row, shared, shape.width) if term.has_row else term.value
    if term.has_angle:
        value += term.by_angle * equations[term.target].unknown
        value += term.by_next_angle * equations[term.target + 1].unknown
    return value
