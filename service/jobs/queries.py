"""Reads jobs and their histories."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, select, tuple_

from linkwright.errors import NotFoundError
from linkwright.models.base import printable
from linkwright.models.job import OPEN_STATES, Failure, HistoryRow, Job, Page, Progress
from service.store.cursors import numbers_in
from service.store.designs import designs_of
from service.store.tables import history, jobs


def job_row(connection: Connection, job_id: str, *columns: ColumnElement[Any], lock: bool = False) -> Row[Any]:
    query = select(*(columns or jobs.c)).where(jobs.c.id == printable(job_id))
    row = connection.execute(query.with_for_update() if lock else query).first()
    if row is None:
        raise NotFoundError(f"there is no job {job_id!r:.100}")
    return row


def find_job(connection: Connection, job_id: str) -> Job:
    return _documents(connection, [job_row(connection, job_id)])[0]


def list_jobs(
    connection: Connection, conditions: Sequence[ColumnElement[bool]], limit: int, cursor: str | None
) -> Page[Job]:
    query = select(jobs).where(*conditions).order_by(jobs.c.number.desc()).limit(limit + 1)
    if cursor:
        query = query.where(jobs.c.number < numbers_in(cursor, 1)[0])
    rows = connection.execute(query).all()
    following = str(rows[limit - 1].number) if len(rows) > limit else None
    return Page[Job](items=_documents(connection, rows[:limit]), next=following)


def list_history(connection: Connection, job_id: str, limit: int, cursor: str | None) -> Page[HistoryRow]:
    job, order = job_row(connection, job_id, jobs.c.number).number, (history.c.generation, history.c.island)
    query = select(history).where(history.c.job == job).order_by(*order).limit(limit + 1)
    if cursor:
        generation, island = numbers_in(cursor, 2)
        query = query.where(tuple_(*order) > (generation, min(island, 2**31 - 1)))
    rows = [HistoryRow(**row) for row in connection.execute(query).mappings()]
    following = f"{rows[limit - 1].generation}.{rows[limit - 1].island}" if len(rows) > limit else None
    return Page[HistoryRow](items=rows[:limit], next=following)


def _documents(connection: Connection, rows: Sequence[Row[Any]]) -> list[Job]:
    designs = designs_of(connection, [row.number for row in rows if row.state not in OPEN_STATES])
    return [
        Job(
            id=row.id,
            state=row.state,
            campaign_id=row.campaign_id,
            release=row.release,
            request=row.request,
            chosen=row.chosen,
            created_at=row.created_at,
            started_at=row.started_at,
            finished_at=row.finished_at,
            progress=Progress(
                fraction=row.fraction,
                evaluations=row.evaluations,
                best=row.best,
                design=(row.referee or {}).get("design"),
                front=(row.referee or {}).get("front"),
            ),
            designs=designs.get(row.number, []),
            **(row.advice or {}),
            failure=Failure(code=row.failure_code, message=row.failure_message) if row.failure_code else None,
        )
        for row in rows
    ]
