"""One conformance suite for every family. The kernels' own is in test_kernels.py."""

import math

import numpy as np
import pytest

import linkwright
from linkwright.geometry import off_segment
from linkwright.linkages import Linkage, fields_of, linkage_of
from linkwright.models.problem import Problem
from tests.planted import FAMILIES, plant

pytestmark = pytest.mark.parametrize("family", FAMILIES)
ROCKING = {"closed": False, "constraints": {"defaults": "none"}}
SEEDS = range(12)


def path_of(analysis, name):
    return np.array([complex(*pose.joints[name]) for pose in analysis.poses])


def arm_of(linkage):
    return (linkage.joints["tracer"] - linkage.joints["crank_pin"]) / linkage.axis("coupler")


def test_the_kinematics_pass_the_planted_points(family):
    for seed in SEEDS:
        planted = plant(seed, family, **ROCKING)
        problem = Problem.parse(planted.problem)
        tracers = planted.linkage.trace(np.radians(planted.crank_angles_deg))[0]
        assert np.abs(tracers - problem.targets).max() < 1e-10 * problem.size


def test_links_stay_rigid_and_the_mechanism_keeps_its_assembly(family):
    for seed in SEEDS:
        linkage = plant(seed, family, **ROCKING).linkage
        start, analysis = linkage, linkwright.analyze(fields_of(linkage), steps=60)
        for pose in analysis.poses[1:-1]:
            joints = {name: complex(*point) for name, point in pose.joints.items()}
            rebuilt = Linkage.of_family(family, joints, *pose.slide_angles_deg)
            assert rebuilt.lengths == pytest.approx(start.lengths, rel=1e-8)
            assert arm_of(rebuilt) == pytest.approx(arm_of(start), rel=1e-8)
            assert rebuilt.modes == start.modes


def test_velocity_and_acceleration_agree_with_finite_differences(family):
    for seed in SEEDS:
        linkage = plant(seed, family, **ROCKING).linkage
        mechanism, poses = linkage, linkwright.analyze(fields_of(linkage), steps=12).poses[1:-1]
        angles, step = np.radians([pose.crank_angle_deg for pose in poses]), 1e-4
        behind, here, ahead = (mechanism.trace(angles + k * step)[0] for k in (-1, 0, 1))
        close = {"rel": 1e-4, "abs": 1e-4 * mechanism.crank}
        assert [complex(*pose.tracer_velocity) for pose in poses] == pytest.approx((ahead - behind) / 2 / step, **close)
        bend = (ahead - 2 * here + behind) / step**2
        assert [complex(*pose.tracer_acceleration) for pose in poses] == pytest.approx(bend, **close)


def test_a_crank_that_cannot_turn_fully_gets_its_true_range(family):
    plants = (plant(seed, family, **ROCKING) for seed in range(150))
    rocking = [planted for planted in plants if planted.linkage.greatest_cosine(0, math.tau) > 1][:4]
    assert rocking
    for planted in rocking:
        mechanism, analysis = planted.linkage, linkwright.analyze(fields_of(planted.linkage))
        low, high = np.radians(analysis.crank_range_deg)
        assert not analysis.full_rotation
        assert low <= mechanism.start <= high
        assert mechanism.greatest_cosine(low + 1e-7, high - 1e-7) < 1
        assert min(mechanism.greatest_cosine(low - 1e-7, low), mechanism.greatest_cosine(high, high + 1e-7)) > 1
        assert np.isfinite(path_of(analysis, "tracer")).all()
        assert [pose.tracer_velocity is None for pose in analysis.poses] == [True] + [False] * 358 + [True]


def test_straight_strokes_keep_their_tolerance(family):
    for seed in range(4):
        linkage = plant(seed, family, **ROCKING).linkage
        analysis = linkwright.analyze(fields_of(linkage))
        assert analysis.straight_strokes
        for stroke in analysis.straight_strokes:
            points = linkage.trace(np.radians(np.linspace(*stroke.crank_angles_deg, 20_001)))[0]
            deviation = off_segment(points, complex(*stroke.start), complex(*stroke.end)).max()
            assert deviation <= analysis.straight_tolerance
            assert deviation == pytest.approx(stroke.max_deviation, rel=1e-3)
            assert abs(points[-1] - points[0]) == pytest.approx(stroke.length)


