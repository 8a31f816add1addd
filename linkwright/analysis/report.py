"""The analysis of a linkage's motion."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.analysis.forces import finite, peaks_of, reactions_to
from linkwright.analysis.four_bars import grashof_class
from linkwright.analysis.limit_positions import output_reversals, time_ratio
from linkwright.analysis.poses import limit_positions, output_range, poses_at
from linkwright.analysis.straight import default_tolerance, straight_strokes
from linkwright.analysis.stray import stray_of, worst_strays
from linkwright.geometry import Reals
from linkwright.linkages import Motion, fields_of, read_linkage
from linkwright.linkages.editing import contradictions
from linkwright.linkages.motion import AT_A_CHANGE
from linkwright.linkages.scanning import crank_angles
from linkwright.models.analysis import Analysis, AnalysisRequest, Load, WorkingStroke, with_options
from linkwright.models.base import input_error
from linkwright.models.constraints import RULES
from linkwright.models.linkage import PosedLinkage

NEARLY_LOCKED_DEG = 3.0
MOST_POSITIONS = 300_000  # poses times joints, in one answer


def analyze(
    mechanism: Mapping[str, Any] | PosedLinkage | AnalysisRequest | str,
    *,
    steps: int | None = None,
    straight_tolerance: float | None = None,
    load: Mapping[str, Any] | None = None,
    hole_tolerance: float | None = None,
) -> Analysis:
    """How a linkage moves. Give a design, any linkage's `joints` and `links`, or a classic's name such as "jansen".

    `steps` is the number of poses, 360 by default. `straight_tolerance` is how far a straight stroke may deviate.
    `load` is `{"force": [x, y]}` on the tracer or `{"output": value}`. `hole_tolerance` is how far a hole may be off.
    Raises `InputError` if the joints and links do not make a linkage that a crank can move.
    """
    options = {"steps": steps, "straight_tolerance": straight_tolerance, "load": load, "hole_tolerance": hole_tolerance}
    request = AnalysisRequest.parse(with_options(mechanism, **options))
    linkage = read_linkage(request)
    if request.steps * len(linkage.joints) > MOST_POSITIONS:
        most = MOST_POSITIONS // len(linkage.joints)
        raise input_error("steps", f"a linkage of {len(linkage.joints)} joints can have at most {most:,} poses")
    motion = Motion(linkage)
    motion.require_movement()
    low, high = motion.range
    reversals, least_deg = output_reversals(motion), math.degrees(motion.least_transmission())
    tolerance = (request.straight_tolerance or default_tolerance(motion)) if linkage.chain.carrier else None
    angles = np.linspace(low, high, request.steps, endpoint=motion.limits is not None)
    stroke = _working_stroke(motion, request.crank_angles_deg)
    analysis = Analysis(
        **fields_of(linkage),
        lengths=linkage.lengths,
        dimensions=linkage.dimensions(),
        grashof=grashof_class(motion),
        full_rotation=motion.limits is None,
        crank_range_deg=(math.degrees(low), math.degrees(high)),
        min_transmission_angle_deg=least_deg,
        working_stroke=None if stroke is None else _described(motion, stroke, request.crank_angles_deg or []),
        limit_positions=limit_positions(motion, reversals),
        output_range=output_range(motion, reversals),
        time_ratio=time_ratio(motion, reversals),
        straight_tolerance=tolerance,
        straight_strokes=straight_strokes(motion, tolerance) if tolerance else [],
        warnings=[*contradictions(linkage, request.lengths, request.dimensions), *_warnings(motion, least_deg)],
        poses=poses_at(motion, angles),
    )
    if request.crank_angles_deg and stroke is None:
        analysis.warnings.append("It jams on the way from the first target to the last.")
    working = (
        stroke if motion.limits and stroke is not None else np.union1d(motion.spread(3601), motion.change_points())
    )
    if request.load:
        _add_forces(analysis, request.load, motion, angles, working)
    if request.hole_tolerance:
        _add_stray(analysis, request.hole_tolerance, motion, angles, working)
    return analysis


def analysis_over(linkage: PosedLinkage, angles: Reals, shown_deg: Reals, **options: Any) -> Analysis:
    """With poses at just these crank angles, which are written as `shown_deg`, and with its peaks over them."""
    request, analysis = AnalysisRequest.parse(with_options(linkage, **options)), analyze(linkage, steps=2)
    motion = Motion(read_linkage(request))
    analysis.poses, analysis.working_stroke = poses_at(motion, angles), None
    analysis.full_rotation = math.isclose(np.ptp(angles), math.tau * motion.turns)
    if request.load:
        _add_forces(analysis, request.load, motion, angles, angles)
    if request.hole_tolerance:
        _add_stray(analysis, request.hole_tolerance, motion, angles, angles)
    for part in filter(None, (*analysis.poses, analysis.forces, analysis.stray)):
        part.crank_angle_deg += shown_deg[0] - math.degrees(angles[0])
    return analysis


def _working_stroke(motion: Motion, stops_deg: list[float] | None) -> Reals | None:
    """Close crank angles from a design's first target to its last, on the turn of the motion's range."""
    if not stops_deg or abs(stops_deg[-1] - stops_deg[0]) > 360.001:
        return None
    (low, high), ends = motion.range, np.radians([stops_deg[0], stops_deg[-1]])
    ends -= math.tau * round((ends.mean() - (low + high) / 2 if motion.limits else ends[0] - low) / math.tau)
    if motion.limits and not low - AT_A_CHANGE <= ends.min() <= ends.max() <= high + AT_A_CHANGE:
        return None
    return np.append(crank_angles(*ends), motion.linkage.tightest_angles(*ends))


def _described(motion: Motion, stroke: Reals, stops_deg: list[float]) -> WorkingStroke:
    least = math.degrees(motion.poses(stroke).transmission_angles().min())
    return WorkingStroke(crank_angles_deg=(stops_deg[0], stops_deg[-1]), min_transmission_angle_deg=least)


def _add_forces(analysis: Analysis, load: Load, motion: Motion, angles: Reals, working: Reals) -> None:
    reactions = reactions_to(load, motion, angles)
    for index, pose in enumerate(analysis.poses):
        pose.crank_torque = finite(reactions.crank_torque[index])
        pose.mechanical_advantage = finite(reactions.mechanical_advantage[index])
        pose.pin_forces = {joint: finite(forces[index]) for joint, forces in reactions.pin_forces.items()}
    analysis.forces = peaks_of(reactions_to(load, motion, working), np.degrees(working))
    if analysis.forces.peak_crank_torque is None:
        where = f"With the crank at {analysis.forces.crank_angle_deg:z.1f} degrees"
        analysis.warnings.append(f"{where} a dyad is in a toggle, and the forces in it have no bound.")
    reversals = np.radians([each.crank_angle_deg for each in analysis.limit_positions if each.link == "output"])
    reached = reversals[(reversals - working.min() + AT_A_CHANGE) % math.tau <= np.ptp(working) + 2 * AT_A_CHANGE]
    toggles = [f"{angle:z.1f}" for angle in np.degrees(reached)]
    if load.output and toggles:
        analysis.warnings.append(
            f"With the crank at {' and at '.join(toggles)} degrees the output is in a toggle. The load takes no torque "
            "there, and the force that the crank can exert on the output has no bound."
        )


def _add_stray(analysis: Analysis, tolerance: float, motion: Motion, angles: Reals, working: Reals) -> None:
    for pose, stray in zip(analysis.poses, worst_strays(motion, angles, tolerance), strict=True):
        pose.stray = finite(stray)
    analysis.stray = stray_of(motion, working, tolerance)
    if analysis.stray is None:
        analysis.warnings.append("Where a dyad is in a toggle, a hole that is out of place can do any harm.")


def _warnings(motion: Motion, least_deg: float) -> Iterator[str]:
    low, high = (round(math.degrees(angle), 2) for angle in motion.range)
    if motion.limits:
        yield f"The crank cannot turn fully. It rocks from {low:zg} to {high:zg} degrees, and locks at each end."
        if min(abs(limit - motion.linkage.start) for limit in motion.limits) < AT_A_CHANGE:
            yield "The given pose is a limit position, which does not show the assembly mode. One of the two was taken."
    if changes := motion.change_points():
        where = ", ".join(f"{round(motion.in_degrees(angle + AT_A_CHANGE)[0], 2):zg}" for angle in changes)
        yield (
            f"There is a change point with the crank at {where} degrees. The poses continue the smooth motion, "
            "but a real linkage can fold into its other form there unless something guides it."
        )
        if motion.starts_at_a_change:
            yield "The given pose is a change point. The motion in which the coupler turns least was taken."
        if not motion.limits and motion.turns > 1:
            turns = "two" if motion.turns == 2 else motion.turns
            yield f"The motion repeats only after {turns} turns of the crank, and the poses cover them."
    elif not motion.limits and least_deg < NEARLY_LOCKED_DEG:
        yield f"The transmission angle falls to {least_deg:.2g} degrees. With any play, it can lock or flip there."
    elif not motion.limits and least_deg < (RULES["min_transmission_angle_deg"].buildable or 0) - 0.05:
        yield f"The transmission angle falls to {least_deg:.1f} degrees, so it will run roughly under load."
