"""Runs a job or a campaign behind a progress bar."""

from __future__ import annotations

import secrets
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from linkwright.models.job import OPEN_STATES, Job
from service.cli.terminal import err, tell

if TYPE_CHECKING:
    from linkwright.client import Client
    from linkwright.models.campaign import Campaign
    from service.embedded.in_process import InProcess


def follow(client: Client | InProcess, request: dict[str, Any]) -> tuple[Job, bool]:
    """The job once it has ended, and whether that was by Ctrl-C."""
    key, job = secrets.token_hex(16), None
    try:
        job = client.submit(request, idempotency_key=key)
        with _bar(TimeElapsedColumn()) as bar:
            task, updates = bar.add_task("Queued", total=1, note=""), client.events(job.id)
            for job in updates:
                doing = "Queued" if job.state == "queued" else "Searching"
                bar.update(task, description=doing, completed=job.progress.fraction, note=_best_so_far(job))
    except KeyboardInterrupt:
        tell("Cancelling.")
        # The key finds the job even if its submission was the call that got cut short.
        return client.cancel((job or client.submit(request, idempotency_key=key)).id), True
    return job, False


def follow_campaign(client: Client, start: Callable[[Client], Campaign]) -> tuple[Campaign, bool]:
    """The same for a campaign. `start` must be safe to call twice."""
    campaign = None
    try:
        campaign = start(client)
        tell(f"Campaign {campaign.id} has {campaign.total:,} runs.")
        with _bar(TimeRemainingColumn()) as bar:
            task = bar.add_task("Running", total=campaign.total, note="")
            while campaign.state in OPEN_STATES:
                ended = campaign.counts["succeeded"] + campaign.counts["failed"]
                bar.update(task, completed=ended, note=f"{ended:,} ended, {campaign.counts['failed']:,} failed")
                campaign = _next_reading(client, campaign)
    except KeyboardInterrupt:
        tell("Cancelling.")
        return client.cancel_campaign((campaign or start(client)).id), True
    return campaign, False


def _next_reading(client: Client, campaign: Campaign) -> Campaign:
    """A wait of one second gives up on an outage after that second, so this one tries again."""
    from linkwright.client.reconnection import Backoff, OutageError

    backoff = Backoff()
    while True:
        try:
            return client.campaign(campaign.id, wait_s=1)
        except OutageError as error:
            backoff.pause_or_raise(error)


def _best_so_far(job: Job) -> str:
    if front := job.progress.front:
        figures = f"{job.request['problem']['trade_off']} from {front[0].figure:.4g} to {front[-1].figure:.4g}"
        return f"front so far: {len(front)} designs, {figures}"
    if design := job.progress.design:
        return f"best so far: {design.mechanism}, rms error {design.error.rms:.4g}, largest {design.error.max:.4g}"
    return ""


def _bar(clock: ProgressColumn) -> Progress:
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        TaskProgressColumn(),
        clock,
        TextColumn("{task.fields[note]}"),
    )
    return Progress(*columns, console=err, transient=True, disable=not err.is_terminal)
