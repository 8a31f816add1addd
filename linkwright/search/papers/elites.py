"""The best individuals that an island has seen of one family: distinct mechanisms, the feasible first, then by cost."""

import math
from typing import Annotated

import numpy as np

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import load
from linkwright.search.kernels.compiler.records import Record, Table, array, new
from linkwright.search.kernels.likeness import NEAR, alike
from linkwright.search.kernels.plane import copy, scaled
from linkwright.search.papers.base import PATH_COST, VIOLATION, Genes, Row
from linkwright.search.papers.four_link.batch import Batch, crank_angle, in_every_lane
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, LINE, SLOTTED_LINK, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis, pin_at
from linkwright.search.papers.four_link.swept import FINE_STEP, line_deviation

LEAST_GAIN = 1e-3  # the share of its cost that a known mechanism must lose to be worth another polish

_joints_alike = inline(alike)


class Elite(Record):
    cost: float
    violation: float
    is_fresh: bool
    """It has not been polished yet."""
    joints: Annotated[Table[complex], 4]
    """At the first target. A line's direction stands in for a joint that the family lacks."""


class Elites:
    def __init__(self, goals: Table[Goal], places: int, gene_count: int) -> None:
        """`goals` holds the family's goal alone."""
        self._goals, self._newcomer = goals, new(Elite)
        self.members, self.genes = array(new(Elite, places)), np.zeros((places, gene_count))
        self.costs, self.violations = self.members["cost"], self.members["violation"]
        self.costs[:] = self.violations[:] = math.inf

    def offer(self, batches: Table[Batch], genes: Row, score: Row) -> float:
        """Measure the individual that was just scored alone more closely, and rank it. Returns its violation."""
        return _offer(self._goals, batches, score, self._newcomer, genes, self.members, self.genes)

    def least_cost(self) -> float:
        """Of a feasible member, or infinity."""
        return math.inf if self.violations.item(0) else float(self.costs.item(0))


@entry
def _offer(
    goals: Table[Goal],
    batches: Table[Batch],
    score: Row,
    newcomers: Table[Elite],
    own_genes: Row,
    members: Table[Elite],
    genes: Genes,
) -> float:
    _judge(goals[0], batches[0], score, newcomers[0])
    _admit(members, genes, newcomers[0], own_genes)
    return newcomers[0].violation


@inline
def _judge(goal: Goal, batch: Batch, score: Row, elite: Elite) -> None:
    mechanism, mechanisms = batch.mechanism, in_every_lane(batch.mechanism)
    check_constraints(goal, mechanisms, batch, FINE_STEP)
    elite.violation = max(load(batch.violation.total)[0], score[VIOLATION])
    elite.cost = line_deviation(goal, mechanisms, batch)[0] ** 2 if goal.task == LINE else score[PATH_COST]
    elite.is_fresh = True
    pins = pin_at(mechanisms, crank_angle(batch, 0))
    pivot, frame, pin = mechanism.pivot, mechanisms.frame[0], pins[0]
    axis = frame * coupler_axis(mechanisms, pins)[0]
    elite.joints[0], elite.joints[1] = pivot, pivot + frame * pin
    elite.joints[2] = elite.joints[1] + scaled(mechanism.coupler, axis)
    elite.joints[3] = pivot + scaled(mechanism.ground, frame)
    if goal.family == CRANK_SLIDER:
        elite.joints[3] = scaled(NEAR / 2, frame * frame)
    elif goal.family == SLOTTED_LINK:
        elite.joints[2] = scaled(NEAR / 2, axis * axis)


@inline
def _alike(first: Elite, second: Elite) -> bool:
    same = True
    for joint in range(4):
        same = same and _joints_alike(first.joints[joint], second.joints[joint])
    return same


@inline
def _beats(first: Elite, second: Elite) -> bool:
    return (first.violation, first.cost) < (second.violation, second.cost)


@inline
def _admit(members: Table[Elite], genes: Genes, newcomer: Elite, own_genes: Row) -> None:
    """Give the newcomer its rank, unless a better member is like it. It displaces the worse ones that are like it."""
    places, rank = len(members), 0
    if not (math.isfinite(newcomer.cost + newcomer.violation) and _beats(newcomer, members[places - 1])):
        return
    while not _beats(newcomer, members[rank]):
        if _alike(newcomer, members[rank]):
            return
        rank += 1
    kept = rank
    for place in range(rank, places):
        member = members[place]
        if member.cost == math.inf or not _alike(newcomer, member):
            members[kept] = member
            copy(genes[kept], genes[place])
            kept += 1
        elif member.violation == 0 and newcomer.cost > (1 - LEAST_GAIN) * member.cost:
            newcomer.is_fresh = member.is_fresh
    for place in range(kept, places):
        members[place].cost = members[place].violation = math.inf
    for place in range(places - 1, rank, -1):
        members[place] = members[place - 1]
        copy(genes[place], genes[place - 1])
    members[rank] = newcomer
    copy(genes[rank], own_genes)
