"""Fronts of two figures that should both be low. Areas are taken between their logarithms."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linkwright.geometry import Reals

LEAST_STEP = 0.01
"""The share by which the figures of two neighbouring designs differ at least."""
EXACT_SHARE = 1e-2
"""In an area, a cost of zero stands as this share of the next one."""


def front_of(costs: ArrayLike, figures: ArrayLike) -> NDArray[np.intp]:
    """The places of the points that no other beats in both, from the lowest cost to the lowest figure."""
    order = np.lexsort((np.asarray(figures), np.asarray(costs)))
    ordered = np.asarray(figures, float)[order]
    return order[ordered < np.minimum.accumulate(np.append(np.inf, ordered))[:-1]]


def mean_gain(before: Reals, after: Reals) -> float:
    """The hypervolume that a front has gained, over its range of figures. Each row is a cost and a figure."""
    logs = _logs(np.concatenate([before, after]))
    worst, margin = logs.max(axis=0), np.log(1.25)
    areas = [
        -np.diff(part[:, 1], prepend=worst[1] + margin) @ (worst[0] + margin - part[:, 0])
        for part in np.split(logs, [len(before)])
    ]
    return float(areas[1] - areas[0]) / float(np.ptp(logs[:, 1]) + margin)


def spread_along(front: Reals, count: int) -> list[int]:
    """The places of at most so many of a front's points. Near copies go, and then those that add the least area."""
    logs, kept = _logs(front), list[int]()
    for place in range(len(front)):
        kept += [place] if not kept or logs[kept[-1], 1] - logs[place, 1] > LEAST_STEP else []
    while len(kept) > max(count, 2):
        steps = np.abs(np.diff(logs[kept], axis=0))
        del kept[1 + int(np.argmin(steps[1:, 0] * steps[:-1, 1]))]
    return kept[:count]


def _logs(points: Reals) -> Reals:
    least = points[:, 0][points[:, 0] > 0].min(initial=1.0)
    return np.log(np.maximum(points, [EXACT_SHARE * least, 1e-12]))
