"""The routes of campaigns. SciPy and matplotlib are imported when they are first needed."""

from typing import Annotated

from fastapi import APIRouter, Body, Query, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, StreamingResponse

from linkwright.models.campaign import Campaign, CampaignRequest, CampaignSize, Summary
from linkwright.models.job import Page
from service import submission
from service.api.admission import heavy, heavy_export, heavy_in_a_thread
from service.api.bodies import IdempotencyKey, JsonRoute, Paging, download
from service.api.context import Service
from service.api.examples import CAMPAIGNS
from service.api.long_polling import Wait, Watching
from service.api.problems import documented
from service.campaigns import life_cycle, queries
from service.campaigns.runs_csv import runs_csv

router = APIRouter(prefix="/campaigns", tags=["campaigns"], route_class=JsonRoute, responses=documented(404))


@router.post("", status_code=202, responses={200: {"model": CampaignSize}} | documented(409, 413, 429))
@heavy
def submit_campaign(
    service: Service,
    response: Response,
    request: Annotated[CampaignRequest, Body(openapi_examples=CAMPAIGNS)],
    key: IdempotencyKey = None,
    dry_run: bool = False,
) -> Campaign | CampaignSize:
    """Check every cell, and start the runs. A dry run only checks, and gives their number."""
    if dry_run:
        study, response.status_code = submission.plan_campaign(service.quotas, request), 200
        return CampaignSize(total=study.total, cells=len(study.cells))
    campaign = submission.submit_campaign(service.database, service.broker, service.quotas, request, key)
    service.look_after(campaign.id)
    response.headers["Location"] = f"/v1/campaigns/{campaign.id}"
    return campaign


@router.get("")
def list_campaigns(service: Service, paging: Annotated[Paging, Query()]) -> Page[Campaign]:
    """Newest first."""
    return service.read(queries.list_campaigns, paging.limit, paging.cursor)


@router.get("/{campaign_id}")
async def get_campaign(service: Service, watch: Watching, campaign_id: str, wait: Wait = 0) -> Campaign:
    """The campaign, as soon as it has ended or `wait` seconds are over."""
    await watch.campaigns.await_end(campaign_id, wait)
    return await run_in_threadpool(service.read, queries.find_campaign, campaign_id)


@router.post("/{campaign_id}/cancel")
@heavy_in_a_thread
def cancel_campaign(service: Service, campaign_id: str) -> Campaign:
    """The runs that have ended are kept."""
    return life_cycle.cancel(service.database, campaign_id)


@router.post("/{campaign_id}/retry")
def retry_campaign(service: Service, campaign_id: str) -> Campaign:
    """Run again whatever failed or was cancelled. A run that found no feasible design would do so again, and is
    left."""
    campaign = life_cycle.retry(service.database, service.broker, campaign_id)
    service.look_after(campaign.id)
    return campaign


@router.get("/{campaign_id}/summary")
@heavy
def summarize_campaign(service: Service, campaign_id: str) -> Summary:
    """Statistics of the runs that have ended so far."""
    from service.campaigns.summary import Results

    return Results.of(service.database, campaign_id).summary()


@router.get("/{campaign_id}/runs.csv", response_class=StreamingResponse, responses={200: {"content": {"text/csv": {}}}})
@heavy_export
def list_runs(service: Service, campaign_id: str) -> StreamingResponse:
    """A row for each run."""
    rows = runs_csv(service.database, campaign_id)
    return StreamingResponse(rows, media_type="text/csv", headers=download(f"runs-{campaign_id}.csv"))


@router.get("/{campaign_id}/report.html", response_class=HTMLResponse)
@heavy
def report_on_campaign(service: Service, campaign_id: str) -> HTMLResponse:
    """Tables and plots, in one file."""
    from service.campaigns.report import report_html

    return HTMLResponse(report_html(service.database, campaign_id))
