"""The individual repairing of Yao et al. 2022, section 3."""

import math

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import LANES, Reals, everywhere, maximum, minimum, reals, store, where
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.plane import TINY
from linkwright.search.papers.base import Genes
from linkwright.search.papers.formulations.crank_genes import sign_gene
from linkwright.search.papers.formulations.scoring import gene, load_genes, members_from, store_genes
from linkwright.search.papers.formulations.vector_loop import COUPLER, CRANK, GROUND, ROCKER, SENSE
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import UNTIMED, Goal
from linkwright.search.papers.genes import Source
from linkwright.search.papers.handlers.feasibility import FeasibilityRules


class Repair(FeasibilityRules):
    """Turns an individual into a crank-rocker that passes the targets in order. The third repair, of a gene's range, is
    the optimizer's clamp. Any other constraint falls to Deb's rules."""

    source = "Yao et al. 2022"

    def objection(self, formulation: str) -> str | None:
        if formulation == "vector-loop":
            return None
        return f"it exchanges the four links' lengths, which are genes in 'vector-loop' but not in {formulation!r}"

    def repair(self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch]) -> None:
        _repair(goals, sources, genes, batches)


@entry
def _repair(goals: Table[Goal], sources: Table[Source], population: Genes, batches: Table[Batch]) -> None:
    goal, batch = goals[0], batches[0]
    for start in range(0, len(population), LANES):
        members = members_from(start, len(population))
        load_genes(sources, population, members, batch)
        _repair_grashof(goal, batch)
        store_genes(sources, population, members, batch, GROUND, ROCKER + 1)
        if goal.timing == UNTIMED:
            _repair_sequence(batch, SENSE + 1, len(sources))
            store_genes(sources, population, members, batch, SENSE + 2, len(sources))


@inline
def _repair_grashof(goal: Goal, batch: Batch) -> None:
    """Swap the shortest link into the crank's place. Then mirror the two middle links in the mean of the extremes."""
    crank = least = most = total = gene(batch, CRANK)
    shortest = longest = reals(CRANK)  # the places of those two links among the genes
    for link in (GROUND, COUPLER, ROCKER):
        size = gene(batch, link)
        shortest, longest = where(size < least, link, shortest), where(size > most, link, longest)
        least, most, total = minimum(size, least), maximum(size, most), total + size
    breaks_grashof = where(2.0 * (least + most) > total, 1.0, 0.0)
    faults = 1.0 - _is(shortest, CRANK) if goal.crank_shortest else reals(0.0)
    if goal.whole_turn:
        faults += breaks_grashof + 1.0 - _is(shortest, CRANK) - _is(shortest, GROUND)
    crank = where(breaks_grashof > _is(longest, CRANK), least + most - crank, crank)
    for link in (GROUND, COUPLER, ROCKER):
        size = gene(batch, link)
        mirrored = where(breaks_grashof > _is(longest, link), least + most - size, size)
        store(batch.genes[link], where(faults > 0.0, where(_is(shortest, link) > 0.0, crank, mirrored), size))
    store(batch.genes[CRANK], where(faults > 0.0, least, gene(batch, CRANK)))


@inline
def _is(places: Reals, link: int) -> Reals:
    """1 in the lanes that hold the link's place, and 0 in the others."""
    return where(abs(places - link) < 0.5, 1.0, 0.0)


@inline
def _repair_sequence(batch: Batch, start: int, stop: int) -> None:
    """Keep the first angle, and sort the others by how far round the circle they lie from it, by insertion."""
    first, sense = gene(batch, start), sign_gene(batch, SENSE)
    for target in range(start + 2, stop):
        angle = gene(batch, target)
        ahead = _ahead(angle, first, sense)
        for place in range(target, start + 1, -1):
            earlier = gene(batch, place - 1)
            lead = _ahead(earlier, first, sense) - ahead
            if everywhere(lead < TINY):
                break
            store(batch.genes[place], where(lead > 0.0, earlier, gene(batch, place)))
            store(batch.genes[place - 1], where(lead > 0.0, angle, earlier))


@inline
def _ahead(angle: Reals, first: Reals, sense: Reals) -> Reals:
    ahead = sense * (angle - first)
    return where(ahead < 0.0, ahead + math.tau, ahead)
