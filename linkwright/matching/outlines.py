"""A curve's shape as a few numbers.

An outline is a curve's first Fourier coefficients by arc length, or for an open curve its cosine coefficients, scaled
to size 1. Its descriptor is a function of them that no turn, mirror, reversal or choice of the starting point changes.
Descriptors are stored, so a change to anything here needs a migration that computes them again.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from linkwright.geometry import Points, Reals

SAMPLES, HARMONICS, STARTS = 128, 6, 128
TERMS = 2 * HARMONICS  # coefficients in an outline, and numbers in a descriptor

_ORDERS = np.r_[1 : HARMONICS + 1, -1 : -HARMONICS - 1 : -1]
_SHARES = (np.arange(SAMPLES) + 0.5) / SAMPLES
_WAVES = np.exp(-1j * math.tau * np.outer(_ORDERS, _SHARES))
_COSINES = np.cos(math.pi * np.outer(np.arange(1, TERMS + 1), _SHARES))
_SHIFTS = np.exp(1j * math.tau * np.outer(_ORDERS, np.arange(STARTS) / STARTS))


class Alignment(NamedTuple):
    """How a stored curve corresponds to a wanted one."""

    distance: float
    mirrored: bool
    reversed: bool
    start: float
    """The share of the stored curve's length at which the wanted one starts."""
    length: float = 1.0
    """The share of it that the wanted one covers."""


def shares_along(points: Points) -> Reals:
    travel = np.zeros(len(points))
    np.abs(points[1:] - points[:-1]).cumsum(out=travel[1:])
    return np.asarray(travel / travel[-1])


@dataclass(frozen=True)
class Outline:
    closed: bool
    terms: Points

    @classmethod
    def of(cls, curve: Points, shares: Reals, closed: bool) -> Self:
        """From a dense curve and its `shares_along`. A closed one ends with its first point."""
        # Einsum, because a BLAS product may round differently with the number of threads.
        terms = np.einsum("ij,j->i", _WAVES if closed else _COSINES, np.interp(_SHARES, shares, curve - curve[0]))
        return cls(closed, terms / np.linalg.norm(terms))

    def variants(self) -> Points:
        """Its terms, by mirror and reversal."""
        terms = self.terms
        if self.closed:
            swapped = np.roll(terms, HARMONICS)
            return np.array([[terms, swapped], [swapped.conj(), terms.conj()]])
        back = terms * (-1) ** np.arange(1, TERMS + 1)
        return np.array([[terms, back], [terms.conj(), back.conj()]])


def descriptors(terms: NDArray[np.complexfloating], closed: bool) -> NDArray[np.float32]:
    """A row for each row of terms."""
    if closed:
        forward, backward = np.abs(terms[:, :HARMONICS]), np.abs(terms[:, HARMONICS:])
        return np.hstack([np.maximum(forward, backward), np.minimum(forward, backward)]).astype(np.float32)
    turned = terms[:, :HARMONICS] * np.exp(-1j * np.angle(terms[:, :1]))
    return np.asarray(np.abs(np.hstack([turned.real, turned.imag])), np.float32)


def distances(wanted: Outline, stored: NDArray[np.complexfloating]) -> Reals:
    """The squared distance from each stored outline, at its best alignment."""
    table = _misalignments(wanted, stored)
    best = table.argmin(axis=-1)[..., None]
    around = (np.take_along_axis(table, (best + step) % table.shape[-1], axis=-1) for step in (-1, 0, 1))
    return np.asarray(_bottom(*around)[0].min(axis=(1, 2, 3)))


def best_alignments(wanted: Outline, stored: Outline) -> list[Alignment]:
    """Each start that is better than its neighbours, for each mirror and direction. The nearest comes first."""
    table = _misalignments(wanted, stored.terms[None])[0]
    before, after = np.roll(table, 1, axis=-1), np.roll(table, -1, axis=-1)
    bottoms, shifts = _bottom(before, table, after)
    return sorted(
        Alignment(float(bottoms[at]), bool(at[0]), bool(at[1]), float(at[2] + shifts[at]) / STARTS)
        for at in zip(*np.nonzero((table <= before) & (table <= after)), strict=True)
    )


def _misalignments(wanted: Outline, stored: NDArray[np.complexfloating]) -> Reals:
    """The squared distance at the best turn, by stored outline, mirror, reversal and start."""
    shifts = _SHIFTS if wanted.closed else np.ones((TERMS, 1), complex)
    overlaps = (stored[:, None, None] * wanted.variants().conj()).reshape(-1, TERMS) @ shifts
    return np.asarray(1 - overlaps.real**2 - overlaps.imag**2).reshape(len(stored), 2, 2, -1)


def _bottom(before: Reals, here: Reals, after: Reals) -> tuple[Reals, Reals]:
    """Of the parabola through three neighbours: its least value, and how far from the middle one that is."""
    bend = np.maximum(before + after - 2 * here, 1e-30)
    shift = (before - after) / (2 * bend)
    return np.maximum(here - bend * shift**2 / 2, 0), shift
