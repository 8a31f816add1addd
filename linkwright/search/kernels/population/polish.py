"""From a rough start to a judged linkage in its pool.

Every start is fitted by least squares. Only those that may rank go on to the dear stages: the constraints on the whole
motion, the problem's own objective, and for an exact fit, the transmission angle and then the size.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import NEARLY_EXACT, NEVER, RANKS, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import LARGEST_MISS, LINE, SIZE, SQUARES, TRANSMISSION, Chain, Goal
from linkwright.search.kernels.population.pool import (
    admit,
    beats,
    copy_member,
    feasible_cost,
    is_outclassed,
    recall,
    set_pose,
)
from linkwright.search.kernels.population.rounding import round_off
from linkwright.search.kernels.quantities.constraints import extreme_lengths
from linkwright.search.kernels.solver.descent import HOPELESS, Cutoffs, descend
from linkwright.search.kernels.solver.evaluation import (
    LEVEL_WEIGHTS,
    Scope,
    evaluate,
    guess_offset,
    set_auxiliary_columns,
    violation_of,
    width_of,
)
from linkwright.search.kernels.solver.judging import CANNOT_BE_STACKED, can_stack, cosine_of_rank, fitting, settle
from linkwright.search.kernels.workspace import Memory, Workspace

STEPS, SWEPT_STEPS, LEVEL_STEPS, REFIT_STEPS = 300, 100, 60, 10
ROUGH, CLOSE = 1e-2, 1e-6
"""The first damping for a start, and for a linkage that has already settled once."""
FIRST_DAMPINGS = (ROUGH, CLOSE, 1e-3, 1e-3)
"""For each objective."""
MEAN_SQUARE_SHARE = 0.7
"""A fit by least squares with this share of another's largest squared miss as its mean square may still beat it."""
INSIDE_THE_STEP = 1e-4
"""How far above the cosine's step the size is minimised, so that the last fit cannot slip below it."""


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
def offer(goal: Goal, chains: Table[Chain], memory: Memory, pool: Pool, candidate: Candidate) -> int:
    """Polish a start and give it its rank. It is given up once it shows that it will not be among the contenders."""
    chain, members, solver = chains[candidate.chain], pool.members, memory.solver
    work = Workspace(goal, chain, memory.scratches[0], memory.poses, memory.terms, width_of(chain, False), True)
    best, useful = _as_squares(goal, members[0]), _as_squares(goal, members[pool.contenders - 1])
    cutoffs = Cutoffs(pool.enough if goal.objective == SQUARES else NEVER, best, useful)
    if goal.grid:  # the start has been through all the rest, in a pool that has no grid
        return _offer_rounded(work, chains, memory, pool, candidate)
    candidate.dyad_error = 0.0
    candidate.is_swept = candidate.is_swept and can_stack(work, candidate)
    set_auxiliary_columns(work, candidate)
    guess_offset(work, candidate)
    steps = SWEPT_STEPS if candidate.is_swept else STEPS
    evaluations = descend(work, solver, candidate, fitting(goal, candidate.is_swept, False), ROUGH, cutoffs, steps)
    if not candidate.cost < _as_squares(goal, members[len(members) - 1]):
        return evaluations
    set_pose(work, candidate)
    if goal.objective == SQUARES and candidate.cost > RANKS and is_outclassed(work.chain, members, candidate):
        return evaluations
    is_contender = candidate.cost < useful
    evaluations += settle(work, solver, candidate, fitting(goal, candidate.is_swept, True))
    strays = 0 < candidate.violation < CANNOT_BE_STACKED and not candidate.is_swept
    if strays and is_contender:  # which is no use if it breaks the other constraints too
        strays = violation_of(work.terms, evaluate(work, candidate, fitting(goal, False, True))) < HOPELESS
    goes_on = strays or goal.objective != SQUARES or pool.enough < candidate.cost < RANKS
    if is_contender and goes_on and not recall(goal, chains, pool.history, candidate):
        if strays:
            candidate.is_swept = True
            evaluations += descend(work, solver, candidate, fitting(goal, True, False), ROUGH, cutoffs, SWEPT_STEPS)
            is_contender = candidate.cost < useful
            evaluations += settle(work, solver, candidate, fitting(goal, True, True))
        evaluations += _optimise(goal, chains, memory, pool, candidate) if is_contender else 0
    admit(goal, chains, members, candidate, pool.niche)
    return evaluations


