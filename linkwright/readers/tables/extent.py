"""Finds where a table begins and ends: which rows are points, and which are titles, labels, totals or notes."""

import re
from functools import partial

from linkwright.errors import InputError
from linkwright.readers.common.text import quoted
from linkwright.readers.tables.headings import AXES, heading, names_targets
from linkwright.readers.tables.numbers import is_missing, numeral
from linkwright.readers.tables.rows import SAMPLE, Row, column_values, split
from linkwright.readers.tables.totals import MOST_TOTALS, holds_statistic, summary_rows

Pattern = tuple[int, ...]
"""The columns in which the table's rows have numbers."""

SUMMARY = re.compile(
    r"(?:(?:sub)?totals?|sum|summe|mean|average|avg|mittelwert|median|min|max|minimum|maximum|range|count|variance"
    r"|sd|std|stdev|std\.? ?dev|standard deviation|centroid)(?: [xyz])?[.:]?",
    re.IGNORECASE,
)
# A number with signs that we do not read, such as an accountant's `(4.5)`, or `~4.5`. `#1` and `[,1]` are names.
MARKED_NUMBER = re.compile(r"(?![#\[])\W++\d[\d\W]*+")
POINT_NAME = re.compile(r"\w{1,2}\W*|.*\d\W*")
PROSE = re.compile(r"[^,;\t]*? [^\W\d]{3}")
WORD = re.compile(r"(?!inf)[*(]*+ ?[^\W\d]", re.IGNORECASE)


def first_data_row(rows: list[Row], pattern: Pattern) -> int:
    """Where the points begin. A first row with a damaged cell is data, so that it is refused and not skipped."""
    header, numbers = None, 0
    for index, row in enumerate(rows[:SAMPLE]):
        if not row.numeric and names_targets(row.cells):
            header = index
        elif set(pattern) <= set(row.numeric):
            numbers += row.numeric == pattern
            if numbers > 2 or header is not None:
                break
    first = 0 if header is None else header + 1
    full = next((index for index in range(first, len(rows)) if set(pattern) <= set(rows[index].numeric)), None)
    # Rows like the table's own above a header make a track of their own.
    if full is None or (numbers > 2 and header is not None and len(rows[0].numeric) >= 2):
        first, full = 0, next(index for index, row in enumerate(rows) if row.numeric == pattern)
        header = None
    if header is not None:
        return next(
            index
            for index in range(first, full + 1)
            if index == full or (_resembles_point(rows[index], pattern) and not _is_numbered_label(rows[index]))
        )
    if rows[full].cells == ["", *map(str, range(len(rows[full].cells) - 1))] and full + 1 < len(rows):
        return full + 1
    while full > first and _is_damaged(rows[full - 1], pattern, len(rows) - full):
        full -= 1
    return full


def refuse_point_in_title(titles: list[Row], first: Row, separator: str) -> None:
    """With no header between them and the table, text followed by a row's worth of numbers may be its first point."""
    for title in titles[-SAMPLE:]:
        cells = [cell for cell in split(re.sub(r"[=:(\[{)\]}\"]", separator, title.text), separator) if cell]
        numbers = next((count for count, cell in enumerate(reversed(cells)) if not numeral(cell)), len(cells))
        if len(cells) > numbers == len(first.numeric):
            raise InputError(
                f"line {title.line} could be a title or the first point: {quoted(title.text.strip())}. "
                "If it is a point, delete the text before its numbers. If not, start the line with #"
            )


def points_and_asides(
    rows: list[Row], pattern: Pattern, titles: list[Row], notes: list[str]
) -> tuple[list[Row], list[Row]]:
    """The rows that are meant as points, and the labels, totals and notes that stand among and below them."""
    known_labels = {_without_digits(title) for title in titles[-SAMPLE:] if _is_numbered_label(title)}
    points: list[Row] = []
    asides: list[Row] = []
    blocks: list[list[Row]] = []
    asides_above = 0
    for paragraph in _paragraphs(rows):
        # Checking a total takes a pass over the table, so only the first few rows under it are checked.
        may_be_totals = len(asides) - asides_above + len(paragraph) <= MOST_TOTALS
        if blocks and len(blocks[-1]) > 1 and _is_foot(paragraph, blocks[-1], pattern, may_be_totals):
            asides += paragraph
            continue
        end = len(paragraph)
        while end > (0 if points else 1) and _is_last_word(paragraph[end - 1], pattern):
            end -= 1
        before = len(points)
        for row in paragraph[:end]:
            (asides if points and _is_label(row, pattern, known_labels) else points).append(row)
        asides += paragraph[end:]
        if len(points) > before:
            blocks.append(points[before:])
            asides_above = len(asides)
    names = next((row.cells for row in reversed(titles[-3:]) if names_targets(row.cells)), [])
    totals = summary_rows(points, [column for column, name in enumerate(names) if heading(name).role in AXES], notes)
    if places := {row.place for row in totals}:
        return [row for row in points if row.place not in places], sorted(asides + totals, key=lambda row: row.place)
    if len(blocks) == 2 and len(blocks[1]) <= min(3, len(blocks[0]) / 2):
        notes.append(f"The rows from line {blocks[1][0].line} stand apart, and were read as points, not as totals.")
    return points, asides


