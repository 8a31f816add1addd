"""Mechanisms whose motion is known from the textbooks, and the faults that other tools have with them."""

import cmath
import math

import numpy as np
import pytest

import linkwright


def linkage(mechanism, angle=None, **joints):
    fields = {
        "mechanism": mechanism,
        "joints": {name: [complex(at).real, complex(at).imag] for name, at in joints.items()},
    }
    return fields | ({} if angle is None else {"guide_angle_deg" if "slider" in mechanism else "slot_angle_deg": angle})


def four_bar(pin, rocker_pin, ground, tracer=None):
    tracer = (pin + rocker_pin) / 2 + 1j if tracer is None else tracer
    return linkage("four-bar", crank_pivot=0, crank_pin=pin, rocker_pin=rocker_pin, rocker_pivot=ground, tracer=tracer)


def with_lengths(ground, crank, coupler, rocker, angle_deg=60):
    pin = cmath.rect(crank, math.radians(angle_deg))
    span, bearing = cmath.polar(ground - pin)
    corner = math.acos((coupler**2 + span**2 - rocker**2) / (2 * coupler * span))
    return four_bar(pin, pin + cmath.rect(coupler, bearing + corner), ground)


def path_of(analysis, name):
    return np.array([complex(*pose.joints[name]) for pose in analysis.poses])


def cranks_of(analysis):
    return np.exp(1j * np.radians([pose.crank_angle_deg for pose in analysis.poses]))


HOEKEN = four_bar(-1, 0.5 + 2j, 2, tracer=2 + 4j)


def test_hoekens_straight_stroke_is_found():
    """From 90 to 270 degrees its tracer runs from (4, 4) to (0, 4), and rises less than 0.01 in between."""
    stroke = linkwright.analyze(HOEKEN, straight_tolerance=0.01).straight_strokes[0]
    first, last = stroke.crank_angles_deg
    assert first < 90 < 270 < last
    assert first + last == pytest.approx(360, abs=0.1)
    assert 4 < stroke.length < 4.6
    assert (stroke.start[1], stroke.end[1]) == pytest.approx((4, 4), abs=0.011)
    assert stroke.max_deviation <= 0.01


@pytest.mark.parametrize(
    ("lengths", "name", "turns"),
    [
        ((4, 1, 3.5, 3), "crank-rocker", True),
        ((1, 4, 3.5, 3), "double-crank", True),
        ((4, 3, 3.5, 1), "rocker-crank", False),
        ((4, 3, 1, 3.5), "double-rocker", False),
        ((4, 1, 3, 2), "change-point", True),
        ((4, 3, 2.5, 2), "triple-rocker", False),
    ],
)
def test_the_grashof_class_follows_from_the_lengths(lengths, name, turns):
    analysis = linkwright.analyze(with_lengths(*lengths))
    assert (analysis.grashof, analysis.full_rotation) == (name, turns)


def test_a_rockers_limits_and_time_ratio_follow_from_the_law_of_cosines():
    analysis = linkwright.analyze(with_lengths(4, 1, 3.5, 3))
    stretched, folded = (math.degrees(math.acos((reach**2 + 16 - 9) / (8 * reach))) for reach in (4.5, 2.5))
    assert [limit.crank_angle_deg for limit in analysis.limit_positions] == pytest.approx([stretched, folded + 180])
    assert analysis.time_ratio == pytest.approx((180 + folded - stretched) / (180 - folded + stretched))


def test_a_quick_return_with_its_block_at_twice_the_crank_has_the_time_ratio_two():
    analysis = linkwright.analyze(linkage("slotted-link", 0, crank_pivot=0, crank_pin=1, block_pivot=2, tracer=5))
    assert [limit.crank_angle_deg for limit in analysis.limit_positions] == pytest.approx([60, 300])
    assert (analysis.time_ratio, analysis.min_transmission_angle_deg) == pytest.approx((2, 90))


@pytest.mark.parametrize("side", [1, -1])
def test_the_motion_starts_in_the_given_assembly_and_stays_there(side):
    analysis = linkwright.analyze(four_bar(1, 4 + side * 4j, 4))
    assert path_of(analysis, "rocker_pin")[0] == pytest.approx(4 + side * 4j)
    assert (side * path_of(analysis, "rocker_pin").imag > 3).all()


@pytest.mark.parametrize("start_deg", [90, 37.3, 0, 180, -0.5])
@pytest.mark.parametrize("turn", [1, cmath.rect(1000, 0.7)])
def test_a_parallelogram_stays_one_through_its_change_points(start_deg, turn):
    pin = cmath.rect(1, math.radians(start_deg))
    analysis = linkwright.analyze(four_bar(turn * pin, turn * (pin + 3), turn * 3))
    assert path_of(analysis, "rocker_pin") - path_of(analysis, "crank_pin") == pytest.approx(np.full(360, 3 * turn))
    speeds = [complex(*pose.tracer_velocity) for pose in analysis.poses]
    assert speeds == pytest.approx(1j * abs(turn) * cranks_of(analysis))
    assert (analysis.full_rotation, analysis.grashof, analysis.time_ratio) == (True, "change-point", None)
    assert "change point" in analysis.warnings[0]


