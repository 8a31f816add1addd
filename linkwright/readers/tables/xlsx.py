"""Finds the table of points in an XLSX workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import repeat
from typing import Any, NamedTuple

import openpyxl

from linkwright.errors import InputError
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import EXPORT, MOST_LINES, listed, quoted
from linkwright.readers.common.xml import Counter, check_limits
from linkwright.readers.tables.headings import names_axes, names_targets
from linkwright.readers.tables.numbers import TWO_READINGS
from linkwright.readers.tables.rows import MOST_COLUMNS, SAMPLE, split_rows
from linkwright.readers.tables.table import Table, read_table

MOST_UNPACKED = 50_000_000
MOST_PARTS = 1000
MOST_CELLS = 20_000_000  # with the empty ones to the left of a row's last
LONGEST_CELL = 200
NO_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>|</c>)")
RECALCULATE = "Some formulas have no saved result. Open the workbook in a spreadsheet program, and save it again"


class Sheet(NamedTuple):
    name: str
    hidden: bool
    text: str
    """The cells, with a line for each row and a tab between columns."""
    first_column: int
    """The number of empty columns that were left out at the left."""
    unsolved: bool
    """Whether it has formulas with no saved result."""


def read_workbook(data: bytes, options: Options, notes: list[str]) -> Table:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            names, sheets = _sheets(data, options.sheet)
    except InputError:
        raise
    except Exception as error:  # zipfile and openpyxl report damage with errors of every type
        raise InputError(f"the file is a damaged XLSX workbook or ZIP archive. Save it again. {EXPORT}") from error
    sheet = _with_points(sheets)
    if len(names) > 1 and options.sheet is None:
        notes.append(f"Read the sheet {quoted(sheet.name)}. To read another, use --sheet.")
    if sheet.unsolved:
        notes.append(f"{RECALCULATE}, if the path needs them.")
    try:
        table = read_table(sheet.text, options, notes, _separator(sheet))
    except InputError as error:
        raise InputError(f"sheet {quoted(sheet.name)}: {error}" + f". {RECALCULATE}" * sheet.unsolved) from None
    return replace(table, first_column=sheet.first_column) if table.separator == "\t" else table


def _sheets(data: bytes, wanted: str | None) -> tuple[list[str], list[Sheet]]:
    """The names of all the sheets, and the content of those that may be meant."""
    unsolved = _check_archive(data)
    with closing(_open(data, results=True)) as book:
        names = [sheet.title for sheet in book.worksheets]
        formulas = _open(data, results=False) if unsolved else None
        chosen = names if wanted is None else [_find(names, wanted.strip())]
        sheets, cells = [], 0
        for name in chosen:
            rows: list[dict[int, str]] = []
            for row in _rows(book[name], formulas[name] if formulas else None):
                cells += len(row) + 1
                if cells > MOST_CELLS or len(rows) == MOST_LINES:
                    raise InputError(
                        f"sheet {quoted(name)} takes the workbook past the limit of {MOST_LINES:,} rows or "
                        f"{MOST_CELLS:,} cells. Copy the points to a new workbook"
                    )
                rows.append(
                    {column: cell for column, value in enumerate(row) if value is not None and (cell := _text(value))}
                )
            sheets.append(_sheet(name, book[name].sheet_state != "visible", rows, unsolved))
    return names, sheets


def _check_archive(data: bytes) -> bool:
    """Refuse what is not a workbook within the limits, and tell whether a formula may lack its result."""
    if data.count(b"PK\x01\x02") > 10 * MOST_PARTS:
        raise InputError(f"the archive has more than the limit of {MOST_PARTS:,} parts. {EXPORT}")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts, names = archive.infolist(), archive.namelist()
        if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED:
            raise InputError(
                f"the file unpacks to more than the limit of {MOST_UNPACKED // 10**6} MB or {MOST_PARTS:,} parts. "
                "Copy the points to a new workbook"
            )
        if not any(name.startswith("xl/") for name in names) or "xl/workbook.bin" in names:
            kind = "an ODS workbook" if "content.xml" in names else "a ZIP archive, and not an XLSX workbook"
            raise InputError(f"the file is {kind}, which cannot be read. {EXPORT}")
        counter, unsolved = Counter(), False
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("a workbook's parts are stored or deflated")
            with archive.open(part) as stream:
                content = stream.read(part.file_size + 1)  # with no size, a false header would unpack without limit
            check_limits(content, counter)
            unsolved = unsolved or bool(NO_RESULT.search(content))
    return unsolved


def _open(data: bytes, *, results: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _find(names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError(f"there is no sheet {quoted(wanted)}. The workbook has {listed(names)}. Choose one with --sheet")


def _rows(results: Any, formulas: Any) -> Iterator[tuple[object, ...]]:
    """Each row's values. A formula with no result stands for itself, so that it is not taken for an empty cell."""
    for sheet in filter(None, (results, formulas)):
        sheet.reset_dimensions()  # some programs state the wrong ones
    if formulas is None:
        yield from results.iter_rows(values_only=True)
        return
    for cells, sources in zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        yield tuple(
            source if cell.value is None and cell.data_type == "n" else cell.value
            for cell, source in zip(cells, sources, strict=True)
        )


