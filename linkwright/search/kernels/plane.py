"""Plane geometry on complex numbers, free of library calls so that loops over it vectorise."""

import math

import numpy as np

from linkwright.search.kernels.jit import inline
from linkwright.search.kernels.layout import Row
from linkwright.search.kernels.vectors import multiply_add

TINY = 1e-300
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))


@inline
def direction(angle: float) -> complex:
    """e^(i angle): Taylor's series for a quarter of the angle, doubled twice."""
    turns = np.floor(multiply_add(angle, 1 / math.tau, 0.5))
    quarter = multiply_add(turns, -math.tau / 4, angle / 4)
    square, sine, cosine = quarter * quarter, _SINE[0], _COSINE[0]
    for coefficient in _SINE[1:]:
        sine = multiply_add(sine, square, coefficient)
    for coefficient in _COSINE[1:]:
        cosine = multiply_add(cosine, square, coefficient)
    return _doubled(_doubled(complex(cosine, sine * quarter)))


@inline
def _doubled(unit: complex) -> complex:
    twice = 2 * unit.imag
    return complex(multiply_add(-twice, unit.imag, 1.0), twice * unit.real)


@inline
def dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


@inline
def cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@inline
def length(vector: complex) -> float:
    return math.sqrt(dot(vector, vector))


@inline
def scaled(factor: float, vector: complex) -> complex:
    return complex(factor * vector.real, factor * vector.imag)


@inline
def unit(vector: complex) -> complex:
    return scaled(1 / (length(vector) + TINY), vector)


@inline
def left(vector: complex) -> complex:
    return complex(-vector.imag, vector.real)


@inline
def phase(vector: complex) -> float:
    return math.atan2(vector.imag, vector.real)


@inline
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def nearest_in(box: Row, point: complex) -> complex:
    return complex(clamp(point.real, box[0], box[1]), clamp(point.imag, box[2], box[3]))


@inline
def share_along(point: complex, start: complex, end: complex) -> float:
    """Where on a segment the point's nearest neighbour lies, from 0 to 1."""
    run = end - start
    return clamp(dot(point - start, run) / (dot(run, run) + TINY), 0.0, 1.0)


@inline
def copy(target: Row, source: Row) -> None:
    for column in range(len(source)):
        target[column] = source[column]
