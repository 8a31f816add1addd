"""Rewrites points that a program printed, or that stand in source code, as the lines of a table.

The innermost brackets that hold numbers are a point, as in `[(1, 2), (3, 4)]`, or a matrix, as in `[1 2; 3 4]`. Each
point becomes a line that keeps the number of the line it came from. Each list or matrix is headed by the comment
`# name =`, which tells it from the one before.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from linkwright.errors import InputError
from linkwright.readers.common.text import MOST_LINES, quoted
from linkwright.readers.tables.headings import names_targets

Line = tuple[int, str]

DEEPEST = 64
MOST_VECTORS = 20
BRACKET = re.compile(r"[()\[\]{}]")
INNERMOST = re.compile(r"[(\[{]([^()\[\]{}]*+)[)\]}]")
KEY = re.compile(r"""(?<![\w'"])['"]?([^\W\d]\w*+)['"]?\s*+[=:]\s*+""")
STARTS_WITH_NUMBER = re.compile(rf"""\s*+(?:{KEY.pattern})?['"]?(?:[-+]?\.?\d|nan\b)""", re.IGNORECASE)
NUMBER = re.compile(r"(?<![\w.])\.?\d|\bnan\b", re.IGNORECASE)
DECIMAL_COMMAS = re.compile(r"\s*+-?\d++(?:,\d++)?(?:\s*+;\s*+-?\d++(?:,\d++)?){1,2}\s*+")
ASSIGNED = re.compile(r"""(?<!\w)([^\W\d]\w*+)['"]?\s*+(?::?=|<-|:)[\w\s.(\[{]*+\Z""")
CALCULATED = re.compile(r"[)\]}] *+\.?[-+*/^] *+[\w(]|[\d)] *+\.?[*/] *+[\w.]{0,30}[(\[{]")
OPENER = re.compile(r"\w*.\Z")
STRAY_NUMBER = re.compile(r"[ \t,;]++([-+.]*+\d[\d.]*+)(?!:)")
LEFT_OUT = re.compile(r"\.\.\.|[…⋮⋯⋱]|<<\d+>>")
COMMENT = re.compile(r"(?:#|//|%)[^\n]*+|\(\*[^\n*]*+\*\)|/\*[^\n*]*+\*/")
COMMON_FACTOR = re.compile(r"\s*+(?:1(?:\.0*+)?([eE][-+]\d{1,3}) \*|([^\W\d]\w*+ =))\s*+")
# What each language adds to its numbers, and the plain form. None of these adds or removes a line.
NOTATIONS = (
    (re.compile(r"\\left|\\right|\\(?=[ {}])"), ""),  # LaTeX, which Desmos copies
    (re.compile(r"\b(?:np|numpy)\.(?:float|u?int)\d++\(([^()\n]*+)\)"), r"\1"),
    (re.compile(r"(?<=[\d.])`[\d.]*+"), ""),  # Mathematica's precision
    (re.compile(r"(?<=[\d.])(?:\*\^|f(?=-?\d))"), "e"),  # the exponents of Mathematica, and of Julia's Float32
    (re.compile(r"(?<=[\d.])f\b"), ""),
    (re.compile(r"(?<=[\d;,\[]) *+\.\.\. *+(?=\n)"), "\v"),  # MATLAB's mark that a line goes on
)


@dataclass(slots=True)
class _Brackets:
    start: int
    end: int = 0
    inner: list["_Brackets"] = field(default_factory=list)


class _Block(NamedTuple):
    """A list of points or a matrix, or else one point that stands alone."""

    name: str
    start: int
    end: int
    rows: list[Line]


def listed_lines(text: str, notes: list[str]) -> list[Line] | None:
    """The text as the lines of a table, or None if its points do not stand in brackets."""
    if not any(NUMBER.search(found[1]) for found in INNERMOST.finditer(text)):
        return None
    code = COMMENT.sub("", text)
    for notation, plain in NOTATIONS:
        code = notation.sub(plain, code)
    if not _is_mostly_bracketed(code):
        return None
    listing = _Listing(code)
    whole = listing.parsed()
    blocks = list(listing.blocks(whole, outermost=True))
    if not blocks:
        return None
    listing.refuse_calculations(blocks)
    if all(len(block.rows) == 1 for block in blocks):
        listing.refuse_faulty_points(whole, blocks)
    lines = _as_columns(blocks, listing, notes) or _as_rows(blocks, listing)
    if len(lines) > MOST_LINES:
        raise InputError(f"the file has more than the limit of {MOST_LINES:,} points. Export fewer")
    notes.append("Read the numbers in brackets as the points, and did not run or use any code around them.")
    taken = {line for block in blocks for line in range(listing.line(block.start), listing.line(block.end) + 1)}
    around = []
    for line, (original, bare) in enumerate(zip(text.split("\n"), code.split("\n"), strict=True), 1):
        if not bare.strip():
            around.append((line, COMMENT.sub(lambda found: "# " + found[0].strip("#%/(*) "), original)))
        elif line not in taken:
            is_code = re.search(r"=|\w[(\[{]", bare) or not re.search(r"\w", bare)
            around.append((line, "# " + original.rstrip("= ") if is_code else bare))
    return sorted([*around, *lines], key=lambda line: line[0])


def with_common_factor(lines: list[str], notes: list[str]) -> list[str]:
    """MATLAB prints `name =` above a matrix, and then a factor such as `1.0e+03 *` that holds for all its numbers."""
    result, exponent = [], ""
    for number, line in enumerate(lines, 1):
        if found := COMMON_FACTOR.fullmatch(line):
            exponent, line = found[1] or "", f"# {found[2]}" if found[2] else ""
            if exponent:
                notes.append(f"Multiplied the numbers below line {number} by the factor there, 1{exponent}.")
        elif exponent:
            line = re.sub(r"(?<![\w.])\d*+\.?\d++(?![\w.])", rf"\g<0>{exponent}", line)
        result.append(line)
    return result


def _holds_point(text: str) -> bool:
    first = NUMBER.search(text)
    return bool(first and NUMBER.search(text, first.end()))


def _is_mostly_bracketed(code: str) -> bool:
    """Whether more points stand in brackets than outside. On a line with a point outside, they are only a cell."""

    def marks(brackets: re.Match[str]) -> str:
        body = brackets[1]
        return "\0" * (1 + body.count("\n") + body.count(";")) if _holds_point(body) else " "

    return sum(-1 if _holds_point(line) else line.count("\0") for line in INNERMOST.sub(marks, code).split("\n")) > 0


class _Listing:
    def __init__(self, code: str) -> None:
        self.code = code
        self.line_ends = [found.start() for found in re.finditer("\n", code)]

    def line(self, position: int) -> int:
        return bisect_left(self.line_ends, position) + 1

    def body(self, brackets: _Brackets) -> str:
        return self.code[brackets.start + 1 : brackets.end]

    def parsed(self) -> _Brackets:
        """The whole text, as if it stood in one more pair of brackets."""
        unclosed = [_Brackets(-1, len(self.code))]
        for count, found in enumerate(BRACKET.finditer(self.code)):
            if len(unclosed) > DEEPEST or count > 2 * MOST_LINES:
                raise InputError(
                    f"line {self.line(found.start())}: the brackets pass the limit of {MOST_LINES:,} pairs, "
                    f"or of {DEEPEST} inside each other. Save one list of points alone"
                )
            if found[0] in "([{":
                unclosed.append(_Brackets(found.start()))
                unclosed[-2].inner.append(unclosed[-1])
            elif len(unclosed) > 1:
                unclosed.pop().end = found.start()
        if len(unclosed) > 1:
            line = self.line(unclosed[-1].start)
            raise InputError(f"line {line} opens a bracket that is not closed. Check that no points were cut off")
        return unclosed[0]

    def blocks(self, outer: _Brackets, outermost: bool = False) -> Iterator[_Block]:
        numeric = [each for each in outer.inner if not each.inner and self._has_numbers(each)]
        if not outermost and numeric and len(outer.inner) > 1 and not any(map(self._has_row_ends, numeric)):
            yield self._block(outer, self._list_rows(outer))
            return
        starts = {each.start for each in numeric}
        for each in outer.inner:
            if each.start in starts:
                yield self._block(each, list(self._matrix_rows(each, alone=len(numeric) == 1)))
            elif each.inner:
                yield from self.blocks(each)

    def refuse_calculations(self, blocks: list[_Block]) -> None:
        """A list that is scaled or shifted, or that was printed in part, does not show the points that are meant."""
        for block in blocks:
            if found := LEFT_OUT.search(self.code, block.start, block.end):
                raise left_out(self.line(found.start()))
            before, after = max(0, block.start - 40), block.end + 12
            for start, end in ((before, block.start + 1), (block.end, after)):
                found = CALCULATED.search(self.code, start, end)
                if found and self.line(found.start()) in (self.line(block.start), self.line(block.end)):
                    raise InputError(
                        f"line {self.line(found.start())} calculates with the points, and code is not run. "
                        "Print the result, and save that"
                    )

    def refuse_faulty_points(self, whole: _Brackets, points: list[_Block]) -> None:
        """Among points that stand alone, whatever is written like one must be one."""
        starts = [point.start for point in points]
        forms, others = set(), []
        for each in whole.inner:
            form = OPENER.findall(self.code[max(0, each.start - 20) : each.start + 1])[0]
            if bisect_left(starts, each.start) == bisect_left(starts, each.end):
                others.append((form, each))
                continue
            forms.add(form)
            if stray := STRAY_NUMBER.match(self.code, each.end + 1):
                raise InputError(
                    f"line {self.line(each.end)}: {quoted(stray[1])} stands outside the brackets. Move it in"
                )
        for form, each in others:
            before = self.code[max(0, each.start - 20) : each.start]
            is_title = each.start < starts[0] and re.search(r"\w +\Z", before)
            if (
                form in forms
                and "," in self.body(each)
                and not is_title
                and not names_targets(self.body(each).split(",", 9))
            ):
                raise self._not_a_point(each)

    def _not_a_point(self, brackets: _Brackets) -> InputError:
        written = quoted(self.code[brackets.start : brackets.end + 1])
        return InputError(f"line {self.line(brackets.start)}: {written} is not a point. Write it as numbers")

    def _has_numbers(self, brackets: _Brackets) -> bool:
        body = self.body(brackets)
        return bool(STARTS_WITH_NUMBER.match(body) and (_holds_point(body) or "," in body))

    def _has_row_ends(self, brackets: _Brackets) -> bool:
        body = self.body(brackets)
        return self.code[brackets.start] == "[" and ";" in body and not DECIMAL_COMMAS.fullmatch(body)

    def _block(self, brackets: _Brackets, rows: list[Line]) -> _Block:
        assigned = ASSIGNED.search(self.code[max(0, brackets.start - 80) : brackets.start])
        return _Block(assigned[1] if assigned else "", brackets.start, brackets.end, rows)

    def _list_rows(self, outer: _Brackets) -> list[Line]:
        """Every item of a list is a row, so that a faulty one is refused and not passed over."""
        rows, position = [], outer.start + 1
        for item in [*outer.inner, None]:
            between = self.code[position : item.start if item else outer.end].split(",")
            # What stands directly before a point is its name or its type.
            for stray in between[:-1] if item else between:
                if stray.strip(" \t\n\v;") and not KEY.search(stray):
                    line = self.line(position)
                    if LEFT_OUT.search(stray):
                        raise left_out(line)
                    raise InputError(f"line {line}: {quoted(stray.strip())} in the list is not a point. Remove it")
            if item:
                if item.inner or not STARTS_WITH_NUMBER.match(self.body(item)):
                    raise self._not_a_point(item)
                rows.append((self.line(item.start), " ".join(self.body(item).split())))
                position = item.end + 1
        return rows

    def _matrix_rows(self, brackets: _Brackets, alone: bool) -> Iterator[Line]:
        body = self.body(brackets)
        ends = ";" if self._has_row_ends(brackets) or (alone and self.code[brackets.start] == "[") else ""
        for count, found in enumerate(re.finditer(rf"(?:\v\n|[^\n{ends}])++", body)):
            if count > 2 * MOST_LINES:
                raise InputError(f"the file has more than the limit of {MOST_LINES:,} points. Export fewer")
            if row := " ".join(found[0].split()).strip(","):
                yield self.line(brackets.start + 1 + found.end() - len(found[0].lstrip())), row


def left_out(line: int) -> InputError:
    return InputError(f"line {line}: the program left points out when it printed them. Print or export them all")


def _as_columns(blocks: list[_Block], listing: _Listing, notes: list[str]) -> list[Line] | None:
    """The table, where all the values of x come first and then all those of y."""
    names = [re.sub(r"^([xyz])s$", r"\1", block.name) for block in blocks[:MOST_VECTORS]]
    rows = [row for block in blocks[:3] for _, row in block.rows[:3]]
    if len(blocks) <= MOST_VECTORS and names_targets(names):
        vectors = [" ".join(row for _, row in block.rows) for block in blocks]
    elif len(rows) == 2 and not KEY.search(rows[0]):
        vectors, names = rows, []
    else:
        return None
    columns = [re.findall(r"[^\s,;]+", vector) for vector in vectors]
    is_transposed = listing.code.startswith(("'", ".'", ".T", ").T"), blocks[-1].end + 1)
    if not names and not is_transposed and (len(columns[0]) < 4 or DECIMAL_COMMAS.fullmatch(vectors[0])):
        return None
    if not names and not all(STARTS_WITH_NUMBER.match(cell) for cell in columns[0][:4]):
        return None
    line = listing.line(blocks[0].start)
    if len({len(column) for column in columns}) > 1:
        counts = " and ".join(f"{len(column):,}" for column in columns)
        raise InputError(f"line {line}: the lists of coordinates have {counts} numbers. Give each point all of its own")
    if not names:
        notes.append("There are two rows of numbers, so the first was read as x and the second as y.")
    return [(line, ", ".join(cells)) for cells in (names or ["x", "y"], *zip(*columns, strict=True))]


def _as_rows(blocks: list[_Block], listing: _Listing) -> list[Line]:
    """Points that stand alone make one list between them. Beside a real list, a call's arguments are not a point."""
    if any(len(block.rows) > 1 for block in blocks):
        is_call = re.compile(r"\w\([\w =]*+[(\[]?\Z").search
        blocks = [
            block
            for block in blocks
            if len(block.rows) > 1 or not is_call(listing.code[max(0, block.start - 40) : block.start + 1])
        ]
    lines: list[Line] = []
    for _, run in groupby(blocks, key=lambda block: block.start if len(block.rows) > 1 else None):
        members = list(run)
        rows = [row for block in members for row in block.rows]
        lines.append((rows[0][0], f"# {members[0].name if len(members) == 1 else ''} ="))
        keys = KEY.findall(rows[0][1])
        if keys:
            lines.append((rows[0][0], ", ".join(keys)))
        for line, row in rows:
            if KEY.findall(row) != keys:
                raise InputError(f"line {line}: {quoted(row)} does not name its numbers as the first point does")
            lines.append((line, KEY.sub("", row) if keys else row))
    return lines
