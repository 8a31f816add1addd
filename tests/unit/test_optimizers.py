"""One conformance suite for every optimizer."""

import math

import numpy as np
import pytest

import linkwright
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.search.engine.plan import Plan
from linkwright.search.papers.base import MERIT, SCORES
from linkwright.search.papers.optimizers import OPTIMIZERS
from linkwright.search.papers.population import Population
from service.store.packing import pack, unpack

CHOICES = [{"optimizer": name} for name in OPTIMIZERS] + [
    {"optimizer": "de", "options": {"strategy": strategy, "f": [0.5, 0.9], "out_of_bounds": "redraw"}}
    for strategy in ("best/1/bin", "best/1/exp", "rand/1/exp")
]
pytestmark = [pytest.mark.usefixtures("compiled"), pytest.mark.parametrize("choice", CHOICES, ids=str)]


def method(choice):
    return {"name": "yao-de"} | choice


def test_it_finds_the_corner_of_a_bowl_and_never_leaves_the_bounds_or_loses_its_best(choice):
    optimizer = OPTIMIZERS[choice["optimizer"]].parse(choice.get("options", {}))
    low, high = np.array([-5.0, 2, -3, 1]), np.array([5.0, 9, 4, 1])

    def score(genes):
        optimizer.confine(genes, population)
        assert ((low <= genes) & (genes <= high)).all()
        scores = np.zeros((len(genes), SCORES))
        scores[:, MERIT] = ((genes - [3, 0, -1, 1]) ** 2).sum(axis=1)
        return scores

    population = Population(None, None, low, high, np.full(4, True), np.array([1], np.uint64), score)
    population.genes = population.drawn(40)
    population.scores, bests = score(population.genes), []
    for _ in range(300):
        optimizer.advance(population)
        bests.append(population.scores[:, MERIT].min())
    assert bests == sorted(bests, reverse=True)
    assert population.genes[population.ranking()[0]] == pytest.approx([3, 2, -1, 1], abs=0.05)
    assert np.array_equal(population.scores, score(population.genes))


@pytest.mark.parametrize("islands", [1, 3])
def test_it_keeps_to_its_budget_within_a_generation(papers, choice, islands):
    search = {"method": method(choice), "population": 20, "islands": islands, "evaluations": 3001}
    result = linkwright.solve(papers["loop-18-timed"]["problem"], seed=1, migration={"every": 7}, **search)
    assert 3001 <= result.evaluations < 3001 + islands * 2 * 20


def test_a_seed_fixes_the_run(papers, choice):
    problem = papers["line-6"]["problem"]
    first, again, other = (
        linkwright.solve(problem, method=method(choice), seed=seed, evaluations=3000) for seed in (1, 1, 2)
    )
    assert first == again
    assert first.designs != other.designs


def test_a_run_resumed_from_checkpoints_matches_an_unbroken_one(papers, choice):
    search = {"method": method(choice), "seed": 1, "population": 12}
    plan = Plan(with_defaults(Request.parse({"problem": papers["line-6"]["problem"], "search": search})))
    unbroken, checkpoint = plan.create_island(0, None), None
    for _ in range(60):
        unbroken.run_generation(math.inf, False)
        resumed = plan.create_island(0, checkpoint and unpack(checkpoint))
        resumed.run_generation(math.inf, False)
        checkpoint = pack(resumed.state())
    np.testing.assert_equal(unpack(checkpoint), unbroken.state())
