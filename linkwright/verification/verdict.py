"""Decides whether a linkage solves a problem, and if it does, writes its design."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from linkwright.linkages import Linkage, Motion, fields_of
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.verification.constraints import faults_of
from linkwright.verification.trial import Trial


@dataclass(frozen=True)
class Verdict:
    design: Design | None
    """Present only if there is no fault."""
    faults: dict[str, str]
    """The name of each constraint that is broken, and what breaks it."""


def verify(problem: Problem, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Verdict:
    try:
        trial = Trial(problem, linkage, crank_angles_deg)
    except ZeroDivisionError:
        return Verdict(None, {"assembly": "two joints coincide"})
    if faults := dict(faults_of(trial)):
        return Verdict(None, faults)
    crank_range_deg = _crank_range_deg(trial)
    design = Design(
        **fields_of(linkage),
        crank_angles_deg=list(crank_angles_deg),
        lengths=linkage.lengths,
        dimensions=linkage.dimensions(),
        error=trial.measure.error,
        metric=trial.measure.metric,
        output_start=trial.measure.output_start,
        full_rotation=crank_range_deg is None,
        crank_range_deg=crank_range_deg,
        min_transmission_angle_deg=math.degrees(trial.transmission),
    )
    return Verdict(design, {})


def _crank_range_deg(trial: Trial) -> tuple[float, float] | None:
    """The limit positions on the same turn as the stroke, or None if the crank turns fully."""
    linkage = trial.linkage
    if trial.problem.whole_turn or linkage.greatest_cosine(0, math.tau) <= 1 or not (limits := Motion(linkage).limits):
        return None
    turns = round((trial.stroke[0] - linkage.start) / math.tau)
    return math.degrees(limits[0]) + 360 * turns, math.degrees(limits[1]) + 360 * turns
