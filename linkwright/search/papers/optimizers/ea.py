"""The evolutionary algorithm of Buśkiewicz 2015, section 5.1."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from linkwright.models.base import Integer
from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.lanes import LANES, where
from linkwright.search.kernels.random_numbers import below, uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import MERIT, RANK, Genes, Row, Scores, best_of
from linkwright.search.papers.optimizers.base import Factor, Optimizer, Share
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import load_part, store_part

COOLEST = 0.01  # the share of their first values to which the mutation and the disturbance fall
HEAT, STALLED = range(2)  # in the memory: that share as it is now, and the generations since the last gain


class EvolutionaryAlgorithm(Optimizer):
    """The best individual is crossed with random others, and each child challenges its second parent. Random newcomers
    replace the worst. Whenever the best stalls, the mutation and the disturbance are halved, down to a hundredth."""

    source = "Buśkiewicz 2015"

    crossed: Share = 0.55
    """The share of the population that is crossed with the best."""
    newcomers: Share = 0.25
    """The share of the population that is drawn anew in each generation."""
    inheritance: Share = 0.75
    """The probability that a gene comes from the best individual."""
    mutation: Factor = 0.5
    """The greatest share of a random difference that is added to a gene."""
    disturbance: Share = 0.25
    """The greatest share of itself by which a gene is disturbed."""
    patience: Annotated[Integer, Field(ge=1, le=10**9)] = 20
    """The generations without a gain that make a stall."""

    def advance(self, population: Population) -> None:
        if not population.memory:
            population.memory["cooling"] = np.array([1.0, 0.0])
        count, cooling = len(population.genes), population.memory["cooling"]
        order, crossed = np.arange(count), min(round(self.crossed * count) or 1, count - 1)
        children, rates = np.empty((crossed, len(population.low))), (self.inheritance, self.mutation, self.disturbance)
        before = _cross(population.genes, population.scores, order, children, rates, cooling, population.random)
        population.challenge(children, order[1 : crossed + 1])
        population.replace_worst(population.drawn(min(round(self.newcomers * count), count - 1)))
        _cool(cooling, population.scores, before, self.patience)


@entry
def _cross(
    genes: Genes,
    scores: Scores,
    order: NDArray[np.intp],
    children: Genes,
    rates: tuple[float, float, float],
    cooling: Row,
    random: Random,
) -> tuple[float, float]:
    """Write the children, and return the best individual's rank and merit.

    `order` numbers the individuals, and is shuffled: the best first, and then the children's second parents.
    """
    (count, length), best = genes.shape, best_of(scores)
    inheritance, mutation, disturbance = rates[0], cooling[HEAT] * rates[1], cooling[HEAT] * rates[2]
    order[0], order[best] = best, 0
    for index in range(len(children)):
        place = index + 1 + below(random, count - index - 1)
        order[index + 1], order[place] = order[place], order[index + 1]
        child, second_parent = children[index], genes[order[index + 1]]
        for gene in range(length):
            first, second = below(random, count), below(random, count - 1)
            child[gene] = genes[first, gene] - genes[second + (second >= first), gene]
        for start in range(0, length, LANES):
            is_inherited = uniforms(random) < inheritance
            parent = where(is_inherited, load_part(genes[best], start), load_part(second_parent, start))
            mutated = parent + mutation * uniforms(random) * load_part(child, start)
            store_part(child, start, mutated * (1.0 + disturbance * (2.0 * uniforms(random) - 1.0)))
    return scores[best, RANK], scores[best, MERIT]


@entry
def _cool(cooling: Row, scores: Scores, before: tuple[float, float], patience: int) -> None:
    best = best_of(scores)
    cooling[STALLED] = 0 if (scores[best, RANK], scores[best, MERIT]) < before else cooling[STALLED] + 1
    if cooling[STALLED] >= patience:
        cooling[HEAT], cooling[STALLED] = max(cooling[HEAT] / 2, COOLEST), 0
