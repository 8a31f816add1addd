"""Tells a table's summary rows from its points, whatever words they use.

Where the first column numbers the rows, they are the labelled rows at which it stops counting. In any table, they are
also the last rows that are labelled unlike the others, and that hold statistics of the columns above them.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from linkwright.readers.common.text import quoted
from linkwright.readers.common.trace import Floats
from linkwright.readers.tables.numbers import is_unset, rough_value
from linkwright.readers.tables.rows import SAMPLE, Row, column_values

MOST_TOTALS = 12
DIGITS = re.compile(r"\d++(?:[.,]\d++)?")
POINT_NAME = re.compile(r"[A-Za-z]\W*")


def summary_rows(rows: list[Row], axes: list[int], notes: list[str]) -> list[Row]:
    """The totals among rows that look like points. `axes` are the columns that a header names as coordinates."""
    column = next(column for column, cell in enumerate(rows[0].cells) if cell)
    labels = [row.cell(column) for row in rows]
    may_count = column not in axes and len(set(rows[0].numeric) - {column}) >= 2
    runs = _uncounted(labels) if may_count else []
    starts = _starts_of_statistics(rows)
    is_labelled = partial(_are_labelled, rows, uncounted=runs[-1][-MOST_TOTALS:] if runs else [])
    proven = range(min(filter(is_labelled, starts), default=len(rows)), len(rows))
    totals = set(proven)
    for run in runs:
        words = [index for index in run if _is_word(labels[index])]
        stops = run[-1] + 1 == len(rows) or labels[run[-1] + 1] == labels[0]
        # A table that opens with `Start` may close with `End`, and a label that repeats names a track.
        if words and stops and runs[0][0] > 0 and len({labels[index] for index in words}) == len(words):
            totals.update(range(words[0], run[-1] + 1))
    if kept := [rows[index] for run in runs for index in run if index not in totals and _is_word(labels[index])]:
        notes.append(f"{_named(kept[0])} has no row number, and was read as a point. If it is a total, delete it.")
    if totals:
        cause = "it sums up the rows above" if min(totals) in proven else "the count stops there"
        notes.append(
            f"{_named(rows[min(totals)])} was taken for a total, because {cause}. If it is a point, number it."
        )
    elif starts:
        notes.append(f"{_named(rows[starts[0]])} sums up the rows above, but was read as a point. Delete any totals.")
    return [rows[index] for index in sorted(totals)]


def holds_statistic(row: Row, values_in: Callable[[int], Floats], alone: bool, count: int | None = None) -> bool:
    """Whether the row's numbers are all one statistic of their columns' values, or of the first `count` of them."""
    # One row alone may be the last point of a path that ends in a corner of its bounding box.
    measures: list[Callable[[Floats], Any]] = [np.sum, np.mean, np.std, partial(np.std, ddof=1)]
    measures += [] if alone else [np.min, np.max, np.ptp, np.median]
    for column in row.numeric:
        values, stated = values_in(column)[:count], rough_value(row.cell(column)) or 0.0
        values = values[~np.isnan(values)]
        decimals = re.search(r"[.,](\d+)$", row.cell(column))
        rounding = (0.5 * 0.1 ** len(decimals[1]) if decimals else 0) + 1e-9 * abs(stated)
        if len(values) < 3 or not (measures := [each for each in measures if abs(each(values) - stated) <= rounding]):
            return False
    return bool(row.numeric)


def _uncounted(labels: list[str]) -> list[list[int]]:
    """The runs of rows with no number in their label, if the others count up, as `1`, `P1` and `0:00:01` may."""
    counts = [[rough_value(digits) or 0 for digits in DIGITS.findall(label)] for label in labels[:SAMPLE]]
    rises = [after > before for before, after in pairwise(filter(None, counts))]
    if sum(rises) <= len(rises) / 2:
        return []
    # Under `Min`, a label such as `25%` is not the count going on.
    numbered = [bool(DIGITS.search(label)) for label in labels]
    form = DIGITS.sub("", labels[numbered.index(True)])
    for index in range(1, len(labels)):
        numbered[index] &= numbered[index - 1] or DIGITS.sub("", labels[index]) == form
    return [list(run) for is_counted, run in groupby(range(len(labels)), key=numbered.__getitem__) if not is_counted]


def _starts_of_statistics(rows: list[Row]) -> list[int]:
    """The last rows that hold a statistic of all above them. A least or greatest value needs a second row of them."""
    holds = partial(holds_statistic, values_in=cache(partial(column_values, rows)))
    return [
        index
        for index in range(max(3, len(rows) - MOST_TOTALS), len(rows))
        if holds(rows[index], alone=True, count=index)
        or sum(holds(row, alone=False, count=index) for row in rows[index : index + 2]) == 2
    ]


def _are_labelled(rows: list[Row], start: int, uncounted: list[int]) -> bool:
    """Whether every row from `start` on lacks its number, or has a word that the first rows do not have."""
    usual = {cell for row in rows[:3] for cell in row.cells}
    return all(
        index in uncounted or any(_is_word(cell) and not POINT_NAME.fullmatch(cell) for cell in set(row.cells) - usual)
        for index, row in enumerate(rows[start:], start)
    )


def _is_word(cell: str) -> bool:
    return not is_unset(cell) and not DIGITS.search(cell)


def _named(row: Row) -> str:
    return f"Line {row.line}, {quoted(row.text.strip())},"
