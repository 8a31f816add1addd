"""Reads the chosen columns as lengths in one unit, angles in degrees, and weights."""

from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.readers.common.text import counted, quoted
from linkwright.readers.common.trace import Floats, Trace
from linkwright.readers.common.units import CONVERTED, DEGREES, MILLIMETRES, note_given_unit
from linkwright.readers.tables.columns import Columns
from linkwright.readers.tables.headings import PLUS_OR_MINUS
from linkwright.readers.tables.numbers import Numeral, is_missing, is_unset, numeral, values_of
from linkwright.readers.tables.rows import Row
from linkwright.readers.tables.table import Table

LARGEST_ANGLE = 1e6
BLANK = Numeral("0", None, None)


class _Column(NamedTuple):
    """The cells of a column that hold numbers."""

    number: int
    filled: list[bool]
    """For each row, whether it has a number here."""
    values: Floats
    units: list[str | None]

    def with_blanks(self, values: Floats) -> Floats:
        """One value for each row, and NaN where the cell is blank."""
        result = np.full(len(self.filled), np.nan)
        result[self.filled] = values
        return result


def output_turns(table: Table, columns: Columns) -> bool:
    """Whether the table is a function whose output is an angle. If its name does not say, its cells' unit does."""
    if "output" not in columns:
        return False
    column = columns["output"]
    heading = table.headings[column]
    if heading.quantity != "output":
        return heading.quantity == "output angle"
    if unit := next((number.unit for row in table.rows if (number := numeral(row.cell(column))) and number.unit), None):
        return unit in DEGREES
    if heading.name in ("rocker", "lever", "schwinge", "outputangle") or heading.name.endswith("winkel"):
        return True
    raise InputError(
        f"{table.label(column)} could be an angle or a travel. End its name with a unit, such as (deg) or (mm)"
    )


def read_values(table: Table, columns: Columns, given_unit: str | None, notes: list[str]) -> tuple[Trace, str | None]:
    """The table's rows as a trace, and the unit of its lengths. A function's points are its output, as real numbers."""
    turns = output_turns(table, columns)
    rows = _rows_with_targets(table, columns, notes)
    lines = [row.line for row in rows]
    read = _read_columns(table, rows, columns, turns, notes)
    places = [read[role] for role in ("x", "y", "output") if role in read]

    def degrees(column: _Column) -> Floats:
        return column.with_blanks(_in_degrees(table, column.number, column.values, column.units, notes))

    if turns:
        unit, values = given_unit, [degrees(places[0])]
    else:
        numbers, units = [each.number for each in places], [each.units for each in places]
        unit, values = _in_one_unit(table, numbers, lines, [each.values for each in places], units, given_unit, notes)
    crank, orientation = (degrees(read[role]) if role in read else None for role in ("crank angle", "orientation"))
    weights = read["weight"].with_blanks(read["weight"].values) if "weight" in read else None
    tolerances = None
    if column := read.get("tolerance"):
        own = [each for each in dict.fromkeys(chain(*(place.units for place in places))) if each]
        written = own[0] if own else "deg" if turns else given_unit or table.stated_unit
        # --units renames the unit of the targets, and their tolerances stay in proportion to them.
        is_unscaled = own == ["px"] or (given_unit and len(own) == 1)
        final = "deg" if turns else written if is_unscaled else unit
        tolerances = column.with_blanks(_tolerances(table, column, written, final, notes))
    points = values[0] + 1j * values[1] if len(values) > 1 else values[0].astype(np.complex128)
    return Trace(points, np.array(lines, dtype=np.intp), crank, orientation, weights, tolerances), unit


def _rows_with_targets(table: Table, columns: Columns, notes: list[str]) -> list[Row]:
    """Trackers leave both coordinates out where they lose the marker."""
    roles = ("x", "y") if "x" in columns else ("crank angle", "output")
    first, second = (columns[role] for role in roles)
    rows: list[Row] = []
    gaps: list[Row] = []
    for row in table.rows:
        (gaps if is_missing(row.cell(first)) and is_missing(row.cell(second)) else rows).append(row)
    if not rows:
        raise InputError(f"{table.label(first)} and {table.label(second)} are empty. Choose others with --columns X,Y")
    if gaps:
        notes.append(
            f"Skipped {counted(len(gaps), 'row')} with neither {' nor '.join(roles)}, starting at line {gaps[0].line}."
        )
    return rows


