"""The designs of a default job: a choice, with a reason for each."""

import itertools
import math

import numpy as np
import pytest

import linkwright
from linkwright.linkages import fields_of, linkage_of
from linkwright.models.campaign import CampaignRequest
from linkwright.models.request import Request
from linkwright.search.engine import results
from linkwright.search.engine.defaults import with_defaults
from linkwright.study import Study
from tests.planted import FAMILIES, plant, plant_function, plant_job, plant_loops
from tests.unit.test_jobs import ARCH, SQUARES, WIPER, best, example, limited, paths_of

TURN = np.linspace(0, math.tau, 24, endpoint=False)
EGG = {"points": np.c_[50 * np.cos(TURN), 32 * np.sin(TURN) * (1 + np.cos(TURN) / 4)].tolist(), "closed": True}
RAM = {"task": "stroke", "mechanism": "crank-slider", "travel": 120, "time_ratio": 1.2}
ROCKER_AND_ROD = {
    "links": {
        "ground": ["crank_pivot", "link_pivot"],
        "crank": ["crank_pivot", "crank_pin"],
        "stay": ["crank_pin", "b"],
        "rocker": ["link_pivot", "b", "c"],
        "rod": ["c", "shock"],
    },
    "output": "shock",
}


def at(x, y):
    return {"x": [x, x], "y": [y, y]}


def choice(problem, **search):
    return linkwright.solve(problem, **{"seed": 1, "advice": False} | search).designs


def extent(design):
    return math.hypot(design.swept_width, design.swept_height)


@pytest.fixture(scope="module")
def eggs():
    return choice(EGG)


def test_a_choice_begins_with_the_best_and_has_a_much_smaller_one_that_is_nearly_as_good(eggs):
    assert eggs[0].metric <= best(EGG, seed=1).metric * 1.0001
    assert [design.metric for design in eggs] == sorted(design.metric for design in eggs)
    compact = [each for each in eggs if extent(each) < extent(eggs[0]) / 2 and each.error.relative_rms < 0.004]
    assert "% of the size" in compact[0].reason


def test_each_design_has_a_reason_and_one_is_recommended_by_the_manuals_rule(eggs):
    def burden(design):
        built = math.hypot(design.error.relative_rms, 1e-3 * design.sensitivity)
        return extent(design) * built / math.sin(math.radians(design.min_transmission_angle_deg))

    assert all(design.reason for design in eggs)
    near = [design for design in eggs if design.error.relative_rms <= 2.5 * eggs[0].error.relative_rms]
    assert [design for design in eggs if design.recommended] == [min(near, key=burden)]


def test_the_width_and_the_height_are_those_of_the_box_that_the_joints_sweep(eggs):
    points = np.concatenate(list(paths_of(eggs[0], steps=360).values()))
    assert (eggs[0].swept_width, eggs[0].swept_height) == pytest.approx(
        (np.ptp(points.real), np.ptp(points.imag)), rel=1e-3
    )


@pytest.mark.parametrize("problem", [RAM, WIPER, EGG, ARCH | {"mechanism": "any"}], ids=["ram", "wiper", "egg", "any"])
def test_no_two_designs_are_made_of_the_same_bars(problem):
    for one, other in itertools.combinations(choice(problem), 2):
        ours, theirs = (sorted(design.lengths.values()) for design in (one, other))
        assert one.mechanism != other.mechanism or not np.allclose(ours, theirs, rtol=0.05)


def test_a_choice_holds_the_best_of_each_mechanism():
    assert {design.mechanism for design in choice(ARCH | {"mechanism": "any"})} == set(FAMILIES)


def test_no_design_is_a_failure_although_the_best_five_have_some():
    limits = {"crank_pivot": at(0, 0), "output_pivot": at(250, 0), "envelope": {"x": [-70, 320], "y": [-60, 80]}}
    problem = limited({"task": "stroke", "swing_deg": 95, "time_ratio": 1}, min_transmission_angle_deg=38, **limits)
    assert all(design.error.max < 0.5 for design in choice(problem))
    assert any(design.error.max > 5 for design in choice(problem, designs=20))


