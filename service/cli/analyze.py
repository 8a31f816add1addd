"""The command that analyses a mechanism."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, writable
from service.cli.sources import SourceName, read_source
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.drawings.quantities import Terms
    from linkwright.models.analysis import Analysis, AnalysisRequest, Stray

MOST_CENTRES = 12  # rows in the table

Force = Annotated[str | None, typer.Option(metavar="X,Y", help="A force on the tracer, in newtons.")]
OutputLoad = Annotated[float | None, typer.Option(help="A torque or a force on the output.")]
HoleTolerance = Annotated[float | None, typer.Option(help="How far from its place each hole may be.")]
LinkDensity = Annotated[float | None, typer.Option(help="The bars' kilograms for each unit of length.")]
SpeedRpm = Annotated[float | None, typer.Option(help="The input's steady speed. Forces then include inertia.")]


def analyze(
    source: SourceName,
    steps: Annotated[int | None, typer.Option(help="The number of poses.", show_default="360")] = None,
    straight_tolerance: Annotated[float | None, typer.Option(help="How far a straight stroke may deviate.")] = None,
    force: Force = None,
    output_load: OutputLoad = None,
    hole_tolerance: HoleTolerance = None,
    units: Annotated[str | None, typer.Option(help="mm, cm, m or in. Masses need it.")] = None,
    gravity: Annotated[str | None, typer.Option(metavar="X,Y", help="In m/s².", show_default="0,-9.80665")] = None,
    link_density: LinkDensity = None,
    speed_rpm: SpeedRpm = None,
    unevenness: Annotated[float | None, typer.Option(help="The flywheel's speed range over its mean.")] = None,
    driven: Annotated[
        list[str] | None,
        typer.Option("--input", metavar="NAME", help="Drive this link, strut or joint. Twice: one link on another."),
    ] = None,
    input_range: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="The input's values over which the peaks are taken.")
    ] = None,
    centres: Annotated[
        list[str] | None, typer.Option("--instant-centre", metavar="LINK", help="Find its instant centre's path.")
    ] = None,
    as_json: AsJson = False,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write its drawings there.")] = None,
) -> None:
    """Analyse a linkage's motion and forces. A flag overrides the file's option. --json adds every pose."""
    import linkwright.analysis
    from linkwright.linkages.classics import CLASSICS
    from linkwright.models.analysis import AnalysisRequest, with_options
    from linkwright.models.problem import Problem

    options = {
        "steps": steps,
        "straight_tolerance": straight_tolerance,
        "load": load_from(force, output_load),
        "hole_tolerance": hole_tolerance,
        "units": units,
        "gravity": pair_from(gravity, "--gravity", "X,Y", "0,-9.81"),
        "link_density": link_density,
        "speed_rpm": speed_rpm,
        "unevenness": unevenness,
        "input": driven[0] if driven and len(driven) == 1 else driven or None,
        "input_range": pair_from(input_range, "--input-range", "LOW:HIGH", "0:90"),
        "instant_centres": centres or None,
    }
    with about(Path(source)):
        linkage, problem = read_source(source)
        if problem and not (linkage.get("input_range") or linkage.get("input")) and linkage.get("crank_angles_deg"):
            linkage["input_range"] = Problem.parse(problem).crank_travel(linkage["crank_angles_deg"])
        if driven and isinstance(linkage, dict):
            linkage.pop("input_range", None)  # which is in the values of the file's own input
        request = AnalysisRequest.parse(with_options(linkage, **options))
        analysis = linkwright.analysis.analyze(request)
    classic = CLASSICS.get(linkage) if isinstance(linkage, str) else None
    if as_json:
        print_json(analysis)
    else:
        if classic:
            out.print(f"{classic.title}\n{classic.source}\n", soft_wrap=True)
        _show(analysis)
    if folder:
        _write(folder, f"linkage-{Path(source).stem}", request, analysis)


def load_from(force: str | None, output: float | None) -> dict[str, Any] | None:
    if force is None:
        return None if output is None else {"output": output}
    return {"force": pair_from(force, "--force", "X,Y", "0,-50"), "output": output}


def pair_from(text: str | None, flag: str, form: str, example: str) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        first, second = map(float, text.split(":" if ":" in form else ","))
    except ValueError:
        raise InputError(f"{flag}: write {form}, such as {example}, not {text!r:.60}") from None
    return first, second


def _write(folder: Path, stem: str, request: "AnalysisRequest", analysis: "Analysis") -> None:
    """The linkage's own file is there to be edited, so one that exists is left alone."""
    import json

    from linkwright.drawings import forces_plot, stray_plot, write_drawings
    from linkwright.drawings.quantities import moving_struts
    from linkwright.models.equipment import Duty
    from linkwright.models.linkage import PosedLinkage

    with about(writable(folder)):
        write_drawings(folder, stem, request.model_dump())
        if analysis.forces or moving_struts(analysis):
            (folder / f"{stem}-forces.svg").write_text(forces_plot(analysis), "utf-8")
        if analysis.stray:
            (folder / f"{stem}-stray.svg").write_text(stray_plot(analysis), "utf-8")
        if not (file := folder / f"{stem}.json").exists():
            document = analysis.model_dump(mode="json", include={*PosedLinkage.model_fields})
            document |= request.model_dump(mode="json", include={*Duty.model_fields, "loads"})
            file.write_text(json.dumps(document, indent=2, ensure_ascii=False), "utf-8")
    tell(f"Wrote the linkage and its drawings to {folder}. The animation is {stem}.svg")


