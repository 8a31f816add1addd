"""Finds an open curve as a part of longer ones. Windows on a grid are compared with it, and the best are refined."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import Reals
from linkwright.matching.curves import Traced
from linkwright.matching.outlines import TERMS, Alignment, Outline

Curves = NDArray[np.complex64]
"""A row for each, with points at equal distances. A closed one ends with its first."""

POINTS, THINNED = 257, 4  # of a curve; and the grid takes one in so many
ORDERS, SAMPLES = 6, 16  # of a window's cosine terms, and of its points
LENGTHS, STARTS, BANDS = 9, 32, 3  # the grid; and each band of its lengths has its own best window
SHORTEST, LONGEST = 0.12, 0.9  # as shares of the longer curve
STEPS, NUDGE, LONGEST_STEP = 6, 2e-3, 0.05
FINALISTS = 2000  # windows that go on after the second step

_SHARES = (np.arange(SAMPLES) + 0.5) / SAMPLES
_COSINES = np.cos(np.pi * np.outer(_SHARES, np.arange(1, ORDERS + 1))).astype(np.complex64)


def evenly(traced: Traced) -> Curves:
    points = np.interp(np.linspace(0, 1, POINTS), traced.shares, traced.curve - traced.curve[0])
    return np.asarray(points / np.abs(points).max(), np.complex64)


def part_alignments(wanted: Outline, curves: Curves, closed: bool) -> list[tuple[Alignment, int]]:
    """The nearest come first, each with the row of its curve."""
    first_terms = wanted.variants().reshape(4, TERMS)[:, :ORDERS]
    variants = (first_terms / np.linalg.norm(first_terms[0])).astype(np.complex64)
    grid, weights = _grid(closed)
    terms = (curves[:, ::THINNED] @ weights).reshape(-1, ORDERS)
    sizes = np.einsum("ij,ij->i", terms.view(np.float32), terms.view(np.float32))[:, None] + 1e-30
    overlaps = (np.abs(terms @ variants.conj().T) ** 2 / sizes).reshape(len(curves), BANDS, -1, 4)
    rows, bands, ways = np.indices((len(curves), BANDS, 4)).reshape(3, -1)
    windows = grid.reshape(BANDS, -1, 2)[bands, overlaps.argmax(axis=2).ravel()]
    for step in range(STEPS):
        misses = _misses(curves, rows, windows, variants[ways], closed)
        distances = np.einsum("ij,ij->i", misses, misses)
        if step in (2, STEPS - 1):
            best = np.argsort(distances, kind="stable")[:FINALISTS]
            rows, ways, windows, misses, distances = (
                rows[best],
                ways[best],
                windows[best],
                misses[best],
                distances[best],
            )
        if step < STEPS - 1:
            nudged = [_misses(curves, rows, windows + nudge, variants[ways], closed) for nudge in NUDGE * np.eye(2)]
            windows = _stepped(windows, misses, (np.stack(nudged, axis=1) - misses[:, None]) / NUDGE, closed)
    found = zip(distances.tolist(), ways.tolist(), windows.tolist(), rows.tolist(), strict=True)
    return [(Alignment(distance, way > 1, way % 2 == 1, *window), row) for distance, way, window, row in found]


@cache
def _grid(closed: bool) -> tuple[Reals, Curves]:
    """The start and the length of each window, and the weights that take a thinned curve to all their terms."""
    lengths = np.repeat(np.geomspace(SHORTEST, LONGEST, LENGTHS), STARTS)
    starts = np.tile(np.linspace(0, 1, STARTS, endpoint=not closed), LENGTHS) * (1 if closed else 1 - lengths)
    grid, units = np.c_[starts, lengths], np.eye(POINTS // THINNED + 1, dtype=np.complex64)
    return grid, np.array([_terms(units, np.full(len(grid), row), grid, closed).ravel() for row in range(len(units))])


def _terms(curves: Curves, rows: NDArray[np.intp], windows: Reals, closed: bool) -> Curves:
    shares, gaps = (windows[:, :1] + windows[:, 1:] * _SHARES).astype(np.float32), curves.shape[1] - 1
    places = gaps * (shares - np.floor(shares) if closed else shares)
    whole = places.astype(np.intp).clip(0, gaps - 1)
    before, after = (curves.take(whole + (gaps + 1) * rows[:, None] + step) for step in (0, 1))
    return np.asarray((before + (places - whole.astype(np.float32)) * (after - before)) @ _COSINES)


def _misses(curves: Curves, rows: NDArray[np.intp], windows: Reals, wanted: Curves, closed: bool) -> Reals:
    """What is left of the wanted terms at each window's best turn and scale, as real numbers."""
    terms = _terms(curves, rows, windows, closed)
    factors = np.einsum("ij,ij->i", terms.conj(), wanted) / (np.einsum("ij,ij->i", terms.conj(), terms) + 1e-30)
    return np.asarray((wanted - factors[:, None] * terms).view(np.float32), float)


def _stepped(windows: Reals, misses: Reals, slopes: Reals, closed: bool) -> Reals:
    """By Gauss-Newton."""
    steps = np.linalg.solve(slopes @ slopes.transpose(0, 2, 1) + 1e-5 * np.eye(2), -slopes @ misses[..., None])[..., 0]
    starts, lengths = (windows + steps / np.maximum(np.abs(steps).max(axis=1, keepdims=True) / LONGEST_STEP, 1)).T
    lengths = lengths.clip(SHORTEST / 2, 1)
    return np.stack([starts if closed else starts.clip(0, 1 - lengths), lengths], axis=1)
