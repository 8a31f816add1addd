"""Deb's feasibility rules."""

from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.papers.base import MERIT, OBJECTIVE, RANK, VIOLATION, Scores
from linkwright.search.papers.handlers.base import Handler


class FeasibilityRules(Handler):
    """Deb's rules. A feasible individual beats an infeasible one, two feasible ones compare by their objective, and two
    infeasible ones by the total that they pass the constraints by."""

    source = "Valencia-Segura et al. 2021"

    def rank(self, scores: Scores) -> None:
        _rank(scores)


@entry
def _rank(scores: Scores) -> None:
    for index in range(len(scores)):
        scores[index, RANK], scores[index, MERIT] = scores[index, VIOLATION], scores[index, OBJECTIVE]
