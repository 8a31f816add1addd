"""The plots that compare a campaign's methods, and the frame that all its plots share."""

import io
import math
import warnings
from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from linkwright.drawings.figures import DRAWING

WIDTH = 8.0
INK, TINT = "#1f5fa8", "#cfe0f4"

Curve = tuple[Sequence[float], Sequence[float]]
"""Evaluations, and the best metric by then."""


def box_plot(samples: Mapping[str, Sequence[float]], metric: str) -> str:
    axes, floor = new_axes(0.9 + 0.34 * len(samples)), _floor(*samples.values())
    values = [np.maximum(sample, floor) for sample in samples.values()]
    axes.boxplot(
        values,
        orientation="horizontal",
        widths=0.6,
        whis=(0, 100),
        patch_artist=True,
        boxprops={"facecolor": TINT, "edgecolor": INK},
        medianprops={"color": INK, "linewidth": 2},
    )
    for row, sample in enumerate(values, start=1):
        shown = np.sort(sample)[:: len(sample) // 200 + 1]
        axes.plot(shown, np.full(len(shown), row), ".", color="black", alpha=0.35, markersize=4)
    axes.set_yticks(range(1, len(samples) + 1), list(samples), parse_math=False)
    axes.invert_yaxis()
    axes.set(xscale="log", xlabel=metric)
    return svg_of(axes)


def convergence_plot(curves: Mapping[str, Sequence[Curve]], metric: str) -> str:
    """For each cell, the median over its runs. A run counts as infinite until it has a feasible mechanism."""
    axes, floor = new_axes(3.6 + 0.1 * len(curves)), _floor(*(best for runs in curves.values() for _, best in runs))
    lines = []
    for runs in curves.values():
        spent = np.geomspace(min(run[0][0] for run in runs), max(run[0][-1] for run in runs), 200)
        bests = [np.array([math.inf, *best])[np.searchsorted(at, spent * (1 + 1e-9))] for at, best in runs]
        lines += axes.plot(spent, np.maximum(np.median(bests, axis=0), floor), drawstyle="steps-post")
    axes.set(xscale="log", yscale="log", xlabel="evaluations", ylabel=metric)
    legend = axes.figure.legend(lines, list(curves), loc="outside upper center", ncols=2, frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return svg_of(axes)


def _floor(*samples: Sequence[float]) -> float:
    """Where a logarithmic axis shows an error of zero."""
    return min((value for sample in samples for value in sample if value > 0), default=1e-30)


def new_axes(height: float) -> Axes:
    axes = Figure(figsize=(WIDTH, height), layout="constrained").subplots()
    axes.grid(color="#e4e4e4")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def svg_of(axes: Axes) -> str:
    buffer, figure = io.StringIO(), axes.get_figure(root=True)
    assert figure
    for axis in (axes.xaxis, axes.yaxis):
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and 1.5 * low < high < 500 * low:  # too few powers of ten to read by
            axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7) if high < 20 * low else (1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
    with (
        DRAWING,
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "linkwright"}),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore", UserWarning)  # glyphs that only the reader's fonts have, and axes of one value
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return "<svg" + buffer.getvalue().partition("<svg")[2]