@pytest.mark.parametrize("problem", [WIPER, SQUARES], ids=["stroke", "function"])
@pytest.mark.parametrize("side", [0.2, 200, 2e5])
def test_where_the_scale_is_free_the_linkage_is_level_and_fills_its_box(problem, side):
    box = {"x": [0, side], "y": [0, side]}
    for design in choice(limited(problem, **problem.get("constraints", {}), ground_pivots=box)):
        assert design.lengths["ground"] == pytest.approx(side / 2)
        assert design.joints["crank_pivot"][1] == pytest.approx(design.joints["rocker_pivot"][1])


def test_a_linkage_that_is_told_to_shrink_to_a_point_gets_a_note():
    problem = limited(WIPER | {"minimise": "size", "tolerances": 1}, ground_pivots={"x": [0, 200], "y": [0, 200]})
    assert any("shrinking to a point" in note for note in linkwright.solve(problem, seed=1).notes)


@pytest.mark.parametrize("search", [{}, {"designs": 5}], ids=["choice", "best"])
def test_a_guide_that_may_point_anywhere_is_level(search):
    assert all(design.guide_angle_deg == pytest.approx(0, abs=1e-9) for design in choice(RAM, **search))


def test_a_guide_that_is_drawn_upright_stays_upright_in_a_refit():
    upright = linkage_of(best(RAM)).transformed(1j)
    refit = linkwright.check(RAM, fields_of(upright), set={"coupler": 1.05 * upright.lengths["coupler"]}).refit
    assert linkwright.solve(refit["problem"], **refit["search"]).designs[0].guide_angle_deg == pytest.approx(90)


@pytest.mark.parametrize("angle", [0, 90, -35])
@pytest.mark.parametrize("problem", [RAM, ARCH | {"mechanism": "crank-slider"}], ids=["stroke", "path"])
def test_a_guide_keeps_the_direction_that_it_is_given(problem, angle):
    designs = choice(limited(problem, guide_angle_deg=angle), evaluations=30_000)
    assert all(math.remainder(design.guide_angle_deg - angle, 180) == pytest.approx(0, abs=1e-4) for design in designs)
    (fault,) = linkwright.check(limited(problem, guide_angle_deg=angle + 1), designs[0]).faults
    assert fault.endswith("(guide_angle_deg).")


def test_a_slide_of_an_own_linkage_keeps_the_direction_that_it_is_given_without_a_pose():
    mechanism = ROCKER_AND_ROD | {"slides": [{"joint": "shock", "link": "ground", "angle_deg": 90}]}
    problem = {"task": "function", "mechanism": mechanism, "output_travels": [0, 13, 28, 44, 60]}
    problem |= {"timing": {"crank_angles_deg": [0, -5, -10, -16, -22]}}
    limits = {"full_rotation": False, "joints": {"link_pivot": {"x": [-40, 40], "y": [160, 280]}}, "max_length": 500}
    for design in choice(limited(problem, **limits), evaluations=60_000):
        assert design.slides[0].angle_deg == pytest.approx(90, abs=1e-4)
        assert design.error.max < 0.5


