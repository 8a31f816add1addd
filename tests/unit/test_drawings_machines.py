"""Drawings, tables and reports of linkages that are more than a crank and dyads."""

import cmath
import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import linkwright
from linkwright import drawings
from linkwright.drawings import loads
from linkwright.drawings.dimensions import dimensioned_svg
from linkwright.drawings.scene import Scene
from tests.any_linkages import SHAPES, any_linkage, loaded
from tests.servers import command
from tests.unit.test_drawings import SVG, holes, numbers, on_layer, part, read_dxf, table
from tests.unit.test_report import rows_of, text_of

LIFT = {
    "joints": {"hinge": [0, 0], "eye": [300, 0], "foot": [0, -400], "tracer": [600, 0]},
    "links": {"ground": ["hinge", "foot"], "arm": ["hinge", "eye", "tracer"]},
    "struts": {"ram": {"joints": ["foot", "eye"], "closed": 450, "stroke": 150}},
    "input": "ram",
    "units": "mm",
    "load": {"force": [0, -1000]},
}
"""The arm rises by t where the ram's length squared is 250000 + 240000 sin t. Its force is 5 N for each millimetre."""
YOKE = {"mechanism": "scotch-yoke", "units": "mm", "masses": [{"link": "yoke", "kg": 2, "at": [100, 0]}]}
SPEED_RPM, SHAKING = 300 / math.pi, 2 * 10**2 * math.hypot(0.02, 0.02)  # 10 rad/s
HAND = {"mechanism": "watt", "input": "tracer"}
SLIDER = {
    "joints": {"front": [0, 0], "back": [10, 0]},
    "links": {"ground": [], "ram": ["front", "back"]},
    "slides": [{"joint": joint, "link": "ground", "angle_deg": 0} for joint in ("front", "back")],
    "input": "front",
}


def played(root, element, place, time):
    """Where a point of an element is, at a share of the loop."""
    parents = {child: parent for parent in root.iter() for child in parent}
    while (element := parents[element]).get("transform"):
        kind, values = element.get("transform").partition("(")[0], numbers(element.get("transform"))
        if (animation := element.find(f"{SVG}animateTransform")) is not None:
            frames = np.array([numbers(frame) for frame in animation.get("values").split(";")])
            values = [np.interp(time, numbers(animation.get("keyTimes")), column) for column in frames.T]
        if kind == "scale":
            place = complex(place.real * values[0], place.imag)
        else:
            place = place * cmath.rect(1, math.radians(values[0])) if kind == "rotate" else place + complex(*values)
    return place


def panels_of(monkeypatch, analysis):
    def plot(title, draw, panels, own_legends):
        draw(*(column := Figure().subplots(panels, squeeze=False)[:, 0]))
        return {axes.get_ylabel(): axes for axes in column}

    monkeypatch.setattr(loads, "plot", plot)
    return drawings.forces_plot(analysis)


@pytest.mark.parametrize("kind", SHAPES)
def test_in_the_animation_every_link_and_strut_keeps_to_its_pins(kind):
    """Each link draws its own pins, so those that part show as more places than there are joints."""
    document = any_linkage(kind)
    root = ElementTree.fromstring(drawings.mechanism_svg(document))
    pins = [
        (it, complex(float(it.get("cx")), float(it.get("cy"))))
        for it in root.iter(f"{SVG}circle")
        if it.get("r") == "4.5"
    ]
    rods = [it.find(f".//{SVG}path") for it in root.iter() if it.get("data-part") in ("cylinder", "spring")]
    assert len(rods) == len(document["struts"])
    pins += [(rod, complex(*numbers(rod.get("d"))[-2:])) for rod in rods]
    frames = np.array([[played(root, *pin, time) for pin in pins] for time in (0, 0.13, 0.37, 0.81)])
    together = np.abs(frames[0][:, None] - frames[0]) < 1
    assert len({tuple(row) for row in together}) == len(document["joints"])
    assert np.abs(frames[:, :, None] - frames[:, None])[:, together].max() < 1.5
    assert np.abs(frames - frames[0]).max() > 10


@pytest.mark.parametrize("document", [*map(any_linkage, SHAPES), HAND, SLIDER], ids=[*SHAPES, "hand", "one slider"])
def test_every_kind_has_its_dxf_and_its_dimensions(document):
    dxf, links = read_dxf(document, None), linkwright.analyze(document, steps=2).links
    assert not dxf.audit().has_errors
    layers = [layer.dxf.name for layer in dxf.layers if layer.dxf.name.startswith("PART_")]
    assert sorted(len(holes(dxf, layer)) for layer in layers) == sorted(map(len, links.values()))
    scene = Scene(document, None)
    assert len(part(dimensioned_svg(scene), "dimensions")) >= len(scene.linkage.joints)


