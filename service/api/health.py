"""The routes that probes call. They need no key."""

import logging

from fastapi import APIRouter, HTTPException

from service.api.context import Service
from service.api.problems import LATER, documented

router = APIRouter(tags=["health"])
log = logging.getLogger(__name__)


@router.get("/healthz")
async def alive() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.get("/readyz", responses=documented(503))
def ready(service: Service) -> dict[str, str]:
    """The database and the broker can be reached, and take writes."""
    service.database.check()
    if fault := service.broker.fault():
        log.warning("Redis cannot be used: %s", fault)
        raise HTTPException(503, "the service cannot use Redis; its log says why", LATER)
    return {"status": "ok"}
