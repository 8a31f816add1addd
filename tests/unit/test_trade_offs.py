"""Fronts of the metric against a second figure."""

import itertools
import math
from xml.etree import ElementTree

import numpy as np
import pytest

import linkwright
from linkwright import drawings
from linkwright.search.fronts import front_of, mean_gain, spread_along
from tests.unit.test_choices import EGG
from tests.unit.test_jobs import ARCH, SQUARES, WIPER, best, limited, material_of

FIGURES = {
    "size": lambda design: max(design.lengths.values()),
    "material": material_of,
    "sensitivity": lambda design: design.sensitivity,
    "transmission": lambda design: -design.min_transmission_angle_deg,
}


def front(problem, trade_off, **search):
    return linkwright.solve(problem | {"trade_off": trade_off}, **{"seed": 1, "advice": False, "effort": 0.4} | search)


def assert_is_a_front(designs, trade_off):
    for better, next_one in itertools.pairwise(designs):
        assert better.metric < next_one.metric
        assert FIGURES[trade_off](better) > FIGURES[trade_off](next_one)


@pytest.fixture(scope="module")
def eggs():
    return front(EGG, "material", effort=1)


def test_a_front_runs_from_the_best_design_to_one_with_a_fraction_of_its_material(eggs):
    designs = eggs.designs
    assert_is_a_front(designs, "material")
    assert len(designs) == eggs.request["search"]["designs"] == 20
    assert designs[0].metric <= 1.05 * best(EGG).metric
    assert designs[-1].material < designs[0].material / 8
    assert all(linkwright.check(EGG, design).faults == [] for design in designs)


@pytest.mark.parametrize("place", [5, 10, 15])
def test_a_design_on_a_front_is_about_as_good_as_a_whole_job_under_that_bound(eggs, place):
    design = eggs.designs[place]
    assert design.error.rms <= 1.15 * best(limited(EGG, max_material=design.material)).error.rms


def test_the_filled_request_of_a_front_gives_it_again(eggs):
    assert linkwright.solve(eggs.request["problem"], **eggs.request["search"]) == eggs


@pytest.mark.parametrize(
    ("problem", "trade_off"),
    [
        (ARCH, "size"),
        (ARCH, "sensitivity"),
        (ARCH, "transmission"),
        (ARCH | {"minimise": "max", "mechanism": "any"}, "material"),
        (ARCH | {"minimise": "size", "tolerances": 3}, "transmission"),
        (limited(ARCH, round_to=5), "size"),
        (SQUARES, "sensitivity"),
        (WIPER, "material"),
        ({"task": "line", "start": [0, 0], "end": [100, 0]}, "size"),
    ],
)
def test_every_figure_and_task_has_a_front(problem, trade_off):
    designs = front(problem, trade_off, designs=8, effort=0.1).designs
    assert 1 < len(designs) <= 8
    assert_is_a_front(designs, trade_off)


def test_a_front_of_several_mechanisms_has_more_links_at_its_accurate_end():
    designs = front(EGG | {"mechanism": ["four-bar", "six-bar"]}, "material", effort=0.1).designs
    assert (designs[0].mechanism, designs[-1].mechanism) == ("six-bar", "four-bar")


@pytest.mark.parametrize("search", [{"islands": 1}, {"islands": 7}, {"effort": None, "evaluations": 15_000}])
def test_a_front_needs_no_particular_islands_or_budget(search):
    designs = front(EGG, "size", **search).designs
    assert FIGURES["size"](designs[-1]) < FIGURES["size"](designs[0]) / 4


def test_the_islands_of_a_front_trade_with_both_neighbours_unless_migration_is_off(eggs):
    assert {row.island for row in eggs.history if row.migrants_in} == {0, 1, 2, 3}
    assert not any(row.migrants_in for row in front(EGG, "material", migration={"topology": "none"}).history)


@pytest.mark.parametrize(
    ("problem", "search", "words"),
    [
        (
            ARCH | {"minimise": "size", "tolerances": 1, "trade_off": "size"},
            {},
            "trade_off: has no meaning while the size",
        ),
        (limited(WIPER | {"trade_off": "size"}, ground_pivots={"x": [0, 9], "y": [0, 9]}), {}, "the scale is free"),
        (ARCH | {"trade_off": "size"}, {"selection": "best"}, "selection: has no meaning beside trade_off"),
        (ARCH | {"trade_off": "size"}, {"method": ["auto", "yao-de"]}, "'yao-de' cannot take trade_off"),
        (ARCH | {"trade_off": "weight"}, {}, "trade_off: should be 'size'"),
    ],
)
def test_a_trade_off_is_refused_where_it_means_nothing(problem, search, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.solve(problem, **search)


def test_a_front_that_nothing_can_meet_names_what_is_in_the_way():
    with pytest.raises(linkwright.NoFeasibleDesignError, match="min_transmission_angle_deg"):
        front(limited(ARCH, min_transmission_angle_deg=89), "size", effort=0.1)


def test_a_front_is_drawn_with_a_picture_of_five_of_its_linkages(eggs):
    svg = drawings.front_plot(eggs.designs, eggs.request["problem"])
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert svg.count(": four-bar") == 5
    with pytest.raises(linkwright.InputError, match="trade_off"):
        drawings.front_plot(eggs.designs, EGG)


@pytest.mark.parametrize("seed", range(5))
def test_a_front_is_the_points_that_no_other_beats(seed):
    points = np.random.default_rng(seed).integers(1, 12, (40, 2))
    unbeaten = {
        tuple(one) for one in points if not any((other <= one).all() and (other < one).any() for other in points)
    }
    assert list(map(tuple, points[front_of(*points.T)])) == sorted(unbeaten)


def test_halving_every_cost_gains_the_logarithm_of_two():
    before = np.array([[1.0, 8.0], [2.0, 4.0], [16.0, 1.0]])
    assert mean_gain(before, before * [0.5, 1]) == pytest.approx(math.log(2))


def test_thinning_keeps_the_ends_and_the_knee():
    points = np.array([[1, 100], [1.05, 80], [1.1, 2], [50, 1.8], [100, 1]])
    assert spread_along(points, 3) == [0, 2, 4]
