"""What one service accepts. A format's own limits are the defaults, and can only be lowered."""

from typing import Annotated

from pydantic import Field

from linkwright.errors import LinkwrightError
from linkwright.models.base import input_error
from linkwright.models.request import MOST_EVALUATIONS, MOST_INDIVIDUALS, MOST_ISLANDS, Request
from linkwright.models.timing import MOST_POINTS
from linkwright.search.engine.defaults import population_of
from linkwright.study import MOST_RUNS
from service.settings import PREFIX, Variables

DEEPEST = 64  # as for any JSON that linkwright reads
EVALUATIONS_IN_AN_EFFORT = 3_000_000  # about the most that a job of the usual effort takes

Count = Annotated[int, Field(ge=1, lt=2**62)]


class BusyError(LinkwrightError):
    """The same call can succeed later."""


class Quotas(Variables):
    max_body_mb: Count = 4
    max_upload_mb: Count = 24
    max_import_mb: Count = 65_536
    max_nesting: Annotated[int, Field(ge=8, le=DEEPEST)] = DEEPEST
    max_points: Annotated[Count, Field(le=MOST_POINTS)] = MOST_POINTS
    max_islands: Annotated[Count, Field(le=MOST_ISLANDS)] = MOST_ISLANDS
    max_population: Annotated[Count, Field(le=MOST_INDIVIDUALS)] = MOST_INDIVIDUALS
    max_evaluations: Annotated[Count, Field(le=MOST_EVALUATIONS)] = MOST_EVALUATIONS
    max_campaign_runs: Annotated[Count, Field(le=MOST_RUNS)] = MOST_RUNS
    max_queued_jobs: Count = 100_000
    max_queued_runs: Count = 10_000_000
    max_streams: Count = 500
    max_helpers: Count = 2
    max_waiting: Count = 32
    max_memory_mb: Count = 900

    def check(self, limit: str, field: str, value: int | None) -> None:
        if value and value > getattr(self, limit):
            raise input_error(field, f"{value:,} is more than {self.describe(limit)}")

    def check_request(self, request: Request) -> None:
        """Takes one with its defaults filled in."""
        search = request.search
        self.check("max_points", "problem.points", len(request.problem.targets))
        self.check("max_islands", "search.islands", search.islands)
        self.check("max_population", "search.population", max(population_of(each, search) for each in search.methods))
        self.check("max_evaluations", "search.evaluations", search.evaluations)
        if (search.effort or 0) * EVALUATIONS_IN_AN_EFFORT > self.max_evaluations:
            raise input_error("search.effort", f"could take more evaluations than {self.describe('max_evaluations')}")

    def describe(self, limit: str) -> str:
        return f"this service's limit of {getattr(self, limit):,} ({PREFIX}{limit.upper()})"
