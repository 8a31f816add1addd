"""Stores one record of an archive file."""

from typing import Any

from sqlalchemy import Connection, select

from linkwright.errors import InputError
from linkwright.linkages import read_linkage
from linkwright.models.campaign import CampaignRequest
from linkwright.models.job import OPEN_STATES
from linkwright.models.problem import Problem
from linkwright.models.request import Request
from linkwright.study import Study
from service.archive.kept import store_kept
from service.archive.records import CampaignRecord, Content, JobRecord, KeptRecord
from service.campaigns.life_cycle import WORTH_A_RETRY, add_campaign
from service.jobs.creation import add_job, store_job
from service.store.database import insert_many
from service.store.designs import DesignRows
from service.store.tables import history, jobs


def store_record(connection: Connection, record: Content) -> None:
    if isinstance(record, CampaignRecord):
        _store_campaign(connection, record)
    elif isinstance(record, KeptRecord):
        read_linkage(record.design)
        Problem.parse(record.problem)
        store_kept(connection, record)
    else:
        _store_job(connection, record)


def _store_campaign(connection: Connection, record: CampaignRecord) -> None:
    """A running one is held until all its jobs are in, or it would start them a second time."""
    columns = record.model_dump(exclude={"kind", "request"}) | (
        {"state": "cancelled"} if record.state == "running" else {}
    )
    add_campaign(connection, Study(CampaignRequest.parse(record.request)), **columns)


def _store_job(connection: Connection, record: JobRecord) -> None:
    request = Request.parse(record.request)
    columns: dict[str, Any] = record.model_dump(exclude={"kind", "designs", "history"}) | {"chosen": record.chosen}
    if record.campaign_id:  # of two jobs for one run, a retry goes before the attempt that it replaced
        same_run, apart = (
            (jobs.c.campaign_id == record.campaign_id, jobs.c.run == record.run),
            {"campaign_id": None, "run": None},
        )
        connection.execute(jobs.update().where(*same_run, WORTH_A_RETRY, jobs.c.created_at < record.created_at), apart)
        columns |= apart if connection.scalar(select(jobs.c.number).where(*same_run)) else {}
    if record.state in OPEN_STATES:
        kept = ("id", "idempotency_key", "request_digest", "created_at", "campaign_id", "run", "starts", "chosen")
        if not add_job(connection, request, **{name: columns[name] for name in kept}):
            raise InputError("request.search.islands: is missing, so the job would never start")
        return
    number = store_job(connection, request, columns | {"referee": None})
    rows = DesignRows(record.id, request.problem, record.designs)
    rows.store(connection, number, record.finished_at or record.created_at)
    insert_many(connection, history, [row.model_dump() | {"job": number} for row in record.history])
