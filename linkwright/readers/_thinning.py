"""Thins a dense trace to some of its own points, evenly spaced, with its corners kept."""

import math
from itertools import pairwise

import numpy as np

from linkwright.models.problem import MOST_POINTS
from linkwright.readers._trace import Trace, distance_to_segments

USUAL_POINTS = 200
WIDEST_SPACING = 0.04  # as a share of the size
CLOSE_ENOUGH = 5e-4  # as a share of the size
CORNER_PASSES = 2


def thinned(trace: Trace, notes: list[str]) -> Trace:
    if len(trace) <= MOST_POINTS:
        return trace
    size = trace.size
    # A whole turn of either angle counts as much as the size, so that a dwell keeps its points.
    angles = [np.unwrap(each, period=360) * size / 360 for each in trace.angles]
    places: list[list[float]] = np.column_stack([trace.points.real, trace.points.imag, *angles]).tolist()
    # Measured along a coarse walk, the length is not inflated by noise.
    length = sum(math.dist(places[a], places[b]) for a, b in pairwise(_walk(places, size / 50)))
    spacing = min(length / USUAL_POINTS, WIDEST_SPACING * size)
    while len(kept := _walk(places, spacing)) > MOST_POINTS / 2**CORNER_PASSES:
        spacing *= 1.5
    for _ in range(CORNER_PASSES):
        farthest = _farthest(trace, kept)
        # Noise and smooth bends lift every span's deviation, and a corner lifts only its own.
        limit = max(CLOSE_ENOUGH * size, 2 * float(np.median([distance for _, distance in farthest])))
        kept = sorted({*kept, *(index for index, distance in farthest if distance > limit)})
    deviation = max(distance for _, distance in _farthest(trace, kept))
    notes.append(
        f"Thinned {len(trace):,} points to {len(kept):,}, because a problem takes at most {MOST_POINTS:,}. "
        f"No dropped point is more than {deviation:.2g} from the path through those kept."
    )
    return trace[np.array(kept, dtype=np.intp)]


def _walk(places: list[list[float]], spacing: float) -> list[int]:
    """The ends, and each place that is at least `spacing` from the last one taken."""
    kept, last = [0], places[0]
    for index in range(1, len(places) - 1):
        if math.dist(places[index], last) >= spacing:
            kept.append(index)
            last = places[index]
    return [*kept, len(places) - 1]


def _farthest(trace: Trace, kept: list[int]) -> list[tuple[int, float]]:
    """For each span between kept points, the point farthest from its chord, and how far that is."""
    points, result = trace.points, []
    for start, end in pairwise(kept):
        distances = distance_to_segments(points[start:end], points[start : start + 1], points[end : end + 1])
        result.append((start + int(distances.argmax()), float(distances.max())))
    return result
