"""The evolutionary algorithm of Buśkiewicz 2015, section 5.1."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from linkwright.models.base import Integer
from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.random_numbers import below, between, uniform
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import MERIT, RANK, Genes
from linkwright.search.papers.optimizers.base import Factor, Optimizer, Share, pick_other
from linkwright.search.papers.population import Population

COOLEST = 0.01  # the share of their first values to which the mutation and the disturbance fall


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
        heat, stalled = population.memory.get("cooling", (1.0, 0.0))
        ranking, others = population.ranking(), len(population.genes) - 1
        before = population.scores[ranking[0], [RANK, MERIT]].tolist()
        children = np.empty((min(max(round(self.crossed * len(ranking)), 1), others), len(population.low)))
        rates = self.inheritance, heat * self.mutation, heat * self.disturbance
        _cross(population.genes, ranking, children, rates, population.random)
        population.challenge(children, ranking[1 : len(children) + 1])
        population.replace_worst(population.drawn(min(round(self.newcomers * len(ranking)), others)))
        gained = population.scores[population.ranking()[0], [RANK, MERIT]].tolist() < before
        stalled = 0 if gained else stalled + 1
        cooled = stalled >= self.patience
        population.memory["cooling"] = np.array((max(heat / 2, COOLEST), 0.0) if cooled else (heat, stalled))


@entry
def _cross(
    genes: Genes, order: NDArray[np.intp], children: Genes, rates: tuple[float, float, float], random: Random
) -> None:
    """`order` starts with the best. It is shuffled so that the children's second parents follow."""
    (count, length), (inheritance, mutation, disturbance) = genes.shape, rates
    for index in range(len(children)):
        place = index + 1 + below(random, count - index - 1)
        order[index + 1], order[place] = order[place], order[index + 1]
        for gene in range(length):
            parent = order[0] if uniform(random) < inheritance else order[index + 1]
            first = below(random, count)
            difference = genes[first, gene] - genes[pick_other(random, count, first, first, first), gene]
            mutated = genes[parent, gene] + uniform(random) * mutation * difference
            children[index, gene] = mutated * (1 + disturbance * between(random, -1.0, 1.0))
