"""What keeps out of obstacles. Each case is put to the verifier and to the search, which share no list of bodies."""

import math

import numpy as np
import pytest

import linkwright
from linkwright.linkages import Linkage, fields_of, read_linkage
from linkwright.models.problem import Problem
from tests.unit.test_kernels import greatest_excess

# The crank of 10 turns about the origin. The block's pivot is 40 away, so it travels from 30 to 50 along the coupler.
SLOTTED = Linkage.of_family(
    "slotted-link", {"crank_pivot": 0, "crank_pin": 10, "block_pivot": 40, "tracer": 10 + 60j}, 0
)
# Ground 4, crank 1, coupler 5, rocker 4. The tracer stands far out, and sweeps from (-20, 20) through (-27, 4).
FOUR_BAR = Linkage.of_family(
    "four-bar", {"crank_pivot": 0, "crank_pin": 1, "rocker_pin": 4 + 4j, "rocker_pivot": 4, "tracer": -20 + 20j}
)


def block(centre, width, height=None):
    corners = [centre + complex(x * width, y * (height or width)) / 2 for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return [[corner.real, corner.imag] for corner in corners]


def verdicts(linkage, last_deg, obstacle):
    """The verifier's fault, and whether the search finds one."""
    angles = [0, last_deg]
    tracer = linkage.poses(np.radians(angles)).path("tracer")
    problem = {"points": np.c_[tracer.real, tracer.imag].tolist(), "mechanism": linkage.mechanism}
    problem |= {} if linkage.family else {"mechanism": fields_of(linkage)}
    problem |= {"constraints": {"defaults": "none", "keep_out": [obstacle]}}
    faults = linkwright.check(problem, fields_of(linkage) | {"crank_angles_deg": angles}).faults
    return " ".join(faults), greatest_excess(Problem.parse(problem), linkage, angles) > 0


@pytest.mark.parametrize(("centre", "pin"), [(8.5 + 2j, "upper_pin"), (8.5 - 2j, "lower_pin")])
def test_a_bar_that_ends_at_a_tracer_which_is_a_pin_keeps_out(centre, pin):
    cell = read_linkage("peaucellier")
    fault, is_seen = verdicts(cell, 2, block(centre, 0.2))
    assert f"bar from {pin} to tracer enters obstacle 1" in fault
    assert is_seen
    assert verdicts(cell, 2, block(centre + 2, 0.2)) == ("", False)


@pytest.mark.parametrize(("x", "is_hit"), [(25, True), (58, True), (63, False)])
def test_a_slotted_link_keeps_out_as_far_as_the_end_of_its_slot(x, is_hit):
    """With the crank at 0, the slot's far end stands out to 10 + 50."""
    fault, is_seen = verdicts(SLOTTED, 180, block(complex(x, 0), 2))
    assert ("slot enters obstacle 1" in fault, is_seen) == (is_hit, is_hit)


@pytest.mark.parametrize("thickness", [1e-3, 1e-7])
@pytest.mark.parametrize("share", [0.3337, 0.71])
def test_a_tracer_cannot_step_over_a_thin_wall(thickness, share):
    (passed,) = FOUR_BAR.poses(np.array([share * math.pi / 2])).path("tracer")
    wall = block(passed, thickness, 0.5)
    fault, is_seen = verdicts(FOUR_BAR, 90, wall)
    assert "joint tracer enters obstacle 1" in fault
    assert is_seen


def test_a_bar_cannot_step_over_a_small_obstacle():
    fault, _ = verdicts(FOUR_BAR, 90, block(0.5 * np.exp(0.7771j), 1e-5))
    assert "bar from crank_pivot to crank_pin enters" in fault
