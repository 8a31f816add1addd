"""Plots of a design's error and transmission angle, and of a search's progress."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from linkwright.drawings.axes import input_axis, label_input, with_unit
from linkwright.drawings.figures import plot
from linkwright.drawings.outputs import real_output, wanted_and_real
from linkwright.drawings.palette import COUPLER, CRANK, CURVE, FAINT, MUTED, OUTPUT, TARGET
from linkwright.drawings.scene import EXACT_DEG, Scene, Subject
from linkwright.geometry import Reals, off_segment
from linkwright.models.base import input_error
from linkwright.models.design import Design, Error
from linkwright.models.job import HistoryRow
from linkwright.tasks import EXACT
from linkwright.tasks.runs import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKERS = 60
ISLANDS = (COUPLER, CRANK, CURVE, TARGET, "#7b52ab", OUTPUT, "#a9a21b", "#1bb5c4")
"""A colour for each. More islands than this share one."""
LEAST_SPREAD = 0.01  # the share of the metric that a convergence plot spans at least, so that rounding stays flat

Steps = tuple[Reals, Reals]
"""An island's evaluations, and its best metric after each count."""


def error_plot(design: Design, problem: Mapping[str, Any] | None) -> str:
    """The misses at the targets, along a line, or of the output. Without the problem, the design's summary of them."""
    scene = Scene(design, problem)
    if scene.task is None:
        return plot("Error", partial(_summary, scene))
    if scene.drives_output:
        return plot(
            "Wanted and real output", partial(wanted_and_real, scene), panels=2 if scene.task == "function" else 1
        )
    if scene.task == "line":
        return plot("Deviation from the line", partial(_deviation, scene))
    if scene.task == "motion":
        return plot("Error at each target", partial(_pose_misses, scene), panels=2)
    return plot("Error at each target", partial(_misses, scene))


def transmission_plot(design: Subject, problem: Mapping[str, Any] | None = None) -> str:
    """The acute transmission angle over the working motion, with the problem's limit."""
    return plot("Transmission angle", partial(_transmission, Scene(design, problem)))


def output_plot(design: Subject, problem: Mapping[str, Any] | None = None) -> str:
    """The output's angle or travel over the working motion."""
    return plot("Output", partial(real_output, Scene(design, problem)))


def convergence_plot(history: Sequence[HistoryRow]) -> str:
    """Each island's best metric, against the evaluations that it has spent."""
    rows: dict[int, list[tuple[int, float]]] = {}
    for row in sorted(history, key=lambda row: (row.island, row.evaluations, row.generation)):
        if row.best is not None and math.isfinite(row.best):
            rows.setdefault(row.island, []).append((row.evaluations, row.best))
    least = min((best for pairs in rows.values() for _, best in pairs), default=None)
    title = "Convergence" if least is None else f"Convergence to {least:.5g}"
    return plot(title, partial(_convergence, {island: _steps(pairs) for island, pairs in rows.items()}))


def _error(scene: Scene) -> Error:
    if scene.design is None:
        raise input_error("design", "only a design has an error to plot, and this is a linkage without targets")
    return scene.design.error


def _note(axes: "Axes", words: str) -> None:
    axes.text(0.5, 0.7, words, transform=axes.transAxes, ha="center", va="center", color=MUTED)


def _from_zero(axes: "Axes", largest: float, negligible: float) -> None:
    """An axis for errors, on which rounding lies flat."""
    if largest < negligible:
        _note(axes, f"Exact: every miss is below {negligible:.2g}")
        axes.set_yticks([0])
    axes.set_ylim(0, 1.12 * largest if largest >= negligible else 100 * negligible)


def _distance_axis(scene: Scene, axes: "Axes", label: str) -> None:
    error = _error(scene)
    size = scene.problem.size if scene.problem else 1
    if error.max >= EXACT * size:
        axes.axhline(error.max, color=TARGET, ls=":", lw=1.2, label=f"largest {scene.length(error.max, 3)}")
        axes.axhline(error.rms, color=MUTED, ls="--", lw=1, zorder=4, label=f"RMS {scene.length(error.rms, 3)}")
    _from_zero(axes, error.max, EXACT * size)
    axes.set_ylabel(with_unit(scene, label))


def _by_target(axes: "Axes", values: Reals, colour: str) -> None:
    numbers = np.arange(1, len(values) + 1)
    if len(values) <= MOST_MARKERS:
        axes.vlines(numbers, 0, values, color=colour, lw=1.5, alpha=0.5)
        axes.plot(numbers, values, "o", color=colour, ms=5, clip_on=False, zorder=3)
    else:
        axes.plot(numbers, values, color=colour, lw=0.8, alpha=0.7, clip_on=False, zorder=3)
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    axes.set_xlim(0.5, len(values) + 0.5)
    axes.set_xlabel("Target")


def _misses(scene: Scene, axes: "Axes") -> None:
    _by_target(axes, np.abs(scene.motion.tracer(scene.stops) - scene.targets), CURVE)
    _distance_axis(scene, axes, "Distance")
    tolerances = np.array(scene.problem.tolerance_list if scene.problem else [])
    if np.isfinite(tolerances).any():
        axes.plot(np.arange(len(tolerances)) + 1, tolerances, "_", color=TARGET, ms=14, mew=1.6, label="tolerance")
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.12 * tolerances[np.isfinite(tolerances)].max()))


def _pose_misses(scene: Scene, above: "Axes", below: "Axes") -> None:
    _misses(scene, above)
    above.set_xlabel("")
    misses = np.degrees(scene.orientation_misses()[1])
    _by_target(below, misses, COUPLER)
    _from_zero(below, float(np.abs(misses).max()), EXACT_DEG)
    below.set_ylim(bottom=-below.get_ylim()[1])
    below.axhline(0, color=FAINT, lw=1)
    below.set_ylabel("Orientation (°)")


