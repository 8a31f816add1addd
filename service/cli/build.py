"""The command that turns a linkage into parts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, read_bytes, writable
from service.cli.sources import DESIGN_ID
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.build import Build


def _size(description: str, default: str = "a stock size") -> Any:
    return typer.Option(help=description, show_default=default, rich_help_panel="Sizes, in the linkage's unit")


def build(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE|DESIGN", help="A linkage, a design or a job in JSON, a design's id, or a classic's name."
        ),
    ],
    pin_diameter: Annotated[float | None, _size("Of every pin.")] = None,
    link_width: Annotated[float | None, _size("Of every bar.", "three pins")] = None,
    thickness: Annotated[float | None, _size("Of the sheet.")] = None,
    gap: Annotated[float | None, _size("Between layers: the washers' thickness.")] = None,
    spacer_diameter: Annotated[float | None, _size("Of the spacers and washers.", "up to two pins")] = None,
    clearance: Annotated[float | None, _size("Between the parts of one layer.", "to suit the pins")] = None,
    fit: Annotated[float | None, _size("How much wider a hole is than its pin.", "to suit the pins")] = None,
    kerf: Annotated[float | None, _size("The width of the laser's cut.", "0")] = None,
    units: Annotated[str | None, typer.Option(help="mm, cm, m or in.", show_default="the job's")] = None,
    scale_by: Annotated[float | None, typer.Option(help="Make the linkage so many times as large.")] = None,
    stroke_deg: Annotated[
        tuple[float, float] | None, typer.Option(metavar="FROM TO", help="The crank angles that the parts must allow.")
    ] = None,
    as_json: AsJson = False,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the files to make it by.")] = None,
) -> None:
    """Make a linkage into parts that go together, and list them. --out writes them for a laser and a printer."""
    from linkwright.models.build import BuildRequest, build_body
    from linkwright.workshop.assembly import assemble

    options = {
        "pin_diameter": pin_diameter,
        "link_width": link_width,
        "thickness": thickness,
        "gap": gap,
        "spacer_diameter": spacer_diameter,
        "clearance": clearance,
        "fit": fit,
        "kerf": kerf,
        "units": units,
        "scale_by": scale_by,
        "stroke_deg": stroke_deg,
    }
    with about(Path(source)):
        built = assemble(BuildRequest.parse(build_body(_linkage(source), options)))
    if as_json:
        print_json(built)
    else:
        _show(built)
    if folder:
        _write(folder, f"parts-{Path(source).stem}", built)


def _linkage(source: str) -> object:
    """A job stands for its best design."""
    from linkwright.linkages.classics import CLASSICS
    from linkwright.models.base import suggest
    from linkwright.readers import read_json

    file = Path(source)
    if source.lower() in CLASSICS and not file.is_file():
        return source.lower()
    if DESIGN_ID.fullmatch(source):
        from service.cli.connection import connect

        with connect() as client:
            design = client.design(source)
            return _as_its_job_asks(design.model_dump(), client.job(design.job_id or "").request)
    if file.name == file.stem != "-" and not file.exists():
        raise InputError(f"there is no such file, and no classic linkage of that name; {suggest(source, CLASSICS)}")
    match document := read_json(read_bytes(file)):
        case {"designs": [dict(best), *_], **job}:
            return _as_its_job_asks(best, job.get("request"))
    return document


def _as_its_job_asks(design: dict[str, Any], request: object) -> dict[str, Any]:
    """The job knows the unit, and whether the crank has to go round."""
    from linkwright.models.problem import Problem

    if not (isinstance(request, dict) and "problem" in request):
        return design
    problem, stops = Problem.parse(request["problem"]), design.get("crank_angles_deg")
    works_over_a_stroke = not problem.whole_turn and isinstance(stops, list) and stops
    return {
        "units": problem.units,
        "stroke_deg": (stops[0], stops[-1]) if stops and works_over_a_stroke else None,
    } | design


def _show(built: "Build") -> None:
    from service.cli.tables import table

    sizes, mounts = built.sizes, built.mounts.items()
    facts = {
        "Stack": f"{len(built.parts)} links in {built.layers} layers",
        "Bars": f"{sizes.link_width:g} {built.units} wide, on pins of {sizes.pin_diameter:g}",
    }
    for plate in built.plates:
        facts[f"{plate.side.capitalize()} plate"] = ", ".join(pin for pin, side in mounts if side == plate.side)
    for name, fact in facts.items():
        out.print(inert(f"{name:14}{fact}"), soft_wrap=True)
    out.print()
    rows = [(part.kind, part.name, part.size, str(part.quantity)) for part in built.parts_list]
    out.print(table(["Part", "Name", "Size", "Quantity"], rows, texts=3))
    for note in built.notes:
        out.print(inert(f"\nNote: {note}"), soft_wrap=True)


def _write(folder: Path, stem: str, built: "Build") -> None:
    from linkwright.models.build import FILE_KINDS
    from linkwright.workshop.files import WRITERS

    with about(writable(folder)):
        for name, kind in FILE_KINDS.items():
            (folder / f"{stem}{kind.ending}").write_bytes(WRITERS[name](built))
    tell(f"Wrote the parts to {folder}. The drawing to assemble them by is {stem}{FILE_KINDS['stack'].ending}")
