"""The sections on forces and on holes that are out of place. Both cover the working motion, as the requirements do."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.analysis import analyze
from linkwright.drawings import forces_plot, stray_plot
from linkwright.drawings.layout import round_down
from linkwright.drawings.scene import Scene
from linkwright.models.analysis import Analysis
from linkwright.review.wording import written

MOST_HOLES = 5
TOLERANCE_SHARE = 1e-3  # of the longest length


def force_section(scene: Scene, load: Mapping[str, Any] | None) -> dict[str, Any]:
    used = load or ({"output": 1} if scene.drives_output else {"force": [0, -1]})
    analysis, torque = _analysis(scene, load=used), f"N·{scene.units or 'unit'}"
    assert analysis.forces
    if force := used.get("force"):
        words = f"The tracer bears a force of {force[0]:g} N along x and {force[1]:g} N along y."
    elif scene.chain.output_slide:
        words = f"The output bears a force of {used['output']:g} N along its guide."
    else:
        words = f"The output bears a counter-clockwise torque of {used['output']:g} {torque}."
    peaks = [(f"Crank torque, at {analysis.forces.crank_angle_deg:z.1f}°", analysis.forces.peak_crank_torque, torque)]
    peaks += [(f"Force on {joint}", peak, "N") for joint, peak in analysis.forces.peak_pin_forces.items()]
    return {
        "load": words + ("" if load else " That is a unit load, so multiply the figures by the real one."),
        "peaks": [
            {"Under that load": name, "Peak": "no bound" if peak is None else written(scene, peak, f" {unit}")}
            for name, peak, unit in peaks
        ],
        "plot": forces_plot(analysis),
        "caption": f"The crank's torque in {torque}, the pins' forces in N, and the mechanical advantage.",
    }


def stray_section(scene: Scene, tolerance: float | None) -> dict[str, Any]:
    usual = round_down(TOLERANCE_SHARE * max(scene.linkage.lengths.values()))
    analysis = _analysis(scene, hole_tolerance=usual if tolerance is None else tolerance)
    if not (stray := analysis.stray):
        return {"words": "The linkage reaches a toggle, where no stray has a bound.", "holes": [], "plot": None}
    worst, rms = (
        written(scene, it, "miss" if stray.of == "output" else "length", 3) for it in (stray.worst, stray.rms)
    )
    words = (
        f"If each hole is up to {scene.length(stray.hole_tolerance)} from its place, the {stray.of} strays by at most "
        f"{worst}, with the crank at {stray.crank_angle_deg:z.1f}°. With random errors, of which that tolerance is "
        f"three standard deviations, expect {rms} (RMS). This adds to the misses, and no margin allows for it."
    )
    holes = [{"Hole": it.joint, "In the link": it.link, "Share of the stray": f"{it.share:.0%}"} for it in stray.holes]
    return {"words": words, "holes": holes[:MOST_HOLES], "plot": stray_plot(analysis)}


def _analysis(scene: Scene, **options: Any) -> Analysis:
    assert scene.design
    return analyze(scene.design, input_range=tuple(np.sort(scene.motion.input_values(scene.cycle[[0, -1]]))), **options)
