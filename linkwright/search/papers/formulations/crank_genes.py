"""The genes that end a four-bar's: the crank's sense, and then as many angles as the timing leaves free."""

import math

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.papers.formulations.base import TURN, Range
from linkwright.search.papers.four_link.evaluation import derive_angles
from linkwright.search.papers.four_link.layout import ANGLES, FIRST, LAST, SENSE, TIMED_FREELY, UNTIMED, Goal, Row

SIGN = (0.0, 1.0)  # a gene that is rounded to +1 or -1


@inline
def sign_of(gene: float) -> float:
    return 1.0 if gene < 0.5 else -1.0


def gene_of(sign: float) -> float:
    return 0.25 if sign > 0 else 0.75


def crank_ranges(goal: Goal) -> list[Range]:
    sense = goal.specs[0]["sense"]
    return [(gene_of(sense),) * 2 if sense else SIGN, *[TURN] * _free_angles(goal)]


def encode_crank(goal: Goal, row: Row, zero: float, cyclic: bool = True) -> list[float]:
    angles = row[ANGLES : ANGLES + _free_angles(goal)] - zero
    if cyclic or len(angles) < 2:
        angles %= math.tau
    else:
        angles -= math.tau * math.floor(angles.mean() / math.tau)
    return [gene_of(row[SENSE]), *angles]


def _free_angles(goal: Goal) -> int:
    return {UNTIMED: len(goal.targets), TIMED_FREELY: 1}.get(goal.specs[0]["timing"], 0)


@kernel
def set_crank(goal: Goal, genes: Row, start: int, zero: float, cyclic: bool, row: Row) -> None:
    """Write the row's crank angles. `zero` is where the genes count from, and `cyclic` lets them wrap past it."""
    timing, targets = goal.specs[0].timing, len(goal.targets)
    row[SENSE] = sense = sign_of(genes[start])
    if timing in (UNTIMED, TIMED_FREELY):
        row[FIRST] = zero + genes[start + 1]
    if timing == UNTIMED:
        for index in range(targets):
            travel = genes[start + 1 + index] - genes[start + 1]
            row[ANGLES + index] = row[FIRST] + travel + (sense * math.tau if cyclic and sense * travel < 0 else 0.0)
        row[LAST] = row[ANGLES + targets - 1]
    derive_angles(goal, row)
