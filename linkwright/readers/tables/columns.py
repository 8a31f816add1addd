"""Chooses the columns that hold the targets: a path or a function, with its angles, weights and tolerances."""

import math
from collections.abc import Sequence
from itertools import pairwise

from linkwright.errors import InputError
from linkwright.readers.common.text import MOST_LISTED, quoted
from linkwright.readers.common.units import DEGREES, MILLIMETRES
from linkwright.readers.tables.headings import AXES, OUTPUT_QUANTITIES, PLUS_OR_MINUS
from linkwright.readers.tables.numbers import is_missing, is_unset, numeral, rises_evenly, rough_value
from linkwright.readers.tables.table import Table

FLAT = 1e-3  # the most that a third coordinate may vary, as a share of the path's size
RATES = {"v", "a", "f", "d"}  # beside a plain x and y, `v_x` is a velocity and not a second path
MOST_POSES = 20  # a longer table with even steps is likelier to be a recording
WHERE_TO_NAME = "in a line above the numbers, such as 'x,y,orientation' or 'x,y,crank angle'"
CHOOSE = "Choose two with --columns X,Y, by name or by number"
CONTENTS = {
    "crank angle": "crank angles",
    "orientation": "the coupler's orientations",
    "output": "the output",
    "weight": "weights",
    "tolerance": "tolerances",
}

Columns = dict[str, int]
"""The column of each thing that the table gives: `x` and `y` or else `output`, and any others in `CONTENTS`."""


def choose_columns(table: Table, wanted: Sequence[str] | None, notes: list[str]) -> Columns:
    columns: Columns = {}
    if wanted is not None:
        columns["x"], columns["y"] = _requested(table, wanted)
    elif not _is_function(table, notes):
        columns["x"], columns["y"] = _named(table, notes) or _guessed(table, notes)
    is_path = bool(columns)
    for content, words in CONTENTS.items():
        found = [column for column in _holding(table, content, is_path) if column not in columns.values()]
        if len(found) > 1:
            raise InputError(f"{words} could be in any of {_listed(table, found)}. Rename or delete all but one")
        if found:
            notes.append(f"Took {words} from {table.label(found[0])}.")
            columns[content] = found[0]
    unused = [
        column
        for column, heading in enumerate(table.headings)
        if column not in columns.values() and (heading.text or _is_numeric(table, column))
    ]
    if angles := [column for column in unused if is_path and table.headings[column].role == "angle"]:
        notes.append(
            f"Did not use the angles in {_listed(table, angles)}. "
            "To use such a column, name it 'crank angle (deg)' or 'orientation (deg)'."
        )
    if others := [column for column in unused if column not in angles]:
        notes.append(f"Did not use {_listed(table, others)}.")
    return columns


def _holding(table: Table, content: str, is_path: bool) -> list[int]:
    """The columns whose names promise that content, and that are not empty."""
    found = []
    for column, heading in enumerate(table.headings):
        cells = (row.cell(column) for row in table.rows)
        if content == "crank angle":
            holds = heading.role == "crank" and not all(map(is_unset, cells))
        elif content == "orientation":
            holds = is_path and heading.role == content and not all(map(is_missing, cells))
        elif content == "output":
            holds = not is_path and heading.quantity in OUTPUT_QUANTITIES and not all(map(is_missing, cells))
        else:  # a path's tolerance is a distance, so one in degrees is about something else
            suits = heading.quantity == content and not (is_path and (heading.unit in DEGREES or heading.role))
            holds = suits and any(PLUS_OR_MINUS.sub("", cell).lstrip(" .-+")[:1].isdigit() for cell in cells)
        if holds:
            found.append(column)
    return found


def _is_fit_column(table: Table, column: int) -> bool:
    return table.headings[column].quantity in ("weight", "tolerance")


def _is_function(table: Table, notes: list[str]) -> bool:
    """Whether the table has a crank and an output, and no two columns that could be a path."""
    headings = table.headings
    outputs = _holding(table, "output", is_path=False)
    if not outputs or len({each.role for each in headings}.intersection(AXES)) >= 2:
        return False
    if not _holding(table, "crank angle", is_path=False):
        return False
    plain = [column for column, each in enumerate(headings) if each.role in ("", *AXES) and _is_numeric(table, column)]
    plain = [column for column in plain if not _is_fit_column(table, column)]
    if len(plain) >= 2 and (others := [column for column in plain if column not in outputs]):
        notes.append(f"The table was read as a path. If it is a function, delete {_listed(table, others)}.")
    return len(plain) < 2


def _function_advice(table: Table) -> str:
    if not any(each.role in ("crank", "angle") or each.quantity in OUTPUT_QUANTITIES for each in table.headings):
        return ""
    return ". For a function, name the columns 'crank angle (deg)' and 'output angle (deg)' or 'travel (mm)'"


def _requested(table: Table, wanted: Sequence[str]) -> tuple[int, int]:
    x, y = (_find(table, str(name).strip()) for name in wanted)
    if x == y:
        raise InputError(f"--columns gives {table.label(x)} twice. Choose two different columns")
    return x, y