def test_cognates_trace_the_same_curve(family):
    for seed in SEEDS:
        planted = plant(seed, family, **ROCKING)
        original, size = planted.linkage, Problem.parse(planted.problem).size
        tracers, axes = original.trace(np.radians(planted.crank_angles_deg))
        cognates = linkwright.cognates(fields_of(planted.linkage) | {"crank_angles_deg": planted.crank_angles_deg})
        assert len(cognates) == {"four-bar": 2, "crank-slider": 1, "slotted-link": 0}[family]
        for cognate in cognates:
            other = linkage_of(cognate)
            assert abs(other.pivot - original.pivot) + abs(other.crank - original.crank) > 1e-3 * size
            if cognate.crank_angles_deg:
                assert np.abs(other.trace(np.radians(cognate.crank_angles_deg))[0] - tracers).max() < 1e-9 * size
            elif family == "crank-slider":  # its crank turns as the coupler does, and it passes both of its modes
                angles = np.angle(arm_of(original) * axes)
                both = [other.poses(angles, [mode]).path("tracer") for mode in (1, -1)]
                assert np.abs(both - tracers).min(axis=0).max() < 1e-9 * size


def test_a_line_is_minimised_over_the_whole_stroke(family):
    """At the least largest deviation, the tracer touches that deviation on both sides, several times."""
    problem = {"task": "line", "mechanism": family, "start": [1, 1], "end": [4, 5]}
    design = linkwright.solve(
        problem | {"constraints": {"crank_sweep_deg": [180, 360]}}, seed=1, evaluations=30_000
    ).designs[0]
    points = linkage_of(design).trace(np.radians(np.linspace(*design.crank_angles_deg, 50_001)))[0]
    across = ((points - (1 + 1j)) / (0.6 + 0.8j)).imag
    assert design.error.max == pytest.approx(np.abs(across).max(), rel=1e-3)
    assert design.metric == (0 if family == "crank-slider" else design.error.max)
    sides = np.sign(across[np.abs(across) > 0.95 * design.error.max])
    if family == "crank-slider":
        assert design.error.max < 1e-10  # its slider pin runs exactly straight
    else:
        assert np.count_nonzero(np.diff(sides)) >= 3
    assert abs(design.crank_angles_deg[1] - design.crank_angles_deg[0]) >= 180


def test_the_orientation_weight_trades_one_error_for_the_other(family, eight):
    problem = {
        "task": "motion",
        "mechanism": family,
        "points": eight["points"][4:14],
        "orientations_deg": list(range(0, 50, 5)),
    }
    light, heavy = (
        linkwright.solve(problem | {"orientation_weight": weight}, seed=1, evaluations=30_000).designs[0]
        for weight in (0.01, 10)
    )
    assert light.error.sum_squared < heavy.error.sum_squared < heavy.metric
    assert heavy.error.max_orientation_deg < light.error.max_orientation_deg
    headings = np.degrees(np.unwrap(np.angle(linkage_of(heavy).trace(np.radians(heavy.crank_angles_deg))[1])))
    lags = headings - problem["orientations_deg"]
    assert heavy.metric == pytest.approx(heavy.error.sum_squared + 10**2 * ((lags - lags.mean()) ** 2).sum())


def test_a_rocking_crank_is_found_only_when_allowed_and_comes_with_its_limits(family):
    limits = {"full_rotation": False}
    plants = (plant(seed, family, closed=False, constraints=limits) for seed in range(2000))
    problem = next(planted for planted in plants if planted.linkage.greatest_cosine(0, math.tau) > 1).problem
    rocking = linkwright.solve(problem, seed=1).designs[0]
    assert rocking.error.relative_rms < 1e-9
    assert not rocking.full_rotation
    low, high = rocking.crank_range_deg
    assert low < min(rocking.crank_angles_deg) < max(rocking.crank_angles_deg) < high
    turning = linkwright.solve(problem | {"constraints": {}}, seed=1, evaluations=20_000).designs
    assert all(design.full_rotation for design in turning)


def test_any_finds_the_planted_family_and_shows_the_best_of_each(family):
    designs = linkwright.solve(plant(1, family).problem | {"mechanism": "any"}, seed=1, designs=3).designs
    assert (designs[0].mechanism, designs[0].error.relative_rms < 1e-9) == (family, True)
    assert {design.mechanism for design in designs} == set(FAMILIES)
    assert designs[1].metric <= designs[2].metric


def test_an_offset_can_be_held_at_zero(family, eight):
    problem = eight | {"mechanism": family, "constraints": {"lengths": {"offset": [0, 0]}}}
    for design in linkwright.solve(problem, seed=1, evaluations=20_000).designs:
        assert design.lengths.get("offset", 0) < 1e-6
        assert math.isfinite(linkwright.analyze(design, steps=4).min_transmission_angle_deg)
