"""How to propose the next population."""

from linkwright.search.papers.optimizers.base import Optimizer
from linkwright.search.papers.optimizers.de import DifferentialEvolution
from linkwright.search.papers.optimizers.ea import EvolutionaryAlgorithm
from linkwright.search.papers.optimizers.ga import GeneticAlgorithm
from linkwright.search.papers.optimizers.pso import ParticleSwarm
from linkwright.search.papers.optimizers.tlbo import TeachingLearning

OPTIMIZERS: dict[str, type[Optimizer]] = {
    "de": DifferentialEvolution,
    "ea": EvolutionaryAlgorithm,
    "ga": GeneticAlgorithm,
    "pso": ParticleSwarm,
    "tlbo": TeachingLearning,
}
