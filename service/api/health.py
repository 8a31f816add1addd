"""The routes that probes call. They need no key."""

from fastapi import APIRouter, HTTPException
from sqlalchemy import select

from service.api.context import Service
from service.api.problems import documented
from service.store.tables import jobs

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def alive() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.get("/readyz", responses=documented(503))
def ready(service: Service) -> dict[str, str]:
    """The database and the broker can be reached."""
    with service.database.reading() as connection:
        connection.execute(select(jobs.c.number).limit(1))
    if service.broker.backlog() is None:
        raise HTTPException(503, "the service cannot reach Redis")
    return {"status": "ok"}
