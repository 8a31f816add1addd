"""What a way to handle constraints is."""

from abc import abstractmethod

from linkwright.search.kernels.compiler.records import Table
from linkwright.search.papers.base import Genes, Part, Scores
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.papers.genes import Source


class Handler(Part):
    def objection(self, formulation: str) -> str | None:
        """Why it cannot work with a formulation."""
        return None

    def repair(self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch]) -> None:
        """Change individuals' free genes in place, before they are scored."""

    @abstractmethod
    def rank(self, scores: Scores) -> None:
        """Fill in `RANK` and `MERIT`."""
