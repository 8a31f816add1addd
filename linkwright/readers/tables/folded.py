"""Rewrites points that stand side by side on a line, as in `1,2; 3,4; 5,6`, as the lines of a table."""

import re

from linkwright.errors import InputError
from linkwright.readers.common.text import MOST_LINES, quoted
from linkwright.readers.tables.listings import Line
from linkwright.readers.tables.numbers import numeral

# What stands between the points, and between the numbers of one point.
SEPARATORS = ((";", ","), (";", " "), ("|", ";"), ("|", ","), (",", " "), (" ", ";"), (" ", ","))
NUMBERS = re.compile(r"""^(?:[^\W\d][^\d\n:=]*+[:=])?[ \t"']*+([-+.]*+\d[\d.]*+[^\d\n]++\d.*)""", re.MULTILINE)


def unfolded_lines(text: str, notes: list[str]) -> list[Line] | None:
    """A line for each point, or None unless the lines hold several points each."""
    if not (first := NUMBERS.search(text)):
        return None
    sample = first[1][:2000]
    outer, inner = max(SEPARATORS, key=lambda pair: _share_of_points(sample, *pair))
    items, above = _parts(sample, outer), text[: first.start()].rstrip().rpartition("\n")[2]
    # `1,5; 2,5` and `1 2,5 3,5` are rows with decimal commas, if there are other rows or a name for each cell.
    cells = sample.split() if outer == "," else [item for item in items if _is_point(item, inner)]
    is_table = NUMBERS.search(text, first.end()) or len(_parts(above, outer.replace(",", " "))) == len(cells)
    is_row = is_table and all(numeral(cell) for cell in cells if inner in cell or outer in cell)
    if is_row or _share_of_points(sample, outer, inner) <= 0.5:
        return None
    lines: list[Line] = []
    runs_on = True
    for number, line in enumerate(text.split("\n"), 1):
        if not (found := NUMBERS.match(line)):
            lines.append((number, line))
            continue
        items = _parts(found[1], outer)
        if len(lines) + len(items) > MOST_LINES:
            raise InputError(f"the file has more than the limit of {MOST_LINES:,} points. Export fewer")
        if faulty := [item for item in items if not _is_point(item, inner)]:
            raise InputError(f"line {number}: {quoted(faulty[0])} is not a point. Write it like the others on its line")
        # Each line is a list of its own, unless the one above ends in the separator.
        lines += [(number, item) for item in (items if runs_on else ["# =", *items])]
        runs_on = line.rstrip().endswith(outer)
    notes.append(f"Read several points from one line, with {'a space' if outer == ' ' else repr(outer)} between them.")
    return lines


def _share_of_points(text: str, outer: str, inner: str) -> float:
    items = _parts(text, outer)
    return sum(_is_point(item, inner) for item in items) / max(2, len(items))


def _is_point(item: str, inner: str) -> bool:
    parts = item.split(inner.strip() or None, 3)
    return len(parts) in (2, 3) and all(numeral(part.strip()) for part in parts)


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in text.rstrip("\"' \t" + separator).split(separator.strip() or None)]
