"""The command that turns a linkage into parts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli.analyze import pair_from
from service.cli.files import about, writable
from service.cli.sources import Source, SourceName, read_source
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.build import Build


def _size(description: str, default: str = "a stock size") -> Any:
    return typer.Option(help=description, show_default=default, rich_help_panel="Sizes, in the linkage's unit")


def build(
    source: SourceName,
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
    input_range: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="The input's values that the parts must allow.")
    ] = None,
    motor: Annotated[
        str | None, typer.Option(help="Holes in the back plate for a nema17, nema23, standard-servo or micro-servo.")
    ] = None,
    shaft_flat: Annotated[
        float | None, _size("The depth of a flat on the shafts, for D-shaped holes.", "the motor's")
    ] = None,
    made_of: Annotated[str | None, typer.Option(help="A material or a density in kg/m³, to weigh the links.")] = None,
    as_json: AsJson = False,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the files to make it by.")] = None,
) -> None:
    """Make a linkage into parts that go together, and list them. --out writes them for a laser and a printer."""
    from linkwright.models.analysis import with_options
    from linkwright.models.build import BuildRequest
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
        "input_range": pair_from(input_range, "--input-range", "LOW:HIGH", "0:90"),
        "motor": motor,
        "shaft_flat": shaft_flat,
        "made_of": float(made_of) if made_of and made_of.replace(".", "", 1).isdecimal() else made_of,
    }
    with about(Path(source)):
        built = assemble(BuildRequest.parse(with_options(_as_its_problem_asks(read_source(source)), **options)))
    if as_json:
        print_json(built)
    else:
        _show(built)
    if folder:
        _write(folder, f"parts-{Path(source).stem}", built)


def _as_its_problem_asks(source: Source) -> object:
    """A design's problem knows the unit, the obstacles, and whether the crank has to go round."""
    from linkwright.models.problem import Problem

    if source.problem is None:
        return source.linkage
    problem, stops = Problem.parse(source.problem), source.linkage.get("crank_angles_deg")
    stroke = (stops[0], stops[-1]) if isinstance(stops, list) and stops and not problem.whole_turn else None
    return {"units": problem.units, "stroke_deg": stroke, "keep_out": problem.constraints.keep_out, **source.linkage}


def _show(built: "Build") -> None:
    from service.cli.tables import table

    sizes, mounts = built.sizes, built.mounts.items()
    facts = {
        "Stack": f"{len(built.parts)} links in {built.layers} layers",
        "Bars": f"{sizes.link_width:g} {built.units} wide, on pins of {sizes.pin_diameter:g}",
    }
    for plate in built.plates:
        facts[f"{plate.side.capitalize()} plate"] = ", ".join(pin for pin, side in mounts if side == plate.side)
    if built.masses:
        facts["Masses"] = ", ".join(f"{mass.link} {mass.kg:.3g} kg" for mass in built.masses)
    for name, fact in facts.items():
        out.print(inert(f"{name:14}{fact}"), soft_wrap=True)
    out.print()
    rows = [(part.kind, part.name, part.size, str(part.quantity)) for part in built.parts_list]
    out.print(table(["Part", "Name", "Size", "Quantity"], rows, texts=3))
    for note in built.notes:
        out.print(inert(f"\nNote: {note}"), soft_wrap=True)


def _write(folder: Path, stem: str, built: "Build") -> None:
    from linkwright.errors import InputError
    from linkwright.models.build import FILE_KINDS
    from linkwright.workshop.files import WRITERS

    tell(f"Writing the parts to {folder}:")
    with about(writable(folder)):
        for name, kind in FILE_KINDS.items():
            try:
                (folder / f"{stem}{kind.ending}").write_bytes(WRITERS[name](built))
                tell(f"  {stem}{kind.ending:13}{kind.purpose}")
            except InputError as error:
                tell(f"  Left out: {error.errors[0]['message']}")