def _read_columns(table: Table, rows: list[Row], columns: Columns, turns: bool, notes: list[str]) -> dict[str, _Column]:
    optional = ("weight", "tolerance", *(["crank angle"] if "x" in columns else []))
    numerals = {role: _numerals(table, rows, role, column, role in optional) for role, column in columns.items()}
    numbers = values_of(list(numerals.values()), [row.line for row in rows], table.separator, notes)
    read = {}
    for (role, column), values in zip(columns.items(), numbers, strict=True):
        filled = [number is not BLANK for number in numerals[role]]
        units = [number.unit or table.headings[column].unit for number in compress(numerals[role], filled)]
        if units or role not in optional:
            read[role] = _Column(column, filled, np.array(values)[filled], units)
            _check(table, rows, role, read[role], turns)
    return read


def _check(table: Table, rows: list[Row], role: str, column: _Column, turns: bool) -> None:
    is_angle = role in ("crank angle", "orientation") or turns
    fitting = {None} if role == "weight" else {None, *DEGREES} if is_angle else {None, *MILLIMETRES, "px"}
    largest = LARGEST_ANGLE if is_angle else LARGEST / 1e6
    for row, unit, value in zip(compress(rows, column.filled), column.units, column.values.tolist(), strict=True):
        advice = "Correct it, or choose other columns with --columns X,Y"
        if abs(value) > largest:
            cause = "is too large"
        elif unit not in fitting:
            cause = f"is in {unit}, which does not suit {role}"
        elif role == "weight" and value < 0:
            cause, advice = "is negative", "Write a weight of 0 or more"
        elif role == "tolerance" and value < 0:
            cause, advice = "is negative", "Write the largest miss allowed, 0 for none, or a blank for no limit"
        else:
            continue
        raise InputError(
            f"line {row.line}, {table.label(column.number)}: {quoted(row.cell(column.number))} {cause}. {advice}"
        )


def _numerals(table: Table, rows: list[Row], role: str, column: int, is_optional: bool) -> list[Numeral]:
    numbers = []
    for row in rows:
        cell = row.cell(column)
        if number := numeral(PLUS_OR_MINUS.sub("", cell, count=1).strip() if role == "tolerance" else cell):
            numbers.append(number)
        elif is_optional and is_unset(cell):
            numbers.append(BLANK)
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
                f"Write the {role} there, or {'leave the cell blank' if is_optional else 'delete the line'}"
            )
    return numbers


def _tolerances(table: Table, column: _Column, written: str | None, final: str | None, notes: list[str]) -> Floats:
    """The tolerances in the targets' `final` unit. Bare ones are in the unit that the targets are `written` in."""
    label, remark = table.label(column.number), table.headings[column.number].remark
    if "%" in table.headings[column.number].text:
        raise InputError(f"{label} is a percentage. Give the tolerances as the largest miss, in the targets' unit")
    if remark and None in column.units:
        notes.append(f"{quoted(remark)} in the header is not a known unit, so it was ignored.")
    named = [unit for unit in dict.fromkeys(column.units) if unit]
    if final is None and len(named) == 1:
        notes.append(f"The targets have no unit, and were taken to be in {named[0]}, like their tolerances.")
        return column.values
    units = [unit or (named[0] if len(named) == 1 else written) for unit in column.units]
    if set(units) == {final}:
        return column.values
    sizes = DEGREES if final == "deg" else MILLIMETRES
    if not {*units, final} <= sizes.keys():
        raise InputError(f"the tolerances in {label} cannot be converted to the targets' unit. Give both in one unit")
    notes.append(f"Converted the tolerances to {final}.")
    converted: Floats = column.values * np.array([sizes[unit or ""] / sizes[final or ""] for unit in units])
    return converted


def _in_one_unit(
    table: Table,
    columns: list[int],
    lines: list[int],
    values: list[Floats],
    units: list[list[str | None]],
    given: str | None,
    notes: list[str],
) -> tuple[str | None, list[Floats]]:
    named = [unit for unit in dict.fromkeys(chain(*units)) if unit]
    if given and len(named) < 2:
        note_given_unit(given, named[0] if named else table.stated_unit, notes)
        return given, values
    headings = [table.headings[column] for column in columns]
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
    if 0 < len(bare) < len(columns) * len(lines):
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
