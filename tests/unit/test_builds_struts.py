"""Builds and MuJoCo models of machines: struts, gears, masses, and other inputs than a crank."""

import math
import re
from importlib.util import find_spec

import numpy as np
import pytest
import shapely

from linkwright import InputError, analyze, build
from linkwright.linkages.classics import CLASSICS
from tests.collisions import collisions
from tests.servers import missing


def machine(joints, links, slides=(), **fields):
    """Each link's joints are words, and each slide is a joint, a link and an angle."""
    slides = [{"joint": joint, "link": link, "angle_deg": angle} for joint, link, angle in slides]
    links = {link: held.split() for link, held in links.items()}
    return {"joints": joints, "links": links, "slides": slides, "units": "mm", **fields}


def strut(name, closed, stroke, **fields):
    return {name: {"joints": [f"{name}_base", f"{name}_end"], "closed": closed, "stroke": stroke, **fields}}


CRANK = {"crank_pivot": [0, 0], "crank_pin": [10, 25]}
LID = machine(
    {"crank_pivot": [0, 0], "crank_pin": [400, 0], "gas_base": [30, -130], "gas_end": [170, -20]},
    {"ground": "crank_pivot gas_base", "crank": "crank_pivot crank_pin gas_end"},
    struts=strut("gas", 170, 100, force=300, progression=1.3),
)
TIPPER = machine(
    {"a": [0, 0], "b": [-20, 150], "c": [170, 130], "d": [160, 0], "ram_base": [-330, 20], "ram_end": [-10, 80]},
    {"ground": "a d ram_base", "arm": "a b ram_end", "rod": "b c", "tray": "d c"},
    struts=strut("ram", 310, 80),
    input="ram",
)
FIVE_BAR = machine(
    CRANK | {"pivot": [70, 0], "pin": [80, 20], "tracer": [40, 100]},
    {"ground": "crank_pivot pivot", "crank": "crank_pivot crank_pin", "wheel": "pivot pin"}
    | {"left": "crank_pin tracer", "right": "pin tracer"},
)
TRAMMEL = machine(
    {"a": [60, 0], "b": [0, 50], "tracer": [120, -50]},
    {"ground": "", "bar": "a b tracer"},
    [("a", "ground", 0), ("b", "ground", 90)],
)
RAM = machine({"a": [0, 0], "b": [50, 0]}, {"ground": "", "ram": "a b"}, [("a", "ground", 0), ("b", "ground", 0)])
MACHINES = {
    "sprung lever": LID,
    "lever by hand": LID | {"input": "crank_pin"},
    "lever by its strut": LID | {"input": "gas"},
    "cylinder": TIPPER,
    "another link": TIPPER | {"input": "tray"},
    "riding motor": TIPPER | {"input": ["arm", "rod"]},
    "slider": TRAMMEL | {"input": "a"},
    "gears": FIVE_BAR | {"gears": [{"driver": "crank", "follower": "wheel", "ratio": -2}]},
    "held": FIVE_BAR | {"gears": [{"driver": "crank", "follower": ["right", "wheel"], "ratio": 0}]},
    "rack": machine(
        CRANK | {"a": [0, -40], "b": [50, -40]},
        {"ground": "crank_pivot", "crank": "crank_pivot crank_pin", "rack": "a b"},
        [("a", "ground", 0), ("b", "ground", 0)],
        gears=[{"driver": "crank", "follower": "a", "ratio": 0.3}],
    ),
    "three cranks": machine(
        CRANK | {"p": [80, 0], "q": [90, 25], "r": [190, 0], "s": [200, 25]},
        {"ground": "crank_pivot p r", "crank": "crank_pivot crank_pin", "b": "p q", "c": "r s", "rod": "crank_pin q s"},
    ),
    "triad": machine(
        {"crank_pivot": [0, 0], "crank_pin": [5, 9], "a": [75, 40], "b": [105, 55], "c": [150, 70]}
        | {"p": [100, -30], "q": [165, -25]},
        {"ground": "crank_pivot p q", "crank": "crank_pivot crank_pin", "rod": "crank_pin a", "plate": "a b c"}
        | {"left": "p b", "right": "q c"},
    ),
    **{name: {"mechanism": name, "units": "mm"} for name in ("backhoe", "scissor-lift", "scotch-yoke", "stephenson-2")},
}
GEARED = ("gears", "held", "rack", "backhoe")


@pytest.fixture
def mujoco():
    if not find_spec("mujoco"):
        missing("MuJoCo")
    return __import__("mujoco")


def model_of(mujoco, document, **options):
    return mujoco.MjModel.from_xml_string(build(document, format="mjcf", **options).decode())


