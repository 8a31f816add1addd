"""Finds the table among a file's rows: its titles, its header, its units and its foot."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from linkwright.errors import InputError
from linkwright.readers.common.text import counted, quoted
from linkwright.readers.common.units import MILLIMETRES, unit_of
from linkwright.readers.tables.headings import AXES, Heading, heading, names_axes
from linkwright.readers.tables.numbers import is_missing, numeral
from linkwright.readers.tables.rows import SAMPLE, SEPARATORS, Row, split, split_rows, usual_pattern

SUMMARY = re.compile(r"(?:totals?|sum|summe|mean|average|avg|mittelwert|median|min|max|std|stdev|count):?", re.I)
STATED_UNIT = re.compile(r"(?:\b(?:units?|einheit|in)\b[\s:=,;\"]+|[(\[])([^\W\d]+)(?![\w/])", re.I)
SECOND_WORDS = re.compile(r"angle|pos|position|coord|coordinate|value|in|mm|cm|m|deg|rad|/", re.I)
PROSE = {"and", "vs", "vs.", "versus", "against", "of", "then", "the"}


@dataclass(frozen=True)
class Table:
    headings: list[Heading]
    """One for each column. Without a header, their text is empty."""
    rows: list[Row]
    separator: str
    stated_unit: str | None
    """The unit of length that a title or a comment gives."""
    first_column: int | None = None
    """In a workbook, the number of the sheet's columns before the first of these."""

    def letters(self, column: int) -> str:
        """What a spreadsheet calls the column. Empty for a text file."""
        letters, number = "", 0 if self.first_column is None else self.first_column + column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def label(self, column: int) -> str:
        text = self.headings[column].text
        return f"column {self.letters(column) or column + 1}" + (f" ({quoted(text)})" if text else "")


def read_table(text: str, notes: list[str], separator: str | None = None) -> Table:
    rows, comments, separator = split_rows(text, separator)
    _refuse_sideways(rows)
    pattern, _ = usual_pattern(rows[:SAMPLE])
    if not pattern:
        last = rows[:SAMPLE][-1] if rows else None
        seen = f" up to line {last.line}, which reads {quoted(last.text)}" if last else ""
        raise InputError(
            f"the file has no points: no line holds two numbers{seen}. "
            "Write x and y on each line, with a comma, a semicolon, a tab or spaces between them"
        )
    width = _width([row for row in rows[:SAMPLE] if row.numeric == pattern])
    rows[:SAMPLE] = [_as_header(row, width) for row in rows[:SAMPLE]]
    start = _first_data_row(rows, pattern)
    titles, rows = rows[:start], _without_foot(rows[start:], pattern, notes)
    comments = [comment for comment in comments if comment.line < rows[0].line]
    names = _take_header(titles, rows, pattern, separator) or _commented_header(comments, rows, separator)
    if titles:
        first = f"line {titles[0].line}, {quoted(titles[0].text.strip(separator))}"
        notes.append(f"Skipped {counted(len(titles), 'line')} above the table, starting at {first}.")
    if not names and rows[0].cells == ["0", "1"] and all("." in cell for row in rows[1:3] for cell in row.cells):
        notes.append(f"Line {rows[0].line} was read as the point (0, 1). If it numbers the columns, delete it.")
    names = _aligned(names, rows, separator)
    width = max(len(row.cells) for row in rows)
    headings = [heading(name) for name in names + [""] * (width - len(names))]
    return Table(headings, rows, separator, _stated_unit(titles + comments))


def _refuse_sideways(rows: list[Row]) -> None:
    starts = [row for row in rows[:SAMPLE] if len(row.numeric) >= 2]
    if 2 <= len(starts) <= 6 and {"x", "y"} <= {heading(row.cells[0]).role for row in starts}:
        raise InputError(
            f"line {starts[0].line}: the points run across the rows. Transpose the table, so that x and y are columns"
        )


def _as_header(row: Row, width: int) -> Row:
    """The row split anew, if it is a header that was typed with another separator than the points."""
    if len(row.cells) == 1:
        for separator in SEPARATORS:
            names = _spaced_names(row.text, width) if separator == " " else split(row.text, separator)
            if len(names) == width and names_axes(names) and all(heading(name).role for name in names):
                return row._replace(cells=names, text=" ".join(f'"{name}"' for name in names))
    return row


