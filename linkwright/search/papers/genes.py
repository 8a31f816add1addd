"""A formulation's genes, the user's bounds on them, and the split into the free and the constant ones."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from linkwright.models.base import input_error, printable, suggest
from linkwright.search.kernels.compiler.records import Index, Record, array, new
from linkwright.search.papers.base import Genes
from linkwright.search.scaling import Scaling


class Gene(NamedTuple):
    """Its bounds are in the kernels' terms: radians, or sizes from the targets' centre."""

    name: str | None
    """What `gene_bounds` calls it. A rounded gene has no name, and the crank angles share one."""
    kind: Literal["length", "x", "y", "angle", "rounded"]
    low: float
    high: float
    is_bounded: bool = True
    """If not, `low` and `high` only say where it is drawn."""

    @property
    def names(self) -> list[str]:
        """A coordinate answers to its point's name, and before that to its own."""
        if self.name is None:
            return []
        return [f"{self.name}_{self.kind}", self.name] if self.kind in ("x", "y") else [self.name]


def with_bounds(genes: Sequence[Gene], given: Mapping[str, tuple[float, float]], scaling: Scaling) -> list[Gene]:
    """The genes with the user's bounds, which are in the problem's unit and in degrees."""
    known = dict.fromkeys(name for gene in genes for name in gene.names)
    for name in given:
        if name not in known:
            raise input_error(
                f"gene_bounds.{printable(name[:100])}", f"this problem has no such gene; {suggest(name, known)}"
            )
    bounded = [_bounded(gene, given, scaling) for gene in genes]
    if all(gene.low == gene.high for gene in bounded):
        raise input_error("gene_bounds", "every gene is fixed, so there is nothing to search")
    return bounded


def _bounded(gene: Gene, given: Mapping[str, tuple[float, float]], scaling: Scaling) -> Gene:
    name = next((name for name in gene.names if name in given), None)
    if name is None:
        return gene
    if gene.kind == "length" and given[name][0] < 0:
        message = f"a length cannot be negative, and the low bound is {given[name][0]:g}"
        raise input_error(f"gene_bounds.{name}", message)
    origin = {"x": scaling.centre.real, "y": scaling.centre.imag}.get(gene.kind, 0)
    low, high = (math.radians(at) if gene.kind == "angle" else (at - origin) / scaling.size for at in given[name])
    return gene._replace(low=low, high=high, is_bounded=True)


class Source(Record):
    """Where a gene's value comes from: a column of the population, or a constant."""

    constant: float
    column: Index
    is_free: bool


class Genome:
    """An optimizer gets only the free genes, because a constant one would use up its crossover and its mutation."""

    def __init__(self, genes: Sequence[Gene]) -> None:
        self.free = np.flatnonzero([gene.low < gene.high for gene in genes])
        """The places of the free genes among all."""
        self.low = np.array([gene.low for gene in genes], float)[self.free]
        self.high = np.array([gene.high for gene in genes], float)[self.free]
        self.is_bounded = np.array([gene.is_bounded for gene in genes])[self.free]
        self.sources = new(Source, len(genes))
        sources = array(self.sources)
        sources["constant"] = [gene.low for gene in genes]
        sources["column"][self.free], sources["is_free"][self.free] = range(len(self.free)), True

    def reduced(self, genes: Genes) -> Genes:
        """The individuals' free genes, within their bounds."""
        free_genes = genes.take(self.free, axis=1)
        return np.where(self.is_bounded, free_genes.clip(self.low, self.high), free_genes)
