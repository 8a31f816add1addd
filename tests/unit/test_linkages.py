"""Linkages of several dyads: every kind in every place, the classics, and what is refused."""

import itertools
import math

import numpy as np
import pytest

import linkwright
from linkwright.linkages import motion_of, read_linkage
from linkwright.linkages.classics import CLASSICS
from tests.chains import KINDS, follow, random_linkage

CHAINS = [
    *(kinds for count in (1, 2) for kinds in itertools.product(KINDS, repeat=count)),
    *(tuple(KINDS[(start + step * place) % 3] for place in range(4)) for start in range(3) for step in range(3)),
]
every_chain = pytest.mark.parametrize("kinds", CHAINS, ids="-".join)


def path_of(analysis, name):
    return np.array([complex(*pose.joints[name]) for pose in analysis.poses])


def changed(name, **fields):
    document = CLASSICS[name].document
    return document | {
        key: document[key] | value if isinstance(value, dict) else value for key, value in fields.items()
    }


@every_chain
def test_the_joints_move_as_newtons_method_moves_free_bodies(kinds):
    document = random_linkage(0, kinds)
    motion = motion_of(read_linkage(document))
    turns = np.linspace(0, min(0.6 * (motion.range[1] - motion.linkage.start), 1.2), 13)
    ours = motion.poses(motion.linkage.start + turns).paths()
    for name, path in follow(document, turns).items():
        assert ours[name] == pytest.approx(path, abs=1e-9), name


@every_chain
def test_every_velocity_and_acceleration_agrees_with_finite_differences(kinds):
    motion, step = motion_of(read_linkage(random_linkage(1, kinds))), 1e-4
    angles = motion.linkage.start + 0.3 * (np.array(motion.range) - motion.linkage.start)
    poses, behind, ahead = (motion.poses(angles + k * step, rates=True) for k in (0, -1, 1))
    for name in poses.positions:
        velocity = (ahead.positions[name] - behind.positions[name]) / (2 * step)
        acceleration = (ahead.velocities[name] - behind.velocities[name]) / (2 * step)
        assert poses.velocities[name] == pytest.approx(velocity, rel=1e-4, abs=1e-6)
        assert poses.accelerations[name] == pytest.approx(acceleration, rel=1e-4, abs=1e-6)


@every_chain
def test_the_crank_range_ends_where_some_dyad_stops_closing(kinds):
    for seed in range(4):
        linkage = read_linkage(random_linkage(seed, kinds))
        motion = motion_of(linkage)
        low, high = motion.range
        assert linkage.poses(np.linspace(low + 1e-7, high - 1e-7, 20_000)).greatest_cosines().max() < 1
        if motion.limits:
            assert linkage.poses(np.array([low - 1e-7, high + 1e-7])).greatest_cosines().min() > 1


def test_peaucelliers_line_is_straight_to_rounding():
    """Arms of √137 and sides of 5 invert in a circle of power 112, which maps a circle 8 wide to a line at 14."""
    analysis = linkwright.analyze("peaucellier")
    tracer = path_of(analysis, "tracer")
    assert np.abs(tracer.real[1:-1] - 10).max() < 1e-12
    assert np.abs(tracer.real - 10).max() < 1e-9
    limit = 2 * math.degrees(math.acos((math.sqrt(137) - 5) / 8))
    assert analysis.crank_range_deg == pytest.approx((-limit, limit))
    assert analysis.straight_strokes[0].length == pytest.approx(np.ptp(tracer.imag), rel=0.01)


def test_jansens_leg_has_his_lengths_and_a_flat_stance():
    analysis = linkwright.analyze("jansen")
    published = [15, 36.7, 39.3, 39.4, 40.1, 41.5, 49, 50, 55.8, 61.9, 65.7, math.hypot(38, 7.8)]
    lengths = [length for name, length in analysis.lengths.items() if name != "crank"]
    assert sorted(lengths) == pytest.approx(sorted(published), abs=1e-5)
    foot = path_of(analysis, "tracer")
    assert np.mean(foot.imag < foot.imag.min() + 1) > 0.3
    assert (analysis.full_rotation, analysis.grashof, analysis.time_ratio) == (True, None, None)
    assert "grashof" not in analysis.model_dump()
    assert linkwright.cognates("jansen") == []


def test_the_shapers_ram_has_the_textbook_stroke_and_time_ratio():
    """The lever swings 30 degrees each way, so its top, 400 from its pivot, travels 400."""
    analysis = linkwright.analyze("shaper", steps=4)
    assert analysis.time_ratio == pytest.approx(2)
    assert np.ptp(analysis.output_range) == pytest.approx(400)
    assert [limit.crank_angle_deg for limit in analysis.limit_positions] == pytest.approx([210, 330])
    top = analysis.poses[0]
    assert (top.output, top.slide_angles_deg) == (pytest.approx(148), pytest.approx([90, 0]))
    assert top.velocities["ram"] == pytest.approx((-100 * 400 / 300, 0))
    assert (top.coupler_angle_deg, analysis.straight_strokes) == (None, [])


