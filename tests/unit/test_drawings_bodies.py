"""Bodies, widths and zones in the drawings of a parallelogram, whose coupler moves without turning."""

import io
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

import linkwright
from linkwright import drawings
from linkwright.drawings.joint_paths import joint_paths_plot
from linkwright.drawings.palette import BODY, ZONE

JOINTS = {"crank_pivot": [0, 0], "rocker_pivot": [100, 0], "crank_pin": [30, 40], "rocker_pin": [130, 40]}
LINKAGE = {"mechanism": "four-bar", "joints": JOINTS | {"tracer": [80, 60]}}
TRAY = [[70, 60], [90, 60], [80, 75]]
WALL = [[-90, 0], [-70, 0], [-70, 50]]
LIMITS = {"defaults": "none", "link_width": 8, "keep_out": [WALL, {"outline": TRAY, "except": ["tracer", "coupler"]}]}
PROBLEM = {"points": [[80, 60], [20, 60]], "units": "mm", "constraints": LIMITS}


def designed(outline=TRAY):
    problem = PROBLEM | {"bodies": [{"link": "coupler", "outline": outline}]}
    return linkwright.check(problem, LINKAGE), problem


def strokes(element):
    return [np.array(stroke.split(), float).reshape(-1, 2) for stroke in element.get("d").split("M")[1:]]


def test_a_body_is_part_of_its_link_and_is_outlined_at_each_target():
    svg = ElementTree.fromstring(drawings.mechanism_svg(*designed()))
    [body] = strokes(svg.find(".//*[@data-name='coupler']/*/*[@data-part='body']"))
    first, last = strokes(svg.find(".//*[@data-part='bodies-at-targets']"))
    rings = [(float(ring.get("cx")), float(ring.get("cy"))) for ring in svg.find(".//*[@data-part='targets']")]
    scale = (rings[0][0] - rings[1][0]) / 60
    assert body[:3] / scale == pytest.approx((np.array(TRAY) - JOINTS["crank_pin"]) * [1, -1], abs=0.1)
    for outline, ring in zip((first, last), rings, strict=True):
        assert (outline[:3] - ring) / scale == pytest.approx(np.array([[-10, 0], [10, 0], [0, -15]]), abs=0.1)
    widths = [float(each.get("stroke-width", 0)) for each in svg.find(".//*[@data-name='rocker']").iter()]
    assert max(widths) == pytest.approx(8 * scale, abs=0.05)


def test_an_obstacle_that_lets_joints_in_looks_different_and_the_legend_names_them():
    svg = ElementTree.fromstring(drawings.mechanism_svg(*designed()))
    wall, zone = svg.find(".//*[@data-part='regions']")
    assert zone.get("fill") == ZONE != wall.get("fill")
    assert {"body", "obstacle", "only tracer, coupler may enter"} <= set(svg.itertext())


def test_a_far_larger_body_does_not_shrink_the_linkage_to_nothing():
    svg = ElementTree.fromstring(drawings.mechanism_svg(*designed(outline=[[70, 60], [9000, 60], [9000, 80]])))
    first, last = (float(ring.get("cx")) for ring in svg.find(".//*[@data-part='targets']"))
    assert first - last > 60


def test_a_design_shows_its_body_and_its_obstacles_without_its_problem():
    design, _ = designed()
    sheet = ezdxf.read(io.StringIO(drawings.mechanism_dxf(design).decode())).modelspace()
    [body] = sheet.query("LWPOLYLINE[layer=='BODIES']")
    assert np.array(list(body.vertices())) == pytest.approx(np.array(TRAY), abs=1e-4)
    assert len(sheet.query("LWPOLYLINE[layer=='KEEP_OUT']")) == 2


def test_the_plots_of_the_paths_and_of_a_front_show_bodies_and_zones():
    design, problem = designed()
    for plot in (joint_paths_plot(design, problem), drawings.front_plot([design], problem | {"trade_off": "size"})):
        assert f"fill: {BODY}" in plot and f"fill: {ZONE}" in plot
