"""Stored designs: the document whole, and its parameters in columns for queries."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, Text, bindparam, cast, select

from linkwright.errors import NotFoundError
from linkwright.linkages import fields_of, linkage_of
from linkwright.matching.curves import traced_by
from linkwright.models.archive import figures_of
from linkwright.models.base import printable
from linkwright.models.design import LENGTHS, Design
from linkwright.models.linkage import Slide
from linkwright.models.mechanisms import MECHANISMS
from service.store.tables import designs, shapes

OUTLINE = "<c8"
DOCUMENT = cast(designs.c.document, Text).label("document")
"""A design as JSON text, which pydantic reads faster than the database's driver does."""

_ADD_DESIGNS, _ADD_SHAPES = designs.insert().returning(designs.c.rank, designs.c.number), shapes.insert()


def design_from(document: str) -> Design:
    """A stored design. One that was stored before designs had links or a `material` gets them from its joints."""
    design = Design.model_validate_json(document)
    if not design.links:
        linkage = linkage_of(design)
        fields = fields_of(linkage)
        design.links, design.output, design.dimensions = fields["links"], fields["output"], linkage.dimensions()
        design.slides = [Slide(**slide) for slide in fields["slides"]]
    if design.material is None:
        design.material = linkage_of(design).material
    return design


def store_designs(connection: Connection, job: int, job_id: str, found: Sequence[Design], now: datetime) -> None:
    rows = [
        _columns(design.model_copy(update={"id": f"{job_id}-{rank}", "job_id": job_id}))
        | {"job": job, "rank": rank, "created_at": now}
        for rank, design in enumerate(found, start=1)
    ]
    if rows:  # the best last, so that it is the newest
        numbers: dict[int, int] = dict(connection.execute(_ADD_DESIGNS, rows[::-1]).all())
        _store_shapes(connection, {numbers[rank]: design for rank, design in enumerate(found, start=1)})


def add_missing_shapes(connection: Connection) -> None:
    """For designs that were stored before there were shapes."""
    for found in _batches(connection, ~select(shapes.c.design).where(shapes.c.design == designs.c.number).exists()):
        _store_shapes(connection, found)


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


def outlines_from(stored: Sequence[bytes]) -> NDArray[np.complex64]:
    return np.frombuffer(b"".join(stored), OUTLINE).reshape(len(stored), -1)


def _store_shapes(connection: Connection, found: Mapping[int, Design]) -> None:
    rows = [
        {
            "design": number,
            "closed": closed,
            "family": MECHANISMS.index(design.mechanism if design.mechanism in MECHANISMS else "custom"),
            "likeness": traced.likeness(),
            "outline": traced.outline.terms.astype(OUTLINE).tobytes(),
        }
        for number, design in found.items()
        for closed in (False, True)
        if (traced := traced_by(design, closed))
    ]
    if rows:
        connection.execute(_ADD_SHAPES, rows)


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
