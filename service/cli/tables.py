"""Jobs and designs, for people to read."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from linkwright.models.design import Design
from linkwright.models.job import Job
from service.cli.terminal import inert, out

LENGTHS = ("ground", "crank", "coupler", "rocker", "offset", "arm")
SIDE_BY_SIDE = 5


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> Table:
    """The first few columns are `texts`, and the rest are numbers."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        made.add_column(heading, justify="left" if index < texts else "right", overflow="fold")
    for row in rows:
        made.add_row(*map(inert, row))
    return made


def decimals_for(lengths: Iterable[float]) -> int:
    """Enough for five digits of the longest."""
    return max(4 - math.floor(math.log10(max(lengths))), 0)


def show_job(job: Job) -> None:
    request, progress = job.request, job.progress
    name = f" ({request['name']})" if request.get("name") else ""
    took = (
        f" in {(job.finished_at - job.started_at).total_seconds():.1f} s" if job.finished_at and job.started_at else ""
    )
    state = f"is {job.state}" if job.finished_at is None else "was cancelled" if job.state == "cancelled" else job.state
    heading = (
        f"Job {job.id}{name} {state}: {progress.evaluations:,} evaluations{took}, seed {request['search']['seed']}."
    )
    out.print(inert(heading), soft_wrap=True)
    if not job.designs:
        return
    ranks = [str(rank + 1) for rank in range(len(job.designs))]
    for first in range(0, len(ranks), SIDE_BY_SIDE):
        out.print()
        out.print(design_table(job.designs[first : first + SIDE_BY_SIDE], ranks[first : first + SIDE_BY_SIDE]))
    units = request["problem"].get("units")
    out.print(f"\nLengths are in {units or 'the unit of your points'}. Joints are shown at the first target.")
    out.print(f"For all of a design's figures: linkwright designs show {job.designs[0].id} --json", soft_wrap=True)


def design_table(designs: Sequence[Design], headings: Sequence[str]) -> Table:
    """A column for each design."""
    decimals = decimals_for(min(design.lengths["crank"] * 10, max(design.lengths.values())) for design in designs)
    groups = [_figures(design, decimals) for design in designs]
    made = table(["Design", *map(inert, headings)], [])
    for sections in zip(*groups, strict=True):
        for label in dict.fromkeys(label for section in sections for label in section):
            if any(section.get(label) for section in sections):
                made.add_row(label, *(section.get(label, "") for section in sections))
        made.add_section()
    return made


def _figures(design: Design, decimals: int) -> list[dict[str, str]]:
    error, angles, limits = design.error, design.crank_angles_deg, design.crank_range_deg
    quality = {
        "mechanism": design.mechanism,
        "rms error": f"{error.rms:.4g}",
        "largest error": f"{error.max:.4g}",
        "rms over size": f"{100 * error.relative_rms:.3g} %",
        "orientation error": "" if error.max_orientation_deg is None else f"{error.max_orientation_deg:.3g}°",
        "least transmission": _degrees(design.min_transmission_angle_deg),
    }
    lengths = {name: f"{design.lengths[name]:.{decimals}f}" if name in design.lengths else "" for name in LENGTHS}
    joints = {
        f"{name.replace('_', ' ')} {axis}": f"{value:z.{decimals}f}"
        for name, point in design.joints.items()
        for axis, value in zip("xy", point, strict=True)
    }
    motion = {
        "guide angle": _degrees(design.guide_angle_deg),
        "slot angle": _degrees(design.slot_angle_deg),
        "crank starts at": _degrees(angles[0]),
        "crank travels": f"{_degrees(abs(angles[-1] - angles[0]))} {'ccw' if angles[-1] > angles[0] else 'cw'}",
        "crank rocks from": _degrees(limits and limits[0]),
        "crank rocks to": _degrees(limits and limits[1]),
    }
    return [quality, lengths, joints, motion]


def _degrees(angle: float | None) -> str:
    return "" if angle is None else f"{angle:z.1f}°"


def job_table(jobs: Iterable[Job]) -> Table:
    rows = [
        (
            job.id,
            job.state,
            f"{job.created_at.astimezone():%Y-%m-%d %H:%M}",
            job.request.get("name") or "",
            f"{job.designs[0].error.rms:.4g}" if job.designs else "",
        )
        for job in jobs
    ]
    made = table(["Job", "State", "Created", "Name", "RMS error"], rows, texts=4)
    for column in made.columns[:3]:
        column.no_wrap = True
    return made
