"""What keeps out of obstacles. Each case is put to the verifier and to the search, which share no list of bodies."""

import math

import numpy as np
import pytest
import shapely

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


def verdicts(linkage, last_deg, obstacle, bodies=None, **limits):
    """The verifier's fault, and whether the search finds one."""
    angles = [0, last_deg]
    tracer = linkage.poses(np.radians(angles)).path("tracer")
    problem = {"points": np.c_[tracer.real, tracer.imag].tolist(), "mechanism": linkage.mechanism}
    problem |= {} if linkage.family else {"mechanism": fields_of(linkage)}
    problem |= {"bodies": bodies, "constraints": {"defaults": "none", "keep_out": [obstacle], **limits}}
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


@pytest.mark.parametrize(("gap", "is_hit"), [(0.24, True), (0.26, False)])
@pytest.mark.parametrize(("width", "clearance"), [(0.5, None), (None, 0.25), (0.2, 0.15)])
def test_a_width_and_a_clearance_add_up_and_are_round_at_a_corner(width, clearance, gap, is_hit):
    """A corner of the block points at the crank's pivot, from where the crank never is."""
    obstacle = {"outline": block((gap / math.sqrt(2) + 0.5) * (-1 - 1j), 1), "clearance": clearance}
    fault, is_seen = verdicts(FOUR_BAR, 90, obstacle, link_width=width)
    assert ("bar from crank_pivot to crank_pin" in fault, is_seen) == (is_hit, is_hit)


def test_the_arm_to_the_tracer_is_a_bar_only_if_it_has_a_width_and_no_body():
    on_the_arm, foot = block(-10 + 11j, 1), [{"link": "coupler", "outline": block(-20 + 20j, 1)}]
    assert verdicts(FOUR_BAR, 5, on_the_arm) == ("", False)
    assert verdicts(FOUR_BAR, 5, on_the_arm, foot, link_width=0.5) == ("", False)
    fault, is_seen = verdicts(FOUR_BAR, 5, on_the_arm, link_width=0.5)
    assert "to tracer enters" in fault
    assert is_seen


def test_an_obstacle_admits_the_joints_and_the_bodies_that_it_names_and_no_others():
    zone = block(FOUR_BAR.poses(np.array([1.0])).path("tracer")[0], 1)
    foot = [{"link": "coupler", "outline": block(-20 + 20j, 1)}]
    for admits, bodies, intruder in (
        (["rocker_pin"], None, "tracer enters"),
        (["tracer"], None, ""),
        (["tracer"], foot, "body on the coupler"),
        (["tracer", "coupler"], foot, ""),
    ):
        fault, is_seen = verdicts(FOUR_BAR, 90, {"outline": zone, "except": admits}, bodies, link_width=0.5)
        assert (intruder in fault, bool(fault), is_seen) == (True, bool(intruder), bool(intruder))


@pytest.mark.parametrize(("last_deg", "is_hit"), [(10, False), (40, True)])
def test_an_obstacle_may_stand_in_the_hollow_of_a_body_until_its_wall_comes(last_deg, is_hit):
    """The fork's lower prong lies 2 below the post, which is 5.5 from the pivot, so they meet at about 20 degrees."""
    fork = [{"link": "crank", "outline": [[3, -3], [8, -3], [8, -2], [4, -2], [4, 2], [8, 2], [8, 3], [3, 3]]}]
    fault, is_seen = verdicts(FOUR_BAR, last_deg, block(5.5, 0.2), fork)
    assert ("body on the crank enters" in fault, is_seen) == (is_hit, is_hit)


@pytest.mark.parametrize(
    ("linkage", "width", "words"),
    [
        (FOUR_BAR, 0.99, ""),
        (FOUR_BAR, 1.01, "holes crank_pivot and crank_pin are only 1 apart"),
        (Linkage.of_family("slotted-link", {**SLOTTED.joints, "block_pivot": 20}, 0), 7.9, ""),
        (Linkage.of_family("slotted-link", {**SLOTTED.joints, "block_pivot": 20}, 0), 8.1, "slot comes within 10 of"),
    ],
)
def test_holes_and_slots_need_room_for_the_width(linkage, width, words):
    fault, is_seen = verdicts(linkage, 90, block(1000, 1), link_width=width)
    assert (words in fault, bool(fault), is_seen) == (True, bool(words), bool(words))


