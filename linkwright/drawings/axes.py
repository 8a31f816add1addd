"""What the plots of a linkage share."""

from typing import TYPE_CHECKING

import numpy as np

from linkwright.drawings.palette import BODY, FAINT, MUTED, ZONE, link_colours
from linkwright.drawings.scene import Scene
from linkwright.linkages.bodies import Patch

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def with_unit(scene: Scene, label: str) -> str:
    return f"{label} ({scene.units})" if scene.units else label


def draw_shapes(scene: Scene, axes: "Axes") -> None:
    """The obstacles, the bodies, and bars that have a width. An obstacle does not widen the view."""
    from matplotlib.patches import Polygon

    for obstacle in scene.keep_out:
        colour, line = (f"{ZONE}33", ":") if obstacle.admits else (f"{FAINT}8c", "-")
        axes.add_artist(Polygon(np.array(obstacle.outline), facecolor=colour, edgecolor=MUTED, ls=line, lw=0.6))
    for outlines, fill in ((scene.bodies_at_targets(), "none"), (scene.bodies(), f"{BODY}66")):
        for outline in outlines:
            axes.fill(outline.real, outline.imag, facecolor=fill, edgecolor=f"{BODY}99", lw=0.6)
    for link, colour in link_colours(scene.chain).items() if scene.link_width else ():
        bar = Patch(tuple(scene.bar_ends(link)), (scene.link_width or 0) / 2)
        axes.fill(*bar.polygon().exterior.xy, facecolor=f"{colour}40", lw=0)


def crank_axis(scene: Scene, axes: "Axes") -> None:
    axes.set(xlim=tuple(scene.degrees(scene.cycle[[0, -1]])), xlabel="Crank angle (°)")
    if scene.turns:
        axes.locator_params(axis="x", steps=[1, 4.5, 9, 10])
