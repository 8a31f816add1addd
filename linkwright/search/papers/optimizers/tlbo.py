"""Teaching-learning-based optimization."""

import numpy as np

from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.random_numbers import below, uniform
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Row, Scores, best_of, better
from linkwright.search.papers.optimizers.base import Optimizer, pick_other
from linkwright.search.papers.population import Population


class TeachingLearning(Optimizer):
    """Teaching-learning-based optimization. Each learner moves with the best one's lead over the class's mean, and then
    towards a better classmate or away from a worse one. A generation costs two evaluations for each learner."""

    source = "Romero et al. 2019"

    def advance(self, population: Population) -> None:
        trials = np.empty_like(population.genes)
        _teach(population.genes, population.scores, population.genes.mean(axis=0), trials, population.random)
        population.challenge(trials)
        _learn(population.genes, population.scores, trials, population.random)
        population.challenge(trials)


@entry
def _teach(genes: Genes, scores: Scores, mean: Row, trials: Genes, random: Random) -> None:
    teacher = genes[best_of(scores)]
    for index in range(len(genes)):
        teaching_factor = 1 + below(random, 2)
        for gene in range(len(mean)):
            trials[index, gene] = genes[index, gene] + uniform(random) * (teacher[gene] - teaching_factor * mean[gene])


@entry
def _learn(genes: Genes, scores: Scores, trials: Genes, random: Random) -> None:
    count, length = genes.shape
    for index in range(count):
        other = pick_other(random, count, index, index, index)
        sign = 1 if better(scores[other], scores[index]) else -1
        for gene in range(length):
            trials[index, gene] = genes[index, gene] + sign * uniform(random) * (
                genes[other, gene] - genes[index, gene]
            )
