"""Functions, strokes, weights, tolerances, places and obstacles, measured by kinematics of the tests' own."""

import cmath
import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely

import linkwright
from linkwright.models.problem import Problem
from linkwright.search.engine.advice import advise
from tests.chains import follow
from tests.planted import FAMILIES, plant_function, plant_job

EXAMPLES = Path(__file__).parents[2] / "examples"
THREE_POSES = {"task": "motion", "points": [[0, 0], [40, 30], [90, 35]], "orientations_deg": [0, 20, 50]}
ARCH = {"points": [[0, 0], [2, 20], [9, 38], [30, 50], [60, 55], [90, 50], [111, 38], [118, 20], [120, 0]]}
SQUARES = {
    "task": "function",
    "timing": {"crank_angles_deg": list(range(0, 91, 10))},
    "output_angles_deg": [angle**2 / 135 for angle in range(0, 91, 10)],
    "constraints": {"full_rotation": False},
}
WIPER = {"task": "stroke", "swing_deg": 80, "time_ratio": 1.1}


def best(problem, **search):
    return linkwright.solve(problem, **{"seed": 0, "designs": 1, "advice": False, **search}).designs[0]


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))["problem"]


def paths_of(design, steps=120):
    """Through the stroke, or a whole turn if the crank can make one."""
    sweep = math.radians(design.crank_angles_deg[-1] - design.crank_angles_deg[0])
    return follow(design.model_dump(), np.linspace(0, math.tau if design.full_rotation else sweep, steps + 1))


def misses_of(design, problem):
    turns = np.radians(design.crank_angles_deg) - math.radians(design.crank_angles_deg[0])
    dense = np.union1d(np.abs(turns), np.linspace(0, abs(turns[-1]), 60))
    tracer = follow(design.model_dump(), np.sign(turns[-1]) * dense)["tracer"][np.searchsorted(dense, np.abs(turns))]
    return np.abs(tracer - [complex(*point) for point in problem["points"]])


def test_three_points_of_a_function_give_the_lengths_of_freudensteins_equation():
    crank, rocker = np.radians([50, 90, 130]), np.radians([75, 97, 124])
    # K1 cos(rocker) - K2 cos(crank) + K3 = cos(crank - rocker), with K1 = d/a, K2 = d/c, K3 = (a²-b²+c²+d²)/2ac
    k1, k2, k3 = np.linalg.solve(np.c_[np.cos(rocker), -np.cos(crank), np.ones(3)], np.cos(crank - rocker))
    a, c = 100 / k1, 100 / k2
    b = math.sqrt(a * a + c * c + 100**2 - 2 * a * c * k3)
    pin = 100 + cmath.rect(c, rocker[0])
    ray = {"x": [pin.real] * 2, "y": [None, None]}  # which, with the rocker's length, takes up the free offset
    limits = {"defaults": "none", "joints": {"rocker_pin": ray | {"y": [0, None]}}, "lengths": {"rocker": [c, c]}}
    timing = {"crank_angles_deg": [50, 90, 130], "reference": "ground"}
    design = best({"task": "function", "timing": timing, "output_angles_deg": [75, 97, 124], "constraints": limits})
    assert design.lengths == pytest.approx({"ground": 100, "crank": a, "coupler": b, "rocker": c}, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(2))
def test_a_planted_function_is_recovered(family, seed):
    assert best(plant_function(seed, family).problem, target=1e-12).error.relative_rms < 1e-5


@pytest.mark.parametrize("family", FAMILIES)
def test_a_planted_path_among_obstacles_with_tolerances_and_partial_timing_is_recovered(family):
    problem = plant_job(0, family).problem
    design = best(problem, target=(1e-6 * Problem.parse(problem).size) ** 2)
    assert design.error.relative_rms < 1e-5
    wanted = problem["timing"]["crank_angles_deg"]
    timed = np.array([pair for pair in zip(wanted, design.crank_angles_deg, strict=True) if pair[0] is not None])
    np.testing.assert_allclose(*np.abs(np.diff(timed.T)), atol=1e-6)


@pytest.mark.parametrize(
    "problem",
    [
        WIPER,
        WIPER | {"mechanism": "slotted-link", "swing_deg": 60, "time_ratio": 2},
        {"task": "stroke", "mechanism": "crank-slider", "travel": 120, "time_ratio": 1.2},
        pytest.param(WIPER | {"mechanism": "six-bar", "swing_deg": 170}, marks=pytest.mark.slow),
    ],
    ids=lambda problem: problem.get("mechanism", "four-bar"),
)
def test_a_stroke_has_its_swing_and_its_time_ratio(problem):
    analysis = linkwright.analyze(best(problem, target=0))
    assert np.ptp(analysis.output_range) == pytest.approx(problem.get("swing_deg") or problem["travel"], rel=1e-6)
    assert analysis.time_ratio == pytest.approx(problem["time_ratio"], rel=1e-4)


