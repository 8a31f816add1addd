"""Stored designs: the document whole, and its parameters in columns for queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Text, bindparam, cast, select

from linkwright.errors import InputError, NotFoundError
from linkwright.linkages import linkage_of
from linkwright.models.archive import figures_of
from linkwright.models.base import printable
from linkwright.models.design import LENGTHS, Design
from linkwright.models.linkage import Slide
from linkwright.models.problem import Problem
from service.store.shapes import ASKED, asked_shapes, store_shapes, traced_shapes
from service.store.tables import designs, jobs, shapes

DOCUMENT = cast(designs.c.document, Text).label("document")
"""A design as JSON text, which pydantic reads faster than the database's driver does."""

_ADD_DESIGNS = designs.insert().returning(designs.c.rank, designs.c.number)


def design_from(document: str, material: float | None = None) -> Design:
    """A stored design. One from before designs had links or a `material` gets them from its column or its joints."""
    design = Design.model_validate_json(document)
    if not design.links:
        linkage = linkage_of(design)
        slides = zip(linkage.chain.slides, linkage.slide_angles_deg, strict=True)
        vars(design).update(  # at once, because a page may have a thousand of these
            links={link: list(joints) for link, joints in linkage.chain.links.items()},
            slides=[Slide(joint=slide.joint, link=slide.link, angle_deg=angle) for slide, angle in slides],
            output=linkage.output and linkage.output.written,
            dimensions=linkage.dimensions(),
        )
    if design.material is None:
        vars(design)["material"] = material or linkage_of(design).material
    return design


class DesignRows:
    """A job's designs, ready to be stored. They take longer to make than to store, so do it before a transaction."""

    def __init__(self, job_id: str, problem: Problem, found: Sequence[Design]) -> None:
        self.designs, ranked = found, dict(enumerate(found, start=1))
        self._rows = [
            _columns(design.model_copy(update={"id": f"{job_id}-{rank}", "job_id": job_id})) | {"rank": rank}
            for rank, design in reversed(ranked.items())  # the best last, so that it is the newest
        ]
        mechanisms = {rank: design.mechanism for rank, design in ranked.items()}
        self._shapes = traced_shapes(ranked) + asked_shapes(problem, mechanisms) if found else []

    def store(self, connection: Connection, job: int, now: datetime) -> None:
        if rows := [row | {"job": job, "created_at": now} for row in self._rows]:
            numbers: dict[int, int] = dict(connection.execute(_ADD_DESIGNS, rows).all())
            store_shapes(connection, [row | {"design": numbers[row["design"]]} for row in self._shapes])


def add_missing_shapes(connection: Connection) -> None:
    """For designs that a release stored without them."""
    own = select(shapes.c.design).where(shapes.c.design == designs.c.number)
    for found in _batches(connection, ~own.where(shapes.c.family < ASKED).exists()):
        store_shapes(connection, traced_shapes(found))
    for bests in _batches(connection, (designs.c.rank == 1) & ~own.where(shapes.c.family >= ASKED).exists()):
        theirs = select(designs.c.job).where(designs.c.number.in_(bests))
        rows = select(*designs.c["job", "number", "mechanism"]).where(designs.c.job.in_(theirs))
        mechanisms = defaultdict[int, dict[int, str]](dict)
        for job, number, mechanism in connection.execute(rows.order_by(designs.c.rank)):
            mechanisms[job][number] = mechanism
        for job, request in connection.execute(select(*jobs.c["number", "request"]).where(jobs.c.number.in_(theirs))):
            with suppress(InputError):  # what this release would refuse is still found by its curve
                store_shapes(connection, asked_shapes(Problem.parse(request["problem"]), mechanisms[job]))


def add_missing_figures(connection: Connection) -> None:
    """For designs that were stored before the figures had columns. Every other design has a size."""
    update = designs.update().where(designs.c.number == bindparam("design"))
    for found in _batches(connection, designs.c.size.is_(None)):
        connection.execute(update, [figures_of(design) | {"design": number} for number, design in found.items()])


def _batches(connection: Connection, wanted: ColumnElement[bool]) -> Iterator[dict[int, Design]]:
    query, after = select(designs.c.number, DOCUMENT).where(wanted).order_by(designs.c.number).limit(1000), 0
    while rows := connection.execute(query.where(designs.c.number > after)).all():
        yield {number: design_from(document) for number, document in rows}
        after = rows[-1].number


def designs_of(connection: Connection, jobs: Sequence[int]) -> dict[int, list[Design]]:
    found: dict[int, list[Design]] = {}
    query = select(designs.c.job, DOCUMENT).where(designs.c.job.in_(jobs)).order_by(designs.c.rank)
    for job, document in connection.execute(query) if jobs else ():
        found.setdefault(job, []).append(design_from(document))
    return found


def find_design(connection: Connection, design_id: str) -> Design:
    document = connection.scalar(select(DOCUMENT).where(designs.c.id == printable(design_id)))
    if document is None:
        raise NotFoundError(f"there is no design {design_id!r:.100}")
    return design_from(document)


def _columns(design: Design) -> dict[str, Any]:
    linkage = linkage_of(design)
    pivots = {"crank": design.joints["crank_pivot"], "output": design.joints.get(linkage.chain.output_pivot or "")}
    return {
        "id": design.id,
        "mechanism": design.mechanism,
        **{f"{name}_length": design.lengths.get(name) for name in LENGTHS},
        **{f"{name}_pivot_{axis}": at and at[k] for name, at in pivots.items() for k, axis in enumerate("xy")},
        **figures_of(design),
        "material": design.material or linkage.material,  # an older release's export has none
        "metric": design.metric,
        "relative_rms": design.error.relative_rms,
        "max_error": design.error.max,
        "full_rotation": design.full_rotation,
        "min_transmission_angle_deg": design.min_transmission_angle_deg,
        "document": design.model_dump(mode="json"),
    }
