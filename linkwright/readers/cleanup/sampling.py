"""Places points along a path at even steps of arc length, with one on each corner."""

import heapq

import numpy as np

from linkwright.readers.common.trace import Floats, Indices, Points, distance_to_segments, lengths_along, size_of

USUAL_POINTS = 200
CORNER_DEG = 10.0
NEGLIGIBLE = 1e-3  # a corner that stands out by less than this share of the size is noise


def sampled(points: Points, samples: int | None, closed: bool, notes: list[str]) -> Points:
    """Points on the polyline. A closed one ends with its first point, and the result does not."""
    corners = corners_of(points, CORNER_DEG)
    found = len(corners)
    if found > USUAL_POINTS // 2:
        corners = main_corners(points, corners, max(samples or 0, 2 * USUAL_POINTS))
    count = samples or max(USUAL_POINTS, 2 * len(corners))
    corners = main_corners(points, corners, count + closed)
    lengths = lengths_along(points)
    kept = ""
    if len(corners) < found:
        kept = f", with the main {len(corners) - 2:,} of its {found - 2:,} corners"
    elif found > 2:
        kept = ", with one on each corner"
    advice = "" if samples else " To choose the number, use --samples."
    notes.append(f"Took {count:,} points at even steps along the path{kept}.{advice}")
    result: Points = np.interp(stations(lengths[corners], count + closed), lengths, points)
    return result[:count]


def corners_of(points: Points, least_deg: float) -> Indices:
    """The ends, and the vertices where the path turns by more than `least_deg`. Of a close pair, the sharper."""
    steps = np.diff(points)
    turns = np.abs(np.angle(steps[1:] * steps[:-1].conj(), deg=True))
    turns = np.concatenate([[np.inf], turns, [np.inf]])
    lengths, close = np.append(0, np.abs(steps).cumsum()), NEGLIGIBLE * size_of(points)
    kept = [0]
    for index in np.flatnonzero(turns > least_deg)[1:].tolist():
        if lengths[index] - lengths[kept[-1]] >= close:
            kept.append(index)
        elif turns[index] > turns[kept[-1]]:
            kept[-1] = index
    return np.array(kept, dtype=np.intp)


def main_corners(points: Points, corners: Indices, most: int, least: float | None = None) -> Indices:
    """The corners, if there are at most `most`. Otherwise those that shape the path most (Douglas and Peucker).

    With `least`, even one of a few corners is dropped if it stands out by no more than that.
    """
    if least is None and len(corners) <= min(most, USUAL_POINTS // 2):
        return corners
    places, negligible = points[corners], least or NEGLIGIBLE * size_of(points)
    spans: list[tuple[float, int, int, int]] = []

    def offer(start: int, end: int) -> None:
        if end - start > 1:
            distances = distance_to_segments(places[start + 1 : end], places[start : start + 1], places[end : end + 1])
            if distances.max() > negligible:
                heapq.heappush(spans, (-float(distances.max()), start, start + 1 + int(distances.argmax()), end))

    kept = [0, len(corners) - 1]
    offer(*kept)
    while spans and len(kept) < most:
        _, start, farthest, end = heapq.heappop(spans)
        kept.append(farthest)
        offer(start, farthest)
        offer(farthest, end)
    return corners[sorted(kept)]


def stations(fixed: Floats, count: int) -> Floats:
    """`count` rising lengths that include the fixed ones, with the longest step as short as it can be."""
    spans, parts = np.diff(fixed), np.ones(len(fixed) - 1, dtype=np.intp)
    for _ in range(count - len(fixed)):
        parts[np.argmax(spans / parts)] += 1
    return np.interp(np.arange(count), np.append(0, parts.cumsum()), fixed)
