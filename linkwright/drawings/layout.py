"""Plane shapes and round numbers, for laying drawings out. Points are complex numbers."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from linkwright.geometry import Points


def bounds(points: Points) -> tuple[complex, complex]:
    """The least and the greatest corner of the bounding box."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def round_down(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((step for step in (2, 5) if step * power <= value), default=1)


def hull(points: Iterable[complex], tolerance: float) -> list[complex]:
    """The convex hull, counter-clockwise, without the corners that stand out by less than the tolerance."""
    distinct: list[complex] = []
    for point in points:
        if all(abs(point - other) > tolerance for other in distinct):
            distinct.append(point)
    distinct.sort(key=lambda point: (round(point.real / tolerance), point.imag))
    corners: list[complex] = []
    for side in (distinct, distinct[::-1]):
        chain: list[complex] = []
        for point in side:
            while len(chain) > 1 and ((point - chain[-2]) / (chain[-1] - chain[-2])).imag <= 1e-12:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners or distinct


def spaced(points: Points, gap: float) -> list[int]:
    """The indices of the first point, and of each that is at least the gap from the one kept before it."""
    kept = [0]
    for index in range(1, len(points)):
        if abs(points[index] - points[kept[-1]]) >= gap:
            kept.append(index)
    return kept


def runs_inside(points: Points, low: complex, high: complex) -> list[Points]:
    """The stretches of a polyline that lie in a box."""
    inside = (low.real <= points.real) & (points.real <= high.real)
    inside &= (low.imag <= points.imag) & (points.imag <= high.imag)
    cuts = np.flatnonzero(np.diff(inside)) + 1
    runs = zip(np.split(points, cuts), np.split(inside, cuts), strict=True)
    return [run for run, flags in runs if len(run) > 1 and flags[0]]


def clipped(polygon: Points, low: complex, high: complex) -> Points:
    """The part of a polygon within a rectangle (Sutherland and Hodgman 1974)."""
    corners = list(polygon.tolist())
    for outwards, wall in ((-1, low), (-1j, low), (1, high), (1j, high)):
        kept = []
        for start, end in pairwise([*corners, *corners[:1]]):
            before, after = (((point - wall) / outwards).real for point in (start, end))
            kept += [start] if before <= 0 else []
            kept += [start + (end - start) * before / (before - after)] if before * after < 0 else []
        corners = kept
    return np.array(corners, complex)


def segments_inside(points: Points, low: complex, high: complex) -> list[Points]:
    """The parts of a polyline's straight sides that are within a rectangle."""
    parts = (clipped(np.array(side), low, high) for side in pairwise(points))
    return [np.unique(part)[[0, -1]] for part in parts if len(part)]
