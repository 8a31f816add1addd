"""Turns the past designs that a request asks for into its starts."""

from sqlalchemy import Connection

from linkwright.errors import NotFoundError
from linkwright.linkages import fields_of
from linkwright.matching.curves import wanted_by
from linkwright.matching.fitting import Fit
from linkwright.matching.placing import Source, is_asked_for, placements
from linkwright.models.base import input_error
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.models.request import Start, WarmStart
from linkwright.verification import verify
from service.archive.index import ShapeIndex
from service.archive.sources import own_problem, sources
from service.store.designs import find_design


def resolve(
    connection: Connection, index: ShapeIndex, problem: Problem, warm: WarmStart
) -> tuple[WarmStart, list[Start]]:
    """The designs by name, and each laid onto the problem. The search can mend one that breaks a constraint."""
    names, starts = warm.designs or [], []
    if warm.archive:
        found = sources(connection, index, problem, warm.archive)
        costs = sorted((fit.cost, source.design.id or "") for source in found for fit in placements(problem, source))
        names = list(dict.fromkeys(name for _, name in costs))[: warm.archive]
    for place, name in enumerate(names):
        field = f"search.warm_start.designs[{place}]"
        if not (fits := _fits(connection, problem, _suitable(connection, problem, name, field))):
            raise input_error(field, "its crank only rocks, so it cannot go round as the problem asks")
        fit = next((it for it in fits if verify(problem, it.linkage, it.crank_angles_deg).design), fits[0])
        starts.append(Start(**fields_of(fit.linkage), crank_angles_deg=fit.crank_angles_deg))
    return WarmStart(designs=names), starts


def _suitable(connection: Connection, problem: Problem, name: str, field: str) -> Design:
    try:
        design = find_design(connection, name)
    except NotFoundError as error:
        raise input_error(field, str(error)) from None
    if (design.output_start is None) == problem.drives_output:
        raise input_error(field, f"was made for another kind of task, and cannot start a {problem.task}")
    if not is_asked_for(problem, design):
        is_named = "custom" not in problem.mechanisms and design.mechanism not in problem.mechanisms
        wanted = f"a {' or '.join(problem.mechanisms)}" if is_named else "a linkage with other links"
        raise input_error(field, f"is a {design.mechanism}, and the problem asks for {wanted}")
    return design


def _fits(connection: Connection, problem: Problem, design: Design) -> list[Fit]:
    """In every way in which a search may have found it, so that a request that names it starts as that one did."""
    readings = wanted_by(problem)[: 1 if problem.drives_output else None]
    solved = own_problem(connection, design)
    ways = [Source(design, wanted, wanted.outline.closed, solved=solved) for wanted in readings]
    if not (problem.drives_output or readings[0].outline.closed):
        ways += [Source(design, readings[0], closed, as_a_part=True) for closed in (False, True)]
    return sorted((fit for way in ways for fit in placements(problem, way)), key=lambda fit: fit.cost)
