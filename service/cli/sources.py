"""Where a command's linkage comes from: a file, a stored design or the catalogue."""

import re
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from linkwright.errors import InputError
from service.cli.files import read_bytes

DESIGN_ID = re.compile(r"[0-9a-f]{16}-\d+")

SourceName = Annotated[
    str,
    typer.Argument(
        metavar="FILE|DESIGN",
        help="A linkage, a design or a job in JSON, a design's id, or a classic: hoeken, chebyshev, watt, "
        "peaucellier, jansen, klann, toggle-press, shaper, scotch-yoke, stephenson-2, scissor-lift or backhoe.",
    ),
]


class Source(NamedTuple):
    linkage: Any
    """A document, or the name of a classic."""
    problem: Any = None
    """That of the design's job, if it is known."""


def read_source(name: str) -> Source:
    linkage, job = read_with_job(name)
    return Source(linkage, problem_in(job))


def read_with_job(name: str) -> tuple[Any, Any]:
    """A job stands for its best design. A design's file finds its job's file beside it, as `--out` writes them."""
    from linkwright.linkages.classics import CLASSICS
    from linkwright.models.base import suggest

    file = Path(name)
    if name.lower() in CLASSICS and not file.is_file():
        return name.lower(), None
    if DESIGN_ID.fullmatch(name):
        return _stored(name)
    if file.name == file.stem != "-" and not file.exists():
        raise InputError(f"there is no such file, and no classic linkage of that name; {suggest(name, CLASSICS)}")
    from linkwright.readers import read_json

    match document := read_json(read_bytes(file)):
        case {"designs": [dict(best), *_]}:
            return best, document
        case {"job_id": str(job)} if job.isalnum() and (beside := file.with_name(f"job-{job[:64]}.json")).is_file():
            return document, read_json(read_bytes(beside))
    return document, None


def problem_in(document: object) -> Any:
    """Of a job, a request or a check, or else None."""
    match document:
        case {"request": {"problem": problem}} | {"problem": problem}:
            return problem
    return None


def _stored(design_id: str) -> tuple[Any, Any]:
    from service.cli.connection import connect

    with connect() as client:
        design = client.design(design_id)
        return design.model_dump(), dict(client.job(design.job_id or ""))
