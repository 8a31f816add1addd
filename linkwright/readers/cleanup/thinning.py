"""Thins a dense trace to some of its own points, evenly spaced, with its corners kept."""

import math
from itertools import pairwise

import numpy as np

from linkwright.errors import InputError
from linkwright.models.timing import MOST_POINTS
from linkwright.readers.cleanup.sampling import USUAL_POINTS, corners_of, main_corners, stations
from linkwright.readers.common.trace import Floats, Trace, distance_to_segments

SHARP_DEG = 40.0  # between measured points, a smaller turn may be noise or a smooth bend
WIDEST_SPACING = 0.04  # as a share of the size
CLOSE_ENOUGH = 5e-4  # as a share of the size
CORNER_PASSES = 2


def thinned(trace: Trace, samples: int | None, closed: bool, notes: list[str]) -> Trace:
    if len(trace) <= (samples or MOST_POINTS):
        if samples and samples > len(trace):
            notes.append(f"Kept all {len(trace):,} points. --samples thins a list of points, and never adds to it.")
        return trace
    if samples:
        kept, reason = _exactly(trace, samples, closed), "as --samples asks"
    else:
        kept, reason = _enough(trace), f"because a problem takes at most {MOST_POINTS:,}"
    kept = _with_singled_out(trace, kept, notes)
    whole = _looped(trace) if closed else trace
    deviation = max(distance for _, distance in _farthest(whole, sorted({*kept, len(whole) - 1})))
    notes.append(
        f"Thinned {len(trace):,} points to {len(kept):,}, {reason}. "
        f"No dropped point is more than {deviation:.2g} from the path through those kept."
        + ("" if samples else " To choose the number, use --samples.")
    )
    return trace[np.array(kept, dtype=np.intp)]


def _with_singled_out(trace: Trace, kept: list[int], notes: list[str]) -> list[int]:
    """Each row that a weight, a tolerance or a crank angle singles out takes the place of the nearest one kept."""
    timing = trace.crank_deg if trace.is_partly_timed else None
    fixed = {kept[0], kept[-1]}
    for name, values in (("crank angles", timing), ("tolerances", trace.tolerances), ("weights", trace.weights)):
        if values is None:
            continue
        if len(wanted := fixed.union(_singled_out(values))) <= len(kept):
            fixed = wanted
        elif np.isnan(values).mean() > 0.5:
            raise InputError(
                f"the {name} single out more rows than thinning to {len(kept):,} points can keep. "
                "Ask for more with --samples, or delete rows"
            )
        else:
            notes.append(f"The {name} vary too often to keep every change. Each point that was kept has its own.")
    free = np.array(sorted(set(kept) - fixed), dtype=np.intp)
    for index in sorted(fixed.difference(kept)):
        free = np.delete(free, np.abs(free - index).argmin())
    return sorted([*fixed, *free.tolist()])


def _singled_out(values: Floats) -> list[int]:
    """The first and the last row of each run of a value other than the column's commonest."""
    _, kinds, counts = np.unique(values, return_inverse=True, return_counts=True)
    is_edge = (np.diff(kinds, prepend=-1) != 0) | (np.diff(kinds, append=-1) != 0)
    rows: list[int] = np.flatnonzero(is_edge & (kinds != counts.argmax())).tolist()
    return rows


def _looped(trace: Trace) -> Trace:
    return trace[np.append(np.arange(len(trace)), 0)]


def _places(trace: Trace) -> Floats:
    """A whole turn of either angle counts as much as the size, so that a dwell keeps its points."""
    angles = [np.unwrap(each, period=360) * trace.size / 360 for each in trace.angles if not np.isnan(each).any()]
    return np.column_stack([trace.points.real, trace.points.imag, *angles])


def _exactly(trace: Trace, count: int, closed: bool) -> list[int]:
    """The indices of `count` points: the ends, the corners, and those nearest to even steps between them."""
    whole, total = (_looped(trace), count + 1) if closed else (trace, count)
    places = _places(whole)
    # Lengths and corners come from a coarse walk, where noise adds to neither.
    coarse = np.array(_enough(whole) if len(whole) > USUAL_POINTS else range(len(whole)), dtype=np.intp)
    lengths = np.append(0, np.linalg.norm(np.diff(places[coarse], axis=0), axis=1).cumsum())
    corners = main_corners(whole.points[coarse], corners_of(whole.points[coarse], SHARP_DEG), total)
    wanted = np.interp(stations(lengths[corners], total), lengths, coarse).round().astype(np.intp)
    # Where two steps fall on one point, the later ones move along.
    order = np.arange(total)
    spare = np.minimum(np.maximum.accumulate(wanted - order), len(whole) - total)
    kept: list[int] = (order + spare)[:count].tolist()
    return kept


def _enough(trace: Trace) -> list[int]:
    """The indices of as many points as the shape needs."""
    size = trace.size
    places: list[list[float]] = _places(trace).tolist()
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
    return kept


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
