"""Splits text into rows of cells, with the separator that the text turns out to use."""

import csv
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.text import MOST_LINES
from linkwright.readers.common.trace import Floats
from linkwright.readers.common.units import unit_of
from linkwright.readers.tables.folded import unfolded_lines
from linkwright.readers.tables.headings import names_targets
from linkwright.readers.tables.listings import Line, listed_lines, with_common_factor
from linkwright.readers.tables.numbers import ERROR_CELL, numeral, rough_value

LONGEST_LINE = 20_000
MOST_COLUMNS = 500
SAMPLE = 300
SEPARATORS = ("\t", ";", "|", " ", ",")  # the comma is last, because it may be a decimal mark

PLAIN_FORMS = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms of ASCII
    **dict.fromkeys((0x2212, 0x2010, 0x2011, 0x2013), ord("-")),
    **dict.fromkeys((0xA0, 0x2009, 0x202F, 0x3000), ord(" ")),
    **dict.fromkeys((0x200B, 0x200E, 0x200F, 0x202A, 0x202C)),  # invisible
    0x2019: ord("'"),
}
# A spreadsheet's `#N/A` or `####` is a cell, and not a comment.
COMMENT = re.compile(rf"(?!{ERROR_CELL}|###+[,;\t] *-?\d)(?:#+|//+|%+|!)")
END_COMMENT = re.compile(rf"(?<=\d) +(?!{ERROR_CELL})(?:#|//)(?!\d).*")
DECORATION = re.compile(r"(?:```|~~~).*|[-=_*+|: \t]+")
WRAPPED = re.compile(r'[(\[{]([^()\[\]{}]*)[)\]}][,;]?|"([^"]*)"|\|(.*)\|')
OTHER_SEPARATOR = re.compile(r"(?!\[\d+,\]).*[,;]")  # R labels a matrix's rows `[1,]`
OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
SPACED_CELL = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|((?:[(\[][^()\[\]]*[)\]]|\S)+)""")


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]
    place: int = 0
    """Its place among all the rows and comments, since one line may hold many."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def numeric(self) -> tuple[int, ...]:
        """The columns in which this row has numbers."""
        return tuple(column for column, cell in enumerate(self.cells) if cell and numeral(cell))


def split_rows(text: str, notes: list[str], separator: str | None = None) -> tuple[list[Row], list[Row], str]:
    """The rows that have content, the comments (which have no cells), and the separator."""
    if text.count("\n") > MOST_LINES:
        raise InputError(f"the file has more than the limit of {MOST_LINES:,} lines. Export fewer rows")
    text = text if text.isascii() else text.translate(PLAIN_FORMS)
    if numbered := listed_lines(text, notes) or (None if separator else unfolded_lines(text, notes)):
        separator = None
    lines, comments = _lines(numbered or list(enumerate(with_common_factor(text.split("\n"), notes), 1)))
    declared = re.fullmatch(r"sep=(.)", lines[0].text.strip(" "), re.IGNORECASE) if lines else None
    if declared and declared[1] != '"':
        separator, lines = declared[1], lines[1:]
    elif separator is None:
        separator = _separator([(row.line, row.text[:1000]) for row in lines[:SAMPLE]])
    for row in lines:
        row.cells.extend(split(row.text, separator))
        if len(row.cells) > MOST_COLUMNS:
            raise InputError(f"line {row.line} has more than the limit of {MOST_COLUMNS} columns. Export fewer columns")
    return [row for row in lines if any(row.cells)], comments, separator


def split(text: str, separator: str) -> list[str]:
    if separator in ", ":
        text = text.rstrip("; ")
    if separator == " ":
        return _split_at_spaces(text)
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True)) if '"' in text else None
    cells = [cell.strip() for cell in cells or text.split(separator)]
    return [re.sub(r"^'([^']*)'$", r"\1", cell) for cell in cells] if "'" in text else cells


def column_values(rows: list[Row], column: int) -> Floats:
    """The column's rough values, with NaN where a cell has none."""
    return np.array([rough_value(row.cell(column)) for row in rows], dtype=np.float64)


