"""Stores, feeds, cancels and retries campaigns.

A run becomes a job only when its campaign has too few epochs waiting for a worker. So a campaign takes up as many
workers as there are, the queue stays short, and campaigns take turns in it.
"""

import logging
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from sqlalchemy import Connection, and_, bindparam, func, or_, select

from linkwright.errors import InputError, NotFoundError
from linkwright.models.campaign import Campaign
from linkwright.models.job import OPEN_STATES
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.study import Study
from service.campaigns.queries import campaign_row, find_campaign, study_of
from service.epoch import Epoch
from service.jobs import completion
from service.jobs.creation import add_job
from service.jobs.handover import newer_release_feeds
from service.store.database import Database
from service.store.tables import campaign_requests, campaigns, epochs, jobs

if TYPE_CHECKING:  # a command that runs its own job does not wait for Celery to be imported
    from service.broker import Broker

WAITING_EPOCHS = 2
WORTH_A_RETRY = or_(
    jobs.c.state == "cancelled", and_(jobs.c.state == "failed", jobs.c.failure_code != completion.INFEASIBLE)
)

_ITS_JOBS = jobs.c.campaign_id == bindparam("of_campaign")
_ITS_OPEN_JOBS = and_(_ITS_JOBS, jobs.c.state.in_(OPEN_STATES))
_ONE_OPEN_JOB = select(jobs.c.number).where(_ITS_OPEN_JOBS).limit(1)
_WAITING = select(func.count()).select_from(jobs.join(epochs)).where(_ITS_OPEN_JOBS, epochs.c.state == "due")
_STARTED = select(jobs.c.run).where(_ITS_JOBS, jobs.c.run.between(bindparam("first"), bindparam("last")))
_UPDATE = campaigns.update().where(campaigns.c.id == bindparam("of_campaign"))

log = logging.getLogger(__name__)


def add_campaign(connection: Connection, study: Study, **columns: object) -> None:
    values = {
        "name": study.request.name,
        "state": "running",
        "seed": study.request_of(0)["search"]["seed"],
        "cells": len(study.cells),
        "total": study.total,
        "next_run": 0,
        "created_at": datetime.now(UTC),
    }
    number = connection.execute(campaigns.insert().returning(campaigns.c.number), values | columns).scalar_one()
    connection.execute(campaign_requests.insert(), {"campaign": number, "request": study.request.model_dump()})


def feed(database: Database, broker: "Broker", campaign_id: str, own: int = 0) -> list[Epoch]:
    """Start as many runs as the workers need, or end the campaign after its last. Calling it too often does no harm.

    Up to `own` more epochs are made due, and are returned for the caller to run without a trip through the queue.
    """
    due: list[Epoch] = []
    with database.writing() as connection:
        try:
            campaign = campaign_row(connection, campaign_id, lock=True)
        except NotFoundError:
            return []
        if campaign.state != "running":
            return []
        its, about = {"of_campaign": campaign_id}, {"campaign_id": campaign_id}
        wanted, run = WAITING_EPOCHS + own - (connection.scalar(_WAITING, its) or 0), campaign.next_run
        while len(due) < wanted and (run := _next_missing(connection, campaign_id, run)) < campaign.total:
            try:
                request = with_defaults(Request.parse(study_of(connection, campaign_id).request_of(run)))
            except InputError as error:  # it came from another release
                if newer_release_feeds(connection, campaign_id, campaign.created_at):
                    break
                log.error("Campaign cannot go on, because its run %d is refused: %s", run, error, extra=about)
                _update(connection, campaign_id, state="failed", finished_at=datetime.now(UTC))
                break
            due += add_job(connection, request, campaign_id=campaign_id, run=run)
            run += 1
        if run >= campaign.total and not connection.scalar(_ONE_OPEN_JOB, its):
            log.info("Campaign ended", extra=about)
            _update(connection, campaign_id, next_run=run, state="succeeded", finished_at=datetime.now(UTC))
        elif run != campaign.next_run:
            _update(connection, campaign_id, next_run=run)
    broker.send(due[own:])
    return due[:own]


def cancel(database: Database, campaign_id: str) -> Campaign:
    """Runs that have ended are kept, and those that are running keep their best so far."""
    with database.writing() as connection:
        if campaign_row(connection, campaign_id, lock=True).state == "running":
            _update(connection, campaign_id, state="cancelled", finished_at=datetime.now(UTC))
        job_ids = connection.scalars(select(jobs.c.id).where(_ITS_OPEN_JOBS), {"of_campaign": campaign_id}).all()
    for job_id in job_ids:
        completion.cancel(database, job_id)
    with database.reading() as connection:
        return find_campaign(connection, campaign_id)


def retry(database: Database, broker: "Broker", campaign_id: str) -> Campaign:
    """Run again whatever failed or was cancelled. The earlier jobs stay, outside the campaign.

    A run that found no feasible design is left, because its seed would give the same again.
    """
    with database.writing() as connection:
        campaign_row(connection, campaign_id, lock=True)
        connection.execute(
            jobs.update().where(jobs.c.campaign_id == campaign_id, WORTH_A_RETRY).values(campaign_id=None, run=None)
        )
        _update(connection, campaign_id, state="running", next_run=0, finished_at=None)
    feed(database, broker, campaign_id)
    with database.reading() as connection:
        return find_campaign(connection, campaign_id)


def _next_missing(connection: Connection, campaign_id: str, run: int) -> int:
    """The first run from this one on that has no job. Only after a retry is that a later one."""
    width = 1
    while True:
        started = connection.scalars(_STARTED, {"of_campaign": campaign_id, "first": run, "last": run + width - 1})
        if missing := set(range(run, run + width)).difference(started):
            return min(missing)
        run, width = run + width, min(4 * width, 4096)


def _update(connection: Connection, campaign_id: str, **values: object) -> None:
    connection.execute(_UPDATE, values | {"of_campaign": campaign_id})
