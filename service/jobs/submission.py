"""Accepts a request."""

import hashlib
import logging
import secrets
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection, Table, func, select
from sqlalchemy.exc import IntegrityError

from linkwright.errors import InputError
from linkwright.models.job import Job
from linkwright.models.request import Request
from linkwright.search.defaults import complete
from linkwright.search.referee import Referee
from service.archive.index import ShapeIndex
from service.archive.search import resolve
from service.broker import Broker, Epoch
from service.jobs.queries import find_job
from service.jobs.scheduling import make_due
from service.limits import BusyError, Limits
from service.release import RELEASE
from service.store.database import Database
from service.store.tables import job_tags, jobs

_ADD = jobs.insert().returning(jobs.c.number)

log = logging.getLogger(__name__)


class ConflictError(InputError):
    """A call that is at odds with what is stored."""


def submit(
    database: Database,
    broker: Broker,
    limits: Limits,
    request: Request,
    key: str | None = None,
    index: ShapeIndex | None = None,
) -> Job:
    filled, starts = complete(request), None
    limits.check_request(filled)
    if filled.search.warm_start:
        with database.reading() as connection:
            filled.search.warm_start, found = resolve(
                connection, index or ShapeIndex(), filled.problem, filled.search.warm_start
            )
        starts = [start.model_dump() for start in found]
    columns = {"idempotency_key": key or None, "request_digest": digest_of(request, key), "starts": starts}
    try:
        with database.writing() as connection:
            _require_room(connection, limits)
            due = add_job(connection, filled, **columns)
            job = find_job(connection, due[0].job_id)
    except (IntegrityError, BusyError) as error:
        job_id = earlier_submission(database, jobs, request, key, error)
        with database.reading() as connection:
            return find_job(connection, job_id)
    log.info("Job accepted", extra={"job_id": job.id})
    broker.send(due)
    return job


def _require_room(connection: Connection, limits: Limits) -> None:
    waiting = select(func.count()).where(jobs.c.state == "queued")
    if (connection.scalar(waiting) or 0) >= limits.max_queued_jobs:
        raise BusyError(f"the queued jobs have reached {limits.describe('max_queued_jobs')}. Send this one later")


def digest_of(request: BaseModel, key: str | None) -> str | None:
    return hashlib.sha256(request.model_dump_json().encode()).hexdigest() if key else None


def earlier_submission(database: Database, table: Table, request: BaseModel, key: str | None, clash: Exception) -> str:
    """The id of what was submitted with this key before. If nothing was, the clash has some other cause."""
    with database.reading() as connection:
        earlier = connection.execute(select(table).where(table.c.idempotency_key == (key or ""))).first()
    if earlier is None:
        raise clash
    if earlier.request_digest != digest_of(request, key):
        raise ConflictError(f"Idempotency-Key: it belongs to {earlier.id}, whose request differs") from None
    return str(earlier.id)


def add_job(connection: Connection, request: Request, **columns: Any) -> list[Epoch]:
    """Store a filled request as a queued job. Returns its first epochs, to be sent after the commit."""
    columns = {"id": secrets.token_hex(8)} | columns
    islands = range(request.search.islands or 0)
    first = (Epoch(columns["id"], 0, island, columns.get("campaign_id")) for island in islands)
    return make_due(connection, store_job(connection, request, columns), first)


def store_job(connection: Connection, request: Request, columns: dict[str, Any]) -> int:
    """As a new job, but for the given columns."""
    values = {
        "name": request.name,
        "state": "queued",
        "request": request.model_dump(mode="json"),
        "release": RELEASE,
        "task": request.problem.task,
        "method": "+".join(sorted({choice.name for choice in request.search.methods})),
        "seed": request.search.seed,
        "referee": asdict(Referee()),
        "fraction": 0,
        "evaluations": 0,
        "seconds": 0,
        "created_at": datetime.now(UTC),
    }
    number: int = connection.execute(_ADD, values | columns).scalar_one()
    if request.tags:
        connection.execute(job_tags.insert(), [{"job": number, "tag": tag} for tag in dict.fromkeys(request.tags)])
    return number
