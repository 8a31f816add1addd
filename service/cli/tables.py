"""Jobs and designs, for people to read."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.table import Table

from linkwright.drawings.quantities import Terms, amount
from linkwright.linkages import linkage_of
from linkwright.models.analysis import Cognate
from linkwright.models.design import LENGTHS, QUANTITIES, TRADE_OFFS, Design, quantities_of
from service.cli.terminal import inert, out

if TYPE_CHECKING:
    from linkwright.models.job import Job

SIDE_BY_SIDE = 5
SWEPT = "width × height"

Section = dict[str, str]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> Table:
    """The first few columns are `texts`, and the rest are numbers."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        made.add_column(heading, justify="left" if index < texts else "right", overflow="fold")
    for row in rows:
        made.add_row(*map(inert, row))
    return made


def decimals_for(length: float) -> int:
    """Enough for five digits of it."""
    return max(4 - math.floor(math.log10(length)), 0)


def show_job(job: "Job") -> None:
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
    if job.designs:
        problem = request["problem"]
        if problem.get("trade_off"):
            figure = TRADE_OFFS[problem["trade_off"]].label
            out.print(f"\nNo design is beaten by another in both its metric and its {figure}.\n")
            out.print(_front_table(job.designs))
        else:
            show_designs(job.designs)
            out.print("\n" if job.designs[0].reason else "", end="")
        for rank, design in enumerate(job.designs, start=1):
            if design.reason:
                mark = " This is the one that we would build." if design.recommended else ""
                out.print(inert(f"Design {rank}: {design.reason}.{mark}"))
        errors = " Errors are in degrees of the output." if {"output_angles_deg", "swing_deg"} & problem.keys() else ""
        joints = "" if problem.get("trade_off") else " Joints are shown at the first target."
        out.print(f"\nLengths are in {problem.get('units') or 'your own unit'}.{errors}{joints}")
        shown = next((design for design in job.designs if design.recommended), job.designs[0])
        out.print(f"For all of a design's figures: linkwright designs show {shown.id} --json", soft_wrap=True)
    for note in job.notes:
        out.print(inert(f"\nNote: {note}"))


def show_designs(designs: Sequence[Design]) -> None:
    ranks = [str(rank + 1) for rank in range(len(designs))]
    for first in range(0, len(ranks), SIDE_BY_SIDE):
        out.print()
        out.print(design_table(designs[first : first + SIDE_BY_SIDE], ranks[first : first + SIDE_BY_SIDE]))


def _front_table(designs: Sequence[Design]) -> Table:
    shown = ("mechanism", "rms error", "least transmission", *(each.label for each in QUANTITIES.values()), SWEPT)
    figures = list(map(_quality, designs))
    known = [name for name in shown if name in figures[0]]
    rows = ([str(rank), *(each.get(name, "") for name in known)] for rank, each in enumerate(figures, start=1))
    return table(["", *(name.removeprefix("least ") for name in known)], rows, texts=2)


def archive_table(designs: Iterable[Design], figures: Sequence[str]) -> Table:
    from linkwright.models.archive import figures_of

    more = [name for name in figures if name != "size"]  # which is the column "Longest"
    rows = [
        (
            design.id or "",
            design.mechanism,
            f"{100 * design.error.relative_rms:.3g} %",
            degrees(design.min_transmission_angle_deg),
            f"{design.lengths['crank']:.4g}",
            f"{max(design.lengths.values()):.4g}",
            *(_figure(design, name, figures_of(design)[name]) for name in more),
        )
        for design in designs
    ]
    headings = ["Design", "Mechanism", "RMS over size", "Transmission", "Crank", "Longest"]
    return table(headings + [name.replace("_", " ").capitalize() for name in more], rows, texts=2)


def design_table(designs: Sequence[Design], headings: Sequence[str]) -> Table:
    decimals = _decimals(designs)
    return _side_by_side(
        ["Design", *headings], [[_quality(design), *_geometry(design, decimals)] for design in designs]
    )


def cognate_table(cognates: Sequence[Cognate]) -> Table:
    columns = []
    for cognate in cognates:
        summary = {
            "mechanism": cognate.grashof or cognate.mechanism,
            "a crank can drive it": "yes" if cognate.full_rotation else "no",
            "keeps the timing": "yes" if cognate.same_timing else "no",
            "least transmission": degrees(cognate.min_transmission_angle_deg),
        }
        columns.append([summary, *_geometry(cognate, _decimals(cognates))])
    return _side_by_side(["Cognate", *(str(number + 1) for number in range(len(cognates)))], columns)


