"""Fills in what a request leaves to us, so that the filled request gives the same designs again."""

import secrets

from linkwright.models.base import refusal, suggest
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice, Request
from linkwright.search.methods import METHODS

EXCHANGES_IN_AN_EPOCH = 4  # of the longest kind, unless the search is set to run long
LONG_BUDGET = 5_000_000


def complete(request: Request) -> Request:
    """Raises `InputError` if a method cannot serve the problem."""
    search, listed = request.search, isinstance(request.search.method, list)
    choices = [
        _complete_method(choice, request.problem, f"search.method[{index}]" if listed else "search.method")
        for index, choice in enumerate(search.methods)
    ]
    method = METHODS[choices[0].name]
    values = {name: getattr(search, name) or default for name, default in method.info.defaults.items()}
    islands = search.islands or max(values["islands"] or 1, len(choices))
    if islands < len(choices):
        raise refusal("search.islands", f"{len(choices)} methods need at least as many islands, not {islands}")
    every = method.longest_epoch(values["population"] or 1)
    if (search.evaluations or 0) < LONG_BUDGET:
        every = max(every // EXCHANGES_IN_AN_EPOCH, 1)
    filled = values | {
        "method": choices if listed else choices[0],
        "islands": islands,
        "seed": secrets.randbelow(2**31) if search.seed is None else search.seed,
        "migration": search.migration.model_copy(update={"every": search.migration.every or every}),
    }
    return request.model_copy(update={"search": search.model_copy(update=filled)})


def _complete_method(choice: MethodChoice, problem: Problem, field: str) -> MethodChoice:
    if choice.name not in METHODS:
        raise refusal(field, f"there is no method {choice.name!r}; {suggest(choice.name, METHODS)}")
    return METHODS[choice.name].complete(choice, problem, field)
