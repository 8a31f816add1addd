"""Points as programs print them, and as they stand in source code."""

import json
import pprint
from collections import namedtuple

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import looks_like_json, read_target

POINTS = [(12.5, -3.25), (9.0, 4.5), (2.75, 6.0), (-8.5, 5.5)]
ARRAY = np.array(POINTS)
Point = namedtuple("Point", "y x")


def joined(form, between):
    return between.join(form.format(x=x, y=y, n=n + 1) for n, (x, y) in enumerate(POINTS))


def read(text, **options):
    return read_target(text.encode(), **options)


LISTINGS = {
    "GeoGebra": "l1 = {" + joined("({x}, {y})", ", ") + "}",
    "GeoGebra's points": joined("P_{n} = ({x}, {y})", "\n"),
    "GeoGebra's command": "Polyline(" + joined("({x} | {y})", ", ") + ")",
    "Desmos": joined("({x},{y})", ","),
    "Desmos, copied": r"L=\left[" + joined(r"\left({x},\ {y}\right)", ",") + r"\right]",
    "Mathematica": "Out[3]= {{1.25*^1, -3.25`}, {9., \n  4.5}, {2.75`15.9, 6}, {-8.5, 5.5}} (* toe *)",
    "Python": repr(POINTS),
    "Python's tuple": repr(tuple(POINTS)),
    "pprint": pprint.pformat(POINTS, width=10),
    "named tuples": repr([Point(y, x) for x, y in POINTS]),
    "dictionaries": repr([{"y": y, "x": x} for x, y in POINTS]),
    "JSON": json.dumps(POINTS, indent=1),
    "NumPy's print": str(ARRAY),
    "NumPy's repr": repr(ARRAY.astype(np.float32)),
    "NumPy's scalars": repr([tuple(row) for row in ARRAY]),
    "NumPy's rows": repr(list(ARRAY)),
    "NumPy, transposed": str(ARRAY.T),
    "two vectors": f"ys = {ARRAY[:, 1].tolist()}\nxs = np.array({ARRAY[:, 0].tolist()})",
    "R's vectors": "x <- c(" + joined("{x}", ", ") + ")\ny <- c(" + joined("{y}", ",\n") + ")",
    "R's matrix": "     [,1]  [,2]\n" + joined("[{n},] {x} {y}", "\n"),
    "a data frame": "       y      x\n" + joined("{n}  {y}  {x}", "\n"),
    "a script": f"import numpy as np\nn = 4\npath = np.array({POINTS})  # toe\nfigure(figsize=(8, 6))\nplot(path)\n",
    "MATLAB": "[" + joined("{x} {y}", "; ") + "]",
    "MATLAB's commas": "P = [" + joined("{x},{y}", ";") + "];",
    "MATLAB's lines": "% toe\nX = [" + joined("{x}, {y}", " % measured\n     ") + "];",
    "MATLAB's continued lines": "P = [ ...\n" + joined("{x} ...\n {y}", "; ...\n") + "];",
    "MATLAB's display": "Y =\n\n" + joined("   {x:.4f}   {y:.4f}", "\n") + "\n\n>> ",
    "MATLAB's common factor": "ans =\n\n   1.0e+02 *\n\n"
    + "\n".join(f" {x / 100:.4f} {y / 100:.4f}" for x, y in POINTS),
    "Julia": "julia> P\n4×2 Matrix{Float64}:\n" + joined(" {x}  {y}", "\n"),
    "Julia's Float32": "Float32[" + joined("{x}f0 {y}f0", "; ") + "]",
    "Julia's tuples": "4-element Vector{Tuple{Float64, Float64}}:\n" + joined(" ({x}, {y})", "\n"),
    "C": "float path[4][2] = {\n" + joined("  {{{x}f, {y}f}}", ",\n") + ",\n};",
    "a header above": "y, x\n" + joined("({y}, {x})", "\n"),
    "decimal commas": joined("[{x}; {y}]", "\n").replace(".", ","),
    "three coordinates": repr([(x, y, 0) for x, y in POINTS]),
}


@pytest.mark.parametrize("text", LISTINGS.values(), ids=LISTINGS)
def test_a_listing_gives_all_its_points(text):
    assert read(text).points == POINTS
    assert read("\ufeff" + text.replace("\n", "\r\n") + "\r\n").points == POINTS


@pytest.mark.parametrize("text", [text for name, text in LISTINGS.items() if name != "JSON"])
def test_a_listing_is_not_taken_for_a_request(text):
    assert not looks_like_json(text.encode())


@pytest.mark.parametrize("title", [">> P", "4×2 Matrix{Float64}:"])
def test_a_prompt_or_a_size_above_a_matrix_does_not_name_its_columns(title):
    notes = " ".join(read(title + "\n" + joined(" {x}  {y}", "\n")).notes)
    assert "Skipped 1 line above" in notes and "x from column 1 and y from column 2" in notes


def test_three_points_may_be_transposed():
    assert read("P = [0 15 32; 1 6 9]';").points == [(0, 1), (15, 6), (32, 9)]


def test_a_comment_gives_the_unit():
    assert read(f"# all in mm\npath = {POINTS}").units == "mm"


def test_a_long_list_may_stand_on_one_line():
    points = [(n / 8, n * n / 1024) for n in range(1, 2001)]
    assert read(repr(points)).points == points


