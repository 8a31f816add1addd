"""From a rough start to a judged linkage in its pool."""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import NEVER, Candidate
from linkwright.search.kernels.descent import Cutoffs, descend, restore
from linkwright.search.kernels.evaluation import Scope, cost_of, evaluate, set_auxiliary_columns, violation_of
from linkwright.search.kernels.goal import LINE, Chain
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.kinematics import set_linkage
from linkwright.search.kernels.pool import admit, copy_member, feasible_cost, is_outclassed, recall, set_pose
from linkwright.search.kernels.records import Table
from linkwright.search.kernels.stacking import choose_stack, must_stack
from linkwright.search.kernels.swept import line_deviation, scan_cycle
from linkwright.search.kernels.workspace import FINE_SAMPLES, Solver, Workspace

STEPS, SWEPT_STEPS, MINIMAX_STEPS = 300, 100, 40
ROUGH, CLOSE = 1e-2, 1e-6
"""The first damping for a start, and for a linkage that has already settled once."""
CANNOT_BE_STACKED = 1e3
"""The violation of a linkage in which, whatever the order, some link crosses a pin."""


class Pool(NamedTuple):
    """An island's linkages of one mechanism."""

    members: Table[Candidate]
    """Distinct, and best first."""
    history: Table[Candidate]
    """Those that have been through the dear stages, so that the many starts that lead to one of them stop there."""
    contenders: int
    """How many of the first places are worth a full polish."""
    niche: int
    """The most members of one chain."""
    enough: float
    """The cost at which the search stops."""


@inline
def offer(work: Workspace, solver: Solver, chains: Table[Chain], pool: Pool, candidate: Candidate) -> int:
    """Polish a start and give it its rank. It is given up once it shows that it will not be among the contenders."""
    members, goal = pool.members, work.goal
    enough = NEVER if goal.task == LINE else pool.enough  # a line is judged by another cost
    cutoffs = Cutoffs(enough, feasible_cost(members[0]), feasible_cost(members[pool.contenders - 1]))
    candidate.dyad_error = 0.0
    candidate.is_swept = candidate.is_swept and _can_stack(work, candidate)
    set_auxiliary_columns(work, candidate)
    steps = SWEPT_STEPS if candidate.is_swept else STEPS
    evaluations = descend(work, solver, candidate, Scope(candidate.is_swept, False, False), ROUGH, cutoffs, steps)
    if not candidate.cost < feasible_cost(members[len(members) - 1]):
        return evaluations
    set_pose(work, candidate)
    if goal.task != LINE and is_outclassed(work.chain, members, candidate):
        return evaluations
    is_contender = candidate.cost < cutoffs.useful
    evaluations += _settle(work, solver, candidate)
    strays = 0 < candidate.violation < CANNOT_BE_STACKED and not candidate.is_swept
    if is_contender and (strays or goal.task == LINE) and not recall(goal, chains, pool.history, candidate):
        if strays:
            candidate.is_swept = True
            evaluations += descend(work, solver, candidate, Scope(True, False, False), ROUGH, cutoffs, SWEPT_STEPS)
            is_contender = candidate.cost < cutoffs.useful
            evaluations += _settle(work, solver, candidate)
        if goal.task == LINE and is_contender and candidate.violation == 0:
            evaluations += _lower_largest_miss(work, solver, chains, candidate)
    admit(goal, chains, members, candidate, pool.niche)
    return evaluations


@inline
def _lower_largest_miss(work: Workspace, solver: Solver, chains: Table[Chain], candidate: Candidate) -> int:
    backup, scope = work.scratch.backup, Scope(candidate.is_swept, True, False)
    copy_member(work.goal, chains, backup, candidate)
    candidate.dimensions[work.goal.level] = math.sqrt(candidate.cost)
    evaluations = descend(work, solver, candidate, scope, CLOSE, Cutoffs(NEVER, math.inf, math.inf), MINIMAX_STEPS)
    evaluations += _settle(work, solver, candidate)
    if not feasible_cost(candidate) < backup.cost:
        copy_member(work.goal, chains, candidate, backup)
    return evaluations


@kernel
def _settle(work: Workspace, solver: Solver, candidate: Candidate) -> int:
    """Bring a linkage within the constraints that its descent kept only nearly, and judge it."""
    evaluations = restore(work, solver, candidate, Scope(candidate.is_swept, False, True))
    judge(work, candidate)
    return evaluations + 1


@kernel
def judge(work: Workspace, candidate: Candidate) -> None:
    """Write a linkage's cost, its violation and its pose."""
    set_auxiliary_columns(work, candidate)
    can_stack = _can_stack(work, candidate)
    counts = evaluate(work, candidate, Scope(can_stack, False, True))
    candidate.violation = violation_of(work.terms, counts) + (0.0 if can_stack else CANNOT_BE_STACKED)
    candidate.cost = line_deviation(work, candidate) ** 2 if work.goal.task == LINE else cost_of(work.terms, counts)
    set_pose(work, candidate)


@kernel
def _can_stack(work: Workspace, candidate: Candidate) -> bool:
    """Choose the stack that later evaluations keep to. Returns False if in every order some link crosses a pin."""
    if not must_stack(work):
        return True
    set_linkage(work.chain, work.scratch, candidate)
    return choose_stack(work, candidate, scan_cycle(work, candidate, FINE_SAMPLES))