def _first_data_row(rows: list[Row], pattern: tuple[int, ...]) -> int:
    """Where the points begin. A first row with a damaged cell is data, so that it is refused and not skipped."""
    header, numbers = None, 0
    for index, row in enumerate(rows[:SAMPLE]):
        if not row.numeric and names_axes(row.cells):
            header = index
        elif set(pattern) <= set(row.numeric):
            numbers += row.numeric == pattern
            if numbers > 2 or header is not None:
                break
    first = 0 if header is None else header + 1
    full = next((index for index in range(first, len(rows)) if set(pattern) <= set(rows[index].numeric)), None)
    # Rows like the table's own above a header make a table of their own, which is refused further on.
    if full is None or (numbers > 2 and header is not None and len(rows[0].numeric) >= 2):
        first, full = 0, next(index for index, row in enumerate(rows) if row.numeric == pattern)
        header = None
    if header is not None:
        return next(index for index in range(first, full + 1) if _resembles_point(rows[index], pattern))
    if rows[full].cells == ["", *map(str, range(len(rows[full].cells) - 1))] and full + 1 < len(rows):
        return full + 1
    while full > first and _is_damaged(rows[full - 1], pattern, len(rows) - full):
        full -= 1
    return full


def _is_damaged(row: Row, pattern: tuple[int, ...], rows_below: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if filled in ([str(rows_below)], ["0", "1"], ["0", "1", "2"]):  # a count of the points, or numbers of columns
        return False
    if len(filled) == 1 and any(sum(map(bool, map(numeral, split(row.text, other)))) >= 2 for other in "\t;,"):
        return True
    cells = [row.cell(column) for column in pattern]
    return any(map(numeral, cells)) and all(is_missing(cell) or re.search(r"\d|inf|###", cell, re.I) for cell in cells)


def _without_foot(rows: list[Row], pattern: tuple[int, ...], notes: list[str]) -> list[Row]:
    end = len(rows)
    while end > 1 and _is_foot(rows[end - 1], pattern):
        end -= 1
    if end < len(rows):
        first = f"line {rows[end].line}, {quoted(rows[end].text)}"
        notes.append(f"Skipped {counted(len(rows) - end, 'line')} below the table, starting at {first}.")
    return rows[:end]


def _is_foot(row: Row, pattern: tuple[int, ...]) -> bool:
    first = next(cell for cell in row.cells if cell)
    return bool(SUMMARY.fullmatch(first)) or not _resembles_point(row, pattern)


def _resembles_point(row: Row, pattern: tuple[int, ...]) -> bool:
    return bool(row.numeric) or any(re.match(r"[-+.]*\d", row.cell(column)) for column in pattern)


def _take_header(titles: list[Row], rows: list[Row], pattern: tuple[int, ...], separator: str) -> list[str]:
    """The columns' names, with their units. The rows that give them are taken out of `titles`."""
    units = titles.pop().cells if titles and _is_units_row(titles[-1]) else []
    named = [index for index, row in enumerate(titles) if not row.numeric and names_axes(row.cells)]
    names: list[str] = []
    if titles:
        index = named[-1] if named else len(titles) - 1
        row = titles[index]
        names = _spaced_names(row.text, _width(rows)) if separator == " " else row.cells
        if named and not names and heading(row.cells[0]).role:
            raise InputError(
                f"line {row.line}: the names do not line up with the {_width(rows)} columns below them. "
                "Give each column a name without spaces, or separate the columns with commas"
            )
        covered = sum(column < len(names) and bool(names[column]) for column in pattern)
        if len(names) == 1 and heading(names[0]).name in AXES:
            raise InputError(f"line {row.line} names only one column. Give the points a column x and a column y")
        if names and (named or (covered >= max(2, len(pattern) - 1) and not row.numeric)):
            del titles[index]
            axes = [role for name in names if (role := heading(name).role) in AXES]
            if index and len(set(axes)) < len(axes) and len(set(names)) < len(names):
                names = _grouped(titles.pop(index - 1).cells, names)
        else:
            names = []
    units = [re.sub(r"^[(\[]|[)\]]$", "", unit).strip("-") for unit in units]
    return [f"{name} ({unit})".strip() if unit else name for name, unit in zip_longest(names, units, fillvalue="")]


def _is_units_row(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(row.cells) < 2 or row.numeric or names_axes(cells):
        return False
    units = [unit for cell in cells if (unit := unit_of(cell.strip("()[]")))]
    if units.count("in") == 1 < len(cells):  # the word, as in `Points in mm`
        units.remove("in")
    return len(units) >= min(2, len(cells)) or all(cell[0] in "([" for cell in cells)


def _grouped(groups: list[str], names: list[str]) -> list[str]:
    """Tell repeated names apart by the row above them, where a group is named over its first column."""
    group, result = "", []
    for above, name in zip_longest(groups[: len(names)], names, fillvalue=""):
        group = above or group
        result.append(f"{group} {name}".strip() if name else "")
    return result


def _spaced_names(text: str, width: int) -> list[str]:
    """One name for each column, from a line in which spaces also stand inside names. Empty if there is no way."""
    words, joined = split(text, " "), list[str]()
    for word in words:
        if joined and SECOND_WORDS.fullmatch(word.split(" ")[0]):
            joined[-1] += " " + word
        else:
            joined.append(word)
    ways = (words, re.split(r"\s{2,}|\t", text.strip()), joined)
    return next((way for way in ways if len(way) == width and not PROSE.intersection(way)), [])


def _commented_header(comments: list[Row], rows: list[Row], separator: str) -> list[str]:
    width = _width(rows)
    for comment in reversed(comments[-SAMPLE:]):
        text = re.sub(r"^\s*(?:columns|fields)\s*:\s*", "", comment.text, flags=re.I)
        for names in (split(text, separator), split(text, ","), _spaced_names(text, width)):
            if len(names) == width and names_axes(names) and not any(map(numeral, names)):
                return names
    return []


def _aligned(names: list[str], rows: list[Row], separator: str) -> list[str]:
    """The names, once it is certain that every row has its cells under the right ones."""
    named = max((column + 1 for column, name in enumerate(names) if name), default=0)
    if named and names[0] and _width(rows) == named + 1 and _has_row_labels(rows):
        names, named = ["", *names], named + 1
    width = named or _width(rows)
    for row in rows:
        if separator == " " and named and len(row.cells) < named and row.numeric and named > 2:
            raise InputError(
                f"line {row.line} has {counted(len(row.cells), 'cell')} for {named} columns, and spaces do not show "
                "which is missing. Fill it in, or delete the line"
            )
        if len(row.cells) <= width or not any(map(numeral, row.cells[width:])):
            continue
        split_number = separator == "," and any(cell.isdigit() for cell in row.cells[1:])
        if split_number or not named or separator == " ":
            advice = "Remove the extra numbers, or give every column a name"
            if split_number:
                advice += ". If the commas are decimal marks too, separate the columns with semicolons"
            other = "the header names" if named else "the other rows have"
            raise InputError(f"line {row.line} has {len(row.cells)} cells, but {other} {width}. {advice}")
    return names


def _has_row_labels(rows: list[Row]) -> bool:
    """Whether the first column labels the rows, which some programs leave out of the header."""
    cells = [row.cells[0] for row in rows[:SAMPLE]]
    counts = ([str(first + index) for index in range(len(cells))] for first in (0, 1))
    return cells in counts or all(cell and not numeral(cell) for cell in cells)


def _width(rows: list[Row]) -> int:
    widths = sorted(max(column for column, cell in enumerate(row.cells) if cell) + 1 for row in rows[:SAMPLE])
    return widths[len(widths) // 2]


def _stated_unit(rows: list[Row]) -> str | None:
    units = {unit_of(word) for row in rows[:SAMPLE] for word in STATED_UNIT.findall(row.text)} & {*MILLIMETRES, "px"}
    return units.pop() if len(units) == 1 else None