def _side_by_side(headings: Sequence[str], columns: Sequence[Sequence[Section]]) -> Table:
    """A row that is empty in every column is left out."""
    made = table(list(map(inert, headings)), [])
    for sections in zip(*columns, strict=True):
        labels = dict.fromkeys(label for section in sections for label in section)
        for label in labels:
            if any(cells := [section.get(label, "") for section in sections]):
                made.add_row(*map(inert, (label, *cells)))
        made.add_section()
    return made


def _decimals(mechanisms: Iterable[Design | Cognate]) -> int:
    lengths = [each.lengths or {"": 1} for each in mechanisms]
    return decimals_for(min(min(10 * each.get("crank", math.inf), max(each.values())) for each in lengths))


def _quality(design: Design) -> Section:
    error, angle_error = design.error, design.coupler_angle_error_deg
    return {
        "mechanism": design.mechanism,
        "rms error": f"{error.rms:.4g}",
        "largest error": f"{error.max:.4g}",
        "rms on the curve": "" if error.curve_rms is None else f"{error.curve_rms:.4g}",
        "largest on the curve": "" if error.curve_max is None else f"{error.curve_max:.4g}",
        "rms over size" if design.output_start is None else "rms over range": f"{100 * error.relative_rms:.3g} %",
        "orientation error": "" if error.max_orientation_deg is None else f"{error.max_orientation_deg:.3g}°",
        "dyad error": "" if design.dyad_error is None else f"{design.dyad_error:.4g}",
        "coupler angle error": "" if angle_error is None else f"{angle_error:.3g}°",
        "least transmission": degrees(design.min_transmission_angle_deg),
        SWEPT: ""
        if design.swept_width is None
        else f"{_rounded(design.swept_width)} × {_rounded(design.swept_height or 0)}",
    } | {QUANTITIES[name].label: _figure(design, name, value) for name, value in quantities_of(design).items()}


def _figure(design: Design, name: str, value: float | None) -> str:
    """A force has its unit."""
    if value is not None and name.endswith("_force"):
        return amount(value, "N" if "pin" in name else Terms(linkage_of(design), design.units).effort_unit)
    return "" if value is None else f"{value:.4g}"


def _geometry(design: Design | Cognate, decimals: int) -> list[Section]:
    angles, limits = design.crank_angles_deg, design.crank_range_deg
    lengths = dict.fromkeys(LENGTHS, "") | {name: f"{value:.{decimals}f}" for name, value in design.lengths.items()}
    lengths.pop("crank_pivot-crank_pin" if design.mechanism == "lever" else "", None)  # which is the crank
    joints = {
        f"{name.replace('_', ' ')} {axis}": f"{value:z.{decimals}f}"
        for name, point in design.joints.items()
        for axis, value in zip("xy", point, strict=True)
    }
    slides = {
        f"{'guide' if slide.link == 'ground' else 'slot'} angle"
        + (f" at {slide.joint}" if len(design.slides) > 1 else ""): degrees(slide.angle_deg)
        for slide in design.slides
    }
    travel, values = (
        angles[-1] - angles[0] if angles else 0,
        design.input_values if isinstance(design, Design) else None,
    )
    motion = {
        "crank starts at": degrees(angles[0] if angles else None).replace("360.0", "0.0"),
        "crank travels": f"{degrees(abs(travel))} {'ccw' if travel > 0 else 'cw'}" if travel else "",
        "crank rocks from": degrees(limits and limits[0]),
        "crank rocks to": degrees(limits and limits[1]),
        "input runs": f"from {values[0]:z.5g} to {values[-1]:z.5g}" if values else "",
    }
    struts = {}
    for name, strut in (design.struts or {}).items():
        struts[f"{name} joins"] = " and ".join(linkage_of(design).mounts.get(end, end) for end in strut.joints)
        struts[f"{name} force"] = amount(strut.force, "N") if strut.force else ""
    return [lengths, joints | slides, struts, motion]


def _rounded(length: float) -> str:
    return f"{float(f'{length:.3g}'):g}"


def degrees(angle: float | None) -> str:
    return "" if angle is None else f"{angle:z.1f}°"


def job_table(jobs: Iterable["Job"]) -> Table:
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
