"""Tables that state a job: weights, tolerances, blank timings and functions."""

import io
import math

import openpyxl
import pytest

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.readers import read_target


def read(text, **options):
    """Lines are divided by ` / `. Whatever is read must be a valid problem."""
    target = read_target(text.replace(" / ", "\n").encode(), **options)
    Problem.parse(target.problem())
    return target


def dense(header, cell, count=5000):
    return " / ".join(
        [f"x,y,{header}", *(f"{row},{900 * math.sin(row / 900):.4f},{cell(row)}" for row in range(count))]
    )


@pytest.mark.parametrize(
    "text",
    [
        "x,y,weight,tolerance,crank angle / 0,0,2,0.5,0 / 4,1,,, / 6,5,1,,90",
        "X (mm);Y (mm);Weight [-];Tol. (± mm);Input angle (°) / 0;0;2;±0,5;0 / 4;1;-;-;free / 6;5;1;n/a;90",
        "x y wt tol_mm crank / 0 0 2 0.5 0 / 4 1 - - - / 6 5 1 - 90",
        "crank angle\ttol\tx\ty\tweight / deg\tcm\tmm\tmm\t / 0\t0.05\t0\t0\t2 / \t\t4\t1 / 90\t\t6\t5\t1",
        "a,b,weight,tol,crank angle / 0,0,2,+/-0.5,0 / 4,1,1,, / 6,5,1,,90",
    ],
)
def test_blank_cells_leave_a_weight_a_tolerance_or_a_timing_open(text):
    target = read(text)
    assert (target.points, target.weights) == ([(0, 0), (4, 1), (6, 5)], [2, 1, 1])
    assert (target.tolerances, target.crank_angles_deg) == ([0.5, None, None], [0, None, 90])


@pytest.mark.parametrize(
    ("header", "units", "tolerance"),
    [
        ("x (in),y (in),tol (mm)", None, 2 / 25.4),
        ("x (ft),y (ft),tol", None, 24),
        ("x (cm),y (cm),tol (mm)", "m", 0.2),
        ("x (cm),y (mm),tol (mm)", "m", 0.002),
        ("x,y,tol (cm)", "mm", 20),
        ("Units: m / x,y,tol (mm)", None, 0.002),
        ("crank angle,output angle (deg),tol (rad)", None, math.degrees(2)),
        ("crank angle,travel (cm),tol (mm)", None, 0.2),
    ],
)
def test_tolerances_end_in_the_unit_of_the_targets(header, units, tolerance):
    assert read(f"{header} / 0,0,2 / 4,1, / 6,5,", units=units).tolerances[0] == pytest.approx(tolerance)


def test_a_tolerance_of_zero_makes_a_target_exact():
    assert read("x,y,tol / 0,0,0 / 4,1,1 / 6,5,").problem()["tolerances"] == [0, 1, None]


@pytest.mark.parametrize("name", ["weight (kg)", "tolerance (deg)", "w", "output angle", "travel"])
def test_a_column_that_says_nothing_about_the_paths_fit_is_not_used(name):
    target = read(f"x,y,{name} / 0,0,2 / 4,1,3 / 6,5,4")
    assert target.problem().keys() == {"points", "closed", "units"}
    assert name in target.notes[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,weight / 0,0,1 / 4,1,-1", "line 3.*negative"),
        ("x,y,weight / 0,0,0 / 4,1,0", "all zero"),
        ("x,y,weight / 0,0,1 / 4,1,high", "line 3.*not a number"),
        ("x,y,tol / 0,0,-1 / 4,1,1", "line 2.*negative"),
        ("x,y,tol (%) / 0,0,1 / 4,1,1", "percentage"),
        ("x (px),y (px),tol (mm) / 0,0,1 / 4,1,1", "cannot be converted"),
        ("x,y,tol,tolerance / 0,0,1,1 / 4,1,1,1", "could be in any of"),
        ("x,y,crank / 0,0,0 / 4,1, / 6,5,200 / 9,9,400", "line 5.*more than a whole turn"),
        ("x,y,crank / 1,1,0 / 5,1, / 5,5,90 / 1,5, / 1,1,300", "line 6 returns to the start"),
        ("input,output / 0,0 / 30,9", "an angle or a travel"),
        ("crank angle,travel / 0,0 / 30, / 60,9 / 70,9", "line 3 has no output"),
        ("crank angle,travel / 0,0 / ,4 / 60,9 / 70,9", "line 3 has no crank angle"),
        ("crank angle,travel / 0,0 / 30,4 / 30,9", "lines 3 and 4 give two outputs"),
        ("crank angle,travel / 0,4 / 30,4", "would not move"),
        ("crank angle,travel,output angle / 0,0,0 / 30,4,9", "could be in any of"),
        ("crank angle,output angle,tol (mm) / 0,0,1 / 30,9,1", "is in mm"),
        ("angle,travel / 0,0 / 30,9", "For a function, name"),
    ],
)
def test_values_that_cannot_be_meant_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_repeated_point_keeps_its_strictest_values():
    target = read("x,y,weight,tol / 1,1,0.5, / 5,1,1,2 / 5,1,3,1 / 5,5,1, / 1,5,1, / 1,1,,0.1")
    assert (target.closed, target.weights, target.tolerances) == (True, [0.5, 3, 1, 1], [0.1, 1, None, None])


