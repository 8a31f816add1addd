"""The route that solves a small problem at once, without a worker, and stores nothing."""

from typing import Annotated

from fastapi import APIRouter, Body, HTTPException

from linkwright.errors import NoFeasibleDesignError
from linkwright.local import solve
from linkwright.models.base import Input, Output, input_error
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler import cache
from service.api.admission import Heavy
from service.api.bodies import JsonRoute
from service.api.examples import PREVIEWS
from service.api.problems import documented

MOST_TARGETS = 60
MOST_WAITING = 3  # a page that has left a preview behind asks for the next while that one is still being made
SEARCH = {"seed": 1, "islands": 1, "evaluations": 20_000, "time_limit_s": 0.5, "designs": 1, "advice": False}

router = APIRouter(tags=["jobs"], route_class=JsonRoute)


class PreviewRequest(Input):
    problem: Problem


class Preview(Output):
    design: Design | None
    """Verified, but not stored. It is null if so short a search found nothing that meets the constraints."""


@router.post("/previews", responses=documented(413, 429))
@Heavy(most_waiting=MOST_WAITING)
def preview_design(request: Annotated[PreviewRequest, Body(openapi_examples=PREVIEWS)]) -> Preview:
    """The best four-link design or lever that a very short search finds."""
    _refuse_what_takes_long(request.problem)
    try:
        return Preview(design=solve(request.problem, **SEARCH).designs[0])
    except NoFeasibleDesignError:
        return Preview(design=None)


def _refuse_what_takes_long(problem: Problem) -> None:
    if not (problem.has_four_links or problem.is_a_lever):
        raise input_error("problem.mechanism", "a preview is only for the four-link families and levers. Submit a job")
    if len(problem.targets) > MOST_TARGETS:
        raise input_error("problem", f"a preview takes at most {MOST_TARGETS} targets. Submit a job")
    if not cache.is_compiled(cache.AUTO):
        raise HTTPException(503, "there are no previews until a worker has compiled the solver on this machine")
