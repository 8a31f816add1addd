"""Particle swarm optimization."""

import numpy as np

from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.random_numbers import uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Row, Scores, best_of
from linkwright.search.papers.optimizers.base import Factor, Optimizer
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import clamped, load_part, store_part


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
        memory, weights = population.memory, (self.w, self.c1, self.c2)
        if not memory:
            memory.update(places=population.genes.copy(), speeds=np.zeros_like(population.genes))
        places, speeds, ranges = memory["places"], memory["speeds"], population.high - population.low
        _fly(population.genes, population.scores, places, speeds, ranges, weights, population.random)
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
        for start in range(0, len(ranges), LANES):
            place, fastest = load_part(places[index], start), load_part(ranges, start)
            speed = inertia * load_part(speeds[index], start)
            speed += social * uniforms(random) * (load_part(leader, start) - place)
            speed += own * uniforms(random) * (load_part(bests[index], start) - place)
            speed = clamped(speed, -fastest, fastest)
            store_part(speeds[index], start, speed)
            store_part(places[index], start, place + speed)
