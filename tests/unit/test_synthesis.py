"""What `auto` finds."""

import cmath
import math
from itertools import combinations

import numpy as np
import pytest

import linkwright
from linkwright.models.problem import Problem
from tests.planted import FAMILIES, fixed_pivots, plant, tight_bounds


def recovered(problem, seed):
    target = len(problem["points"]) * (9e-7 * Problem.parse(problem).size) ** 2
    return linkwright.solve(problem, seed=seed, target=target, designs=1).designs[0].error.relative_rms <= 1e-6


def joints_of(design):
    return {name: complex(*point) for name, point in design.joints.items()}


def test_every_published_error_is_reached(papers):
    for name, case in papers.items():
        if case["published"]:
            goal = case["published"] * 1.00001  # the rounding of a printed optimum
            assert linkwright.solve(case["problem"], seed=0, target=goal).designs[0].metric <= goal, name


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("task", ["path", "motion"])
def test_planted_problems_are_recovered(family, task):
    """A search misses one in a hundred at most, so seven misses are one chance in 14,000. Other seeds mend them."""
    missed = [seed for seed in range(100) if not recovered(plant(seed, family, task=task).problem, seed)]
    assert len(missed) < 7
    assert all(any(recovered(plant(seed, family, task=task).problem, other) for other in range(8)) for seed in missed)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("task", ["path", "motion"])
@pytest.mark.parametrize("timing", ["free", "ground", "x-axis"])
def test_prescribed_timing_is_recovered(family, task, timing):
    assert all(recovered(plant(seed, family, task=task, timing=timing).problem, seed) for seed in range(5))


@pytest.mark.parametrize("count", [33, 200, 2000])
def test_dense_paths_are_fitted_at_every_point(count):
    assert recovered(plant(count, count=count).problem, 0)


@pytest.mark.parametrize("seed", range(6))
def test_quality_does_not_depend_on_unit_origin_or_rotation(eight, seed):
    rng = np.random.default_rng(seed)
    scale = 10.0 ** rng.uniform(-9, 9)
    turn, shift = cmath.rect(scale, rng.uniform(0, math.tau)), scale * complex(*rng.uniform(-1e5, 1e5, 2))
    moved = [turn * complex(*point) + shift for point in eight["points"]]
    here, there = (
        linkwright.solve({"points": points}, seed=seed, evaluations=60_000).designs[0].error.rms
        for points in (eight["points"], [[point.real, point.imag] for point in moved])
    )
    assert there / scale == pytest.approx(here, rel=1e-4)


def test_designs_are_buildable_distinct_and_best_first(eight):
    designs = linkwright.solve(eight, seed=1, designs=8).designs
    assert len(designs) == 8
    assert [design.metric for design in designs] == sorted(design.error.sum_squared for design in designs)
    for design in designs:
        ground, crank, coupler, rocker = links = [
            design.lengths[name] for name in ("ground", "crank", "coupler", "rocker")
        ]
        assert 2 * (min(links) + max(links)) <= sum(links)  # Grashof
        assert min(links) in (crank, ground)
        for span in (ground - crank, ground + crank):
            assert abs(coupler**2 + rocker**2 - span**2) / (2 * coupler * rocker) <= math.cos(math.radians(30)) + 1e-6
        assert max(design.lengths.values()) <= 10.00001 * min(links)
    size = Problem.parse(eight).size
    for first, second in combinations(map(joints_of, designs), 2):
        assert max(abs(first[name] - second[name]) for name in first) > 0.1 * size


def test_fixed_pivots_are_exactly_where_they_were_asked_for(eight):
    pivots = {"crank_pivot": {"x": [-50, -50], "y": [0, 0]}, "output_pivot": {"x": [0.1, 0.1], "y": [45, 45]}}
    for design in linkwright.solve(eight | {"constraints": pivots}, seed=1, evaluations=60_000).designs:
        assert (design.joints["crank_pivot"], design.joints["rocker_pivot"]) == ((-50, 0), (0.1, 45))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_a_planted_mechanism_is_found_with_every_constraint_drawn_tight_around_it(family, seed):
    planted = plant(seed, family)
    assert recovered(planted.problem | {"constraints": tight_bounds(planted)}, seed)
    assert recovered(planted.problem | {"constraints": fixed_pivots(planted)}, seed)


@pytest.mark.parametrize(
    ("constraints", "named"),
    [
        ({"lengths": {"crank": [50, 60], "rocker": [1, 2]}}, "lengths."),
        ({"min_transmission_angle_deg": 89}, "min_transmission_angle_deg"),
        (
            {"crank_pivot": {"x": [0, 0], "y": [0, 0]}, "output_pivot": {"x": [90, 90], "y": [0, 0]}, "max_length": 20},
            "max_length",
        ),
        ({"envelope": {"x": [-40, 30], "y": [20, 45]}, "lengths": {"crank": [50, 60]}}, "envelope"),
    ],
)
def test_an_impossible_problem_names_what_is_in_the_way(eight, constraints, named):
    with pytest.raises(linkwright.NoFeasibleDesignError, match=named):
        linkwright.solve(eight | {"constraints": constraints}, seed=1, evaluations=20_000)


@pytest.mark.parametrize(
    "points",
    [
        [[0, 0], [1, 0]],
        [[0, 0], [0, 0], [1, 1], [1, 1], [2, 0]],
        [[0, 0], [1, 0], [0, 0]],
        [[0, 0], [1e-7, 0], [1, 0], [1, 1]],
    ],
    ids=["two points", "repeated points", "there and back", "nearly repeated"],
)
def test_degenerate_paths_are_solved_exactly(points):
    assert linkwright.solve({"points": points}, seed=1).designs[0].error.relative_rms < 1e-6
