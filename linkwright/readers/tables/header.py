"""Reads the lines above a table: the columns' names, the headings that span them, and the unit."""

import re
from itertools import pairwise, zip_longest

from linkwright.errors import InputError
from linkwright.readers.common.text import quoted
from linkwright.readers.common.units import MILLIMETRES, unit_of
from linkwright.readers.tables.headings import AXES, heading, names_targets
from linkwright.readers.tables.numbers import numeral
from linkwright.readers.tables.rows import SAMPLE, SEPARATORS, Row, split, usual_width

SECOND_WORDS = re.compile(r"angle|travel|pos|position|coord|coordinate|value|in|mm|cm|m|deg|rad|/", re.I)
PROSE = {"and", "vs", "vs.", "versus", "against", "of", "then", "the"}
UNIT_KEY = re.compile(r"(?:units?|einheit(?:en)?|unités?)(?![^\W_])", re.I)
# A unit that a number follows is that number's, as in `Height (cm): 180`.
MENTIONED_UNIT = re.compile(
    r"""(?: \bin\b[\s:=,;"]++ | [(\[](?:in\ )? | \by:\ ? | ^\W*+(?=\w{2,}+\W*+$) )
        ([^\W\d]++) (?! [\w/] | [)\]][\s:=,;"]++\d )""",
    re.IGNORECASE | re.VERBOSE,
)
# A prompt, as in `>> P`, or the size that Julia prints above a matrix.
PRINTED_TITLE = re.compile(r" *+(?:\w*+>++ |\d++\u00d7\d++ )")
LENGTH_UNITS = {*MILLIMETRES, "px"}


def as_header(row: Row, width: int) -> Row:
    """The row split anew, if it is a header that was typed with another separator than the points."""
    if len(row.cells) == 1:
        for separator in SEPARATORS:
            names = _spaced_names(row.text, width) if separator == " " else split(row.text, separator)
            if (
                len(names) == width
                and names_targets(names)
                and all(each.role or each.quantity for each in map(heading, names))
            ):
                return row._replace(cells=names, text=" ".join(f'"{name}"' for name in names))
    return row


def take_header(
    titles: list[Row], rows: list[Row], pattern: tuple[int, ...], separator: str, notes: list[str]
) -> list[str]:
    """The columns' names, with their units. The rows that give them are taken out of `titles`."""
    units = titles.pop().cells if titles and _is_units_row(titles[-1]) else []
    names = _take_names(titles, rows, pattern, separator, notes) if titles else []
    units = [re.sub(r"^[(\[]|[)\]]$", "", unit).strip("-") for unit in units]
    return [f"{name} ({unit})".strip() if unit else name for name, unit in zip_longest(names, units, fillvalue="")]


def commented_header(comments: list[Row], rows: list[Row], separator: str) -> list[str]:
    width = usual_width(rows)
    for comment in reversed(comments[-SAMPLE:]):
        text = re.sub(r"^\s*(?:columns|fields)\s*:\s*", "", comment.text, flags=re.I)
        for names in (split(text, separator), split(text, ","), _spaced_names(text, width)):
            if len(names) == width and names_targets(names) and not any(map(numeral, names)):
                return names
    return []


def has_row_labels(rows: list[Row]) -> bool:
    """Whether the first column labels the rows, which some programs leave out of the header."""
    cells = [row.cells[0] for row in rows[:SAMPLE]]
    counts = ([str(first + index) for index in range(len(cells))] for first in (0, 1))
    return cells in counts or all(cell and not numeral(cell) for cell in cells)


def stated_unit(lines: list[Row], separator: str, notes: list[str]) -> str | None:
    """The unit of length that follows the word `units`, or stands under it. Failing that, one that is mentioned."""
    lines = sorted(lines, key=lambda row: row.line)[:SAMPLE]
    declared: list[str] = []
    for row in lines:
        for key in UNIT_KEY.finditer(row.text[:1000]):
            following = re.sub(r"(?i)^\W*(?:of \w+|are|is)?\W*(?:in\s+(?=[^\W\d]))?", "", row.text[key.end() :][:60])
            declared += re.findall(r"^[^\W\d]++(?![\w/])", following)
    for upper, lower in pairwise(lines):
        keys, values = (row.cells or split(row.text, separator) for row in (upper, lower))
        if separator == " " and len(values) < len(keys):  # `6 mm` was taken for one cell
            values = lower.text.split()
        declared += [value for key, value in zip(keys, values, strict=False) if UNIT_KEY.search(key)]
    for words in (declared, [word for row in lines for word in MENTIONED_UNIT.findall(row.text)]):
        units = sorted({unit for word in words if (unit := unit_of(word.strip("()[]"))) and unit in LENGTH_UNITS})
        if len(units) > 1:
            notes.append(f"The text above the table names {' and '.join(units)}, so neither was taken as the unit.")
        if units:
            return units[0] if len(units) == 1 else None
    return None