@pytest.mark.parametrize(
    ("document", "symbol"),
    [
        (LIFT, "cylinder"),
        (any_linkage("sprung lever"), "spring"),
        (any_linkage("gears"), "gears"),
        (YOKE, "mass"),
        (HAND, "input"),
        ({"mechanism": "hoeken", "instant_centres": ["coupler"]}, "instant-centres"),
    ],
)
def test_each_symbol_is_drawn_only_where_it_belongs(document, symbol):
    drawn = {it.get("data-part") for it in ElementTree.fromstring(drawings.mechanism_svg(document)).iter()}
    assert drawn & {"cylinder", "spring", "gears", "mass", "input", "instant-centres"} == {symbol}


def test_pitch_circles_touch_and_have_the_gears_ratio():
    gears, rack = (on_layer(read_dxf(any_linkage(kind), None), "CIRCLE", "GEARS") for kind in ("gears", "rack"))
    assert [circle.dxf.radius for circle in gears] == pytest.approx([140 / 3, 70 / 3])
    assert rack[0].dxf.radius * math.radians(1) == pytest.approx(0.2)


def test_the_dxf_has_layers_for_struts_and_bodies():
    dxf = read_dxf(LIFT | {"bodies": [{"link": "arm", "outline": [[400, 0], [600, 0], [500, 90]]}]}, None)
    rod, _ = on_layer(dxf, "LWPOLYLINE", "STRUTS")
    assert np.allclose(rod.get_points("xy"), [(0, -400), (300, 0)])
    assert (len(on_layer(dxf, "LWPOLYLINE", "BODIES")[0]), dxf.header["$INSUNITS"]) == (3, 4)


def test_the_table_of_a_lift_goes_by_its_cylinder():
    columns = table(LIFT | {"instant_centres": ["arm"]}, None)
    lengths = columns["input_value"]
    assert next(iter(columns)) == "input_value" and "crank_angle_deg" not in columns
    assert lengths == pytest.approx(np.linspace(450, 600, 361)) == columns["ram_length"]
    assert columns["tracer_y"] == pytest.approx((lengths**2 - 250000) / 400, abs=1e-5)
    assert columns["input_force"] == pytest.approx(5 * lengths) == columns["foot_force"]
    assert columns["ram_leverage_ratio"] == pytest.approx(lengths / 200) == 2 * columns["eye_vy"]
    assert columns["arm_instant_centre_x"] == pytest.approx(0, abs=1e-6)


def test_the_new_columns_follow_the_released_ones():
    columns = table(YOKE | {"speed_rpm": SPEED_RPM}, None)
    names = list(columns)
    assert names[:2] + names[10:13] == ["crank_angle_deg", "target", "transmission_angle_deg", "output", "input_value"]
    assert columns["output_acceleration"] == pytest.approx(-columns["crank_pin_x"], abs=1e-4)
    assert columns["shaking_force_x"].max() == pytest.approx(SHAKING, rel=1e-4)


def test_the_forces_of_a_cylinder_are_plotted_along_its_length_with_the_stroke_marked(monkeypatch):
    panels = panels_of(monkeypatch, linkwright.analyze(LIFT, input_range=(480, 560)))
    force = panels["Input force (N)"]
    lengths, forces = force.lines[0].get_data()
    assert forces == pytest.approx(5 * lengths) and force.get_xlim()[0] <= 450
    assert force.patches[0].get_bbox().intervalx == pytest.approx([480, 560])
    assert {"Pin force (N)", "Transmission angle (°)"} < panels.keys()
    assert panels["Leverage ratio"].get_xlabel() == "Length of ram (mm)"


def test_a_stroke_that_starts_before_the_given_pose_is_shown_in_one_piece(monkeypatch):
    panels = panels_of(monkeypatch, linkwright.analyze(YOKE, speed_rpm=SPEED_RPM, input_range=(-60, 30)))
    angles, shaking = panels["Shaking force (N)"].lines[0].get_data()
    assert angles[[0, -1]] == pytest.approx([-15, 345])
    assert shaking == pytest.approx(SHAKING * np.cos(np.radians(angles)), abs=1e-4)
    assert panels["Crank torque (N·mm)"].patches[0].get_bbox().intervalx == pytest.approx([-15, 75])


