"""Plots of the output against the input."""

from typing import TYPE_CHECKING

import numpy as np

from linkwright.drawings.axes import input_axis, with_unit
from linkwright.drawings.palette import CURVE, FAINT, TARGET
from linkwright.drawings.scene import Scene
from linkwright.tasks import EXACT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LABELS = {"turn": "Angle", "travel": "Place along the guide", "length": "Length"}


def real_output(scene: Scene, axes: "Axes") -> None:
    axes.plot(scene.places(scene.cycle), scene.linkage.outputs(scene.cycle_poses), color=CURVE, lw=2)
    kind = scene.linkage.output.kind if scene.linkage.output else "turn"
    axes.set_ylabel(f"{LABELS[kind]} ({scene.terms.output_unit})")
    input_axis(scene, axes)


def wanted_and_real(scene: Scene, above: "Axes", below: "Axes | None" = None) -> None:
    """On the problem's own scale, with the error at each target in a second panel."""
    assert scene.problem and scene.design
    problem, stops, wanted = scene.problem, scene.places(scene.stops), np.real(scene.problem.targets)
    at_stops, over_cycle = np.split(scene.linkage.outputs_at(np.append(scene.stops, scene.cycle)), [len(stops)])
    sense = np.sign(at_stops[-1] - at_stops[0]) if scene.task == "stroke" else 1
    real, curve = (sense * (each - at_stops[0]) + (scene.design.output_start or 0) for each in (at_stops, over_cycle))
    above.plot(scene.places(scene.cycle), curve, color=CURVE, lw=2, label="real")
    above.plot(
        stops, wanted, "o", mfc="none", color=TARGET, ms=6 if len(stops) < 60 else 2, clip_on=False, label="wanted"
    )
    above.set_ylabel("Output (°)" if problem.output_turns else with_unit(scene, "Travel"))
    if below is None:
        slow = np.degrees(abs(scene.stops[1] - scene.stops[0]))
        above.axvspan(*stops, color=CURVE, alpha=0.08, lw=0, label=f"slow stroke: time ratio {slow / (360 - slow):.4g}")
    else:
        is_exact, tolerances = scene.design.error.max < EXACT * problem.spread, np.array(problem.tolerance_list)
        misses, label = (
            (real - wanted) * (not is_exact),
            "exact" if is_exact else f"largest {scene.miss(scene.design.error.max)}",
        )
        below.axhline(0, color=FAINT, lw=1)
        below.plot(
            stops,
            misses,
            "o-",
            color=CURVE,
            lw=1,
            ms=4 if len(stops) < 60 else 0,
            clip_on=False,
            label=f"error: {label}",
        )
        if np.isfinite(tolerances).any():
            below.plot(np.r_[stops, stops], np.r_[tolerances, -tolerances], "_", color=TARGET, ms=10, label="tolerance")
        below.set_ylabel("Error (°)" if problem.output_turns else with_unit(scene, "Error"))
    input_axis(scene, below or above)
