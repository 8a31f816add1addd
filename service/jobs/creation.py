"""Adds a job to the store."""

import secrets
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from linkwright.models.request import Request
from linkwright.search.engine.referee import Referee
from service.epoch import Epoch
from service.jobs.scheduling import make_due
from service.release import RELEASE
from service.store.names import folded
from service.store.tables import job_tags, jobs

_ADD = jobs.insert().returning(jobs.c.number)


def add_job(connection: Connection, request: Request, **columns: Any) -> list[Epoch]:
    """Store a filled request as a queued job. Returns its first epochs, to be sent after the commit."""
    columns = {"id": secrets.token_hex(8)} | columns
    islands = range(request.search.islands or 0)
    first = (Epoch(columns["id"], 0, island, columns.get("campaign_id")) for island in islands)
    return make_due(connection, store_job(connection, request, columns), first)


def store_job(connection: Connection, request: Request, columns: dict[str, Any]) -> int:
    """Insert a job's row and tags, and return its number. `columns` override the values of a new job."""
    values = {
        "name": request.name,
        "folded_name": request.name and folded(request.name),
        "state": "queued",
        "request": request.model_dump(mode="json"),
        "chosen": request.chosen,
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
