"""Teaching-learning-based optimization."""

import numpy as np

from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.lanes import LANES
from linkwright.search.kernels.random_numbers import below, uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Row, Scores, best_of, better
from linkwright.search.papers.optimizers.base import Optimizer, pick_other
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import load_part, store_part


class TeachingLearning(Optimizer):
    """Teaching-learning-based optimization. Each learner moves with the best one's lead over the class's mean, and then
    towards a better classmate or away from a worse one. A generation costs two evaluations for each learner."""

    source = "Romero et al. 2019"

    def advance(self, population: Population) -> None:
        trials = np.empty_like(population.genes)
        _teach(population.genes, population.scores, np.zeros(len(population.low)), trials, population.random)
        population.challenge(trials)
        _learn(population.genes, population.scores, trials, population.random)
        population.challenge(trials)


@entry
def _teach(genes: Genes, scores: Scores, totals: Row, trials: Genes, random: Random) -> None:
    """`totals` comes as zeros, and takes the sum of each gene over the class."""
    teacher, (count, length) = genes[best_of(scores)], genes.shape
    for index in range(count):
        for start in range(0, length, LANES):
            store_part(totals, start, load_part(totals, start) + load_part(genes[index], start))
    for index in range(count):
        teaching_factor = 1 + below(random, 2)
        for start in range(0, length, LANES):
            lead = load_part(teacher, start) - teaching_factor / count * load_part(totals, start)
            store_part(trials[index], start, load_part(genes[index], start) + uniforms(random) * lead)


@entry
def _learn(genes: Genes, scores: Scores, trials: Genes, random: Random) -> None:
    count, length = genes.shape
    for index in range(count):
        other = pick_other(random, count, index, index, index)
        sign = 1.0 if better(scores[other], scores[index]) else -1.0
        for start in range(0, length, LANES):
            own = load_part(genes[index], start)
            store_part(trials[index], start, own + sign * uniforms(random) * (load_part(genes[other], start) - own))
