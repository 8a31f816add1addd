"""Compares cells over paired runs, as Valencia-Segura et al. 2021 do."""

import cmath
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from linkwright.linkages import linkage_of
from linkwright.models.campaign import Correlation, Friedman, RankPair, Reference
from linkwright.models.design import Design

MOST_CELLS_IN_PAIRS = 40  # beyond this, each cell is compared only with the best
SIGNIFICANCE = 0.05

Table = NDArray[np.float64]


def friedman(values: Table) -> Friedman:
    """`values` has a row for each repeat and a column for each cell, with infinity for a run without a design."""
    repeats, cells = values.shape
    if not repeats:
        return Friedman(statistic=None, p=None, repeats=0, mean_ranks=[])
    ranks = stats.rankdata(values, axis=1)
    if np.ptp(ranks) == 0:
        statistic = 0.0
    elif cells == 2:  # SciPy needs three. For two, the statistic is the sign test's.
        signs = np.sign(ranks[:, 0] - ranks[:, 1])
        statistic = signs.sum() ** 2 / np.abs(signs).sum()
    else:
        statistic = max(stats.friedmanchisquare(*ranks.T).statistic, 0)
    p = stats.chi2.sf(statistic, cells - 1)
    return Friedman(statistic=statistic, p=p, repeats=repeats, mean_ranks=ranks.mean(axis=0).tolist())


def rank_pairs(test: Friedman, cells: Sequence[int]) -> list[RankPair]:
    """Two-sided tests on the differences of mean ranks, with Holm's correction for their number."""
    if not test.repeats:
        return []
    ranks, count = test.mean_ranks, len(cells)
    best = int(np.argmin(ranks))
    pairs = (
        list(combinations(range(count), 2))
        if count <= MOST_CELLS_IN_PAIRS
        else [(best, other) for other in range(count) if other != best]
    )
    z = np.array([ranks[first] - ranks[second] for first, second in pairs]) / math.sqrt(
        count * (count + 1) / (6 * test.repeats)
    )
    p = 2 * stats.norm.sf(np.abs(z))
    order, holm = np.argsort(p), np.empty(len(p))
    holm[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)), 1)
    return [
        RankPair(first=cells[first], second=cells[second], z=z[index], p=p[index], p_holm=holm[index])
        for index, (first, second) in enumerate(pairs)
    ]


def wins(pairs: Sequence[RankPair], cells: Sequence[int], adjusted: bool) -> list[int]:
    """For each cell, the pairs in which it is significantly the better, with or without Holm's correction."""
    clear = (pair for pair in pairs if (pair.p_holm if adjusted else pair.p) < SIGNIFICANCE)
    counts = Counter(pair.first if pair.z < 0 else pair.second for pair in clear)
    return [counts[cell] for cell in cells]


def correlations(designs: Mapping[int, Design]) -> list[Correlation]:
    return [
        Correlation(first=first, second=second, r=_length_correlation(designs[first], designs[second]))
        for first, second in combinations(sorted(designs), 2)
    ]


def parameters_of(design: Design) -> dict[str, float]:
    """What a reference can state about a design, if that has four links."""
    linkage = linkage_of(design)
    if not linkage.family:
        return {}
    if not linkage.chain.carrier:
        return dict(design.lengths)
    arm = (linkage.joints["tracer"] - linkage.joints["crank_pin"]) / linkage.axis("coupler")
    return design.lengths | {
        "arm_angle_rad": cmath.phase(arm) % math.tau,
        "arm_along": arm.real,
        "arm_across": arm.imag,
        "crank_pivot_x": linkage.pivot.real,
        "crank_pivot_y": linkage.pivot.imag,
        "frame_angle_rad": linkage.ground_angle % math.tau,
    }


def reference_correlation(design: Design, reference: Reference) -> float | None:
    """The paper's correlation: over every parameter that the reference has, or None if the design lacks one."""
    own, given = parameters_of(design), reference.parameters
    return _pearson([own[name] for name in given], list(given.values())) if given.keys() <= own.keys() else None


def _length_correlation(first: Design, second: Design) -> float | None:
    if (first.mechanism, first.lengths.keys()) != (second.mechanism, second.lengths.keys()):
        return None
    return _pearson(list(first.lengths.values()), [second.lengths[name] for name in first.lengths])


def _pearson(first: Sequence[float], second: Sequence[float]) -> float | None:
    values = np.array([first, second])
    if (np.ptp(values, axis=1) <= 1e-9 * np.abs(values).max(axis=1)).any():
        return None
    return float(stats.pearsonr(*values).statistic)
