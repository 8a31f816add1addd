"""A motion's poses, as an analysis lists them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from linkwright.analysis.forces import finite
from linkwright.analysis.struts import leverage_ratios, transmission_angles_deg
from linkwright.geometry import Points, Reals
from linkwright.linkages import Linkage, Motion, Poses
from linkwright.linkages.course import NO_END
from linkwright.models.analysis import AnalysisRequest, LimitPosition, Pose
from linkwright.models.base import input_error, suggest
from linkwright.models.linkage import Pair

FURTHEST_CENTRE = 1e6  # in sizes
_POSES = TypeAdapter(list[Pose])


def poses_at(motion: Motion, angles: Reals, request: AnalysisRequest) -> list[Pose]:
    linkage, poses, nothing = motion.linkage, motion.poses(angles, rates=True), [None] * len(angles)
    lines = [poses.turns[slide.link] * line for slide, line in linkage.directions.items()]
    transmissions = np.where(np.isin(angles, motion.toggles), 0.0, np.degrees(poses.transmission_angles()))
    columns: dict[str, list[Any]] = {
        "crank_angle_deg": motion.crank_degrees(angles),
        "input_value": motion.input_values(angles).tolist(),
        "joints": _by_pose(poses.paths()),
        "velocities": _by_pose({joint: poses.velocities[joint] for joint in linkage.joints}),
        "accelerations": _by_pose({joint: poses.accelerations[joint] for joint in linkage.joints}),
        "slide_angles_deg": np.degrees(np.unwrap(np.angle(lines))).T.tolist() if lines else [[]] * len(angles),
        "transmission_angle_deg": transmissions.tolist(),
        "tracer_velocity": nothing,
        "tracer_acceleration": nothing,
    }
    if linkage.output:
        columns["output"] = _outputs(motion, angles).tolist()
        columns["output_velocity"], columns["output_acceleration"] = map(_figures, linkage.output.rates(linkage, poses))
    if linkage.chain.carrier:
        columns["coupler_angle_deg"] = np.degrees(np.unwrap(np.angle(linkage.carrier_axes(poses)))).tolist()
        columns["tracer_velocity"] = [each["tracer"] for each in columns["velocities"]]
        columns["tracer_acceleration"] = [each["tracer"] for each in columns["accelerations"]]
    series: dict[str, Mapping[str, Any]] = {
        "struts": {name: strut.length.lengths(poses) for name, strut in linkage.struts.items()},
        "strut_angles_deg": transmission_angles_deg(linkage, poses),
        "leverage_ratios": leverage_ratios(linkage, poses, request),
        "instant_centres": {link: _instant_centres(linkage, poses, link) for link in request.instant_centres or ()},
    }
    columns |= {name: _by_pose(each) for name, each in series.items() if each}
    return _POSES.validate_python([dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)])


def _instant_centres(linkage: Linkage, poses: Poses, name: str) -> Points:
    """The point of a link that is at rest. It is not finite where the link does not turn."""
    if (link := linkage.chain.link_named(name)) not in linkage.chain.hinges:
        message = f"there is no moving link {link!r}; {suggest(link, linkage.chain.hinges)}"
        raise input_error("instant_centres", message, "unknown_name")
    joint = linkage.chain.hinges[link]
    with np.errstate(all="ignore"):
        way = 1j * poses.velocities[joint] / poses.angular_velocities[link]
    return np.where(np.abs(way) < FURTHEST_CENTRE * linkage.size, poses.path(joint) + way, np.nan)


def _outputs(motion: Motion, angles: Reals) -> Reals:
    """Poses in between keep the angle of an output that turns fully continuous, however few the angles are."""
    dense = np.union1d(angles, motion.spread(721))
    return motion.linkage.outputs(motion.poses(dense))[np.searchsorted(dense, angles)]


def output_range(motion: Motion, reversals: list[float]) -> Pair | None:
    if not motion.linkage.output:
        return None
    outputs = _outputs(motion, np.array([*motion.range, *reversals]))
    return float(outputs.min()), float(outputs.max())


def pairs_of(points: Points) -> list[Pair | None]:
    pairs: list[Pair | None] = list(zip(points.real.tolist(), points.imag.tolist(), strict=True))
    for index in np.flatnonzero(~np.isfinite(points)):
        pairs[index] = None
    return pairs


def _figures(values: Reals) -> list[float | None]:
    return list(map(finite, values.tolist()))


def _by_pose(series: Mapping[str, Any]) -> list[dict[str, Any]]:
    lists = (pairs_of(each) if np.iscomplexobj(each) else _figures(each) for each in series.values())
    return [dict(zip(series, pose, strict=True)) for pose in zip(*lists, strict=True)]


def limit_positions(motion: Motion, reversals: list[float]) -> list[LimitPosition]:
    driven = "crank" if motion.linkage.is_cranked else "input"
    ends = zip(motion.limits or (), motion.ends, strict=False)
    names = {limit: end or driven for limit, end in ends if end != NO_END} | dict.fromkeys(reversals, "output")
    angles = np.array(sorted(names, key=motion.in_degrees))
    return [
        LimitPosition(link=names[angle], crank_angle_deg=motion.crank_at(angle)[0], input_value=value, joints=joints)
        for angle, value, joints in zip(
            angles.tolist(), motion.input_values(angles), _by_pose(motion.poses(angles).paths()), strict=True
        )
    ]