@inline
def _offer_rounded(work: Workspace, chains: Table[Chain], memory: Memory, pool: Pool, candidate: Candidate) -> int:
    evaluations, useful = 0, feasible_cost(pool.members[pool.contenders - 1])
    if candidate.violation == 0:
        if not candidate.cost < useful or recall(work.goal, chains, pool.history, candidate):
            return 0
        evaluations = round_off(work, chains, memory.solver, candidate, useful)
    admit(work.goal, chains, pool.members, candidate, pool.niche)
    return evaluations


@inline
def _as_squares(goal: Goal, member: Candidate) -> float:
    """The sum of squares below which a start may come to beat a member."""
    cost = feasible_cost(member)
    if cost < math.inf and goal.objective == SIZE:  # no more than this if it is within the tolerances
        cost = 0.0
        for index in range(goal.target_count):
            target = goal.targets[index]
            cost += 2 * (target.weight * target.tolerance) ** 2 if target.weight else 0.0
    elif goal.objective == LARGEST_MISS and goal.task != LINE:
        cost *= MEAN_SQUARE_SHARE * goal.target_count
    return max(cost, NEARLY_EXACT * goal.target_count)


@inline
def _optimise(goal: Goal, chains: Table[Chain], memory: Memory, pool: Pool, candidate: Candidate) -> int:
    """Go on from the fit by least squares."""
    evaluations, to_beat = 0, feasible_cost(pool.members[pool.contenders - 1])
    may_mend = goal.task == LINE and goal.has_tolerances and candidate.violation < CANNOT_BE_STACKED
    if goal.objective != SQUARES and candidate.cost > RANKS and (candidate.violation == 0 or may_mend):
        scope = Scope(goal.objective, candidate.is_swept or goal.objective == SIZE, False, False, goal.cosine)
        useful = math.sqrt(to_beat) if goal.objective == SIZE else math.inf
        evaluations += _lower(goal, chains, memory, candidate, scope, math.sqrt(candidate.cost), useful)
    if pool.enough < feasible_cost(candidate) < RANKS:
        scope, useful = Scope(TRANSMISSION + 0, True, False, True, goal.cosine), math.inf
        if to_beat < RANKS:
            useful = cosine_of_rank(to_beat)
        evaluations += _lower(goal, chains, memory, candidate, scope, cosine_of_rank(candidate.cost), useful)
        if useful == math.inf or cosine_of_rank(candidate.cost) <= useful:
            cosine = min(cosine_of_rank(candidate.cost) - INSIDE_THE_STEP, goal.cosine)
            longest = extreme_lengths(chains[candidate.chain], candidate.dimensions)[1]
            scope = Scope(SIZE + 0, True, False, True, cosine)
            evaluations += _lower(goal, chains, memory, candidate, scope, longest, math.inf)
    return evaluations


@kernel
def _lower(
    goal: Goal, chains: Table[Chain], memory: Memory, candidate: Candidate, scope: Scope, level: float, useful: float
) -> int:
    """Lower the level from its given value, and keep the result if it is better. Give up above `useful`."""
    chain, solver, backup = chains[candidate.chain], memory.solver, memory.scratches[0].backup
    work = Workspace(goal, chain, memory.scratches[0], memory.poses, memory.terms, width_of(chain, False), True)
    levelled = Workspace(goal, chain, work.scratch, work.poses, work.terms, width_of(chain, True), True)
    copy_member(goal, chains, backup, candidate)
    candidate.dimensions[chain.column_count], damping = level, FIRST_DAMPINGS[scope.objective]
    cutoffs = Cutoffs(NEVER, math.inf, (LEVEL_WEIGHTS[scope.objective] * useful) ** 2)
    evaluations = descend(levelled, solver, candidate, scope, damping, cutoffs, LEVEL_STEPS)
    verdict = fitting(goal, scope.is_swept, True)
    if scope.holds_fit:
        evaluations += descend(work, solver, candidate, verdict, CLOSE, Cutoffs(NEVER, math.inf, math.inf), REFIT_STEPS)
    evaluations += settle(work, solver, candidate, verdict)
    if not beats(candidate, backup):
        copy_member(goal, chains, candidate, backup)
    return evaluations
