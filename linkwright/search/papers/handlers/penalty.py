"""Quadratic penalties."""

from typing import Annotated

from pydantic import Field

from linkwright.models.base import Number
from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.papers.base import MERIT, OBJECTIVE, PENALTY, RANK, Scores
from linkwright.search.papers.handlers.base import Handler


class Penalty(Handler):
    """Adds to the objective the square of what each constraint is passed by, in sizes or radians, and 1 for each
    two neighbouring crank angles that are equal."""

    source = "Romero et al. 2019, who give no weights"

    penalty_weight: Annotated[Number, Field(gt=0)] = 1e4
    """The factor on those terms."""

    def rank(self, scores: Scores) -> None:
        _rank(scores, self.penalty_weight)


@entry
def _rank(scores: Scores, weight: float) -> None:
    for index in range(len(scores)):
        scores[index, RANK], scores[index, MERIT] = 0.0, scores[index, OBJECTIVE] + weight * scores[index, PENALTY]
