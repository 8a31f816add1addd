"""Quadratic penalties."""

from typing import Annotated

from pydantic import Field

from linkwright.models.base import Number
from linkwright.search.papers.base import MERIT, OBJECTIVE, PENALTY, RANK, Scores
from linkwright.search.papers.handlers.base import Handler


class Penalty(Handler):
    """Adds to the objective the square of what each constraint is passed by, in sizes or radians, and 1 for each
    two neighbouring crank angles that are equal."""

    source = "Romero et al. 2019, who give no weights"

    penalty_weight: Annotated[Number, Field(gt=0)] = 1e4
    """The factor on those terms."""

    def rank(self, scores: Scores) -> None:
        scores[:, RANK] = 0
        scores[:, MERIT] = scores[:, OBJECTIVE] + self.penalty_weight * scores[:, PENALTY]
