"""The genes that end a four-bar's: the crank's sense, and then as many angles as the timing leaves free."""

import math

from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import (
    Points,
    Reals,
    points,
    reals,
    store,
    where,
)
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.plane import directions
from linkwright.search.papers.formulations.base import angle_gene
from linkwright.search.papers.formulations.scoring import (
    gene,
)
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import TIMED_FREELY, TIMED_FROM_X_AXIS, UNTIMED, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.genes import Gene
from linkwright.search.papers.vectors import phases

SIGN = Gene(None, "rounded", 0.0, 1.0)  # stands for +1 or -1


@inline
def sign_gene(batch: Batch, place: int) -> Reals:
    return where(gene(batch, place) < 0.5, 1.0, -1.0)


def gene_of(sign: float) -> float:
    return 0.25 if sign > 0 else 0.75


def crank_genes(goal: Goal) -> list[Gene]:
    sense = SIGN._replace(low=gene_of(goal.sense), high=gene_of(goal.sense)) if goal.sense else SIGN
    return [sense, *[angle_gene("crank_angle")] * _free_angles(goal)]


def encode_crank(goal: Goal, mechanism: Mechanism, zero: float, cyclic: bool = True) -> list[float]:
    angles = array(mechanism.angles)[: _free_angles(goal)] - zero
    if cyclic or len(angles) < 2:
        angles %= math.tau
    else:
        angles -= math.tau * math.floor(angles.mean() / math.tau)
    return [gene_of(mechanism.sense), *angles]


def _free_angles(goal: Goal) -> int:
    return {UNTIMED: goal.target_count, TIMED_FREELY: 1}.get(goal.timing, 0)


@inline
def set_crank(goal: Goal, batch: Batch, start: int, frame: Points, zero: Reals, cyclic: bool) -> None:
    """Write the crank's sense and poses. `zero` is where the genes count from, and `cyclic` lets them wrap past it."""
    sense = sign_gene(batch, start)
    store(batch.sense, sense)
    if goal.timing == UNTIMED:
        first, turn = gene(batch, start + 1), sense * (math.tau if cyclic else 0.0)
        for target in range(goal.target_count):
            given = gene(batch, start + 1 + target)
            store(batch.cranks[target].angle, zero + given + where(sense * (given - first) < 0.0, turn, 0.0))
            store(batch.cranks[target].direction, directions(zero + given))
        return
    if goal.timing == TIMED_FREELY:
        first = zero + gene(batch, start + 1)
    else:  # the prescribed angles have their own signs
        first, sense = -phases(frame) if goal.timing == TIMED_FROM_X_AXIS else reals(0.0), reals(1.0)
    heading = directions(first)
    for target in range(goal.target_count):
        angle, turned = goal.targets[target].angle, goal.targets[target].direction
        store(batch.cranks[target].angle, first + sense * angle)
        store(batch.cranks[target].direction, heading * points(turned.real, sense * turned.imag))