def _show(analysis: "Analysis") -> None:
    """What was asked for comes first."""
    from linkwright.drawings.quantities import Terms, machine_figures
    from linkwright.linkages import linkage_of
    from service.cli.tables import decimals_for, table

    terms, lengths = Terms(linkage_of(analysis), analysis.units), analysis.lengths
    decimals, unit = decimals_for(max(lengths.values(), default=0) or 1), terms.length_unit

    def point(pair: tuple[float, float] | None) -> str:
        return f"({pair[0]:z.{decimals}f}, {pair[1]:z.{decimals}f})" if pair else "at infinity"

    if figures := list(machine_figures(analysis, terms)):
        out.print(table([inert(f"{terms.input} from {terms.stroke(analysis)}"), ""], figures), "")
    if analysis.stray:
        _show_stray(analysis.stray, terms)
    if links := analysis.poses[0].instant_centres:
        poses = analysis.poses[:: -(-len(analysis.poses) // MOST_CENTRES)]
        rows = [(terms.place_of(pose), *map(point, (pose.instant_centres or {}).values())) for pose in poses]
        headings = [terms.input, *(f"Instant centre of {link} ({unit})" for link in links)]
        out.print(table(list(map(inert, headings)), rows), "")
    for name, fact in _facts(analysis, terms).items():
        out.print(inert(f"{name:20}{fact}"), soft_wrap=True)
    out.print()
    out.print(table(["Length", unit], [(name, f"{value:.{decimals}f}") for name, value in lengths.items()]))
    rows = [
        (
            terms.span(each.crank_angles_deg if terms.is_cranked else each.input_values),
            point(each.start),
            point(each.end),
            f"{each.length:.5g}",
            f"{each.max_deviation:.3g}",
        )
        for each in analysis.straight_strokes
    ]
    if analysis.straight_tolerance:
        out.print(f"\nStraight strokes, within {analysis.straight_tolerance:.3g} {unit}:")
        driven = "Crank" if terms.is_cranked else "Input"
        out.print(table([driven, "From", "To", f"Length ({unit})", f"Deviation ({unit})"], rows, texts=3))
    for warning in analysis.warnings:
        out.print(inert(f"\nWarning: {warning}"), soft_wrap=True)


def _facts(analysis: "Analysis", terms: "Terms") -> dict[str, str]:
    from linkwright.drawings.quantities import amount
    from service.cli.tables import degrees

    driven = "crank" if terms.is_cranked else "input"
    facts = {"Mechanism": ", ".join(filter(None, (analysis.mechanism, analysis.grashof)))}
    if terms.is_cranked:
        facts["Crank"] = (
            "turns fully" if analysis.full_rotation else f"rocks from {terms.span(analysis.crank_range_deg)}"
        )
    else:
        goes = "goes round" if analysis.full_rotation else "runs"
        facts["Input"] = (
            f"{terms.input[0].lower()}{terms.input[1:]}, which {goes} from {terms.span(analysis.input_limits)}"
        )
    facts["Least transmission"] = f"{degrees(analysis.min_transmission_angle_deg)} over the {driven}'s whole range"
    if stroke := analysis.working_stroke:
        least = degrees(stroke.min_transmission_angle_deg)
        facts[""] = f"{least} over the working stroke, from {terms.span(stroke.crank_angles_deg)}"
    if analysis.output_range:
        extent, unit = analysis.output_range[1] - analysis.output_range[0], terms.output_unit
        moves = f"turns {degrees(extent)}" if unit == "°" else f"travels {amount(extent, unit, 5)}"
        reversals = [terms.place_of(limit) for limit in analysis.limit_positions if limit.link == "output"]
        facts["Output"] = f"{terms.output}, {moves}"
        facts["Output turns back"] = f"with the {driven} at {' and '.join(reversals)}" if reversals else "never"
        facts["Time ratio"] = f"{analysis.time_ratio:.3f}" if analysis.time_ratio else "none"
    return facts


def _show_stray(stray: "Stray", terms: "Terms") -> None:
    from linkwright.drawings.quantities import amount

    hole, unit = stray.holes[0], terms.output_unit if stray.of == "output" else terms.length_unit
    words = (
        f"With holes that are off by up to {amount(stray.hole_tolerance, terms.length_unit)}, the {stray.of} strays by "
        f"at most {amount(stray.worst, unit, 3)}, with the {'crank' if terms.is_cranked else 'input'} at "
        f"{terms.place_of(stray)}. With random errors, expect {amount(stray.rms, unit, 2)} (RMS). "
        f"The hole for {hole.joint} in {hole.link} matters most: {hole.share:.0%}.\n"
    )
    out.print(inert(words))
