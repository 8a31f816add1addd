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

from linkwright.mechanisms.base import Points, Reals

SAMPLES, HARMONICS = 64, 6
TERMS = 2 * HARMONICS  # coefficients in an outline, and numbers in a descriptor

_ORDERS = np.r_[1 : HARMONICS + 1, -1 : -HARMONICS - 1 : -1]
_SHARES = (np.arange(SAMPLES) + 0.5) / SAMPLES
_WAVES = np.exp(-1j * math.tau * np.outer(_ORDERS, _SHARES))
_COSINES = np.cos(math.pi * np.outer(np.arange(1, TERMS + 1), _SHARES))
_SHIFTS = np.exp(1j * math.tau * np.outer(_ORDERS, np.arange(SAMPLES) / SAMPLES))


class Alignment(NamedTuple):
    """How a stored curve corresponds to a wanted one."""

    distance: float
    mirrored: bool
    reversed: bool
    start: float
    """The share of the stored curve's length at which the wanted one starts."""


def shares_along(points: Points) -> Reals:
    travel = np.append(0, np.cumsum(np.abs(np.diff(points))))
    return np.asarray(travel / travel[-1])


@dataclass(frozen=True)
class Outline:
    closed: bool
    terms: Points

    @classmethod
    def of(cls, curve: Points, closed: bool) -> Self:
        """From a dense curve. A closed one ends with its first point."""
        # Einsum, because a BLAS product may round differently with the number of threads.
        terms = np.einsum(
            "ij,j->i", _WAVES if closed else _COSINES, np.interp(_SHARES, shares_along(curve), curve - curve[0])
        )
        return cls(closed, terms / np.linalg.norm(terms))


def descriptors(terms: NDArray[np.complexfloating], closed: bool) -> NDArray[np.float32]:
    """A row for each row of terms."""
    if closed:
        forward, backward = np.abs(terms[:, :HARMONICS]), np.abs(terms[:, HARMONICS:])
        return np.hstack([np.maximum(forward, backward), np.minimum(forward, backward)]).astype(np.float32)
    turned = terms[:, :HARMONICS] * np.exp(-1j * np.angle(terms[:, :1]))
    return np.abs(np.hstack([turned.real, turned.imag])).astype(np.float32)


def misalignments(wanted: Outline, stored: NDArray[np.complexfloating]) -> Reals:
    """The squared distance from each stored outline, at its best turn, by mirror, by reversal and by start."""
    terms, swapped = wanted.terms, np.roll(wanted.terms, HARMONICS)
    if wanted.closed:
        variants, shifts = np.array([[terms, swapped], [swapped.conj(), terms.conj()]]), _SHIFTS
    else:
        back = terms * (-1) ** np.arange(1, TERMS + 1)
        variants, shifts = np.array([[terms, back], [terms.conj(), back.conj()]]), np.ones((TERMS, 1), complex)
    return np.asarray(1 - np.abs(np.einsum("nk,mrks->nmrs", stored, variants.conj()[..., None] * shifts)) ** 2)


def best_alignments(wanted: Outline, stored: Outline) -> list[Alignment]:
    """The best start for each mirror and direction, the nearest first."""
    table = misalignments(wanted, stored.terms[None])[0]
    return sorted(
        Alignment(
            float(table[mirrored, back].min()),
            bool(mirrored),
            bool(back),
            int(table[mirrored, back].argmin()) / SAMPLES,
        )
        for mirrored in (0, 1)
        for back in (0, 1)
    )
