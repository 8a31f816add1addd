"""The commands of campaigns."""

import json
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.files import about, read_bytes, writable
from service.cli.terminal import INTERRUPTED, JOB_FAILED, AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.client import Client
    from linkwright.models.campaign import Campaign

app = typer.Typer(help="Run parameter studies.", no_args_is_help=True)

CampaignId = Annotated[str, typer.Argument(metavar="CAMPAIGN")]
Folder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="For the report, the summary and the runs.", show_default="campaign-ID"),
]
MOST_ROWS = 60


@app.command()
def run(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A campaign in JSON.")],
    folder: Folder = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only check it, and count its runs.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run a campaign, and write its report."""
    from linkwright.models.campaign import CampaignRequest, CampaignSize
    from linkwright.readers import read_json
    from linkwright.study import checked_study

    with about(file):
        document = read_json(read_bytes(file))
        study = checked_study(CampaignRequest.parse(document))
    if dry_run and as_json:
        print_json(CampaignSize(total=study.total, cells=len(study.cells)))
    elif dry_run:
        out.print(f"{study.total:,} runs: {len(study.cells):,} cells, {study.request.repeats:,} repeats each.")
    else:
        key = secrets.token_hex(16)
        _see_through(lambda client: client.submit_campaign(document, idempotency_key=key), folder, as_json)


@app.command()
def retry(campaign: CampaignId, folder: Folder = None, as_json: AsJson = False) -> None:
    """Run whatever failed, was cancelled or was cut short, and write the report."""
    _see_through(lambda client: client.retry_campaign(campaign), folder, as_json)


@app.command()
def status(
    campaign: Annotated[str | None, typer.Argument(metavar="[CAMPAIGN]")] = None, as_json: AsJson = False
) -> None:
    """Show how far a campaign is, or list the latest."""
    from itertools import islice

    from service.cli.connection import connect

    with connect() as client:
        found = [client.campaign(campaign)] if campaign else list(islice(client.campaigns(), 20))
    if as_json:
        print_json(found[0] if campaign else found)
    else:
        out.print("\n".join(map(_in_words, found)) or "There are no campaigns.", soft_wrap=True)


@app.command()
def report(campaign: CampaignId, folder: Folder = None, as_json: AsJson = False) -> None:
    """Write the report, the summary and the runs as they stand."""
    from service.cli.connection import connect

    with connect() as client:
        _report(client, client.campaign(campaign), folder, as_json)


@app.command()
def cancel(campaign: CampaignId) -> None:
    """Stop a campaign. The runs that have ended are kept."""
    from service.cli.connection import connect

    with connect() as client:
        out.print(_in_words(client.cancel_campaign(campaign)), soft_wrap=True)


@app.command()
def delete(campaign: CampaignId) -> None:
    """Delete a campaign that has ended, with all its jobs and designs."""
    from service.cli.connection import connect

    with connect() as client:
        client.delete_campaign(campaign)
    tell(f"Deleted campaign {campaign}")


def _see_through(start: "Callable[[Client], Campaign]", folder: Path | None, as_json: bool) -> None:
    from service.cli.connection import connect
    from service.cli.progress import follow_campaign
    from service.embedded.worker_process import cores

    writable(folder or Path())
    with connect(workers=cores()) as client:
        campaign, interrupted = follow_campaign(client, start)
        _report(client, campaign, folder, as_json)
    if campaign.state != "succeeded":
        tell(f"To go on with it: linkwright campaign retry {campaign.id}")
        raise typer.Exit(INTERRUPTED if interrupted else JOB_FAILED)


def _report(client: "Client", campaign: "Campaign", folder: Path | None, as_json: bool) -> None:
    from service.cli.tables import table

    folder, summary = (
        writable(folder or Path(f"campaign-{Path(campaign.id).name}")),
        client.campaign_summary(campaign.id),
    )
    with about(folder):
        (folder / "summary.json").write_text(summary.model_dump_json(indent=2), "utf-8")
        (folder / "runs.csv").write_bytes(client.campaign_runs_csv(campaign.id).encode())
        (folder / "report.html").write_text(client.campaign_report(campaign.id), "utf-8")
    if as_json:
        print_json(summary)
    else:
        rows = [
            (
                cell.problem,
                ", ".join(f"{path.rpartition('.')[2]} {json.dumps(value)}" for path, value in cell.parameters.items()),
                f"{cell.feasible}/{cell.runs}",
                *("" if value is None else f"{value:.4g}" for value in (cell.best, cell.median, cell.mean)),
            )
            for cell in summary.cells[:MOST_ROWS]
        ]
        out.print(_in_words(campaign) + "\n", soft_wrap=True)
        out.print(table(["Problem", "Settings", "Feasible", "Best", "Median", "Mean"], rows, texts=2))
        if len(summary.cells) > MOST_ROWS:
            out.print(f"and {len(summary.cells) - MOST_ROWS:,} more cells")
    tell(f"Wrote report.html, summary.json and runs.csv to {folder}")


def _in_words(campaign: "Campaign") -> str:
    counts = ", ".join(f"{count:,} {state}" for state, count in campaign.counts.items() if count)
    name = f" ({campaign.name})" if campaign.name else ""
    return inert(f"Campaign {campaign.id}{name}: {campaign.state}. Of {campaign.total:,} runs, {counts}.")
