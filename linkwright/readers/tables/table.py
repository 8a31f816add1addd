"""Puts a table together from a file's rows: its header, the rows of one track, and its unit."""

import re
from dataclasses import dataclass

from linkwright.errors import InputError
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import counted, quoted
from linkwright.readers.tables.extent import Pattern, first_data_row, points_and_asides, refuse_point_in_title
from linkwright.readers.tables.header import as_header, commented_header, has_row_labels, stated_unit, take_header
from linkwright.readers.tables.headings import Heading, heading, names_targets
from linkwright.readers.tables.listings import LEFT_OUT, left_out
from linkwright.readers.tables.numbers import numeral
from linkwright.readers.tables.rows import SAMPLE, Row, split_rows, usual_pattern, usual_width
from linkwright.readers.tables.tracks import chosen_track

MARGINS = ",;\t "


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


def read_table(text: str, options: Options, notes: list[str], separator: str | None = None) -> Table:
    rows, comments, separator = split_rows(text, notes, separator)
    _refuse_sideways(rows)
    pattern = _pattern(rows)
    width = usual_width([row for row in rows[:SAMPLE] if row.numeric == pattern])
    rows[:SAMPLE] = [as_header(row, width) for row in rows[:SAMPLE]]
    start = first_data_row(rows, pattern)
    titles, (rows, asides) = rows[:start], points_and_asides(rows[start:], pattern, rows[:start], notes)
    if gap := next((row for row in asides if row.place < rows[-1].place and LEFT_OUT.fullmatch(row.cells[-1])), None):
        raise left_out(gap.line)
    opening = [comment for comment in comments if comment.place < rows[0].place]

    header_notes: list[str] = []
    names = _names(titles, opening, rows, pattern, separator, header_notes)
    others = sorted(titles + asides + comments, key=lambda row: row.place)
    track = chosen_track(rows, pattern, others, [heading(name) for name in names], options, notes)
    own_titles, own_comments = [row for row in track.above if row.cells], [row for row in track.above if not row.cells]
    if any(names_targets(row.cells) for row in own_titles) or commented_header(own_comments, track.rows, separator):
        header_notes = []
        names = _names(own_titles, own_comments, track.rows, pattern, separator, header_notes)
    notes += header_notes
    _note_skipped([row for row in asides if track.rows[0].place < row.place < track.rows[-1].place], "within", notes)
    _note_skipped([row for row in asides if row.place > rows[-1].place], "below", notes)
    unit = stated_unit(track.above, separator, notes) or stated_unit(titles + opening, separator, notes)

    rows = track.rows
    if not names and rows[0].cells == ["0", "1"] and all("." in cell for row in rows[1:3] for cell in row.cells):
        notes.append(f"Line {rows[0].line} was read as the point (0, 1). If it numbers the columns, delete it.")
    _refuse_misaligned(names, rows, separator)
    width = max(len(row.cells) for row in rows)
    return Table([heading(name) for name in names + [""] * (width - len(names))], rows, separator, unit)


def _refuse_sideways(rows: list[Row]) -> None:
    starts = [row for row in rows[:SAMPLE] if len(row.numeric) >= 2]
    is_wrapped = any(re.match(r" *Columns 1 (?:through|and) \d", row.text) for row in rows[:SAMPLE])  # by MATLAB
    if starts and (is_wrapped or (len(starts) <= 6 and {"x", "y"} <= {heading(row.cells[0]).role for row in starts})):
        raise InputError(
            f"line {starts[0].line}: the points run across the rows. Transpose the table, so that x and y are columns"
        )


def _pattern(rows: list[Row]) -> Pattern:
    pattern, _ = usual_pattern(rows[:SAMPLE])
    if not pattern:
        last = rows[:SAMPLE][-1] if rows else None
        seen = f" up to line {last.line}, which reads {quoted(last.text)}" if last else ""
        raise InputError(
            f"the file has no points: no line holds two numbers{seen}. "
            "Write x and y on each line, with a comma, a semicolon, a tab or spaces between them"
        )
    return pattern


def _names(
    titles: list[Row], comments: list[Row], rows: list[Row], pattern: Pattern, separator: str, notes: list[str]
) -> list[str]:
    """A name for each column that has one, from the lines above the rows."""
    skipped = list(titles)
    names = take_header(skipped, rows, pattern, separator, notes)
    if not names:
        refuse_point_in_title(skipped, rows[0], separator)
        names = commented_header(comments, rows, separator)
    _note_skipped(skipped, "above", notes)
    named = max((column + 1 for column, name in enumerate(names) if name), default=0)
    return ["", *names] if named and names[0] and usual_width(rows) == named + 1 and has_row_labels(rows) else names


def _note_skipped(rows: list[Row], where: str, notes: list[str]) -> None:
    if rows:
        first = f"line {rows[0].line}, {quoted(rows[0].text.strip(MARGINS))}"
        notes.append(f"Skipped {counted(len(rows), 'line')} {where} the table, starting at {first}.")


def _refuse_misaligned(names: list[str], rows: list[Row], separator: str) -> None:
    """Every row must have its cells under the right names."""
    named = max((column + 1 for column, name in enumerate(names) if name), default=0)
    width = named or usual_width(rows)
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
