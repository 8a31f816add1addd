"""Plane geometry on single complex numbers, and a little on whole vectors of them."""

import math
from typing import Any

from linkwright.search.kernels.compiler import lanes
from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import Points, Reals, floor, maximum, minimum, multiply_add, points, reals
from linkwright.search.kernels.compiler.records import Table

TINY = 1e-300
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))


@inline
def integer(value: int) -> int:
    """The same number as an int64. Constants and indices have other types, and numba compiles anew for each type."""
    return value + 0


@inline
def directions(angle: Reals) -> Points:
    """e^(i angle): Taylor's series for a quarter of the angle, doubled twice."""
    turns = floor(multiply_add(angle, 1 / math.tau, 0.5))
    quarter = multiply_add(turns, -math.tau / 4, angle * 0.25)
    square, sine, cosine = quarter * quarter, reals(_SINE[0]), reals(_COSINE[0])
    for coefficient in _SINE[1:]:
        sine = multiply_add(sine, square, coefficient)
    for coefficient in _COSINE[1:]:
        cosine = multiply_add(cosine, square, coefficient)
    sine *= quarter
    for _ in range(2):
        twice = sine + sine
        cosine, sine = multiply_add(-twice, sine, 1.0), twice * cosine
    return points(cosine, sine)


@inline
def gathered(a: complex, b: complex, c: complex, d: complex) -> Points:
    return points(reals(a.real, b.real, c.real, d.real), reals(a.imag, b.imag, c.imag, d.imag))


@inline
def offset_from_segment(point: Points, start: Any, end: Any) -> tuple[Points, Reals]:
    """From the nearest point of a segment to a point, and the share of the segment at which that is."""
    run, offset = points(end.real, end.imag) - start, point - start
    share = minimum(maximum(lanes.dot(offset, run) / (lanes.dot(run, run) + 1e-30), 0.0), 1.0)
    return offset - run * share, share


@inline
def direction(angle: float) -> complex:
    return directions(reals(angle))[0]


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
def nearest_in(low: complex, high: complex, point: complex) -> complex:
    """The nearest point of the box between two corners."""
    return complex(clamp(point.real, low.real, high.real), clamp(point.imag, low.imag, high.imag))


@inline
def copy(target: Table[float], source: Table[float]) -> None:
    for column in range(len(source)):
        target[column] = source[column]
