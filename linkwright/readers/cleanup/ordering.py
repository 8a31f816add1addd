"""Recognises points that are not in the order of a path, and chains them."""

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.trace import Indices, Points, Trace

LEAST_POINTS = 10
MOST_CHAINED = 2000
LONG_STEP = 0.1  # a mean step of this share of the size is too long for noise on an ordered trace
SAVING = 2.0  # how many times longer than the chain the file's order must be
SLACK = 0.15  # how much longer than the chain an order may be and still stand, as one that crosses itself is
GAP = 3.0  # a step this many times longer than any other lies between the ends of an open path
MOST_PASSES = 8
UNORDERED = "The points look unordered, and were kept in the file's order. To chain them into a loop, use --chain."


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


def chained(trace: Trace, closed: bool | None, notes: list[str]) -> tuple[Trace, bool] | None:
    """The points in the order of a short path, and whether it is a loop. None if they are in order already."""
    if trace.crank_deg is not None:
        raise InputError("the crank angles give the points their order, so --chain cannot change it. Leave it out")
    _, firsts, groups = np.unique(trace.points, return_index=True, return_inverse=True)
    merging: list[str] = []
    distinct = trace.merged(firsts[groups], merging)[np.sort(firsts)]
    taken = distinct[_spread(len(distinct), MOST_CHAINED)]
    loop = taken[_uncrossed(taken.points, _chain(taken.points))]
    steps = np.abs(np.roll(loop.points, -1) - loop.points)
    if taken.steps.sum() <= (1 + SLACK) * (steps.sum() - steps.max()) and not looks_unordered(trace):
        notes.append("The points are in order already, so --chain changed nothing.")
        return None
    if len(taken) < len(distinct) and (trace.weights is not None or trace.tolerances is not None):
        merging.append("The weights and tolerances of the dropped points were dropped with them.")
    notes += merging
    if len(taken) < len(trace):
        notes.append(f"Chained and kept {len(taken):,} distinct points of the {len(trace):,}.")
    is_loop = bool(steps.max() <= max(GAP * np.sort(steps)[-2], trace.size / 4)) if closed is None else closed
    shape = "a loop" if is_loop else "an open path"
    advice = "" if closed is not None else " To open it, use --open." if is_loop else " To close it, use --closed."
    notes.append(f"Chained the points into {shape}, each beside its nearest neighbours.{advice}")
    return loop if is_loop else loop[np.roll(np.arange(len(loop)), -1 - int(steps.argmax()))], is_loop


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
