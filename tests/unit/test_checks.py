"""Checks, edits, refits, round numbers and the bound on the sensitivity."""

import json
from pathlib import Path

import numpy as np
import pytest

import linkwright
from linkwright.linkages import Linkage, fields_of, linkage_of, read_linkage
from tests.planted import FAMILIES, plant, plant_function, plant_loops
from tests.unit.test_jobs import ARCH, SQUARES, WIPER, best, misses_of

LINE = {"task": "line", "start": [0, 0], "end": [100, 0]}


def refitted(check):
    return linkwright.solve(check.refit["problem"], **check.refit["search"]).designs[0]


def figures_of(design):
    return np.array([hole for holes in design.dimensions.values() for hole in holes.values()])


@pytest.fixture(scope="module")
def arch():
    return best(ARCH)


RAM = {"task": "stroke", "mechanism": "crank-slider", "travel": 80, "time_ratio": 1.1}


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("problem", "name", "length"),
    [(RAM, "offset", 30), (RAM, "offset", 10), (RAM, "offset", 60), (WIPER, "ground", 120), (WIPER, "ground", 85)],
)
def test_a_stroke_is_refitted_exactly_to_a_typed_offset_or_ground(problem, name, length, mirrored):
    solved = linkwright.solve(problem, seed=1, designs=1, advice=False)
    design = fields_of(linkage_of(solved.designs[0]).transformed(mirrored=mirrored))
    checked = linkwright.check(solved.request["problem"], design, set={name: length})
    assert not [fault for fault in checked.faults if "box" in fault]
    assert (refitted(checked).lengths[name], refitted(checked).metric) == (pytest.approx(length, rel=1e-5), 0)


def test_a_lever_is_refitted_to_a_typed_length_although_its_tip_was_fixed():
    hatch = json.loads((Path(__file__).parents[2] / "examples" / "hatch.json").read_text("utf-8"))["problem"]
    design = linkwright.solve(hatch, seed=1, advice=False).designs[0]
    longer = refitted(linkwright.check(hatch, design, set={"crank": 950}))
    assert longer.joints["crank_pin"] == pytest.approx((950, 0), abs=1e-3)
    assert longer.peak_input_force == pytest.approx(design.peak_input_force * 760 / 950, rel=0.01)


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_descent_alone_brings_an_offset_on_either_side_within_its_bound(mirrored):
    design = linkwright.solve(RAM, seed=1, designs=1, advice=False).designs[0]
    start, most = fields_of(linkage_of(design).transformed(mirrored=mirrored)), 0.8 * design.lengths["offset"]
    bounded = RAM | {"constraints": {"lengths": {"offset": [0, most]}}}
    found = linkwright.solve(bounded, start=start, islands=1, evaluations=1, designs=1).designs[0]
    assert (found.lengths["offset"] <= most, found.metric) == (True, 0)


def test_a_design_is_judged_as_the_search_judged_it(arch):
    checked = linkwright.check(ARCH, arch)
    assert checked.faults == checked.warnings == []
    assert checked.crank_angles_deg == arch.crank_angles_deg
    assert (checked.metric, checked.sensitivity) == pytest.approx((arch.metric, arch.sensitivity))


@pytest.mark.parametrize(
    "planted",
    [*(plant(3, family) for family in FAMILIES), plant(4, task="motion"), plant_function(1), plant_loops(2)],
    ids=[*FAMILIES, "motion", "function", "six-bar"],
)
def test_in_any_pose_a_linkage_gets_its_best_crank_angles(planted):
    checked = linkwright.check(planted.problem, fields_of(planted.linkage.at(2.0)))
    assert checked.error.relative_rms < 1e-6
    assert checked.faults == []


def test_each_broken_constraint_is_named_in_words(arch):
    limits = {"max_length": 50, "min_transmission_angle_deg": 80, "max_sensitivity": 1.5, "round_to": 7}
    checked = linkwright.check(ARCH | {"constraints": limits, "tolerances": 1e-6}, arch)
    assert {fault[fault.rindex("(") + 1 : -2] for fault in checked.faults} == {*limits, "tolerances"}
    assert checked.error.rms == pytest.approx(arch.error.rms)
    fields = {*(f"problem.constraints.{name}" for name in limits), "problem.tolerances"}
    assert {(each.field, each.code) for each in checked.violations} == {(field, "broken") for field in fields}


