"""How a table is found in a file, and which of its cells become points."""

import contextlib
import random
import subprocess
import sys

import pytest

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.readers import read_target

POINTS = [(12.5, -3.25), (9.0, 4.5), (2.75, 6.0), (-8.5, 5.5)]


def rows(form, *, comma=False):
    lines = [form.format(x=x, y=y, n=n + 1, t=n / 25) + "\n" for n, (x, y) in enumerate(POINTS)]
    return "".join(lines).replace(".", "," if comma else ".")


def read(text, **options):
    return read_target(text.encode(), **options)


def said(target):
    return " ".join(target.notes)


PLAIN = "x,y\n" + rows("{x},{y}")
LAYOUTS = {
    "no header": rows("{x},{y}"),
    "semicolons": "x;y\n" + rows("{x};{y}", comma=True),
    "tabs": rows("{x}\t{y}", comma=True),
    "tabs that line up": "12.5\t-3.25\n9.0\t\t4.5\n2.75\t6.0\n-8.5\t\t5.5\n",
    "spaces": "   X      Y\n" + rows("  {x:8}  {y:8}"),
    "spaces and decimal commas": rows("{x} {y}", comma=True),
    "names with spaces": "Y position X position\n" + rows("{y} {x}"),
    "spaces round commas": rows("{x} , {y}"),
    "quoted decimal commas": "x,y\n" + rows('"{x}","{y}"', comma=True),
    "quoted lines": rows('"{x},{y}"'),
    "declared separator": "sep=;\nx;y\n" + rows("{x};{y}"),
    "header with another separator": "y, x\n" + rows("{y}\t{x}"),
    "comma header over spaces": "y,x\n" + rows("{y} {x}"),
    "numeric details": "Origin,0,0\nScale,1,1\nSize,640,480\n" + PLAIN,
    "old line ends": PLAIN.replace("\n", "\r"),
    "brackets": rows("({x}, {y}),"),
    "braces": rows("{{{x}, {y}, 0}}"),
    "matrix rows": rows("{x} {y};"),
    "markdown": "```\n| y | x |\n|---|---|\n" + rows("| {y} | {x} |") + "```\n",
    "exponents": rows("{x:E},{y:e}"),
    "typographic minus": PLAIN.replace("-", "\u2212"),
    "full-width digits": PLAIN.replace("2", "\uff12"),
    "titles": "Trial 3 of 5\nRate,100,Frames,4\n\n" + PLAIN,
    "title over bare numbers": "Trial 3 of 5\n" + rows("{x} {y}"),
    "count of points": "4\n" + rows("{x} {y}"),
    "comments": "# left foot\n// x and y\n" + rows("{x},{y}  # measured") + "% end\n",
    "header in a comment": "# y x\n" + rows("{y} {x}"),
    "number sign as a name": "#,Y,X\n" + rows("{n},{y},{x}"),
    "name over two lines": '"Y\n(mm)","X\n(mm)"\n' + rows("{y},{x}"),
    "labels": rows("P{n},{x},{y}"),
    "unnamed row labels": '"x","y"\n' + rows('"{n}",{x},{y}'),
    "numbered columns": ",0,1\n" + rows("{n},{x},{y}"),
    "row numbers": rows("{n},{x},{y}"),
    "row numbers, time and z": rows("{n} {t} {x} {y} 7"),
    "constant x": rows("3,{x},{y}"),
    "constant y": "x,y,z\n" + rows("{x},2,{y}"),
    "empty z": "x,y,z\n" + rows("{x},{y},"),
    "padded z": "x,y,z\n" + rows("{x},{y},7") + "0,0,0\n" * 3,
    "velocities": "t,v_{x},v_{y},x,y,Velocity X (mm/s)\n" + rows("{t},{y},{x},{x},{y},1"),
    "joined names": "posY,posX\n" + rows("{y},{x}"),
    "other names": "Nr;Breite;Höhe\n" + rows("{n};{x};{y}"),
    "remarks": "x,y,remark\n" + rows('{x},{y},"step {n}, left"'),
    "empty margins": ",,,\n,x,y,\n" + rows(",{x},{y},") + ",,,\n",
    "foot": "id,x,y\n" + rows("{n},{x},{y}") + "Total,15.75,12.75\nEnd of export\n",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_the_layout_does_not_change_the_points(text):
    assert read(text).points == POINTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp437"])
def test_the_encoding_does_not_change_the_points(encoding):
    assert read_target(("Fuß, außen\r\n" + PLAIN).encode(encoding)).points == POINTS


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (PLAIN, None),
        ("x [cm],y [cm]\n" + rows("{x},{y}"), "cm"),
        ("x_mm,y_mm\n" + rows("{x},{y}"), "mm"),
        ("x / m,y / m\n" + rows("{x},{y}"), "m"),
        ("x in mm;y in mm\n" + rows("{x};{y}"), "mm"),
        ("X (inches) Y (inches)\n" + rows("{x} {y}"), "in"),
        ("t,x,y\ns,mm,mm\n" + rows("{t},{x},{y}"), "mm"),
        ("Points in mm\n" + rows("{x} {y}"), "mm"),
        ("Units,cm\n" + PLAIN, "cm"),
        ("# all lengths in mm\n" + PLAIN, "mm"),
        (rows("{x} mm {y} mm"), "mm"),
        (rows('{x}",{y}"'), "in"),
        ("x (px),y (px)\n" + rows("{x},{y}"), None),
    ],
)
def test_the_unit_comes_from_the_header_the_cells_or_a_title(text, units):
    target = read(text)
    assert (target.points, target.units) == (POINTS, units)


