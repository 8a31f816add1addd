"""Finds past designs by the shape of their curve.

The index gives a long list by descriptor, the stored outlines shorten it, and only then is a design fitted and
verified.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Row, func, select

from linkwright.errors import NotFoundError
from linkwright.linkages import Linkage, fields_of, linkage_of
from linkwright.linkages.documents import chain_of
from linkwright.linkages.rigs import Rig
from linkwright.matching.curves import Wanted, traced_by, wanted_by
from linkwright.matching.fitting import Fit, fits, fits_of
from linkwright.matching.outlines import distances
from linkwright.models.archive import Match
from linkwright.models.base import input_error
from linkwright.models.design import Design
from linkwright.models.mechanisms import MECHANISMS, OwnLinkage
from linkwright.models.problem import Problem
from linkwright.models.request import Start, WarmStart
from linkwright.search.kernels.likeness import alike
from linkwright.search.scaling import Scaling
from linkwright.tasks import rank_of
from linkwright.verification import check_problem, verify
from service.archive.index import ShapeIndex
from service.store.designs import DOCUMENT, design_from, find_design, outlines_from
from service.store.tables import designs, shapes

LONG_LIST = 600
SPARE_FITS, FITS_FOR_A_HIT = 12, 2


def search(connection: Connection, index: ShapeIndex, problem: Problem, limit: int) -> list[Match]:
    """Best first. Of hits that are much the same mechanism, only the best is kept."""
    check_problem(problem)
    _require_a_curve(problem, "problem.task")
    candidates = islice(_candidates(connection, index, problem), SPARE_FITS + FITS_FOR_A_HIT * limit)
    found = [(fit, source.id or "") for source, wanted in candidates for fit in _fits(problem, wanted, source)]
    matches, scaling = list[Match](), Scaling.of(problem)
    for fit, name in sorted(found, key=lambda each: each[0].cost):
        if (
            len(matches) == limit and problem.task == "path" and not (problem.weights or problem.minimise)
        ):  # for the other tasks, the fit's cost is not the metric
            break
        is_known = (match.source_id == name or _alike(fit.linkage, match, scaling) for match in matches)
        if not _has_the_struts(problem, fit.linkage) or any(is_known):
            continue
        if design := verify(problem, fit.linkage, fit.crank_angles_deg).design:
            matches.append(Match(**vars(design), source_id=name, scale=fit.scale, mirrored=fit.mirrored))
    return sorted(matches, key=rank_of)[:limit]


def resolve(
    connection: Connection, index: ShapeIndex, problem: Problem, warm: WarmStart
) -> tuple[WarmStart, list[Start]]:
    """The designs by name, and each fitted onto the problem. The search can mend one that breaks a constraint."""
    if warm.archive:
        _require_a_curve(problem, "search.warm_start.archive")
        nearest = (source.id or "" for source, _ in _candidates(connection, index, problem))
        names = list(dict.fromkeys(islice(nearest, 2 * warm.archive)))[: warm.archive]
    else:
        names = warm.designs or []
    starts = []
    for place, name in enumerate(names):
        try:
            source = find_design(connection, name)
        except NotFoundError as error:
            raise input_error(f"search.warm_start.designs[{place}]", str(error)) from None
        if (source.output_start is None) == problem.drives_output:
            message = f"was made for another kind of task, and cannot start a {problem.task}"
            raise input_error(f"search.warm_start.designs[{place}]", message)
        if not _is_asked_for(problem, source):
            wanted = (
                "a linkage with other links"
                if "custom" in problem.mechanisms
                else f"a {' or '.join(problem.mechanisms)}"
            )
            raise input_error(
                f"search.warm_start.designs[{place}]", f"is a {source.mechanism}, and the problem asks for {wanted}"
            )
        found = sorted(_all_fits(problem, source), key=lambda fit: fit.cost)
        if not found and not warm.archive:
            raise input_error(
                f"search.warm_start.designs[{place}]", "its crank only rocks, so it cannot trace a closed path"
            )
        complete = (fit for fit in found if _has_the_struts(problem, fit.linkage))
        feasible = (fit for fit in complete if verify(problem, fit.linkage, fit.crank_angles_deg).design)
        if found:
            fit = next(feasible, found[0])
            starts.append(Start(**fields_of(fit.linkage), crank_angles_deg=fit.crank_angles_deg))
    return WarmStart(designs=names), starts


def _require_a_curve(problem: Problem, field: str) -> None:
    if problem.drives_output:
        raise input_error(field, f"a search by shape does not apply to a {problem.task}, which traces no curve")


def _all_fits(problem: Problem, source: Design) -> list[Fit]:
    if problem.drives_output:
        return fits_of(problem, _reused(problem, linkage_of(source).cranked))
    return [fit for wanted in wanted_by(problem) for fit in _fits(problem, wanted, source)]


def _fits(problem: Problem, wanted: Wanted, source: Design) -> Iterator[Fit]:
    source = source.model_copy(update={"mechanism": "custom"}) if "custom" in problem.mechanisms else source
    if traced := traced_by(source, wanted.outline.closed):
        yield from fits(problem, wanted, replace(traced, linkage=_reused(problem, traced.linkage)))


def _has_the_struts(problem: Problem, linkage: Linkage) -> bool:
    """Whether it has their ends, and no others. Only a job can place any that it lacks."""
    rig = Rig(problem, linkage.chain)
    return rig.mounts == linkage.mounts and linkage.struts.keys() <= rig.ends.keys()


def _reused(problem: Problem, linkage: Linkage) -> Linkage:
    """Without the struts of its own job, unless the problem has the same."""
    if not linkage.struts or _has_the_struts(problem, linkage):
        return linkage
    joints = {name: place for name, place in linkage.joints.items() if name not in linkage.mounts}
    return replace(linkage, joints=joints, struts={}, mounts={})


def _candidates(connection: Connection, index: ShapeIndex, problem: Problem) -> Iterator[tuple[Design, Wanted]]:
    """Nearest first. Each likeness is stood for by its oldest design."""
    index.catch_up(connection)
    names = MECHANISMS if "custom" in problem.mechanisms else problem.mechanisms
    families, ranked = [MECHANISMS.index(name) for name in names], []
    for wanted in wanted_by(problem):
        if rows := _long_list(connection, index, wanted, families):
            gaps = distances(wanted.outline, outlines_from([row.outline for row in rows])).tolist()
            ranked += [(gap, row.design, wanted) for gap, row in zip(gaps, rows, strict=True)]
    for _, number, wanted in sorted(ranked, key=lambda entry: entry[:2]):
        document = connection.scalar(select(DOCUMENT).where(designs.c.number == number))
        if document and _is_asked_for(problem, design := design_from(document)):
            yield design, wanted


def _is_asked_for(problem: Problem, design: Design) -> bool:
    """A linkage of the user's own is known by its links, whatever the design calls itself."""
    if isinstance(problem.mechanism, OwnLinkage):
        return chain_of(problem.mechanism).is_like(linkage_of(design).chain)
    return design.mechanism in problem.mechanisms


def _long_list(connection: Connection, index: ShapeIndex, wanted: Wanted, families: list[int]) -> Sequence[Row[Any]]:
    """The index learns of deletions here, when a likeness turns out to have no design left."""
    while True:
        nearest = index.nearest(wanted.outline, families, LONG_LIST)
        oldest = select(func.min(shapes.c.number)).where(shapes.c.likeness.in_(nearest)).group_by(shapes.c.likeness)
        rows = connection.execute(
            select(*shapes.c["design", "likeness", "outline"]).where(shapes.c.number.in_(oldest))
        ).all()
        gone = set(nearest) - {row.likeness for row in rows}
        if not gone:
            return rows
        index.forget(gone)


def _alike(linkage: Linkage, match: Match, scaling: Scaling) -> bool:
    centre, size = scaling.centre, scaling.size
    pairs = ((linkage.joints[name], complex(*point)) for name, point in match.joints.items())
    return linkage.chain.is_like(linkage_of(match).chain) and all(
        alike((one - centre) / size, (other - centre) / size) for one, other in pairs
    )
