"""Linkages that are not just a crank and dyads, and the forces in any."""

import cmath
import json
import math
from itertools import combinations

import numpy as np
import pytest

import linkwright
from linkwright.linkages import motion_of, read_linkage
from linkwright.linkages.classics import CLASSICS
from linkwright.linkages.dynamics import loads_on
from linkwright.linkages.statics import react
from linkwright.models.analysis import AnalysisRequest
from tests.any_linkages import SHAPES, any_linkage, loaded
from tests.chains import random_linkage

every_kind = pytest.mark.parametrize("kind", SHAPES)
HOEKEN = CLASSICS["hoeken"].document
LEVER = {"joints": {"o": [0, 0], "tip": [100, 0]}, "links": {"ground": ["o"], "arm": ["o", "tip"]}, "input": "arm"}


def analyzed(document, **options):
    """Without the search for straight strokes, which takes most of the time."""
    return linkwright.analyze(document, straight_tolerance=1e-12, **options)


def series(analysis, field="joints"):
    rows = [getattr(pose, field) for pose in analysis.poses]
    return {name: np.array([complex(*(row[name] or (np.nan,))) for row in rows]) for name in rows[0]}


def turn_of(document, paths, link):
    """In radians from the first pose."""
    first, second = document["links"][link][:2]
    angles = np.unwrap(np.angle(paths[second] - paths[first]))
    return angles - angles[0]


def change_of(document, paths, coordinate):
    """From the first pose, in degrees or in length."""
    if isinstance(coordinate, list):
        return change_of(document, paths, coordinate[0]) - change_of(document, paths, coordinate[1])
    if coordinate in document["links"]:
        return np.degrees(turn_of(document, paths, coordinate))
    if strut := document["struts"].get(coordinate):
        lengths = np.abs(paths[strut["joints"][0]] - paths[strut["joints"][1]])
        return lengths - lengths[0]
    angle = next(slide["angle_deg"] for slide in document["slides"] if slide["joint"] == coordinate)
    return ((paths[coordinate] - paths[coordinate][0]) / cmath.rect(1, math.radians(angle))).real


@every_kind
def test_links_stay_rigid_and_slides_and_gears_hold_while_the_input_moves_as_listed(kind):
    document = any_linkage(kind, seed=1)
    analysis, drawn = analyzed(document, steps=300), {name: complex(*at) for name, at in document["joints"].items()}
    paths, size = series(analysis), np.ptp(list(document["joints"].values()), axis=0).max()
    for link, held in document["links"].items():
        for (a, b), (c, d) in combinations([*combinations(held, 2), held[:2]], 2) if len(held) > 1 else ():
            turned = (paths[a] - paths[b]) / (drawn[a] - drawn[b]), (paths[c] - paths[d]) / (drawn[c] - drawn[d])
            assert turned[0] == pytest.approx(1 if link == "ground" else turned[1] / abs(turned[1]), abs=1e-7)
    for slide in document["slides"]:
        joint, base, turn, line = slide["joint"], None, 1, cmath.rect(1, math.radians(slide["angle_deg"]))
        if slide["link"] != "ground":
            base, other = document["links"][slide["link"]][:2]
            turn = (paths[other] - paths[base]) / (drawn[other] - drawn[base])
        on_the_link = drawn[base] + (paths[joint] - paths[base]) / turn if base else paths[joint]
        assert np.abs(((on_the_link - drawn[joint]) / line).imag).max() < 1e-8 * size
    for gear in document.get("gears", ()):
        driver, follower = (change_of(document, paths, gear[side]) for side in ("driver", "follower"))
        assert follower == pytest.approx(gear["ratio"] * driver, abs=1e-6)
    values = np.array([pose.input_value for pose in analysis.poses])
    assert change_of(document, paths, document.get("input", "crank")) == pytest.approx(values - values[0], abs=1e-6)
    assert max(np.abs(np.diff(path[1:-1])).max() for path in paths.values()) < 0.3 * size


@every_kind
def test_rates_are_the_derivatives_by_the_input(kind):
    motion, step = motion_of(read_linkage(any_linkage(kind, seed=2))), 1e-3
    low, high = motion.range
    angles, step = low + (high - low) * np.array([0.2, 0.45, 0.7]), step * min(high - low, 1)
    behind, here, ahead = (motion.poses(angles + k * step, rates=True) for k in (-1, 0, 1))
    change = step * (1 if motion.linkage.input.turns else motion.scale)
    for rates, values in (("velocities", "positions"), ("accelerations", "velocities")):
        found = np.array([getattr(here, rates)[joint] for joint in here.positions])
        slopes = [(getattr(ahead, values)[it] - getattr(behind, values)[it]) / (2 * change) for it in here.positions]
        assert np.abs(found - slopes).max() < 1e-4 * np.abs(found).max()


