"""The plot of a trade-off, with small pictures of some of its linkages."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from linkwright.drawings.axes import draw_shapes
from linkwright.drawings.figures import plot
from linkwright.drawings.palette import CURVE, FAINT, INK, MUTED, TARGET, link_colours
from linkwright.drawings.scene import Scene
from linkwright.models.base import input_error
from linkwright.models.design import METRICS, TRADE_OFFS, Design, traded_figure
from linkwright.models.problem import Problem
from linkwright.models.rules import Unit
from linkwright.tasks.measures import as_a_miss
from linkwright.tasks.runs import unit_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES, STRIP = 5, 0.33
"""How many linkages are shown, and in what share of the height."""


def front_plot(designs: Sequence[Design], problem: Mapping[str, Any]) -> str:
    """A job's designs by their metric and the problem's `trade_off`, over pictures of a few of them."""
    stated = Problem.parse(problem)
    if not (stated.trade_off and designs):
        raise input_error("problem.trade_off", "is needed for a front, with at least one design", "required")
    title = f"{METRICS[stated.objective]} against {TRADE_OFFS[stated.trade_off].label}"
    return plot(title[0].upper() + title[1:], partial(_front, designs, stated, problem))


def _front(designs: Sequence[Design], problem: Problem, document: Mapping[str, Any], axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    label, unit = TRADE_OFFS[problem.trade_off or ""]
    figures = np.array([traded_figure(design, problem.trade_off or "") for design in designs])
    misses = np.array([as_a_miss(problem, design.metric) for design in designs])
    axes.plot(figures, misses, color=FAINT, marker="o", markersize=4, markerfacecolor=MUTED, markeredgecolor=MUTED)
    axes.set(xscale="linear" if unit == "°" else "log", yscale="log" if misses.all() else "linear")
    miss_unit: Unit = "°" if problem.output_turns else "length"
    measured = (unit, miss_unit if problem.minimises_error else TRADE_OFFS[problem.objective].unit)
    units = (unit_name(problem, each) or ("units" if each else "") for each in measured)
    for axis, words, own in zip((axes.xaxis, axes.yaxis), (label, METRICS[problem.objective]), units, strict=True):
        axis.set_label_text(words[0].upper() + words[1:] + (f" ({own})" if own else ""))
        if axis.get_scale() == "log":
            axis.set_major_locator(
                LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(axis.get_data_interval())) < 3 else (1,))
            )
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
    places = sorted({*np.linspace(0, len(designs) - 1, PICTURES).round().astype(int).tolist()}, key=figures.item)
    figure: Any = axes.get_figure(root=True)
    figure.set_figheight(6.2)
    figure.get_layout_engine().set(rect=(0, STRIP, 1, 1 - STRIP))
    for column, place in enumerate(places):
        axes.plot(figures[place], misses[place], "o", color=INK)
        axes.annotate(str(place + 1), (figures[place], misses[place]), (5, 5), textcoords="offset points", color=INK)
        picture = figure.add_axes(((column + 0.04) / len(places), 0.015, 0.92 / len(places), STRIP - 0.06))
        _picture(scene := Scene(designs[place], document), picture)
        picture.set_title(f"{place + 1}: {scene.name.lower()}", fontsize=9, color=INK, pad=2)


def _picture(scene: Scene, axes: "Axes") -> None:
    joints = scene.linkage.joints
    draw_shapes(scene, axes)
    axes.plot(scene.targets.real, scene.targets.imag, ".", color=TARGET, markersize=2)
    if scene.chain.carrier:
        curve = scene.motion.tracer(scene.stroke)
        axes.plot(curve.real, curve.imag, color=CURVE, linewidth=0.8)
    for link, colour in link_colours(scene.chain).items():
        points = np.array([*map(joints.get, scene.linkage.links[link]), *np.ravel(scene.slots(link))], complex)
        axes.fill(points.real, points.imag, facecolor=f"{colour}30", edgecolor=colour, linewidth=1.3)
    pivots = np.array([joints[joint] for joint in scene.linkage.links["ground"]])
    axes.plot(pivots.real, pivots.imag, "^", color=INK, markersize=3.5)
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
