"""Deletes jobs, campaigns and old histories, in short transactions so that the workers are not held up."""

from datetime import datetime

from sqlalchemy import select

from linkwright.models.archive import Tally
from linkwright.models.job import OPEN_STATES
from service.campaigns.queries import campaign_row
from service.jobs.queries import job_row
from service.store.conflicts import ConflictError
from service.store.database import Database
from service.store.tables import campaigns, history, jobs

JOBS_AT_ONCE = 200


def delete_job(database: Database, job_id: str) -> None:
    with database.writing() as connection:
        job = job_row(connection, job_id, *jobs.c["number", "state", "campaign_id"], lock=True)
        if job.campaign_id:
            raise ConflictError(
                f"job {job_id} counts in the statistics of campaign {job.campaign_id}. Delete that instead"
            )
        if job.state in OPEN_STATES:
            raise ConflictError(f"job {job_id} is still {job.state}. Cancel it first")
        connection.execute(jobs.delete().where(jobs.c.number == job.number))


def delete_campaign(database: Database, campaign_id: str) -> None:
    """If this is cut short, what is left shows as a cancelled campaign, and can be deleted again."""
    while True:
        with database.writing() as connection:
            campaign = campaign_row(connection, campaign_id, lock=True)
            if campaign.state == "running":
                raise ConflictError(f"campaign {campaign_id} is still running. Cancel it first")
            some = select(jobs.c.number).where(jobs.c.campaign_id == campaign_id).limit(JOBS_AT_ONCE)
            if not connection.execute(jobs.delete().where(jobs.c.number.in_(some))).rowcount:
                connection.execute(campaigns.delete().where(campaigns.c.number == campaign.number))
                return
            connection.execute(
                campaigns.update().where(campaigns.c.number == campaign.number).values(state="cancelled")
            )


def prune_histories(database: Database, before: datetime) -> Tally:
    """Of the jobs that ended before a time. All else about them stays."""
    pruned, after = 0, 0
    has_rows = select(history.c.job).where(history.c.job == jobs.c.number).exists()
    while True:
        with database.reading() as connection:
            old = select(jobs.c.number).where(jobs.c.number > after, jobs.c.finished_at < before, has_rows)
            numbers = connection.scalars(old.order_by(jobs.c.number).limit(JOBS_AT_ONCE)).all()
        if not numbers:
            return Tally(jobs=pruned)
        with database.writing() as connection:
            connection.execute(history.delete().where(history.c.job.in_(numbers)))
        pruned, after = pruned + len(numbers), numbers[-1]
