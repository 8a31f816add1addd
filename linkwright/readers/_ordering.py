"""Recognises points that are not in the order of a path, and chains them into a loop."""

import numpy as np

from linkwright.readers._trace import Indices, Points, Trace

LEAST_POINTS = 10
MOST_CHAINED = 2000
LONG_STEP = 0.1  # a mean step of this share of the size is too long for noise on an ordered trace
SAVING = 2.0  # how many times longer than the chain the file's order must be
MOST_PASSES = 8


def looks_unordered(trace: Trace) -> bool:
    """Whether the points leap to and fro, where a far shorter path would pass them all."""
    if len(trace) < LEAST_POINTS or trace.angles or trace.steps.mean() < LONG_STEP * trace.size:
        return False
    steps = np.diff(trace.points)
    if np.mean((steps[1:] * steps[:-1].conj()).real < 0) < 0.25:  # laps of a smooth curve seldom turn back
        return False
    points = trace.points[_spread(len(trace), 300)]
    chain = np.abs(np.diff(points[_chain(points)])).mean()
    return bool(trace.steps.mean() > SAVING * chain)


def chained(trace: Trace, notes: list[str]) -> Trace:
    """The points in the order of a short loop that starts at the first."""
    notes.append("The points looked unordered, so they were chained into a loop, each beside its nearest neighbours.")
    if len(trace) > MOST_CHAINED:
        notes.append(f"Only {MOST_CHAINED:,} of the {len(trace):,} points were chained and kept.")
        trace = trace[_spread(len(trace), MOST_CHAINED)]
    return trace[_uncrossed(trace.points, _chain(trace.points))]


def _spread(count: int, most: int) -> Indices:
    """Indices drawn over the whole range. An even stride could fall on one side of a scanned outline."""
    drawn = np.random.default_rng(0).permutation(np.arange(1, count))[: most - 1]
    return np.sort(np.append(drawn, 0))


def _chain(points: Points) -> Indices:
    """Go from the first point to the nearest one not yet visited, and so on."""
    order, free = [0], np.arange(1, len(points))
    while len(free):
        nearest = int(np.abs(points[free] - points[order[-1]]).argmin())
        order.append(int(free[nearest]))
        free = np.delete(free, nearest)
    return np.array(order, dtype=np.intp)


def _uncrossed(points: Points, order: Indices) -> Indices:
    """Reverse stretches of the loop for as long as that shortens it (the 2-opt rule)."""
    order = np.append(order, order[0])
    for _ in range(MOST_PASSES):
        before = order.copy()
        for first in range(len(order) - 3):
            start, after, rest = points[order[first]], points[order[first + 1]], points[order[first + 2 :]]
            old = abs(after - start) + np.abs(np.diff(rest))
            savings = old * (1 - 1e-9) - np.abs(rest[:-1] - start) - np.abs(rest[1:] - after)
            if savings.max() > 0:
                stretch = slice(first + 1, first + 3 + int(savings.argmax()))
                order[stretch] = order[stretch][::-1].copy()
        if np.array_equal(order, before):
            break
    return order[:-1]