def test_mixed_units_are_converted_to_the_first():
    target = read("x (mm),y (in)\n1,1\n5,2\n")
    assert (target.points, target.units) == ([(1, 25.4), (5, 50.8)], "mm")
    assert "Converted in to mm" in said(target)


def test_feet_become_inches():
    target = read("1ft,2ft\n3ft,1ft\n")
    assert (target.points[0], target.units) == (pytest.approx((12, 24)), "in")


@pytest.mark.parametrize(
    "text",
    [
        "1.234,5;2\n3;1.000\n",
        '"1,234.5",2\n3,"1,000"\n',
        "1\u00a0234,5;2\n3;1 000\n",
        "1'234.5;2\n3;1'000\n",
    ],
)
def test_thousands_separators_are_read_where_the_file_proves_them(text):
    assert read(text).points == [(1234.5, 2), (3, 1000)]


def test_three_decimals_after_a_comma_are_decimals():
    assert read("12,500\t3,250\n9,000\t4,125\n").points == [(12.5, 3.25), (9, 4.125)]


@pytest.mark.parametrize("columns", [("toe x", "TOE Y"), ("4", "5"), ("toe X (mm)", "5")])
def test_columns_are_chosen_by_name_or_number(columns):
    text = "frame,hip X,hip Y,toe X (mm),toe Y (mm)\n" + rows("{n},{y},{x},{x},{y}")
    assert read(text, columns=columns).points == POINTS


def test_chosen_columns_project_a_path_that_is_not_planar():
    assert read("x,y,z\n" + rows("{x},{n},{y}"), columns=["x", "z"]).points == POINTS


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["x"], "two columns"), (["x", "1"], "twice"), (["x", "w"], "no column 'w'"), (["0", "1"], "no column '0'")],
)
def test_a_bad_choice_of_columns_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN, columns=columns)


