"""From a rough start to a judged linkage in its pool.

Every start is fitted by least squares. Only those that may rank go on to the dear stages: the constraints on the whole
motion, the problem's own objective, and for an exact fit, the transmission angle and then the size.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import NEARLY_EXACT, NEVER, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import LARGEST_MISS, LINE, SIZE, SQUARES, TRANSMISSION, Chain, Goal
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.population.pool import admit, beats, copy_member, feasible_cost, is_outclassed, recall
from linkwright.search.kernels.population.rounding import round_off
from linkwright.search.kernels.solver.auxiliaries import guess_offset, set_auxiliary_columns
from linkwright.search.kernels.solver.descent import HOPELESS, Cutoffs, descend
from linkwright.search.kernels.solver.evaluation import evaluate, fitting, level_weight, violation_of, width_of
from linkwright.search.kernels.solver.judging import CANNOT_BE_STACKED, is_exact, set_pose, settle
from linkwright.search.kernels.solver.stacking import can_stack
from linkwright.search.kernels.workspace import COARSE_SAMPLES, FINE_SAMPLES, Scope, Solver, Workspace

STEPS, SWEPT_STEPS, LEVEL_STEPS, REFIT_STEPS = 300, 100, 60, 10
ROUGH, FAR, CLOSE = 1e-2, 1e-3, 1e-6
"""The first damping for a start, for a settled linkage with far to go, and for one that will stay near."""
MEAN_SQUARE_SHARE = 0.7
"""A fit by least squares with this share of another's largest squared miss as its mean square may still beat it."""
WORTH_A_SWEEP = 0.1
"""The share that a curve's strays must add to the cost at the targets."""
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
def offer(work: Workspace, chains: Table[Chain], solver: Solver, pool: Pool, candidate: Candidate) -> None:
    """Polish a start and give it its rank. It is given up once it shows that it will not be among the contenders."""
    goal, members, rival = work.goal, pool.members, pool.members[pool.contenders - 1]
    if not goal.grid:
        if not _polish(work, chains, solver, pool, candidate):
            return
    elif candidate.violation == 0:  # the start has been through all the rest, in a pool that has no grid
        if not beats(candidate, rival) or recall(goal, chains, pool.history, candidate):
            return
        round_off(work, chains, solver, candidate, rival)
    admit(goal, chains, members, candidate, pool.niche)


@inline
def _polish(work: Workspace, chains: Table[Chain], solver: Solver, pool: Pool, candidate: Candidate) -> bool:
    """Returns whether the linkage got as far as a verdict."""
    goal, members, rival = work.goal, pool.members, pool.members[pool.contenders - 1]
    enough = pool.enough if goal.objective == SQUARES else NEVER
    cutoffs = Cutoffs(enough, _as_squares(goal, members[0]), _as_squares(goal, rival))
    candidate.dyad_error = 0.0
    candidate.is_swept = candidate.is_swept and can_stack(work, candidate)
    set_auxiliary_columns(work, candidate)
    guess_offset(work, candidate)
    steps = SWEPT_STEPS if candidate.is_swept else STEPS
    descend(work, solver, candidate, fitting(candidate.is_swept, COARSE_SAMPLES), ROUGH, cutoffs, steps)
    if not candidate.cost < _as_squares(goal, members[len(members) - 1]):
        return False
    set_pose(work, candidate)
    if (
        goal.objective == SQUARES
        and not is_exact(goal, candidate.cost)
        and is_outclassed(work.chain, members, candidate)
    ):
        return False
    is_contender, fit = candidate.cost < cutoffs.useful, candidate.cost
    settle(work, solver, candidate, candidate.is_swept)
    must_sweep = is_contender and _fails_only_between_targets(work, candidate, fit)
    has_more_to_gain = must_sweep or goal.objective != SQUARES or _must_break_ties(pool, candidate)
    if is_contender and has_more_to_gain and not recall(goal, chains, pool.history, candidate):
        if must_sweep:
            candidate.is_swept = True
            descend(work, solver, candidate, fitting(True, COARSE_SAMPLES), ROUGH, cutoffs, SWEPT_STEPS)
            is_contender = candidate.cost < cutoffs.useful
            settle(work, solver, candidate, True)
        if is_contender:
            _minimise_objectives(work, chains, solver, pool, candidate)
    return True


