"""Six-bars, eight-bars and the user's own linkage."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import shapely

import linkwright
from benchmarks.hard_paths import curves, problem_of
from linkwright.linkages import fields_of, linkage_of
from linkwright.linkages.classics import CLASSICS
from linkwright.linkages.stacking import find_stack, obstructions
from linkwright.models.linkage import PosedLinkage
from linkwright.models.problem import Problem
from linkwright.search.auto.island import AutoIsland
from linkwright.search.chains import chains_of
from linkwright.search.method import IslandSettings
from linkwright.search.space import Space
from linkwright.tasks.timing import best_crank_angles_deg
from linkwright.verification import verify
from tests.chains import follow, random_linkage
from tests.planted import its_chain, plant_loops

CORNERS = [[0, 0], [50, 0], [100, 0], [100, 50], [100, 100], [50, 100], [0, 100], [0, 50]]
SQUARE = {"points": [p for a, b in itertools.pairwise([*CORNERS, [0, 0]]) for p in (a, np.mean([a, b], 0))]}
SQUARE |= {"closed": True}
SIDES = itertools.pairwise([*CORNERS, [0, 0]])
FINER_SQUARE = SQUARE | {"points": [p for a, b in SIDES for p in np.linspace(a, b, 3, endpoint=False).tolist()]}
"""An eight-bar can fit the other one exactly, which leaves only rounding errors to compare."""
JANSEN = linkage_of(PosedLinkage(**CLASSICS["jansen"].document))
TURN = np.linspace(0, math.tau, 721)


def recovered(problem, seed):
    target = len(problem["points"]) * (9e-6 * Problem.parse(problem).size) ** 2
    return linkwright.solve(problem, seed=seed, target=target, designs=1).designs[0].error.relative_rms <= 1e-5


def pairs(points):
    return np.c_[points.real, points.imag].tolist()


@pytest.fixture(scope="module")
def compared():
    problem = FINER_SQUARE | {"mechanism": ["four-bar", "six-bar", "eight-bar"]}
    return linkwright.solve(problem, seed=1, evaluations=400_000, designs=6).designs


def test_no_chain_is_another_one_renamed():
    def shape(chain):  # each link, known by what it is pinned to, and so on outwards
        colours = {link: link if link in ("ground", "crank", chain.carrier) else "" for link in chain.links}
        for _ in chain.links:
            colours = {
                link: hash((colours[link], *sorted(str(colours[other]) for j in joints for other in chain.holders[j])))
                for link, joints in chain.links.items()
            }
        return tuple(sorted(colours.values()))

    for mechanism, links in (("six-bar", 6), ("eight-bar", 8), ("ten-bar", 10)):
        chains = chains_of(mechanism)
        assert {len(chain.links) for chain in chains} == {links}
        assert len({shape(chain) for chain in chains}) == len(chains) > 1


def test_a_list_of_mechanisms_returns_the_best_of_each_and_more_links_come_closer(compared):
    best = {design.mechanism: design.error.rms for design in reversed(compared)}
    assert [design.metric for design in compared] == sorted(design.metric for design in compared)
    assert best["four-bar"] > 3 * best["six-bar"] > 3 * best["eight-bar"]


def test_a_ten_bar_is_grown_from_the_eight_bars_and_comes_closer():
    problem = problem_of(*curves()["tuning"]["W"]) | {"mechanism": ["eight-bar", "ten-bar"]}
    ten, eight = linkwright.solve(problem, seed=1, effort=0.2, designs=2, advice=False).designs
    assert (ten.mechanism, len(ten.links), eight.mechanism) == ("ten-bar", 10, "eight-bar")
    assert ten.error.rms < 0.7 * eight.error.rms
    turns = np.radians(ten.crank_angles_deg)
    steps = np.interp(np.arange(8 * len(turns) - 7) / 8, range(len(turns)), turns - turns[0])
    misses = follow(fields_of(linkage_of(ten)), steps)["tracer"][::8] - Problem.parse(problem).targets
    assert np.abs(misses).max() == pytest.approx(ten.error.max, rel=1e-4)


def test_designs_of_several_loops_can_be_built_and_do_what_they_claim(compared):
    for design in compared:
        linkage, turns = linkage_of(design), np.radians(design.crank_angles_deg)
        assert linkage.poses(TURN).greatest_cosines().max() <= math.cos(math.radians(30)) + 1e-6
        chain = linkage.chain
        assert find_stack(chain, obstructions(linkage, linkage.poses(TURN), linkage.shortest_link / 6.01))
        steps = np.interp(np.arange(8 * len(turns) - 7) / 8, range(len(turns)), turns - turns[0])
        misses = follow(fields_of(linkage), steps)["tracer"][::8] - Problem.parse(FINER_SQUARE).targets
        assert np.abs(misses).max() == pytest.approx(design.error.max)


def test_the_designs_are_different_mechanisms():
    designs = linkwright.solve(SQUARE | {"mechanism": "six-bar"}, seed=1, evaluations=200_000).designs
    assert len(designs) == 5
    for first, second in itertools.combinations(designs, 2):
        ours, theirs = (np.array([complex(*at) for at in each.joints.values()]) for each in (first, second))
        assert np.abs(ours[:, None] - theirs).min(axis=1).max() > 5


@pytest.mark.parametrize("options", [{}, {"task": "motion"}, {"timing": "free"}, {"timing": "x-axis"}], ids=str)
def test_planted_six_bars_are_recovered(options):
    """The rate of a single search is the next test's matter."""
    for problem in (plant_loops(seed, **options).problem for seed in range(3)):
        assert any(recovered(problem, seed) for seed in range(5))


