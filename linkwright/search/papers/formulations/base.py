"""What a formulation is."""

import math
from abc import abstractmethod
from collections.abc import Sequence

from linkwright.models.problem import Problem
from linkwright.search.kernels.jit import kernel
from linkwright.search.papers.base import EXCESS, HOPELESS, OBJECTIVE, PATH_COST, SQUARED_EXCESS, Genes, Part, Scores
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.evaluation import violation_of
from linkwright.search.papers.four_link.goals import LONGEST
from linkwright.search.papers.four_link.layout import Bench, Goal, Row
from linkwright.search.papers.four_link.limits import keep_limits
from linkwright.search.papers.four_link.swept import COARSE_STEP, keep_detour, keep_envelope

USUAL_LENGTH = 5.0  # in sizes: the genes' bound where the problem bounds no length
TURN = (0.0, math.tau)

Range = tuple[float, float]


class Formulation(Part):
    def objection(self, problem: Problem) -> str | None:
        """Why it cannot state a problem."""
        if problem.mechanisms != ("four-bar",):
            return "it describes four-bars only; 'free-coupler' has every family"
        if problem.task != "path":
            return f"it describes paths only; 'free-coupler' can take a {problem.task}"
        return None

    @abstractmethod
    def ranges(self, goals: Sequence[Goal]) -> list[Range]:
        """The bounds of each gene. There is a goal for each family that is allowed."""

    @abstractmethod
    def score(self, goal: Goal, bench: Bench, genes: Genes, scores: Scores) -> None:
        """Score the individuals of the goal's family, and leave the last one's mechanism in `bench.trial`."""

    @abstractmethod
    def encode(self, goal: Goal, row: Row) -> list[float]:
        """The genes of a mechanism, or the nearest that there are."""

    def family(self, genes: Row) -> int:
        return at.FOUR_BAR


def longest_link(goal: Goal) -> float:
    """The greatest bound that the problem puts on a link, or a usual one."""
    spec, links = goal.specs[0], [at.GROUND, at.CRANK, at.COUPLER, at.ROCKER]
    given = [high for high in spec["high"][links].tolist() if high < LONGEST]
    needed = 2 * max(0, *spec["low"][links].tolist())
    return max([*given, needed]) if len(given) > 1 else max(USUAL_LENGTH, *given, needed)


def length_range(goal: Goal, quantity: int, usual: float = 1.0) -> Range:
    """The problem's bounds. Where it has no upper one, `usual` times the longest link."""
    low, high = goal.specs[0]["low"][quantity], goal.specs[0]["high"][quantity]
    return _inside(low, high if high < LONGEST else min(max(usual * longest_link(goal), 2 * low), high))


def point_ranges(goal: Goal, box: str | None = None, usual: float = 1.0) -> list[Range]:
    """For x and y: the problem's box of that name, or `usual` times the longest link to each side of the targets."""
    spec = goal.specs[0]
    if box and spec[f"has_{box}"]:
        return [_inside(*spec[box][:2]), _inside(*spec[box][2:])]
    return [(-usual * longest_link(goal), usual * longest_link(goal))] * 2


def _inside(low: float, high: float) -> Range:
    """A clamped gene must count as within the bound. Bounds that contradict each other are left to the constraints."""
    margin = min(at.MARGIN, max(high - low, 0) / 2)
    return low + margin, max(high - margin, low + margin)


@kernel
def write_score(goal: Goal, bench: Bench, objective: float, cost: float, flaw: float, score: Scores) -> None:
    """Measure the mechanism in `bench.trial` against the problem's constraints.

    `flaw` is whatever else keeps the genes from being a mechanism. It makes them infeasible, and carries no penalty.
    """
    spec, row, terms = goal.specs[0], bench.trial, bench.terms
    count = keep_limits(goal, row, bench.quantities, terms, 0)
    if spec.has_detour:
        count = keep_detour(goal, row, COARSE_STEP, terms, count)
    if spec.has_envelope:
        count = keep_envelope(goal, row, COARSE_STEP, terms, count)
    squares = 0.0
    for index in range(count):
        squares += max(terms[index].value, 0.0) ** 2
    score[OBJECTIVE], score[PATH_COST] = objective, cost
    score[EXCESS], score[SQUARED_EXCESS] = violation_of(terms, 0, count) + flaw, squares
    if not objective + cost + score[EXCESS] + squares < HOPELESS:
        score[OBJECTIVE] = score[PATH_COST] = score[EXCESS] = score[SQUARED_EXCESS] = HOPELESS
