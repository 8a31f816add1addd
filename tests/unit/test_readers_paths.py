"""What becomes of the points: closing, padding, angles, order and thinning."""

from itertools import pairwise

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.readers import read_target

SQUARE = [(1, 1), (5, 1), (5, 5), (1, 5)]


def read(rows, header="x,y", **options):
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
    return read_target(text.encode(), **options)


def said(target):
    return " ".join(target.notes)


def ellipse(turns):
    angles = 2 * np.pi * np.asarray(turns)
    return np.column_stack([60 + 40 * np.cos(angles), 30 + 20 * np.sin(angles)]).round(5)


def with_angles(points, angles):
    return [(*point, angle) for point, angle in zip(points, angles, strict=True)]


@pytest.mark.parametrize("extra", [1, 2, 4, 9])
def test_a_repeat_of_the_start_closes_the_path(extra):
    target = read((SQUARE * 4)[: 4 + extra])
    assert (target.points, target.closed) == (SQUARE, True)


def test_the_caller_overrides_what_the_file_shows():
    opened, closed = read([*SQUARE, SQUARE[0]], closed=False), read(SQUARE, closed=True)
    assert (len(opened.points), opened.closed, closed.points, closed.closed) == (5, False, SQUARE, True)


@pytest.mark.parametrize(("per_lap", "noise"), [(14.4, 0), (50.5, 0.1), (700.3, 0.2)])
def test_a_measured_second_lap_is_cut_off(per_lap, noise):
    points = ellipse(np.arange(int(2.4 * per_lap)) / per_lap)
    target = read(points + np.random.default_rng(1).normal(0, noise, points.shape))
    assert target.closed
    assert len(target.points) == pytest.approx(per_lap, abs=1, rel=0.01)


def test_a_figure_eight_is_not_cut_at_its_crossing():
    angles = np.linspace(0, 2 * np.pi, 41)
    target = read(np.column_stack([3 + np.sin(angles), np.sin(2 * angles)]).round(6))
    assert (len(target.points), target.closed) == (40, True)


def test_a_loop_that_stops_short_stays_open_with_a_note():
    target = read(ellipse(np.arange(24) / 24))
    assert (len(target.points), target.closed) == (24, False)
    assert "--closed" in said(target)


def test_a_path_that_passes_its_start_and_leaves_stays_open():
    target = read([*ellipse(np.arange(31) / 30), (110, 45), (125, 60)])
    assert (len(target.points), target.closed) == (33, False)


def test_duplicates_and_padding_are_dropped_with_notes():
    target = read([SQUARE[0], *SQUARE, (0, 0), (0, 0), (0, 0)])
    assert target.points == SQUARE
    assert "1 duplicate" in said(target) and "3 rows of (0, 0)" in said(target)


def test_a_single_last_point_at_the_origin_is_kept():
    assert read([*SQUARE, (0, 0)]).points == [*SQUARE, (0, 0)]


def test_a_dense_path_that_comes_to_rest_at_the_origin_keeps_it():
    line = [(n, 2 * n) for n in range(30, -1, -1)]
    assert read([*line, (0, 0), (0, 0)]).points == line


def test_a_stray_point_is_noted():
    points = ellipse(np.arange(40) / 80)
    points[20] *= 10
    assert "jumps" in said(read(points))


def test_crank_angles_become_timing():
    problem = read(with_angles(SQUARE, [0, 40, 90, 200]), "x,y,Crank angle [°]").problem()
    assert Problem.parse(problem).timing.crank_angles_deg == [0, 40, 90, 200]


def test_orientations_in_radians_become_a_motion_in_degrees():
    problem = Problem.parse(read(with_angles(SQUARE, np.radians([0, 10, 25, 45])), "x,y,orientation_rad").problem())
    assert (problem.task, problem.orientations_deg) == ("motion", [0, 10, 25, 45])


def test_crank_angles_are_unwrapped():
    assert read(with_angles(SQUARE, [300, 350, 10, 80]), "x,y,crank").crank_angles_deg == [300, 350, 370, 440]


def test_a_whole_crank_turn_closes_the_path():
    target = read(with_angles(SQUARE * 2, [0, 90, 180, 270] * 2), "x,y,crank")
    assert (target.points, target.crank_angles_deg, target.closed) == (SQUARE, [0, 90, 180, 270], True)


def test_a_dwell_keeps_its_crank_angles():
    assert len(read(with_angles([SQUARE[0], *SQUARE], [0, 30, 60, 90, 120]), "x,y,crank").points) == 5


def test_a_return_to_the_start_in_another_orientation_is_open():
    assert not read(with_angles([*SQUARE, SQUARE[0]], [0, 10, 20, 30, 40]), "x,y,orientation").closed


