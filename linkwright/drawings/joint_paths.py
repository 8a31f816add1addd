"""A plot of the path of every joint, after figure 6 of Bodie Nguemiengo, Ngayihi Abbe and Kom 2024."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

from linkwright.drawings.axes import draw_shapes, with_unit
from linkwright.drawings.figures import literal, plot
from linkwright.drawings.palette import CRANK, CURVE, FAINT, INK, LINKS, TARGET, link_colours
from linkwright.drawings.plots import MOST_MARKERS
from linkwright.drawings.scene import Scene, Subject

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def joint_paths_plot(design: Subject, problem: Mapping[str, Any] | None = None) -> str:
    """Each moving joint's path over the working motion, with a dot where it is at each target."""
    return plot("Paths of the joints", partial(_paths, Scene(design, problem)))


def _paths(scene: Scene, axes: "Axes") -> None:
    paths, colours, pivots = scene.cycle_poses.paths(), cycle(LINKS), scene.linkage.links["ground"]
    stops = scene.motion.poses(scene.stops if len(scene.stops) <= MOST_MARKERS else scene.stops[[0, -1]])
    draw_shapes(scene, axes)
    for joints in filter(None, scene.linkage.links.values()):
        outline = [scene.linkage.joints[joint] for joint in (*joints, joints[0])]
        axes.plot([point.real for point in outline], [point.imag for point in outline], color=FAINT, lw=1)
    for joint, path in paths.items():
        if joint in pivots:
            axes.plot(path[0].real, path[0].imag, "^", color=INK, ms=7)
            continue
        colour = {"crank_pin": CRANK, "tracer": CURVE}.get(joint) or next(colours)
        axes.plot(path.real, path.imag, color=colour, lw=1.6, label=literal(joint))
        axes.plot(stops.path(joint).real, stops.path(joint).imag, "o", color=colour, ms=4)
    if 0 < len(scene.targets) <= MOST_MARKERS:
        axes.plot(scene.targets.real, scene.targets.imag, "+", color=TARGET, ms=8, label="targets")
    for link, path in scene.centre_paths.items():
        colour = link_colours(scene.chain)[scene.chain.link_named(link)]
        axes.plot(path.real, path.imag, "--", color=colour, lw=1.4, label=literal(f"instant centre of {link}"))
    axes.set(xlabel=with_unit(scene, "x"), ylabel=with_unit(scene, "y"))
    axes.set_aspect("equal", adjustable="datalim")
