"""A design's motion as a table."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.drawings.scene import Scene
from linkwright.mechanisms.base import Reals
from linkwright.models.design import Design

STEPS = 360  # in a turn, or in the stroke of a crank that rocks
SAME_POSE = 1e-9  # radians


def motion_csv(design: Design, problem: Mapping[str, Any] | None = None) -> str:
    """A row for each pose of the working motion, in order. Rates are for a crank that moves onward at 1 rad/s."""
    scene = Scene(design, problem)
    angles, targets = _poses(scene)
    mechanism = scene.mechanism
    axes, spins, spin_rates = scene.motion.coupler(angles)
    cranks, arms = mechanism.cranks(angles), mechanism.arm * axes
    velocity = scene.sense * 1j * (cranks + spins * arms)
    acceleration = (1j * spin_rates - spins**2) * arms - cranks

    columns = {"crank_angle_deg": scene.degrees(angles), "target": targets}
    for name, places in mechanism.joints(angles, axes).items():
        columns |= {f"{name}_x": places.real, f"{name}_y": places.imag}
    columns |= {
        "coupler_angle_deg": np.degrees(np.unwrap(np.angle(axes))),
        "transmission_angle_deg": scene.transmission_deg(angles),
        "tracer_vx": velocity.real,
        "tracer_vy": velocity.imag,
        "tracer_ax": acceleration.real,
        "tracer_ay": acceleration.imag,
    }
    rows = (map(_cell, row) for row in zip(*columns.values(), strict=True))
    return "".join(",".join(row) + "\n" for row in (columns, *rows))


def _poses(scene: Scene) -> tuple[Reals, Reals]:
    """Even steps of the crank with the targets' poses among them, and each pose's target from 1, or else 0."""
    steps = STEPS * round(abs(scene.travel) / math.tau) if scene.turns else STEPS
    even = np.linspace(scene.cycle[0], scene.cycle[-1], steps + 1)
    even = even[np.abs(even[:, None] - scene.stops).min(axis=1) > SAME_POSE]
    angles = np.append(scene.stops, even)
    targets = np.append(np.arange(1.0, len(scene.stops) + 1), np.zeros(len(even)))
    order = np.argsort(scene.sense * angles, kind="stable")
    return angles[order], targets[order]


def _cell(value: float) -> str:
    """Fifteen digits are what a spreadsheet keeps. A rate that is unbounded at a limit position is left blank."""
    return f"{value:z.15g}" if math.isfinite(value) else ""
