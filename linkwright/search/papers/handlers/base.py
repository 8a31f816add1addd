"""What a way to handle constraints is."""

from abc import abstractmethod

from linkwright.search.kernels.records import Table
from linkwright.search.papers.base import Genes, Part, Scores
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.papers.genes import Genome


class Handler(Part):
    def objection(self, formulation: str) -> str | None:
        """Why it cannot work with a formulation."""
        return None

    def repair(self, goals: Table[Goal], genome: Genome, free_genes: Genes) -> None:
        """Change individuals in place, before they are scored."""

    @abstractmethod
    def rank(self, scores: Scores) -> None:
        """Fill in `RANK` and `MERIT`."""