def worst_miss(mujoco, document, control_at=None):
    """Of any joint, as a share of the size, at poses on both sides of the given one. Toggles are left out."""
    model, analysis, worst = model_of(mujoco, document), analyze(document, steps=17), 0
    driven = (analysis.struts or {}).get(str(analysis.input))
    drawn = math.dist(*map(analysis.joints.get, driven.joints)) if driven else 0
    unit, poses = math.radians(1) if analysis.input_turns else 1e-3, analysis.poses[1:-1]
    for sense in (1, -1):
        data = mujoco.MjData(model)
        for pose in (pose for pose in poses[::sense] if sense * (pose.input_value - drawn) > 0):
            for control in np.linspace(
                data.ctrl[0], control_at(pose) if control_at else unit * (pose.input_value - drawn), 150
            ):
                data.actuator("input").ctrl = control
                mujoco.mj_step(model, data)
            mujoco.mj_step(model, data, 100)
            worst = max(worst, *(math.dist(1000 * data.site(name).xpos, (*at, 0)) for name, at in pose.joints.items()))
    assert worst > 0
    return worst / np.ptp(list(analysis.joints.values()), axis=0).max()


@pytest.mark.parametrize("name", MACHINES)
def test_mujoco_moves_every_kind_of_machine_as_we_do(mujoco, name):
    assert worst_miss(mujoco, MACHINES[name]) < 1e-3


def test_a_hand_on_a_curve_drives_a_link_at_the_pace_that_the_model_states(mujoco):
    document = {"mechanism": "jansen", "units": "mm", "input": "tracer"}
    pace = float(re.search(r"moves &#x27;crank&#x27; by ([-\d.]+)", build(document, format="mjcf").decode())[1])
    start = analyze(document).poses[0].crank_angle_deg
    assert worst_miss(mujoco, document, lambda pose: math.radians(pose.crank_angle_deg - start) / pace) < 1e-3


def test_a_linkage_that_cannot_be_stacked_has_a_model_but_a_bad_size_is_refused(mujoco):
    with pytest.raises(InputError, match="cannot be stacked"):
        build("jansen", link_width=60)
    assert model_of(mujoco, "jansen", link_width=60).body("foot").mass[0] > 0
    with pytest.raises(InputError, match="kerf"):
        build("jansen", kerf=50, format="mjcf")


@pytest.mark.parametrize("driven", ["crank", "gas"])
def test_mujoco_holds_a_sprung_lid_with_our_force(mujoco, driven):
    lid = LID | {"masses": [{"link": "crank", "kg": 6, "at": [250, 10]}], "input": driven}
    model, pose = model_of(mujoco, lid), analyze(lid, steps=5).poses[2]
    data = mujoco.MjData(model)
    data.ctrl[0] = (
        math.radians(pose.input_value) if driven == "crank" else (pose.input_value - math.hypot(140, 110)) / 1000
    )
    mujoco.mj_step(model, data, 1000)
    assert data.actuator("input").force[0] * (1000 if driven == "crank" else 1) == pytest.approx(pose.input_force, 1e-3)


@pytest.mark.parametrize("name", ["klann", "stephenson-2"])
def test_mujoco_agrees_on_the_torque_of_a_six_bar_at_speed(mujoco, name):
    six_bar = {"mechanism": name, "units": "cm"}
    six_bar["masses"] = build(six_bar, made_of="steel").model_dump()["masses"]
    poses = analyze(six_bar, speed_rpm=150, steps=721).poses
    angles, ours = np.radians([pose.input_value for pose in poses]), [pose.input_force / 100 for pose in poses]
    model, misses = model_of(mujoco, six_bar), []
    data = mujoco.MjData(model)
    crank, (drive,) = data.joint("crank"), model.joint("crank").dofadr
    while data.time < 1.2:
        data.ctrl[0], angle, speed = 150 * math.tau / 60 * data.time, crank.qpos[0], crank.qvel[0]
        mujoco.mj_step(model, data)
        own = model.dof_damping[drive] * crank.qvel[0] + model.dof_armature[drive] * (crank.qvel[0] - speed) / 0.001
        if data.time > 0.8:
            misses.append(data.actuator("input").force[0] - own - np.interp(angle % math.tau, angles, ours))
    at_rest = analyze(six_bar).forces.peak_input_force / 100
    assert np.abs(ours).max() > 2 * at_rest and np.abs(misses).max() < 0.01 * np.abs(ours).max()