def _deviation(scene: Scene, axes: "Axes") -> None:
    tracers, places = scene.motion.tracer(scene.stroke), scene.places(scene.stroke)
    axes.plot(places, off_segment(tracers, *scene.targets), color=CURVE, clip_on=False, zorder=3)
    ends = np.abs(tracers[[0, -1]] - scene.targets)
    axes.plot(places[[0, -1]], ends, "o", color=CURVE, ms=5, clip_on=False, zorder=3, label="miss at each end")
    _distance_axis(scene, axes, "Distance")
    label_input(scene.terms, axes, places[[0, -1]])


def _summary(scene: Scene, axes: "Axes") -> None:
    error = _error(scene)
    values = [error.mean, error.rms, error.max]
    bars = axes.bar(range(3), values, width=0.5, color=CURVE, tick_label=["mean", "RMS", "largest"])
    axes.bar_label(bars, [f"{value:.3g}" for value in values], color=MUTED, padding=3)
    axes.grid(False, axis="x")
    size = error.rms / error.relative_rms if error.relative_rms else scene.linkage.crank
    _from_zero(axes, error.max, EXACT * size)
    is_output = scene.design and scene.design.output_start is not None
    axes.set_ylabel(f"Miss ({scene.terms.output_unit})" if is_output else with_unit(scene, "Distance from the targets"))


def _transmission(scene: Scene, axes: "Axes") -> None:
    angles = np.sort(np.append(scene.cycle, scene.linkage.tightest_angles(scene.cycle[0], scene.cycle[-1])))
    places, values = scene.places(angles), np.degrees(scene.motion.poses(angles).transmission_angles()).round(4)
    values[np.isin(angles, scene.motion.toggles)] = 0
    if scene.design and scene.problem and not scene.linkage.is_cranked and scene.linkage.cranked.is_cranked:
        # As the constraint takes it: in the dyads that follow the crank, and at a strut that drives.
        run = Run(scene.problem, scene.linkage.cranked, np.radians(scene.design.crank_angles_deg))
        places, values = run.values, np.degrees(run.poses.transmission_angles())
        if scene.problem.input_strut:
            sines = run.linkage.struts[str(scene.problem.input)].transmission_sines(run.poses)
            values = np.minimum(values, np.degrees(np.arcsin(np.abs(sines))))
    if scene.problem and scene.turns and not scene.problem.closed:
        start, end = scene.places(scene.stops[[0, -1]])
        axes.axvspan(start, end, color=CURVE, alpha=0.08, lw=0, label="first target to last")
    axes.plot(places, values, color=COUPLER, lw=2)
    least = values.argmin()
    label = f"least {values[least]:.3g}°"
    axes.plot(places[least], values[least], "o", color=COUPLER, clip_on=False, zorder=3, label=label)
    if limit := scene.problem and scene.problem.constraints.min_transmission_angle_deg:
        axes.axhline(limit, color=TARGET, ls="--", lw=1.2, label=f"limit {limit:g}°")
    axes.set(ylim=(0, 93), yticks=range(0, 91, 15), ylabel="Acute angle (°)")
    input_axis(scene, axes)


def _steps(pairs: list[tuple[int, float]]) -> Steps:
    """Only the rows at which the best changes, and the last."""
    evaluations, bests = np.array(pairs, dtype=float).T
    kept = np.append(True, np.diff(bests) != 0)
    kept[-1] = True
    return evaluations[kept], bests[kept]


def _convergence(islands: dict[int, Steps], axes: "Axes") -> None:
    axes.set(xlabel="Evaluations on the island", ylabel="Best metric")
    if not islands:
        axes.set(xticks=[], yticks=[])
        _note(axes, "No island has found a feasible mechanism")
        return
    floor = _metric_axis(axes, np.concatenate([bests for _, bests in islands.values()]))
    for index, (island, (evaluations, bests)) in enumerate(islands.items()):
        style: dict[str, Any] = {"color": COUPLER, "lw": 1, "alpha": 0.4}
        if len(islands) <= len(ISLANDS):
            # Islands that agree lie on one another, so the lower lines are the wider.
            width = 1.4 + 2.6 * (len(islands) - 1 - index) / max(len(islands) - 1, 3)
            style = {"color": ISLANDS[index], "lw": width, "label": f"island {island}"}
        elif index == 0:
            style["label"] = f"each of {len(islands)} islands"
        axes.step(evaluations, np.maximum(bests, floor), "o-", where="post", markevery=[-1], ms=5, **style)
    axes.set_xlim(left=0)
    axes.locator_params(axis="x", integer=True, nbins=7)
    axes.xaxis.set_major_formatter("{x:,.0f}")


def _metric_axis(axes: "Axes", bests: Reals) -> float:
    """Logarithmic if the metric spans more than a decade. Returns the height at which to draw a metric of zero."""
    positive = bests[bests > 0]
    low, high = float(bests.min()), float(bests.max())
    if len(positive) and high > 10 * positive.min():
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:zg}")
        axes.tick_params(axis="y", which="minor", labelleft=False)
        if low > 0:
            return 0
        floor = float(positive.min()) / 100
        axes.axhline(floor, color=MUTED, ls=":", lw=1, label="zero: an exact fit")
        return floor
    room = max(0.08 * (high - low), LEAST_SPREAD * high / 2) or 1
    axes.set_ylim(max(low - room, -room / 4), high + room)
    return 0
