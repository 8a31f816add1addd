"""Finds the small circles, squares and crosses with which a drawing marks points."""

import numpy as np
from scipy.spatial import KDTree

from linkwright.readers.common.trace import Points, distance_to_segments, size_of
from linkwright.readers.vector.joining import is_loop

# The size of a mark, as a share of the drawing's.
LARGEST = 0.2
LARGEST_OF_TWO = 0.1
MOST_UNEQUAL = 2.0  # the ratio of the largest mark to the smallest
MOST_OBLONG = 1.5
MOST_PARTS = 8


def marks_among(paths: list[Points]) -> tuple[Points, float, list[Points]]:
    """The centres of the marks in drawn order, the size of the largest, and the paths that are not part of a mark."""
    none = np.array([], dtype=np.complex128), 0.0, paths
    whole, sizes = size_of(np.concatenate(paths)), np.array([size_of(path) for path in paths])
    small = np.flatnonzero(sizes <= LARGEST * whole).tolist()
    if len(small) < 2:
        return none
    centres = np.array([_centroid(paths[index]) for index in small])
    places = np.column_stack([centres.real, centres.imag])
    # The parts of one mark, such as the arms of a cross or a ring and its dot, have one centre.
    distances, nearest = KDTree(places).query(places, k=MOST_PARTS, distance_upper_bound=sizes[small].min() / 20)
    parts: dict[int, list[int]] = {}
    for index, first in zip(small, np.where(np.isfinite(distances), nearest, len(small)).min(axis=1), strict=True):
        parts.setdefault(int(first), []).append(index)
    marks = {first: members for first, members in parts.items() if _is_mark([paths[index] for index in members])}
    extents = [float(sizes[members].max()) for members in marks.values()]
    if len(marks) < 2 or max(extents) > MOST_UNEQUAL * min(extents):
        return none
    if len(marks) == 2 and max(extents) > LARGEST_OF_TWO * whole:
        return none
    taken = {index for members in marks.values() for index in members}
    return centres[list(marks)], max(extents), [path for index, path in enumerate(paths) if index not in taken]


def lie_on(marks: Points, reach: float, paths: list[Points]) -> bool:
    """Whether the marks only decorate the paths. Some of them stand for all."""
    starts, ends = np.concatenate([path[:-1] for path in paths]), np.concatenate([path[1:] for path in paths])
    tried = marks[:: len(marks) // 20 + 1, None]
    return all(distance_to_segments(mark, starts, ends).min() <= reach for mark in tried)


def _centroid(path: Points) -> complex:
    return complex(np.average((path[1:] + path[:-1]) / 2, weights=np.abs(np.diff(path))))


def _is_mark(parts: list[Points]) -> bool:
    points = np.concatenate(parts)
    narrow, wide = sorted((np.ptp(points.real), np.ptp(points.imag)))
    return bool(wide <= MOST_OBLONG * narrow) and (len(parts) > 1 or is_loop(parts[0]))
