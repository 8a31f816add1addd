"""Plane geometry on arrays. A point or a vector is a complex number, so multiplying by a unit vector turns it."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]


def dot(first: Points | complex, second: Points | complex) -> Reals:
    return np.asarray((first * second.conjugate()).real)


def cross(first: Points | complex, second: Points | complex) -> Reals:
    """Positive if the second vector points to the left of the first."""
    return np.asarray((first.conjugate() * second).imag)


def unit(vector: complex) -> complex:
    """The vector's direction. That of a zero vector is +x."""
    return vector / abs(vector) if vector else 1 + 0j


def other_leg(leg: Reals) -> Reals:
    """The other leg of a right triangle whose hypotenuse is 1. It is 0 if the given leg is too long."""
    return np.sqrt(np.maximum(1 - leg * leg, 0))


def off_segment(points: Points, first: complex | Points, last: complex | Points) -> Reals:
    """The distance of each point from its segment."""
    run, offset = last - first, points - first
    share = (offset * np.conj(run)).real / np.maximum(np.abs(run) ** 2, np.finfo(float).tiny)
    return np.asarray(np.abs(offset - np.clip(share, 0, 1) * run))
