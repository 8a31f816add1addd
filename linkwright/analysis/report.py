"""The analysis of a linkage's motion."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.analysis.four_bars import grashof_class
from linkwright.analysis.limit_positions import output_reversals, time_ratio
from linkwright.analysis.straight import default_tolerance, straight_strokes
from linkwright.geometry import Points, Reals
from linkwright.linkages import Motion, Poses, fields_of, read_linkage
from linkwright.linkages.motion import AT_A_CHANGE
from linkwright.models.analysis import Analysis, AnalysisRequest, LimitPosition, Pose, with_options
from linkwright.models.base import input_error
from linkwright.models.constraints import BUILDABLE
from linkwright.models.linkage import Pair, PosedLinkage

NEARLY_LOCKED_DEG = 3.0
MOST_POSITIONS = 300_000  # poses times joints, in one answer


def analyze(
    mechanism: Mapping[str, Any] | PosedLinkage | AnalysisRequest | str,
    *,
    steps: int | None = None,
    straight_tolerance: float | None = None,
) -> Analysis:
    """How a linkage moves. Give a design, any linkage's `joints` and `links`, or a classic's name such as "jansen".

    `steps` is the number of poses, 360 by default. `straight_tolerance` is how far a straight stroke may deviate.
    Raises `InputError` if the joints and links do not make a linkage that a crank can move.
    """
    request = AnalysisRequest.parse(with_options(mechanism, steps, straight_tolerance))
    linkage = read_linkage(request)
    if request.steps * len(linkage.joints) > MOST_POSITIONS:
        most = MOST_POSITIONS // len(linkage.joints)
        raise input_error("steps", f"a linkage of {len(linkage.joints)} joints can have at most {most:,} poses")
    motion = Motion(linkage)
    motion.require_movement()
    low, high = motion.range
    reversals, least_deg = output_reversals(motion), math.degrees(motion.least_transmission())
    tolerance = (request.straight_tolerance or default_tolerance(motion)) if linkage.chain.carrier else None
    return Analysis(
        **fields_of(linkage),
        lengths=linkage.lengths,
        dimensions=linkage.dimensions(),
        grashof=grashof_class(motion),
        full_rotation=motion.limits is None,
        crank_range_deg=(math.degrees(low), math.degrees(high)),
        min_transmission_angle_deg=least_deg,
        limit_positions=_limit_positions(motion, reversals),
        output_range=_output_range(motion, reversals),
        time_ratio=time_ratio(motion, reversals),
        straight_tolerance=tolerance,
        straight_strokes=straight_strokes(motion, tolerance) if tolerance else [],
        warnings=list(_warnings(motion, least_deg)),
        poses=_poses(motion, np.linspace(low, high, request.steps, endpoint=motion.limits is not None)),
    )


def _poses(motion: Motion, angles: Reals) -> list[Pose]:
    linkage, poses, nothing = motion.linkage, motion.poses(angles, rates=True), [None] * len(angles)
    lines = [poses.turns[slide.link] * line for slide, line in linkage.directions.items()]
    columns = {
        "crank_angle_deg": np.degrees(angles).tolist(),
        "joints": _by_pose(poses.paths()),
        "velocities": _by_pose({joint: poses.velocities[joint] for joint in linkage.joints}),
        "slide_angles_deg": np.degrees(np.unwrap(np.angle(lines))).T.tolist() if lines else [[]] * len(angles),
        "output": _outputs(motion, angles).tolist() if linkage.chain.output else nothing,
        "transmission_angle_deg": _transmission_deg(motion, angles, poses).tolist(),
        "tracer_velocity": nothing,
        "tracer_acceleration": nothing,
    }
    if linkage.chain.carrier:
        columns["coupler_angle_deg"] = np.degrees(np.unwrap(np.angle(linkage.carrier_axes(poses)))).tolist()
        columns["tracer_velocity"] = _pairs(poses.velocities["tracer"])
        columns["tracer_acceleration"] = _pairs(poses.accelerations["tracer"])
    return [Pose(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def _transmission_deg(motion: Motion, angles: Reals, poses: Poses) -> Reals:
    return np.where(np.isin(angles, motion.limits or []), 0.0, np.degrees(poses.transmission_angles()))


def _outputs(motion: Motion, angles: Reals) -> Reals:
    """Poses in between keep the angle of an output that turns fully continuous, however few the angles are."""
    dense = np.union1d(angles, motion.spread(721))
    return motion.linkage.outputs(motion.poses(dense))[np.searchsorted(dense, angles)]


def _output_range(motion: Motion, reversals: list[float]) -> Pair | None:
    if not motion.linkage.chain.output:
        return None
    outputs = _outputs(motion, np.array([*motion.range, *reversals]))
    return float(outputs.min()), float(outputs.max())


def _pairs(points: Points) -> list[Pair | None]:
    return [(point.real, point.imag) if math.isfinite(abs(point)) else None for point in points.tolist()]


def _by_pose(series: Mapping[str, Points]) -> list[dict[str, Any]]:
    return [dict(zip(series, pose, strict=True)) for pose in zip(*map(_pairs, series.values()), strict=True)]


def _limit_positions(motion: Motion, reversals: list[float]) -> list[LimitPosition]:
    angles = sorted([*reversals, *(motion.limits or [])], key=motion.in_degrees)
    return [
        LimitPosition(
            link="output" if angle in reversals else "crank", crank_angle_deg=motion.in_degrees(angle)[0], joints=joints
        )
        for angle, joints in zip(angles, _by_pose(motion.poses(np.array(angles)).paths()), strict=True)
    ]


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
    elif not motion.limits and least_deg < BUILDABLE["min_transmission_angle_deg"] - 0.05:
        yield f"The transmission angle falls to {least_deg:.1f} degrees, so it will run roughly under load."
