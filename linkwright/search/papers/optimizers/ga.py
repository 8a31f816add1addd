"""A real-coded genetic algorithm."""

import numpy as np

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.random_numbers import below, between, uniform, uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Row, Scores, better
from linkwright.search.papers.optimizers.base import Optimizer, Share
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import load_part, store_part

BLEND = 0.5  # how far beyond its parents a child's gene may lie, as a share of their distance


class GeneticAlgorithm(Optimizer):
    """A real-coded genetic algorithm: binary tournaments, blend crossover (BLX-0.5), and a mutation that draws one gene
    anew. The children replace all but the best individual."""

    source = "Yao et al. 2022, who give the two probabilities and not the operators"

    crossover: Share = 0.8
    """The probability that a child is a blend of two parents, and not a copy of one."""
    mutation: Share = 0.2
    """The probability that a child mutates."""

    def advance(self, population: Population) -> None:
        children, rates = np.empty_like(population.genes[1:]), (self.crossover, self.mutation)
        _mate(population.genes, population.scores, children, population.low, population.high, rates, population.random)
        population.replace_worst(children)


@inline
def _tournament(scores: Scores, random: Random) -> int:
    first, second = below(random, len(scores)), below(random, len(scores))
    return first if better(scores[first], scores[second]) else second


@entry
def _mate(
    genes: Genes, scores: Scores, children: Genes, low: Row, high: Row, rates: tuple[float, float], random: Random
) -> None:
    crossover, mutation = rates
    for index in range(len(children)):
        mother, father = genes[_tournament(scores, random)], genes[_tournament(scores, random)]
        reach = 1.0 if uniform(random) < crossover else 0.0
        for start in range(0, len(low), LANES):
            shares = reach * ((1 + 2 * BLEND) * uniforms(random) - BLEND)
            values = load_part(mother, start)
            store_part(children[index], start, values + shares * (load_part(father, start) - values))
        if uniform(random) < mutation:
            gene = below(random, len(low))
            children[index, gene] = between(random, low[gene], high[gene])