def _find(table: Table, name: str) -> int:
    headings, folded = table.headings, " ".join(name.lower().split())
    if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(headings):
        return int(name) - 1
    for key, names in (
        (name, [heading.text for heading in headings]),
        (folded, [heading.text.lower() for heading in headings]),
        (folded, [heading.name for heading in headings]),
        # Under the heading `Toe`, the column `X1` answers to `Toe X` and to `X1`.
        (folded, [heading.name.rstrip("0123456789") for heading in headings]),
        (folded, [heading.name.rpartition(" ")[2] if heading.role in AXES else "" for heading in headings]),
        (name.upper(), [table.letters(column) for column in range(len(headings))]),
    ):
        found = [column for column, text in enumerate(names) if text and text == key]
        if len(found) > 1:
            raise InputError(f"{quoted(name)} could be {_listed(table, found)}. Give --columns the column's number")
        if found:
            return found[0]
    raise InputError(
        f"there is no column {quoted(name)}. The file has {_listed(table, range(len(headings)))}. {CHOOSE}"
    )


def _named(table: Table, notes: list[str]) -> tuple[int, int] | None:
    """The columns that the header calls x and y, if it names two axes."""
    headings = table.headings
    axes = [column for column, heading in enumerate(headings) if heading.role in AXES]
    if len({headings[column].role for column in axes}) < 2:
        return None
    if sum(not headings[column].track for column in axes) >= 2:
        axes = [column for column in axes if headings[column].track not in RATES]
    if len({headings[column].role for column in axes}) < len(axes):
        axes = _only_track(table, axes)
    axes.sort(key=lambda column: headings[column].role)
    if len(axes) == 3:
        axes = _plane(table, axes, notes)
    x, y = axes
    if (headings[x].name, headings[y].name) != ("x", "y"):
        notes.append(f"Took x from {table.label(x)} and y from {table.label(y)}.")
    return x, y


def _only_track(table: Table, axes: list[int]) -> list[int]:
    """The axes of the one thing that the table follows. Several things are refused."""
    tracks: dict[tuple[str, int], dict[str, int]] = {}
    for column in axes:
        heading, repeat = table.headings[column], 0
        while heading.role in tracks.setdefault((heading.track, repeat), {}):
            repeat += 1
        tracks[heading.track, repeat][heading.role] = column
    paths = [[track[axis] for axis in sorted(track)] for track in tracks.values() if len(track) >= 2]
    if len(paths) == 1 and all(repeat == 0 for _, repeat in tracks):
        return paths[0]
    if len(paths) < 2:
        raise InputError(f"x and y could be any of {_listed(table, axes)}. {CHOOSE}")
    choices = [
        f"{quoted(table.headings[x].text)} and {quoted(table.headings[y].text)} (--columns {x + 1},{y + 1})"
        for x, y, *_ in paths[:MOST_LISTED]
    ]
    raise InputError(f"{len(paths)} pairs of columns could be the path. Choose one: {', or '.join(choices)}")


def _plane(table: Table, axes: list[int], notes: list[str]) -> list[int]:
    """The two of x, y and z that are left when the constant one is dropped."""
    for row in table.rows:
        if not is_missing(cell := row.cell(axes[2])) and not numeral(cell) and numeral(row.cell(axes[0])):
            raise InputError(
                f"line {row.line}, {table.label(axes[2])}: {quoted(cell)} is not a number. "
                "Correct it, or choose two other columns with --columns X,Y"
            )
    spans = [_span(table, column) for column in axes]
    for dropped in (2, 1, 0):
        if spans[dropped] <= FLAT * math.hypot(*spans):
            if any(row.cell(axes[dropped]) for row in table.rows):
                how = f"varies by only {spans[dropped]:.3g}" if spans[dropped] else "is constant"
                notes.append(f"The path lies in a plane, because {table.label(axes[dropped])} {how}.")
            return axes[:dropped] + axes[dropped + 1 :]
    least = min((2, 1, 0), key=spans.__getitem__)
    kept = ",".join(str(column + 1) for column in axes if column != axes[least])
    raise InputError(
        f"the path is not planar in any two axes: x, y and z vary by {spans[0]:g}, {spans[1]:g} and {spans[2]:g}. "
        f"To use its projection, choose two columns, such as --columns {kept}"
    )


def _guessed(table: Table, notes: list[str]) -> tuple[int, int]:
    """The path's columns where the header does not name them, judged by their values."""
    numeric = [column for column in range(len(table.headings)) if _is_numeric(table, column)]
    columns = [column for column in numeric if table.headings[column].role in ("", *AXES)]
    if len(plain := [column for column in columns if not _is_fit_column(table, column)]) >= 2:
        columns = plain
    if len(columns) < 2:
        found = f"There are numbers in {_listed(table, numeric)}" if numeric else "Most of its cells are not numbers"
        raise InputError(f"the file does not have both an x and a y column. {found}. {CHOOSE}{_function_advice(table)}")
    if len(columns) > 2:
        columns = _without_extras(table, columns)
    x, y = columns
    if table.headings[x].role == "y" or table.headings[y].role == "x":
        x, y = y, x
    notes.append(f"Took x from {table.label(x)} and y from {table.label(y)}. To choose others, use --columns X,Y.")
    return x, y


