"""The curve that a problem's points sample, and how far a tracer strays from it between them.

Between two points the curve is a cubic, whose curvature comes from the circles through their neighbours. Where the
points turn far more sharply than on either side, it has a corner, at which the two sides meet.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkwright.geometry import Points, Reals, off_segment
from linkwright.models.problem import Problem

PARTS = 8
"""The straight parts that stand for the curve from one point to the next."""
LEAST_CORNER, SHARPER = math.radians(15), 4.0
"""A corner turns by the first, and besides by so many times as much as the points on either side of it."""
STRAY_STEPS = 5
"""A stray is sought where so many even steps of the crank, from one target to the next, put the tracer."""
STRAY_WEIGHT = 0.4
"""In a sum of squares. A stray is the top of a narrow bump, while a miss stands for its whole step."""
EVEN_STEPS = 0.1
"""The weight of the guess that the step round a corner is as long as its neighbours. It places the tip of a cusp."""
LONGEST_WAY = 1.25
"""Round a corner, in the longest of its own step and the two beside it."""


class Curve(NamedTuple):
    """Each array has an entry for each step from a point to the next."""

    pieces: Points
    doubts: Reals
    """How far the true curve may be from its piece."""


def curve_of(problem: Problem) -> Curve:
    return _curve_through(tuple(problem.targets), problem.closed)


def course_along(curve: Curve) -> tuple[Points, Reals]:
    """Each piece as two straight lines: the way from its chord's middle to their knee, and a leeway that holds it."""
    pieces, start, end = curve.pieces, curve.pieces[:, :1], curve.pieces[:, -1:]
    knees = np.take_along_axis(pieces, off_segment(pieces, start, end).argmax(axis=1)[:, None], axis=1)
    bends = knees - (start + end) / 2
    return bends[:, 0], _off_course(pieces, start, end, bends).max(axis=1) + curve.doubts


def strays(curve: Curve, traced: Points) -> Reals:
    """By how much each row of places, from one target to the next, leaves the curve's course.

    The course is laid between the row's own ends, so the misses at the targets do not count again.
    """
    bends, leeways = course_along(curve)
    distances = _off_course(traced, traced[:, :1], traced[:, -1:], bends[:, None])
    return np.asarray(np.maximum(distances.max(axis=1) - leeways, 0))


def distances_from(curve: Curve, traced: Points) -> Reals:
    """Of each row of places from its own piece of the curve and the two beside it.

    Where the curve is in doubt, the tracer is taken to be as near to it as it is at the row's ends.
    """
    pieces, places = curve.pieces, traced[:, :, None]
    rows = np.arange(len(pieces))
    near = (pieces.take(rows + shift, axis=0, mode="wrap")[:, None] for shift in (-1, 0, 1))
    distances = np.min([off_segment(places, it[..., :-1], it[..., 1:]).min(axis=2) for it in near], axis=0)
    at_the_ends = np.abs(traced[:, [0, -1]] - pieces[:, [0, -1]]).max(axis=1, keepdims=True)
    return np.asarray(np.maximum(distances - curve.doubts[:, None], np.minimum(distances, at_the_ends)))


def _off_course(places: Points, start: Points, end: Points, bends: Points) -> Reals:
    knee = (start + end) / 2 + bends
    return np.minimum(off_segment(places, start, knee), off_segment(places, knee, end))


@lru_cache(maxsize=8)
def _curve_through(targets: tuple[complex, ...], closed: bool) -> Curve:
    """A point that is repeated is a dwell, and tells nothing of the shape."""
    points = np.array([*targets, *targets[:closed]])
    moves = np.abs(np.diff(points)) > 1e-9 * np.abs(points - points[0]).max()
    curve = Curve(np.repeat(points[:-1, None], PARTS + 1, axis=1), np.zeros(len(moves)))
    offsets, curve.doubts[moves] = _pieces_of(np.diff(points)[moves], closed)
    curve.pieces[moves] += offsets
    return curve


