"""The command that writes the report on a design."""

from pathlib import Path
from typing import Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.analyze import Force, HoleTolerance, LinkDensity, OutputLoad, SpeedRpm, load_from
from service.cli.files import about, writable
from service.cli.sources import read_with_job
from service.cli.terminal import tell


def report(
    source: Annotated[str, typer.Argument(metavar="FILE|DESIGN", help="A design or a job in JSON, or a design's id.")],
    force: Force = None,
    output_load: OutputLoad = None,
    hole_tolerance: HoleTolerance = None,
    link_density: LinkDensity = None,
    speed_rpm: SpeedRpm = None,
    folder: Annotated[Path, typer.Option("--out", metavar="DIR", help="Write it there.")] = Path(),
) -> None:
    """Write one HTML page for a design review: drawings, margins, forces, tolerances and parts."""
    from linkwright import review

    duty: dict[str, Any] = {"load": load_from(force, output_load), "link_density": link_density, "speed_rpm": speed_rpm}
    with about(Path(source)):
        design, job = read_with_job(source)
        if job is None:
            raise InputError("its job is not known. Give a design's id, or a file that `solve --out` has written")
        page = review.report(job, design, hole_tolerance=hole_tolerance, **duty)
    with about(file := writable(folder) / f"report-{Path(source).stem}.html"):
        file.write_text(page, "utf-8")
    tell(f"Wrote the report to {file}")