def test_brackets_in_a_table_do_not_make_it_a_listing():
    text = "Origin (0, 0)\nx,y,box\n" + joined('{x},{y},"[10, 20, 30, 40]"', "\n")
    assert read(text).points == POINTS


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (f"hip = [(1, 2), (3, 5)]\ntoe = {POINTS}", "toe"),
        (repr([[(1, 2), (3, 5)], POINTS]), "2"),
        ("hip = [1 2; 3 5]; toe = [" + joined("{x} {y}", "; ") + "];", "toe"),
        ("hip =\n 1 2\n 3 5\ntoe =\n" + joined("{x} {y}", "\n"), "toe"),
        (f"start = (1, 2)\ntoe = {POINTS}", "toe"),
    ],
)
def test_several_lists_are_tracks(text, choice):
    with pytest.raises(InputError, match=r"2 tracks.*--track"):
        read(text)
    assert read(text, track=choice).points == POINTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.arange(4000).reshape(-1, 2)), "line 4: the program left points out"),
        (str(np.arange(4000).reshape(2, -1)), "left points out"),
        ("900×2 Matrix{Float64}:\n 1 2\n 3 5\n ⋮\n 8 9\n", "left points out"),
        ("x y\n0 1 2\n1 3 5\n.. ... ...\n99 8 9\n", "left points out"),
        ("{{1, 2}, {3, 5}, <<96>>, {8, 9}}", "left points out"),
        ("[(1, 2), (3, 5),\n(8, 9", "line 2 opens a bracket"),
        ("[(1, 2), 7, (3, 5)]", "'7' in the list is not a point"),
        ("[(1, 2), (3, 5), (4,)]", "no y"),
        ("[(a, b), (1, 2), (3, 5)]", r"'\(a, b\)' is not a point"),
        ("{{Sqrt[2], 1}, {1, 2}, {3, 5}}", "Sqrt.* is not a point"),
        ("{{1, 2}, {3, 5}, {1/2, 4}}", "'1/2' is not a number"),
        ("(a, 7)\n(1, 2)\n(3, 5)\n(4, 9)", "line 1"),
        ("A = (1, 2)\nB = (3, 5)\nC = (sqrt(2), 4)\nD = (8, 9)", "line 3"),
        ("(1, 2), (3, 5), (a, 7), (8, 9)", "line 1"),
        ("(1, 2), 30\n(3, 5), 60", "'30' stands outside"),
        ("P = 25.4 * [1 2; 3 5];", "calculates"),
        ("np.array([[1, 2], [3, 5]]) / 1000", "calculates"),
        ("x = [1, 2, 4]\ny = [3, 5]", "3 and 2 numbers"),
        ("Columns 1 through 3\n1 2 4\n3 5 4\nColumn 4\n7\n8\n", "Transpose"),
        ("[" * 100 + "(1, 2), (3, 5)" + "]" * 100, "limit"),
    ],
    ids=lambda value: value[:24],
)
def test_a_listing_that_does_not_show_all_its_points_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


SIDE_BY_SIDE = {
    "semicolons": joined("{x},{y}", "; ") + ";",
    "semicolons and no spaces": joined("{x},{y}", ";"),
    "spaces in a pair": joined("{x} {y}", "; "),
    "commas and spaces in a pair": joined("{x}, {y}", " ; "),
    "spaces": joined("{x},{y}", " "),
    "tabs": joined("{x},{y}", "\t"),
    "commas": joined("{x} {y}", ", "),
    "bars": joined("{x},{y}", "|"),
    "decimal commas": joined("{x} {y}", "; ").replace(".", ","),
    "decimal commas and semicolons": joined("{x};{y}", " ").replace(".", ","),
    "with z": joined("{x},{y},0", "; "),
    "with a name": 'points="' + joined("{x},{y}", " ") + '"',
    "under a title and a header": "Fußbahn\ny,x\n" + joined("{y},{x}", "; ") + "\n# end\n",
    "wrapped": "12.5,-3.25; 9,4.5; 2.75,6;\n-8.5,5.5\n",
}


@pytest.mark.parametrize("text", SIDE_BY_SIDE.values(), ids=SIDE_BY_SIDE)
def test_points_may_stand_side_by_side_on_a_line(text):
    target = read(text)
    assert target.points == POINTS
    assert "several points from one line" in " ".join(target.notes)


def test_whole_pairs_on_a_long_line_are_not_decimals():
    points = [(n, n * n) for n in range(3000)]
    assert read("; ".join(f"{x},{y}" for x, y in points), samples=2).points == [points[0], points[-1]]


def test_rows_with_decimal_commas_are_not_pairs():
    assert read("1,5; 2,5\n3,5; 4,25\n").points == [(1.5, 2.5), (3.5, 4.25)]
    assert read("1,5 2,5 0,0 heel\n3,5 4,25 0,0 toe\n").points == [(1.5, 2.5), (3.5, 4.25)]
    with pytest.raises(InputError, match="only one distinct point"):
        read("x;y\n1,5;2,5\n")


def test_several_lines_of_pairs_need_a_choice():
    text = joined("{x},{y}", "; ") + "\n" + joined("{y},{x}", "; ")
    with pytest.raises(InputError, match=r"2 tracks.*--track"):
        read(text)
    assert read(text, track="1").points == POINTS


@pytest.mark.parametrize("faulty", ["7", "7,", "7,abc", "7,8,9,10"])
@pytest.mark.parametrize("place", range(5))
def test_a_faulty_pair_on_a_line_is_refused(faulty, place):
    pairs = [f"{x},{y}" for x, y in POINTS]
    with pytest.raises(InputError, match="line 1"):
        read("; ".join([*pairs[:place], faulty, *pairs[place:]]))