def _paragraphs(rows: list[Row]) -> list[list[Row]]:
    """The runs of rows with no empty line, rule or comment between them."""
    paragraphs: list[list[Row]] = []
    for row in rows:
        if not paragraphs or row.line > paragraphs[-1][-1].line + 1:
            paragraphs.append([])
        paragraphs[-1].append(row)
    return paragraphs


def _is_damaged(row: Row, pattern: Pattern, rows_below: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if filled in ([str(rows_below)], ["0", "1"], ["0", "1", "2"]):  # a count of the points, or numbers of columns
        return False
    if len(filled) == 1 and any(sum(map(bool, map(numeral, split(row.text, other)))) >= 2 for other in "\t;,"):
        return True
    cells = [row.cell(column) for column in pattern]
    if all(map(MARKED_NUMBER.fullmatch, cells)):
        return True
    return any(map(numeral, cells)) and all(is_missing(cell) or re.search(r"\d|inf|###", cell, re.I) for cell in cells)


def _resembles_point(row: Row, pattern: Pattern) -> bool:
    cells = [row.cell(column) for column in pattern]
    has_number = any(re.match(r"[-+.]*\d", cell) for cell in cells) or bool(row.numeric)
    return has_number or all(map(MARKED_NUMBER.fullmatch, cells))


def _is_numbered_label(row: Row) -> bool:
    return bool(re.fullmatch(r"(?:track|trial|marker|point|object|path|curve|run)[\s,;:#]*+\d++\W*+", row.text, re.I))


def _without_digits(row: Row) -> str:
    return re.sub(r"[\d\W]+", "", row.text)


def _is_label(row: Row, pattern: Pattern, known_labels: set[str]) -> bool:
    """Text in the place of numbers. `Trial 2` is a label too, if `Trial 1` stands above the table."""
    if _resembles_point(row, pattern):
        return bool(known_labels) and _is_numbered_label(row) and _without_digits(row) in known_labels
    is_formula = any(row.cell(column).startswith("=") for column in pattern)
    return not is_formula and not all(is_missing(row.cell(column)) for column in pattern)


def _is_last_word(row: Row, pattern: Pattern) -> bool:
    """Whether a row at the end of a paragraph is a total or text."""
    return bool(SUMMARY.fullmatch(next(filter(None, row.cells)))) or not _resembles_point(row, pattern)


def _is_foot(paragraph: list[Row], table: list[Row], pattern: Pattern, may_be_totals: bool) -> bool:
    """Whether none of the rows below an empty one is like the table's own."""
    labels: set[str] = set()
    announced = False
    for row in paragraph:
        is_summary = any(map(SUMMARY.fullmatch, row.cells))
        if _resembles_point(row, pattern) and not (is_summary or announced):
            label = _foreign_label(row, table[-MOST_TOTALS:])
            if label and label not in labels:  # a label that repeats names a track
                labels.add(label)
            elif not may_be_totals or not _is_unlabelled_total(row, table, alone=len(paragraph) == 1):
                return False
        announced = is_summary and not row.numeric
    return True


def _foreign_label(row: Row, table: list[Row]) -> str:
    """The text that opens the row, if the table has nothing like it in that column."""
    column, cell = next((column, cell) for column, cell in enumerate(row.cells) if cell)
    if not WORD.match(cell) or is_missing(cell):
        return row.text if len(row.numeric) < 2 and PROSE.match(row.text.strip()) else ""
    words = [each for other in table if (each := other.cell(column)) and WORD.match(each)]
    # Beside `P1` and `P2`, or `A` and `B`, a whole word is not another point's name.
    if words and (POINT_NAME.fullmatch(cell) or not all(map(POINT_NAME.fullmatch, words))):
        return ""
    return row.text if len(row.numeric) < 2 else cell


def _is_unlabelled_total(row: Row, table: list[Row], alone: bool) -> bool:
    """Whether the row lacks the number or the name that opens every other, or holds a statistic of the columns."""
    lacks_number = not row.cells[0] and len(row.numeric) >= 2 and all(other.cells[0] for other in table)
    return lacks_number or holds_statistic(row, partial(column_values, table), alone)
