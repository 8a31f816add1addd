"""The command that analyses a mechanism."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, writable
from service.cli.sources import SourceName, read_source
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.analysis import Analysis, Forces, Stray

Force = Annotated[str | None, typer.Option(metavar="X,Y", help="A force on the tracer.")]
OutputLoad = Annotated[float | None, typer.Option(help="A torque or a force on the output.")]
HoleTolerance = Annotated[float | None, typer.Option(help="How far from its place each hole may be.")]


def analyze(
    source: SourceName,
    steps: Annotated[int | None, typer.Option(help="The number of poses.", show_default="360")] = None,
    straight_tolerance: Annotated[float | None, typer.Option(help="How far a straight stroke may deviate.")] = None,
    force: Force = None,
    output_load: OutputLoad = None,
    hole_tolerance: HoleTolerance = None,
    as_json: AsJson = False,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write its drawings there.")] = None,
) -> None:
    """Analyse a linkage's motion. --json adds every pose, with each joint's position and velocity."""
    import linkwright.analysis
    from linkwright.linkages.classics import CLASSICS

    load = load_from(force, output_load)
    with about(Path(source)):
        linkage = read_source(source).linkage
        analysis = linkwright.analysis.analyze(
            linkage, steps=steps, straight_tolerance=straight_tolerance, load=load, hole_tolerance=hole_tolerance
        )
    classic = CLASSICS.get(linkage) if isinstance(linkage, str) else None
    if as_json:
        print_json(analysis)
    else:
        if classic:
            out.print(f"{classic.title}\n{classic.source}\n", soft_wrap=True)
        _show(analysis)
    if folder:
        _write(folder, f"linkage-{Path(source).stem}", linkage if classic else analysis, analysis)


def load_from(force: str | None, output: float | None) -> dict[str, Any] | None:
    if force is None:
        return None if output is None else {"output": output}
    try:
        x, y = map(float, force.split(","))
    except ValueError:
        raise InputError(f"--force: write X,Y, such as 0,-50, not {force!r:.60}") from None
    return {"force": [x, y], "output": output}


def _write(folder: Path, stem: str, subject: Any, analysis: "Analysis") -> None:
    """The linkage's own file is there to be edited, so one that exists is left alone."""
    from linkwright.drawings import forces_plot, stray_plot, write_drawings
    from linkwright.models.linkage import PosedLinkage

    with about(writable(folder)):
        write_drawings(folder, stem, subject)
        if analysis.forces:
            (folder / f"{stem}-forces.svg").write_text(forces_plot(analysis), "utf-8")
        if analysis.stray:
            (folder / f"{stem}-stray.svg").write_text(stray_plot(analysis), "utf-8")
        if not (file := folder / f"{stem}.json").exists():
            file.write_text(analysis.model_dump_json(include=set(PosedLinkage.model_fields), indent=2), "utf-8")
    tell(f"Wrote the linkage and its drawings to {folder}. The animation is {stem}.svg")


def _show(analysis: "Analysis") -> None:
    from service.cli.tables import decimals_for, degrees, table

    decimals = decimals_for(max(analysis.lengths.values()))

    def point(pair: tuple[float, float]) -> str:
        return f"({pair[0]:z.{decimals}f}, {pair[1]:z.{decimals}f})"

    def interval(pair: tuple[float, float] | None) -> str:
        return " to ".join(map(degrees, pair or ()))

    reversals = [degrees(limit.crank_angle_deg) for limit in analysis.limit_positions if limit.link == "output"]
    facts = {
        "Mechanism": ", ".join(filter(None, (analysis.mechanism, analysis.grashof))),
        "Crank": "turns fully" if analysis.full_rotation else f"rocks from {interval(analysis.crank_range_deg)}",
        "Least transmission": f"{degrees(analysis.min_transmission_angle_deg)} over the crank's whole range",
    }
    if stroke := analysis.working_stroke:
        least = degrees(stroke.min_transmission_angle_deg)
        facts[""] = f"{least} over the working stroke, from {interval(stroke.crank_angles_deg)}"
    if analysis.output_range:
        extent, slides = analysis.output_range[1] - analysis.output_range[0], analysis.output not in analysis.links
        facts["Output"] = f"{analysis.output}, " + (f"travels {extent:.5g}" if slides else f"turns {degrees(extent)}")
        facts["Output turns back"] = f"with the crank at {' and '.join(reversals)}" if reversals else "never"
        facts["Time ratio"] = f"{analysis.time_ratio:.3f}" if analysis.time_ratio else "none"
    for name, fact in facts.items():
        out.print(inert(f"{name:20}{fact}"), soft_wrap=True)
    out.print()
    out.print(table(["Length", ""], [(name, f"{value:.{decimals}f}") for name, value in analysis.lengths.items()]))
    rows = [
        (
            interval(each.crank_angles_deg),
            point(each.start),
            point(each.end),
            f"{each.length:.5g}",
            f"{each.max_deviation:.3g}",
        )
        for each in analysis.straight_strokes
    ]
    if analysis.straight_tolerance:
        out.print(f"\nStraight strokes, within {analysis.straight_tolerance:.3g}:")
        out.print(table(["Crank", "From", "To", "Length", "Deviation"], rows, texts=3))
    if analysis.forces:
        _show_forces(analysis.forces)
    if analysis.stray:
        _show_stray(analysis.stray, "°" if analysis.stray.of == "output" and analysis.output in analysis.links else "")
    for warning in analysis.warnings:
        out.print(inert(f"\nWarning: {warning}"), soft_wrap=True)


def _show_forces(forces: "Forces") -> None:
    from service.cli.tables import degrees, table

    def figure(value: float | None) -> str:
        return "no bound" if value is None else f"{value:.4g}"

    rows = [(f"crank torque, at {degrees(forces.crank_angle_deg)}", figure(forces.peak_crank_torque))]
    rows += [(f"force on {joint}", figure(force)) for joint, force in forces.peak_pin_forces.items()]
    out.print()
    out.print(table(["Under the load", "Peak"], rows))
    out.print(f"The least mechanical advantage is {figure(forces.least_mechanical_advantage)}.")


def _show_stray(stray: "Stray", unit: str) -> None:
    from service.cli.tables import degrees

    hole = stray.holes[0]
    words = (
        f"\nWith holes that are off by up to {stray.hole_tolerance:g}, the {stray.of} strays by at most "
        f"{stray.worst:.3g}{unit}, with the crank at {degrees(stray.crank_angle_deg)}. With random errors, expect "
        f"{stray.rms:.2g}{unit} (RMS). The hole for {hole.joint} in {hole.link} matters most: {hole.share:.0%}."
    )
    out.print(inert(words))
