"""Tidies a function: a trace whose points are the output's values, as real numbers, at its crank angles."""

from dataclasses import replace

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.models.problem import FINEST
from linkwright.readers.cleanup.laps import ALONG_DEG, SAME_DEG, one_lap
from linkwright.readers.cleanup.thinning import thinned
from linkwright.readers.cleanup.tidying import with_unwrapped_crank, without_repeats
from linkwright.readers.common.options import Options
from linkwright.readers.common.trace import Floats, Trace


def tidied_function(trace: Trace, turns: bool, options: Options, notes: list[str]) -> tuple[Trace, bool]:
    """One crank turn at most, and whether it closes. `turns` says that the output is an angle."""
    if options.chain:
        raise InputError("the crank angles give a function its order, so --chain cannot change it. Leave it out")
    if len(trace) < 2:
        raise InputError(
            f"the file has only one row of values, on line {trace.lines[0]}. A function needs at least two"
        )
    trace = with_unwrapped_crank(without_repeats(trace, notes), notes)
    if turns:
        trace = _with_unwrapped_output(trace, notes)
    _check_moves(trace)
    _check_single_valued(trace)
    goes_round = turns and abs(trace.points[-1] - trace.points[0]) > 360 - ALONG_DEG
    if goes_round and np.ptp(_crank(trace)) > 360 + SAME_DEG:
        raise InputError("the crank and the output both go more than a whole turn. Delete the rows past one turn")
    trace, closes = (trace, False) if goes_round else one_lap(trace, options.closed, notes)
    _check_moves(trace)
    # Thinning follows the graph, drawn as wide as it is high, so that dwells and peaks keep their rows.
    graph = _crank(trace) * trace.size / np.ptp(_crank(trace)) + 1j * trace.points.real
    kept = thinned(replace(trace, points=graph), options.samples, False, notes)
    trace = replace(kept, points=kept.points.imag.astype(np.complex128))
    _check_moves(trace, "Ask for more with --samples")
    return trace, closes or bool(options.closed)


def _crank(trace: Trace) -> Floats:
    assert trace.crank_deg is not None
    return trace.crank_deg


def _with_unwrapped_output(trace: Trace, notes: list[str]) -> Trace:
    angles = trace.points.real
    unwrapped = np.round(np.unwrap(angles, period=360), 9)
    if np.ptp(angles) > 360 or not len(wraps := np.flatnonzero(np.abs(unwrapped - angles) > 180)):
        return trace
    first = wraps[0]
    notes.append(
        f"Unwrapped the output angles: {angles[first]:g} on line {trace.lines[first]} is {unwrapped[first]:g}."
    )
    return replace(trace, points=unwrapped.astype(np.complex128))


def _check_moves(trace: Trace, advice: str = "Correct its values") -> None:
    if trace.size <= max(1 / LARGEST, FINEST * abs(trace.points[0])):
        raise InputError(f"the output is the same in every row that was kept, so it would not move. {advice}")


def _check_single_valued(trace: Trace) -> None:
    if len(ties := np.flatnonzero(np.diff(_crank(trace)) == 0)):
        first, second = trace.lines[ties[0] : ties[0] + 2]
        raise InputError(f"lines {first} and {second} give two outputs for one crank angle. Correct or delete one")
