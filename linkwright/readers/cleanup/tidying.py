"""Drops the rows that add nothing to a path, and unwraps its angles."""

from dataclasses import replace

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.readers.common.text import counted
from linkwright.readers.common.trace import Floats, Trace

DENSE = 20  # from this many points on, the length of a step says whether a point belongs to the path


def without_padding(trace: Trace, notes: list[str]) -> Trace:
    """Drop runs of (0, 0) at the ends. One of them stays where the path itself reaches the origin."""
    filled = np.flatnonzero(trace.points)
    if len(filled) < 2:
        return trace
    start, end = int(filled[0]), int(filled[-1]) + 1
    steps = trace[start:end].steps
    before, after = abs(trace.points[start]), abs(trace.points[end - 1])
    if start < 2 or before <= 3 * steps.max():
        start = 0
    arrives = len(filled) >= DENSE and after <= 1.5 * steps[-3:].max()
    returns = trace.points[start] == 0 and after <= 1.5 * max(steps.max(), before)
    tail = trace[end:]
    turning = any(np.fmax.reduce(angles) > np.fmin.reduce(angles) for angles in tail.angles) if len(tail) else False
    if len(tail) < 2 or turning:
        end = len(trace)
    elif (arrives or returns) and not (tail.crank_deg is not None and tail.crank_deg[0] == 0):
        notes.append(f"Kept (0, 0) on line {trace.lines[end]} as a point, because the path leads there.")
        end += 1
    for padding in (trace[:start], trace[end:]):
        if len(padding):
            notes.append(f"Dropped {counted(len(padding), 'row')} of (0, 0) as padding, from line {padding.lines[0]}.")
    return trace[start:end]


def without_repeats(trace: Trace, notes: list[str]) -> Trace:
    """Drop each row that equals the one before. The same point at another angle is a new target."""
    columns = (trace.points, *(np.nan_to_num(angles, nan=LARGEST) for angles in trace.angles))
    changes = np.any([np.diff(values) != 0 for values in columns], axis=0)
    kept = np.concatenate([[True], changes])
    if not kept.all():
        repeats = trace.lines[~kept]
        notes.append(f"Dropped {counted(len(repeats), 'duplicate')} of the point before, from line {repeats[0]}.")
    return trace.merged(np.flatnonzero(kept)[kept.cumsum() - 1], notes)[kept]


def with_unwrapped_crank(trace: Trace, notes: list[str]) -> Trace:
    """Make the crank angles only rise or only fall, where they do so but for wrapping at a whole turn."""
    if trace.crank_deg is None:
        return trace
    check_timed(trace)
    timed = ~np.isnan(trace.crank_deg)
    angles, lines = trace.crank_deg[timed], trace.lines[timed]
    if np.ptp(angles) == 0:
        raise InputError("all the crank angles are the same, so the crank would not move. Correct or delete them")
    if _reversal(angles) is None:
        return trace
    unwrapped = np.round(np.unwrap(angles, period=360), 9)
    if (index := _reversal(unwrapped)) is not None:
        raise InputError(
            f"line {lines[index]}: the crank would reverse, from {angles[index - 1]:g} to {angles[index]:g} "
            "degrees. The crank angles must only rise or only fall"
        )
    index = int(np.argmax(np.abs(unwrapped - angles) > 180))
    notes.append(f"Unwrapped the crank angles: {angles[index]:g} on line {lines[index]} is {unwrapped[index]:g}.")
    crank = trace.crank_deg.copy()
    crank[timed] = unwrapped
    return replace(trace, crank_deg=crank)


def check_timed(trace: Trace) -> None:
    """A timing with blanks needs two angles that differ."""
    if trace.crank_deg is not None and trace.is_partly_timed:
        angles = trace.crank_deg[~np.isnan(trace.crank_deg)]
        if len(np.unique(angles)) < 2:
            raise InputError(
                "fewer than two of the points kept have different crank angles, and one alone times nothing. "
                "Give another, or leave them all blank"
            )


def note_jump(trace: Trace, notes: list[str]) -> None:
    """Point out a step that is far longer than the rest, as a slip or a second path makes."""
    if len(trace) < 6:
        return
    steps = trace.steps
    longest = int(steps.argmax())
    if steps[longest] > max(10 * float(np.median(steps)), trace.size / 4):
        before, after = trace.lines[longest : longest + 2]
        notes.append(f"The path jumps by {steps[longest]:.4g} from line {before} to line {after}. Check those lines.")


def _reversal(angles: Floats) -> int | None:
    """The index of the first angle that goes back on those before it."""
    signs = np.sign(np.diff(angles))
    back = np.flatnonzero(signs * signs[np.argmax(signs != 0)] < 0)
    return int(back[0]) + 1 if len(back) else None
