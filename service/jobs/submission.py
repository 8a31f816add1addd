"""Accepts a request."""

import hashlib
import secrets
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import metadata

from sqlalchemy import Connection, select
from sqlalchemy.exc import IntegrityError

from linkwright.errors import InputError
from linkwright.models.job import Job
from linkwright.models.request import Request
from linkwright.search.defaults import complete
from linkwright.search.referee import Referee
from service.broker import Broker, Epoch
from service.jobs.queries import find_job
from service.jobs.scheduling import make_due
from service.store.database import Database
from service.store.tables import job_tags, jobs

RELEASE = metadata.version("linkwright")


class KeyReusedError(InputError):
    """An idempotency key came again with another request."""


def submit(database: Database, broker: Broker, request: Request, key: str | None = None) -> Job:
    digest = hashlib.sha256(request.model_dump_json().encode()).hexdigest() if key else None
    filled, job_id = complete(request), secrets.token_hex(8)
    first_epochs = [Epoch(job_id, 0, island) for island in range(filled.search.islands or 0)]
    try:
        with database.writing() as connection:
            make_due(connection, _insert(connection, job_id, filled, key or None, digest), first_epochs)
            job = find_job(connection, job_id)
    except IntegrityError:
        with database.reading() as connection:
            earlier = connection.execute(select(jobs).where(jobs.c.idempotency_key == (key or ""))).first()
            if earlier is None:
                raise
            if earlier.request_digest != digest:
                raise KeyReusedError(
                    f"Idempotency-Key: it belongs to job {earlier.id}, whose request differs"
                ) from None
            return find_job(connection, earlier.id)
    broker.send(first_epochs)
    return job


def _insert(connection: Connection, job_id: str, request: Request, key: str | None, digest: str | None) -> int:
    values = {
        "id": job_id,
        "name": request.name,
        "state": "queued",
        "request": request.model_dump(mode="json"),
        "release": RELEASE,
        "task": request.problem.task,
        "method": "+".join(sorted({choice.name for choice in request.search.methods})),
        "seed": request.search.seed,
        "idempotency_key": key,
        "request_digest": digest,
        "referee": asdict(Referee()),
        "fraction": 0,
        "evaluations": 0,
        "seconds": 0,
        "created_at": datetime.now(UTC),
    }
    number: int = connection.execute(jobs.insert().returning(jobs.c.number), values).scalar_one()
    if request.tags:
        connection.execute(job_tags.insert(), [{"job": number, "tag": tag} for tag in dict.fromkeys(request.tags)])
    return number
