"""The motion of a given mechanism."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.analysis.assembling import assemble
from linkwright.analysis.motion import AT_A_CHANGE, ROUNDING, Motion, grashof_class
from linkwright.analysis.straight import straight_strokes
from linkwright.mechanisms.base import Points, Reals
from linkwright.models.analysis import Analysis, Cognate, LimitPosition, Linkage, Pair, Pose, with_options
from linkwright.models.base import input_error
from linkwright.models.constraints import BUILDABLE
from linkwright.models.design import Design

STRAIGHT_SHARE = 0.005  # of the curve's size: the default tolerance
SCAN = 3600  # poses among which to look for the output's reversals
AT_REST = 1e-6  # an output's rate below this has no sign
NEARLY_LOCKED_DEG = 3.0


def analyze(
    mechanism: Mapping[str, Any] | Design | Cognate | Linkage,
    *,
    steps: int | None = None,
    straight_tolerance: float | None = None,
) -> Analysis:
    """How a mechanism moves: a design, or any `mechanism` with its `joints` and its guide or slot angle.

    `steps` is the number of poses, 360 by default. `straight_tolerance` is how far a straight stroke may deviate.
    Raises `InputError` if the joints do not make a mechanism that can move.
    """
    linkage = Linkage.parse(with_options(mechanism, steps, straight_tolerance))
    motion = Motion(assemble(linkage).build())
    low, high = motion.range
    if high - low < 100 * AT_A_CHANGE:
        raise input_error("joints", "the links are stretched out in one line, so the mechanism cannot move")
    curve = motion.tracer(np.linspace(low, high, SCAN))
    size = math.hypot(np.ptp(curve.real), np.ptp(curve.imag))
    tolerance = linkage.straight_tolerance or STRAIGHT_SHARE * max(size, ROUNDING * motion.mechanism.crank)
    reversals = _output_reversals(motion)
    stroke = reversals[1] - reversals[0] if len(reversals) == 2 and not motion.limits else None
    return Analysis(
        mechanism=linkage.mechanism,
        lengths=motion.mechanism.lengths,
        grashof=grashof_class(motion.mechanism),
        full_rotation=motion.limits is None,
        crank_range_deg=(math.degrees(low), math.degrees(high)),
        min_transmission_angle_deg=math.degrees(motion.least_transmission()),
        limit_positions=_limit_positions(motion, reversals),
        time_ratio=stroke and max(stroke / (high - low - stroke), (high - low - stroke) / stroke),
        straight_tolerance=tolerance,
        straight_strokes=straight_strokes(motion, tolerance),
        warnings=list(_warnings(motion)),
        poses=_poses(motion, np.linspace(low, high, linkage.steps, endpoint=motion.limits is not None)),
    )


def _poses(motion: Motion, angles: Reals) -> list[Pose]:
    mechanism = motion.mechanism
    axes, spins, spin_rates = motion.coupler(angles)
    cranks, arms = mechanism.cranks(angles), mechanism.arm * axes
    locked = np.isin(angles, motion.limits or [])
    unbounded = np.nan if mechanism.arm else 0  # a tracer on the crank pin does not feel the coupler
    spins, spin_rates = np.where(locked, unbounded, spins), np.where(locked, unbounded, spin_rates)
    columns = {
        "crank_angle_deg": np.degrees(angles).tolist(),
        "joints": _joints(motion, angles),
        "coupler_angle_deg": np.degrees(np.unwrap(np.angle(axes))).tolist(),
        "transmission_angle_deg": np.degrees(np.arccos(np.abs(mechanism.lean(cranks)).clip(locked, 1))).tolist(),
        "tracer_velocity": _pairs(1j * (cranks + spins * arms)),
        "tracer_acceleration": _pairs((1j * spin_rates - spins**2) * arms - cranks),
    }
    return [Pose(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def _pairs(points: Points) -> list[Pair | None]:
    return [(point.real, point.imag) if math.isfinite(abs(point)) else None for point in points.tolist()]


def _joints(motion: Motion, angles: Reals) -> list[dict[str, Any]]:
    paths = motion.mechanism.joints(angles, motion.coupler(angles).axes)
    return [dict(zip(paths, pose, strict=True)) for pose in zip(*map(_pairs, paths.values()), strict=True)]


def _output_reversals(motion: Motion) -> list[float]:
    """The crank angles at which the output turns back, by bisection."""
    low, high = motion.range
    angles = low + (high - low) * (np.arange(SCAN) + 0.5) / SCAN
    rates = motion.output_rate(angles)
    angles, signs = angles[np.abs(rates) > AT_REST], np.sign(rates[np.abs(rates) > AT_REST])
    if len(angles) and not motion.limits:
        angles, signs = np.append(angles, angles[0] + high - low), np.append(signs, signs[0])
    turns = np.flatnonzero(signs[:-1] != signs[1:])
    before, after = angles[turns], angles[turns + 1]
    for _ in range(45):
        middle = (before + after) / 2
        onward = np.sign(motion.output_rate(middle)) == signs[turns]
        before, after = np.where(onward, middle, before), np.where(onward, after, middle)
    return sorted(np.where(after > high - ROUNDING, np.maximum(after - (high - low), low), after).tolist())


def _limit_positions(motion: Motion, reversals: list[float]) -> list[LimitPosition]:
    angles = sorted([*reversals, *(motion.limits or [])], key=motion.in_degrees)
    return [
        LimitPosition(
            link="output" if angle in reversals else "crank", crank_angle_deg=motion.in_degrees(angle)[0], joints=joints
        )
        for angle, joints in zip(angles, _joints(motion, np.array(angles)), strict=True)
    ]


def _warnings(motion: Motion) -> Iterator[str]:
    low, high = (round(math.degrees(angle), 2) for angle in motion.range)
    least, changes = math.degrees(motion.least_transmission()), motion.change_points()
    if motion.limits:
        yield f"The crank cannot turn fully. It rocks from {low:zg} to {high:zg} degrees, and locks at each end."
        if min(abs(limit - motion.mechanism.start) for limit in motion.limits) < AT_A_CHANGE:
            yield "The given pose is a limit position, which does not show the assembly mode. One of the two was taken."
    if changes:
        where = ", ".join(f"{round(motion.in_degrees(angle)[0], 2):zg}" for angle in changes)
        yield (
            f"There is a change point with the crank at {where} degrees. The poses continue the smooth motion, "
            "but a real linkage can fold into its other form there unless something guides it."
        )
        if motion.starts_at_a_change:
            yield "The given pose is a change point. The motion in which the coupler turns least was taken."
        if not motion.limits and high - low > 361:
            yield "The motion repeats only after two turns of the crank, and the poses cover both."
    elif not motion.limits and least < NEARLY_LOCKED_DEG:
        yield f"The transmission angle falls to {least:.2g} degrees. With any play, it can lock or flip there."
    elif not motion.limits and least < BUILDABLE["min_transmission_angle_deg"] - 0.05:
        yield f"The transmission angle falls to {least:.1f} degrees, so it will run roughly under load."
