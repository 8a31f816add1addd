"""The command that analyses a mechanism."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, read_bytes, writable
from service.cli.terminal import AsJson, inert, out, print_json, tell

if TYPE_CHECKING:
    from linkwright.models.analysis import Analysis

DESIGN_ID = re.compile(r"[0-9a-f]{16}-\d+")


def analyze(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE|DESIGN",
            help="A linkage, a design or a job in JSON, a design's id, or a classic: hoeken, chebyshev, watt, "
            "peaucellier, jansen, klann, toggle-press or shaper.",
        ),
    ],
    steps: Annotated[int | None, typer.Option(help="The number of poses.", show_default="360")] = None,
    straight_tolerance: Annotated[float | None, typer.Option(help="How far a straight stroke may deviate.")] = None,
    as_json: AsJson = False,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write its drawings there.")] = None,
) -> None:
    """Analyse a linkage's motion. --json adds every pose, with each joint's position and velocity."""
    import linkwright.analysis
    from linkwright.linkages.classics import CLASSICS

    with about(Path(source)):
        classic = None if Path(source).is_file() else CLASSICS.get(source.lower())
        linkage = source.lower() if classic else _stored(source) if DESIGN_ID.fullmatch(source) else _read(Path(source))
        analysis = linkwright.analysis.analyze(linkage, steps=steps, straight_tolerance=straight_tolerance)
    if as_json:
        print_json(analysis)
    else:
        if classic:
            out.print(f"{classic.title}\n{classic.source}\n", soft_wrap=True)
        _show(analysis)
    if folder:
        _write(folder, f"linkage-{Path(source).stem}", linkage if classic else analysis, analysis)


def _write(folder: Path, stem: str, subject: Any, analysis: "Analysis") -> None:
    """The linkage's own file is there to be edited, so one that exists is left alone."""
    from linkwright.drawings import write_drawings
    from linkwright.models.linkage import PosedLinkage

    with about(writable(folder)):
        write_drawings(folder, stem, subject)
        if not (file := folder / f"{stem}.json").exists():
            file.write_text(analysis.model_dump_json(include=set(PosedLinkage.model_fields), indent=2), "utf-8")
    tell(f"Wrote the linkage and its drawings to {folder}. The animation is {stem}.svg")


def _stored(design_id: str) -> Any:
    from service.cli.connection import connect

    with connect() as client:
        return client.design(design_id)


def _read(file: Path) -> Any:
    """Of a job, its best design."""
    from linkwright.linkages.classics import CLASSICS
    from linkwright.models.base import suggest
    from linkwright.readers import read_json

    if file.name == file.stem != "-" and not file.exists():
        raise InputError(f"there is no such file, and no classic linkage of that name; {suggest(file.name, CLASSICS)}")
    document = read_json(read_bytes(file))
    designs = document.get("designs") if isinstance(document, dict) else None
    return designs[0] if isinstance(designs, list) and designs else document


def _show(analysis: "Analysis") -> None:
    from service.cli.tables import decimals_for, degrees, table

    decimals = decimals_for(max(analysis.lengths.values()))

    def point(pair: tuple[float, float]) -> str:
        return f"({pair[0]:z.{decimals}f}, {pair[1]:z.{decimals}f})"

    def interval(pair: tuple[float, float]) -> str:
        return " to ".join(map(degrees, pair))

    reversals = [degrees(limit.crank_angle_deg) for limit in analysis.limit_positions if limit.link == "output"]
    facts = {
        "Mechanism": ", ".join(filter(None, (analysis.mechanism, analysis.grashof))),
        "Crank": "turns fully" if analysis.full_rotation else f"rocks from {interval(analysis.crank_range_deg)}",
        "Least transmission": degrees(analysis.min_transmission_angle_deg),
    }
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
    for warning in analysis.warnings:
        out.print(f"\nWarning: {warning}", soft_wrap=True)
