"""How to propose the next population."""

from linkwright.search.parts.optimizers.base import Optimizer
from linkwright.search.parts.optimizers.de import DifferentialEvolution
from linkwright.search.parts.optimizers.ea import EvolutionaryAlgorithm
from linkwright.search.parts.optimizers.ga import GeneticAlgorithm
from linkwright.search.parts.optimizers.pso import ParticleSwarm
from linkwright.search.parts.optimizers.tlbo import TeachingLearning

OPTIMIZERS: dict[str, type[Optimizer]] = {
    "de": DifferentialEvolution,
    "ea": EvolutionaryAlgorithm,
    "ga": GeneticAlgorithm,
    "pso": ParticleSwarm,
    "tlbo": TeachingLearning,
}
