"""What a load asks of the motor and the pins."""

import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages import Motion, Poses
from linkwright.linkages.statics import balance
from linkwright.models.analysis import Forces, Load
from linkwright.models.base import input_error

LOCKED = 1e-8
"""A dyad's discriminant, below which its forces count as having no bound."""
GREATEST_ADVANTAGE = 1e7


@dataclass(frozen=True)
class Reactions:
    """In each pose. What has no bound is infinite."""

    crank_torque: Reals
    pin_forces: dict[str, Reals]
    mechanical_advantage: Reals


def is_locked(poses: Poses) -> np.ndarray:
    return np.asarray(~(np.min(poses.discriminants, axis=0) > LOCKED))


def reactions_to(load: Load, motion: Motion, angles: Reals) -> Reactions:
    linkage, chain, poses = motion.linkage, motion.linkage.chain, motion.poses(angles)
    if load.force and not chain.carrier:
        raise input_error("load.force", "acts on the tracer, and this linkage has none. Load its output instead")
    if load.output and not chain.output:
        raise input_error("load.output", "this linkage names no output. Name one, or put a force on the tracer")
    force, locked = complex(*load.force or (0, 0)), is_locked(poses)
    loads, pins = balance(linkage, poses, force, load.output or 0), {}
    for joint, links in chain.pin_holders.items():
        forces = [np.abs(loads.forces[link][joint]) for link in links if joint in loads.forces[link]]
        if len(links) > 1:
            pins[joint] = np.where(locked, math.inf, np.max([np.zeros(len(angles)), *forces], axis=0))
    torque = np.where(locked, math.inf, loads.torques["crank"] + 0.0)
    lever = linkage.crank if force or chain.output_slide else 1
    with np.errstate(divide="ignore"):
        advantage = lever * abs(force or load.output or 0) / np.abs(torque)
    return Reactions(torque, pins, np.where(advantage < GREATEST_ADVANTAGE, advantage, math.inf))


def peaks_of(reactions: Reactions, angles_deg: Reals) -> Forces:
    worst = np.abs(reactions.crank_torque).argmax()
    return Forces(
        peak_crank_torque=finite(abs(reactions.crank_torque[worst])),
        crank_angle_deg=angles_deg[worst],
        peak_pin_forces={joint: finite(forces.max()) for joint, forces in reactions.pin_forces.items()},
        least_mechanical_advantage=finite(reactions.mechanical_advantage.min()),
    )


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
