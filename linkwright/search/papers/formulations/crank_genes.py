"""The genes that end a four-bar's: the crank's sense, and then as many angles as the timing leaves free."""

import math

from linkwright.search.kernels.jit import inline
from linkwright.search.kernels.records import array
from linkwright.search.papers.base import Row
from linkwright.search.papers.formulations.base import angle_gene
from linkwright.search.papers.four_link.goal import TIMED_FREELY, TIMED_FROM_X_AXIS, UNTIMED, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.genes import Gene

SIGN = Gene(None, "rounded", 0.0, 1.0)  # stands for +1 or -1


@inline
def sign_of(gene: float) -> float:
    return 1.0 if gene < 0.5 else -1.0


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
def set_crank(goal: Goal, genes: Row, start: int, zero: float, cyclic: bool, mechanism: Mechanism) -> None:
    """Write the crank angles. `zero` is where the genes count from, and `cyclic` lets them wrap past it."""
    mechanism.sense = sense = sign_of(genes[start])
    for target in range(goal.target_count):
        if goal.timing == UNTIMED:
            wraps = cyclic and sense * (genes[start + 1 + target] - genes[start + 1]) < 0
            angle = zero + genes[start + 1 + target] + (sense * math.tau if wraps else 0.0)
        elif goal.timing == TIMED_FREELY:
            angle = zero + genes[start + 1] + sense * goal.targets[target].angle
        else:
            angle = goal.targets[target].angle - (mechanism.frame_angle if goal.timing == TIMED_FROM_X_AXIS else 0.0)
        mechanism.angles[target] = angle
