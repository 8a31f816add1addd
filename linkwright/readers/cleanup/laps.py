"""Tells whether a trace closes, and cuts it to one lap."""

from collections.abc import Iterator

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.text import counted
from linkwright.readers.common.trace import Points, Trace, distance_to_segments, lengths_along, size_of

# Distances, as shares of the path's size.
SAME = 1e-3  # between a point and its repeat
ALONG = 0.02  # between a measured lap and the first
UNEVEN = 0.07  # between a lap and the next, where much of the next is there and keeps in step with it
AWAY = 0.25  # that the path must go before it can be said to come back
DRIFT = 0.05  # between the points of one crank angle in two turns

BULGE = 0.15  # how far a curve may lie from the chord of two samples, as a share of the chord
SAME_DEG = 0.01
ALONG_DEG = 3.0
LEAST_MEASURED_LAP = 8
OUT_OF_STEP = 0.1  # how far ahead or behind the next lap may be, as a share of a lap
MOST_RETURNS = 20
PROBES = 4000  # points along a drawn path, in which to look for a second lap


def one_lap(trace: Trace, closed: bool | None, notes: list[str], least_repeat: float = 0.5) -> tuple[Trace, bool]:
    """The trace without what repeats its start, and whether the file shows that it closes.

    Laps that differ by a few percent count only if at least `least_repeat` of a lap follows the first.
    """
    if trace.crank_deg is not None and not trace.is_partly_timed:
        end = _end_of_turn(trace, closed)
    elif closed is False:
        end = None
    else:
        exact, measured = _exact_lap(trace), _measured_lap(trace, least_repeat)
        end = measured if measured and (not exact or measured < 0.75 * exact) else exact
    if trace.is_partly_timed:
        _check_partial_timing(trace, end)
    if end is None:
        return trace, False
    if end == len(trace):
        finding = "The path ends where it starts, so it is closed."
    elif end == len(trace) - 1:
        finding = f"Line {trace.lines[end]} returns to the start, so the path is closed and that line was dropped."
    else:
        rest = counted(len(trace) - end, "point")
        finding = f"A second lap starts at line {trace.lines[end]}, so the path is closed and {rest} were dropped."
        if trace.crank_deg is None and (share := _distance_from_lap(trace, end) / trace.size) > ALONG / 2:
            finding += f" They stray from the first lap by up to {share:.0%} of the path's size."
    could_be_open = closed is None and (trace.crank_deg is None or trace.is_partly_timed or end == len(trace) - 1)
    notes.append(f"{finding} To read it as open, use --open." if could_be_open else finding)
    if end == len(trace) - 1:
        trace = trace.merged(np.arange(len(trace)) % end, notes)
    elif end < len(trace) and (trace.weights is not None or trace.tolerances is not None or trace.is_partly_timed):
        notes.append("Weights, tolerances and crank angles were taken from the first lap only.")
    return trace[:end], True


def note_near_closure(trace: Trace, notes: list[str]) -> None:
    gap = abs(trace.points[-1] - trace.points[0])
    if len(trace) >= 5 and gap <= min(1.2 * trace.steps.max(), trace.size / 3):
        notes.append("The path was read as open, but it ends near its start. If it is a loop, use --closed.")


def closure(path: Points, closed: bool | None, notes: list[str]) -> tuple[Points, bool]:
    """One lap of a drawn path, and whether it is closed. A closed one ends with its first point."""
    if closed is False:
        return path, False
    gap, advice = abs(path[-1] - path[0]), "" if closed else " To read it as open, use --open."
    lengths = lengths_along(path)
    probes = np.linspace(0, lengths[-1], PROBES)
    lap, _ = one_lap(Trace.of(np.interp(probes, lengths, path)), None, [], least_repeat=0.9)  # less may be a spiral
    # A narrow loop may run beside its start before it closes, so it needs a whole second lap.
    if len(lap) < (0.99 if gap else 0.6) * PROBES:
        notes.append(f"The path goes on past its start, so it is closed, and one lap was kept.{advice}")
        first = path[lengths < probes[len(lap) - 1]]
        return np.concatenate([first, lap.points[-1:], path[:1]]), True
    if not gap:
        notes.append(f"The path ends where it starts, so it is closed.{advice}")
        return path, True
    if closed:
        notes.append(f"Closed the path with a straight line, {gap:.4g} long.")
        return np.append(path, path[0]), True
    if gap < size_of(path) / 20:
        notes.append(f"The path was read as open, but it ends {gap:.3g} from its start. If it is a loop, use --closed.")
    return path, False


def _end_of_turn(trace: Trace, closed: bool | None) -> int | None:
    """The number of points in the crank's first turn, if it completes one."""
    assert trace.crank_deg is not None
    travel = np.abs(trace.crank_deg - trace.crank_deg[0])
    end = int(np.searchsorted(travel, 360 - SAME_DEG))
    if end == len(trace) or (closed is False and travel[-1] <= 360):
        return None
    if closed is False or end < 2:
        raise InputError(
            f"line {trace.lines[end]}: the crank completes a turn here and goes on to {travel[-1]:g} degrees. "
            "Delete the rows past one turn" + (", or leave out --open" if closed is False else "")
        )
    expected = np.interp(travel[end:], travel[:end], trace.points[:end], period=360)
    allowed = DRIFT * trace.size + BULGE * trace[:end].steps.max()
    if len(astray := np.flatnonzero(np.abs(trace.points[end:] - expected) > allowed)):
        raise InputError(
            f"line {trace.lines[end + astray[0]]}: the point is not where it was one crank turn earlier, "
            "and a linkage repeats itself every turn. Correct the crank angles, or delete the rows from there on"
        )
    return end


