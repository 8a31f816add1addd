"""How a search runs: seeds, budgets, islands and stopping."""

import itertools
import math
from collections import Counter

import pytest

import linkwright
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.search.engine.epoch import elites_of, run_epoch
from linkwright.search.engine.plan import Plan


def test_the_filled_request_gives_the_same_designs_again(eight):
    first = linkwright.solve(eight, evaluations=30_000)
    again = linkwright.solve(first.request["problem"], **first.request["search"])
    assert again == first


def test_another_seed_searches_differently(eight):
    first, second = (linkwright.solve(eight, seed=seed, evaluations=5000) for seed in (1, -1))
    assert first.history != second.history


@pytest.mark.parametrize("budget", [3000, 50_000])
def test_a_budget_is_spent_and_not_much_overrun(eight, budget):
    assert budget <= linkwright.solve(eight, seed=1, evaluations=budget).evaluations <= budget + 4 * 1000


def test_more_effort_searches_longer_on_more_islands(eight):
    light, heavy = (linkwright.solve(eight, seed=1, effort=effort, advice=False) for effort in (0.25, 2.5))
    assert heavy.evaluations > 4 * light.evaluations
    assert [result.request["search"]["islands"] for result in (light, heavy)] == [4, 6]
    assert linkwright.solve(heavy.request["problem"], **heavy.request["search"]) == heavy


@pytest.mark.parametrize(
    ("changes", "search", "efforts"),
    [
        ({}, {"designs": 1}, (0.2, 1, 1.3, 1.9, 3)),
        ({}, {"islands": 6}, (0.3, 2.2, 2.7)),
        ({"mechanism": "lever"}, {"islands": 1}, (1, 10, 12)),
        ({"trade_off": "size"}, {}, (0.3, 1.3)),
    ],
)
def test_a_longer_search_contains_a_shorter_one(eight, changes, search, efforts):
    results = [linkwright.solve(eight | changes, seed=2, effort=effort, advice=False, **search) for effort in efforts]
    for short, long in itertools.pairwise(results):
        assert all(row in long.history for row in short.history)
        assert long.evaluations > short.evaluations
        assert long.designs[0].metric <= short.designs[0].metric * (1 + 1e-9)


def test_a_rounded_fit_that_is_far_finer_than_its_grid_ends_the_search_early():
    hook = {"points": [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30]], "constraints": {"round_to": 0.5}}
    result = linkwright.solve(hook, seed=1, designs=1, advice=False)
    assert 0 < result.designs[0].error.rms < 0.5 / 50
    assert result.history[-1].generation <= 16


def test_an_island_that_restarts_keeps_its_best_and_does_not_pass_it_on(eight):
    search = {"seed": 1, "effort": 4, "designs": 2, "advice": False}
    plan, checkpoint, reports = Plan(with_defaults(Request.parse({"problem": eight, "search": search}))), None, []
    for epoch in range(6):
        checkpoint, report = run_epoch(plan, 5, epoch, checkpoint, [], math.inf)
        reports.append(report)
    assert [bool(report.earlier) for report in reports] == [False] * 3 + [True] * 3
    assert not any(plan.sources(5, epoch) for epoch in range(6))
    assert reports[3].finalists[-reports[3].earlier]["cost"] == reports[2].cost >= reports[3].cost
    assert set(elites_of(plan, reports[3])["cost"]) <= set(reports[3].finalists["cost"][: -reports[3].earlier])
    assert reports[3].history[0].mean > reports[2].history[-1].mean


@pytest.mark.parametrize("search", [{"evaluations": 1000}, {"method": "yao-de"}])
def test_effort_is_refused_beside_a_budget(eight, search):
    with pytest.raises(linkwright.InputError, match=r"search\.effort"):
        linkwright.solve(eight, effort=2, **search)


def test_the_search_stops_at_its_target(eight):
    result = linkwright.solve(eight, seed=1, target=500, evaluations=10**9)
    assert result.designs[0].metric <= 500
    assert result.evaluations < 20_000


def test_a_time_limit_ends_a_search_with_its_best_so_far(eight):
    result = linkwright.solve(eight, seed=1, time_limit_s=0.05, evaluations=10**12)
    assert result.designs
    assert result.evaluations < 10**9


@pytest.mark.parametrize(("topology", "senders"), [("ring", 1), ("full", 2), ("none", 0)])
def test_each_island_takes_elites_from_its_neighbours_at_each_exchange(eight, topology, senders):
    migration = {"topology": topology, "every": 3, "elites": 2}
    history = linkwright.solve(eight, seed=1, islands=3, evaluations=75_000, designs=5, migration=migration).history
    arrivals = {(row.island, row.generation): row.migrants_in for row in history if row.generation <= 7}
    assert arrivals == {
        (island, generation): 2 * senders * (generation in (4, 7)) for island in range(3) for generation in range(1, 8)
    }


def test_an_elite_lifts_its_neighbour_at_once(eight):
    migration = {"topology": "ring", "every": 1}
    history = linkwright.solve(eight, seed=2, population=1, evaluations=8000, designs=5, migration=migration).history
    best = {(row.island, row.generation): row.best or float("inf") for row in history}
    assert len({best[island, 1] for island in range(4)}) > 1
    assert all(best[(island + 1) % 4, 2] <= best[island, 1] * (1 + 1e-6) for island in range(4))


def test_a_long_history_is_thinned(eight):
    history = linkwright.solve(eight, seed=1, islands=1, population=1, evaluations=200_000, designs=5).history
    assert history[-1].generation > 1000
    assert len(history) < 250
    assert max(Counter(row.generation for row in history).values()) == 1


@pytest.mark.parametrize("every", [1, 2, 5, 16, 64, 65, 1000])
def test_epochs_are_short_and_end_at_every_exchange(eight, every):
    plan = Plan(with_defaults(Request.parse({"problem": eight, "search": {"migration": {"every": every}}})))
    ends = [plan.end(epoch) for epoch in range(100)]
    assert all(0 < end - before <= 64 for before, end in zip([0, *ends], ends, strict=False))
    assert set(range(every, ends[-1], every)) <= set(ends)


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"method": "atuo"}, "search.method: there is no method 'atuo'; did you mean 'auto'"),
        ({"method": ["auto", {"options": {"cr": 1}}]}, r"search.method\[1\].options.cr: 'auto' has no options"),
        ({"method": {"optimizer": "de"}}, "search.method.optimizer"),
        ({"method": ["auto"] * 3, "islands": 2}, "search.islands"),
        ({"population": 100_000}, "search.population: .* at most 2,048"),
        ({"sead": 1}, "search.sead: unknown field; did you mean 'seed'"),
    ],
)
def test_a_search_that_cannot_be_run_is_refused(eight, search, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.solve(eight, **search)
