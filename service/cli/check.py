"""The command that judges a linkage by a problem, after any edits."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli import targets
from service.cli.files import about, writable
from service.cli.solve import run_request
from service.cli.sources import SourceName, problem_in, read_source
from service.cli.terminal import JOB_FAILED, AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.design import Check


def check(
    source: SourceName,
    problem_file: Annotated[
        Path | None,
        typer.Option(
            "--problem", metavar="FILE", help="A request, a job or a file of points.", show_default="its job's"
        ),
    ] = None,
    edits: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a length.")] = None,
    hold: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Keep this length in a refit too.")] = None,
    refit: Annotated[bool, typer.Option("--refit", help="Keep those lengths, and fit the rest again.")] = False,
    as_json: AsJson = False,
    folder: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write it and its drawings there.")
    ] = None,
) -> None:
    """Judge a linkage by a problem: its true error, and the constraints that it breaks. It exits with 1 if any."""
    from linkwright.verification import checks

    if hold and not refit:
        raise InputError("--hold says what a refit keeps, so it needs --refit")
    lengths = dict(map(_edit, edits or ()))
    with about(Path(source)):
        linkage, problem = read_source(source)
    problem = _read_problem(problem_file) if problem_file else problem
    if problem is None:
        raise InputError(f"{source}: it does not say what it must do. Give the targets with --problem FILE")
    checked = checks.check(problem, linkage, set=lengths, hold=hold or ())
    for warning in checked.warnings:
        tell(f"warning: {warning}")
    if refit:
        run_request(checked.refit, None, folder, as_json)
        return
    if as_json:
        print_json(checked)
    else:
        _show(checked, checks.check(problem, linkage) if lengths else None)
    if folder:
        _write(folder, f"checked-{Path(source).stem.removeprefix('checked-')}", checked, problem)
    if checked.faults:
        raise typer.Exit(JOB_FAILED)


def _edit(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        return name.strip(), float(value if name else "")
    except ValueError:
        raise InputError(f"--set: write NAME=VALUE, such as crank=45, not {text!r:.60}") from None


def _read_problem(file: Path) -> Any:
    with about(file):
        return problem_in(targets.Reading().request(file, None))


def _show(checked: "Check", before: "Check | None") -> None:
    from service.cli.tables import design_table

    out.print(design_table([before, checked], ["before", "after"]) if before else design_table([checked], [""]))
    out.print()
    for line in checked.faults or ["It meets every constraint."]:
        out.print(inert(line), soft_wrap=True)


def _write(folder: Path, stem: str, checked: "Check", problem: Any) -> None:
    """The file has the problem in it too, so that it can be checked, edited and built in its turn."""
    import json

    from linkwright.drawings import write_drawings

    with about(writable(folder)):
        document = {"request": {"problem": problem}, "designs": [checked.model_dump(mode="json", exclude={"refit"})]}
        (folder / f"{stem}.json").write_text(json.dumps(document, indent=2), "utf-8")
        write_drawings(folder, stem, checked, problem)
    tell(f"Wrote the linkage and its drawings to {folder}. The linkage is {stem}.json")
