"""Forces and sensitivity, against virtual work, equilibrium and Monte Carlo."""

import itertools
import json
import math

import numpy as np
import pytest

import linkwright
from linkwright.drawings import forces_plot, stray_plot
from linkwright.geometry import cross
from linkwright.linkages import read_linkage
from linkwright.linkages.classics import CLASSICS
from linkwright.linkages.statics import balance, sensitivity
from tests.chains import KINDS, random_linkage

CHAINS = [kinds for count in (1, 2, 3) for kinds in itertools.product(KINDS, repeat=count)]
HINGE = {
    "mechanism": "four-bar",
    "joints": {
        "crank_pivot": [0, 0],
        "crank_pin": [0, 8],
        "rocker_pin": [5, 9],
        "rocker_pivot": [10, 0],
        "tracer": [2, 14],
    },
}


@pytest.mark.parametrize("kinds", CHAINS, ids="-".join)
def test_every_link_and_pin_is_in_equilibrium_and_the_torque_is_that_of_virtual_work(kinds):
    linkage, force = read_linkage(random_linkage(1, kinds)), 3 - 4j
    poses = linkage.poses(np.array([linkage.start]))
    loads = balance(linkage, poses, force)
    for link in linkage.chain.hinges:
        forces = loads.forces[link]
        assert abs(sum(forces.values())) < 1e-9
        assert (
            abs(sum(cross(poses.positions[at], each) for at, each in forces.items()) + loads.torques.get(link, 0))
            < 1e-9
        )
    for joint in linkage.joints:
        handed_on = sum(forces.get(joint, 0) for forces in loads.forces.values())
        assert abs(handed_on - force * (joint == "tracer")) < 1e-9
    before, after = linkage.poses(linkage.start + np.array([-1e-6, 1e-6])).path("tracer")
    work = ((after - before) / 2e-6 * force.conjugate()).real
    assert loads.torques["crank"] == pytest.approx(-work, rel=1e-6)


@pytest.mark.parametrize("name", ["shaper", "toggle-press", "hoeken"])
def test_a_load_on_the_output_takes_the_torque_of_virtual_work(name):
    analysis = linkwright.analyze(name, load={"output": -50}, steps=3600)
    outputs = np.array([pose.output for pose in analysis.poses])
    outputs = np.radians(outputs) if analysis.output in analysis.links else outputs
    near, far = (np.roll(outputs, -steps) - np.roll(outputs, steps) for steps in (1, 2))
    torques = np.array([pose.crank_torque for pose in analysis.poses])
    np.testing.assert_allclose(torques, 50 * (8 * near - far) / 12 / math.radians(0.1), atol=1e-6 * torques.max())
    assert analysis.forces.peak_crank_torque == pytest.approx(np.abs(torques).max(), rel=1e-4)
    assert any("toggle" in warning and "no bound" in warning for warning in analysis.warnings)


def test_at_a_toggle_the_forces_have_no_bound_and_nothing_is_nan():
    analysis = linkwright.analyze(HINGE, load={"force": [0, -10]}, hole_tolerance=0.1, steps=9)
    json.dumps(analysis.model_dump(), allow_nan=False)
    assert analysis.forces.peak_crank_torque is analysis.poses[0].crank_torque is analysis.stray is None
    assert set(analysis.poses[0].pin_forces.values()) == {None}
    assert analysis.poses[4].crank_torque
    assert any("no bound" in warning for warning in analysis.warnings)
    assert "no bound" in forces_plot(analysis)


def test_a_design_has_its_transmission_angle_and_its_peaks_over_its_working_stroke_too():
    analysis = linkwright.analyze(
        HINGE | {"crank_angles_deg": [450, 430]}, load={"force": [0, -10]}, hole_tolerance=0.1
    )
    within = [pose for pose in analysis.poses if 70 <= pose.crank_angle_deg <= 90]
    assert analysis.min_transmission_angle_deg == 0
    least = min(pose.transmission_angle_deg for pose in within)
    assert least - 1 < analysis.working_stroke.min_transmission_angle_deg <= least
    assert analysis.forces.peak_crank_torque == pytest.approx(max(abs(pose.crank_torque) for pose in within), rel=0.05)
    assert analysis.stray.worst == pytest.approx(max(pose.stray for pose in within), rel=0.05)
    assert "worst place" in stray_plot(analysis)


def with_sloppy_holes(linkage, angles, errors):
    """Each link's holes are moved on their own, and the linkage is put together again."""
    holes = {
        link: linkage.joints | {joint: linkage.joints[joint] + errors() for joint in joints if joint != "tracer"}
        for link, joints in linkage.chain.links.items()
    }
    return linkage.poses(angles, holes=holes)


@pytest.mark.parametrize("kinds", [("RRR",), ("RRP",), ("RPR",), ("RRR", "RPR", "RRP")], ids="-".join)
def test_the_sensitivity_is_that_of_a_monte_carlo_run(kinds):
    linkage, rng = read_linkage(random_linkage(2, kinds)), np.random.default_rng(0)
    angles = linkage.start + np.array([0, 0.02, 0.04])
    true = linkage.poses(angles).path("tracer")
    shifts = [
        with_sloppy_holes(linkage, angles, lambda: 1e-6 * complex(*rng.normal(size=2))).path("tracer") - true
        for _ in range(2000)
    ]
    assert np.sqrt(np.mean(np.abs(shifts) ** 2, axis=0).max()) / 1e-6 == pytest.approx(
        sensitivity(linkage, angles), rel=0.05
    )


@pytest.mark.parametrize("name", ["hoeken", "shaper"])
def test_no_linkage_with_holes_in_tolerance_leaves_the_band_and_some_come_near_its_edge(name):
    linkage, rng = read_linkage(name), np.random.default_rng(0)
    analysis = linkwright.analyze(name, hole_tolerance=1e-5, steps=24)
    angles, band = np.array([(math.radians(pose.crank_angle_deg), pose.stray) for pose in analysis.poses]).T

    def read(poses):
        return poses.path("tracer") if linkage.chain.carrier else poses.path(analysis.output).real

    sloppy = (with_sloppy_holes(linkage, angles, lambda: 1e-5 * np.exp(7j * rng.random())) for _ in range(1000))
    shares = np.abs([read(poses) - read(linkage.poses(angles)) for poses in sloppy]) / band
    assert 0.7 < shares.max() < 1.001
    assert sum(hole.share for hole in analysis.stray.holes) == pytest.approx(1)


@pytest.mark.parametrize(
    ("load", "words"),
    [({"force": [1, 0]}, "this linkage has none"), ({}, "needs either force or output"), ({"output": 0}, "is zero")],
)
def test_a_load_that_means_nothing_is_refused(load, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.analyze(CLASSICS["shaper"].document, load=load)


def test_a_toggle_outside_the_working_stroke_is_not_warned_of():
    toggle = next(each for each in linkwright.analyze(HINGE).limit_positions if each.link == "output").crank_angle_deg
    for stroke, is_warned in (([toggle - 1, toggle + 1], True), ([toggle + 1, toggle + 2], False)):
        analysis = linkwright.analyze(HINGE | {"crank_angles_deg": stroke}, load={"output": 1})
        assert any("the output is in a toggle" in warning for warning in analysis.warnings) == is_warned
