"""A linkage that is being searched, and the pools in which the best are kept."""

from functools import lru_cache
from typing import Annotated, Any, cast

import numpy as np
from numpy.typing import NDArray

from linkwright.models.timing import MOST_POINTS
from linkwright.search.kernels.compiler.records import Record, Table, array, new
from linkwright.search.kernels.goal import COLUMNS, DYADS, JOINTS

EXACT = 1e-26
"""The cost, for each target, of a fit that only rounding keeps from zero."""
NEARLY_EXACT = 1e-21
"""The same, for a fit that counts as exact."""
NEVER = -1.0
"""A cost that is never good enough to stop at."""


class Candidate(Record):
    violation: float
    """The total by which it passes the constraints. It is feasible if this is zero."""
    cost: float
    """The sum of the squared misses, or the square of the quantity that is minimised. It is zero for an exact fit."""
    pressure_angle: float
    longest: float
    """What ranks exact fits: a right angle less the transmission angle, and the longest length. Others have zeros."""
    figure: float
    """The value of the goal's `figure`, once it is feasible."""
    is_bounded: bool
    """It was found under a bound on that figure. Only packed candidates keep this."""
    chain: int
    """Its place in the table of chains."""
    sense: float
    is_fresh: bool
    """It is new in its pool."""
    is_swept: bool
    """A constraint on the motion between the targets is known to be in its way."""
    dyad_error: float
    coupler_angle_error: float
    """The errors of the free coupler that it came from. The second means nothing if the first is zero."""
    modes: Annotated[Table[float], DYADS]
    dimensions: Annotated[Table[float], COLUMNS]
    joints: Annotated[Table[complex], JOINTS]
    lines: Annotated[Table[complex], DYADS]
    """With `joints`, the pose at the first target: the direction of each dyad's slide, or zero."""
    angles: Annotated[Table[float], MOST_POINTS]
    """The crank angle at each target."""


def standing(candidate: Candidate) -> tuple[float, float, float, float]:
    """Its violation and its objectives, in the order in which they count. The lower standing is the better one."""
    return candidate.violation, candidate.cost, candidate.pressure_angle, candidate.longest


Packed = NDArray[np.void]
"""Candidates without the room that their problem does not use, for checkpoints and for messages."""


def new_candidates(count: int) -> Table[Candidate]:
    """Empty places, which rank after any linkage."""
    candidates = new(Candidate, count)
    array(candidates)["cost"] = array(candidates)["violation"] = np.inf
    return candidates


def only_feasible(packed: Packed) -> Packed:
    return packed.compress(packed["violation"] == 0)


def best_first(packed: Packed) -> Packed:
    """By their `standing`."""
    return packed.take(np.lexsort([packed[name] for name in ("longest", "pressure_angle", "cost", "violation")]))


@lru_cache
def packed_dtype(dyads: int, joints: int, columns: int, targets: int) -> np.dtype[np.void]:
    used = {"modes": dyads, "lines": dyads, "joints": joints, "dimensions": columns, "angles": targets}
    fields: Any = Candidate.dtype.fields
    return np.dtype([(name, kind.base, (used[name],) if name in used else ()) for name, (kind, _) in fields.items()])


def pack(candidates: Table[Candidate], dtype: np.dtype[np.void]) -> Packed:
    return _used_part(candidates, dtype).astype(dtype)


def unpack(packed: Packed, candidates: Table[Candidate] | None = None) -> Table[Candidate]:
    candidates = new_candidates(len(packed)) if candidates is None else candidates
    _used_part(candidates, packed.dtype)[:] = packed
    return candidates


def _used_part(candidates: Table[Candidate], dtype: np.dtype[np.void]) -> Packed:
    """A view of the candidates in which each array has the length that it has in `dtype`."""
    return np.ndarray(len(candidates), _spread_out(dtype), array(candidates))


@lru_cache
def _spread_out(dtype: np.dtype[np.void]) -> np.dtype[np.void]:
    fields: Any = Candidate.dtype.fields
    formats, offsets = [dtype[name] for name in fields], [offset for _, offset in fields.values()]
    layout: Any = {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": Candidate.dtype.itemsize}
    return cast("np.dtype[np.void]", np.dtype(layout))
