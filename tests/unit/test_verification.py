"""The check of a design, on a four-bar whose figures follow from 3-4-5 triangles."""

import math

import pytest

from linkwright.linkages import Linkage
from linkwright.models.problem import Problem
from linkwright.verification import verify

# Ground 4, crank 1, coupler 5, rocker 4. The tracer is the rocker pin, so it stays on a circle about (4, 0).
JOINTS = {"crank_pivot": 0j, "crank_pin": 1 + 0j, "rocker_pin": 4 + 4j, "rocker_pivot": 4 + 0j, "tracer": 4 + 4j}
FOUR_BAR = Linkage.of_family("four-bar", JOINTS)
# With the crank at 180 degrees the span is 5, and the rocker pin lies 3.4 along it.
HALF_WAY = [2.4, math.sqrt(25 - 3.4**2)]
LEAST_TRANSMISSION = math.degrees(math.atan2(3, 4))


def verdict(constraints=None, angles=(0, 180), linkage=FOUR_BAR, **fields):
    problem = {"points": [[4, 4], HALF_WAY], "constraints": {"defaults": "none"} | (constraints or {})} | fields
    return verify(Problem.parse(problem), linkage, angles)


def test_a_design_is_measured_from_its_joints():
    design = verdict(points=[[4, 4.3], [HALF_WAY[0] + 0.4, HALF_WAY[1]]]).design
    assert design.lengths == pytest.approx({"ground": 4, "crank": 1, "coupler": 5, "rocker": 4, "arm": 5})
    assert (design.error.sum_squared, design.error.mean, design.error.max) == pytest.approx((0.25, 0.35, 0.4))
    assert design.min_transmission_angle_deg == pytest.approx(LEAST_TRANSMISSION)
    assert design.full_rotation
    assert design.material == pytest.approx(1 + (5 + 5 + 0) + 4)


def test_the_mirror_assembly_is_not_mistaken_for_the_one_drawn():
    mirrored = Linkage.of_family("four-bar", {name: point.conjugate() for name, point in JOINTS.items()})
    assert verdict(linkage=mirrored).design.error.max == pytest.approx(8)


@pytest.mark.parametrize(
    ("name", "met", "broken"),
    [
        ("min_transmission_angle_deg", 36.8, 36.9),
        ("max_length", 5, 4.99),
        ("max_length_ratio", 5, 4.99),
        ("direction", "ccw", "cw"),
        ("crank_sweep_deg", [180, 180], [0, 179]),
        ("crank_pivot", {"x": [0, 0], "y": [0, 0]}, {"x": [0.01, 1], "y": [0, 0]}),
        ("output_pivot", {"x": [4, 4], "y": [0, 0]}, {"x": [4, 4], "y": [0.01, 1]}),
        ("envelope", {"x": [-1, 9], "y": [0, 4]}, {"x": [-0.99, 9], "y": [0, 4]}),
        ("coupler_turn_deg", [-6, -5.9], [0, 90]),  # from atan(4/3) = 53.13 to acos(0.68) = 47.16 degrees
        ("max_detour", 1, 0.01),
    ],
)
def test_each_constraint_is_held_to_its_edge(name, met, broken):
    assert verdict({name: met}).faults == {}
    assert list(verdict({name: broken}).faults) == [name]


def test_a_crank_that_reverses_is_refused():
    assert "order" in verdict(points=[[4, 4], [3, 4], HALF_WAY], angles=(0, 200, 180)).faults


def test_timing_that_is_not_kept_is_refused():
    assert verdict(timing={"crank_angles_deg": [10, 190]}).faults == {}
    assert list(verdict(timing={"crank_angles_deg": [10, 190], "reference": "ground"}).faults) == ["timing"]


def test_a_crank_that_cannot_pass_its_stroke_is_refused():
    # The coupler and the rocker reach 5, which is the span with this crank at 90 degrees.
    joints = {"crank_pivot": 0j, "crank_pin": 3 + 0j, "rocker_pin": 3.5 + math.sqrt(6) * 1j, "rocker_pivot": 4 + 0j}
    rocking = Linkage.of_family("four-bar", joints | {"tracer": 1j})
    assert verdict(linkage=rocking, angles=(0, 89)).design.crank_range_deg == pytest.approx((-90, 90))
    assert list(verdict(linkage=rocking, angles=(0, 91)).faults) == ["assembly"]
    assert "full_rotation" in verdict({"full_rotation": True}, linkage=rocking, angles=(0, 89)).faults
