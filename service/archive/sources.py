"""Which past designs are worth laying onto a problem.

The index gives a long list by descriptor, and the stored outlines shorten it, before any design is read.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row, bindparam, func, select

from linkwright.errors import InputError
from linkwright.linkages import linkage_of
from linkwright.matching.curves import Wanted, traced_by, wanted_by
from linkwright.matching.outlines import distances
from linkwright.matching.parts import Curves, evenly, part_alignments
from linkwright.matching.placing import Source, is_asked_for
from linkwright.models.design import Design
from linkwright.models.mechanisms import MECHANISMS
from linkwright.models.problem import Problem
from service.archive.index import ShapeIndex
from service.store.designs import DOCUMENT, design_from
from service.store.shapes import ASKED, family_of, likeness_of, outlines_from
from service.store.tables import designs, jobs, shapes

LONG_LIST = 600
SPARE_CURVES, CURVES_FOR_A_HIT, PARTS = 10, 1, 4
SIMILAR_PROBLEMS = 4
SAME_TARGETS, MOST_WITH_THE_SAME_TARGETS = 1e-6, 20  # a squared distance between outlines, and a count of problems

Near = tuple[float, Row[Any], Wanted]
"""A shape, between its distance and the reading of the problem that this is from."""

_DESIGN = select(DOCUMENT).where(designs.c.number == bindparam("number"))


def sources(connection: Connection, index: ShapeIndex, problem: Problem, hits: int) -> list[Source]:
    """For so many hits: the designs of this problem and of similar ones, then those with the nearest curves."""
    index.catch_up(connection)
    archive = _Archive(connection, index, problem)
    curves = islice(archive.by_curve(), SPARE_CURVES + CURVES_FOR_A_HIT * hits)
    return [*archive.of_this_problem(hits), *archive.of_similar_problems(hits), *curves, *archive.by_part()]


def own_problem(connection: Connection, design: Design) -> Problem | None:
    """None if this release would refuse it, or if its job has just been deleted."""
    request = connection.scalar(select(jobs.c.request).where(jobs.c.id == design.job_id))
    with suppress(InputError):
        return Problem.parse(request["problem"]) if request else None
    return None


def _nearest_first(found: list[Near]) -> list[Near]:
    """Each likeness once."""
    nearest: dict[int, Near] = {}
    for entry in sorted(found, key=lambda entry: entry[0]):
        nearest.setdefault(entry[1].likeness, entry)
    return list(nearest.values())


class _Archive:
    def __init__(self, connection: Connection, index: ShapeIndex, problem: Problem) -> None:
        self.connection, self.index, self.problem, self.readings = connection, index, problem, wanted_by(problem)
        names = MECHANISMS if "custom" in problem.mechanisms else problem.mechanisms
        self.families, self.likeness = [family_of(name, problem.drives_output) for name in names], likeness_of(problem)

    def of_this_problem(self, count: int) -> Iterator[Source]:
        """From the job that solved it best."""
        best = select(designs.c.job).join(shapes).where(shapes.c.likeness == self.likeness)
        job = self.connection.scalar(best.order_by(designs.c.metric, designs.c.number).limit(1))
        return self._of_a_job(job, self.readings[0], count, self.problem) if job else iter(())

    def of_similar_problems(self, count: int) -> Iterator[Source]:
        """Where a study has solved the same targets in many ways, its most accurate runs that may pass come first."""
        ranked = self._ranked([ASKED + family for family in self.families])
        ranked = [entry for entry in ranked if entry[1].likeness != self.likeness]
        same = {row.design: wanted for gap, row, wanted in ranked if gap < SAME_TARGETS}
        others = {row.design: wanted for _, row, wanted in ranked[len(same) :][:SIMILAR_PROBLEMS]}
        limits, c = self.problem.constraints, designs.c
        is_too_tight = c.min_transmission_angle_deg < (limits.min_transmission_angle_deg or 0) - 1e-4
        for found, most, first in ((same, MOST_WITH_THE_SAME_TARGETS, count), (others, SIMILAR_PROBLEMS, 1)):
            query = select(c.number, c.job).where(c.number.in_(found))
            rows = self.connection.execute(query.order_by(is_too_tight, c.relative_rms, c.number).limit(most)).all()
            for place, row in enumerate(rows):
                yield from self._of_a_job(row.job, found[row.number], 1 if place else first)

    def by_curve(self) -> Iterator[Source]:
        for _, row, wanted in self._ranked(self.families):
            yield from self._of_a_shape(row, wanted, as_a_part=False)

    def by_part(self) -> Iterator[Source]:
        """No descriptor tells a curve's parts, so only the newest curves are looked through."""
        readings, found = [each for each in self.readings if not each.outline.closed], []
        for closed in (False, True) if readings else ():
            rows = self._stored(partial(self.index.newest, closed, self.families))
            curves = [(row, self.index.curves.get(str(row.likeness), partial(self._curve, row))) for row in rows]
            if known := [(row, curve) for row, curve in curves if curve is not None]:
                table = np.array([curve for _, curve in known])
                for wanted in readings:
                    nearest = part_alignments(wanted.outline, table, closed)
                    found += [(each.distance, known[place][0], wanted) for each, place in nearest]
        for _, row, wanted in _nearest_first(found)[:PARTS]:
            yield from self._of_a_shape(row, wanted, as_a_part=True)

    def _curve(self, row: Row[Any]) -> Curves | None:
        design = self._design(row)
        traced = traced_by(design, linkage_of(design).cranked, row.closed) if design else None
        return evenly(traced) if traced else None

    def _design(self, row: Row[Any]) -> Design | None:
        document = self.connection.scalar(_DESIGN, {"number": row.design})
        return design_from(document) if document else None

    def _of_a_job(self, job: int, wanted: Wanted, count: int, solved: Problem | None = None) -> Iterator[Source]:
        documents = self.connection.scalars(select(DOCUMENT).where(designs.c.job == job).order_by(designs.c.rank))
        suitable = (design for design in map(design_from, documents.all()) if is_asked_for(self.problem, design))
        for design in islice(suitable, count):
            solved = solved or own_problem(self.connection, design)
            yield Source(design, wanted, wanted.outline.closed, solved=solved)

    def _of_a_shape(self, row: Row[Any], wanted: Wanted, as_a_part: bool) -> Iterator[Source]:
        if (design := self._design(row)) and is_asked_for(self.problem, design):
            yield Source(design, wanted, row.closed, as_a_part)

    def _ranked(self, families: list[int]) -> list[Near]:
        ranked = []
        for wanted in self.readings:
            if rows := self._stored(partial(self.index.nearest, wanted.outline, families, LONG_LIST)):
                gaps = distances(wanted.outline, outlines_from([row.outline for row in rows])).tolist()
                ranked += [(gap, row, wanted) for gap, row in zip(gaps, rows, strict=True)]
        return _nearest_first(ranked)

    def _stored(self, nearest: Callable[[], list[int]]) -> Sequence[Row[Any]]:
        """The oldest shape of each likeness. The index learns of deletions here, when a likeness has none left."""
        while True:
            found, c = nearest(), shapes.c
            oldest = select(func.min(c.number)).where(c.likeness.in_(found)).group_by(c.likeness)
            query = select(*c["design", "closed", "likeness", "outline"]).where(c.number.in_(oldest))
            rows = self.connection.execute(query.order_by(c.number)).all()
            if not (gone := set(found) - {row.likeness for row in rows}):
                return rows
            self.index.forget(gone)