@pytest.mark.parametrize("name", [name for name in MACHINES if name not in GEARED])
def test_a_machine_builds_in_every_format_with_its_struts_clear_of_the_pins(name):
    document = MACHINES[name]
    built = build(document)
    for kind in ("dxf", "svg", "print", "3mf", "stack", "csv"):
        assert build(document, format=kind)
    pins, poses = {pin.name: pin for pin in built.pins}, analyze(document, steps=100).poses
    pieces = [(part.link, part) for part in built.parts] + [("ground", plate) for plate in built.plates]
    for strut_name, each in (built.struts or {}).items():
        layer = built.strut_layers[strut_name]
        assert all(piece.layer != layer for _, piece in pieces)
        for eye in each.joints:
            (piece,) = [piece for link, piece in pieces if eye in piece.holes and eye in built.links[link]]
            assert shapely.Polygon(piece.outline).contains(
                shapely.Point(piece.holes[eye]).buffer(built.sizes.pin_diameter)
            )
            assert sorted(pins[eye].layers) == sorted((layer, piece.layer)) and layer not in pins[eye].spacers
        lines = shapely.linestrings([[pose.joints[eye] for eye in each.joints] for pose in poses])
        for pin in [*built.pins, *built.posts]:
            if pin.name not in each.joints and pin.layers[0] <= layer <= pin.layers[1]:
                places = shapely.points([pose.joints.get(pin.name, pin.at) for pose in poses])
                assert (
                    shapely.distance(lines, places).min() > (built.sizes.link_width + built.sizes.spacer_diameter) / 2
                )


@pytest.mark.parametrize("name", ["triad", "scotch-yoke", "stephenson-2"])
def test_the_parts_of_a_linkage_without_dyads_do_not_collide(name):
    assert collisions(build(MACHINES[name]).model_dump()) == []


def test_a_strut_that_crosses_a_pivot_lies_in_front_of_its_pin():
    crossing = LID | {"joints": LID["joints"] | {"gas_base": [-100, -60]}, "struts": strut("gas", 200, 200)}
    built = build(crossing)
    assert built.strut_layers["gas"] > next(pin for pin in built.pins if pin.name == "crank_pivot").layers[1]


def test_a_strut_is_a_bought_part_and_its_stroke_bounds_the_build():
    (listed,) = [part for part in build(LID, pin_diameter=8).parts_list if part.kind == "strut"]
    assert listed.size == "170 mm closed, stroke 100, eyes for pins of 8, pushes with 300 N extended and 390 N closed"
    assert build(TIPPER).input_range == pytest.approx((310, 390)) and build(TIPPER).stroke_deg is None
    assert build(TIPPER, input_range=(320, 350), scale_by=2).input_range == pytest.approx((640, 700))


def test_a_strut_in_an_obstacle_is_named():
    assert (
        "The strut 'ram' does not clear obstacle 1."
        in build(TIPPER, keep_out=[[[-200, 30], [-190, 30], [-195, 70]]]).notes
    )


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (MACHINES["gears"], "gears: a build cannot make the gear.* between 'crank' and 'wheel'"),
        (RAM | {"input": "a"}, "input: nothing ends the travel of 'a'.* Give an input_range"),
        (TIPPER | {"motor": "nema17"}, "motor: is placed only on a crank, but the input is 'ram'"),
        (TIPPER | {"stroke_deg": [0, 10]}, "stroke_deg: is for a crank"),
        (LID | {"units": None, "masses": [{"link": "crank", "kg": 1, "at": [0, 0]}]}, "units: is required"),
        (LID | {"made_of": "steal"}, "made_of: .*'steel'"),
        (LID | {"made_of": 0}, "made_of: "),
    ],
)
def test_what_cannot_be_made_is_refused_by_name(document, message):
    with pytest.raises(InputError, match=message):
        build(document)


def test_an_endless_slider_builds_for_a_given_range():
    assert build(RAM, input="a", input_range=(-10, 10)).input_range == pytest.approx((-10, 10))


def test_the_masses_of_parts_are_those_that_mujoco_finds_in_their_solids(mujoco):
    """But for the pins, which are thin here."""
    sizes = {"units": "cm", "pin_diameter": 0.05, "link_width": 3, "thickness": 0.5, "spacer_diameter": 0.1}
    model, masses = model_of(mujoco, "jansen", **sizes), build("jansen", made_of="acrylic", **sizes).masses
    assert {mass.link for mass in masses} == CLASSICS["jansen"].document["links"].keys() - {"ground"}
    for mass in masses:
        body = model.body(mass.link)
        assert (mass.kg, mass.inertia / 1e4) == pytest.approx((body.mass[0], body.inertia.max()), rel=2e-3)
        assert mass.at == pytest.approx(100 * body.ipos[:2], abs=0.01)


def test_the_masses_of_parts_are_added_to_the_given_ones():
    (own,) = build(LID, made_of=7850).masses
    (both,) = build(LID, made_of="steel", masses=[{"link": "crank", "kg": 6, "at": [250, 10]}]).masses
    assert both.kg == pytest.approx(own.kg + 6) and 0.5 < own.kg < 5


def test_a_link_without_room_to_fix_its_body_is_named():
    knob = {"link": "crank", "outline": [[0, 0], [9, 0], [0, 9]]}
    lever = machine(CRANK, {"ground": "crank_pivot", "crank": "crank_pivot crank_pin"}, bodies=[knob])
    assert any("'crank' has no room for two holes" in note for note in build(lever, pin_diameter=8).notes)
