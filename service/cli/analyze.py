"""The command that analyses a mechanism."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli.files import about, read_bytes
from service.cli.terminal import AsJson, out, print_json

if TYPE_CHECKING:
    from linkwright.models.analysis import Analysis

DESIGN_ID = re.compile(r"[0-9a-f]{16}-\d+")


def analyze(
    source: Annotated[
        str, typer.Argument(metavar="FILE|DESIGN", help="A mechanism, a design or a job in JSON, or a design's id.")
    ],
    steps: Annotated[int | None, typer.Option(help="The number of poses.", show_default="360")] = None,
    straight_tolerance: Annotated[float | None, typer.Option(help="How far a straight stroke may deviate.")] = None,
    as_json: AsJson = False,
) -> None:
    """Analyse a mechanism's motion. --json adds every pose, with the tracer's velocity and acceleration."""
    import linkwright.analysis

    with about(Path(source)):
        mechanism = _stored(source) if DESIGN_ID.fullmatch(source) else _read(Path(source))
        analysis = linkwright.analysis.analyze(mechanism, steps=steps, straight_tolerance=straight_tolerance)
    if as_json:
        print_json(analysis)
    else:
        _show(analysis)


def _stored(design_id: str) -> Any:
    from service.cli.connection import connect

    with connect() as client:
        return client.design(design_id)


def _read(file: Path) -> Any:
    """Of a job, its best design."""
    from linkwright.readers import read_json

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
        "Lengths": ", ".join(f"{name} {length:.5g}" for name, length in analysis.lengths.items()),
        "Crank": "turns fully" if analysis.full_rotation else f"rocks from {interval(analysis.crank_range_deg)}",
        "Least transmission": degrees(analysis.min_transmission_angle_deg),
        "Output turns back": f"with the crank at {' and '.join(reversals)}" if reversals else "never",
        "Time ratio": f"{analysis.time_ratio:.3f}" if analysis.time_ratio else "none",
    }
    for name, fact in facts.items():
        out.print(f"{name:20}{fact}", soft_wrap=True)
    out.print(f"\nStraight strokes, within {analysis.straight_tolerance:.3g}:")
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
    out.print(table(["Crank", "From", "To", "Length", "Deviation"], rows, texts=3))
    for warning in analysis.warnings:
        out.print(f"\nWarning: {warning}", soft_wrap=True)