@pytest.mark.parametrize(
    "limits",
    [
        {"joints": {"rocker_pim": {"x": [0, 1], "y": [0, 1]}}},
        {"lengths": {"crank_pin-rocker_pim": [1, 2]}},
        {"keep_out": [[[200, 0], [210, 10], [210, 0], [200, 10]]]},
        {"keep_out": [[[50, 40], [70, 40], [60, 70]]]},
        {"crank_pivot": {"x": [0, 1], "y": [0, 1]}, "ground_pivots": {"x": [5, 6], "y": [0, 1]}},
    ],
)
def test_a_check_refuses_what_a_job_refuses_in_the_same_words(arch, limits):
    with pytest.raises(linkwright.InputError) as of_the_job:
        linkwright.solve(ARCH | {"constraints": limits})
    with pytest.raises(linkwright.InputError) as of_the_check:
        linkwright.check(ARCH | {"constraints": limits}, arch)
    assert of_the_check.value.errors == of_the_job.value.errors


def test_a_name_counts_if_the_checked_linkage_has_it_and_is_passed_over_aloud_if_only_the_problems_mechanism_has():
    box = {"x": [900, 901], "y": [0, 1]}
    own = linkwright.check(ARCH | {"constraints": {"joints": {"crank_pin": box, "upper_pin": box}}}, "peaucellier")
    assert "The joint upper_pin is outside its box (joints.upper_pin)." in own.faults
    other = linkwright.check(ARCH | {"constraints": {"joints": {"rocker_pin": box}}}, "peaucellier")
    assert any("passed over: constraints.joints.rocker_pin" in warning for warning in other.warnings)


@pytest.mark.parametrize("problem", [ARCH, LINE], ids=["path", "line"])
@pytest.mark.parametrize("signs", [1, -1], ids=["onwards", "to and fro"])
def test_crank_angles_of_many_turns_are_a_fault_and_are_not_followed(arch, problem, signs, monkeypatch):
    sizes, poses = [], Linkage.poses
    monkeypatch.setattr(Linkage, "poses", lambda *given, **more: sizes.append(len(given[1])) or poses(*given, **more))
    angles = [1e5 * index * signs**index for index in range(len(problem.get("points", "ab")))]
    problem = problem | {"constraints": {"full_rotation": False}}
    checked = linkwright.check(problem, arch.model_dump() | {"crank_angles_deg": angles})
    assert any(fault.endswith("(order).") for fault in checked.faults)
    assert max(sizes) < 70_000


@pytest.mark.parametrize("step", [1e-320, 1e-30, 1e-12])
def test_a_grid_that_is_finer_than_any_digit_changes_nothing(arch, step):
    problem = ARCH | {"constraints": {"round_to": step}}
    assert linkwright.check(problem, arch).faults == []
    assert best(problem).lengths == pytest.approx(arch.lengths)


@pytest.mark.parametrize("name", [*FAMILIES, "jansen", "klann"])
def test_setting_a_length_changes_that_one_alone(name):
    planted = plant(1, name if name in FAMILIES else "four-bar")
    linkage = planted.linkage if name in FAMILIES else read_linkage(name)
    for edited, length in linkage.lengths.items():
        checked = linkwright.check(planted.problem, fields_of(linkage), set={edited: 1.002 * length})
        same = {other for other, pair in linkage.named_pairs.items() if pair == linkage.named_pairs[edited]}
        wanted = {other: value * (1.002 if other in same else 1) for other, value in linkage.lengths.items()}
        assert checked.lengths == pytest.approx(wanted, rel=1e-9)


def test_an_edit_has_its_true_error_and_a_refit_holds_it_and_mends_the_rest(arch):
    crank = round(1.1 * arch.lengths["crank"])
    edited = linkwright.check(ARCH, arch, set={"crank": crank}, hold=["rocker"])
    assert edited.error.sum_squared == pytest.approx((misses_of(edited, ARCH) ** 2).sum())
    design = refitted(edited)
    assert (design.lengths["crank"], design.lengths["rocker"]) == pytest.approx((crank, arch.lengths["rocker"]))
    assert design.mechanism == "four-bar"
    assert arch.metric <= design.metric < edited.metric / 10


def test_a_six_bar_is_refitted_too():
    planted = plant_loops(2)
    edited = linkwright.check(planted.problem, fields_of(planted.linkage), set={"crank": 1.05})
    design = refitted(edited)
    assert design.lengths["crank"] == pytest.approx(1.05)
    assert design.metric < edited.metric / 10


