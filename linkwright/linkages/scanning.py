"""Finds the minima and zeros of a function of the crank angle, by sampling it and zooming in.

NumPy takes about as long for a few dozen angles as for one, so each round samples a whole bracket at once.
"""

import math
from collections.abc import Callable

import numpy as np

from linkwright.geometry import Reals

STEP = math.radians(0.1)
LEAST_STEPS, MOST_STEPS = 2000, 60_000  # the most cover sixteen turns, which no motion exceeds
_BRACKET = np.linspace(0, 1, 33)

Function = Callable[[Reals], Reals]


def crank_angles(first: float, last: float) -> Reals:
    """Angles that are close enough together to stand for a continuous motion, with both ends among them."""
    return np.linspace(first, last, min(max(LEAST_STEPS, math.ceil(abs(last - first) / STEP)), MOST_STEPS) + 1)


def minima(function: Function, angles: Reals, most: int, below: float = math.inf, rounds: int = 3) -> Reals:
    """The places of the lowest few local minima. Each round makes them 16 times as precise. NaN counts as lowest."""
    values = np.nan_to_num(function(angles), nan=-math.inf)
    padded = np.concatenate([[math.inf], values, [math.inf]])
    dips = np.flatnonzero((values <= padded[:-2]) & (values <= padded[2:]) & (values < below))
    dips = dips[np.argsort(values[dips], kind="stable")[:most]]
    places = angles[dips]
    low, high = angles[np.maximum(dips - 1, 0)], angles[np.minimum(dips + 1, len(angles) - 1)]
    for _ in range(rounds if len(dips) else 0):
        grid = low[:, None] + (high - low)[:, None] * _BRACKET
        lowest, rows = function(grid.ravel()).reshape(grid.shape).argmin(axis=1), np.arange(len(grid))
        places = grid[rows, lowest]
        low, high = grid[rows, np.maximum(lowest - 1, 0)], grid[rows, np.minimum(lowest + 1, len(_BRACKET) - 1)]
    return np.asarray(places)


def last_before_negative(function: Function, start: float, end: float) -> float:
    """Going from `start` towards `end`, where the function is negative, the last angle at which it is not."""
    for _ in range(9):
        grid = start + (end - start) * _BRACKET
        holds = np.append(function(grid[1:-1]) >= 0, False)
        stop = int(holds.argmin())
        start, end = grid[stop], grid[stop + 1]
    return float(start)
