"""The options that every kind of file takes."""

import subprocess
import sys

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

SQUARE = [(1, 1), (5, 1), (5, 5), (1, 5)]


def read(points, header="x,y", **options):
    return read_target("\n".join([header, *(",".join(map(str, row)) for row in points)]).encode(), **options)


def arc(degrees):
    return [(round(50 + 10 * np.cos(angle), 6), round(10 * np.sin(angle), 6)) for angle in np.radians(degrees)]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("columns", value) for value in ("xy", ["x"], 3)],
        *[("samples", value) for value in (1, 2001, 2.5, "9", True)],
        *[("units", value) for value in ("furlong", "", ["mm"])],
        *[(name, value) for name in ("sheet", "layer") for value in (" ", 2, "only for other files")],
        ("closed", "yes"),
        ("chain", None),
    ],
)
def test_a_bad_option_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"--{name}"):
        read(SQUARE, **{name: value})


def test_units_name_the_numbers_and_do_not_scale_them():
    bare, stated = read(SQUARE, units="cm"), read(SQUARE, "x (ft),y (ft)", units="mm")
    assert (bare.points, bare.units, stated.points, stated.units) == (SQUARE, "cm", SQUARE, "mm")
    assert "says ft" in " ".join(stated.notes)


def test_mixed_units_are_converted_to_the_given_one():
    assert read([(10, 1), (20, 3)], "x (mm),y (m)", units="cm").points == [(1, 100), (2, 300)]


@pytest.mark.parametrize("samples", [2, 3, 17, 59])
@pytest.mark.parametrize("closed", [False, True])
def test_samples_keep_that_many_of_a_tables_own_points_in_order(samples, closed):
    points = arc(np.linspace(0, 18, 60) ** 2)
    places = [points.index(point) for point in read(points, samples=samples, closed=closed).points]
    assert places == sorted(set(places))
    assert (len(places), places[0]) == (samples, 0)
    assert closed or places[-1] == 59


def test_samples_keep_a_tables_corner():
    points = [(x, 1) for x in range(1, 38)] + [(37, y) for y in range(2, 20)]
    assert (37, 1) in read(points, samples=5).points


def test_samples_never_add_to_a_table():
    assert read(SQUARE, samples=50).points == SQUARE


def test_a_few_points_are_chained_too():
    assert read([SQUARE[n] for n in (0, 2, 1, 3)], chain=True).points in (SQUARE, [SQUARE[0], *SQUARE[:0:-1]])


def test_points_on_an_arc_are_chained_from_end_to_end():
    points = arc(range(0, 180, 6))
    target = read(np.random.default_rng(0).permutation(points), chain=True)
    assert not target.closed
    assert target.points in (points, points[::-1])


def test_chaining_leaves_an_ordered_figure_eight_alone():
    angles = np.linspace(0, 2 * np.pi, 41)
    points = np.column_stack([3 + np.sin(angles), np.sin(2 * angles)]).round(6)
    assert read(points, chain=True).points == read(points).points


def test_timed_points_cannot_be_chained():
    with pytest.raises(InputError, match="crank angles give"):
        read([(*point, 30 * n) for n, point in enumerate(SQUARE)], "x,y,crank", chain=True)


def test_reading_text_imports_no_library_of_another_format():
    check = (
        "import sys; from linkwright.readers import read_target; read_target(b'1,2\\n3,5'); "
        "sys.exit(bool({'openpyxl', 'ezdxf', 'svgelements', 'defusedxml', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