def test_a_crank_that_can_no_longer_turn_is_a_fault_and_not_an_error(arch):
    checked = linkwright.check(
        ARCH, arch, set={"crank": 0.99 * sum(arch.lengths[name] for name in ("coupler", "rocker"))}
    )
    assert "The crank cannot make a whole turn (full_rotation)." in checked.faults
    assert checked.crank_range_deg


@pytest.mark.parametrize(
    ("edits", "words"),
    [({"crnak": 3}, "did you mean 'crank'"), ({"crank": 0}, "needs some length"), ({"rocker": 1e6}, "at any angle")],
)
def test_an_edit_that_cannot_be_made_is_refused(arch, edits, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.check(ARCH, arch, set=edits)


def test_a_linkage_that_lacks_what_the_task_is_about_is_refused():
    with pytest.raises(linkwright.InputError, match=r"design: does not suit the task.*tracer"):
        linkwright.check(ARCH, "shaper")


def test_lengths_or_dimensions_that_contradict_the_joints_are_pointed_out_wherever_they_are_given(arch):
    document = arch.model_dump()
    document["lengths"]["crank"], document["dimensions"]["rocker"]["rocker_pin"] = 45.0, (1, 0)
    for said in (
        linkwright.analyze(document).warnings,
        linkwright.check(ARCH, document).warnings,
        linkwright.build(document).notes,
    ):
        assert "--set crank=45" in said[0]
        assert said[1].startswith("dimensions.rocker")
    with pytest.raises(linkwright.InputError, match="--set crank=45"):
        linkwright.solve(ARCH, start=document)
    with pytest.raises(linkwright.InputError, match=r"lengths\.crank is 45"):
        linkwright.solve(ARCH | {"mechanism": document})


def test_a_start_must_be_of_the_problems_mechanism(arch):
    with pytest.raises(linkwright.InputError, match=r"search\.start: is not a linkage that the problem asks for"):
        linkwright.solve(ARCH | {"mechanism": "crank-slider"}, start=arch.model_dump())


def test_round_numbers_are_searched_for_and_not_only_rounded_to(eight):
    free, design = best(eight), best(eight | {"constraints": {"round_to": 1}})
    assert not (figures_of(design) % 1).any()
    assert design.error.sum_squared == pytest.approx((misses_of(design, eight) ** 2).sum())
    assert free.metric < design.metric < 12


@pytest.mark.parametrize(
    "problem",
    [
        ARCH | {"mechanism": "crank-slider"},
        ARCH | {"mechanism": "slotted-link"},
        ARCH | {"minimise": "size", "tolerances": 5},
        LINE,
        SQUARES,
        WIPER,
        pytest.param(ARCH | {"mechanism": "six-bar"}, marks=pytest.mark.slow),
    ],
    ids=["crank-slider", "slotted-link", "size", "line", "function", "stroke", "six-bar"],
)
def test_every_task_and_mechanism_can_be_put_on_a_grid(problem):
    problem = problem | {"constraints": problem.get("constraints", {}) | {"round_to": 2.5}}
    design = best(problem, evaluations=60_000)
    assert not (figures_of(design) % 2.5).any()
    assert linkwright.check(problem, design).faults == []
    assert design.error.relative_rms < 0.04


def test_fixed_pivots_stay_where_they_are_while_the_links_are_rounded():
    pivots = {"crank_pivot": {"x": [0, 0], "y": [0, 0]}, "output_pivot": {"x": [180, 180], "y": [40, 40]}}
    problem = WIPER | {"constraints": pivots | {"round_to": 1}}
    design = best(problem, evaluations=20_000)
    assert (design.joints["crank_pivot"], design.joints["rocker_pivot"]) == ((0, 0), (180, 40))
    assert not any(design.lengths[link] % 1 for link in ("crank", "coupler", "rocker"))
    assert linkwright.check(problem, design).faults == []


def test_a_grid_that_a_fixed_length_does_not_fit_is_named_as_the_cause_and_no_other_link_is_blamed():
    with pytest.raises(linkwright.NoFeasibleDesignError, match=r"round_to.*no way of rounding") as refusal:
        best(WIPER | {"constraints": {"round_to": 7, "lengths": {"crank": [30, 30]}}}, evaluations=20_000)
    assert "rocker" not in str(refusal.value)


def test_the_search_keeps_the_sensitivity_within_its_bound(eight):
    free, design = best(eight), best(eight | {"constraints": {"max_sensitivity": 4}})
    assert 3.99 < design.sensitivity <= 4 < free.sensitivity
    assert design.metric < 25
