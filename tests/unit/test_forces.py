"""Designing for force: levers, struts, masses and the least input force."""

import math

import numpy as np
import pytest

import linkwright
from linkwright.models.problem import Problem
from tests.planted_machines import KINDS, plant_machine


def box(x, y):
    return {"x": x if isinstance(x, list) else [x, x], "y": y if isinstance(y, list) else [y, y]}


def limited(problem, **constraints):
    return problem | {"constraints": problem.get("constraints", {}) | constraints}


def best(problem, **search):
    return linkwright.solve(problem, seed=0, **{"advice": False, "effort": 0.25} | search).designs[0]


LEVER = {"task": "function", "mechanism": "lever", "units": "mm", "tolerances": 0.1, "minimise": "input_force"}
RAM = {"between": ["ground", "crank"], "closed": 700, "stroke": 450}
TIPPER = LEVER | {
    "output_angles_deg": [0, 45],
    "masses": [{"link": "crank", "kg": 800, "at": [1000, 250]}],
    "struts": {"ram": RAM},
    "input": "ram",
    "constraints": {"joints": {"ram_base": box([200, 1800], [-400, -120]), "ram_end": box([300, 1800], [-80, 0])}},
}
SPRING = {"between": ["ground", "crank"], "closed": 240, "stroke": 150, "force": [50, 900], "progression": 1.3}
LID_BOXES = {"crank_pin": box(700, 0), "gas_base": box([20, 400], [-250, -30]), "gas_end": box([50, 600], -25)}
LID = LEVER | {
    "output_angles_deg": [0, 75],
    "masses": [{"link": "output", "kg": 10, "at": [350, 0]}],
    "struts": {"gas": SPRING},
    "input": "crank_pin",
    "constraints": {"joints": LID_BOXES},
}
FEEDER = {
    "points": [[0, 0], [40, 0], [80, 0], [75, 15], [60, 25], [40, 28], [20, 25], [5, 15]],
    "closed": True,
    "units": "mm",
    "speed_rpm": 200,
    "link_density": 0.001,
    "loads": [{"link": "tracer", "force": [0, -30], "targets": [4, 2]}],
}


def test_a_cylinder_is_placed_as_well_as_a_grid_of_all_places_finds():
    turns = np.exp(1j * np.radians(np.linspace(0, 44.8, 40)))
    base, end = np.linspace(200, 1800, 160)[:, None, None] - 400j, np.linspace(300, 1800, 160)[:, None] * turns
    lengths, levers = np.abs(end - base), ((end - base) * end.conj()).imag / np.abs(end - base)
    allowed = ((lengths >= 700) & (lengths <= 1150) & (levers >= np.abs(end) / 2)).all(axis=-1)
    on_the_grid = (800 * 9.80665 * ((1000 + 250j) * turns).real / levers).max(axis=-1)[allowed].min()
    result = linkwright.solve(TIPPER, seed=0)
    assert 0.9 * on_the_grid < result.designs[0].peak_input_force <= on_the_grid
    rise = ((1000 + 250j) * turns[-1]).imag - 250
    assert f"would take {round(800 * 9.80665 * rise / 450, -2):.0f} N" in result.notes[0]


def test_a_cramped_cylinder_is_advised_a_longer_stroke():
    result = linkwright.solve(TIPPER | {"struts": {"ram": RAM | {"stroke": 300}}}, seed=0)
    assert {"struts": {"ram": RAM | {"stroke": 375, "force": 0, "progression": 1}}} in [
        suggestion.changes for suggestion in result.suggestions
    ]


def test_a_lever_that_no_strut_can_turn_blames_only_the_strut():
    with pytest.raises(linkwright.NoFeasibleDesignError, match="min_transmission_angle_deg") as refusal:
        best(limited(TIPPER, min_transmission_angle_deg=80))
    assert "crank_pivot" not in str(refusal.value)


def test_a_spring_is_chosen_and_the_notes_say_where_the_lid_holds():
    result = linkwright.solve(LID, seed=0)
    design = result.designs[0]
    assert 50 < design.struts["gas"].force < 900
    assert design.peak_input_force < 0.2 * 10 * 9.80665 / 2
    assert " holds from " in result.notes[0]
    for suggestion in result.suggestions:
        changed = limited(
            LID | suggestion.changes | {"constraints": LID["constraints"]}, **suggestion.changes.get("constraints", {})
        )
        assert best(changed, start=suggestion.start).peak_input_force < 0.85 * design.peak_input_force


