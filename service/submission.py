"""Accepts jobs and campaigns. A parsed request gets its defaults, is planned, is stored, and is queued."""

import logging
import secrets
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import IntegrityError

from linkwright.models.campaign import Campaign, CampaignRequest
from linkwright.models.job import Job
from linkwright.models.request import Request, Start
from linkwright.search.engine.defaults import with_defaults
from linkwright.study import Study, seeded
from service.archive.index import ShapeIndex
from service.archive.warm_starts import resolve
from service.campaigns.life_cycle import add_campaign, feed
from service.campaigns.queries import find_campaign, unstarted_runs
from service.epoch import Epoch
from service.jobs.creation import add_job
from service.jobs.queries import find_job
from service.quotas import BusyError, Quotas
from service.store.database import Database
from service.store.idempotency import Idempotency
from service.store.tables import campaigns, jobs

if TYPE_CHECKING:  # a command that runs its own job does not wait for Celery to be imported
    from service.broker import Broker

log = logging.getLogger(__name__)


def submit_job(
    database: Database,
    broker: "Broker",
    quotas: Quotas,
    request: Request,
    key: str | None = None,
    index: ShapeIndex | None = None,
) -> Job:
    """Queue a job. If a job was submitted with this idempotency key before, that one is returned instead."""
    job, first_epochs = accept_job(database, quotas, request, key, index)
    broker.send(first_epochs)
    return job


def accept_job(
    database: Database, quotas: Quotas, request: Request, key: str | None, index: ShapeIndex | None = None
) -> tuple[Job, list[Epoch]]:
    """Store a job. Returns it, and the epochs that have become due."""
    idempotency = Idempotency(database, jobs, request, key)
    if earlier := idempotency.earlier_id():
        return _stored_job(database, earlier), []
    filled = with_defaults(request)
    quotas.check_request(filled)
    filled, starts = _plan_warm_start(database, index or ShapeIndex(), filled)
    try:
        job, first_epochs = _store_job(database, quotas, filled, starts, idempotency)
    except (IntegrityError, BusyError):
        if earlier := idempotency.earlier_id():  # the same request came in through another connection
            return _stored_job(database, earlier), []
        raise
    log.info("Job accepted", extra={"job_id": job.id})
    return job, first_epochs


def submit_campaign(
    database: Database, broker: "Broker", quotas: Quotas, request: CampaignRequest, key: str | None = None
) -> Campaign:
    """Start a campaign. If one was submitted with this idempotency key before, that one is returned instead."""
    idempotency = Idempotency(database, campaigns, request, key)
    try:
        campaign_id = idempotency.earlier_id() or _store_campaign(
            database, quotas, plan_campaign(quotas, request), idempotency
        )
    except (IntegrityError, BusyError):
        if not (campaign_id := idempotency.earlier_id() or ""):
            raise
    with database.reading() as connection:
        campaign = find_campaign(connection, campaign_id)
    feed(database, broker, campaign_id)
    return campaign


def plan_campaign(quotas: Quotas, request: CampaignRequest) -> Study:
    """Spread a campaign out into its runs. Raises `InputError` if this service would refuse any of them."""
    study = Study(seeded(request))
    quotas.check("max_campaign_runs", "repeats", study.total)
    study.check(quotas.check_request)
    return study


def _plan_warm_start(database: Database, index: ShapeIndex, request: Request) -> tuple[Request, list[Start] | None]:
    """Fit the past designs that a request asks for onto its problem, and record their names in the request."""
    if not request.search.warm_start:
        return request, None
    with database.reading() as connection:
        named, starts = resolve(connection, index, request.problem, request.search.warm_start)
    return request.model_copy(update={"search": request.search.model_copy(update={"warm_start": named})}), starts


def _store_job(
    database: Database, quotas: Quotas, request: Request, starts: Sequence[Start] | None, idempotency: Idempotency
) -> tuple[Job, list[Epoch]]:
    documents = None if starts is None else [start.model_dump() for start in starts]
    with database.writing() as connection:
        if _queued_jobs(connection) >= quotas.max_queued_jobs:
            raise BusyError(f"the queued jobs have reached {quotas.describe('max_queued_jobs')}. Send this one later")
        first_epochs = add_job(connection, request, starts=documents, **idempotency.columns)
        return find_job(connection, first_epochs[0].job_id), first_epochs


def _store_campaign(database: Database, quotas: Quotas, study: Study, idempotency: Idempotency) -> str:
    campaign_id = secrets.token_hex(8)
    with database.writing() as connection:
        if unstarted_runs(connection) + study.total > quotas.max_queued_runs:
            raise BusyError(f"the queued runs would pass {quotas.describe('max_queued_runs')}. Send this later")
        add_campaign(connection, study, id=campaign_id, **idempotency.columns)
    log.info("Campaign accepted", extra={"campaign_id": campaign_id, "runs": study.total})
    return campaign_id


def _queued_jobs(connection: Connection) -> int:
    return connection.scalar(select(func.count()).where(jobs.c.state == "queued")) or 0


def _stored_job(database: Database, job_id: str) -> Job:
    with database.reading() as connection:
        return find_job(connection, job_id)