@pytest.mark.slow
def test_planted_six_bars_are_recovered_nearly_always():
    planted = [plant_loops(seed) for seed in range(100, 150)]
    assert sum(recovered(each.problem, 0) for each in planted) >= 45
    assert sum(recovered(each.problem | {"mechanism": its_chain(each)}, 0) for each in planted) >= 49


@pytest.mark.parametrize("kinds", [("RRP", "RRR"), ("RRR", "RPR"), ("RPR", "RRP")], ids="-".join)
def test_a_chain_with_slides_is_fitted_without_a_start(kinds):
    for seed in itertools.count():
        document = random_linkage(seed, kinds)
        linkage = linkage_of(PosedLinkage(**document))
        if linkage.greatest_cosine(0, math.tau) < 0.9:
            break
    slides = [{"joint": slide["joint"], "link": slide["link"]} for slide in document["slides"]]
    problem = {"points": pairs(linkage.trace(TURN[:-1:40])[0]), "closed": True}
    problem |= {"mechanism": {"links": document["links"], "slides": slides}}
    assert recovered(problem | {"constraints": {"defaults": "none", "min_transmission_angle_deg": 20}}, 0)


@pytest.mark.parametrize("evaluations", [1, 20_000])
def test_the_answer_is_never_worse_than_its_start(evaluations):
    stride = JANSEN.trace(TURN[:-1:45])[0]
    stride = stride.mean() + (stride - stride.mean()).real + 1.2j * (stride - stride.mean()).imag
    problem = {"points": pairs(stride), "closed": True, "mechanism": fields_of(JANSEN)}
    problem |= {"constraints": {"defaults": "none"}}
    angles = best_crank_angles_deg(Problem.parse(problem), JANSEN)
    start = verify(Problem.parse(problem), JANSEN.at(math.radians(angles[0])), angles).design
    best = linkwright.solve(problem, seed=0, evaluations=evaluations).designs[0]
    assert (best.mechanism, best.links) == ("custom", start.links)
    assert best.metric < start.metric / 2


def test_a_length_of_an_own_linkage_is_bounded_by_its_joints_names():
    planted = plant_loops(1)
    held = {"lengths": {"pivot_1-pin_1": [3, 3]}, "max_length": 30}
    problem = planted.problem | {"mechanism": its_chain(planted), "constraints": held}
    joints = linkage_of(linkwright.solve(problem, seed=0, evaluations=30_000).designs[0]).joints
    assert abs(joints["pin_1"] - joints["pivot_1"]) == pytest.approx(3, abs=1e-5)


def test_a_six_bar_draws_a_straighter_line_than_a_four_bar():
    line = {"task": "line", "start": [0, 0], "end": [100, 0], "constraints": {"crank_sweep_deg": [200, 360]}}
    designs = linkwright.solve(line | {"mechanism": ["four-bar", "six-bar"]}, seed=0, evaluations=300_000).designs
    best = {design.mechanism: design.error.max for design in reversed(designs)}
    assert best["six-bar"] < best["four-bar"] / 2


def test_the_constraints_hold_beyond_four_links():
    limits = {"envelope": {"x": [-150, 250], "y": [-20, 300]}, "crank_pivot": {"x": [50, 50], "y": [150, 250]}}
    limits |= {"min_transmission_angle_deg": 35, "lengths": {"crank": [20, 40]}, "direction": "cw", "pin_clearance": 8}
    problem = SQUARE | {"mechanism": "six-bar", "constraints": limits}
    for design in linkwright.solve(problem, seed=0, evaluations=150_000).designs:
        linkage = linkage_of(design)
        points = np.concatenate(list(linkage.poses(TURN).paths().values()))
        assert -150.001 < points.real.min() < points.real.max() < 250.001
        assert -20.001 < points.imag.min() < points.imag.max() < 300.001
        assert linkage.pivot.real == 50 and 19.999 < design.lengths["crank"] < 40.001
        assert design.min_transmission_angle_deg > 34.999 and design.crank_angles_deg[1] < design.crank_angles_deg[0]
        assert find_stack(linkage.chain, obstructions(linkage, linkage.poses(TURN), 7.999))