def test_plots_without_a_unit_say_so_and_keep_names_as_text():
    document = json.loads(json.dumps(LIFT | {"units": None}).replace('"ram"', json.dumps("$\\x$<b>")))
    for plot in (drawings.forces_plot(linkwright.analyze(document, steps=9)), drawings.transmission_plot(document)):
        assert ElementTree.fromstring(plot).find(".//b") is None and "(units)" in plot


def test_an_analysis_shows_itself_in_a_notebook_with_its_instant_centres():
    picture = linkwright.analyze(LIFT, steps=2, instant_centres=["arm"])._repr_html_()
    assert "450 to 600 mm" in picture and part(picture, "instant-centres") is not None


def job_for(document, **problem):
    poses = linkwright.analyze(document, steps=11).poses[2:7:2]
    problem |= {"points": [pose.joints["tracer"] for pose in poses], "units": "mm", "constraints": {"defaults": "none"}}
    return {"request": {"problem": problem}, "designs": [document]}


def test_the_report_sizes_a_cylinder_over_the_stroke_of_its_targets():
    rows = rows_of(page := linkwright.report(job_for(LIFT)))
    assert rows["Input force: peak, at 540 mm"] == ["2700 N"]
    assert rows["Length of ram"] == ["480 to 540 mm"]
    assert [rows[target][2] for target in "123"] == ["480 mm", "510 mm", "540 mm"]
    assert "The cylinder ram joins foot and eye, and runs from 450 to 600 mm." in text_of(page)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["slider", "motor between moving links", "spare link", "gears", "sprung lever"])
def test_every_kind_of_machine_has_a_report(kind):
    document = loaded(any_linkage(kind))
    text = text_of(linkwright.report(job_for(document)))
    assert "The masses are: " in text and "unit load" not in text
    assert ("Peak power, at 150 rpm" in text) == ("speed_rpm" in document)


@pytest.mark.slow
def test_the_command_puts_the_motors_figures_first_and_saves_the_machine(tmp_path):
    (file := tmp_path / "yoke.json").write_text(json.dumps(YOKE | {"speed_rpm": 1, "unevenness": 0.1}))
    flags = "--speed-rpm", SPEED_RPM, "--gravity", "0,0", "--instant-centre", "crank", "--out", tmp_path
    shown = " ".join(command("analyze", file, *flags, home=tmp_path).stdout.split())
    figures = ["80 N·mm", "RMS torque 56.57 N·mm", "0.8 W", "unevenness of 0.1 8000 kg·mm²", "5.657 N", "Mechanism"]
    assert sorted(figures, key=shown.index) == figures
    assert "Instant centre of crank (mm)" in shown
    saved = linkwright.analyze(json.loads((tmp_path / "linkage-yoke.json").read_text("utf-8")))
    assert saved.forces.peak_shaking_force == pytest.approx(SHAKING)
    assert "Shaking force (N)" in (tmp_path / "linkage-yoke-forces.svg").read_text("utf-8")


@pytest.mark.slow
def test_the_command_takes_a_range_and_another_input(tmp_path):
    shown = command("analyze", "-", "--input-range", "480:560", stdin=json.dumps(LIFT), home=tmp_path).stdout
    assert "Input force: peak, at 560 mm 2800 N" in " ".join(shown.split())
    turned = command("analyze", "-", "--input", "arm", "--units", "cm", stdin=json.dumps(LIFT), home=tmp_path).stdout
    assert "600000 N·cm" in turned
    assert "write LOW:HIGH" in command("analyze", "watt", "--input-range", "3", home=tmp_path).stderr


@pytest.mark.slow
def test_a_linkage_without_a_crank_is_checked_and_drawn_by_the_command(tmp_path):
    (file := tmp_path / "lift.json").write_text(json.dumps(job_for(LIFT)))
    assert "from 480 to 540" in command("check", file, "--out", tmp_path, home=tmp_path).stdout
    assert "480 to 540 mm" in (tmp_path / "checked-lift.svg").read_text("utf-8")
    assert command("report", file, "--link-density", 0.001, "--out", tmp_path, home=tmp_path).returncode == 0
    assert "arm 1.2 kg" in (tmp_path / "report-lift.html").read_text("utf-8")


@pytest.mark.slow
def test_the_command_weighs_the_parts_by_a_material_or_a_density(tmp_path):
    flags = "hoeken", "--units", "cm", "--made-of"
    by_name, by_density = (command("build", *flags, each, home=tmp_path).stdout for each in ("steel", "7850"))
    assert " kg" in by_name and by_name == by_density
