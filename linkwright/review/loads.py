"""The sections on forces and on holes that are out of place. Both cover the working motion, as the requirements do."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.analysis import analyze
from linkwright.analysis.forces import has_forces
from linkwright.drawings import forces_plot, stray_plot
from linkwright.drawings.layout import round_down
from linkwright.drawings.quantities import Terms, machine_figures
from linkwright.drawings.scene import Scene
from linkwright.models.analysis import Analysis, AnalysisRequest
from linkwright.review.wording import duty_in_words, written

MOST_HOLES = 5
TOLERANCE_SHARE = 1e-3  # of the longest length


def force_section(scene: Scene, duty: Mapping[str, Any]) -> dict[str, Any]:
    """`duty` has the options of an analysis."""
    has_a_cause = has_forces(scene.linkage, AnalysisRequest.parse(duty))
    unit_load = {} if has_a_cause else {"load": {"output": 1} if scene.drives_output else {"force": [0, -1]}}
    analysis = _analysis(scene, **{**duty, **unit_load})
    terms, words = (
        Terms(scene.linkage, analysis.units),
        duty_in_words(scene, AnalysisRequest.parse({**duty, **unit_load})),
    )
    is_complete = analysis.forces and analysis.forces.peak_pin_forces and analysis.forces.peak_input_force is not None
    heading = f"{terms.input} from {terms.stroke(analysis)}"
    return {
        "load": " ".join(words) + " That is a unit load, so multiply the forces by the real one." * bool(unit_load),
        "peaks": [{heading: name, "Figure": figure} for name, figure in machine_figures(analysis, terms)],
        "notes": [] if is_complete else analysis.warnings,
        "plot": forces_plot(analysis),
    }


def stray_section(scene: Scene, tolerance: float | None) -> dict[str, Any]:
    usual = round_down(TOLERANCE_SHARE * max(scene.linkage.lengths.values(), default=scene.linkage.size))
    analysis = _analysis(scene, hole_tolerance=usual if tolerance is None else tolerance, masses=[])
    if not (stray := analysis.stray):
        return {"words": analysis.warnings[-1], "holes": [], "plot": None}
    worst, rms = (
        written(scene, it, "miss" if stray.of == "output" else "length", 3) for it in (stray.worst, stray.rms)
    )
    words = (
        f"If each hole is up to {scene.length(stray.hole_tolerance)} from its place, the {stray.of} strays by at most "
        f"{worst}, with the {'crank' if scene.linkage.is_cranked else 'input'} at {scene.terms.place_of(stray)}. With "
        f"random errors, of which that tolerance is three standard deviations, expect {rms} (RMS). This adds to the "
        "misses, and no margin allows for it."
    )
    holes = [{"Hole": it.joint, "In the link": it.link, "Share of the stray": f"{it.share:.0%}"} for it in stray.holes]
    return {"words": words, "holes": holes[:MOST_HOLES], "plot": stray_plot(analysis)}


def _analysis(scene: Scene, **options: Any) -> Analysis:
    assert scene.design
    stroke = np.sort(scene.motion.input_values(scene.cycle[[0, -1]])).tolist()
    return analyze(scene.design.model_dump() | {"input_range": stroke} | options)