def _take_names(
    titles: list[Row], rows: list[Row], pattern: tuple[int, ...], separator: str, notes: list[str]
) -> list[str]:
    named = [index for index, row in enumerate(titles) if not row.numeric and names_targets(row.cells)]
    index = named[-1] if named else len(titles) - 1
    row, width = titles[index], usual_width(rows)
    if not named and PRINTED_TITLE.match(row.text):
        return []
    names = _spaced_names(row.text, width) if separator == " " else row.cells
    if named and index and (grouped := _grouped(titles[index - 1], names or row.cells, width, separator)):
        del titles[index - 1 : index + 1]
        return grouped
    if not named and not row.numeric and (spanning := _spanning(row, width, pattern, separator)):
        notes.append(f"The names on line {row.line} span several columns, which were taken as x, y and any z.")
        names = spanning
    if named and not names and len(row.cells) == width - 1 and has_row_labels(rows):
        names = row.cells
    if named and not names and heading(row.cells[0]).role:
        raise InputError(
            f"line {row.line}: the names in {quoted(row.text.strip())} do not line up with the {width} columns below "
            "them. Put each name in quotes, or separate the columns with commas"
        )
    if len(names) == 1 and heading(names[0]).name in AXES:
        raise InputError(f"line {row.line} names only one column. Give the points a column x and a column y")
    covered = sum(column < len(names) and bool(names[column]) for column in pattern)
    if names and (named or (covered >= max(2, len(pattern) - 1) and not row.numeric)):
        del titles[index]
        return names
    return []


def _is_units_row(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(row.cells) < 2 or row.numeric or names_targets(cells):
        return False
    units = [unit for cell in cells if (unit := unit_of(cell.strip("()[]")))]
    if units.count("in") == 1 < len(cells):  # the word, as in `Points in mm`
        units.remove("in")
    return len(units) >= min(2, len(cells)) or all(cell[0] in "([" for cell in cells)


def _grouped(above: Row, names: list[str], width: int, separator: str) -> list[str]:
    """The names, each with the heading that spans it in the row above. Empty if that row is only a title."""
    roles = [heading(name).role for name in names]
    # A span of axes starts wherever the axes start over, and any other column is a span of its own.
    starts: list[int] = []
    for column, role in enumerate(roles):
        if not (role in AXES and starts and roles[starts[-1]] in AXES and role not in roles[starts[-1] : column]):
            starts.append(column)
    points = [column for column in starts if roles[column] in AXES]
    groups = above.cells
    missing = width - len(names) if separator == " " else 0
    if separator == " " and not missing:
        groups = min((groups, re.split(r"\s{2,}|\t", above.text.strip())), key=lambda way: _misfit(way, starts, points))
    if missing:  # the columns before the axes are named only in the upper row
        if missing < 0 or len(groups) != missing + len(starts) or starts != points:
            return []
        return groups[:missing] + _joined(dict(zip(starts, groups[missing:], strict=True)), names, roles)
    if (
        all(groups)
        and not _misfit(groups, starts, points)
        and (len(points) > 1 or '"' in above.text or "'" in above.text)
    ):
        places = dict(zip(starts if len(groups) == len(starts) else points, groups, strict=True))
    else:
        places = {column: group for column, group in enumerate(groups) if group}
        is_ambiguous = len(points) > 1 and len(set(filter(None, names))) < len(list(filter(None, names)))
        is_staggered = not (names[0] and groups[0]) or len(points) > 1
        if not is_ambiguous and (above.numeric or not is_staggered or not places.keys() >= set(points)):
            return []
    result = _joined(places, names, roles)
    return result if names_targets(result) else []


def _misfit(groups: list[str], starts: list[int], points: list[int]) -> bool:
    return len(groups) not in (len(starts), len(points))


def _joined(groups: dict[int, str], names: list[str], roles: list[str]) -> list[str]:
    """A heading reaches to the next one, over the axes and the names that repeat."""
    group, result = "", []
    for column, (name, role) in enumerate(zip(names, roles, strict=True)):
        is_spanned = role in AXES or (name and names.count(name) > 1)
        group = groups.get(column, group if is_spanned else "")
        result.append(f"{group} {name}".strip())
    return result


def _spanning(row: Row, width: int, pattern: tuple[int, ...], separator: str) -> list[str]:
    """The names of all columns, from a header that has one name for each point's two or three. Empty if it has not."""
    names = [cell for cell in row.cells if cell]
    is_point = [not heading(name).role for name in names]
    if len(names) < 2 or not any(is_point):
        return []
    span, rest = divmod(width - is_point.count(False), is_point.count(True))
    if rest or span not in (2, 3) or len(pattern) < width - is_point.count(False):
        return []
    spans = [span if each else 1 for each in is_point]
    laid_out = [cell for name, count in zip(names, spans, strict=True) for cell in [name, *[""] * (count - 1)]]
    is_quoted = separator == " " and row.text.rstrip().endswith(("'", '"'))
    if not is_quoted and laid_out != [row.cell(column) for column in range(width)]:
        return []
    return [
        f"{name} {axis}" if count > 1 else name
        for name, count in zip(names, spans, strict=True)
        for axis in "XYZ"[:count]
    ]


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
