"""What the papers' kernels do with vectors, beyond their arithmetic."""

import math

from numpy.polynomial import Polynomial

from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    dot,
    load_at,
    maximum,
    minimum,
    multiply_add,
    reals,
    sqrt,
    store_at,
    where,
)
from linkwright.search.kernels.plane import TINY
from linkwright.search.papers.base import Row


def _convergent(first: float) -> tuple[float, ...]:
    """Of atan(t) / t = 1 / (1 + t² / (3 + 4t² / (5 + 9t² / ...))): the numerator if `first` is 0, and the denominator
    if it is 1. The coefficients are those of t², highest first. Twelve terms are exact to rounding up to tan(π/8)."""
    before, current = Polynomial([first]), Polynomial([1.0])
    for term in range(1, 12):
        before, current = current, (2 * term + 1) * current + Polynomial([0, term * term]) * before
    return tuple(current.coef[::-1].tolist())


_NUMERATOR, _DENOMINATOR = _convergent(0), _convergent(1)


@inline
def _polynomial(coefficients: tuple[float, ...], value: Reals) -> Reals:
    result = reals(coefficients[0])
    for coefficient in coefficients[1:]:
        result = multiply_add(result, value, coefficient)
    return result


@inline
def phases(vectors: Points) -> Reals:
    """Their angles, from -π to π. Each is measured from the nearest axis or diagonal."""
    x, y = abs(vectors.real), abs(vectors.imag)
    short, long = minimum(x, y), maximum(x, y)
    diagonal = short > (math.sqrt(2) - 1) * long
    tangent = where(diagonal, short - long, short) / (where(diagonal, short + long, long) + TINY)
    angle = tangent * _polynomial(_NUMERATOR, tangent * tangent) / _polynomial(_DENOMINATOR, tangent * tangent)
    angle = where(diagonal, angle + math.pi / 4, angle)
    angle = where(y > x, math.pi / 2 - angle, angle)
    angle = where(vectors.real < 0.0, math.pi - angle, angle)
    return where(vectors.imag < 0.0, -angle, angle)


@inline
def lengths(vectors: Points) -> Reals:
    return sqrt(dot(vectors, vectors))


@inline
def units(vectors: Points) -> Points:
    return vectors * (1.0 / (lengths(vectors) + TINY))


@inline
def signs_of(values: Reals) -> Reals:
    return where(values < 0.0, -1.0, 1.0)


@inline
def clamped(values: Reals, low: Reals | float, high: Reals | float) -> Reals:
    return minimum(maximum(values, low), high)


@inline
def load_part(row: Row, start: int) -> Reals:
    """Neighbouring numbers of a row. Its last one fills the lanes beyond its end."""
    last = len(row) - 1
    if start + LANES <= len(row):
        return load_at(row, start)
    return reals(row[start], row[min(start + 1, last)], row[last], row[last])


@inline
def store_part(row: Row, start: int, values: Reals) -> None:
    """Write neighbouring numbers of a row, as far as it goes."""
    if start + LANES <= len(row):
        store_at(row, start, values)
        return
    for lane in range(LANES - 1):
        if start + lane < len(row):
            row[start + lane] = values[lane]
