"""The commands of campaigns."""

import secrets
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.files import about, read_bytes, writable
from service.cli.terminal import INTERRUPTED, JOB_FAILED, AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.client import Client
    from linkwright.models.campaign import Campaign, CellSummary, Failures, Summary

app = typer.Typer(help="Run parameter studies.", no_args_is_help=True)

CampaignId = Annotated[str, typer.Argument(metavar="CAMPAIGN")]
Folder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="For the report, the summary and the runs.", show_default="campaign-ID"),
]
MOST_ROWS = 60
SHOWN = ("rms_error", "size", "min_transmission_angle_deg", "sensitivity", "peak_input_force")
"""The figures for which a terminal has room."""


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
        for line in _reasons(found[0].failures or ()) if campaign else ():
            out.print(line)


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
        summary = _report(client, campaign, folder, as_json)
    if campaign.state != "succeeded":
        if any(cell.failed or cell.cancelled for cell in summary.cells):  # a retry leaves the infeasible runs
            tell(f"To go on with it: linkwright campaign retry {campaign.id}")
        raise typer.Exit(INTERRUPTED if interrupted else JOB_FAILED)


def _report(client: "Client", campaign: "Campaign", folder: Path | None, as_json: bool) -> "Summary":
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
        out.print(_in_words(campaign), soft_wrap=True)
        groups: dict[tuple[str, str], list[CellSummary]] = {}
        for cell in summary.cells[:MOST_ROWS]:
            metric = cell.figures["metric"].heading if cell.figures else "metric"  # an older service gives none
            groups.setdefault((cell.problem, metric), []).append(cell)
        for (problem, metric), cells in groups.items():
            _show_cells(problem, metric, cells)
        if len(summary.cells) > MOST_ROWS:
            out.print(f"and {len(summary.cells) - MOST_ROWS:,} more cells")
    for line in _reasons(summary.failures):
        tell(line)
    tell(f"Wrote report.html, summary.json and runs.csv to {folder}")
    return summary


def _show_cells(problem: str, metric: str, cells: "Sequence[CellSummary]") -> None:
    """A study of methods has the statistics of the metric, and any other the figures of each best design."""
    from linkwright.models.campaign import differing_paths, of_problem, setting_name, setting_value
    from linkwright.tasks.runs import plainly
    from service.cli.tables import table

    paths = differing_paths([cell.parameters for cell in cells])
    of_methods = bool(paths) and not of_problem(paths[0])
    statistics = ("best", "median", "mean") if of_methods else ("best",)
    figures = [{it.heading: it.value for name, it in cell.figures.items() if name in SHOWN} for cell in cells]
    headings = [] if of_methods else list(dict.fromkeys(it for own in figures for it in own if it != metric))
    rows = []
    for cell, own in zip(cells, figures, strict=True):
        values = [*(getattr(cell, name) for name in statistics), *map(own.get, headings)]
        settings = ", ".join(setting_value(cell.parameters.get(path, "–")) for path in paths)
        feasible = f"{cell.feasible}/{cell.runs}" if cell.runs else "not run"
        rows.append([settings, feasible, *("" if value is None else plainly(value) for value in values)])
    by = f", by {', '.join(map(setting_name, paths))}" if paths else ""
    out.print(inert(f"\n{problem}{by}. The best has the least {metric}.\n"))
    out.print(table(["Settings", "Feasible", *map(str.capitalize, statistics), *headings], rows))


def _reasons(failures: "Sequence[Failures]") -> list[str]:
    return [inert(f"{each.count:,} failed like this: {each.message}") for each in failures]


def _in_words(campaign: "Campaign") -> str:
    counts = ", ".join(f"{count:,} {state}" for state, count in campaign.counts.items() if count)
    name = f" ({campaign.name})" if campaign.name else ""
    return inert(f"Campaign {campaign.id}{name}: {campaign.state}. Of {campaign.total:,} runs, {counts}.")
