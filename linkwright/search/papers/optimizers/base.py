"""What an optimizer is."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from linkwright.models.base import Number
from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import clamp
from linkwright.search.kernels.random_numbers import below, between
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Part, Row
from linkwright.search.papers.population import Population

Share = Annotated[Number, Field(ge=0, le=1)]
Factor = Annotated[Number, Field(ge=0, le=10)]


class Optimizer(Part):
    least_population: ClassVar[int] = 4

    out_of_bounds: Literal["clamp", "redraw"] = "clamp"
    """What becomes of a gene beyond its bounds: it is put on the bound, or drawn anew between them."""

    @abstractmethod
    def advance(self, population: Population) -> None:
        """One generation."""

    def confine(self, genes: Genes, population: Population) -> None:
        redraw = self.out_of_bounds == "redraw"
        _confine(genes, population.low, population.high, population.is_bounded, redraw, population.random)


@inline
def pick_other(random: Random, count: int, first: int, second: int, third: int) -> int:
    """A number below `count` that is none of the three."""
    choice = first
    while choice in (first, second, third):
        choice = below(random, count)
    return choice


@entry
def _confine(genes: Genes, low: Row, high: Row, is_bounded: NDArray[np.bool_], redraw: bool, random: Random) -> None:
    for index in range(len(genes)):
        for gene in range(len(low)):
            value = genes[index, gene]
            if is_bounded[gene] and not low[gene] <= value <= high[gene]:
                genes[index, gene] = (
                    between(random, low[gene], high[gene]) if redraw else clamp(value, low[gene], high[gene])
                )