def test_skipped_lines_and_unused_columns_are_noted():
    notes = said(read("Left foot\nx,y,theta\n" + rows("{x},{y},{n}") + "NaN,NaN,5\nEnd\n"))
    assert all(part in notes for part in ("'Left foot'", "'theta'", "neither x nor y, starting at line 7", "'End'"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ("x,y\n", "no points"),
        ("x,y\n1,2\n1,2\n", "only one distinct point"),
        ("x,y\n1,2\n3,\n5,6\n", "line 3 has no y"),
        ("1,2\n3,4\n5", "line 3 has no y"),
        ("1.5,\n3,4\n5,7\n", "line 1 has no y"),
        ("#DIV/0!,2\n3,4\n5,7\n", "line 1, column 1: '#DIV/0!' is not a number"),
        ("about 1,2\n3,4\n5,7\n", "line 1, column 1"),
        ("x,y\nnan,2\n3,4\n5,7\n", "line 2, column 1"),
        ("x,y\n1,2\n3,1e999\n", "line 3.*too large"),
        ("x,y\n1,2\n3,4°\n", "line 3.*deg"),
        ("x,y\n1;2\n3,4\n5,7\n", "line 2 is not a point"),
        ("1;2\n3,4\n5,7\n", "line 1 is not a point"),
        ("id,x,y\nA,1,2\nB,3,4\nC,5?,1?\n", "line 4"),
        ("x\n1,5\n2,5\n", "only one column"),
        ("x,y,z\n1,2,1/2\n3,4,3/4\n", "line 2, column 3"),
        ("marker,x,y\n" + rows("hip,{x},{y}") + rows("toe,{y},{x}"), "2 tracks.*'hip'.*'toe'"),
        ("1," * 600, "500 columns"),
        ("x;y\n1,5;\n2,5;\n", "no line holds two numbers"),
        (PLAIN + PLAIN, "2 tracks.*line 6"),
        (rows("{x},{y}") + PLAIN, "2 tracks.*line 5"),
        ('x,y\n1,2\n"3,4\n5,6\n', "line 3 opens a quotation mark"),
        ("x,y\n" + rows("{x},{y}", comma=True), "line 2 has 4 cells.*decimal marks"),
        (rows("{x},{y}", comma=True), "decimal marks"),
        ("1,2\n3,4,5\n6,7\n", "line 2 has 3 cells"),
        ("t x y\n0 1 2\n1 4\n2 6 7\n", "line 3 has 2 cells"),
        ("950\t20\n1,200\t30\n", "line 2: '1,200' can be read in two ways"),
        ("950;20\n1.200;30\n", "line 2: '1.200' can be read in two ways"),
        ("x,1,2,3\ny,4,6,5\n", "Transpose"),
        ("t,x\n" + rows("{t},{x}"), "both an x and a y"),
        ("r,theta\n" + rows("{x},{y}"), "both an x and a y"),
        ("x,y,z\n" + rows("{x},{y},{n}"), "not planar.*--columns 1,2"),
        (rows("{x},{y},{n}"), "not planar.*--columns"),
        (rows("{n},{x},5"), "could be any of"),
        ("x1,y1,x2,y2\n" + rows("{x},{y},{y},{x}"), "'x1' and 'y1'.*--columns 1,2.*'x2' and 'y2'.*--columns 3,4"),
        (",hip,,toe,\nt,x,y,x,y\n" + rows("{t},{x},{y},{y},{x}"), "'hip x' and 'hip y'.*'toe x' and 'toe y'"),
        ('{"points": []}', "JSON"),
    ],
)
def test_a_faulty_or_ambiguous_table_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"PK\x03\x04\x14\x00", "XLSX"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "XLS"),
        (b"\x89PNG\r\n", "image"),
        (bytes(range(256)), "binary"),
    ],
)
def test_other_formats_are_named_and_refused(data, kind):
    with pytest.raises(InputError, match=f"{kind}.*CSV"):
        read_target(data)


@pytest.mark.parametrize(
    ("piece", "count", "message"),
    [(b"1", 20_000_001, "20 MB"), (b"1,2\n", 500_001, "lines"), (b"1,", 20_000, "line 1")],
)
def test_a_file_past_the_limits_is_refused(piece, count, message):
    with pytest.raises(InputError, match=message):
        read_target(piece * count)


def test_a_damaged_file_gives_a_valid_problem_or_a_refusal():
    generator, readable = random.Random(1), 0
    for text in list(LAYOUTS.values()) * 10:
        data = bytearray(text.encode())
        for _ in range(3):
            data[generator.randrange(len(data))] = generator.choice(b'\n\t ,;."#()-0x\xff')
        target = None
        with contextlib.suppress(InputError):
            target = read_target(bytes(data))
        readable += bool(target and Problem.parse(target.problem()))
    assert readable > 10


def test_importing_the_readers_does_not_import_numba():
    check = "import sys, linkwright.readers; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
