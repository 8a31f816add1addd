"""The vector code under the papers' methods, against NumPy."""

import numba
import numpy as np
import pytest

from linkwright.search.kernels.compiler.lanes import LANES, points
from linkwright.search.papers.base import MERIT, RANK, SCORES
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import load_part, phases, store_part


@numba.njit
def write_phases(x, y, angles):
    for start in range(0, len(x), LANES):
        store_part(angles, start, phases(points(load_part(x, start), load_part(y, start))))


@pytest.mark.parametrize("count", [1, 2, 3, 4, 10_001])
def test_phases_are_as_good_as_the_library_and_stop_at_the_rows_end(count):
    x, y = np.random.default_rng(0).normal(size=(2, count)) * np.logspace(-9, 9, count)
    x[:5], y[:5] = [0, -1, 0, 1, -1][:count], [0, 0, -1, 1, -1][:count]
    angles = np.full(count + LANES, 9.0)
    write_phases(x, y, angles[:count])
    assert angles[:count] == pytest.approx(np.arctan2(y, x), rel=1e-15, abs=0)
    assert (angles[count:] == 9).all()


@pytest.mark.parametrize("newcomers", [0, 1, 7, 29, 30])
def test_newcomers_replace_the_worst_individuals_even_among_ties(newcomers):
    def score(genes):
        scores = np.zeros((len(genes), SCORES))
        scores[:, [RANK, MERIT]] = genes
        return scores

    for genes in np.random.default_rng(0).integers(0, 4, (50, 30, 2)).astype(float):
        expected = [[-1, -1]] * newcomers + sorted(genes.tolist())[: 30 - newcomers]
        population = Population(genes, score(genes), None, None, None, None, score)
        population.replace_worst(np.full((newcomers, 2), -1.0))
        assert sorted(population.genes.tolist()) == expected
        assert np.array_equal(population.scores, score(population.genes))