def _pieces_of(steps: Points, closed: bool) -> tuple[Points, Reals]:
    """They begin at the origin. A turn and a curvature belong to the point at which the step of their number begins."""
    count, margin = len(steps), 4
    padded = np.pad(steps, margin, "wrap" if closed else "edge")
    lengths, turns = np.abs(padded), np.angle(padded / np.roll(padded, 1))
    if not closed and count > 1:
        turns[: margin + 1], turns[count + margin :] = turns[margin + 1], turns[count + margin - 1]
    curvatures = 2 * turns / (lengths + np.roll(lengths, 1))
    corners, tips = _corners(turns)
    for corner in corners:
        curvatures[corner], curvatures[corner + 1] = curvatures[corner - 1], curvatures[corner + 2]
    shares, following = np.linspace(0, 1, PARTS + 1), np.roll(curvatures, -1)
    rises = shares * (1 - shares) * (np.outer(curvatures, 2 - shares) + np.outer(following, 1 + shares)) / 6
    pieces = padded[:, None] * (shares - 1j * lengths[:, None] * rises)
    changes = np.abs(following - curvatures)
    changes[corners] = 0
    roughness = np.abs(curvatures) * (2 / PARTS**2 + (curvatures * lengths) ** 2 / 4)  # of the parts, and of a cubic
    doubts = lengths**2 / 8 * (np.max([np.roll(changes, shift) for shift in (-1, 0, 1)], axis=0) + roughness)
    for corner in corners:
        sides, ends = padded[corner - 1 : corner + 2 : 2], curvatures[corner : corner + 2]
        pieces[corner], mismatch = _round_a_corner(padded[corner], sides, ends)
        doubts[corner] = mismatch + min(doubts[corner - 1], doubts[corner + 1])
    doubts[tips] += np.roll(lengths, 1)[tips] / 2
    return pieces[margin:-margin], doubts[margin:-margin]


def _corners(turns: Reals) -> tuple[list[int], list[int]]:
    """The steps that hold one, and those that hold a tip. A corner shares its turn among both ends of its step.

    Where both sides already bend that way, and one does so more and more, it is a rounded tip.
    """
    sizes, near = np.abs(turns), np.array([np.roll(turns, 1), np.roll(turns, -2)])
    both, sense = sizes + np.roll(sizes, -1), np.sign(turns + np.roll(turns, -1))
    is_sharp = both > LEAST_CORNER + SHARPER * np.abs(near).max(axis=0)
    tightens = sense * (near - [np.roll(turns, 2), np.roll(turns, -3)]) > np.abs(near) / 8
    is_a_tip = (sense * near > 1e-3).all(axis=0) & tightens.any(axis=0)
    surplus = np.abs([turns, np.roll(turns, -1)] - near).sum(axis=0) * is_sharp
    is_sharp &= (surplus >= np.roll(surplus, 1)) & (surplus > np.roll(surplus, -1))
    is_sharp[[0, -2, -1]] = False
    return np.flatnonzero(is_sharp & ~is_a_tip).tolist(), np.flatnonzero(is_sharp & is_a_tip).tolist()


def _round_a_corner(step: complex, sides: Points, curvatures: Reals) -> tuple[Points, float]:
    """Two arcs that go on from the steps on either side until they meet, and by how much they fail to."""
    legs, shares, beside = np.zeros(2), np.linspace(0, 1, PARTS // 2 + 1), np.abs(sides)
    bending = np.array([0.5j, -0.5j]) * curvatures
    headings = sides / beside * np.exp(bending * beside)
    for _ in range(3):
        chords = headings * np.exp(bending * legs)
        weight = EVEN_STEPS * (abs(chords[1] - chords[0]) / 2) ** 8
        rows = np.array([chords.real, chords.imag, [weight] * 2])
        legs = np.linalg.lstsq(rows, np.array([step.real, step.imag, weight * beside.mean()]))[0]
        legs = legs if legs.min() > 0 else abs(step) * (legs == legs.max())  # the corner is one of the points
        legs /= max(legs.sum() / (LONGEST_WAY * max(*beside, abs(step))), 1)
    along = np.outer(legs, shares)
    out, back = headings[:, None] * along * np.exp(bending[:, None] * along)
    gap = step - back[-1] - out[-1]
    return np.append(out[:-1] + shares[:-1] * gap / 2, (step - back - shares * gap / 2)[::-1]), abs(gap)
