"""The analysis of a linkage's motion and forces."""

import math
from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from linkwright.analysis import warnings
from linkwright.analysis.forces import finite, has_forces, has_spare_links, peaks_of, reactions_to, with_load_changes
from linkwright.analysis.four_bars import grashof_class
from linkwright.analysis.limit_positions import output_reversals, time_ratio
from linkwright.analysis.poses import limit_positions, output_range, pairs_of, poses_at
from linkwright.analysis.straight import default_tolerance, straight_strokes
from linkwright.analysis.stray import stray_of, worst_strays
from linkwright.analysis.struts import strut_ranges
from linkwright.geometry import Reals
from linkwright.linkages import Motion, fields_of, motion_of, read_linkage
from linkwright.linkages.editing import contradictions
from linkwright.linkages.motion import AT_A_CHANGE
from linkwright.linkages.scanning import crank_angles
from linkwright.models.analysis import Analysis, AnalysisRequest, MachineOptions, WorkingStroke, with_options
from linkwright.models.base import input_error
from linkwright.models.linkage import PosedLinkage

MOST_POSITIONS = 300_000  # poses times joints, in one answer


def analyze(
    mechanism: Mapping[str, Any] | PosedLinkage | AnalysisRequest | str,
    *,
    steps: int | None = None,
    straight_tolerance: float | None = None,
    load: Mapping[str, Any] | None = None,
    hole_tolerance: float | None = None,
    **machine: Unpack[MachineOptions],
) -> Analysis:
    """How a linkage moves. Give a design, any linkage's `joints` and `links`, or a classic's name such as "jansen".

    `steps` is the number of poses, 360 by default. `straight_tolerance` is how far a straight stroke may deviate.
    `load` is `{"force": [x, y]}` on the tracer or `{"output": value}`. `hole_tolerance` is how far a hole may be off.
    For a machine there are `units`, `loads`, `gravity`, `link_density`, `speed_rpm`, `unevenness`, `input_range` and
    `instant_centres`. Raises `InputError` unless the linkage has one freedom, in which its input moves.
    """
    options = {"steps": steps, "straight_tolerance": straight_tolerance, "load": load, "hole_tolerance": hole_tolerance}
    request = AnalysisRequest.parse(with_options(mechanism, **options, **machine))
    linkage = read_linkage(request)
    series = len(linkage.joints) + len(linkage.struts) + len(request.instant_centres or ())
    if request.steps * series > MOST_POSITIONS:
        most = MOST_POSITIONS // series
        raise input_error("steps", f"a linkage of {len(linkage.joints)} joints can have at most {most:,} poses")
    is_loaded, motion = has_forces(linkage, request), motion_of(linkage)
    motion.require_movement()
    reversals, least_deg = output_reversals(motion), math.degrees(motion.least_transmission())
    tolerance = (request.straight_tolerance or default_tolerance(motion)) if linkage.chain.carrier else None
    angles = np.linspace(*motion.range, request.steps, endpoint=motion.limits is not None)
    stops_deg = request.crank_angles_deg if linkage.is_cranked else None
    stroke, crank_range = _working_stroke(motion, stops_deg), motion.crank_degrees(np.array(motion.range))
    working = _working_angles(motion, request, stroke)
    analysis = Analysis(
        **fields_of(linkage),
        lengths=linkage.lengths,
        dimensions=linkage.dimensions(),
        grashof=grashof_class(motion),
        full_rotation=motion.goes_round,
        crank_range_deg=None if None in crank_range else tuple(crank_range),
        input_limits=tuple(motion.input_values(np.array(motion.range))),
        input_range=tuple(motion.input_values(working[[0, -1]])),
        input_turns=linkage.input.turns,
        units=request.units,
        speed_rpm=request.speed_rpm,
        min_transmission_angle_deg=least_deg,
        working_stroke=None if stroke is None else _described(motion, stroke, stops_deg or []),
        limit_positions=limit_positions(motion, reversals),
        output_range=output_range(motion, reversals),
        time_ratio=time_ratio(motion, reversals),
        straight_tolerance=tolerance,
        straight_strokes=straight_strokes(motion, tolerance) if tolerance else [],
        strut_ranges=strut_ranges(motion, working, request) if linkage.struts else None,
        warnings=[*contradictions(linkage, request.lengths, request.dimensions)],
        poses=poses_at(motion, angles, request),
    )
    analysis.warnings += warnings.of_the_motion(motion, least_deg)
    if stops_deg and stroke is None:
        analysis.warnings.append("It jams on the way from the first target to the last.")
    if is_loaded:
        _add_forces(analysis, request, motion, angles, working)
    if request.hole_tolerance:
        _add_stray(analysis, request.hole_tolerance, motion, angles, working)
    return analysis


