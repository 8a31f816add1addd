"""Plots of an analysis under a load, or with a tolerance on its holes."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkwright.drawings.axes import label_input, mark_stroke
from linkwright.drawings.figures import literal, plot
from linkwright.drawings.palette import CRANK, CURVE, FAINT, LINKS, MUTED, TARGET
from linkwright.drawings.quantities import Terms, amount, moving_struts
from linkwright.geometry import Reals
from linkwright.linkages import linkage_of
from linkwright.models.analysis import Analysis
from linkwright.models.base import input_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAND_SHARE = 0.02
"""A band that is narrower than this share of the curve's size is magnified."""
COLOURS = (*LINKS, TARGET)
"""One for each line of a panel. Of more pins or struts, those with the greatest figures are shown."""
LONGEST_LABEL = 40


class _Panel(NamedTuple):
    label: str
    lines: dict[str, Reals]
    colours: tuple[str, ...] = COLOURS
    most: float = math.inf


class _Course:
    """An analysis's poses along the input's axis. If the motion repeats, they start where the stroke does."""

    def __init__(self, analysis: Analysis) -> None:
        self.terms, poses = Terms(linkage_of(analysis), analysis.units), analysis.poses
        self._shift = self.terms.shift(analysis)
        values = _series(pose.input_value for pose in poses)
        first, last = analysis.input_limits or values[[0, -1]]
        low, high = analysis.input_range or (first, last)
        order, slack = np.arange(len(poses)), 1e-9 * (last - first)
        if values[-1] < last - slack:
            values = low - slack + (values - low + slack) % (last - first)
            order = np.argsort(values)
            order, values = np.r_[order, order[0]], np.r_[values[order], values.min() + last - first]
        self.poses, self._places = [poses[index] for index in order], values + self._shift
        self._stroke = np.array([low, high]) + self._shift
        self.working = (low - slack <= values) & (values <= high + slack)
        if self.working.sum() < 2:
            self.working[:] = True

    def by_name(self, field: str, names: Iterable[str]) -> dict[str, Reals]:
        return {name: _series((getattr(pose, field) or {}).get(name) for pose in self.poses) for name in names}

    def draw(self, panels: list[_Panel], *column: "Axes") -> None:
        ends = self._places[[0, -1]]
        for panel, axes in zip(panels, column, strict=True):
            sizes = {name: np.nan_to_num(np.abs(line[self.working])) for name, line in panel.lines.items()}
            shown = sorted(sizes, key=lambda name: -sizes[name].max())[: len(panel.colours)]
            for name, colour in zip((name for name in sizes if name in shown), panel.colours, strict=False):
                label = name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"
                axes.plot(self._places, panel.lines[name], color=colour, lw=1.6, label=literal(label))
            # Beside a toggle the figures have no bound, and they would flatten all the others.
            axes.update_datalim([(ends[0], 0)])
            stroke, (low, high) = np.concatenate([*sizes.values()]), axes.get_ylim()
            has_gaps = any(np.isnan(line[self.working]).any() for line in panel.lines.values())
            most = min(panel.most, (4 * np.quantile(stroke, 0.9) if has_gaps else 2 * stroke.max()) or math.inf)
            least = min(np.nan_to_num(line).min() for line in panel.lines.values())
            axes.set(ylabel=panel.label, ylim=(max(low, -most) if least < 0 else 0, min(high, most)))
            axes.yaxis.set_major_formatter("{x:z,.9g}")
            mark_stroke(axes, self._stroke, ends, False, "stroke" if axes is column[0] else "")
        label_input(self.terms, column[-1], ends)
        if abs(shift := self._shift) > 0.05:
            above = column[0].secondary_xaxis("top", functions=(partial(np.add, -shift), partial(np.add, shift)))
            above.set_xlabel("Input's value: the turn from the given pose (°)", color=MUTED, fontsize=9)
            above.tick_params(color=FAINT, labelcolor=MUTED, labelsize=9)
            above.spines["top"].set_color(FAINT)


def forces_plot(analysis: Analysis) -> str:
    """The input's force, the pins' forces, the shaking force and how each strut works, as far as there are any."""
    course = _Course(analysis)
    if not (panels := [*_force_panels(analysis, course), *_strut_panels(analysis, course)]):
        raise input_error("load", "the analysis was made without one")
    title = f"Forces at {analysis.speed_rpm:g} rpm" if analysis.speed_rpm else "Forces" if analysis.forces else "Struts"
    return plot(title, partial(course.draw, panels), len(panels), own_legends=True)


