"""The individual repairing of Yao et al. 2022, section 3."""

import math

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.records import Table
from linkwright.search.papers.base import Genes, Row
from linkwright.search.papers.formulations.crank_genes import sign_of
from linkwright.search.papers.formulations.vector_loop import COUPLER, CRANK, GROUND, ROCKER, SENSE
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.papers.genes import Genome
from linkwright.search.papers.handlers.feasibility import FeasibilityRules


class Repair(FeasibilityRules):
    """Turns an individual into a crank-rocker that passes the targets in order. The third repair, of a gene's range, is
    the optimizer's clamp. Any other constraint falls to Deb's rules."""

    source = "Yao et al. 2022"

    def objection(self, formulation: str) -> str | None:
        if formulation == "vector-loop":
            return None
        return f"it exchanges the four links' lengths, which are genes in 'vector-loop' but not in {formulation!r}"

    def repair(self, goals: Table[Goal], genome: Genome, free_genes: Genes) -> None:
        genes = genome.expanded(free_genes)
        _repair(goals, genes)
        genes.take(genome.free, axis=1, out=free_genes, mode="clip")  # the default mode would copy them twice


@entry
def _repair(goals: Table[Goal], genes: Genes) -> None:
    for index in range(len(genes)):
        _repair_grashof(goals[0], genes[index])
        _repair_sequence(genes[index], sign_of(genes[index, SENSE]))


@inline
def _repair_grashof(goal: Goal, genes: Row) -> None:
    """Swap the shortest link into the crank's place. Then mirror the two middle links in the mean of the extremes."""
    shortest, longest, total = CRANK, CRANK, 0.0
    for link in (GROUND, CRANK, COUPLER, ROCKER):
        shortest = link if genes[link] < genes[shortest] else shortest
        longest = link if genes[link] > genes[longest] else longest
        total += genes[link]
    extremes = genes[shortest] + genes[longest]
    grashof = 2 * extremes <= total
    turns = grashof and shortest in (CRANK, GROUND)
    if (turns or not goal.whole_turn) and (shortest == CRANK or not goal.crank_shortest):
        return
    for link in (GROUND, CRANK, COUPLER, ROCKER):
        if not grashof and link != shortest and link != longest:
            genes[link] = extremes - genes[link]
    genes[CRANK], genes[shortest] = genes[shortest], genes[CRANK]


@inline
def _repair_sequence(genes: Row, sense: float) -> None:
    """Keep the first angle, and sort the others by how far round the circle they lie from it."""
    first = genes[SENSE + 1] if len(genes) > SENSE + 1 else 0.0
    for gene in range(SENSE + 3, len(genes)):
        angle, place = genes[gene], gene
        while place > SENSE + 2 and _ahead(genes[place - 1], first, sense) > _ahead(angle, first, sense):
            genes[place] = genes[place - 1]
            place -= 1
        genes[place] = angle


@inline
def _ahead(angle: float, first: float, sense: float) -> float:
    ahead = sense * (angle - first)
    return ahead + math.tau if ahead < 0 else ahead
