"""Particle swarm optimization."""

import numpy as np

from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.plane import clamp
from linkwright.search.kernels.random_numbers import uniform
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Row, Scores, best_of
from linkwright.search.papers.optimizers.base import Factor, Optimizer
from linkwright.search.papers.population import Population


class ParticleSwarm(Optimizer):
    """Particle swarm optimization with one global best. The population is the particles' own best places. They start at
    rest, and in one step no gene moves by more than its range."""

    source = "Yao et al. 2022"

    w: Factor = 0.7
    """The inertia."""
    c1: Factor = 1.49
    """The pull of the swarm's best place."""
    c2: Factor = 1.49
    """The pull of the particle's own best place."""

    def advance(self, population: Population) -> None:
        if not population.memory:
            population.memory.update(places=population.genes.copy(), speeds=np.zeros_like(population.genes))
        places, speeds, ranges = (
            population.memory["places"],
            population.memory["speeds"],
            population.high - population.low,
        )
        _fly(population.genes, population.scores, places, speeds, ranges, (self.w, self.c1, self.c2), population.random)
        population.challenge(places)


@entry
def _fly(
    bests: Genes,
    scores: Scores,
    places: Genes,
    speeds: Genes,
    ranges: Row,
    weights: tuple[float, float, float],
    random: Random,
) -> None:
    leader, (inertia, social, own) = bests[best_of(scores)], weights
    for index in range(len(bests)):
        for gene in range(len(ranges)):
            place = places[index, gene]
            speed = inertia * speeds[index, gene] + social * uniform(random) * (leader[gene] - place)
            speed += own * uniform(random) * (bests[index, gene] - place)
            speeds[index, gene] = clamp(speed, -ranges[gene], ranges[gene])
            places[index, gene] += speeds[index, gene]
