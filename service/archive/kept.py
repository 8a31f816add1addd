"""Keeps, lists, labels and removes the designs that users set aside."""

import hashlib
import json
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.exc import IntegrityError

from linkwright.errors import NotFoundError
from linkwright.models.base import printable
from linkwright.models.check import CheckRequest
from linkwright.models.design import Design
from linkwright.models.job import Page
from linkwright.models.kept import KeepRequest, Kept, Label
from linkwright.verification.checks import judge
from service.jobs.queries import job_row
from service.store.cursors import numbers_in
from service.store.database import Database
from service.store.designs import find_design
from service.store.names import folded
from service.store.tables import jobs, kept


def keep(database: Database, request: KeepRequest) -> Kept:
    """Keeping the same again adds nothing, and changes only a name or a note that is given."""
    with database.reading() as connection:
        entry = _entry(connection, request)
    try:
        with database.writing() as connection:
            store_kept(connection, entry)
    except IntegrityError:
        return relabel(database, entry.id, request)
    return entry


def store_kept(connection: Connection, entry: Kept) -> None:
    connection.execute(kept.insert(), _columns(entry))


def find_kept(connection: Connection, kept_id: str, lock: bool = False) -> Kept:
    query = select(kept.c.document).where(kept.c.id == printable(kept_id))
    if (document := connection.scalar(query.with_for_update() if lock else query)) is None:
        raise NotFoundError(f"there is no kept design {kept_id!r:.100}")
    return Kept.model_validate(document)


def list_kept(
    connection: Connection, text: str | None, source: str | None, limit: int, cursor: str | None
) -> Page[Kept]:
    query = select(*kept.c["number", "document"]).order_by(kept.c.number.desc()).limit(limit + 1)
    query = query.where(kept.c.folded_text.contains(folded(text), autoescape=True)) if text else query
    query = query.where(kept.c.source_id == source) if source else query
    rows = connection.execute(query.where(kept.c.number < numbers_in(cursor, 1)[0]) if cursor else query).all()
    following = str(rows[limit - 1].number) if len(rows) > limit else None
    return Page[Kept](items=[Kept.model_validate(row.document) for row in rows[:limit]], next=following)


def relabel(database: Database, kept_id: str, label: Label) -> Kept:
    with database.writing() as connection:
        entry = find_kept(connection, kept_id, lock=True).model_copy(update=label.model_dump(include={"name", "note"}))
        connection.execute(kept.update().where(kept.c.id == kept_id), _columns(entry))
    return entry


def remove(database: Database, kept_id: str) -> None:
    with database.writing() as connection:
        connection.execute(kept.delete().where(kept.c.id == find_kept(connection, kept_id, lock=True).id))


def _entry(connection: Connection, request: KeepRequest) -> Kept:
    given: Any = request.design
    problem, name, faults = request.problem and request.problem.model_dump(mode="json"), request.name, []
    if not (given and problem):
        design = find_design(connection, request.source_id or "")
        job = job_row(connection, design.job_id or "", jobs.c.request, jobs.c.name)
        given, problem, name = given or design, problem or job.request["problem"], name or job.name
    if request.design or request.problem:
        check = judge(CheckRequest.parse({"problem": problem, "design": given.model_dump()}))
        design, faults = Design(**vars(check)), check.faults
    identity = json.dumps([request.source_id, design.joints, design.slides, problem], default=vars, sort_keys=True)
    return Kept(
        id=hashlib.sha256(identity.encode()).hexdigest()[:16],
        name=name or request.source_id or design.mechanism,
        note=request.note or "",
        created_at=datetime.now(UTC),
        source_id=request.source_id,
        design=design,
        faults=faults,
        problem=problem or {},
    )


def _columns(entry: Kept) -> dict[str, Any]:
    document = entry.model_dump(mode="json", include=set(Kept.model_fields))
    text = f"{folded(entry.name)} {folded(entry.note)}"
    return {"id": entry.id, "source_id": entry.source_id, "folded_text": text, "document": document}
