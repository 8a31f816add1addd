"""How a formulation's kernel takes individuals into a batch, and writes their scores."""

from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import LANES, Points, Reals, load, points, reals, store, where
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.papers.base import HOPELESS, OBJECTIVE, PATH_COST, PENALTY, VIOLATION, Genes, Scores
from linkwright.search.papers.four_link.batch import Batch, Mechanisms, keep_first
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.papers.genes import Source

Members = tuple[int, int, int, int]
"""The number of the individual in each lane. Lanes that are left over repeat one."""


@inline
def members_from(start: int, count: int) -> Members:
    return start, min(start + 1, count - 1), min(start + 2, count - 1), min(start + 3, count - 1)


@inline
def load_genes(sources: Table[Source], population: Genes, members: Members, batch: Batch) -> None:
    a, b, c, d = population[members[0]], population[members[1]], population[members[2]], population[members[3]]
    for place in range(len(sources)):
        source = sources[place]
        if source.is_free:
            store(batch.genes[place], reals(a[source.column], b[source.column], c[source.column], d[source.column]))
        else:
            store(batch.genes[place], source.constant)


@inline
def store_genes(
    sources: Table[Source], population: Genes, members: Members, batch: Batch, start: int, stop: int
) -> None:
    """Write the free ones among a range of genes back into the population."""
    for place in range(start, stop):
        if sources[place].is_free:
            for lane in range(LANES):
                population[members[lane], sources[place].column] = batch.genes[place].lanes[lane]


@inline
def gene(batch: Batch, place: int) -> Reals:
    return load(batch.genes[place])


@inline
def point_gene(batch: Batch, place: int) -> Points:
    return points(gene(batch, place), gene(batch, place + 1))


@inline
def write_scores(
    goal: Goal, mechanisms: Mechanisms, batch: Batch, objective: Reals, cost: Reals, members: Members, scores: Scores
) -> None:
    violation, penalty = load(batch.violation.total), load(batch.violation.penalty)
    is_a_number = objective + cost + violation + penalty < HOPELESS
    objective, cost = where(is_a_number, objective, HOPELESS), where(is_a_number, cost, HOPELESS)
    violation, penalty = where(is_a_number, violation, HOPELESS), where(is_a_number, penalty, HOPELESS)
    for lane in range(LANES):
        score = scores[members[lane]]
        score[OBJECTIVE], score[PATH_COST] = objective[lane], cost[lane]
        score[VIOLATION], score[PENALTY] = violation[lane], penalty[lane]
    if len(scores) == 1:
        keep_first(goal, mechanisms, batch)
