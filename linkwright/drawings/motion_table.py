"""A linkage's motion as a table."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.analysis.forces import has_forces, reactions_to
from linkwright.analysis.struts import leverage_ratios, transmission_angles_deg
from linkwright.drawings.scene import Scene, Subject
from linkwright.geometry import Points, Reals
from linkwright.linkages import Poses
from linkwright.models.linkage import PosedLinkage
from linkwright.spreadsheets import csv_text

STEPS = 360  # in a turn, or in the stroke of an input that goes back and forth
SAME_POSE = 1e-9  # radians

Column = tuple[str, Reals]


def motion_csv(design: Subject, problem: Mapping[str, Any] | None = None) -> str:
    """A row for each pose of the working motion, in order. The input moves onward by a radian or a unit a second."""
    scene = Scene(design, problem)
    angles, targets = _rows(scene)
    poses = scene.motion.poses(angles, rates=True)
    columns = [("crank_angle_deg" if scene.linkage.is_cranked else "input_value", scene.places(angles))]
    columns.append(("target", targets))
    for name, places in poses.paths().items():
        columns += _components(f"{name}_", places)
    if scene.chain.carrier:
        columns.append(("coupler_angle_deg", np.degrees(np.unwrap(np.angle(scene.linkage.carrier_axes(poses))))))
    columns.append(("transmission_angle_deg", np.degrees(poses.transmission_angles())))
    if scene.chain.carrier:
        columns += _rates(scene, poses, "tracer")
    if scene.linkage.output:
        columns.append(("output", scene.linkage.outputs(poses)))
    columns += _machine_columns(scene, angles, poses)
    # A design or an analysis does not hold its loads.
    if not isinstance(design, PosedLinkage) and has_forces(scene.linkage, scene.request):
        reactions = reactions_to(scene.request, scene.motion, angles)
        columns.append(("input_force", reactions.input_force))
        columns += [(f"{joint}_force", forces) for joint, forces in reactions.pin_forces.items()]
        columns += _components("shaking_force_", reactions.shaking_force) if scene.request.speed_rpm else []
    headings, values = zip(*columns, strict=True)
    header = "".join(csv_text(headings, [], ascii_only="".join(headings).isascii())).rstrip("\r\n")
    return "".join(line + "\n" for line in (header, *(",".join(map(_cell, row)) for row in zip(*values, strict=True))))


def _components(stem: str, vectors: Points) -> list[Column]:
    return [(f"{stem}x", vectors.real), (f"{stem}y", vectors.imag)]


def _rates(scene: Scene, poses: Poses, joint: str) -> list[Column]:
    velocities = scene.sense * poses.velocities[joint]
    return _components(f"{joint}_v", velocities) + _components(f"{joint}_a", poses.accelerations[joint])


def _machine_columns(scene: Scene, angles: Reals, poses: Poses) -> Iterator[Column]:
    linkage = scene.linkage
    if linkage.is_cranked:
        yield "input_value", scene.motion.input_values(angles)
    elif linkage.chain.has_crank:
        yield "crank_angle_deg", np.array(scene.motion.crank_degrees(angles))
    if linkage.output:
        velocities, accelerations = linkage.output.rates(linkage, poses)
        yield from (("output_velocity", scene.sense * velocities), ("output_acceleration", accelerations))
    for joint in (joint for joint in linkage.joints if joint not in ("tracer", *linkage.links["ground"])):
        yield from _rates(scene, poses, joint)
    transmissions, leverages = transmission_angles_deg(linkage, poses), leverage_ratios(linkage, poses, scene.request)
    for name, strut in linkage.struts.items():
        yield f"{name}_length", strut.length.lengths(poses)
        for ending, series in (("transmission_deg", transmissions), ("leverage_ratio", leverages)):
            yield from [(f"{name}_{ending}", series[name])] if name in series else []
    for link, centres in scene.instant_centres(angles).items():
        yield from _components(f"{link}_instant_centre_", centres)


def _rows(scene: Scene) -> tuple[Reals, Reals]:
    """Even steps of the input with the targets' poses among them, and each pose's target from 1, or else 0."""
    steps = STEPS * round(abs(scene.travel) / math.tau) if scene.turns else STEPS
    even = np.linspace(scene.cycle[0], scene.cycle[-1], steps + 1)
    even = even[np.abs(even[:, None] - scene.stops).min(axis=1, initial=math.inf) > SAME_POSE]
    angles = np.append(scene.stops, even)
    targets = np.append(np.arange(1.0, len(scene.stops) + 1), np.zeros(len(even)))
    order = np.argsort(scene.sense * angles, kind="stable")
    return angles[order], targets[order]


def _cell(value: float) -> str:
    """Fifteen digits are what a spreadsheet keeps. A rate that is unbounded at a limit position is left blank."""
    return f"{value:z.15g}" if math.isfinite(value) else ""
