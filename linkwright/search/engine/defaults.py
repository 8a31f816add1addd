"""Fills in what a request leaves to us, so that the filled request gives the same designs again."""

import math
import secrets
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from functools import reduce
from operator import getitem

from linkwright.errors import InputError
from linkwright.linkages import read_linkage
from linkwright.linkages.editing import contradictions
from linkwright.models.analysis import GivenLinkage
from linkwright.models.base import input_error, is_set, suggest, within
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice, Request, Search, paths_in
from linkwright.search.engine.methods import METHODS
from linkwright.search.space import Space
from linkwright.verification import check_problem

EXCHANGES_IN_AN_EPOCH = 4  # of the longest kind, unless the search is set to run long
LONG_BUDGET = 5_000_000
MOST_USUAL_ISLANDS = 64
FRONT_DESIGNS = 20

# All that the papers' methods take. Whatever else a problem has, they refuse by name.
PAPERS_TASKS = ("path", "line", "motion")
PAPERS_FIELDS = {"task", "mechanism", "points", "start", "end", "orientations_deg", "orientation_weight", "closed"}
PAPERS_FIELDS |= {"timing", "minimise", "units", "constraints", "curve"}
PAPERS_CONSTRAINTS = {"defaults", "full_rotation", "min_transmission_angle_deg", "max_length_ratio", "max_length"}
PAPERS_CONSTRAINTS |= {"max_detour", "direction", "crank_shortest", "lengths", "crank_pivot", "output_pivot"}
PAPERS_CONSTRAINTS |= {"envelope", "crank_sweep_deg", "coupler_turn_deg", "stackable", "pin_clearance"}


def with_defaults(request: Request) -> Request:
    """Raises `InputError` if the problem asks what its mechanism or its method cannot do."""
    check_problem(request.problem)
    if request.problem.is_a_machine:
        Space(request.problem)  # which has room for only so many unknowns
    if request.search.start:
        _check_start(request.search.start, request.problem)
    search, listed = request.search, isinstance(request.search.method, list)
    choices = [
        _complete_method(choice, request, f"search.method[{index}]" if listed else "search.method")
        for index, choice in enumerate(search.methods)
    ]
    defaults = [METHODS[choice.name].defaults for choice in choices]
    if search.effort and (search.evaluations or any(choice.name != "auto" for choice in choices)):
        raise input_error("search.effort", "is for 'auto' without a budget. Give either effort or evaluations")
    islands = search.islands or (len(choices) if len(choices) > 1 else round(usual_islands(search)))
    if islands < len(choices):
        raise input_error("search.islands", f"{len(choices)} methods need at least as many islands, not {islands}")
    populations = {population_of(choice, search) for choice in choices}
    evaluations = search.evaluations or len(choices) * max(each["evaluations"] or 0 for each in defaults)
    every = longest_epoch(request)
    if islands > 1 and evaluations < LONG_BUDGET:
        every = max(every // EXCHANGES_IN_AN_EPOCH, 1)
    migration = {"every": search.migration.every or every}
    if not search.islands and len(choices) == 1 and islands > (first := defaults[0]["islands"] or 1):
        migration["among"] = search.migration.among or first
    filled = {
        "method": choices if listed else choices[0],
        "islands": islands,
        "population": populations.pop() if len(populations) == 1 else None,
        "evaluations": evaluations or None,
        "seed": secrets.randbelow(2**31) if search.seed is None else search.seed,
        "migration": search.migration.model_copy(update=migration),
    }
    return request.model_copy(update={"search": search.model_copy(update=filled | _selection(request))})


def _selection(request: Request) -> dict[str, object]:
    """A filled request always has `designs`, so it need only say `selection` if that is a choice."""
    search, has_a_count = request.search, "designs" in request.search.model_fields_set
    if not request.problem.trade_off:
        selection = search.selection or ("best" if has_a_count else "choice")
        return {"selection": "choice" if selection == "choice" else None}
    if search.selection:
        raise input_error(
            "search.selection", "has no meaning beside trade_off, whose designs are a front", "no_meaning"
        )
    return {"designs": search.designs if has_a_count else FRONT_DESIGNS}


def differing_from_defaults(request: Request) -> list[str]:
    """The dotted paths of the fields that a request cannot do without, if nobody recorded which were chosen."""
    filled, needed = with_defaults(request).model_dump(mode="json"), []
    bare = deepcopy(filled)
    for path in paths_in(filled):
        *groups, name = path.split(".")
        group = reduce(getitem, groups, bare)
        value = group.pop(name)
        with suppress(InputError):
            if with_defaults(Request.parse(bare)).model_dump(mode="json") == filled:
                continue
        group[name] = value
        needed.append(path)
    return needed


def usual_islands(search: Search) -> float:
    """More effort makes a search wider and longer in equal parts."""
    first = METHODS[search.methods[0].name].defaults["islands"] or 1
    return min(first * math.sqrt(max(search.effort or 1, 1)), MOST_USUAL_ISLANDS)


def population_of(choice: MethodChoice, search: Search) -> int:
    return search.population or METHODS[choice.name].defaults["population"] or 1


def longest_epoch(request: Request) -> int:
    problem, search = request.problem, request.search
    return min(METHODS[choice.name].longest_epoch(problem, population_of(choice, search)) for choice in search.methods)


def _check_start(start: GivenLinkage, problem: Problem) -> None:
    try:
        linkage = read_linkage(start)
        for contradiction in contradictions(linkage, start.lengths, start.dimensions):
            raise input_error("", contradiction)
        is_asked_for = linkage.mechanism in problem.mechanisms
        if not (is_asked_for and any(each.chain.is_like(linkage.chain) for each in Space(problem).layouts)):
            raise input_error(
                "", "is not a linkage that the problem asks for. To search its chain, make it the mechanism"
            )
    except InputError as error:
        raise within("search.start", error) from None


def _complete_method(choice: MethodChoice, request: Request, field: str) -> MethodChoice:
    if choice.name not in METHODS:
        raise input_error(field, f"there is no method {choice.name!r}; {suggest(choice.name, METHODS)}", "unknown_name")
    if choice.name != "auto":
        for name in _beyond_the_papers(request.problem):
            raise input_error(field, f"{choice.name!r} cannot take {name}. Use 'auto'", "unsupported")
    return METHODS[choice.name].complete(choice, request.problem, population_of(choice, request.search), field)


def _beyond_the_papers(problem: Problem) -> Iterator[str]:
    constraints = problem.constraints
    if problem.task not in PAPERS_TASKS:
        yield f"the task {problem.task!r}"
    yield from (name for name, value in problem if value and name not in PAPERS_FIELDS)
    yield from (
        f"constraints.{name}" for name, value in constraints if is_set(value) and name not in PAPERS_CONSTRAINTS
    )
    if problem.objective != ("max" if problem.task == "line" else "sum_squared"):
        yield f"minimise {problem.minimise!r}"
    if problem.timing and problem.timing.is_partial:
        yield "timing for only some of the targets"
    for name in ("crank_pivot", "output_pivot", "envelope"):
        if (box := getattr(constraints, name)) and None in (*box.x, *box.y):
            yield f"a bound of null in constraints.{name}, because its genes need a range"
