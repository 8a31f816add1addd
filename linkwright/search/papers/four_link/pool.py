"""An island's population: distinct mechanisms, the feasible ones first, and those by their cost."""

import math

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.likeness import NEAR, alike
from linkwright.search.kernels.plane import copy, direction, phase, scaled
from linkwright.search.papers.four_link.kinematics import pivot_of, point_of, pose_at
from linkwright.search.papers.four_link.layout import (
    COST,
    COUPLER,
    CRANK_SLIDER,
    FAMILY,
    FIRST,
    FRAME,
    FRESH,
    GROUND,
    HEADING,
    LANDMARKS,
    SLOTTED_LINK,
    VIOLATION,
    Row,
    Rows,
)

NEWS = 1e-3  # the relative gain that makes a known mechanism fresh again

_joints_alike = inline(alike)


@kernel
def set_landmarks(row: Row) -> None:
    """The joints at the first target. A line's direction stands in for a joint that the family lacks."""
    pivot, frame, pose = pivot_of(row), direction(row[FRAME]), pose_at(row, row[FIRST])
    row[HEADING] = phase(pose.axis)
    pin = pivot + frame * point_of(row, pose, 0j)
    dyad = pivot + frame * point_of(row, pose, complex(row[COUPLER], 0.0))
    anchor = pivot + scaled(row[GROUND], frame)
    if row[FAMILY] == CRANK_SLIDER:
        anchor = scaled(NEAR / 2, frame * frame)
    elif row[FAMILY] == SLOTTED_LINK:
        dyad = scaled(NEAR / 2, frame * pose.axis * frame * pose.axis)
    for index, point in enumerate((pivot, pin, dyad, anchor)):
        row[LANDMARKS + 2 * index], row[LANDMARKS + 2 * index + 1] = point.real, point.imag


@inline
def _alike(first: Row, second: Row) -> bool:
    for column in range(LANDMARKS, LANDMARKS + 8, 2):
        one, other = complex(first[column], first[column + 1]), complex(second[column], second[column + 1])
        if not _joints_alike(one, other):
            return False
    return True


@inline
def _beats(first: Row, second: Row) -> bool:
    return bool((first[VIOLATION], first[COST]) < (second[VIOLATION], second[COST]))


@kernel
def admit(pool: Rows, row: Row) -> None:
    """Give a mechanism its rank, unless a better one is like it. It displaces the worse ones that are like it."""
    if not (math.isfinite(row[COST] + row[VIOLATION]) and _beats(row, pool[-1])):
        return
    set_landmarks(row)
    rank = 0
    while not _beats(row, pool[rank]):
        if _alike(row, pool[rank]):
            return
        rank += 1
    row[FRESH], kept = 1.0, rank
    for index in range(rank, len(pool)):
        member = pool[index]
        if member[COST] == math.inf or not _alike(row, member):
            copy(pool[kept], member)
            kept += 1
        elif member[VIOLATION] == 0 and row[COST] > (1 - NEWS) * member[COST]:
            row[FRESH] = member[FRESH]
    for index in range(kept, len(pool)):
        pool[index, COST] = pool[index, VIOLATION] = math.inf
    for index in range(len(pool) - 1, rank, -1):
        copy(pool[index], pool[index - 1])
    copy(pool[rank], row)


@kernel
def recall(memory: Rows, row: Row) -> bool:
    """Whether a mechanism like this one, and about as good, has come by lately. If not, it is remembered."""
    set_landmarks(row)
    slot = int(row[COST] % 1e-9 * 1e15) % len(memory) if math.isfinite(row[COST]) else 0  # as good as random
    for index in range(len(memory)):
        if memory[index, COST] < math.inf and _alike(row, memory[index]):
            if row[COST] > (1 - NEWS) * memory[index, COST]:
                return True
            slot = index
    copy(memory[slot], row)
    return False
