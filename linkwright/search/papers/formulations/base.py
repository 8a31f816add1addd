"""What a formulation is."""

import math
from abc import abstractmethod

from pydantic import Field

from linkwright.models.base import Bounds
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.papers.base import Genes, Part, Scores
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR, LINKS, LONGEST, SLOTTED_LINK, Goal, Region
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.genes import Gene, Source, with_bounds
from linkwright.search.scaling import Scaling

USUAL_LENGTH = 5.0  # in sizes: the genes' bound where the problem bounds no length
FAMILY_LINKS = {
    FOUR_BAR: LINKS,
    CRANK_SLIDER: ("crank", "coupler", "offset"),
    SLOTTED_LINK: ("ground", "crank", "offset"),
}


class Formulation(Part):
    gene_bounds: dict[str, Bounds] = Field(default_factory=dict)
    """`[low, high]` for genes by name, in the problem's unit or in degrees. Equal bounds fix a gene."""

    def objection(self, problem: Problem, polish: bool) -> str | None:
        """Why it cannot state a problem."""
        if problem.mechanisms != ("four-bar",):
            return "it describes four-bars only; 'free-coupler' has every family"
        if problem.task != "path":
            return f"it describes paths only; 'free-coupler' can take a {problem.task}"
        return None

    @abstractmethod
    def genes(self, goals: Table[Goal]) -> list[Gene]:
        """Each gene, with the bounds that follow from the problem. There is a goal for each family that is allowed."""

    @abstractmethod
    def score(
        self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch], scores: Scores
    ) -> None:
        """Score individuals by their free genes, in the memory of one batch. One alone leaves its mechanism there."""

    @abstractmethod
    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        """The genes of a mechanism, or the nearest that there are."""

    def bounded_genes(self, goals: Table[Goal], scaling: Scaling) -> list[Gene]:
        """Each gene, with the user's bounds where there are any. Raises `InputError` about bounds that are wrong."""
        return with_bounds(self.genes(goals), self.gene_bounds, scaling)


def longest_link(goal: Goal) -> float:
    """The greatest bound that the problem puts on a link, or a usual one."""
    links = [getattr(goal, name) for name in FAMILY_LINKS[goal.family]]
    given = [link.high for link in links if link.high < LONGEST]
    needed = 2 * max(link.low for link in links)
    return float(max([*given, needed]) if len(given) > 1 else max(USUAL_LENGTH, *given, needed))


def length_gene(goal: Goal, name: str, usual: float = 1.0) -> Gene:
    """With the problem's bounds. Where it has no upper one, that is `usual` times the longest link."""
    low, high = getattr(goal, name).low, getattr(goal, name).high
    if high >= LONGEST:
        high = min(max(usual * longest_link(goal), 2 * low), high)
    return Gene(name, "length", low, high)


def point_genes(goal: Goal, name: str, region: Region | None = None, usual: float = 1.0) -> list[Gene]:
    """Its x and y, within the problem's region, or else `usual` times the longest link to each side of the targets."""
    if region is not None and region.is_given:
        return [Gene(name, "x", region.x.low, region.x.high), Gene(name, "y", region.y.low, region.y.high)]
    reach = usual * longest_link(goal)
    return [Gene(name, "x", -reach, reach), Gene(name, "y", -reach, reach)]


def angle_gene(name: str, is_bounded: bool = True) -> Gene:
    return Gene(f"{name}_deg", "angle", 0.0, math.tau, is_bounded)
