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
ON_THE_LINE = 0.01  # the farthest that a dot lies from a line that it marks, as a share of the drawing's size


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


def count_beside(marks: Points, reach: float, paths: list[Points]) -> int:
    """How many of the marks are off the paths, and so do more than decorate them. Some of them stand for all."""
    starts, ends = np.concatenate([path[:-1] for path in paths]), np.concatenate([path[1:] for path in paths])
    stride = len(marks) // 20 + 1
    return stride * sum(bool(distance_to_segments(mark, starts, ends).min() > reach) for mark in marks[::stride, None])


def dots_rival(dots: Points, paths: list[Points]) -> bool:
    """Whether the dots could be the path as well as the lines. One or two beside a curve are centres or pivots."""
    centres = [np.array([centre, centre]) for centre in marks_among(paths)[0]]
    beside = count_beside(dots, ON_THE_LINE * size_of(np.concatenate([dots, *paths])), paths + centres)
    return beside > 2 or (beside > 0 and all(len(path) <= len(dots) for path in paths))


def _centroid(path: Points) -> complex:
    return complex(np.average((path[1:] + path[:-1]) / 2, weights=np.abs(np.diff(path))))


def _is_mark(parts: list[Points]) -> bool:
    points = np.concatenate(parts)
    narrow, wide = sorted((np.ptp(points.real), np.ptp(points.imag)))
    return bool(wide <= MOST_OBLONG * narrow) and (len(parts) > 1 or is_loop(parts[0]))
