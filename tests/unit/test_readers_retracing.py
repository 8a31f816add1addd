"""A path that runs back over itself is one stroke, and a thin loop is not."""

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

STROKES = {
    "line": lambda share: (30 + 40j) * share,
    "arch": lambda share: 40 * np.exp(2j * share),
    "nearly a circle": lambda share: 40 * np.exp(5.5j * share),
    "wave": lambda share: 80 * share + 15j * np.sin(7 * share),
    "cusp": lambda share: 120 * (share - 0.35) ** 2 + 50j * (share - 0.35) ** 3,
}
ARCH = STROKES["arch"](np.linspace(0, 1, 12)).round(4)
THERE_AND_BACK = np.append(ARCH, ARCH[-2::-1])


def read(points, *columns, header="x,y", **options):
    rows = np.column_stack([points.real, points.imag, *columns]).round(4)
    return read_target("\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode(), **options)


def drawn(points):
    pairs = " ".join(f"{point.real},{-point.imag}" for point in points)
    return read_target(f'<svg><polyline points="{pairs}" fill="none" stroke="red"/></svg>'.encode())


def places(target):
    return np.array(target.points) @ [1, 1j]


def said(target):
    return " ".join(target.notes)


@pytest.mark.parametrize(
    "points",
    [
        THERE_AND_BACK,
        THERE_AND_BACK[:-1],
        THERE_AND_BACK[:-6],
        np.append(ARCH, ARCH[::-1]),
        np.append(ARCH[4:0:-1], THERE_AND_BACK),
        np.append(ARCH, ARCH[-3::-3]),
        np.tile(THERE_AND_BACK, 4),
    ],
    ids=["whole", "short of the start", "half way", "with a pause", "from the middle", "quick return", "four times"],
)
def test_one_stroke_is_kept_and_the_crank_may_rock(points):
    target = read(points)
    assert np.array_equal(places(target), ARCH) and not target.closed
    assert "--rocking" in said(target)


def test_three_points_there_and_back_are_three_points():
    assert read(np.array([1, 4 + 3j, 9 + 2j, 4 + 3j, 1])).points == [(1, 0), (4, 3), (9, 2)]


@pytest.mark.parametrize("stroke", STROKES.values(), ids=STROKES)
@pytest.mark.parametrize(("per_cycle", "noise"), [(53.7, 0), (80.3, 0.05), (1500.5, 0.1)])
@pytest.mark.parametrize("start", [0, 1, 4])
def test_a_recording_gives_the_stroke_from_limit_to_limit(stroke, per_cycle, noise, start):
    points = stroke(0.5 - 0.5 * np.cos(start + 2 * np.pi * np.arange(2.3 * per_cycle) / per_cycle))
    target = read(points + np.random.default_rng(start).normal(0, noise, (len(points), 2)) @ [1, 1j])
    assert not target.closed
    assert len(target.points) == pytest.approx(per_cycle / 2, rel=0.15)
    ends, limits = places(target)[[0, -1]], stroke(np.array([0, 1]))
    assert min(np.abs(ends - limits).max(), np.abs(ends[::-1] - limits).max()) < 1


def test_of_strokes_of_unequal_length_the_longest_is_kept():
    shares = np.interp(np.arange(121), [0, 30, 60, 90, 120], [0.3, 0.8, 0, 1, 0.5])
    points = STROKES["arch"](shares).round(4)
    assert np.array_equal(places(read(points)), points[60:91])


@pytest.mark.parametrize("count", [12, 31, 400])
@pytest.mark.parametrize("width", [0.005, 0.015, 0.05])
@pytest.mark.parametrize("bend", [0, 0.4])
def test_a_thin_loop_stays_a_loop(count, width, bend):
    angles = 1 + np.linspace(0, 2 * np.pi, count + 1)
    target = read(50 * (np.cos(angles) + 1j * (width * np.sin(angles) + bend * np.cos(angles) ** 2)))
    assert (len(target.points), target.closed) == (count, True)
    assert ("rocking crank" in said(target)) == (width < 0.02)


def test_a_shallow_arch_that_returns_along_its_chord_is_a_loop():
    arch = np.array([0, 25 + 1j, 50 + 1.4j, 75 + 1j, 100, 0])
    assert read(arch).closed and drawn(arch).closed


def test_laps_of_a_loop_with_a_spur_are_no_stroke():
    lap = np.concatenate(
        [np.linspace(60, 22, 20), 20 * np.exp(2j * np.pi * np.arange(41) / 40), np.linspace(22, 58, 19)]
    )
    target = read(np.roll(np.tile(lap, 3), 12))
    assert (len(target.points), target.closed) == (80, True)


def test_a_path_that_backs_up_and_branches_off_is_kept_whole():
    assert len(read(np.concatenate([ARCH, ARCH[-2:4:-1], ARCH[5] * np.array([0.8, 0.6, 0.4])])).points) == 21


@pytest.mark.parametrize(("closed", "count"), [(True, 22), (False, 23)])
def test_the_caller_can_keep_the_way_back(closed, count):
    target = read(THERE_AND_BACK, closed=closed)
    assert (len(target.points), target.closed) == (count, closed)
    assert "To keep one stroke" in said(target)


def test_angles_must_be_retraced_too():
    rocking, turning = 110 - 10 * np.abs(np.arange(23) - 11), np.linspace(0, 360, 23)
    assert read(THERE_AND_BACK, rocking, header="x,y,crank angle").crank_angles_deg == list(range(0, 120, 10))
    assert read(THERE_AND_BACK, rocking, header="x,y,orientation").orientations_deg == list(range(0, 120, 10))
    assert read(THERE_AND_BACK, turning, header="x,y,crank angle (deg)").closed
    assert len(read(THERE_AND_BACK, turning / 4, header="x,y,orientation (deg)").points) == 23
    with pytest.raises(InputError, match="would reverse"):
        read(THERE_AND_BACK, np.append(rocking[:12], rocking[12:] / 2), header="x,y,crank angle")


def test_a_drawn_line_that_runs_back_over_itself_is_one_stroke():
    target = drawn(np.concatenate([THERE_AND_BACK, ARCH[1:8]]))
    assert not target.closed and "--rocking" in said(target)
    assert np.abs(np.diff(places(target))).sum() == pytest.approx(80, rel=0.01)