def test_the_largest_miss_is_a_true_minimax():
    squares, largest = best(SQUARES), best(SQUARES | {"minimise": "max"})
    assert largest.error.max < 0.9 * squares.error.max
    assert squares.error.rms < largest.error.rms
    assert largest.metric == largest.error.max


def test_a_weight_multiplies_its_miss_in_the_metric_and_not_in_the_error():
    weights = np.array([30, 1, 1, 1, 1, 1, 1, 1, 30])
    plain, weighted = best(ARCH), best(ARCH | {"weights": weights.tolist()})
    misses = misses_of(weighted, ARCH)
    assert weighted.metric == pytest.approx(((weights * misses) ** 2).sum())
    assert weighted.error.sum_squared == pytest.approx((misses**2).sum())
    assert misses[[0, -1]].max() < misses_of(plain, ARCH)[[0, -1]].max() / 10


def test_the_smallest_linkage_uses_up_its_tolerances():
    tolerances = [0.01, 3, 3, 3, None, 3, 3, 3, 0.01]
    design = best(ARCH | {"tolerances": tolerances, "minimise": "size"})
    shares = np.delete(misses_of(design, ARCH) / np.array(tolerances, float), 4)
    assert 0.99 < shares.max() <= 1 + 1e-6
    assert design.metric == max(design.lengths.values()) < max(best(ARCH).lengths.values())


def material_of(design):
    held = ([design.joints[joint] for joint in joints] for link, joints in design.links.items() if link != "ground")
    return sum(math.dist(*pair) for joints in held for pair in itertools.combinations(joints, 2))


@pytest.mark.parametrize(
    "problem", [ARCH, SQUARES, ARCH | {"mechanism": "six-bar"}], ids=["path", "function", "six-bar"]
)
def test_a_bound_on_the_material_holds(problem):
    most = 0.7 * material_of(best(problem, evaluations=40_000))
    design = best(limited(problem, **problem.get("constraints", {}), max_material=most), evaluations=40_000)
    assert design.material == pytest.approx(material_of(design))
    assert design.material <= most * (1 + 1e-6)
    checked = linkwright.check(limited(problem, full_rotation=False, max_material=0.99 * design.material), design)
    assert any(fault.startswith("The material is") and fault.endswith("(max_material).") for fault in checked.faults)


@pytest.mark.parametrize("problem", [ARCH, {"task": "line", "start": [0, 0], "end": [100, 0]}], ids=["path", "line"])
def test_the_least_material_uses_up_the_tolerances_and_is_far_less_than_the_best_fits(problem):
    lightest = best(problem | {"tolerances": 2, "minimise": "material"}, effort=0.25)
    assert lightest.metric == pytest.approx(material_of(lightest))
    assert 1.9 < lightest.error.max <= 2 * (1 + 1e-5)
    assert lightest.metric < material_of(best(problem, effort=0.25)) / 2


def test_a_hinge_keeps_its_bars_out_of_the_obstacles_and_its_joints_in_their_boxes():
    problem = example("hood-hinge")
    design, limits = best(problem), problem["constraints"]
    paths = paths_of(design.model_copy(update={"full_rotation": False}))
    assert design.metric == 0
    for polygon in map(shapely.Polygon, limits["keep_out"]):
        for one, other in (("crank_pivot", "crank_pin"), ("crank_pin", "rocker_pin"), ("rocker_pivot", "rocker_pin")):
            ends = np.c_[paths[one], paths[other]]
            assert not shapely.intersects(shapely.linestrings(ends.real, ends.imag), polygon).any()
    (left, right), (bottom, top) = limits["ground_pivots"].values()
    assert all(left <= x <= right and bottom <= y <= top for x, y in map(design.joints.get, design.links["ground"]))


def test_a_null_bound_is_no_bound():
    design = best(ARCH | {"constraints": {"envelope": {"x": [None, None], "y": [-40, None]}}})
    assert min(path.imag.min() for path in paths_of(design).values()) >= -40 - 1e-4
    assert min(path.imag.min() for path in paths_of(best(ARCH)).values()) < -40


