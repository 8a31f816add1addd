"""The commands that take a file of targets."""

import json
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, read_bytes
from service.cli.terminal import INTERRUPTED, JOB_FAILED, AsJson, complain, inert, print_json, tell

if TYPE_CHECKING:
    from linkwright.readers import Target

File = Annotated[Path, typer.Argument(metavar="FILE", help="A table of points, or - for standard input.")]
Columns = Annotated[str | None, typer.Option(metavar="X,Y", help="The columns of x and y, by name or from 1.")]
Closed = Annotated[
    bool | None,
    typer.Option(
        "--closed/--open",
        help="Whether the path returns to its start. --closed also chains points that are out of order into a loop.",
    ),
]


def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A request in JSON, or a table of points.")],
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same designs.")] = None,
    mechanism: Annotated[str | None, typer.Option(help="four-bar, crank-slider, slotted-link or any.")] = None,
    method: Annotated[str | None, typer.Option(help="auto, or a paper's method such as yao-de.")] = None,
    columns: Columns = None,
    closed: Closed = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the job and each design there.")] = None,
    as_json: AsJson = False,
) -> None:
    """Design mechanisms for a request or a file of points."""
    from service.cli.connection import connect
    from service.cli.following import follow
    from service.cli.tables import show_job
    from service.settings import Settings

    settings = Settings.load()
    with about(file):
        request = _read_request(file, columns, closed)
        _override(request, "search", seed=seed, method=method)
        _override(request, "problem", mechanism=mechanism, closed=closed)
        workers, with_parts = (0, False) if settings.url else _needs(request)
    if out:
        with about(out):
            out.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=out).close()
    with connect(settings, workers, with_parts) as client:
        job, interrupted = follow(client, request)
    if as_json:
        print_json(job)
    else:
        show_job(job)
    if out:
        with about(out):
            for name, document in [(job.id, job), *((design.id, design) for design in job.designs)]:
                prefix = "job" if document is job else "design"
                (out / f"{prefix}-{Path(str(name)).name}.json").write_text(document.model_dump_json(indent=2), "utf-8")
        tell(f"Wrote the job and its designs to {out}")
    if job.failure:
        complain(job.failure.message)
    if interrupted or job.state != "succeeded":
        raise typer.Exit(INTERRUPTED if interrupted else JOB_FAILED)


def target(file: File, columns: Columns = None, closed: Closed = None) -> None:
    """Print, as JSON, how a file of points is read."""
    with about(file):
        found = _read_target(read_bytes(file), columns, closed)
    problem = {name: value for name, value in found.problem().items() if name != "task"}
    print(json.dumps(problem | {"units": found.units, "notes": found.notes}))


def _read_target(data: bytes, columns: str | None, closed: bool | None) -> "Target":
    from linkwright.readers import read_target

    return read_target(data, columns=None if columns is None else columns.split(","), closed=closed)


def _read_request(file: Path, columns: str | None, closed: bool | None) -> dict[str, Any]:
    from linkwright.readers import looks_like_json, read_json

    data = read_bytes(file)
    if not looks_like_json(data):
        found = _read_target(data, columns, closed)
        for note in found.notes:
            tell(f"note: {note}")
        return {"name": None if str(file) == "-" else inert(file.stem)[:500], "problem": found.problem()}
    if columns:
        raise InputError("--columns is for a table, and this is JSON")
    document = read_json(data)
    if isinstance(document, list):
        return {"problem": {"points": document}}
    if not isinstance(document, dict):
        raise InputError("a request should be an object")
    if "problem" not in document and {"points", "start"} & document.keys():
        return {"problem": document}
    return document


def _override(request: dict[str, Any], part: str, **values: object) -> None:
    given = {name: value for name, value in values.items() if value is not None}
    if given and isinstance(request.setdefault(part, {}), dict):
        request[part].update(given)


def _needs(request: dict[str, Any]) -> tuple[int, bool]:
    """How many workers, and whether the papers' parts. It also refuses a bad request before anything is started."""
    from linkwright.models.request import Request
    from linkwright.search.defaults import complete
    from service.stack.worker_process import cores

    search = complete(Request.parse(request)).search
    return min(cores(), search.islands or 1), any(choice.name != "auto" for choice in search.methods)
