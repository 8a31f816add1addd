"""CSV that a spreadsheet opens without running anything."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

BYTE_ORDER_MARK = "\ufeff"
ROWS_AT_ONCE = 500


def cell(value: object) -> object:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(value, bool | list | tuple | dict):
        value = json.dumps(value, ensure_ascii=False)
    if isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@＝＋－＠")) or value.startswith(("\t", "\r"))):  # noqa: RUF001
        return f"'{value}"
    return value


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]], *, ascii_only: bool) -> Iterator[str]:
    """Unless it is `ascii_only`, it starts with the mark without which Excel does not read UTF-8."""
    start, batch, rest = "" if ascii_only else BYTE_ORDER_MARK, list[Sequence[object]]([headings]), iter(rows)
    while batch:
        buffer = io.StringIO()
        csv.writer(buffer).writerows(map(cell, row) for row in batch)
        yield start + buffer.getvalue()
        start, batch = "", list(islice(rest, ROWS_AT_ONCE))