@pytest.mark.parametrize(
    ("angles", "message"),
    [
        ([0, 50, 40, 90], "line 4: the crank would reverse"),
        ([5, 5, 5, 5], "would not move"),
        ([0, 0.5, 1.5, 3.1], "degrees or in radians"),
        ([0, 170, 340, 510], "line 5: the point is not where it was"),
        ([0, "", "", ""], "one alone times nothing"),
        ([0, 50, "", 40], "line 5: the crank would reverse"),
    ],
)
def test_unusable_crank_angles_are_refused(angles, message):
    with pytest.raises(InputError, match=message):
        read(with_angles(SQUARE, angles), "x,y,crank angle")


@pytest.mark.parametrize("shuffle", [sorted, lambda points: np.random.default_rng(2).permutation(points).tolist()])
def test_unordered_points_get_a_note_and_are_chained_only_on_request(shuffle):
    loop = [tuple(point) for point in ellipse(np.arange(60) / 60).tolist()]
    cloud = [tuple(point) for point in shuffle(loop)]
    assert read(cloud).points == cloud
    assert "unordered" in said(read(cloud)) and "--chain" in said(read(cloud))
    assert read(cloud, closed=True).points == cloud
    assert read(cloud, chain=True).closed
    places = [loop.index(point) for point in read(cloud, chain=True).points]
    assert len(places) == 60
    assert {(after - before) % 60 for before, after in pairwise(places)} in ({1}, {59})


def test_two_thousand_points_are_all_kept():
    assert len(read(ellipse(np.arange(2000) / 4000)).points) == 2000


def test_a_dense_trace_is_thinned_evenly_and_keeps_its_ends_and_corner():
    along = np.linspace(0, 1, 3000) ** 2
    target = read([*((1 + 7.03 * share, 1) for share in along), *((8.03, 1 + 3 * share) for share in along[1:])])
    steps = np.hypot(*np.diff(target.points, axis=0).T)
    assert 150 < len(target.points) < 250
    assert steps.max() < 1.2 * 10.03 / 200
    assert (target.points[0], target.points[-1]) == ((1, 1), (8.03, 4))
    assert min(np.hypot(x - 8.03, y - 1) for x, y in target.points) < 0.005
    assert "Thinned 5,999 points" in said(target)


def test_thinning_keeps_each_point_with_its_crank_angle():
    turns = np.arange(3000) / 4000
    target = read(with_angles(ellipse(turns), 360 * turns), "x,y,crank (deg)")
    assert len(target.points) < 500
    assert np.allclose(target.points, ellipse(np.array(target.crank_angles_deg) / 360))


def strides(count, per_lap, seed, height=0.2):
    """Each has its own length, height and place, within a few percent, and blends into the next."""
    generator = np.random.default_rng(seed)
    turns = np.arange(int(count * per_lap)) / per_lap
    length, lift, shift = (np.interp(turns, range(12), generator.uniform(-0.035, 0.035, 12)) for _ in range(3))
    angles = 2 * np.pi * (turns + generator.random())
    return np.column_stack([(1 + length) * np.cos(angles), height * (1 + lift) * np.sin(angles) + shift]).round(5)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("count", "per_lap", "height"), [(1.7, 40, 0.5), (3, 61.3, 0.2), (10, 150, 0.1)])
def test_of_laps_that_differ_by_a_few_percent_the_first_is_kept(count, per_lap, height, seed):
    points = strides(count, per_lap, seed, height)
    target = read(points)
    assert target.closed
    assert len(target.points) == pytest.approx(per_lap, rel=0.07)
    assert np.array_equal(target.points, points[: len(target.points)])


def test_drawn_laps_that_differ_by_a_few_percent_are_cut_too():
    points = " ".join(f"{x},{y}" for x, y in strides(3, 80, seed=1, height=0.5))
    target = read_target(f'<svg><polyline points="{points}"/></svg>'.encode())
    assert target.closed
    assert np.hypot(*np.diff(target.points, axis=0).T).sum() == pytest.approx(4.84, rel=0.05)


def test_a_loop_inside_a_loop_is_one_lap():
    angles = np.linspace(0, 2 * np.pi, 121)
    points = (0.2 + np.cos(angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    assert len(read(points.round(6)).points) == 120


@pytest.mark.parametrize("start", np.arange(8) / 16)
def test_the_way_back_of_a_flat_loop_is_not_a_second_lap(start):
    assert len(read(ellipse(start + np.arange(81) / 80) * [1, 0.08]).points) == 80


def test_a_lap_that_is_at_its_start_in_every_other_row_is_read():
    lap = [(0, 0), (0.25, 0)] * 150 + [(0, 0), (10, 5)]
    assert read(lap * 2).points == lap
