"""The papers' printed designs, driven by our kinematics."""

import cmath
import math

import numpy as np
import pytest

import linkwright
from linkwright.geometry import off_segment
from linkwright.linkages import Linkage, fields_of
from tests.printed import ROMERO, VALENCIA, YAO


def apex(start, end, from_start, from_end, side):
    span, bearing = cmath.polar(end - start)
    corner = math.acos((from_start**2 + span**2 - from_end**2) / (2 * from_start * span))
    return start + cmath.rect(from_start, bearing + side * corner)


def four_bar(*points):
    names = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "tracer")
    return Linkage.of_family("four-bar", dict(zip(names, map(complex, points), strict=True)))


def misses(linkage, angles, case):
    targets = np.array([complex(*point) for point in case["problem"]["points"]])
    return np.abs(linkage.trace(np.ravel(angles))[0].reshape(np.shape(angles)) - targets)


def nearest_misses(linkage, first, last, case):
    """Where a paper prints only the ends of the stroke."""
    return misses(linkage, np.linspace(first, last, 40_001)[:, None], case).min(axis=0)


@pytest.mark.parametrize("name", ROMERO)
def test_romeros_designs(papers, name):
    (a, b, c, d, e), pivot, anchor, mode, side, angles, error = ROMERO[name]
    pin = pivot + a
    far = apex(pin, anchor, b, c, mode)
    linkage = four_bar(pivot, pin, far, anchor, apex(pin, far, d, e, side))
    assert (misses(linkage, np.radians(angles), papers[name]) ** 2).sum() == pytest.approx(error, rel=2e-3)


@pytest.mark.parametrize("name", YAO)
def test_yaos_designs(papers, name):
    (ground, crank, coupler, rocker, arm, alpha, theta, x, y), angles, error = YAO[name]
    errors = []
    for mode in (1, -1):  # the paper does not print it
        far = apex(1j * crank, ground, coupler, rocker, mode)
        tracer = 1j * crank + (far - 1j * crank) / coupler * cmath.rect(arm, alpha)
        linkage = four_bar(*(complex(x, y) + cmath.rect(1, theta) * at for at in (0, 1j * crank, far, ground, tracer)))
        errors.append((misses(linkage, np.add(angles, theta), papers[name]) ** 2).sum())
    assert min(errors) == pytest.approx(error, rel=1e-3)


@pytest.mark.parametrize("name", VALENCIA)
def test_valencia_seguras_designs(papers, name):
    (pin, far, pivot, anchor, tracer), turns, error = VALENCIA[name]
    angles = np.add(turns, cmath.phase(pin - pivot))
    assert (misses(four_bar(pivot, pin, far, anchor, tracer), angles, papers[name]) ** 2).sum() == pytest.approx(
        error, rel=3e-3
    )


@pytest.mark.parametrize(
    ("name", "guide", "points"),
    [
        ("corner-slider", 2.9176, (8.641 + 0.421j, 10.396 + 3.123j, 2.839 + 7.9j, 0.007 + 0.0266j)),
        ("parabola-slider", 4.637, (1.1039 + 18.023j, -1.429 + 13.715j, -6.165 - 3.98j, 0.002 + 0.006j)),
    ],
)
def test_buskiewiczs_sliders(papers, name, guide, points):
    joints = dict(zip(("crank_pivot", "crank_pin", "slider_pin", "tracer"), points, strict=True))
    linkage = Linkage.of_family("crank-slider", joints, math.degrees(guide))
    start = linkage.start
    error = (nearest_misses(linkage, start - 1.35, start + 1.35, papers[name]) ** 2).sum()
    assert error == pytest.approx(papers[name]["published"], rel=0.02)


def test_buskiewiczs_slotted_link(papers):
    anchor, foot = 3.032 + 1.857j, 1.875 + 1.091j
    joints = {
        "crank_pivot": -0.936 + 2.127j,
        "crank_pin": 0.006 + 3.916j,
        "block_pivot": anchor,
        "tracer": 2.76 - 0.381j,
    }
    linkage = Linkage.of_family("slotted-link", joints, math.degrees(cmath.phase(foot - joints["crank_pin"])))
    start, case = linkage.start, papers["coupler-curve-slotted"]
    assert (nearest_misses(linkage, start - 0.1, start + 2.8, case) ** 2).sum() == pytest.approx(
        case["published"], rel=0.02
    )


def test_buskiewiczs_carrier_turns_its_load_by_71_degrees():
    carrier = four_bar(0.221 + 2.887j, 0.523 + 3.989j, -0.501 + 0.916j, 2.832 + 5.344j, 0.017 - 0.004j)
    start = carrier.start
    axes = carrier.trace(np.array([start, start + 4.0961 - 0.5479]))[1]
    assert abs(np.degrees(np.angle(axes[1] / axes[0]))) == pytest.approx(71, abs=1)
    assert linkwright.analyze(fields_of(carrier), straight_tolerance=0.02).straight_strokes[0].length > 3.9


def test_buskiewiczs_crane_misses_its_line_by_about_12_cm():
    crane = four_bar(-2, -1.292 + 13.846j, 0.51 + 14.347j, 2.165, -0.22 + 11.98j)
    tracers = crane.trace(np.linspace(1.205, 1.518, 1000))[0]
    assert off_segment(tracers, -1 + 12j, 6 + 12j).max() == pytest.approx(0.12, abs=0.02)