def _text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value)
        return text + "0" if TWO_READINGS.fullmatch(text) else text  # a fourth decimal shows that none are thousands
    return " ".join(str(value)[:LONGEST_CELL].split())


def _sheet(name: str, hidden: bool, rows: list[dict[int, str]], unsolved: bool) -> Sheet:
    first = min((min(row) for row in rows if row), default=0)
    last = max((max(row) for row in rows if row), default=0)
    if last - first >= MOST_COLUMNS:
        raise InputError(
            f"sheet {quoted(name)} has more than the limit of {MOST_COLUMNS} columns. "
            "Delete some, or choose another with --sheet"
        )
    lines = []
    for row in rows:
        cells = map(row.get, range(first, max(row, default=-1) + 1), repeat(""))
        lines.append("\t".join(cells if first == last else map(_escaped, cells)))
    unsolved = unsolved and any(cell.startswith("=") for row in rows for cell in row.values())
    return Sheet(name, hidden, "\n".join(lines), first, unsolved)


def _escaped(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if '"' in cell else cell


def _separator(sheet: Sheet) -> str | None:
    """A sheet of one column may hold pasted lines of text, which have their own separator."""
    return "\t" if "\t" in sheet.text else None


def _with_points(sheets: list[Sheet]) -> Sheet:
    """The one sheet that holds points. Hidden sheets, and tables that name no axes, give way to the others."""
    ranks = [_rank(sheet) for sheet in sheets] if len(sheets) > 1 else [(True,)] * len(sheets)
    if not any(rank[0] for rank in ranks):
        advice = RECALCULATE if any(sheet.unsolved for sheet in sheets) else "Put x and y in two columns of one sheet"
        raise InputError(f"the workbook has no points: no sheet has two rows with two numbers. {advice}")
    best = [sheet for sheet, rank in zip(sheets, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        names = listed([sheet.name for sheet in best])
        raise InputError(f"the points could be on any of the sheets {names}. Choose one with --sheet")
    return best[0]


def _rank(sheet: Sheet) -> tuple[bool, ...]:
    opening = "\n".join(sheet.text.lstrip("\n").split("\n", SAMPLE)[:SAMPLE])
    try:
        rows, _, _ = split_rows(opening, [], _separator(sheet))
    except InputError:
        return (False,)
    named = any(names_axes(row.cells) for row in rows if not row.numeric)
    has_points = sum(len(row.numeric) >= 2 for row in rows) >= 2 or (named and sheet.unsolved)
    return has_points, not sheet.hidden, named, any(names_targets(row.cells) for row in rows if not row.numeric)