def test_a_crossed_parallelogram_stays_crossed():
    analysis = linkwright.analyze(four_bar(1j, 2.4 - 0.8j, 3))
    assert (path_of(analysis, "rocker_pin").imag * path_of(analysis, "crank_pin").imag <= 1e-9).all()


@pytest.mark.parametrize(
    "mechanism",
    [
        with_lengths(4, 1, 3, 2),
        with_lengths(1, 1, 2, 2, angle_deg=90),
        linkage("slotted-link", 0, crank_pivot=0, crank_pin=-1, block_pivot=1, tracer=2j),
    ],
    ids=["one change point", "kite", "pin through the block"],
)
def test_a_motion_that_takes_two_turns_is_smooth_throughout(mechanism):
    analysis = linkwright.analyze(mechanism, steps=1440)
    tracers, step = path_of(analysis, "tracer"), math.radians(0.5)
    assert np.ptp(analysis.crank_range_deg) == pytest.approx(720)
    speeds = (np.roll(tracers, -1) - np.roll(tracers, 1)) / (2 * step)
    assert [complex(*pose.tracer_velocity) for pose in analysis.poses] == pytest.approx(speeds, abs=1e-3)
    assert any("two turns" in warning for warning in analysis.warnings)


def test_an_in_line_slider_at_dead_centre_moves_by_the_textbook_formula():
    analysis = linkwright.analyze(linkage("crank-slider", 0, crank_pivot=0, crank_pin=1, slider_pin=4, tracer=4))
    cranks = cranks_of(analysis)
    assert path_of(analysis, "tracer") == pytest.approx(cranks.real + np.sqrt(9 - cranks.imag**2))
    assert analysis.poses[0].tracer_acceleration == pytest.approx((-4 / 3, 0))
    assert analysis.time_ratio == pytest.approx(1)
    assert [stroke.length for stroke in analysis.straight_strokes] == pytest.approx([2, 2], abs=0.01)


def test_a_slider_with_its_coupler_as_long_as_its_crank_goes_through_the_pivot():
    pin = cmath.rect(1, math.radians(30))
    analysis = linkwright.analyze(
        linkage("crank-slider", 0, crank_pivot=0, crank_pin=pin, slider_pin=2 * pin.real, tracer=1j)
    )
    assert path_of(analysis, "slider_pin") == pytest.approx(2 * cranks_of(analysis).real, abs=1e-9)


@pytest.mark.parametrize(
    ("mechanism", "limits"),
    [
        (four_bar(3j, 2.4 + 1.2j, 4), (-90, 90)),
        (
            linkage("crank-slider", 0, crank_pivot=0, crank_pin=math.sqrt(3) + 1j, slider_pin=math.sqrt(3), tracer=1j),
            (-30, 30),
        ),
    ],
)
def test_a_pose_at_a_toggle_gives_finite_poses_and_a_warning(mechanism, limits):
    analysis = linkwright.analyze(mechanism)
    assert analysis.crank_range_deg == pytest.approx(limits)
    assert np.isfinite(path_of(analysis, "tracer")).all()
    assert (analysis.poses[-1].tracer_acceleration, analysis.poses[-1].transmission_angle_deg) == (None, 0)
    assert any("limit position" in warning for warning in analysis.warnings)


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (four_bar(0, 2j, 3), "joints.crank_pin: coincides with crank_pivot"),
        (four_bar(1j, 3, 3), "joints.rocker_pivot: coincides with rocker_pin"),
        (
            linkage("slotted-link", 0, crank_pivot=0, crank_pin=1, block_pivot=1, tracer=2),
            "block_pivot: coincides with crank_pin",
        ),
        (linkage("crank-slider", crank_pivot=0, crank_pin=1, slider_pin=4, tracer=2), "guide_angle_deg: is required"),
        (linkage("four-bar", crank_pivot=0, crank_pin=1), "joints.rocker_pin: is required"),
        (linkage("four-bar", crank_pivto=0), "did you mean 'crank_pivot'"),
        (four_bar(1, 2, 4), "cannot move"),
        (HOEKEN | {"step": 3}, "did you mean 'steps'"),
    ],
)
def test_what_is_no_mechanism_is_refused_by_name(mechanism, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.analyze(mechanism)


def test_hoekens_cognates_are_its_mirror_image_and_chebyshevs_linkage():
    mirror, chebyshev = linkwright.cognates(HOEKEN)
    assert (mirror.grashof, mirror.full_rotation, mirror.same_timing) == ("crank-rocker", True, True)
    assert mirror.joints["crank_pivot"] == pytest.approx((4, 0))
    assert (chebyshev.grashof, chebyshev.full_rotation) == ("double-rocker", False)
    assert chebyshev.lengths == pytest.approx({"ground": 4, "crank": 5, "coupler": 2, "rocker": 5, "arm": 1})


def test_a_tracer_on_a_pin_has_no_cognates():
    assert linkwright.cognates(four_bar(1, 4 + 4j, 4, tracer=4 + 4j)) == []