@inline
def _fails_only_between_targets(work: Workspace, candidate: Candidate, fit: float) -> bool:
    """Whether it is worth a descent with the dear terms, because it nearly keeps all the other constraints."""
    strays = work.goal.stray_weight > 0 and (
        work.goal.objective != SQUARES or candidate.cost > (1 + WORTH_A_SWEEP) * fit
    )
    if candidate.is_swept or not ((strays or candidate.violation > 0) and candidate.violation < CANNOT_BE_STACKED):
        return False
    return violation_of(work.terms, evaluate(work, candidate, fitting(False, FINE_SAMPLES))) < HOPELESS


@inline
def _must_break_ties(pool: Pool, candidate: Candidate) -> bool:
    """Whether it is an exact fit in a search that does not stop at the first one."""
    return pool.enough < candidate.cost == 0


@inline
def _as_squares(goal: Goal, member: Candidate) -> float:
    """The sum of squares below which a start may come to beat a member."""
    cost = feasible_cost(member)
    if cost < math.inf and not goal.minimises_error:  # no more than this if it is within the tolerances
        cost = 0.0
        for index in range(goal.target_count):
            target = goal.targets[index]
            cost += 2 * (target.weight * target.tolerance) ** 2 if target.weight else 0.0
    elif goal.objective == LARGEST_MISS and goal.task != LINE:
        cost *= MEAN_SQUARE_SHARE * goal.target_count
    return max(cost, NEARLY_EXACT * goal.target_count)


@inline
def _minimise_objectives(
    work: Workspace, chains: Table[Chain], solver: Solver, pool: Pool, candidate: Candidate
) -> None:
    """Go on from the fit by least squares."""
    goal, rival = work.goal, pool.members[pool.contenders - 1]
    may_mend = goal.task == LINE and goal.targets[0].tolerance < math.inf and candidate.violation < CANNOT_BE_STACKED
    if goal.objective != SQUARES and candidate.cost > 0 and (candidate.violation == 0 or may_mend):
        scope = Scope(
            goal.objective, candidate.is_swept or not goal.minimises_error, integer(COARSE_SAMPLES), False, math.inf
        )
        useful = math.inf if goal.minimises_error else math.sqrt(feasible_cost(rival))
        _lower(work, chains, solver, candidate, scope, math.sqrt(candidate.cost), useful)
    if candidate.violation == 0 and _must_break_ties(pool, candidate):
        useful = math.sin(rival.pressure_angle) if feasible_cost(rival) == 0 else math.inf
        _lower(
            work,
            chains,
            solver,
            candidate,
            _tie_break(TRANSMISSION, math.inf),
            math.sin(candidate.pressure_angle),
            useful,
        )
        cosine = math.sin(candidate.pressure_angle)
        if cosine <= useful and not goal.has_free_scale:
            _lower(
                work, chains, solver, candidate, _tie_break(SIZE, cosine - INSIDE_THE_STEP), candidate.longest, math.inf
            )


@inline
def _tie_break(objective: int, cosine: float) -> Scope:
    return Scope(objective, True, integer(COARSE_SAMPLES), True, cosine)


@kernel
def _lower(
    work: Workspace,
    chains: Table[Chain],
    solver: Solver,
    candidate: Candidate,
    scope: Scope,
    level: float,
    useful: float,
) -> None:
    """Lower the level from its given value, and keep the result if it is better. Give up above `useful`."""
    backup, damping = work.scratch.backup, CLOSE if scope.objective == LARGEST_MISS else FAR
    copy_member(work.goal, chains, backup, candidate)
    candidate.dimensions[work.chain.column_count] = level
    cutoffs = Cutoffs(NEVER, math.inf, (level_weight(scope.objective) * useful) ** 2)
    levelled = Workspace(work.goal, work.chain, work.scratch, work.poses, work.terms, width_of(work.chain, True), True)
    descend(levelled, solver, candidate, scope, damping, cutoffs, LEVEL_STEPS)
    if scope.holds_fit:
        cutoffs = Cutoffs(NEVER, math.inf, math.inf)
        descend(work, solver, candidate, fitting(scope.is_swept, FINE_SAMPLES), CLOSE, cutoffs, REFIT_STEPS)
    settle(work, solver, candidate, scope.is_swept)
    if not beats(candidate, backup):
        copy_member(work.goal, chains, candidate, backup)