@pytest.mark.parametrize("problem", [TIPPER, LID, FEEDER, FEEDER | {"closed": False, "loads": None, "input": "output"}])
def test_a_design_is_analysed_and_checked_as_it_is(problem):
    design = best(problem)
    forces, check = linkwright.analyze(design).forces, linkwright.check(problem, design)
    assert forces.peak_input_force == pytest.approx(design.peak_input_force, rel=1e-3)
    assert max(forces.peak_pin_forces.values()) == pytest.approx(design.peak_pin_force, rel=1e-3)
    assert (check.faults, check.peak_input_force) == ([], pytest.approx(design.peak_input_force))
    refitted = linkwright.solve(check.refit["problem"], **check.refit["search"]).designs[0]
    assert refitted.metric <= 1.001 * design.metric


@pytest.mark.parametrize("kind", KINDS[:8], ids="-".join)
def test_a_planted_force_is_matched_or_beaten(kind):
    problem, planted = plant_machine(0, *kind)
    assert best(problem, effort=0.1).peak_input_force <= planted.peak_input_force


@pytest.mark.parametrize(("name", "share"), [("input_force", 0.7), ("pin_force", 0.35)])
def test_a_bound_on_a_force_holds_and_costs_accuracy(name, share):
    """The bound lies below the force of every linkage that ties with the best one."""
    free = best(FEEDER)
    most = share * getattr(free, f"peak_{name}")
    bounded = best(limited(FEEDER, **{f"max_{name}": most}))
    assert 0.9 * most < getattr(bounded, f"peak_{name}") <= most
    assert bounded.metric > 1.001 * free.metric
    assert f"(max_{name})" in linkwright.check(limited(FEEDER, **{f"max_{name}": most}), free).faults[0]


def test_a_front_trades_the_error_against_the_force():
    designs = linkwright.solve(FEEDER | {"trade_off": "input_force"}, seed=0, effort=0.2, advice=False).designs
    forces = [design.peak_input_force for design in designs]
    assert len(designs) > 5 and forces == sorted(forces, reverse=True) and forces[-1] < forces[0] / 2


def test_a_shock_has_its_length_at_each_target():
    points, lengths = [[-400, 0], [-404, 40], [-403, 80], [-397, 120]], [200, None, 168, 150]
    shock = {"between": ["ground", "crank"], "closed": 145, "stroke": 55}
    design = best({"points": points, "input": "shock", "struts": {"shock": shock}, "timing": {"input_values": lengths}})
    assert np.array(design.input_values)[[0, 2, 3]] == pytest.approx([200, 168, 150], abs=1e-3)
    assert design.error.max < 0.1 and design.min_transmission_angle_deg >= 30 - 1e-4


def test_a_clamp_holds_its_load_over_the_last_of_its_travel_within_the_force_of_a_hand():
    clamp = {"task": "function", "mechanism": "crank-slider", "output_travels": [0, 29.5, 30], "input": "crank_pin"}
    clamp["loads"] = [{"link": "slider_pin", "force": [-2000, 0], "targets": [2, 3]}]
    design = best(limited(clamp, max_input_force=100, guide_angle_deg=0, max_length=400, max_length_ratio=None))
    assert design.error.max < 0.05 and design.peak_input_force <= 100
    assert design.input_values[2] - design.input_values[1] >= 2000 * 0.45 / 100


def test_a_held_linkage_stays_and_only_gets_its_spring():
    joints = {"crank_pivot": [0, 0], "crank_pin": [300, -40], "b": [310, -140], "p": [0, -90], "tracer": [380, -100]}
    links = {"ground": ["crank_pivot", "p"], "crank": ["crank_pivot", "crank_pin"]}
    hinge = {"joints": joints, "links": links | {"door": ["crank_pin", "b", "tracer"], "arm": ["p", "b"]}}
    points = [pose.joints["tracer"] for pose in linkwright.analyze(hinge).poses if 0 < pose.input_value < 50]
    problem = {"mechanism": hinge, "points": [joints["tracer"], points[-1]], "tolerances": 0.1, "units": "mm"}
    problem |= {"masses": [{"link": "door", "kg": 6, "at": [380, -100]}], "struts": {"gas": SPRING}, "input": "tracer"}
    design = best(limited(problem | {"minimise": "input_force"}, held=True))
    assert {joint: list(design.joints[joint]) for joint in joints} == joints
    assert design.peak_input_force < 0.1 * 6 * 9.80665