@pytest.mark.parametrize("last", ["", "270"])
def test_a_partly_timed_loop_closes_and_unwraps(last):
    target = read(f"x,y,crank / 1,1,270 / 5,1, / 5,5,30 / 1,5,150 / 0,3, / 1,1,{last}")
    assert (target.closed, target.crank_angles_deg) == (True, [270, None, 390, 510, None])


def test_chained_points_take_their_weights_along():
    rows = (f"{x},{x * x / 10},{x + 1}" for x in (3, 9, 0, 6, 11, 1, 8, 4, 10, 2, 7, 5))
    target = read(" / ".join(["x,y,weight", *rows]), chain=True)
    assert target.weights == [x + 1 for x, _ in target.points]


@pytest.mark.parametrize("samples", [None, 12])
def test_thinning_keeps_the_rows_that_are_singled_out(samples):
    special = {777: "5,,", 778: "1,0.1,", 1234: "1,,10", 4001: "1,,80"}
    target = read(dense("weight,tol,crank", lambda row: special.get(row, "1,,")), samples=samples)
    values = zip(target.weights, target.tolerances, target.crank_angles_deg, strict=True)
    kept = {x: each for (x, _), each in zip(target.points, values, strict=True) if each != (1, None, None)}
    assert kept == {777: (5, None, None), 778: (1, 0.1, None), 1234: (1, None, 10), 4001: (1, None, 80)}
    assert len(target.points) == samples or samples is None


def test_weights_that_vary_everywhere_are_thinned_with_their_points():
    target = read(dense("weight", lambda row: row + 1))
    assert target.weights == [x + 1 for x, _ in target.points]


def test_thinning_that_would_lose_tolerances_is_refused():
    with pytest.raises(InputError, match="tolerances single out more rows"):
        read(dense("tol", lambda row: "" if row % 10 else 1, count=100), samples=5)


@pytest.mark.parametrize(
    "text",
    [
        "input angle,output angle / 0,350 / 30,5 / 60,25",
        "Throttle, rev 2 /  / Crank;Output / deg;deg / 0;350 / 30;365 / 60;385",
        "# crank angle (deg), rocker angle (deg) / 0,350 / 30,365 / 60,385",
        "crank angle output angle / 0 350 / 30 365 / 60 385",
        "no,time (s),output,input / 1,0,350°,0° / 2,1,365°,30° / 3,2,385°,60°",
    ],
)
def test_an_output_angle_against_the_crank_is_a_function(text):
    problem = read(text).problem()
    assert (problem["task"], problem["timing"]) == ("function", {"crank_angles_deg": [0, 30, 60]})
    assert problem["output_angles_deg"] == [350, 365, 385]


def test_a_travel_chooses_the_crank_slider_and_keeps_its_dwells():
    target = read("crank angle,slider position (mm) / 0,0 / 60,0 / 120,30 / 180,30 / 240,0 / 300,0 / 360,0")
    assert (target.output_travels, target.closed, target.units) == ([0, 0, 30, 30, 0, 0], True, "mm")
    assert target.problem()["mechanism"] == "crank-slider"


def test_an_output_may_go_round_with_the_crank():
    assert read("crank,output angle / 0,0 / 120,90 / 240,200 / 360,0").output_angles_deg == [0, 90, 200, 360]


def test_a_dense_function_is_thinned_to_its_own_rows_of_one_turn():
    rows = (f"{step / 10},{20 * math.sin(math.radians(step / 10)):.5f}" for step in range(7200))
    target = read(" / ".join(["crank angle,lift", *rows]), samples=30)
    assert (len(target.output_travels), target.closed) == (30, True)
    expected = [20 * math.sin(math.radians(angle)) for angle in target.crank_angles_deg]
    assert target.output_travels == pytest.approx(expected, abs=1e-5)


def test_a_workbook_gives_a_function_with_its_blanks():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("Input angle", "Tolerance", "Output angle"), (0, None, 0), (30, 0.5, 12), (60, None, 35)]:
        book.active.append(row)
    book.save(stream)
    target = read_target(stream.getvalue())
    assert (target.output_angles_deg, target.tolerances) == ([0, 12, 35], [None, 0.5, None])


def test_a_title_that_mentions_an_input_and_an_output_is_not_a_header():
    assert read("Input and output / 0 0 / 4 1 / 6 5").points == [(0, 0), (4, 1), (6, 5)]