def stray_plot(analysis: Analysis) -> str:
    """The band around the tracer's path, or else the output's stray, from an analysis with a `hole_tolerance`."""
    if not analysis.stray:
        raise input_error("hole_tolerance", "the analysis has no stray")
    course = _Course(analysis)
    title = (
        f"The worst stray, with holes that are off by {amount(analysis.stray.hole_tolerance, course.terms.length_unit)}"
    )
    if analysis.stray.of == "tracer":
        return plot(title, partial(_band, analysis, course))
    lines = {"": _series(pose.stray for pose in course.poses)}
    return plot(
        title, partial(course.draw, [_Panel(f"Stray of the output ({course.terms.output_unit})", lines, (CURVE,))])
    )


def _series(values: Iterable[float | None]) -> Reals:
    return np.array(list(values), dtype=float)


def _force_panels(analysis: Analysis, course: _Course) -> Iterator[_Panel]:
    if not (forces := analysis.forces):
        return
    terms, poses = course.terms, course.poses
    peak = (
        f"peak{'' if course.working.all() else ' of the stroke'}:\n{amount(forces.peak_input_force, terms.effort_unit)}"
    )
    yield _Panel(
        f"{terms.input_effort} ({terms.effort_unit})", {peak: _series(it.input_force for it in poses)}, (CRANK,)
    )
    if forces.peak_pin_forces:
        yield _Panel("Pin force (N)", course.by_name("pin_forces", forces.peak_pin_forces))
    if forces.peak_shaking_force:
        x, y = np.array([pose.shaking_force or (math.nan, math.nan) for pose in poses]).T
        yield _Panel("Shaking force (N)", {"along x": x, "along y": y})
    if least := forces.least_mechanical_advantage:
        lines = {f"least: {amount(least)}": _series(pose.mechanical_advantage for pose in poses)}
        yield _Panel("Mechanical advantage", lines, most=10 * least)


def _strut_panels(analysis: Analysis, course: _Course) -> Iterator[_Panel]:
    struts = moving_struts(analysis)
    if struts.keys() - {analysis.input if isinstance(analysis.input, str) else ""}:
        yield _Panel(f"Strut's length ({course.terms.length_unit})", course.by_name("struts", struts))
    if struts:
        yield _Panel("Transmission angle (°)", course.by_name("strut_angles_deg", struts))
    if struts and "tracer" in analysis.joints:
        yield _Panel("Leverage ratio", course.by_name("leverage_ratios", struts))


def _band(analysis: Analysis, course: _Course, axes: "Axes") -> None:
    import shapely

    assert analysis.stray
    poses, unit = (
        [pose for pose in compress(course.poses, course.working) if pose.stray is not None],
        course.terms.length_unit,
    )
    path, radii = np.array([pose.joints["tracer"] for pose in poses]), _series(pose.stray for pose in poses)
    narrowness = BAND_SHARE * math.hypot(*np.ptp(path, axis=0)) / (analysis.stray.worst or 1)
    factor = max(10 ** math.floor(math.log10(max(2 * narrowness, 1))), 1)
    discs = shapely.buffer(shapely.points(path), factor * radii)
    band = shapely.union_all(shapely.convex_hull(shapely.union(discs[:-1], discs[1:])))
    for piece in shapely.get_parts(band):
        axes.fill(*piece.exterior.xy, facecolor=CURVE, alpha=0.18, lw=0)
        for hole in piece.interiors:
            axes.fill(*hole.xy, facecolor="white", lw=0)
    drawn = f", drawn {factor:,} times as wide" if factor > 1 else ""
    axes.fill(
        [],
        [],
        facecolor=CURVE,
        alpha=0.18,
        lw=0,
        label=f"stray: at most {amount(analysis.stray.worst, unit, 3)}{drawn}",
    )
    axes.plot(*path.T, color=CURVE, lw=1.4, label="tracer's curve")
    axes.plot(*path[radii.argmax()], "o", color=TARGET, label="worst place")
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.set_aspect("equal", adjustable="datalim")