BOX = {"x": [0, 1], "y": [0, 1]}
TIMED = {"timing": {"crank_angles_deg": list(range(0, 320, 20)), "reference": "ground"}}
LOCKED = {"links": {"ground": ["crank_pivot", "a"], "crank": ["crank_pivot", "crank_pin"], "bar": ["crank_pin", "a"]}}


@pytest.mark.parametrize(
    ("changes", "method", "message"),
    [
        ({"constraints": {"output_pivot": BOX}}, "auto", "constraints.output_pivot: has no meaning for the six-bar"),
        ({"constraints": {"lengths": {"rocker": [1, 2]}}}, "auto", "lengths.rocker: the six-bar has no such length"),
        ({"constraints": {"stackable": False, "pin_clearance": 1}}, "auto", "pin_clearance: has no meaning"),
        (TIMED, "auto", "timing.reference: 'ground' has no meaning"),
        ({"mechanism": LOCKED}, "auto", "problem.mechanism.*bar"),
        ({"mechanism": ["four-bar", "twelve-bar"]}, "auto", r"mechanism\[1\]"),
        ({}, "yao-de", "is a method for four links"),
        ({"mechanism": ["four-bar", "eight-bar"]}, {"name": "yao-de", "formulation": "free-coupler"}, "four links"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(changes, method, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.solve(SQUARE | {"mechanism": "six-bar"} | changes, method=method)


def test_a_six_bar_does_not_loop_around_the_corners_of_a_dense_path():
    corners = np.array([0, 100, 50 + 87j, 0])
    targets = np.interp(np.arange(60) / 20, range(4), corners)
    problem = {"points": np.c_[targets.real, targets.imag].tolist(), "closed": True, "mechanism": "six-bar"}
    design = linkwright.solve(problem, seed=0, effort=0.25, designs=1, advice=False).designs[0]
    path = linkage_of(design).trace(TURN)[0]
    strays = shapely.distance(shapely.points(path.real, path.imag), shapely.linestrings(corners.real, corners.imag))
    assert strays.max() <= design.error.max + 0.0101 * Problem.parse(problem).size


@pytest.mark.parametrize(
    ("count", "fields", "detour"),
    [
        (60, {"mechanism": "eight-bar"}, 0.1),
        (60, {"mechanism": "eight-bar", "constraints": {"max_detour": 0.4}}, 0.4),
        (60, {"mechanism": "eight-bar", "closed": True}, 0.5),
        (60, {}, 0.5),
        (30, {"mechanism": "eight-bar"}, 0.5),
    ],
)
def test_only_a_dense_path_for_more_links_has_the_tighter_detour(count, fields, detour):
    arch = [[math.cos(angle), math.sin(angle)] for angle in np.linspace(0, math.pi, count)]
    assert Problem.parse({"points": arch} | fields).constraints.max_detour == detour


@pytest.mark.parametrize("tip", [50 + 87j, 50 + 200j, 50 + 4j, -300 + 1j])
@pytest.mark.parametrize("lag", [0.1, 0.5, 0.8])
def test_the_detour_of_a_dense_path_admits_the_corners_between_its_targets(tip, lag):
    corners = np.array([0, 100, tip, 0])
    along = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    targets = np.interp((np.arange(55) + lag) / 55 * along[-1], along, corners)
    points = np.c_[targets.real, targets.imag]
    problem = Problem.parse({"points": points.tolist(), "closed": True, "mechanism": "eight-bar"})
    cut = shapely.distance(shapely.points(corners.real, corners.imag), shapely.linearrings(points)).max()
    assert cut <= problem.constraints.max_detour * problem.size / 10 <= 0.03 * problem.size


def test_the_promising_chains_get_more_starts_and_every_chain_gets_some():
    space = Space(Problem.parse(SQUARE | {"mechanism": "eight-bar"}))
    assert [len(group.promising) for group in space.groups] == [0, 1, 9]
    islands = [AutoIsland(IslandSettings(space, number, 4, None, 16, 1, -1.0, 0), None) for number in range(4)]
    drawn, group = Counter(np.hstack([each.wanted[0].nursery.own_chains for each in islands])), space.groups[-1]
    assert set(drawn) == set(group.chains)
    assert {chain for chain, _ in drawn.most_common(9)} == set(group.promising)
    assert not Space(Problem.parse(SQUARE | {"mechanism": "six-bar"})).groups[-1].promising