def _working_stroke(motion: Motion, stops_deg: list[float] | None) -> Reals | None:
    """Close crank angles from a design's first target to its last, on the turn of the motion's range."""
    if not stops_deg or abs(stops_deg[-1] - stops_deg[0]) > 360.001:
        return None
    (low, high), ends = motion.range, np.radians([stops_deg[0], stops_deg[-1]])
    ends -= math.tau * round((ends.mean() - (low + high) / 2 if motion.limits else ends[0] - low) / math.tau)
    if motion.limits and not low - AT_A_CHANGE <= ends.min() <= ends.max() <= high + AT_A_CHANGE:
        return None
    return np.union1d(crank_angles(*ends), motion.linkage.tightest_angles(*ends))


def _working_angles(motion: Motion, request: AnalysisRequest, stroke: Reals | None) -> Reals:
    """Those over which the peaks are taken, in rising order."""
    (low, high), special = motion.range, np.array(motion.change_points())
    if not request.input_range:
        is_a_stroke = motion.limits and stroke is not None and len(stroke) > 1
        return stroke if is_a_stroke and stroke is not None else np.union1d(motion.spread(3601), special)
    first, last = motion.angles_at(np.array(request.input_range))
    if motion.limits:
        first, last = max(first, low), min(last, high)
    else:
        last, special = min(last, first + high - low), first + (special - first) % (high - low)
    if last - first < AT_A_CHANGE:
        reach = "{:z.6g} to {:z.6g}".format(*motion.input_values(np.array(motion.range)))
        raise input_error("input_range", f"holds none of the motion, in which the input runs from {reach}")
    return np.union1d(np.linspace(first, last, 3601), special[(first < special) & (special < last)])


def _described(motion: Motion, stroke: Reals, stops_deg: list[float]) -> WorkingStroke:
    least = math.degrees(motion.poses(stroke).transmission_angles().min())
    return WorkingStroke(crank_angles_deg=(stops_deg[0], stops_deg[-1]), min_transmission_angle_deg=least)


def _add_forces(analysis: Analysis, request: AnalysisRequest, motion: Motion, angles: Reals, working: Reals) -> None:
    reactions, is_cranked = reactions_to(request, motion, angles), motion.linkage.is_cranked
    pins = {joint: list(map(finite, forces.tolist())) for joint, forces in reactions.pin_forces.items()}
    shaking = pairs_of(reactions.shaking_force) if request.speed_rpm else None
    forces, advantages = reactions.input_force.tolist(), reactions.mechanical_advantage.tolist()
    for index, pose in enumerate(analysis.poses):
        vars(pose).update(
            input_force=finite(forces[index]),
            crank_torque=finite(forces[index]) if is_cranked else None,
            mechanical_advantage=finite(advantages[index]),
            pin_forces={joint: own[index] for joint, own in pins.items()} or None,
            shaking_force=shaking and shaking[index],
        )
    analysis.forces = peaks_of(request, motion, with_load_changes(request, motion, working))
    analysis.warnings += warnings.of_the_forces(analysis, request, motion, working)


def _add_stray(analysis: Analysis, tolerance: float, motion: Motion, angles: Reals, working: Reals) -> None:
    if has_spare_links(motion.linkage):
        analysis.warnings.append("It has links to spare, so a hole that is out of place makes it bind, and not stray.")
        return
    for pose, stray in zip(analysis.poses, worst_strays(motion, angles, tolerance), strict=True):
        pose.stray = finite(stray)
    analysis.stray = stray_of(motion, working, tolerance)
    if analysis.stray is None:
        analysis.warnings.append("Where a dyad is in a toggle, a hole that is out of place can do any harm.")