DOOR = [[-16, 0], [110, 0], [110, 18], [-16, 18]]
CABINET = [[[-18, -120], [0, -120], [0, 0], [-18, 0]], [[-120, 0], [-20, 0], [-20, 18], [-120, 18]]]
HINGE = {
    "task": "motion",
    "points": [[50, 0], [22, 62]],
    "orientations_deg": [0, 90],
    "bodies": [{"link": "coupler", "outline": DOOR}],
    "constraints": {"full_rotation": False, "min_transmission_angle_deg": 15, "link_width": 4, "keep_out": CABINET},
}


def test_a_door_that_lies_on_its_cabinet_opens_without_entering_it():
    design = linkwright.solve(HINGE, seed=0, evaluations=30_000).designs[0]
    assert design.error.max < 1e-6
    assert (design.link_width, design.model_dump(mode="json")["bodies"]) == (4, HINGE["bodies"])
    walls = shapely.union_all(list(map(shapely.Polygon, CABINET))).buffer(-1e-4)
    poses = read_linkage(design).poses(np.radians(np.linspace(*design.crank_angles_deg, 500)))
    corners = poses.path("tracer") + poses.turns["coupler"] * (np.array(DOOR) @ [[1], [1j]] - 50)
    assert not shapely.intersects(walls, shapely.polygons(np.dstack([corners.real.T, corners.imag.T]))).any()


@pytest.mark.parametrize("minimise", ["sum_squared", "max"])
def test_a_tolerance_of_zero_makes_a_pose_exact_where_the_others_cannot_be(minimise):
    points, turns = [[0, 0], [10, 6], [18, 20], [15, 33], [4, 41], [-8, 38], [-14, 30]], [0, 5, 20, 22, 45, 50, 80]
    problem = {"task": "motion", "points": points, "orientations_deg": turns, "minimise": minimise}
    design = linkwright.solve(problem | {"tolerances": [0] + [None] * 6}, seed=0, evaluations=30_000).designs[0]
    assert abs(complex(*design.joints["tracer"])) < 1e-5 < 0.01 < design.error.max
    turned = np.angle(read_linkage(design).poses(np.radians(design.crank_angles_deg)).turns["coupler"], deg=True)
    assert design.error.max_orientation_deg == pytest.approx(np.abs(turned - turns).max())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bodies": [{"link": "copler", "outline": DOOR}]}, r"bodies\[0\].link.*did you mean 'coupler'"),
        ({"bodies": [{"link": "ground", "outline": DOOR}]}, "Use keep_out"),
        ({"bodies": [{"link": "coupler", "outline": [[0, 1], [9, 9], [9, 1], [0, 9]]}]}, "crosses"),
        ({"bodies": [{"link": "coupler", "outline": block(-9, 4)}]}, r"overlaps the obstacle keep_out\[0\]"),
        ({"bodies": [{"link": "coupler", "outline": [[k, k * k] for k in range(65)]}] * 2}, "130 corners in all"),
        ({"bodies": [{"link": "rocker", "outline": DOOR}], "mechanism": "six-bar"}, "no link 'rocker'"),
        ({"constraints": {"keep_out": [{"outline": CABINET[1], "except": ["tracr"]}]}}, "did you mean 'tracer'"),
        ({"constraints": {"keep_out": [{"outline": CABINET[1], "exept": ["tracer"]}]}}, "did you mean 'except'"),
        ({"constraints": {"keep_out": [{"outline": CABINET[1], "clearance": 5}]}}, "is too near the obstacle"),
        ({"constraints": {"link_width": 1000}}, "more than the longest length"),
    ],
)
def test_a_body_or_an_obstacle_that_cannot_be_meant_is_refused_with_the_cause(change, words):
    with pytest.raises(linkwright.InputError, match=words):
        linkwright.solve(HINGE | change)


def test_a_check_takes_a_designs_own_bodies_if_the_problem_has_none_and_a_refit_keeps_them():
    fork = [{"link": "output", "outline": block(6 + 2j, 1)}]
    problem = {"points": [[-20, 20], [-27, 4]], "constraints": {"defaults": "none", "keep_out": [block(6 + 2j, 0.1)]}}
    checked = linkwright.check(problem, fields_of(FOUR_BAR) | {"bodies": fork, "crank_angles_deg": [0, 90]})
    assert checked.faults == ["The body on the rocker enters obstacle 1 (keep_out)."]
    assert checked.refit["problem"]["bodies"][0]["link"] == "rocker"
