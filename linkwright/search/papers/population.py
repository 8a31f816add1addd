"""What an optimizer works on."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.plane import copy
from linkwright.search.kernels.random_numbers import between
from linkwright.search.kernels.workspace import Random
from linkwright.search.method import Arrays
from linkwright.search.papers.base import MERIT, RANK, Genes, Row, Scores, better


@dataclass
class Population:
    genes: Genes
    scores: Scores
    low: Row
    high: Row
    """Each gene is drawn between these."""
    is_bounded: NDArray[np.bool_]
    """For each gene, whether it must also stay between them."""
    random: Random
    """The only source of chance, so that a checkpoint holds it."""
    score: Callable[[Genes], Scores]
    """Brings individuals within their bounds in place, repairs them if the method does so, and counts them."""
    memory: Arrays = field(default_factory=dict)
    """Whatever else the optimizer keeps from one generation to the next."""

    def drawn(self, count: int) -> Genes:
        genes = np.empty((count, len(self.low)))
        _draw(genes, self.low, self.high, self.random)
        return genes

    def ranking(self) -> NDArray[np.intp]:
        """The individuals' numbers, best first."""
        return np.lexsort((self.scores[:, MERIT], self.scores[:, RANK]))

    def challenge(self, trials: Genes, rivals: NDArray[np.intp] | None = None) -> None:
        """Score each trial, and let it replace its rival unless that is better. By default rivals go by number."""
        _replace(
            self.genes, self.scores, trials, self.score(trials), np.arange(len(trials)) if rivals is None else rivals
        )

    def replace_worst(self, newcomers: Genes) -> None:
        places = self.ranking()[len(self.genes) - len(newcomers) :]
        self.scores[places] = self.score(newcomers)
        self.genes[places] = newcomers


@entry
def _draw(genes: Genes, low: Row, high: Row, random: Random) -> None:
    for index in range(len(genes)):
        for gene in range(len(low)):
            genes[index, gene] = between(random, low[gene], high[gene])


@entry
def _replace(genes: Genes, scores: Scores, trials: Genes, trial_scores: Scores, rivals: NDArray[np.intp]) -> None:
    for index, rival in enumerate(rivals):
        if not better(scores[rival], trial_scores[index]):
            copy(genes[rival], trials[index])
            copy(scores[rival], trial_scores[index])
