"""Tells apart the tracks that share a table's columns, and chooses one.

A table holds several tracks if a column names or numbers them, if its time starts again, or if a label stands between
its rows. What a column holds is judged by its values, since its name may be in any language, or missing.
Comments and empty lines also occur within one path, so they divide it only where it jumps, or where they come together.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import MOST_LISTED, counted, quoted
from linkwright.readers.common.trace import Floats
from linkwright.readers.tables.extent import Pattern
from linkwright.readers.tables.headings import AXES, Heading, names_targets
from linkwright.readers.tables.numbers import rises_evenly, rough_value
from linkwright.readers.tables.rows import SAMPLE, Row, column_values

ALL = "all"
TRACK_COLUMN = re.compile(r"(?:track|particle|marker|object|trajectory|bodypart)[\W_]*(?:id|n[or°º]?|number)?\W*")
MOST_TRIED = 4  # of the columns that may be a clock, and of those that may name tracks
TIME_STAMP = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?\d++(?::\d++)++(?:\.\d++)?Z?")
# How many times longer than any other step a step must be to divide two tracks.
JUMP_AT_LABEL = 1.5
JUMP_AT_EMPTY_LINE = 3.0


@dataclass(frozen=True)
class Track:
    name: str
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    """The text and the comments between this track and the one before."""


def chosen_track(
    rows: list[Row], pattern: Pattern, text: list[Row], headings: list[Heading], options: Options, notes: list[str]
) -> Track:
    """The track to read. `text` has every comment and every row that is not a point, in the file's order."""
    layout = _Layout(rows, pattern, text, headings)
    tracks, cause = layout.by_column(may_join=options.columns is not None and not options.track) or layout.stacked()
    wanted = (options.track or "").strip().casefold()
    names = [track.name.casefold() for track in tracks]
    has_names = all(names) and len(set(names)) == len(names)
    if names.count(wanted) == 1 and wanted:
        index = names.index(wanted)
    elif wanted == ALL or (not wanted and len(tracks) == 1):
        if len(tracks) > 1:
            notes.append(f"Read {len(tracks):,} tracks as one path.")
        elif layout.comment_within:
            notes.append(f"The path runs on past the comment on line {layout.comment_within}, so it is one track.")
        return Track("", rows)
    elif re.fullmatch(r"[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(tracks) and not all(map(str.isdigit, names)):
        index = int(wanted) - 1
    else:
        choices = [_described(track, number, has_names) for number, track in enumerate(tracks[:MOST_LISTED], 1)]
        more = f" and {len(tracks) - MOST_LISTED:,} more" if len(tracks) > MOST_LISTED else ""
        fault = f"there is no track {quoted(options.track)}. The" if options.track else "the"
        raise InputError(
            f"{fault} file holds {counted(len(tracks), 'track')}{cause and f', because {cause}'}. "
            f"Choose one with --track: {', '.join(choices)}{more}. To read them as one path, use --track all"
        )
    notes.append(f"Read the track {_described(tracks[index], index + 1, has_names)}, of {len(tracks):,}.")
    return tracks[index]


def _described(track: Track, number: int, by_name: bool) -> str:
    extent = f"{counted(len(track.rows), 'row')} from line {track.rows[0].line}"
    if by_name:
        return f"{quoted(track.name)} ({extent})"
    return f"{number} ({quoted(track.name)}, {extent})" if track.name else f"{number} ({extent})"


def _shortest_form(name: str) -> str:
    """A track's number as one would type it, where a program wrote `2.0` or `2.000e+00`."""
    value = rough_value(name)
    return f"{value:.0f}" if value is not None and value.is_integer() and not name.isdigit() else name


def _steps(places: Floats) -> Floats:
    return np.nan_to_num(np.asarray(np.linalg.norm(np.diff(places, axis=0), axis=1), dtype=np.float64))


def _size(places: Floats) -> float:
    return float(np.linalg.norm(np.fmax.reduce(places) - np.fmin.reduce(places)))


def _is_header(row: Row) -> bool:
    return names_targets(row.cells or re.split(r"[\s,;]+", row.text)[:SAMPLE])


class _Layout:
    def __init__(self, rows: list[Row], pattern: Pattern, text: list[Row], headings: list[Heading]) -> None:
        self.rows, self.headings = rows, headings
        self.comment_within = 0
        self.numeric = max(*(row.numeric for row in rows[:20]), pattern, key=len)
        places = [row.place for row in rows]
        self.above: dict[int, list[Row]] = defaultdict(list)
        for each in text:
            if (index := bisect_left(places, each.place)) < len(rows):
                self.above[index].append(each)
        self.axes = self._axes()
        spare = (column for column in self.numeric if column not in self.axes and self._is_plain(column))
        counters = sorted(spare, key=lambda column: not self._role(column))
        self.clocks = {column: column_values(rows, column) for column in counters[:MOST_TRIED]}
        stamps = (column for column, cell in enumerate(rows[0].cells) if TIME_STAMP.fullmatch(cell))
        if (column := next(stamps, None)) is not None:
            self.clocks[column] = self._ranks(column)

    def by_column(self, may_join: bool) -> tuple[list[Track], str] | None:
        """The tracks that a column names. With `may_join`, those that only follow each other are not told apart."""
        found = []
        for column, cells in islice(self._columns_of_few_values(), MOST_TRIED):
            members: dict[str, list[int]] = defaultdict(list)
            name, changes = next(filter(None, cells)), []
            for index, cell in enumerate(cells):
                changes += [index] if cell not in ("", name) else []
                members[name := cell or name].append(index)
            is_named = self._is_named(column) and not (may_join and len(changes) < len(members))
            groups = list(members.values())
            if is_named or (all(cells) and self._share_a_clock(column, groups)) or self._lie_apart(groups, changes):
                # Where a clock qualifies as well, the tracks are the fewer groups, or else the shorter ones.
                found.append(((not is_named, len(groups), self._length(groups)), column, members))
        if not found:
            return None
        _, column, members = min(found)
        tracks = [Track(_shortest_form(name), [self.rows[i] for i in indices]) for name, indices in members.items()]
        return tracks, f"column {column + 1} names them"

    def stacked(self) -> tuple[list[Track], str]:
        """The tracks that stand one under another, and what divides the first two."""
        causes = self._jumps() | self._labels() | self._restarts()
        starts = [0, *sorted(causes), len(self.rows)]
        tracks = [
            Track(self._name(start), self.rows[start:end], self.above.get(start, []) if start else [])
            for start, end in pairwise(starts)
        ]
        return tracks, causes.get(starts[1], "")

    def _role(self, column: int) -> str:
        return self.headings[column].role if column < len(self.headings) else ""

    def _is_plain(self, column: int) -> bool:
        """Whether the column's name leaves it free to count rows, time or tracks."""
        return all(each.role in ("", "counter") and not each.quantity for each in self.headings[column : column + 1])

    def _is_named(self, column: int) -> bool:
        return column < len(self.headings) and bool(TRACK_COLUMN.fullmatch(self.headings[column].name))

    def _axes(self) -> list[int]:
        """The columns that place a row. Unless they are named, they are those that seldom repeat a value."""
        if named := [column for column in self.numeric if self._role(column) in AXES]:
            return named
        columns = [column for column in self.numeric if self._role(column) != "counter"] or list(self.numeric)
        if len(columns) > 2 and rises_evenly(column_values(self.rows[:3], self.numeric[0]).tolist()):
            columns = [column for column in columns if column != self.numeric[0]]
        varied = [each for each in columns if len({row.cell(each) for row in self.rows}) > 0.7 * len(self.rows)]
        return varied if len(varied) >= 2 else columns

    @cached_property
    def places(self) -> Floats:
        return np.column_stack([column_values(self.rows, column) for column in self.axes[:6]])

    def _columns_of_few_values(self) -> Iterator[tuple[int, list[str]]]:
        for column in sorted(range(max(len(self.headings), len(self.rows[0].cells))), key=self._is_named, reverse=True):
            if column not in self.axes and self._is_plain(column):
                cells = [row.cell(column) for row in self.rows]
                if 1 < len(set(cells) - {""}) <= len(cells) / 2:
                    yield column, cells

    def _ranks(self, column: int) -> Floats:
        """The order of time stamps such as `0:01:02.5`, whose numbers run from the largest unit to the smallest."""
        stamps = [tuple(map(float, re.findall(r"\d++(?:\.\d++)?", row.cell(column)))) for row in self.rows]
        ranks = {stamp: rank for rank, stamp in enumerate(sorted(set(stamps)))}
        return np.array([ranks[stamp] for stamp in stamps], dtype=np.float64)

    def _share_a_clock(self, column: int, groups: list[list[int]]) -> bool:
        """Whether times repeat, but not within a group. A column with no name for it is a time only if it rises."""
        for clock, times in self.clocks.items():
            if clock != column and len(groups) <= len(np.unique(times)) <= 0.7 * len(times):
                ordered, fewest = (np.sort, 2) if self._role(clock) else (np.asarray, 3)
                if len(times) >= fewest * len(groups) and all(
                    np.all(np.diff(ordered(times[group])) > 0) for group in groups
                ):
                    return True
        return False

    def _lie_apart(self, groups: list[list[int]], changes: list[int]) -> bool:
        """Whether the path jumps where the group changes, or is shorter when groups that take turns are kept apart."""
        if len(changes) < len(self.rows) / 3:
            # Row numbers may run on from one track to the next, and then the jump must be plainer.
            limits = {index: JUMP_AT_EMPTY_LINE if self._runs_on(index) else JUMP_AT_LABEL for index in changes}
            return bool(self._jumps_at(limits))
        if len(changes) < 0.75 * len(self.rows) or min(map(len, groups)) < max(4, len(groups)):
            return False
        # Labels that come round with each lap make groups that stand still.
        moves = any(_size(self.places[group]) > _size(self.places) / 10 for group in groups)
        return moves and _steps(self.places).sum() > JUMP_AT_LABEL * self._length(groups)

    def _length(self, groups: list[list[int]]) -> float:
        return float(sum(_steps(self.places[group]).sum() for group in groups))

    def _restarts(self) -> dict[int, str]:
        for column, times in self.clocks.items():
            starts = (np.flatnonzero(np.diff(times) < 0) + 1).tolist()
            if not starts or len(starts) >= len(times) / 2:
                continue
            runs = np.split(times, starts)
            same_start = all(run[0] == times[0] and len(run) > 1 for run in runs)
            if self._role(column):
                overlap = all(len(run) > 2 and later[0] <= np.median(run) for run, later in pairwise(runs))
                is_clock = same_start or (overlap and len(runs[-1]) > 2)
            else:
                is_clock = all(rises_evenly(run.tolist()) for run in runs)
                # Any but a leading clock may as well be an angle that wraps, so the path must jump too.
                leads = column == self.numeric[0] == next(iter(self.clocks))
                is_clock &= leads or bool(self._jumps_at(dict.fromkeys(starts, JUMP_AT_LABEL)))
            if is_clock:
                return {index: f"the time or count starts again at line {self.rows[index].line}" for index in starts}
        return {}

    def _runs_on(self, index: int) -> bool:
        """Whether a clock shows that the row follows the one before."""
        return any(
            times[index] > times[index - 1] and (self._role(column) or rises_evenly(times[:index][-3:].tolist()))
            for column, times in self.clocks.items()
            if self._role(column) or column == self.numeric[0]
        )

    def _labels(self) -> dict[int, str]:
        causes = {}
        for index, text in self.above.items():
            if not index:
                continue
            labels = [row for row in text if row.cells or row.text.endswith("=")]
            if self._runs_on(index):  # a header that is repeated on each page divides nothing
                labels = [row for row in labels if not _is_header(row)]
            elif not labels and text[0].line > self.rows[index - 1].line + 1 and self._name(index) and self._name(0):
                labels = text
            if labels:
                label = labels[0].text.strip(",;\t= ")
                causes[index] = f"{quoted(label) if label else 'another list'} on line {labels[0].line} divides them"
        return causes

    def _jumps(self) -> dict[int, str]:
        rows = self.rows
        gaps = [index for index in range(1, len(rows)) if rows[index].line > rows[index - 1].line + 1]
        limits = dict.fromkeys(gaps if len(gaps) < len(rows) / 3 else [], JUMP_AT_EMPTY_LINE)
        comments = {index: text[0].line for index, text in self.above.items() if index and self._name(index)}
        limits |= dict.fromkeys(comments, JUMP_AT_LABEL)
        self.comment_within = min(comments.values(), default=0)
        starts = [index for index in self._jumps_at(limits) if not self._runs_on(index)]
        return {index: f"the path breaks off and jumps at line {rows[index].line}" for index in starts}

    def _jumps_at(self, limits: dict[int, float]) -> list[int]:
        """Of those rows, the ones whose step is longer than every other row's by the factor given for each."""
        limits = {index: limit for index, limit in limits.items() if 2 < index < len(self.rows) - 2}
        if not limits or len(limits) >= len(self.rows) / 2:
            return []
        steps = _steps(self.places)
        usual = max(np.delete(steps, np.array(list(limits)) - 1).max(), _size(self.places) / 12)
        return [index for index, limit in limits.items() if steps[index - 1] > limit * usual]

    def _name(self, index: int) -> str:
        """The last text above the row that is not a header, a total or a point in a comment."""
        for row in reversed(self.above.get(index, [])[-MOST_LISTED:]):
            name = " ".join(filter(None, row.cells)) or row.text
            if re.search(r"[^\W\d]{2}|^[^\W\d]", name) and not _is_header(row) and len(row.numeric) < 2:
                return name.strip(":= ")
        return ""
