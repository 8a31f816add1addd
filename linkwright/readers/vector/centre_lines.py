"""Recovers the strokes that a drawing program turned into outlines.

The outline of an open stroke is a sliver: one loop that runs along one side, round a tip, and back along the other.
That of a closed stroke is two loops, one just inside the other. Either way the stroke's width is twice the area over
the perimeter, and its centre line joins the midpoints between each side and the nearest place on the other.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from linkwright.readers.cleanup.sampling import main_corners
from linkwright.readers.common.text import counted
from linkwright.readers.common.trace import Floats, Points, lengths_along, size_of
from linkwright.readers.vector.joining import is_loop, length_of

# The greatest width, as a share of the length. A thin loop may be the path itself, so each sign of a stroke counts.
WIDEST_FILLED_AND_EVEN = 0.06
WIDEST_FILLED_OR_EVEN = 0.025
EVEN = 0.8  # the least ratio of the narrow parts' width to the wide parts'
MOST_PATHS = 30
MOST_STATIONS = 10_000
MOST_TIPS = 5


class _Stroke(NamedTuple):
    centre_line: Points
    width: float
    is_even: bool

    def is_likely(self, filled: bool) -> bool:
        widest = (0, WIDEST_FILLED_OR_EVEN, WIDEST_FILLED_AND_EVEN)[filled + self.is_even]
        length = length_of(self.centre_line)
        return self.width <= widest * (length / 2 if is_loop(self.centre_line) else length)


def with_centre_lines(paths: list[Points], filled: list[bool], notes: list[str]) -> list[Points]:
    """The paths, with each outline of a stroke replaced by its centre line."""
    if len(paths) > MOST_PATHS:
        return paths
    result, widths, index = [], [], 0
    while index < len(paths):
        for count, find in ((2, _between_loops), (1, _along_sliver)):
            loops = paths[index : index + count]
            stroke = find(*loops) if len(loops) == count and all(map(is_loop, loops)) else None
            if stroke and stroke.is_likely(filled[index]):
                result.append(stroke.centre_line)
                widths.append(stroke.width)
                break
        else:
            result.append(paths[index])
        index += count
    if widths:
        notes.append(
            f"Took the centre line of {counted(len(widths), 'thin outline')}, up to {max(widths):.2g} wide, as the "
            "stroke that was drawn. To read outlines as they are, use --layer @drawn."
        )
    return result


def _between_loops(*loops: Points) -> _Stroke | None:
    first, second = loops
    areas = _area(first), _area(second)
    width = 2 * abs(abs(areas[0]) - abs(areas[1])) / (length_of(first) + length_of(second))
    if not 0 < width < WIDEST_FILLED_AND_EVEN * length_of(first):
        return None
    second = _Side(second if areas[0] * areas[1] > 0 else second[::-1], width).points
    start = int(np.abs(second[:-1] - first[0]).argmin())
    second = np.concatenate([second[start:-1], second[: start + 1]])
    if abs(second[0] - first[0]) > 5 * width:
        return None
    ends = ((first[0] + second[0]) / 2,) * 2
    return _midway(_Side(first, width), _Side(second, width), ends, width)


def _along_sliver(*loops: Points) -> _Stroke | None:
    (loop,) = loops
    perimeter = length_of(loop)
    width = 2 * abs(_area(loop)) / perimeter
    if not 0 < width < WIDEST_FILLED_AND_EVEN * perimeter / 2:
        return None
    outline = _Side(loop, width)
    # A sharp bend looks like a tip from nearby, but only the true tips part the loop into sides that keep together.
    pairs = list(combinations(sorted(_tips(outline, width)), 2))
    pairs = [(first, second) for first, second in pairs if 0.3 < (second - first) / perimeter < 0.7]
    if not pairs:
        return None
    first, second = min(pairs, key=lambda pair: _spread(outline, *pair))
    if perimeter - second < first:
        first, second = second - perimeter, first
    (start, start_cap), (end, end_cap) = _cap(outline, first, width), _cap(outline, second, width)
    one = outline.between(first + start_cap[1], second - end_cap[0])
    other = outline.between(second + end_cap[1], first + perimeter - start_cap[0])
    return _midway(_Side(one, width), _Side(other[::-1], width), (start, end), width)


def _area(loop: Points) -> float:
    return float(((loop[:-1] - loop[0]).conj() * (loop[1:] - loop[0])).imag.sum() / 2)


class _Side:
    """A polyline, with stations along it that are close beside the stroke's width and include its vertices."""

    def __init__(self, vertices: Points, width: float) -> None:
        own = lengths_along(vertices)
        even = np.linspace(0, own[-1], int(min(MOST_STATIONS, 4 * own[-1] / width)) + 2)
        self.spacing = float(even[1])
        self.lengths: Floats = np.union1d(even, own[:: len(own) // MOST_STATIONS + 1])
        self.lengths = self.lengths[np.append(np.diff(self.lengths) > 1e-6 * self.spacing, True)]
        self.points: Points = np.interp(self.lengths, own, vertices)

    def at(self, lengths: Floats) -> Points:
        """The points at these lengths round a loop."""
        points: Points = np.interp(lengths % self.lengths[-1], self.lengths, self.points)
        return points

    def stations(self, start: float, end: float) -> Floats:
        laps = np.concatenate([self.lengths[:-1] + lap * self.lengths[-1] for lap in (-1, 0, 1)])
        inner: Floats = laps[(laps > start) & (laps < end)]
        return inner

    def between(self, start: float, end: float) -> Points:
        return self.at(np.concatenate([[start], self.stations(start, end), [end]]))

    def nearest(self, points: Points) -> tuple[Points, Floats]:
        """The nearest place on the side to each point, and how far along the side that is."""
        tree = KDTree(np.column_stack([self.points.real, self.points.imag]))
        _, stations = tree.query(np.column_stack([points.real, points.imag]), eps=1e-4)
        segments = np.clip(np.stack([stations - 1, stations]), 0, len(self.points) - 2)
        starts, along = self.points[segments], np.diff(self.points)[segments]
        shares = np.clip(np.nan_to_num(((points - starts) / along).real), 0, 1)
        best = np.abs(starts + shares * along - points).argmin(axis=0), np.arange(len(points))
        return (starts + shares * along)[best], (self.lengths[segments] + shares * np.abs(along))[best]


def _tips(outline: _Side, width: float) -> list[float]:
    """The places where the outline turns back on itself most closely."""
    perimeter, reach = outline.lengths[-1], 2 * max(width, outline.spacing)
    chords = np.abs(outline.at(outline.lengths + reach) - outline.at(outline.lengths - reach))
    tips: list[float] = []
    while len(tips) < MOST_TIPS and chords.min() < 1.3 * reach:
        tips.append(float(outline.lengths[chords.argmin()]))
        chords[np.abs((outline.lengths - tips[-1] + perimeter / 2) % perimeter - perimeter / 2) < 2 * reach] = np.inf
    return tips


def _spread(outline: _Side, first: float, second: float) -> float:
    """How far either side between two tips strays from the other."""
    sides = outline.between(first, second), outline.between(second, first + outline.lengths[-1])
    one, other = (np.column_stack([side.real, side.imag]) for side in sides)
    return max(float(KDTree(a).query(b[:: len(b) // 200 + 1])[0].max()) for a, b in ((one, other), (other, one)))


def _cap(outline: _Side, tip: float, width: float) -> tuple[complex, tuple[float, float]]:
    """Where the centre line ends, and how much of the outline before and after the tip belongs to the cap."""
    reach = 1.2 * max(width, outline.spacing)
    lengths = outline.stations(tip - reach - outline.spacing, tip + reach + outline.spacing)
    steps = np.diff(outline.at(lengths))
    corners = lengths[1:-1][np.abs(np.angle(steps[1:] * steps[:-1].conj(), deg=True)) > 50]
    if not len(corners):  # a half circle about the end
        corners = tip + np.array([-1, 1]) * np.pi * width / 4
    return complex(outline.at(corners[[0, -1]]).mean()), (tip - corners[0], corners[-1] - tip)


def _midway(one: _Side, other: _Side, ends: tuple[complex, complex], width: float) -> _Stroke | None:
    """The stroke between two sides that run the same way, or None if they do not keep together."""
    (opposite_one, along_other), (opposite_other, along_one) = other.nearest(one.points), one.nearest(other.points)
    near, far = np.concatenate([one.points, other.points]), np.concatenate([opposite_one, opposite_other])
    lengths = np.concatenate([[one.lengths, along_other], [along_one, other.lengths]], axis=1)
    gaps, weights = np.abs(near - far), np.concatenate([np.gradient(side.lengths) for side in (one, other)])
    narrow, wide = np.quantile(gaps, [0.15, 0.85], weights=weights, method="inverted_cdf")
    if wide > 2 * width or gaps.max() > 5 * width:
        return None
    # A pair that straddles the start of a loop, or that two parts of a crossing make, is out of step.
    in_step = np.abs(lengths[0] / one.lengths[-1] - lengths[1] / other.lengths[-1]) < 0.25
    middles = ((near + far) / 2)[in_step][np.argsort(lengths.sum(axis=0)[in_step])]
    clear = (np.abs(middles - ends[0]) > width / 2) & (np.abs(middles - ends[1]) > width / 2)
    if not clear.any():
        return None
    line = np.concatenate([ends[:1], middles[clear.argmax() : len(clear) - clear[::-1].argmax()], ends[1:]])
    if length_of(line) > 1.2 * (one.lengths[-1] + other.lengths[-1]) / 2:
        return None
    kept = main_corners(line, np.arange(len(line)), 2000, least=max(width / 100, 2e-5 * size_of(line)))
    return _Stroke(
        line[kept], float(np.quantile(gaps, 0.5, weights=weights, method="inverted_cdf")), bool(narrow >= EVEN * wide)
    )