@pytest.mark.parametrize("kinds", [("RRR", "RRR"), ("RRP", "RPR"), ("RPR", "RRR", "RRP")])
def test_under_other_names_a_linkage_of_dyads_has_the_same_limits_angles_and_forces(kinds):
    document = loaded(random_linkage(3, kinds))
    renamed = json.loads(json.dumps(document).replace("crank", "lever")) | {"input": "lever"}
    by_formulas, followed = analyzed(document, steps=9), analyzed(renamed, steps=9)
    assert followed.input_limits == pytest.approx(by_formulas.input_limits, abs=1e-5)
    for ours, theirs in zip(followed.poses[1:-1], by_formulas.poses[1:-1], strict=True):
        assert ours.input_force == pytest.approx(theirs.input_force, rel=1e-4)
        assert [*ours.pin_forces.values()] == pytest.approx([*theirs.pin_forces.values()], rel=1e-4)


@pytest.mark.parametrize(
    "document",
    [any_linkage(kind, 4) for kind in ("triad", "floating loop", "cylinder", "yoke")]
    + [random_linkage(4, kinds) for kinds in (("RRR", "RRP"), ("RPR", "RRR"))],
)
def test_every_link_is_in_dynamic_equilibrium(document):
    """The masses' accelerations come from differences of their places here."""
    request = AnalysisRequest.parse(loaded(document))
    linkage = read_linkage(request)
    motion, step, speed = motion_of(linkage), 1e-3, (request.speed_rpm or 0) * math.tau / 60
    angles = np.linspace(*motion.range, 7)[2:-2]
    behind, poses, ahead = (motion.poses(angles + k * step, rates=True) for k in (-1, 0, 1))
    held = react(linkage, loads_on(linkage, poses, request, [(each, np.ones(3)) for each in request.loads])[0]).forces
    motor = [pose.input_force for pose in analyzed(request, steps=7 - (not motion.limits)).poses[2:5]]
    for mass, load in zip(request.masses, request.loads, strict=True):
        link, centres = (
            mass.link,
            [it.carried(mass.link, complex(*mass.at) - linkage.pivot) for it in (behind, poses, ahead)],
        )
        forces = [(poses.positions[joint], force) for joint, force in held[link].items()]
        forces += [(poses.carried(link, complex(*load.at) - linkage.pivot), complex(*load.force))]
        scale, pace = sum(np.abs(force) for _, force in forces).max(), 1e-3 * (speed / step) ** 2
        total = sum(force for _, force in forces) - 9.80665j * mass.kg
        assert np.abs(total - mass.kg * pace * np.diff(centres, 2, axis=0)[0]).max() < 1e-4 * scale
        moment = load.torque + sum(((at - centres[1]).conjugate() * force).imag for at, force in forces)
        spin = np.angle(ahead.turns[link] * behind.turns[link] / poses.turns[link] ** 2)
        moment += np.array(motor) * (link == "crank")
        assert np.abs(moment - mass.inertia * pace * spin).max() < 1e-4 * scale * linkage.size


@pytest.mark.parametrize("kind", ["triad", "gears", "motor between moving links", "spare link", "yoke"])
def test_over_a_cycle_the_input_does_the_work_of_the_loads(kind):
    """Weight and inertia give back what they take. The force acts only for a part of the turn."""
    document = loaded(any_linkage(kind))
    link, held = list(document["links"].items())[-1]
    joint = next(joint for joint in held if joint not in document["links"]["ground"])
    load = {"link": link, "at": document["joints"][joint], "force": [300, -400], "input_range": [300, 420]}
    analysis = analyzed(document | {"loads": [load]}, steps=6)
    path, metres = series(analysis)[joint], 1e-3
    work = -((path[1] - path[5]) * complex(300, 400)).real
    assert analysis.forces.mean_power_w == pytest.approx(work * metres * 150 / 60, rel=1e-4)