def test_exact_fits_are_ranked_by_their_transmission_angles():
    designs = linkwright.solve(THREE_POSES, seed=0).designs
    angles = [math.floor(10 * design.min_transmission_angle_deg) for design in designs]
    assert {design.metric for design in designs} == {0}
    assert angles == sorted(angles, reverse=True)
    assert angles[0] > 600


def test_a_note_names_the_default_that_is_in_the_way_and_its_suggestion_keeps_its_word():
    """A crank of 60 cannot turn fully beside a ground of 100, because two links of 70 cannot span 160."""
    lengths = {"crank": [60, 60], "coupler": [40, 70], "rocker": [40, 70]}
    problem = SQUARES | {"constraints": {"lengths": lengths}}
    with pytest.raises(linkwright.NoFeasibleDesignError, match=r"The default full_rotation is in the way.*turn it off"):
        linkwright.solve(problem, seed=0)
    assert not best(limited(problem, lengths=lengths, full_rotation=False)).full_rotation


def test_the_notes_rank_the_trials_that_helped_and_say_what_each_changed():
    problem, design = Problem.parse(ARCH), best(ARCH)
    shares = {"max_length": 0.2, "full_rotation": 0.1, "max_length_ratio": 0.9, "max_detour": 0.3}
    advice = advise(
        problem, [design], {name: {"metric": share**2 * design.metric, "start": None} for name, share in shares.items()}
    )
    first, second = advice.suggestions
    assert advice.notes == [first.note, second.note]
    assert first.note.startswith("The default full_rotation costs the most")
    assert f"an RMS error of {0.1 * design.error.rms:.3g}, against {design.error.rms:.3g}" in first.note
    assert first.changes == {"constraints": {"full_rotation": False}}
    assert second.changes["constraints"] == {"max_length": pytest.approx(2 * 5 * 132, rel=0.01)}


def test_a_poor_fit_is_called_poor_and_a_good_one_gets_no_note():
    zigzag = {"points": [[10 * step, 30 * (step % 2)] for step in range(10)]}
    assert linkwright.solve(zigzag, seed=0).notes[0].startswith("The fit is poor")
    assert linkwright.solve(WIPER, seed=0).notes == []


def test_advice_changes_no_design():
    assert linkwright.solve(ARCH, seed=3).designs == linkwright.solve(ARCH, seed=3, advice=False).designs


def limited(problem, **constraints):
    return problem | {"constraints": constraints}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (limited(ARCH, keep_out=[[[50, 40], [70, 40], [60, 70]]]), r"keep_out\[0\].*target"),
        (limited(ARCH, keep_out=[[[200, 0], [210, 10], [210, 0], [200, 10]]]), r"keep_out\[0\]: crosses"),
        (limited(ARCH, joints={"elbow": {"x": [0, 1], "y": [0, 1]}}), "joints.elbow: the four-bar has no such joint"),
        (ARCH | {"minimise": "size"}, "tolerances: is required to hold the fit while the size is minimised"),
        (ARCH | {"weights": [1, 2]}, "weights: has 2 weights for 9 points"),
        (ARCH | {"weights": [0] * 9}, "weights: are all zero"),
        (ARCH | {"swing_deg": 10}, "swing_deg: has no meaning for the task 'path'"),
        (ARCH | {"timing": {"crank_angles_deg": [0] + [None] * 8}}, "needs at least two angles"),
        (SQUARES | {"mechanism": "crank-slider"}, "output_angles_deg: a crank-slider's output slides"),
        (SQUARES | {"output_angles_deg": [5] * 10}, "the output would move by 0"),
        (limited(SQUARES, max_detour=1), "max_detour: has no meaning for the task 'function'"),
        (limited(WIPER, full_rotation=False), "cannot be turned off for a stroke"),
        (WIPER | {"travel": 3}, "the output either turns or slides"),
        ({"task": "line", "start": [0, 0], "end": [1, 0], "minimise": "sum_squared"}, "a line has no points"),
    ],
)
def test_what_has_no_meaning_or_cannot_be_met_is_refused_by_name(problem, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.solve(problem)


@pytest.mark.parametrize(
    ("problem", "words"),
    [(WIPER, "the task 'stroke'"), (ARCH | {"tolerances": 1}, "tolerances"), (ARCH | {"minimise": "max"}, "minimise")],
)
def test_a_papers_method_says_what_it_cannot_take(problem, words):
    with pytest.raises(linkwright.InputError, match=f"'yao-de' cannot take {words}"):
        linkwright.solve(problem, method="yao-de")
