"""The commands for past jobs."""

from itertools import islice
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from service.cli.filters import Figures, InCampaign, InTheName, ranges
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.job import Job

app = typer.Typer(help="List, show, cancel and delete jobs.")

JobId = Annotated[str, typer.Argument(metavar="JOB")]


@app.callback(invoke_without_command=True)
def _list_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_jobs()


@app.command("list")
def list_jobs(
    state: Annotated[Literal["queued", "running", "succeeded", "failed", "cancelled"] | None, typer.Option()] = None,
    tag: Annotated[str | None, typer.Option()] = None,
    campaign: Annotated[str | None, typer.Option()] = None,
    name: InTheName = None,
    task: Annotated[str | None, typer.Option()] = None,
    figure: Figures = None,
    in_campaign: InCampaign = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9)] = 20,
    as_json: AsJson = False,
) -> None:
    """List jobs, newest first."""
    from service.cli.connection import connect
    from service.cli.tables import job_table

    filters = {"name": name, "task": task, "in_campaign": in_campaign, **ranges(figure)}
    with connect() as client:
        found = list(islice(client.jobs(state=state, tag=tag, campaign=campaign, **filters), limit))
    if as_json:
        print_json(found)
    else:
        out.print(job_table(found) if found else "There are no such jobs.")


@app.command("show")
def show_job(job: JobId, as_json: AsJson = False) -> None:
    """Show a job and its designs."""
    from service.cli.connection import connect

    with connect() as client:
        _show(client.job(job), as_json)


@app.command("cancel")
def cancel_job(job: JobId, as_json: AsJson = False) -> None:
    """Stop a job. It keeps the best designs found so far."""
    from service.cli.connection import connect

    with connect() as client:
        _show(client.cancel(job), as_json)


@app.command("history")
def show_history(job: JobId) -> None:
    """Print, as JSON, how each island fared."""
    from service.cli.connection import connect

    with connect() as client:
        print_json(client.history(job))


@app.command("delete")
def delete_job(job: JobId) -> None:
    """Delete a job that has ended, with its designs."""
    from service.cli.connection import connect

    with connect() as client:
        client.delete_job(job)
    tell(f"Deleted job {job}")


@app.command("prune")
def prune_histories(
    before: Annotated[str, typer.Option(metavar="DATE", help="In UTC unless it says otherwise.")],
) -> None:
    """Delete the run histories of old jobs. Their designs stay."""
    from service.cli.connection import connect

    with connect() as client:
        tell(f"Deleted the histories of {client.prune_histories(before).jobs:,} jobs")


def _show(job: "Job", as_json: bool) -> None:
    from service.cli import tables

    if as_json:
        print_json(job)
        return
    tables.show_job(job)
    if job.failure:
        out.print(inert(job.failure.message))
