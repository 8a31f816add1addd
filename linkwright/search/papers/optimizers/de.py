"""Differential evolution."""

from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Discriminator, Tag

from linkwright.models.base import ordered
from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.lanes import LANES, where
from linkwright.search.kernels.random_numbers import below, between, uniform, uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Scores, best_of
from linkwright.search.papers.optimizers.base import Factor, Optimizer, Share, pick_other
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import load_part, store_part

FixedOrDrawn = Annotated[
    Annotated[Factor, Tag("<fixed>")] | Annotated[tuple[Factor, Factor], AfterValidator(ordered), Tag("<drawn>")],
    Discriminator(lambda value: "<drawn>" if isinstance(value, list | tuple) else "<fixed>"),
]


class DifferentialEvolution(Optimizer):
    """Differential evolution. Each individual is challenged by a cross of itself with base + f (first - second)."""

    source = "Valencia-Segura et al. 2021; Yao et al. 2022"

    strategy: Literal["best/1/bin", "best/1/exp", "rand/1/bin", "rand/1/exp"] = "rand/1/bin"
    """The base is the best or a random individual, and the crossover is binomial or exponential."""
    cr: Share = 0.9
    """The crossover rate."""
    f: FixedOrDrawn = 0.5
    """The scale factor, or `[low, high]` to draw it once in each generation."""

    def advance(self, population: Population) -> None:
        low, high = self.f if isinstance(self.f, tuple) else (self.f, self.f)
        from_best, binomial = self.strategy.startswith("best"), self.strategy.endswith("bin")
        trials = np.empty_like(population.genes)
        _propose(
            population.genes, population.scores, trials, from_best, binomial, self.cr, low, high, population.random
        )
        population.challenge(trials)


@entry
def _propose(
    genes: Genes,
    scores: Scores,
    trials: Genes,
    from_best: bool,
    binomial: bool,
    rate: float,
    low: float,
    high: float,
    random: Random,
) -> None:
    count, length = genes.shape
    factor, best = between(random, low, high), best_of(scores)
    for index in range(count):
        first = pick_other(random, count, index, index, index)
        second = pick_other(random, count, index, first, first)
        base = genes[best if from_best else pick_other(random, count, index, first, second)]
        own, trial, plus, minus = genes[index], trials[index], genes[first], genes[second]
        for start in range(0, length, LANES):
            values = load_part(own, start)
            if binomial:
                mutant = load_part(base, start) + factor * (load_part(plus, start) - load_part(minus, start))
                values = where(uniforms(random) < rate, mutant, values)
            store_part(trial, start, values)
        gene = below(random, length)  # this one is always crossed
        for _ in range(length):
            trial[gene] = base[gene] + factor * (plus[gene] - minus[gene])
            if binomial or uniform(random) >= rate:
                break
            gene = gene + 1 if gene + 1 < length else 0
