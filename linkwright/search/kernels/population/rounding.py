"""Puts a linkage's figures on the grid, by beam search.

One figure after another is held at the multiple below it and at the one above, and all that is still free is fitted
again: the other figures, the linkage's place and the timing. The best few of those go on to the next figure.
"""

import math

from linkwright.search.kernels.candidates import NEVER, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import SQUARES, Chain
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.population.pool import beats, copy_member
from linkwright.search.kernels.quantities.figures import read_figure
from linkwright.search.kernels.solver.descent import Cutoffs, descend
from linkwright.search.kernels.solver.evaluation import width_of
from linkwright.search.kernels.solver.judging import settle
from linkwright.search.kernels.solver.stacking import can_stack
from linkwright.search.kernels.workspace import BEAM, COARSE_SAMPLES, Scope, Solver, Workspace

STEPS, DAMPING = 25, 1e-4
OFF_THE_GRID = 1e-9
"""The violation of a linkage that could not be rounded. It is the nearest of all misses."""


@kernel
def round_off(work: Workspace, chains: Table[Chain], solver: Solver, candidate: Candidate, rival: Candidate) -> None:
    """Ways of rounding that do not beat the rival are dropped."""
    goal, chain, scratch, beam = work.goal, work.chain, work.scratch, work.scratch.beam
    copy_member(goal, chains, scratch.backup, candidate)
    copy_member(goal, chains, beam[0], candidate)
    parents, count, width = 0, 1, BEAM if chain.dyad_count == 1 else BEAM // 2
    for figure in range(chain.figure_count):
        children, kept = BEAM - parents, 0
        for way in range(2 * count):
            copy_member(goal, chains, candidate, beam[parents + way // 2])
            _hold(work, candidate, figure, way % 2)
            _refit(work, solver, candidate)
            place = kept
            while place and beats(candidate, beam[children + place - 1]):
                place -= 1
            if place < width and candidate.violation == 0 and beats(candidate, rival):
                kept = min(kept + 1, width)
                for later in range(children + kept - 1, children + place, -1):
                    copy_member(goal, chains, beam[later], beam[later - 1])
                copy_member(goal, chains, beam[children + place], candidate)
        parents, count = children, kept
    scratch.rounded = 0
    copy_member(goal, chains, candidate, beam[parents] if count else scratch.backup)
    candidate.violation = 0.0 if count else OFF_THE_GRID


@inline
def _hold(work: Workspace, candidate: Candidate, last: int, side: int) -> None:
    """The figures before the last are on the grid already."""
    work.scratch.rounded = last + 1
    for index in range(last + 1):
        steps = read_figure(work.chain.figures[index], candidate.dimensions)[0] / work.goal.grid
        work.scratch.round_figures[index] = work.goal.grid * (
            math.floor(steps) + side if index == last else round(steps)
        )


@inline
def _refit(work: Workspace, solver: Solver, candidate: Candidate) -> None:
    has_level = work.goal.objective != SQUARES
    is_swept = (candidate.is_swept or has_level) and can_stack(work, candidate)
    candidate.dimensions[work.chain.column_count] = math.sqrt(candidate.cost) if has_level else 0.0
    scope = Scope(work.goal.objective, is_swept, integer(COARSE_SAMPLES), False, math.inf)
    own = Workspace(work.goal, work.chain, work.scratch, work.poses, work.terms, width_of(work.chain, has_level), True)
    descend(own, solver, candidate, scope, DAMPING, Cutoffs(NEVER, 0.0, math.inf), STEPS)
    settle(work, solver, candidate, can_stack(work, candidate))
