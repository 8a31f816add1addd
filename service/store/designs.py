"""Stored designs: the document whole, and its parameters in columns for queries."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, select

from linkwright.errors import NotFoundError
from linkwright.matching.curves import traced_by
from linkwright.models.base import printable
from linkwright.models.design import LENGTHS, Design
from linkwright.models.problem import FAMILIES
from service.store.tables import designs, shapes

OUTLINE = "<c8"

_ADD_DESIGNS, _ADD_SHAPES = designs.insert().returning(designs.c.rank, designs.c.number), shapes.insert()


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
    lacking, after = ~select(shapes.c.design).where(shapes.c.design == designs.c.number).exists(), 0
    query = select(designs.c.number, designs.c.document).where(lacking).order_by(designs.c.number).limit(1000)
    while rows := connection.execute(query.where(designs.c.number > after)).all():
        _store_shapes(connection, {number: Design.model_validate(document) for number, document in rows})
        after = rows[-1].number


def outlines_from(stored: Sequence[bytes]) -> NDArray[np.complex64]:
    return np.frombuffer(b"".join(stored), OUTLINE).reshape(len(stored), -1)


def _store_shapes(connection: Connection, found: Mapping[int, Design]) -> None:
    rows = [
        {
            "design": number,
            "closed": closed,
            "family": FAMILIES.index(design.mechanism),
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
    query = select(designs.c.job, designs.c.document).where(designs.c.job.in_(jobs)).order_by(designs.c.rank)
    for job, document in connection.execute(query) if jobs else ():
        found.setdefault(job, []).append(Design.model_validate(document))
    return found


def find_design(connection: Connection, design_id: str) -> Design:
    document = connection.scalar(select(designs.c.document).where(designs.c.id == printable(design_id)))
    if document is None:
        raise NotFoundError(f"there is no design {design_id!r:.100}")
    return Design.model_validate(document)


def _columns(design: Design) -> dict[str, Any]:
    joints = design.joints
    pivots = {"crank": joints["crank_pivot"], "output": joints.get("rocker_pivot") or joints.get("block_pivot")}
    return {
        "id": design.id,
        "mechanism": design.mechanism,
        **{f"{name}_length": design.lengths.get(name) for name in LENGTHS},
        **{f"{name}_pivot_{axis}": at and at[k] for name, at in pivots.items() for k, axis in enumerate("xy")},
        "metric": design.metric,
        "relative_rms": design.error.relative_rms,
        "max_error": design.error.max,
        "full_rotation": design.full_rotation,
        "min_transmission_angle_deg": design.min_transmission_angle_deg,
        "document": design.model_dump(mode="json"),
    }