def _without_extras(table: Table, columns: list[int]) -> list[int]:
    """Drop a constant coordinate, and leading columns that count rows or time."""
    spans = {column: _span(table, column) for column in columns}
    # The second span is the measure, since a clock in the first may dwarf the path.
    varying = [column for column in columns if spans[column] > FLAT * sorted(spans.values())[-2]]
    while len(varying) > 2 and rises_evenly(_values(table, varying[0])):
        if len(varying) == 3 and _could_be_poses(table, varying):
            raise _two_meanings(table, varying, "a count or time, x and y", varying[1:])
        del varying[0]
    if len(columns) == 3 and varying == columns[::2] and _could_be_level_poses(table, columns):
        raise _two_meanings(table, columns, "x, y and z", varying)
    if len(varying) < 2 and len(columns) == 3:
        return columns[:2] if varying != columns[2:] else columns[1:]
    if len(varying) == 2:
        # Row numbers beside a level or upright line look like a path beside a constant z.
        first = _values(table, varying[0])
        counts = varying[0] == columns[0] and first[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(first))
        if not counts or (len(columns) == 3 and varying == columns[:2] and not any(_values(table, columns[2]))):
            return varying
    cause = "If they are x, y and z, the path is not planar. " if len(varying) == 3 else ""
    if len(varying) == 3 and _could_be_angles(table, varying[2]):
        cause += f"If they are x, y and an angle, name them {WHERE_TO_NAME}. "
    if len(table.rows) == 2:
        cause += "If one row is x and the other y, transpose the table. "
    if table.separator == "," and not any("." in row.text for row in table.rows):
        cause += "If the commas are decimal marks too, separate the columns with semicolons. "
    raise InputError(f"x and y could be any of {_listed(table, columns)}. {cause}{CHOOSE}")


def _could_be_angles(table: Table, column: int) -> bool:
    first = numeral(table.rows[0].cell(column))
    units = {table.headings[column].unit, first and first.unit}
    return not units & MILLIMETRES.keys() and all(abs(value) <= 360 for value in _values(table, column))


def _only_rises_or_falls(values: list[float]) -> bool:
    return values in (sorted(values), sorted(values, reverse=True))


def _could_be_poses(table: Table, columns: list[int]) -> bool:
    """Whether a first column that rises evenly is as likely to be x, before y and an angle, as to count the rows."""
    first, _, third = (_values(table, column) for column in columns)
    spans, step = [_span(table, column) for column in columns], first[1] - first[0]
    if not _could_be_angles(table, columns[2]) or spans[0] < spans[1] / 10 or abs(first[0]) > 100 * sum(spans):
        return False
    if step == 1 and first[0].is_integer():
        return len(first) <= MOST_POSES and _only_rises_or_falls(third) and spans[2] > 5 * max(spans[:2])
    return len(first) <= MOST_POSES or (step > 0.1 and spans[0] < 20 * spans[1])


def _could_be_level_poses(table: Table, columns: list[int]) -> bool:
    """Whether a few rows with a constant second column could be a body that turns as it moves along a level line."""
    moves_one_way = all(_only_rises_or_falls(_values(table, column)) for column in columns)
    return len(table.rows) <= MOST_POSES and moves_one_way and _could_be_angles(table, columns[2])


def _two_meanings(table: Table, columns: list[int], other_meaning: str, other_path: list[int]) -> InputError:
    choices = " or ".join(f"--columns {x + 1},{y + 1}" for x, y in (columns[:2], other_path))
    return InputError(
        f"{_listed(table, columns)} could be x, y and an angle, or {other_meaning}. Name them {WHERE_TO_NAME}, "
        f"or choose the path with {choices}"
    )


def _is_numeric(table: Table, column: int) -> bool:
    rows = table.rows[:: len(table.rows) // 100 + 1]
    return 2 * sum(rough_value(row.cell(column)) is not None for row in rows) >= len(rows)


def _values(table: Table, column: int) -> list[float]:
    return [value for row in table.rows if (value := rough_value(row.cell(column))) is not None]


def _span(table: Table, column: int) -> float:
    """How far a column varies, not counting the rows of zeros that pad the table."""
    rows, end = table.rows, len(table.rows)
    measured = [index for index, heading in enumerate(table.headings) if heading.role != "counter"]
    while end > 2 and not any(rough_value(rows[end - 1].cell(index)) for index in measured):
        end -= 1
    cells = {row.cell(column) for row in (rows[:end] if len(rows) - end >= 2 else rows)}
    values = [value for cell in cells if (value := rough_value(cell)) is not None]
    return max(values, default=0) - min(values, default=0)


def _listed(table: Table, columns: Sequence[int]) -> str:
    labels = [table.label(column) for column in columns[:MOST_LISTED]]
    if len(columns) > MOST_LISTED:
        labels.append(f"{len(columns) - MOST_LISTED} more")
    return " and ".join(filter(None, [", ".join(labels[:-1]), labels[-1]]))