def test_a_cylinder_keeps_out_of_an_obstacle_unless_that_admits_it():
    free = best(TIPPER)
    x, y = np.mean([free.joints["ram_base"], free.joints["ram_end"]], axis=0)
    axle = [[x - 30, y - 30], [x + 30, y - 30], [x, y + 30]]
    assert "strut ram enters" in linkwright.check(limited(TIPPER, keep_out=[axle]), free).faults[0]
    assert best(limited(TIPPER, keep_out=[axle])).peak_input_force > 1.01 * free.peak_input_force
    assert not linkwright.check(limited(TIPPER, keep_out=[{"outline": axle, "except": ["ram"]}]), free).faults


def test_a_function_without_timing_passes_its_values_in_order_the_short_way_round():
    design = best({"task": "function", "output_angles_deg": [0, -170], "constraints": {"full_rotation": False}})
    outputs = [pose.output for pose in linkwright.analyze(design, steps=3600).poses]
    assert design.metric == 0 and np.ptp(outputs) > 169.9
    assert best(LEVER | {"output_angles_deg": [0, 200], "minimise": None}).input_range == pytest.approx((0, 200))


def test_a_filled_problem_reads_as_itself():
    for problem in (TIPPER, LID, FEEDER):
        filled = Problem.parse(problem).model_dump(mode="json")
        assert Problem.parse(filled).model_dump(mode="json") == filled
        assert filled["constraints"]["full_rotation"] == (problem is FEEDER)
    assert math.isclose(Problem.parse(LID).size, 700)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (TIPPER | {"struts": {"ram": RAM | {"closed": 3000}}}, "struts.ram: cannot span the boxes of its ends"),
        (limited(TIPPER, max_input_force=9000), "max_input_force: the work on the load takes at least 11050 N"),
        (TIPPER | {"units": None}, "units: is required"),
        (TIPPER | {"masses": None}, "minimise: has no meaning without a load"),
        (TIPPER | {"input": "rm"}, "input: .*did you mean 'ram'"),
        (TIPPER | {"struts": {"ram": RAM | {"between": ["ground", "bed"]}}}, "no link or joint 'bed'"),
        (TIPPER | {"struts": {"ram": RAM | {"between": ["crank_pin", "crank"]}}}, "are both on 'crank'"),
        (TIPPER | {"struts": {"ram": RAM | {"force": [5, 1]}}}, "force: the low bound 5 is above"),
        (TIPPER | {"struts": dict.fromkeys("abcde", RAM)}, "struts: .*at most 4"),
        (TIPPER | {"timing": {"input_values": [700, 1200]}}, "1200 is outside the stroke of ram"),
        (TIPPER | {"speed_rpm": 10}, "speed_rpm: is for an input that turns"),
        (limited(TIPPER, full_rotation=True), "'ram' moves one way"),
        (limited(TIPPER, held=True), "held: needs a linkage with its joints"),
        (limited(TIPPER, max_sensitivity=3), "only where the crank is the input"),
        (LID | {"timing": {"input_values": [240, 300]}}, "the input must name one"),
        (FEEDER | {"closed": False, "input": "tracer"}, "targets: wraps round"),
        (FEEDER | {"loads": [{"link": "coupler", "force": [0, 1]}]}, r"loads\[0\].at: is required"),
        (FEEDER | {"mechanism": "six-bar", "masses": [{"link": "link_3", "kg": 1, "at": [0, 0]}]}, "no link 'link_3'"),
    ],
)
def test_what_cannot_be_met_on_its_face_is_refused_with_the_reason(problem, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.solve(problem)


def test_the_papers_methods_refuse_a_machine_by_name():
    with pytest.raises(linkwright.InputError, match="'yao-de' cannot take link_density"):
        linkwright.solve(FEEDER, method="yao-de")
