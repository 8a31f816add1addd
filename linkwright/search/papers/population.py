"""What an optimizer works on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.random_numbers import between
from linkwright.search.kernels.workspace import Random
from linkwright.search.method import Arrays
from linkwright.search.papers.base import MERIT, RANK, Genes, Row, Scores, better
from linkwright.search.papers.vectors import load_part, store_part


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

    @cached_property
    def limits(self) -> Genes:
        """A row of the least values that the genes may take, and a row of the greatest."""
        return np.where(self.is_bounded, [self.low, self.high], [[-np.inf], [np.inf]])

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
        _replace_worst(self.genes, self.scores, newcomers, self.score(newcomers), np.arange(len(self.genes)))


@entry
def _draw(genes: Genes, low: Row, high: Row, random: Random) -> None:
    for index in range(len(genes)):
        for gene in range(len(low)):
            genes[index, gene] = between(random, low[gene], high[gene])


@inline
def _copy_row(target: Row, source: Row) -> None:
    for start in range(0, len(source), LANES):
        store_part(target, start, load_part(source, start))


@entry
def _replace(genes: Genes, scores: Scores, trials: Genes, trial_scores: Scores, rivals: NDArray[np.intp]) -> None:
    for index in range(len(trials)):
        rival = rivals[index]
        if not better(scores[rival], trial_scores[index]):
            _copy_row(genes[rival], trials[index])
            _copy_row(scores[rival], trial_scores[index])


@inline
def _partition(scores: Scores, order: NDArray[np.intp], kept: int) -> None:
    """Hoare's selection: reorder the individuals' numbers so that the `kept` best come first."""
    low, high = 0, len(order) - 1
    while low < kept <= high:
        pivot, left, right = scores[order[(low + high) // 2]], low, high
        while left <= right:
            while better(scores[order[left]], pivot):
                left += 1
            while better(pivot, scores[order[right]]):
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        low, high = (low, right) if kept <= right else (left, high)


@entry
def _replace_worst(genes: Genes, scores: Scores, newcomers: Genes, new_scores: Scores, order: NDArray[np.intp]) -> None:
    kept = len(genes) - len(newcomers)
    _partition(scores, order, kept)
    for index in range(len(newcomers)):
        _copy_row(genes[order[kept + index]], newcomers[index])
        _copy_row(scores[order[kept + index]], new_scores[index])
