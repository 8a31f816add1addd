"""The commands for stored designs, and for the archive as a whole."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from linkwright.models.archive import FIGURES, Sort
from service.cli import targets
from service.cli.files import about
from service.cli.filters import Figures, InCampaign, InTheName, ranges
from service.cli.solve import Folder, run_request, write_job
from service.cli.terminal import AsJson, inert, out, print_json, tell

app = typer.Typer(help="Query, search, export and import past designs.", no_args_is_help=True)

DesignId = Annotated[str, typer.Argument(metavar="DESIGN")]
Text = Annotated[str | None, typer.Option()]
Day = Annotated[str | None, typer.Option(metavar="DATE", help="A date or a time, in UTC unless it says otherwise.")]


@app.command("list")
def list_designs(
    mechanism: Text = None,
    task: Text = None,
    tag: Text = None,
    job: Text = None,
    campaign: Text = None,
    method: Text = None,
    name: InTheName = None,
    full_rotation: Annotated[bool | None, typer.Option("--full-rotation/--rocking")] = None,
    max_relative_rms: float | None = None,
    min_transmission_angle_deg: float | None = None,
    length: Annotated[
        list[str] | None, typer.Option(metavar="LINK=LOW:HIGH", help="Such as crank=10:25, or arm=:80.")
    ] = None,
    figure: Figures = None,
    in_campaign: InCampaign = None,
    since: Day = None,
    until: Day = None,
    sort: Sort = "newest",
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="For the table and --json.")] = 20,
    every: Annotated[Literal["csv", "jsonl"] | None, typer.Option("--format", help="Print every match.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the designs that match."""
    from service.cli.connection import connect
    from service.cli.tables import archive_table

    filters: dict[str, Any] = {"mechanism": mechanism, "tag": tag, "job": job, "campaign": campaign, "method": method}
    filters |= {
        "task": task,
        "name": name,
        "in_campaign": in_campaign,
        "full_rotation": full_rotation,
        "since": since,
        "until": until,
        "sort": sort,
    }
    filters |= {"max_relative_rms": max_relative_rms, "min_transmission_angle_deg": min_transmission_angle_deg}
    filters |= ranges(length, "--length: write LINK=LOW:HIGH, such as crank=10:25")
    filters |= ranges(figure)
    with connect() as client:
        if every:
            client.export_designs(sys.stdout.buffer, every, **filters)
            return
        found = list(islice(client.designs(**filters), limit))
    if as_json:
        print_json(found)
    else:
        asked = [each for each in FIGURES if each == sort or f"min_{each}" in filters]
        out.print(archive_table(found, asked) if found else "No design matches.")


@app.command()
def show(design: DesignId, folder: Folder = None, as_json: AsJson = False) -> None:
    """Show a design, and where it came from."""
    from service.cli.connection import connect
    from service.cli.tables import design_table

    with connect() as client:
        found = client.design(design)
        job = client.job(found.job_id or "")
        if folder:
            write_job(folder, job.model_copy(update={"designs": [found]}), client.history(job.id))
    if as_json:
        print_json(found)
        return
    search = job.request["search"]
    methods = search["method"] if isinstance(search["method"], list) else [search["method"]]
    name = f" ({job.request['name']})" if job.request["name"] else ""
    out.print(design_table([found], [design]))
    origin = f"From job {job.id}{name}: {', '.join(each['name'] for each in methods)}, seed {search['seed']}"
    out.print(inert(f"\n{origin}, release {job.release}, {job.created_at:%Y-%m-%d}."), soft_wrap=True)


@app.command()
def rerun(design: DesignId, folder: Folder = None, as_json: AsJson = False) -> None:
    """Run a design's request again, as a new job."""
    from service.cli.connection import connect

    with connect() as client:
        request = client.job(client.design(design).job_id or "").request
    run_request(request, Path(design), folder, as_json)


@app.command()
def cognates(design: DesignId, as_json: AsJson = False) -> None:
    """Show the other mechanisms that trace a design's curve."""
    from service.cli.connection import connect
    from service.cli.tables import cognate_table

    with connect() as client:
        found = client.cognates(design)
    if as_json:
        print_json(found)
    else:
        out.print(cognate_table(found) if found else "This design has no cognates.")


@app.command()
def search(
    file: targets.RequestFile,
    limit: int = 5,
    mechanism: targets.Mechanism = None,
    as_json: AsJson = False,
    columns: targets.Columns = None,
    sheet: targets.Sheet = None,
    layer: targets.Layer = None,
    track: targets.Track = None,
    closed: targets.Closed = None,
    units: targets.Units = None,
    samples: targets.Samples = None,
    chain: targets.Chain = False,
    obstacles: targets.Obstacles = None,
) -> None:
    """Find past designs that solve this problem, fitted onto it."""
    from service.cli.connection import connect
    from service.cli.tables import show_designs

    reading = targets.Reading(columns, sheet, layer, track, closed, units, samples, chain, obstacles)
    with about(file):
        request = reading.request(file, mechanism)
    with connect() as client:
        matches = client.search_designs(request.get("problem", {}), limit=limit)
    if as_json:
        print_json(matches)
    elif matches:
        show_designs(matches)
        out.print()
        for rank, match in enumerate(matches, start=1):
            changes = [f"scaled by {match.scale:.4g}", *["mirrored"] * match.mirrored, *["refitted"] * match.refitted]
            out.print(f"{rank} is design {match.source_id}, {' and '.join(changes)}.")
    else:
        out.print("No past design fits this problem within its constraints.")


@app.command()
def export(file: Annotated[Path, typer.Argument(metavar="FILE", help="Packed if it ends in .gz.")]) -> None:
    """Write all campaigns, jobs, designs, histories and kept designs to a new file."""
    from service.cli.connection import connect

    with about(file), connect() as client:
        client.export_archive(file)
    tell(f"Wrote the archive to {file}")


@app.command("import")
def import_(file: Annotated[Path, typer.Argument(metavar="FILE")]) -> None:
    """Add an exported archive. What is there already is skipped."""
    from service.cli.connection import connect

    with connect() as client, about(file):
        tally = client.import_archive(file)
    added = f"{tally.campaigns:,} campaigns, {tally.jobs:,} jobs and {tally.designs:,} designs"
    added += f", with {tally.kept:,} kept designs" if tally.kept else ""
    out.print(f"Added {added}, and skipped {tally.skipped:,} entries that were there already.", soft_wrap=True)
