"""What the plots of a linkage share."""

from typing import TYPE_CHECKING

import numpy as np

from linkwright.drawings.equipment import gearings, strut_outlines
from linkwright.drawings.figures import literal
from linkwright.drawings.palette import BODY, CURVE, FAINT, MUTED, ZONE, link_colours
from linkwright.drawings.quantities import Terms
from linkwright.drawings.scene import Scene
from linkwright.geometry import Reals
from linkwright.linkages.bodies import Patch

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def with_unit(scene: Scene, label: str) -> str:
    return f"{label} ({scene.terms.length_unit})"


def draw_shapes(scene: Scene, axes: "Axes") -> None:
    """The obstacles, the bodies, the struts, the gears, and bars with a width. An obstacle does not widen the view."""
    from matplotlib.patches import Polygon

    for obstacle in scene.keep_out:
        colour, line = (f"{ZONE}33", ":") if obstacle.admits else (f"{FAINT}8c", "-")
        axes.add_artist(Polygon(np.array(obstacle.outline), facecolor=colour, edgecolor=MUTED, ls=line, lw=0.6))
    for outlines, fill in ((scene.bodies_at_targets(), "none"), (scene.bodies(), f"{BODY}66")):
        for outline in outlines:
            axes.fill(outline.real, outline.imag, facecolor=fill, edgecolor=f"{BODY}99", lw=0.6)
    for outline in strut_outlines(scene.linkage, scene.linkage.size / 80):
        axes.plot(outline.real, outline.imag, color=MUTED, lw=0.8)
    for outline in (each for gearing in gearings(scene.linkage) for each in gearing.outlines()):
        axes.plot(outline.real, outline.imag, color=MUTED, lw=0.6, ls="-.")
    for link, colour in link_colours(scene.chain).items() if scene.link_width else ():
        bar = Patch(tuple(scene.bar_ends(link)), (scene.link_width or 0) / 2)
        axes.fill(*bar.polygon().exterior.xy, facecolor=f"{colour}40", lw=0)


def input_axis(scene: Scene, axes: "Axes") -> None:
    """With the `input_range` marked, if one was asked for."""
    ends = scene.places(scene.cycle[[0, -1]])
    label_input(scene.terms, axes, ends)
    if asked := scene.request.input_range:
        mark_stroke(axes, scene.places(scene.motion.angles_at(np.array(asked))), ends, scene.turns)


def label_input(terms: Terms, axes: "Axes", ends: Reals) -> None:
    axes.set(xlim=tuple(ends), xlabel=f"{literal(terms.input)} ({terms.input_unit})")
    if terms.input_unit == "°" and np.ptp(ends) > 359:
        axes.locator_params(axis="x", steps=[1, 4.5, 9, 10])


def mark_stroke(axes: "Axes", stroke: Reals, ends: Reals, repeats: bool, label: str = "stroke") -> None:
    """Unless it is the whole motion. In one that repeats, it may run over the end and go on from the start."""
    period = ends[1] - ends[0]
    if np.ptp(stroke if repeats else stroke.clip(*ends)) < period * (1 - 1e-6):
        stroke = stroke - repeats * period * np.floor((stroke[0] - ends[0]) / period)
        for lap in range(1 + repeats):
            axes.axvspan(*(stroke - lap * period), color=CURVE, alpha=0.08, lw=0, label="" if lap else label)
