"""Finds the one stroke of a path that runs back over itself, as the trace of a rocking crank does.

A trace turns round where the path after a point mirrors the path before it. Those points cut it into legs, of which
the longest is the stroke. A thin loop has such legs too, but its way back lies farther from its way out than its
noise explains.
"""

import numpy as np

from linkwright.readers.cleanup.laps import ALONG, ALONG_DEG, BULGE, PROBES, SAME, UNEVEN
from linkwright.readers.common.trace import Floats, Indices, Points, Trace, distance_to_segments, lengths_along, size_of

STRIDE = 0.04  # the least step at which to look for turns, as a share of the size
LEAST_RETRACED = 0.25  # as a share of the stroke
MOST_TURNS = 20_000
MOST_COMPARED = 500  # points of each of two traces


def one_stroke(trace: Trace, closed: bool | None, notes: list[str], is_drawn: bool = False) -> Trace | None:
    """The stroke, if the rest of the trace only retraces it and the caller has not said whether the path is closed."""
    size, noise = trace.size, _noise(trace.points)
    guesses = [_longest_leg(trace, ends, noise) for ends in _ends_of_legs(trace.points, max(STRIDE * size, 8 * noise))]
    if not (found := list(filter(None, guesses))):
        return None
    limit = SAME * size + 2 * noise
    stroke, gap = min(found, key=lambda guess: guess[1] > limit)
    first, last = (f"({end.real:.4g}, {end.imag:.4g})" for end in stroke.points[[0, -1]])
    where = f"from {first} to {last}" if is_drawn else f"from line {stroke.lines[0]} to line {stroke.lines[-1]}"
    if gap <= limit and closed is None:
        notes.append(
            f"The path retraces itself, so only the stroke {where} was kept, as an open path. The crank may rock: to "
            "allow that, solve with --rocking (full_rotation: false). To keep the way back too, use --closed or --open."
        )
        return stroke
    if gap <= limit:
        notes.append(f"The path retraces itself. To keep one stroke, leave out --{'closed' if closed else 'open'}.")
    elif not closed:
        notes.append(
            f"The way back lies about {gap:.2g} beside the way out, so both were kept. "
            f"If they are meant as one stroke of a rocking crank, delete all but the part {where}."
        )
    return None


def drawn_stroke(path: Points, closed: bool | None, notes: list[str]) -> Points | None:
    """The stroke of a drawn path, whose lines must be retraced as well as its vertices."""
    lengths = lengths_along(path)
    probes = np.union1d(lengths, np.linspace(0, lengths[-1], PROBES))
    stroke = one_stroke(Trace.of(np.interp(probes, lengths, path)), closed, notes, is_drawn=True)
    return None if stroke is None else stroke.points[np.isin(probes[stroke.lines - 1], lengths)]


def _longest_leg(trace: Trace, ends: Indices, noise: float) -> tuple[Trace, float] | None:
    """The longest leg and the RMS distance of the way back from it, if all the other legs run to and fro along it."""
    legs, rows = np.diff(lengths_along(trace.points)[ends]), np.arange(len(trace))
    leg = int(np.argmax(legs >= (1 - SAME) * legs.max()))
    stroke = trace[ends[leg] : ends[leg + 1] + 1]
    back = trace[((np.searchsorted(ends, rows) - leg) % 2 == 0) & ~np.isin(rows, ends)]
    is_lap = abs(stroke.points[-1] - stroke.points[0]) < STRIDE * trace.size  # from a loop's sharp tip to the same tip
    if is_lap or len(stroke) < 3 or min(len(back) / (len(stroke) - 2), legs.sum() / legs[leg] - 1) < LEAST_RETRACED:
        return None
    (gaps, chords), (all_gaps, _) = _beside(back, stroke), _beside(trace, stroke)
    if np.sign(np.diff(chords)).sum() > 0 or max(gaps.max(), all_gaps.max()) > ALONG * trace.size + 4 * noise:
        return None
    return stroke, float(np.sqrt(np.mean(gaps**2)))


def _ends_of_legs(points: Points, stride: float) -> list[Indices]:
    """Two guesses at the rows where the trace turns round, each with the first row and the last.

    The first compares the two sides only as far as the next turn, which allows strokes of unequal length. The second
    compares them farther, which passes over a cusp within the stroke.
    """
    values, kept, size = points.tolist(), [0], size_of(points)
    for index, point in enumerate(values):
        if abs(point - values[kept[-1]]) > stride:
            kept.append(index)
    rows = np.unique([*kept, len(points) - 1])
    steps = np.diff(points[rows])
    turns = np.flatnonzero((steps[1:] * steps[:-1].conj()).real < 0) + 1
    if len(turns) > MOST_TURNS:
        return []
    for turn in turns:
        before, after = rows[turn - 1], rows[turn + 1]
        rows[turn] = before + np.abs(points[before:after] - points[before]).argmax()
    lengths, guesses = lengths_along(points[rows]), []
    places, spans = lengths[turns], np.diff(lengths[[0, *turns, -1]])
    reach = UNEVEN * size + BULGE * np.abs(np.diff(points)).max()
    for farthest in (np.minimum(spans[:-1], spans[1:]), np.minimum(places, lengths[-1] - places).clip(max=2 * size)):
        offsets = farthest * np.linspace(0, 1, 9)[:, None]
        earlier, later = (np.interp(places + each, lengths, points[rows]) for each in (-offsets, offsets))
        guesses.append(rows[[0, *turns[np.abs(later - earlier).max(axis=0) <= reach], -1]])
    return guesses


def _beside(others: Trace, stroke: Trace) -> tuple[Floats, Indices]:
    """How far points lie from the stroke, and their nearest chords. A point at another angle is infinitely far."""
    from scipy.interpolate import CubicSpline

    others, stroke = (
        each[np.unique(np.linspace(0, len(each) - 1, MOST_COMPARED, dtype=int))] for each in (others, stroke)
    )
    lengths = lengths_along(stroke.points)
    shares, distinct = np.unique((lengths / lengths[-1]).round(6), return_index=True)
    # Another stroke has its rows between these, and may have one nearer the crank's limit.
    ways = stroke.points, CubicSpline(shares, stroke.points[distinct])(np.linspace(-ALONG, 1 + ALONG, MOST_COMPARED))
    straight, smooth = (distance_to_segments(others.points[:, None], way[:-1], way[1:]) for way in ways)
    gaps, nearest = np.minimum(straight.min(axis=1), smooth.min(axis=1)), straight.argmin(axis=1)
    for own, given in zip(others.angles, stroke.angles, strict=True):
        miss, step = ((angles - given[nearest] + 180) % 360 - 180 for angles in (own, given[nearest + 1]))
        gaps[~(np.abs(miss - step / 2) <= np.abs(step) / 2 + ALONG_DEG)] = np.inf
    return gaps, nearest


def _noise(points: Points) -> float:
    """The standard deviation of a coordinate's noise, which is all that a curve leaves in its high differences."""
    # For white noise, the lower quartile of the tenth differences is 326 deviations. Corners spoil the upper ones.
    deviation = float(np.quantile(np.abs(np.diff(points, 10)), 0.25)) / 326 if len(points) >= 20 else 0.0
    return min(deviation, ALONG / 2 * size_of(points))