def test_a_flywheel_and_the_shaking_force_of_a_weight_on_an_arm_are_the_textbooks():
    weight = {"masses": [{"link": "arm", "kg": 2, "at": [100, 0]}], "units": "mm"}
    forces, speed = linkwright.analyze(LEVER | weight, speed_rpm=300, unevenness=0.02).forces, 10 * math.pi
    assert forces.peak_input_force == pytest.approx(2 * 9.80665 * 100)
    assert forces.rms_input_force == pytest.approx(forces.peak_input_force / math.sqrt(2))
    assert forces.peak_power_w == pytest.approx(2 * 9.80665 * 0.1 * speed)
    assert forces.peak_shaking_force == pytest.approx(2 * 0.1 * speed**2)
    assert forces.flywheel_inertia == pytest.approx(1e6 * 2 * 9.80665 * 0.2 / (0.02 * speed**2), rel=1e-5)
    assert linkwright.analyze(LEVER, units="m", link_density=3).forces.peak_input_force == pytest.approx(
        300 * 9.80665 * 50
    )


def test_a_cylinder_has_its_length_angle_and_force_and_its_stroke_ends_the_motion():
    joints = LEVER["joints"] | {"ram_base": [0, -40], "ram_end": [30, 0]}
    links = {"ground": ["o", "ram_base"], "arm": ["o", "tip", "ram_end"]}
    ram = {"joints": ["ram_base", "ram_end"], "closed": 50, "stroke": 15}
    load = {"link": "arm", "torque": -2400}
    analysis = linkwright.analyze(
        {"joints": joints, "links": links, "struts": {"ram": ram}, "input": "ram"}, loads=[load]
    )
    first = analysis.poses[0]
    assert analysis.input_limits == pytest.approx((50, 65))
    assert [limit.link for limit in analysis.limit_positions] == ["ram", "ram"]
    assert first.strut_angles_deg["ram"] == pytest.approx(math.degrees(math.asin(0.8)))
    assert (first.input_force, first.pin_forces["ram_base"]) == pytest.approx((100, 100))


def test_the_held_cylinders_of_a_backhoe_have_a_force_and_no_leverage():
    analysis = analyzed("backhoe", load={"force": [20_000, 0]}, steps=2)
    assert analysis.forces.peak_pin_forces["boom_ram_base"] > 20_000
    assert [name for name, it in analysis.strut_ranges.items() if it.leverage_ratios] == ["bucket_ram"]


def test_a_hand_goes_along_its_path_and_gives_the_part_of_the_load_that_lies_along_it():
    analysis = analyzed(HOEKEN | {"input": "tracer"}, load={"force": [0, -7]}, steps=720)
    path = series(analysis)["tracer"]
    chords = np.abs(np.diff(path)) / (analysis.input_limits[1] / 720)
    assert (np.median(chords), chords.max()) == pytest.approx((1, 1), abs=1e-5)
    expected = [7 * pose.tracer_velocity[1] for pose in analysis.poses]
    assert [pose.input_force for pose in analysis.poses] == pytest.approx(expected, abs=1e-6)


def test_a_couplers_instant_centre_is_where_the_side_links_meet():
    analysis = analyzed("chebyshev", steps=9, instant_centres=["coupler"])
    paths, centres = series(analysis), series(analysis, "instant_centres")["coupler"][1:-1]
    for side in ("crank", "rocker"):
        pivot, pin = paths[f"{side}_pivot"][1:-1], paths[f"{side}_pin"][1:-1]
        assert ((centres - pivot) / (pin - pivot)).imag == pytest.approx(0, abs=1e-9)


def test_peaks_are_those_of_the_motion_that_the_problem_asked_for():
    points = [pose.joints["tracer"] for pose in linkwright.analyze("hoeken", steps=24).poses[:5]]
    design = linkwright.check({"points": points, "constraints": {"defaults": "none"}}, "hoeken")
    stroke, whole = (analyzed(each, load={"force": [0, -10]}) for each in (design, "hoeken"))
    assert stroke.input_range == pytest.approx((0, 60), abs=1e-3)
    inside = [abs(pose.input_force) for pose in stroke.poses if pose.input_value <= 60.001]
    assert stroke.forces.peak_input_force == pytest.approx(max(inside), rel=1e-3)
    assert whole.forces.peak_input_force > 10 * stroke.forces.peak_input_force


@pytest.mark.parametrize("name", ["crank", "lever"])
@pytest.mark.parametrize("degrees", [50, 83, 100])
def test_a_rounded_parallelogram_is_warned_of(degrees, name):
    pin, pivot = cmath.rect(30, math.radians(degrees)), cmath.rect(97, 0.3)
    places = {f"{name}_pivot": 0j, f"{name}_pin": pin, "b": pin + pivot, "p": pivot}
    joints = {joint: [round(at.real, 3), round(at.imag, 3)] for joint, at in places.items()}
    o, a = list(joints)[:2]
    links = {"ground": [o, "p"], name: [o, a], "rod": [a, "b"], "arm": ["p", "b"]}
    assert "near a change point" in linkwright.analyze({"joints": joints, "links": links, "input": name}).warnings[-1]


