"""A motion's poses, as an analysis lists them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages import Motion, Poses
from linkwright.models.analysis import LimitPosition, Pose
from linkwright.models.linkage import Pair


def poses_at(motion: Motion, angles: Reals) -> list[Pose]:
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


def output_range(motion: Motion, reversals: list[float]) -> Pair | None:
    if not motion.linkage.chain.output:
        return None
    outputs = _outputs(motion, np.array([*motion.range, *reversals]))
    return float(outputs.min()), float(outputs.max())


def _pairs(points: Points) -> list[Pair | None]:
    return [(point.real, point.imag) if math.isfinite(abs(point)) else None for point in points.tolist()]


def _by_pose(series: Mapping[str, Points]) -> list[dict[str, Any]]:
    return [dict(zip(series, pose, strict=True)) for pose in zip(*map(_pairs, series.values()), strict=True)]


def limit_positions(motion: Motion, reversals: list[float]) -> list[LimitPosition]:
    angles = sorted([*reversals, *(motion.limits or [])], key=motion.in_degrees)
    return [
        LimitPosition(
            link="output" if angle in reversals else "crank", crank_angle_deg=motion.in_degrees(angle)[0], joints=joints
        )
        for angle, joints in zip(angles, _by_pose(motion.poses(np.array(angles)).paths()), strict=True)
    ]
