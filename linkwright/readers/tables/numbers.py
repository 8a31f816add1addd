"""Reads the number in a cell: its decimal mark, its digit groups and its unit."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from linkwright.errors import InputError
from linkwright.readers.common.text import quoted
from linkwright.readers.common.units import unit_of

LONGEST = 80
NUMBER = re.compile(
    r"""(?P<digits>[-+]?(?:
        [0-9]+(?:\.[0-9]*|,[0-9]+)? | \.[0-9]+
        | [1-9][0-9]{0,2}(?: (?:,[0-9]{3})+(?:\.[0-9]*)? | (?:\.[0-9]{3})+(?:,[0-9]+)?
                           | (?:[ '][0-9]{3})+(?:[.,][0-9]+)? )
    ))(?:[eEdD](?P<exponent>[-+]?[0-9]+))?[ ]*(?P<unit>[^-+\d\s.,][^\d\s]*)?""",
    re.VERBOSE,
)
TWO_READINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
ERROR_CELL = r"#(?:N/A|NV|[A-Z/0]+[!?])"
MISSING = re.compile(rf"|-+|\?|[-+]?nan|n/?a|null|none|{ERROR_CELL}", re.IGNORECASE)
UNSET = ("free", "any", "frei", "—")


class Numeral(NamedTuple):
    """A number as it is written."""

    digits: str
    exponent: str | None
    unit: str | None

    @property
    def ambiguous(self) -> bool:
        """Whether its one mark could as well group thousands as start the decimals."""
        return not self.exponent and bool(TWO_READINGS.fullmatch(self.digits))

    @property
    def mark(self) -> str:
        """Its decimal mark. Digits that are only grouped imply the other mark."""
        last = max(self.digits.rfind("."), self.digits.rfind(","))
        if last < 0:
            return ""
        mark = self.digits[last]
        return mark if self.digits.count(mark) == 1 else _other(mark)

    def value(self, mark: str) -> float:
        digits = self.digits.replace(_other(mark), "").replace(mark, ".").replace(" ", "").replace("'", "")
        return float(f"{digits}e{self.exponent}" if self.exponent else digits)


def numeral(cell: str) -> Numeral | None:
    found = NUMBER.fullmatch(cell) if len(cell) <= LONGEST else None
    if not found:
        return None
    digits, exponent, suffix = found.groups()
    unit = unit_of(suffix) if suffix else None
    return None if suffix and not unit else Numeral(digits, exponent, unit)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or holds a sign that a value is absent."""
    return bool(MISSING.fullmatch(cell))


def is_unset(cell: str) -> bool:
    """Whether the cell leaves a crank angle, a weight or a tolerance open."""
    return is_missing(cell) or cell.lower() in UNSET


def rough_value(cell: str) -> float | None:
    """The cell's value with no regard to its neighbours, which is enough to tell what a column holds."""
    number = numeral(cell)
    return number.value(number.mark or ".") if number else None


def rises_evenly(values: list[float]) -> bool:
    steps = [after - before for before, after in pairwise(values)]
    return len(steps) >= 2 and min(steps) > 0 and max(steps) <= 1.15 * min(steps)


def values_of(
    columns: Sequence[Sequence[Numeral]], lines: Sequence[int], separator: str, notes: list[str]
) -> list[list[float]]:
    """The columns' values. A number like `1,234` is read as the others in the table show, or else refused."""
    marks = [[number.mark for number in column] for column in columns]
    shown: set[str] = set()
    doubtful: dict[str, tuple[int, str]] = {}
    for column, column_marks in zip(columns, marks, strict=True):
        for line, number, mark in zip(lines, column, column_marks, strict=True):
            if mark and mark not in shown:
                if number.ambiguous:
                    doubtful.setdefault(mark, (line, number.digits))
                else:
                    shown.add(mark)
    grouping = set()
    for mark, (line, digits) in doubtful.items():
        if _groups_thousands(mark, shown, columns, separator, f"line {line}: {quoted(digits)}", len(doubtful) > 1):
            grouping.add(mark)
            notes.append(f"{quoted(digits)} on line {line} was read as {digits.replace(mark, '')}, like the others.")
    if "," in shown or ("," in doubtful and "," not in grouping):
        notes.append("Commas in numbers were read as decimal marks.")
    return [
        [
            number.value(_other(mark) if mark in grouping and number.ambiguous else mark or ".")
            for number, mark in zip(column, column_marks, strict=True)
        ]
        for column, column_marks in zip(columns, marks, strict=True)
    ]


def _groups_thousands(
    mark: str, shown: set[str], columns: Sequence[Sequence[Numeral]], separator: str, where: str, rivalled: bool
) -> bool:
    """Whether `mark` groups thousands in the ambiguous numbers. `shown` has the marks that other numbers prove."""
    if mark in shown:
        return False
    numbers = [number.digits.lstrip("+-") for column in columns for number in column]
    if shown:
        if any(mark in digits and (_other(mark) in digits or digits.count(mark) > 1) for digits in numbers):
            return True
    elif not rivalled:
        if mark == "." and separator != ";":
            return False
        # Whole hundreds beside `1,234` suggest thousands. Without them, decimals are far likelier.
        if separator != "," and not any(digits.isdigit() and len(digits) == 3 for digits in numbers):
            return False
    raise InputError(
        f"{where} can be read in two ways, because {mark!r} may start the decimals or group the thousands. "
        "Save the numbers with one decimal mark and no thousands separator, or with four decimals"
    )


def _other(mark: str) -> str:
    return "," if mark == "." else "."