def geared(*ratios):
    return any_linkage("gears") | {"gears": [{"driver": "crank", "follower": "second", "ratio": it} for it in ratios]}


def test_gears_repeat_only_when_both_have_made_whole_turns():
    assert analyzed(geared(2 / 3), steps=2).input_limits == pytest.approx((0, 1080))
    assert "No end or repeat" in analyzed(geared(0.001), steps=2).warnings[0]


def test_the_advice_in_a_refusal_works():
    with pytest.raises(linkwright.InputError, match=r"a freedom too many.*'second', 'left' and 'right'") as refusal:
        analyzed(geared())
    gear = json.loads(str(refusal.value).partition(" with {")[2].join("{ ").partition(" in gears")[0])
    assert analyzed(geared() | {"gears": [gear]}).full_rotation
    triad = any_linkage("triad")
    links = triad["links"] | {"stay": ["b", "p"]}
    with pytest.raises(linkwright.InputError, match="without any one of 'near', 'far', 'stay'"):
        analyzed(triad | {"links": links})
    for link in ("near", "far", "stay"):
        assert analyzed(triad | {"links": {name: held for name, held in links.items() if name != link}}).poses


CYLINDER = any_linkage("cylinder")
MASS = {"link": "plate", "kg": 1, "at": [0, 0]}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (geared(2, 3), r"gears\[0\] and gears\[1\] lock each other"),
        (geared(*[2] * 17), "gears: .*at most 16"),
        (CYLINDER | {"masses": [MASS]}, "units: is required, because there are masses"),
        (CYLINDER | {"masses": [MASS | {"link": "plat"}], "units": "m"}, r"masses\[0\].link: .*'plate'"),
        (CYLINDER | {"masses": [MASS] * 65}, "masses: .*at most 64"),
        (
            CYLINDER | {"struts": {"ram": CYLINDER["struts"]["ram"] | {"closed": 200}}},
            "struts.ram: is drawn 109.659 long",
        ),
        (CYLINDER | {"struts": {"ram": CYLINDER["struts"]["ram"] | {"joints": ["o", "a"]}}}, "both on 'arm'"),
        (CYLINDER | {"input": None}, "input: is required, because there is no link 'crank'"),
        (CYLINDER | {"input": "rm"}, "input: .*did you mean 'ram'"),
        (CYLINDER | {"input": "o"}, "'o' stands still"),
        (CYLINDER | {"speed_rpm": 5}, "speed_rpm: is for an input that turns"),
        (CYLINDER | {"input_range": [1, 2]}, "input_range: holds none of the motion"),
    ],
)
def test_a_machine_that_makes_no_sense_is_refused_with_the_cause(document, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.analyze(document)


@pytest.mark.parametrize("kind", ["gears", "cylinder", "motor between moving links", "slider", "spare link"])
def test_a_check_finds_where_any_linkage_passes_the_targets_and_the_search_refuses_it_by_name(kind):
    document = any_linkage(kind)
    poses = analyzed(document, steps=24).poses[3:12:2]
    problem = {"points": [pose.joints["tracer"] for pose in poses], "constraints": {"defaults": "none"}}
    check = linkwright.check(problem, document)
    assert (check.error.max, check.faults) == (pytest.approx(0, abs=1e-5), [])
    with pytest.raises(linkwright.InputError, match="the search takes only"):
        linkwright.solve(problem | {"mechanism": document | {"mechanism": "custom"}})


@pytest.mark.parametrize(("name", "output"), [("scotch-yoke", 40 * math.sqrt(2)), ("stephenson-2", None)])
def test_the_classics_without_dyads_turn_fully(name, output):
    analysis = linkwright.analyze(name)
    assert (analysis.full_rotation, analysis.warnings) == (True, [])
    assert output is None or np.ptp(analysis.output_range) == pytest.approx(output)


def test_the_scissor_lifts_platform_rises_level():
    paths = series(linkwright.analyze("scissor-lift"))
    assert paths["tracer"].real == pytest.approx(576)
    assert paths["head"].imag == pytest.approx(np.sqrt(1200**2 - paths["foot_roller"].real ** 2))
