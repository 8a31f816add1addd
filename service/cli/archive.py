"""The commands for past jobs and designs."""

from itertools import islice
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from service.cli.terminal import AsJson, out, print_json

if TYPE_CHECKING:
    from linkwright.models.job import Job

jobs = typer.Typer(help="List, show and cancel jobs.")
designs = typer.Typer(help="Show stored designs and their cognates.", no_args_is_help=True)

JobId = Annotated[str, typer.Argument(metavar="JOB")]
DesignId = Annotated[str, typer.Argument(metavar="DESIGN")]


@jobs.callback(invoke_without_command=True)
def _list_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_jobs()


@jobs.command("list")
def list_jobs(
    state: Annotated[Literal["queued", "running", "succeeded", "failed", "cancelled"] | None, typer.Option()] = None,
    tag: Annotated[str | None, typer.Option()] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9)] = 20,
    as_json: AsJson = False,
) -> None:
    """List jobs, newest first."""
    from service.cli.connection import connect
    from service.cli.tables import job_table

    with connect() as client:
        found = list(islice(client.jobs(state=state, tag=tag), limit))
    if as_json:
        print_json(found)
    else:
        out.print(job_table(found) if found else "There are no such jobs.")


@jobs.command("show")
def show_job(job: JobId, as_json: AsJson = False) -> None:
    """Show a job and its designs."""
    from service.cli.connection import connect

    with connect() as client:
        _show(client.job(job), as_json)


@jobs.command("cancel")
def cancel_job(job: JobId, as_json: AsJson = False) -> None:
    """Stop a job. It keeps the best designs found so far."""
    from service.cli.connection import connect

    with connect() as client:
        _show(client.cancel(job), as_json)


@jobs.command("history")
def show_history(job: JobId) -> None:
    """Print, as JSON, how each island fared."""
    from service.cli.connection import connect

    with connect() as client:
        print_json(client.history(job))


@designs.command("show")
def show_design(design: DesignId, as_json: AsJson = False) -> None:
    """Show a design."""
    from service.cli.connection import connect
    from service.cli.tables import design_table

    with connect() as client:
        found = client.design(design)
    if as_json:
        print_json(found)
    else:
        out.print(design_table([found], [design]))


@designs.command("cognates")
def list_cognates(design: DesignId, as_json: AsJson = False) -> None:
    """Show the other mechanisms that trace a design's curve."""
    from service.cli.connection import connect
    from service.cli.tables import cognate_table

    with connect() as client:
        found = client.cognates(design)
    if as_json:
        print_json(found)
    else:
        out.print(cognate_table(found) if found else "This design has no cognates.")


def _show(job: "Job", as_json: bool) -> None:
    from service.cli import tables

    if as_json:
        print_json(job)
        return
    tables.show_job(job)
    if job.failure:
        out.print(job.failure.message)
