"""Tells apart the tracks that share a table's columns, and chooses one.

A table holds several tracks if a column names them, if its time starts again, or if a label stands between its rows.
Comments and empty lines also occur within one path, so they divide it only where it jumps, or where they come together.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import MOST_LISTED, counted, quoted
from linkwright.readers.common.trace import Floats
from linkwright.readers.tables.extent import Pattern
from linkwright.readers.tables.headings import AXES, Heading, names_targets
from linkwright.readers.tables.numbers import numeral, rises_evenly, rough_value
from linkwright.readers.tables.rows import SAMPLE, Row

ALL = "all"
TRACK_COLUMNS = {"track", "track id", "track_id", "trackid", "particle", "marker", "object", "trajectory", "bodypart"}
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
        counters = [column for column in self.numeric if self._role(column) == "counter"]
        if not counters and len(self.numeric) > 2 and not self._role(self.numeric[0]):
            counters = [self.numeric[0]]
        self.clocks = {column: self._values(column) for column in counters[:3]}
        stamps = (column for column, cell in enumerate(rows[0].cells) if TIME_STAMP.fullmatch(cell))
        if (column := next(stamps, None)) is not None:
            self.clocks[column] = self._ranks(column)

    def by_column(self, may_join: bool) -> tuple[list[Track], str] | None:
        """The tracks that a column names. With `may_join`, those that only follow each other are not told apart."""
        for column in range(max(len(self.headings), len(self.rows[0].cells))):
            is_named = column < len(self.headings) and self.headings[column].name in TRACK_COLUMNS
            if not is_named and not (self.clocks and (column not in self.numeric or self._role(column) == "counter")):
                continue
            cells = [row.cell(column) for row in self.rows]
            names = dict.fromkeys(filter(None, cells))
            if not 1 < len(names) <= len(cells) / 2:
                continue
            follow_each_other = sum(before != after for before, after in pairwise(cells)) < len(names)
            if (is_named and not (may_join and follow_each_other)) or self._tells_times_apart(column, cells):
                members: dict[str, list[Row]] = {name: [] for name in names}
                name = next(iter(names))
                for cell, row in zip(cells, self.rows, strict=True):
                    name = cell or name
                    members[name].append(row)
                return [Track(name, rows) for name, rows in members.items()], f"column {column + 1} names them"
        return None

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

    def _values(self, column: int) -> Floats:
        return np.array([rough_value(row.cell(column)) for row in self.rows], dtype=np.float64)

    def _ranks(self, column: int) -> Floats:
        """The order of time stamps such as `0:01:02.5`, whose numbers run from the largest unit to the smallest."""
        stamps = [tuple(map(float, re.findall(r"\d++(?:\.\d++)?", row.cell(column)))) for row in self.rows]
        ranks = {stamp: rank for rank, stamp in enumerate(sorted(set(stamps)))}
        return np.array([ranks[stamp] for stamp in stamps], dtype=np.float64)

    def _tells_times_apart(self, column: int, cells: list[str]) -> bool:
        """Whether the times repeat, but not within the rows of one name. Names are fewer than times."""
        for clock, times in self.clocks.items():
            distinct = len(np.unique(times))
            if clock != column and len(set(cells)) <= distinct <= 0.7 * len(cells):
                is_first = column not in self.clocks or len(set(cells)) < distinct or clock < column
                if is_first and len(set(zip(times.tolist(), cells, strict=True))) == len(cells):
                    return all(cells) and (self._role(clock) == "counter" or times[0] == times.min())
        return False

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
            if is_clock:
                return {index: f"the time or count starts again at line {self.rows[index].line}" for index in starts}
        return {}

    def _runs_on(self, index: int) -> bool:
        """Whether a clock shows that the row follows the one before."""
        return any(
            times[index] > times[index - 1] and (self._role(column) or rises_evenly(times[:index][-3:].tolist()))
            for column, times in self.clocks.items()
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
        if (column := self._label_column()) is not None:
            changes = [
                index for index in range(1, len(rows)) if rows[index].cell(column) != rows[index - 1].cell(column)
            ]
            limits |= dict.fromkeys(changes if len(changes) < len(rows) / 3 else [], JUMP_AT_LABEL)
        self.comment_within = min(comments.values(), default=0)
        limits = {index: limit for index, limit in limits.items() if 2 < index < len(rows) - 2}
        if not limits or len(limits) >= len(rows) / 2:
            return {}
        axes = [column for column in self.numeric if self._role(column) in AXES]
        columns = axes or [column for column in self.numeric if column not in self.clocks] or list(self.numeric)
        places = np.column_stack([self._values(column) for column in columns[:6]])
        steps = np.nan_to_num(np.linalg.norm(np.diff(places, axis=0), axis=1))
        longest = np.delete(steps, np.array(list(limits)) - 1).max()
        size = np.linalg.norm(np.fmax.reduce(places) - np.fmin.reduce(places))
        return {
            index: f"the path breaks off and jumps at line {rows[index].line}"
            for index, limit in limits.items()
            if steps[index - 1] > max(limit * longest, limit * size / 12) and not self._runs_on(index)
        }

    def _label_column(self) -> int | None:
        texts = (column for column, cell in enumerate(self.rows[0].cells) if cell and not numeral(cell))
        values = [column for column, each in enumerate(self.headings) if each.quantity or each.role == "crank"]
        return next((column for column in texts if column not in self.clocks and column not in values), None)

    def _name(self, index: int) -> str:
        """The last text above the row that is not a header, a total or a point in a comment."""
        for row in reversed(self.above.get(index, [])[-MOST_LISTED:]):
            name = " ".join(filter(None, row.cells)) or row.text
            if re.search(r"[^\W\d]{2}|^[^\W\d]", name) and not _is_header(row) and len(row.numeric) < 2:
                return name.strip(":= ")
        column = self._label_column()
        if column is not None and self.rows[index].cell(column) == self.rows[min(index + 1, len(self.rows) - 1)].cell(
            column
        ):
            return self.rows[index].cell(column)
        return ""
