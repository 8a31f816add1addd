"""Decides whether a linkage solves a problem, and if it does, writes its design."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linkwright.linkages import Linkage, fields_of, motion_of
from linkwright.linkages.obstacles import path_on, slot_ends
from linkwright.linkages.rigs import Rig
from linkwright.models.design import QUANTITIES, Design, field_of
from linkwright.models.problem import Problem
from linkwright.tasks.measures import is_poor
from linkwright.verification.constraints import faults_of
from linkwright.verification.trial import Trial

EXTENT_SAMPLES = 361


@dataclass(frozen=True)
class Verdict:
    design: Design | None
    """Present only if there is no fault."""
    faults: dict[str, str]
    """The name of each constraint that is broken, and what breaks it."""


def verify(problem: Problem, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Verdict:
    if problem.struts and Rig(problem, linkage.chain).mounts.items() - linkage.mounts.items():
        return Verdict(None, {"struts": "a strut's end has no place"})
    try:
        trial = Trial(problem, linkage, crank_angles_deg)
    except ZeroDivisionError:
        return Verdict(None, {"assembly": "two joints coincide"})
    faults = dict(faults_of(trial))
    return Verdict(None if faults else design_of(trial, crank_angles_deg), faults)


def design_of(trial: Trial, crank_angles_deg: Sequence[float]) -> Design:
    linkage, crank_range_deg = trial.linkage, _crank_range_deg(trial)
    problem, reported = trial.problem, (name for name in QUANTITIES if field_of(name) in Design.model_fields)
    figures: dict[str, Any] = {field_of(it): trial.quantity(it) for it in reported if trial.quantity(it) < math.inf}
    if problem.has_forces:
        figures |= {name: getattr(problem, name) for name in ("load", "gravity", "link_density", "speed_rpm")}
        figures["loads"] = [*map(trial.run.ranged, problem.loads or ())] or None
    lengths, dimensions = linkage.lengths, linkage.dimensions()
    if trial.constraints.round_to:
        lengths = {name: _on_the_grid(trial, length) for name, length in lengths.items()}
        for holes in dimensions.values():
            holes |= {joint: (_on_the_grid(trial, x), _on_the_grid(trial, y)) for joint, (x, y) in holes.items()}
    return Design(
        **fields_of(replace(linkage, input=trial.run.input) if problem.input else linkage),
        lengths=lengths,
        dimensions=dimensions,
        error=trial.measure.error,
        metric=trial.measure.metric if problem.minimises_error else trial.quantity(problem.objective),
        poor_fit=is_poor(problem, trial.measure.error) or None,
        **figures | _extent(trial),
        output_start=trial.measure.output_start,
        full_rotation=crank_range_deg is None,
        crank_range_deg=crank_range_deg if linkage.is_cranked else None,
        min_transmission_angle_deg=math.degrees(trial.transmission),
        **_input_fields(trial, crank_angles_deg),
        units=problem.units,
        link_width=trial.constraints.link_width,
        keep_out=trial.constraints.keep_out or None,
    )


def _input_fields(trial: Trial, angles_deg: Sequence[float]) -> dict[str, Any]:
    if trial.linkage.is_cranked and trial.problem.has_other_input:
        values, reach = trial.run.target_values.tolist(), sorted(trial.run.values[[0, -1]])
        return {"crank_angles_deg": list(angles_deg), "input_values": values, "input_range": reach}
    if trial.linkage.is_cranked:
        return {"crank_angles_deg": list(angles_deg), "input_range": trial.problem.crank_travel(angles_deg)}
    motion, angles = motion_of(trial.linkage), np.array(trial.angles)
    return {
        "crank_angles_deg": [angle for angle in motion.crank_degrees(angles) if angle is not None],
        "input_values": motion.input_values(angles).tolist(),
        "input_range": sorted(motion.input_values(np.array(trial.cycle))),
    }


def _extent(trial: Trial) -> dict[str, float]:
    linkage, poses = trial.linkage, trial.linkage.poses(np.linspace(*trial.cycle, EXTENT_SAMPLES))
    ends = ((link, end) for link in linkage.chain.hinges for end in slot_ends(linkage, poses, link).values())
    points = np.concatenate([*poses.paths().values(), *(path_on(linkage, poses, *end) for end in ends)])
    width, height = (float(part.max() - part.min()) for part in (points.real, points.imag))
    return {"swept_width": width, "swept_height": height} if math.isfinite(width + height) else {}


def _on_the_grid(trial: Trial, figure: float) -> float:
    """A figure that is on the grid reads as a round number, and not as 62.99999999."""
    excess = math.remainder(figure, trial.constraints.round_to or 1)
    return float(f"{figure - excess:.12g}") if abs(excess) <= trial.slack else figure


def _crank_range_deg(trial: Trial) -> tuple[float, float] | None:
    """The limit positions on the same turn as the stroke, or None if the crank turns fully."""
    linkage = trial.linkage
    turns_fully = (trial.problem.whole_turn and trial.assembles) or linkage.greatest_cosine(0, math.tau) <= 1
    if turns_fully or not (limits := motion_of(linkage.bare if linkage.has_dyads else linkage).limits):
        return None
    turns = round((trial.stroke[0] - linkage.start) / math.tau)
    return math.degrees(limits[0]) + 360 * turns, math.degrees(limits[1]) + 360 * turns