@pytest.mark.parametrize(
    ("problem", "method", "words"),
    [
        (limited(ARCH, guide_angle_deg=0), "auto", "guide_angle_deg: has no meaning for a mechanism without a guide"),
        (limited(ARCH | {"mechanism": "any"}, guide_angle_deg=0), "yao-de", "cannot take constraints.guide_angle_deg"),
    ],
)
def test_a_guides_direction_is_refused_where_it_cannot_be_kept(problem, method, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.solve(problem, method=method)


@pytest.mark.parametrize("problem", [SQUARES, RAM], ids=["turning", "sliding"])
def test_the_sensitivity_of_an_output_is_its_shift_under_random_holes(problem):
    design, rng, spread = best(problem), np.random.default_rng(0), 1e-5
    linkage, angles = linkage_of(design), np.radians(design.crank_angles_deg)

    def output(scatter):
        holes = {
            link: {joint: linkage.joints[joint] + scatter * complex(*rng.normal(size=2)) for joint in joints}
            for link, joints in linkage.chain.links.items()
        }
        poses = linkage.poses(angles, holes=holes | {"ground": linkage.joints | holes["ground"]})
        if problem is RAM:
            return poses.path("slider_pin").real
        return design.lengths["ground"] * np.angle(poses.turns["rocker"] / linkage.poses(angles).turns["rocker"])

    shifts = np.array([output(spread) - output(0) for _ in range(1500)]) / spread
    assert design.sensitivity == pytest.approx(np.sqrt(np.mean(shifts**2, axis=0)).max(), rel=0.08)


@pytest.mark.slow
def test_a_leg_within_its_tolerances_is_recommended_at_a_fraction_of_the_most_accurate_ones_size():
    walker = example("walker")
    del walker["constraints"]["envelope"]  # which keeps even the most accurate leg small
    designs = choice(walker | {"tolerances": [2.5 * each for each in walker["tolerances"]]})
    recommended = next(design for design in designs if design.recommended)
    assert extent(recommended) < 0.6 * extent(designs[0])


@pytest.mark.parametrize(
    ("search", "selection"),
    [
        ({}, "choice"),
        ({"designs": 5}, None),
        ({"selection": "best"}, None),
        ({"designs": 3, "selection": "choice"}, "choice"),
    ],
)
def test_a_request_that_counts_its_designs_gets_the_best_and_keeps_that_when_it_is_stored(search, selection):
    filled = with_defaults(Request.parse({"problem": ARCH, "search": search}))
    assert filled.search.selection == selection
    assert with_defaults(Request.parse(filled.model_dump(mode="json"))).search == filled.search


def test_a_campaigns_run_gets_the_best():
    study = Study(CampaignRequest.parse({"problems": {"arch": ARCH}, "search": {"seed": 1}}))
    assert with_defaults(Request.parse(study.request_of(0))).search.selection is None


@pytest.mark.parametrize("name", ["path", "function", "boxed"])
def test_a_job_from_a_suggestion_is_never_worse_than_its_note(name):
    problem = {"path": EGG, "function": SQUARES | {"constraints": {}}, "boxed": limited(EGG, crank_pivot=at(0, 300))}[
        name
    ]
    result = linkwright.solve(problem, seed=0)
    assert result.suggestions
    for suggestion in result.suggestions:
        constraints = problem.get("constraints", {}) | suggestion.changes.get("constraints", {})
        changed = problem | suggestion.changes | {"constraints": constraints}
        quoted = linkwright.check(changed, suggestion.start)
        assert quoted.faults == []
        assert "an exact fit" in suggestion.note or f"of {quoted.error.rms:.3g}" in suggestion.note
        assert best(changed, start=suggestion.start, evaluations=1).metric <= quoted.metric * (1 + 1e-9)


def test_a_note_on_a_stroke_calls_its_error_the_largest_miss():
    (note, *_) = (each.note for each in linkwright.solve(WIPER | {"swing_deg": 125}, seed=0).suggestions)
    assert ", against" in note
    assert "RMS" not in note


def test_verification_rejects_no_finalist_of_a_planted_problem(monkeypatch):
    plans, select = [], results.select_designs
    monkeypatch.setattr(
        "linkwright.local.select_designs", lambda plan, reports: plans.append(plan) or select(plan, reports)
    )
    planted = [
        kind(seed, family) for kind in (plant, plant_function, plant_job) for family in FAMILIES for seed in (0, 1)
    ]
    for each in [*planted, plant_loops(0), plant_loops(1, task="motion")]:
        linkwright.solve(each.problem, seed=0, evaluations=20_000, designs=10, advice=False)
    assert len(plans) == 20
    assert [name for plan in plans for name in plan.rejections] == []
