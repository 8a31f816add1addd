"""A linkage's motion as a table."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.drawings.scene import Scene, Subject
from linkwright.geometry import Reals
from linkwright.spreadsheets import csv_text

STEPS = 360  # in a turn, or in the stroke of a crank that rocks
SAME_POSE = 1e-9  # radians


def motion_csv(design: Subject, problem: Mapping[str, Any] | None = None) -> str:
    """A row for each pose of the working motion, in order. Rates are for a crank that moves onward at 1 rad/s."""
    scene = Scene(design, problem)
    angles, targets = _rows(scene)
    poses = scene.motion.poses(angles, rates=True)
    columns = [("crank_angle_deg", scene.degrees(angles)), ("target", targets)]
    for name, places in poses.paths().items():
        columns += [(f"{name}_x", places.real), (f"{name}_y", places.imag)]
    if scene.chain.carrier:
        columns.append(("coupler_angle_deg", np.degrees(np.unwrap(np.angle(scene.linkage.carrier_axes(poses))))))
    columns.append(("transmission_angle_deg", np.degrees(poses.transmission_angles())))
    if scene.chain.carrier:
        for kind, rates in (("v", scene.sense * poses.velocities["tracer"]), ("a", poses.accelerations["tracer"])):
            columns += [(f"tracer_{kind}x", rates.real), (f"tracer_{kind}y", rates.imag)]
    if scene.chain.output:
        columns.append(("output", scene.linkage.outputs(poses)))
    headings, values = zip(*columns, strict=True)
    header = "".join(csv_text(headings, [], ascii_only="".join(headings).isascii())).rstrip("\r\n")
    return "".join(line + "\n" for line in (header, *(",".join(map(_cell, row)) for row in zip(*values, strict=True))))


def _rows(scene: Scene) -> tuple[Reals, Reals]:
    """Even steps of the crank with the targets' poses among them, and each pose's target from 1, or else 0."""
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
