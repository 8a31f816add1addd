"""What an optimizer is."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from linkwright.models.base import Number
from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import LANES, where
from linkwright.search.kernels.random_numbers import below, uniforms
from linkwright.search.kernels.workspace import Random
from linkwright.search.papers.base import Genes, Part
from linkwright.search.papers.population import Population
from linkwright.search.papers.vectors import clamped, load_part, store_part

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
        _confine(genes, population.limits, redraw, population.random)


@inline
def pick_other(random: Random, count: int, first: int, second: int, third: int) -> int:
    """A number below `count` that is none of the three."""
    choice = first
    while choice in (first, second, third):
        choice = below(random, count)
    return choice


@entry
def _confine(genes: Genes, limits: Genes, redraw: bool, random: Random) -> None:
    for start in range(0, genes.shape[1], LANES):
        low, high = load_part(limits[0], start), load_part(limits[1], start)
        for index in range(len(genes)):
            values = load_part(genes[index], start)
            confined = clamped(values, low, high)
            if redraw:
                confined = where(abs(confined - values) > 0.0, low + (high - low) * uniforms(random), confined)
            store_part(genes[index], start, confined)