def usual_pattern(rows: list[Row]) -> tuple[tuple[int, ...], int]:
    """The commonest set of two or more columns with numbers, and how many rows have it."""
    patterns = Counter(pattern for row in rows if len(pattern := row.numeric) >= 2)
    return max(patterns.items(), key=lambda item: (item[1], len(item[0])), default=((), 0))


def usual_width(rows: list[Row]) -> int:
    """The number of columns that most of the first rows fill."""
    widths = sorted(max(column for column, cell in enumerate(row.cells) if cell) + 1 for row in rows[:SAMPLE])
    return widths[len(widths) // 2]


def _lines(numbered: list[Line]) -> tuple[list[Row], list[Row]]:
    """The lines that have content, still without cells, and the comments."""
    raw = [content for _, content in numbered]
    lines, comments = [], []
    for index, content in enumerate(raw):
        line = numbered[index][0]
        if len(content) > LONGEST_LINE:
            raise InputError(f"line {line} is longer than {LONGEST_LINE:,} characters. Put one point on each line")
        bare = content.strip()
        if not bare or DECORATION.fullmatch(bare):
            continue
        if comment := COMMENT.match(bare):
            comments.append(Row(line, bare[comment.end() :].lstrip(" "), [], index))
            continue
        if '"' in content:
            content = _with_continuation(raw, index, line)
        elif "#" in content or "//" in content:
            content = END_COMMENT.sub("", content)
        if wrapped := WRAPPED.fullmatch(content.strip(" ")):
            content = wrapped[wrapped.lastindex or 0]
        lines.append(Row(line, content, [], index))
    return lines, comments


def _with_continuation(raw: list[str], index: int, line: int) -> str:
    """The line, joined with those that a quoted cell runs over. They are left blank."""
    content = raw[index]
    while content.count('"') % 2 and OPEN_QUOTE.search(content) and len(content) < LONGEST_LINE:
        end = next((ahead for ahead in range(index + 1, min(index + 4, len(raw))) if '"' in raw[ahead]), None)
        if end is None or not re.match(r'[^"]*"(?:[,;\t]|$)', raw[end]) or raw[end].startswith('"'):
            break
        content = " ".join([content, *raw[index + 1 : end + 1]])
        raw[index + 1 : end + 1] = [""] * (end - index)
        index = end
    if len(content) > LONGEST_LINE or (content.count('"') % 2 and OPEN_QUOTE.search(content)):
        raise InputError(f"line {line} opens a quotation mark that is not closed. Close it or remove it")
    return content


def _separator(lines: list[Line]) -> str:
    """The first separator that finds two numbers in about as many lines as any other does."""
    tables = {}
    for separator in SEPARATORS:
        rows = [Row(line, text, split(text, separator)) for line, text in lines]
        if separator == " ":
            rows = [row for row in rows if all(numeral(cell) or not OTHER_SEPARATOR.match(cell) for cell in row.cells)]
        tables[separator] = [row for row in rows if len(row.numeric) >= 2]
    most = max(map(len, tables.values()))
    if not most:
        return max(("\t", ";", ","), key=lambda separator: sum(separator in text for _, text in lines))
    chosen = next(separator for separator in SEPARATORS if len(tables[separator]) > 0.6 * most)
    # Under a header like `x;y`, the line `1,5;` lacks its y, and is not the point (1, 5).
    if chosen == ",":
        for separator in ("\t", ";"):
            headers = (text for _, text in lines if separator in text and "," not in text)
            if any(names_targets(split(text, separator)) for text in headers):
                return separator
    # Tabs that only line the columns up leave the numbers in different cells from row to row.
    if chosen == "\t" and usual_pattern(tables["\t"])[1] < usual_pattern(tables[" "])[1] == most:
        return " "
    return chosen


def _split_at_spaces(text: str) -> list[str]:
    """A unit stays with the number or the name before it."""
    cells: list[str] = []
    for in_double_quotes, in_single_quotes, word in SPACED_CELL.findall(text):
        follows_name = bool(cells) and word.startswith(("(", "[")) and not cells[-1].endswith((")", "]"))
        if follows_name or (cells and unit_of(word) and cells[-1][-1:].isdigit()):
            cells[-1] += " " + word
        else:
            cells.append(word or (in_double_quotes or in_single_quotes).strip())
    return cells