def _check_partial_timing(trace: Trace, end: int | None) -> None:
    """Where some crank angles are blank, the points show the lap, and the angles that are given must agree with it."""
    assert trace.crank_deg is not None
    angles = trace.crank_deg
    travel = np.abs(angles - angles[~np.isnan(angles)][0])
    if len(beyond := trace.lines[:end][travel[:end] > 360 + 1e-9]):
        raise InputError(f"line {beyond[0]}: the crank has gone more than a whole turn. Delete the rows past one turn")
    if end is None or end == len(trace) or np.isnan(angles[end]):
        return
    if np.isnan(angles[0]) or (end == len(trace) - 1 and abs(travel[end] - 360) > SAME_DEG):
        raise InputError(
            f"line {trace.lines[end]} returns to the start, but its crank angle is not one turn from that on line "
            f"{trace.lines[0]}. Correct one of them, or use --open"
        )


def _exact_lap(trace: Trace) -> int | None:
    """The number of points after which the rest repeat the first ones, one for one."""
    points, reach = trace.points, SAME * trace.size
    gaps = np.abs(points - points[0])
    left = int(np.argmax(gaps > AWAY * trace.size))
    near = min(reach, float(np.median(trace.steps)) / 2)
    returns = [int(index) for index in np.flatnonzero(gaps <= near)[:1000] if index > max(left, 2)]
    for end in returns[:MOST_RETURNS]:
        if np.abs(points[end:] - points[:-end]).max() <= reach and _same_pose(trace, end, SAME_DEG):
            return end
    return len(trace) if len(trace) > 3 and gaps[-1] <= reach and _same_pose(trace, -1, ALONG_DEG) else None


def _measured_lap(trace: Trace, least_repeat: float) -> int | None:
    """The number of points after which the path passes its start and keeps to its first lap."""
    if np.median(trace.steps) > AWAY * trace.size:
        return None
    close = (end for end in _returns(trace, ALONG) if _distance_from_lap(trace, end) <= ALONG * trace.size)
    uneven = (end for end in _returns(trace, UNEVEN) if _repeats_in_step(trace, end, least_repeat))
    first, second = next(close, None), next(uneven, None)
    return second if second and (not first or second < 0.75 * first) else first


def _returns(trace: Trace, reach: float) -> Iterator[int]:
    """For each pass within `reach` of the start, as a share of the size, the number of points before it."""
    points, steps, size = trace.points, trace.steps, trace.size
    gaps = distance_to_segments(points[:1], points[:-1], points[1:])
    is_away = np.abs(points - points[0]) > AWAY * size
    near = np.flatnonzero(gaps <= reach * size + BULGE * steps)
    near = near[near >= max(int(is_away.argmax()), LEAST_MEASURED_LAP - 1)]
    # Noise may break one pass by the start into pieces, so passes are told apart by the path leaving between them.
    departures = np.cumsum(is_away)[near]
    lead = max(1, int(np.argmax(np.abs(points - points[0]) > reach * size)))
    for departure in np.unique(departures)[:MOST_RETURNS]:
        passing = near[departures == departure]
        # A flat loop passes near its start on the way back too, but in the other direction.
        headings = points[np.minimum(passing + lead, len(points) - 1)] - points[passing]
        forwards = (headings * np.conj(points[lead] - points[0])).real > 0
        passing = passing[forwards] if forwards.any() else passing
        last = int(passing[gaps[passing].argmin()])
        along = ((points[0] - points[last]) * np.conj(points[last + 1] - points[last])).real
        end = last if along < steps[last] ** 2 / 4 else last + 1
        if len(trace) - last - 1 >= 2 and _same_pose(trace, end, _turn_per_step(trace) + ALONG_DEG):
            yield end


def _distance_from_lap(trace: Trace, end: int) -> float:
    """How far the points from `end` on stray from the loop of those before."""
    lap = np.append(trace.points[: end : end // 1000 + 1], trace.points[0])
    rest = trace.points[end:][:: -((len(trace) - end) // 300 + 1)]
    distances = distance_to_segments(rest[:, None], lap[:-1], lap[1:]) - BULGE * np.abs(np.diff(lap))
    return float(distances.min(axis=1).max())


def _repeats_in_step(trace: Trace, end: int, least_repeat: float) -> bool:
    """Whether the next lap passes the first one's places in their order, and no later lap strays much farther."""
    stride = end // 200 + 1
    lap, rest = np.append(trace.points[:end:stride], trace.points[0]), trace.points[end : 3 * end : stride]
    lap_lengths, rest_lengths = lengths_along(lap), lengths_along(rest)
    if not 0 < least_repeat * lap_lengths[-1] <= rest_lengths[-1]:  # the stride may land only on the start
        return False
    lap_shares, shares = lap_lengths / lap_lengths[-1], rest_lengths / lap_lengths[-1]
    rest, shares = rest[shares <= 1, None], shares[shares <= 1, None]
    in_step = (lap_shares[1:] >= shares - OUT_OF_STEP) & (lap_shares[:-1] <= shares + OUT_OF_STEP)
    distances = np.where(in_step, distance_to_segments(rest, lap[:-1], lap[1:]), np.inf)
    reach = UNEVEN * trace.size
    return bool(distances.min(axis=1).max() <= reach) and _distance_from_lap(trace, end) <= 1.5 * reach


def _same_pose(trace: Trace, index: int, tolerance_deg: float) -> bool:
    if trace.orientation_deg is None:
        return True
    return bool(abs((trace.orientation_deg[index] - trace.orientation_deg[0] + 180) % 360 - 180) <= tolerance_deg)


def _turn_per_step(trace: Trace) -> float:
    if trace.orientation_deg is None:
        return 0.0
    return float(np.abs((np.diff(trace.orientation_deg) + 180) % 360 - 180).max())
