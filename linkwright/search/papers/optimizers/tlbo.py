"""Teaching-learning-based optimization."""

import numpy as np

from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.lanes import LANES, reals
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

    shared_factor: bool = False
    """Whether one random factor serves a whole phase, as the paper prints it. If not, each gene draws its own."""

    def advance(self, population: Population) -> None:
        genes, scores, trials = population.genes, population.scores, np.empty_like(population.genes)
        _teach(genes, scores, np.zeros(len(population.low)), trials, self.shared_factor, population.random)
        population.challenge(trials)
        _learn(genes, scores, trials, self.shared_factor, population.random)
        population.challenge(trials)


@entry
def _teach(genes: Genes, scores: Scores, totals: Row, trials: Genes, is_shared: bool, random: Random) -> None:
    """`totals` comes as zeros, and takes the sum of each gene over the class."""
    teacher, (count, length), shared = genes[best_of(scores)], genes.shape, uniforms(random)[0]
    for index in range(count):
        for start in range(0, length, LANES):
            store_part(totals, start, load_part(totals, start) + load_part(genes[index], start))
    for index in range(count):
        teaching_factor = 1 + below(random, 2)
        for start in range(0, length, LANES):
            lead = load_part(teacher, start) - teaching_factor / count * load_part(totals, start)
            factors = reals(shared) if is_shared else uniforms(random)
            store_part(trials[index], start, load_part(genes[index], start) + factors * lead)


@entry
def _learn(genes: Genes, scores: Scores, trials: Genes, is_shared: bool, random: Random) -> None:
    (count, length), shared = genes.shape, uniforms(random)[0]
    for index in range(count):
        other = pick_other(random, count, index, index, index)
        sign = 1.0 if better(scores[other], scores[index]) else -1.0
        for start in range(0, length, LANES):
            own, factors = load_part(genes[index], start), reals(shared) if is_shared else uniforms(random)
            store_part(trials[index], start, own + sign * factors * (load_part(genes[other], start) - own))
