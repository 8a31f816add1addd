"""Joins the pieces of a drawing, end to end, into paths."""

import numpy as np
from scipy.spatial import KDTree

from linkwright.errors import InputError
from linkwright.readers.common.trace import Points, size_of

# Shares of the drawing's size. Closer ends are joined first, so that short pieces are not taken for gaps.
EXACT = 1e-9
TOUCHING = (EXACT, 1e-6, 1e-5, 1e-4, 1e-3)
MOST_BRIDGED = 1000


def joined(pieces: list[Points]) -> list[Points]:
    """The paths, in drawn order. A closed one ends with its first point. Ends join only where exactly two meet."""
    size = size_of(np.concatenate(pieces))
    paths = _distinct(pieces, EXACT * size)
    for share in TOUCHING:
        paths = _linked(paths, _partners(paths, share * size), share * size)
    grain = EXACT * size
    firsts = _on_grid(np.array([piece[0] for piece in pieces]), grain).tolist()
    starts = {start: order for order, start in reversed(list(enumerate(firsts)))}
    return [_from_earliest(path, starts, grain) if is_loop(path) else path for path in paths]


def bridged(paths: list[Points], notes: list[str]) -> Points:
    """One path, made by drawing lines across the shortest gaps between the paths' ends."""
    if len(paths) > MOST_BRIDGED:
        raise InputError(f"--chain joins at most {MOST_BRIDGED:,} paths, and there are {len(paths):,}. Use --layer")
    ends = np.array([path[end] for path in paths for end in (0, -1)])
    gaps = np.abs(ends[:, None] - ends)
    partners: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(len(ends))}
    for flat in np.argsort(gaps, axis=None).tolist():
        one, other = divmod(flat, len(ends))
        if one < other and one in far_end and other in far_end and far_end[one] != other:
            partners |= {one: other, other: one}
            first, last = far_end.pop(one), far_end.pop(other)
            far_end |= {first: last, last: first}
            if len(far_end) == 2:
                break
    widest = max(gaps[one, other] for one, other in partners.items())
    notes.append(f"Chained {len(paths):,} paths into one, with straight lines across gaps of up to {widest:.3g}.")
    return _linked(paths, partners, 0)[0]


def is_loop(path: Points) -> bool:
    return bool(path[0] == path[-1])


def length_of(path: Points) -> float:
    return float(np.abs(np.diff(path)).sum())


def _from_earliest(loop: Points, starts: dict[complex, int], grain: float) -> Points:
    """The loop, starting where its earliest piece does."""
    first = int(np.argmin([starts.get(point, np.inf) for point in _on_grid(loop, grain).tolist()]))
    return np.concatenate([loop[first:-1], loop[: first + 1]])


def _on_grid(points: Points, grain: float) -> Points:
    """Numbers that are equal for points that differ only by rounding. The sum leaves no negative zero."""
    return np.round(points / (100 * grain)) + 0j


def _distinct(pieces: list[Points], grain: float) -> list[Points]:
    """The pieces without repeated vertices, and without copies that lie on top of another."""
    found: dict[bytes, Points] = {}
    for piece in pieces:
        piece = piece[np.append(True, np.abs(np.diff(piece)) > grain)]
        rounded = _on_grid(piece, grain)
        if len(piece) > 1:
            found.setdefault(min(rounded.tobytes(), rounded[::-1].tobytes()), piece)
    return list(found.values())


def _partners(paths: list[Points], reach: float) -> dict[int, int]:
    """For each end that touches exactly one other, that other. Path `n` has the ends `2n` and `2n + 1`."""
    free = [2 * index + end for index, path in enumerate(paths) if not is_loop(path) for end in (0, 1)]
    if not free:
        return {}
    ends = np.array([paths[end // 2][-(end % 2)] for end in free])
    places = np.column_stack([ends.real, ends.imag])
    distances, nearest = KDTree(places).query(places, k=3, distance_upper_bound=reach)
    paired = np.flatnonzero(np.isfinite(distances).sum(axis=1) == 2).tolist()
    partners = {free[index]: free[nearest[index, :2].sum() - index] for index in paired}
    return {
        end: other
        for end, other in partners.items()
        if partners.get(other) == end and (other != end ^ 1 or length_of(paths[end // 2]) > 10 * reach)
    }


def _linked(paths: list[Points], partners: dict[int, int], reach: float) -> list[Points]:
    """Each run of linked paths as one, in the direction of its earliest. Ends within `reach` become one point."""
    result, taken = [], set[int]()
    for index in range(len(paths)):
        if index in taken:
            continue
        entry = 2 * index
        while entry in partners and (entry := partners[entry] ^ 1) != 2 * index:
            pass
        closes, parts = entry in partners, list[Points]()
        while entry >= 0 and entry // 2 not in taken:
            taken.add(entry // 2)
            part = paths[entry // 2][:: -1 if entry % 2 else 1]
            parts.append(part[1:] if parts and abs(part[0] - parts[-1][-1]) <= reach else part)
            entry = partners.get(entry ^ 1, -1)
        path = np.concatenate(parts)
        if closes:
            path[-1] = path[0]
        result.append(path)
    return result
