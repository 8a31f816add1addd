"""Compares cells over paired runs, as Valencia-Segura et al. 2021 do."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from linkwright.models.campaign import Correlation, Friedman, RankPair
from linkwright.models.design import Design

MOST_CELLS_IN_PAIRS = 40  # beyond this, each cell is compared only with the best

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


def correlations(designs: Mapping[int, Design]) -> list[Correlation]:
    return [
        Correlation(first=first, second=second, r=_pearson(designs[first], designs[second]))
        for first, second in combinations(sorted(designs), 2)
    ]


def _pearson(first: Design, second: Design) -> float | None:
    if (first.mechanism, first.lengths.keys()) != (second.mechanism, second.lengths.keys()):
        return None
    lengths = np.array([[design.lengths[name] for name in first.lengths] for design in (first, second)])
    if (np.ptp(lengths, axis=1) < 1e-9 * lengths.max(axis=1)).any():
        return None
    return float(stats.pearsonr(*lengths).statistic)
