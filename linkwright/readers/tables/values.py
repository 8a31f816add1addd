"""Reads the chosen columns as coordinates in one unit and angles in degrees."""

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.readers.common.text import counted, quoted
from linkwright.readers.common.trace import Floats, Trace
from linkwright.readers.common.units import CONVERTED, DEGREES, MILLIMETRES, note_given_unit
from linkwright.readers.tables.columns import Columns
from linkwright.readers.tables.numbers import Numeral, is_missing, numeral, values_of
from linkwright.readers.tables.rows import Row
from linkwright.readers.tables.table import Table

LARGEST_ANGLE = 1e6


def read_values(table: Table, columns: Columns, given_unit: str | None, notes: list[str]) -> tuple[Trace, str | None]:
    """The table's rows as a trace, and the unit of its coordinates."""
    roles = {"x": columns.x, "y": columns.y, "crank angle": columns.crank, "orientation": columns.orientation}
    used = {role: column for role, column in roles.items() if column is not None}
    rows = _rows_with_points(table, columns, notes)
    lines = [row.line for row in rows]
    numerals = {role: _numerals(table, rows, role, column) for role, column in used.items()}
    numbers = values_of(list(numerals.values()), lines, table.separator, notes)
    values = {role: np.array(column) for role, column in zip(used, numbers, strict=True)}
    units = {role: [number.unit or table.headings[used[role]].unit for number in numerals[role]] for role in used}
    for role, column in used.items():
        is_length = role in ("x", "y")
        fitting = {None, *MILLIMETRES, "px"} if is_length else {None, *DEGREES}
        too_large = np.abs(values[role]) > (LARGEST / 1e6 if is_length else LARGEST_ANGLE)
        for row, unit, large in zip(rows, units[role], too_large.tolist(), strict=True):
            if large or unit not in fitting:
                cause = "is too large" if large else f"is in {unit}, which does not suit {role}"
                raise InputError(
                    f"line {row.line}, {table.label(column)}: {quoted(row.cell(column))} {cause}. "
                    "Correct it, or choose other columns with --columns X,Y"
                )
    coordinates, their_units = [values["x"], values["y"]], [units["x"], units["y"]]
    unit, (x, y) = _in_one_unit(table, columns, lines, coordinates, their_units, given_unit, notes)
    crank, orientation = (
        _in_degrees(table, used[role], values[role], units[role], notes) if role in used else None
        for role in ("crank angle", "orientation")
    )
    return Trace(x + 1j * y, np.array(lines, dtype=np.intp), crank, orientation), unit


def _rows_with_points(table: Table, columns: Columns, notes: list[str]) -> list[Row]:
    """Trackers leave both coordinates out where they lose the marker."""
    rows: list[Row] = []
    gaps: list[Row] = []
    for row in table.rows:
        (gaps if is_missing(row.cell(columns.x)) and is_missing(row.cell(columns.y)) else rows).append(row)
    if not rows:
        raise InputError(
            f"{table.label(columns.x)} and {table.label(columns.y)} are empty. Choose others with --columns X,Y"
        )
    if gaps:
        notes.append(f"Skipped {counted(len(gaps), 'row')} with neither x nor y, starting at line {gaps[0].line}.")
    return rows


def _numerals(table: Table, rows: list[Row], role: str, column: int) -> list[Numeral]:
    numbers = []
    for row in rows:
        cell = row.cell(column)
        if number := numeral(cell):
            numbers.append(number)
        elif not cell:
            raise InputError(f"line {row.line} has no {role} in {table.label(column)}. Fill it in, or delete the line")
        elif not row.numeric:
            raise InputError(
                f"line {row.line} is not a point: {quoted(row.text)}. Keep one table in the file, "
                "with the same separator on every line, and start comments with #"
            )
        else:
            raise InputError(
                f"line {row.line}, {table.label(column)}: {quoted(cell)} is not a number. "
                f"Write the {role} there, or delete the line"
            )
    return numbers


def _in_one_unit(
    table: Table,
    columns: Columns,
    lines: list[int],
    values: list[Floats],
    units: list[list[str | None]],
    given: str | None,
    notes: list[str],
) -> tuple[str | None, list[Floats]]:
    named = [unit for unit in dict.fromkeys(units[0] + units[1]) if unit]
    if given and len(named) < 2:
        note_given_unit(given, named[0] if named else table.stated_unit, notes)
        return given, values
    headings = [table.headings[column] for column in (columns.x, columns.y)]
    remarks = [heading.remark for heading in headings if heading.remark and not heading.unit]
    if remarks:
        notes.append(f"{quoted(remarks[0])} in the header is not a known unit, so it was ignored.")
    if not named and not remarks and table.stated_unit:
        named = [table.stated_unit]
        notes.append(f"Took the unit, {table.stated_unit}, from the text above the table.")
    if not named:
        return None, values
    if len(named) > 1 and "px" in named:
        raise InputError(f"the coordinates mix {' and '.join(named)}. Give them all in one unit")
    if named == ["px"]:
        notes.append("The coordinates are in pixels, with y taken as up. If the image's y runs down, negate it.")
        return None, values
    bare = [line for column in units for line, unit in zip(lines, column, strict=True) if not unit]
    if bare and len(named) > 1:
        raise InputError(f"line {min(bare)} has a number with no unit, among {' and '.join(named)}. Give its unit")
    if 0 < len(bare) < 2 * len(lines):
        notes.append(f"Coordinates with no unit were taken to be in {named[0]}, like the others.")
    target = given or CONVERTED.get(named[0], named[0])
    if others := [unit for unit in named if unit != target]:
        notes.append(f"Converted {' and '.join(others)} to {target}.")
        scales = [[MILLIMETRES[unit or named[0]] / MILLIMETRES[target] for unit in column] for column in units]
        values = [column * np.array(scale) for column, scale in zip(values, scales, strict=True)]
    return target, values


def _in_degrees(table: Table, column: int, values: Floats, units: list[str | None], notes: list[str]) -> Floats:
    named, heading = {unit for unit in units if unit}, table.headings[column]
    if None in units and len(named) != 1:
        like_radians = np.abs(values).max() <= 2 * np.pi + 0.01 and np.any(values % 1)
        if named or heading.remark or like_radians:
            raise InputError(
                f"the angles in {table.label(column)} could be in degrees or in radians. "
                "End the column's name with (deg) or (rad)"
            )
        notes.append(f"The angles in {table.label(column)} have no unit, and were read as degrees.")
    usual = min(named, default="deg")
    if named <= {"deg"}:
        return values
    notes.append(f"Converted the angles in {table.label(column)} to degrees.")
    degrees: Floats = values * np.array([DEGREES[unit or usual] for unit in units])
    return degrees.round(6)