def test_a_toggle_presss_ram_stands_still_where_its_links_are_in_line():
    bottom = linkwright.analyze("toggle-press").poses[0]
    assert (bottom.output, bottom.velocities["ram"]) == (pytest.approx(100), pytest.approx((0, 0), abs=1e-9))


@pytest.mark.parametrize(("name", "deviation"), [("hoeken", 0.01), ("chebyshev", 0.01), ("watt", 0.02)])
def test_the_approximate_straight_lines_are_found(name, deviation):
    assert linkwright.analyze(name, straight_tolerance=deviation).straight_strokes[0].length > 3


def test_a_four_bar_under_other_names_has_its_class_and_cognates():
    links = {"ground": ["crank_pivot", "B"], "crank": ["crank_pivot", "crank_pin"], "arm": ["B", "A"]}
    links["rod"] = ["A", "tracer", "crank_pin"]
    joints = {"crank_pivot": [0, 0], "crank_pin": [-1, 0], "A": [0.5, 2], "B": [2, 0], "tracer": [2, 4]}
    assert linkwright.analyze({"joints": joints, "links": links}).grashof == "crank-rocker"
    assert linkwright.cognates({"joints": joints, "links": links}) == linkwright.cognates("hoeken")


def test_a_parallelogram_that_drives_another_passes_all_its_change_points():
    joints = {
        "crank_pivot": [0, 0],
        "crank_pin": [0, 1],
        "b": [3, 0],
        "c": [3, 1],
        "d": [4, 0],
        "e": [6, 3],
        "f": [7, 3],
    }
    links = {"ground": ["crank_pivot", "b", "e"], "crank": ["crank_pivot", "crank_pin"], "first": ["crank_pin", "c"]}
    links |= {"middle": ["b", "c", "d"], "second": ["d", "f"], "last": ["e", "f"]}
    analysis = linkwright.analyze({"joints": joints, "links": links, "output": "last"})
    assert [pose.output for pose in analysis.poses] == pytest.approx(range(360), abs=1e-6)
    assert "at 135, 180, 315, 0 degrees" in analysis.warnings[0]


SHAPERS_SLOT = CLASSICS["shaper"].document["slides"][:1]
CHAIN_OF_70 = {"joints": {}, "links": {f"link {number}": ["a"] for number in range(70)}}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (changed("jansen", links={"strut": ["shoulder", "knee"]}), "locked: .*'rocker', 'strut'$"),
        (changed("jansen", links={"foot": ["heel", "tracer"]}), "2 freedoms too many: .*'tendon' and 'foot' can still"),
        (changed("shaper", slides=SHAPERS_SLOT, output=None), "a freedom too many: .*'rod' can still"),
        (changed("jansen", slides=[{"joint": "knee", "link": "ground", "angle_deg": 0}]), r"locked: .*slides\[0\]"),
        (changed("jansen", links={"tendon": ["heel_top", "hele"]}), "links.tendon: .*did you mean 'heel'"),
        (changed("jansen", joints={"toe": [0, 1]}), "joints.toe: no link holds it"),
        (changed("jansen", joints={"heel": [-74.794365, 8.14317]}), "joints.heel: coincides with heel_top"),
        (changed("jansen", links={"crank": ["crank_pivot"]}), "2 freedoms too many: with the crank held"),
        (changed("jansen", output="heel"), "output: must name a link, a strut or a joint that slides"),
        (changed("jansen", guide_angle_deg=0), "guide_angle_deg: has no meaning"),
        (changed("shaper", slides=[{"joint": "ram", "link": "bed", "angle_deg": 0}]), r"slides\[0\].link: there is no"),
        (changed("shaper", slides=[{"joint": "ram", "link": "rod", "angle_deg": 0}]), "cannot slide in 'rod'"),
        (changed("jansen", joints={"a\nb": [0, 0]}), "control characters"),
        (CHAIN_OF_70, "links: .*at most 64"),
        ({"joints": {"a": [0, 0], "b": [1, 0]}}, "links: is required"),
        ("jansens", "did you mean 'jansen'"),
        ({"mechanism": "jansen", "output": "thigh"}, "output: cannot change the classic"),
    ],
)
def test_what_is_no_linkage_with_one_freedom_is_refused_with_the_links_at_fault(document, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.analyze(document)


def test_a_familys_own_angle_counts_before_the_slides_that_came_with_it():
    joints = {"crank_pivot": [0, 0], "crank_pin": [1, 0], "slider_pin": [4, 0], "tracer": [2, 1]}
    document = linkwright.analyze({"mechanism": "crank-slider", "joints": joints, "guide_angle_deg": 0}).model_dump()
    assert linkwright.analyze(document | {"guide_angle_deg": 30}).lengths["offset"] == pytest.approx(2)
