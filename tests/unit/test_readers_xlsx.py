"""How points are found in a workbook."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

POINTS = [(12.5, -3.25), (9, 4.125), (1.234, 600), (-8.5, 5.5)]
TABLE = [("x", "y"), *POINTS]
OTHER = [("x", "y"), (1, 2), (3, 5)]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(*, top=1, left=1, hidden=(), **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row, values in enumerate(rows, top):
            for column, value in enumerate(values, left):
                sheet.cell(row, column, value)
    book.save(stream)
    return stream.getvalue()


def edited(data, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy:
        assert old in source.read(SHEET)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == SHEET else source.read(name))
    return stream.getvalue()


@pytest.mark.parametrize(("top", "left"), [(1, 1), (3, 2), (900, 700)])
def test_the_table_may_lie_anywhere(top, left):
    target = read_target(workbook(top=top, left=left, Path=[("Toe path",), (), ("X (in)", "Y (in)"), *POINTS]))
    assert (target.points, target.units) == (POINTS, "in")


LAYOUTS = {
    "no header": POINTS,
    "numbers as text": [("x", "y"), *((f" {x}".replace(".", ","), f"{y}".replace(".", ",")) for x, y in POINTS)],
    "pasted into one column": [(f"{x},{y}",) for x, y in TABLE],
    "dates": [("when", "x", "y"), *((datetime.date(2020, 1, n + 1), *point) for n, point in enumerate(POINTS))],
    "awkward text": [("x", "y", "remark"), *((*point, '2" bar,\n\tsteel') for point in POINTS)],
    "totals": [*TABLE, (), ("=SUM(A2:A5)", "=SUM(B2:B5)")],
    "a short table beside": [(*TABLE[0], None, "link", "mm"), (*TABLE[1], None, "crank", 20), *TABLE[2:]],
    "a long table beside": [
        (*TABLE[0], None, "part", "mass", "cost"),
        *((*point, None, "bar", 3, 4) for point in POINTS + [(None, None)] * 9),
    ],
    "settings above": [("speed", 30), ("load", 2.5), (), *TABLE],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_usual_layouts_give_the_same_points(layout):
    assert read_target(workbook(Path=LAYOUTS[layout])).points == POINTS


@pytest.mark.parametrize("columns", [["y", "x"], ["2", "1"], ["D", "c"]])
def test_columns_are_chosen_by_name_number_or_letter(columns):
    assert read_target(workbook(left=3, Path=TABLE), columns=columns).points == [(y, x) for x, y in POINTS]


def test_the_only_visible_sheet_with_named_axes_is_read():
    target = read_target(workbook(About=[("A leg",)], Costs=OTHER[1:], Old=OTHER, Path=TABLE, hidden=["Old"]))
    assert target.points == POINTS
    assert "sheet 'Path'" in target.notes[0]


@pytest.mark.parametrize("sheet", ["Toe", "toe", "2"])
def test_two_sheets_of_points_need_a_choice(sheet):
    data = workbook(Knee=OTHER, Toe=TABLE)
    with pytest.raises(InputError, match=r"'Knee', 'Toe'.*--sheet"):
        read_target(data)
    assert read_target(data, sheet=sheet).points == POINTS


def test_an_unknown_sheet_is_refused_with_the_names():
    with pytest.raises(InputError, match=r"no sheet 'Hip'.*'Toe'"):
        read_target(workbook(Toe=TABLE), sheet="Hip")


def test_a_formula_gives_its_saved_result():
    data = workbook(Path=[("x", "y"), (1, "=A2*7"), (2, 3)])
    empty = b"<v></v>" if openpyxl.LXML else b"<v />"  # as each of its XML writers spells it
    assert read_target(edited(data, empty, b"<v>7</v>")).points == [(1, 7), (2, 3)]


def test_wrong_stated_dimensions_lose_no_points():
    assert read_target(edited(workbook(Path=TABLE), b'"A1:B5"', b'"A1:B3"')).points == POINTS


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no points"),
        ([("x", "y"), ("=1", "=2"), ("=3", "=4")], "no saved result"),
        ([*OTHER, ("=1", "=2"), (7, 8)], "line 4"),
        ([*OTHER, (4, None), (7, 8)], "line 4 has no y in column B"),
        ([*OTHER, (4, datetime.date(2020, 5, 1)), (7, 8)], "2020-05-01.* is not a number"),
        ([*OTHER, (4, "#DIV/0!"), (7, 8)], "DIV"),
    ],
)
def test_faulty_cells_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read_target(workbook(Path=rows))


@pytest.mark.parametrize(
    ("old", "piece", "count", "message"),
    [
        (b"<sheetData>", b" ", 50_000_000, "unpacks"),
        (b"<sheetData>", b"<a>", 100, "nested"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]>', 1, "document type"),
        (b"</sheetData>", b'<row r="900000000"><c><v>1</v></c></row>', 1, "500,000 rows"),
        (b"</sheetData>", b"<row", 1, "damaged"),
    ],
)
def test_a_workbook_that_is_damaged_or_past_the_limits_is_refused(old, piece, count, message):
    with pytest.raises(InputError, match=message):
        read_target(edited(workbook(Path=TABLE), old, piece * count + old))


def test_an_ods_workbook_is_named():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    with pytest.raises(InputError, match=r"ODS.*CSV"):
        read_target(stream.getvalue())
