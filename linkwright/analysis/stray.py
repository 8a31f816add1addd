"""How far the tracer, or else the output, strays if the holes are out of place. It holds for small errors."""

import math

import numpy as np

from linkwright.analysis.forces import is_locked
from linkwright.geometry import Points, Reals
from linkwright.linkages import Motion
from linkwright.linkages.statics import ALONG_X_AND_Y, balance, hole_forces
from linkwright.models.analysis import HoleShare, Stray
from linkwright.models.base import input_error

DIRECTIONS = np.linspace(0, math.pi, 36, endpoint=False)
DEVIATIONS_IN_A_TOLERANCE = 3


def worst_strays(motion: Motion, angles: Reals, tolerance: float) -> Reals:
    """In each pose, with every hole off by the whole tolerance in the way that does most harm."""
    forces, locked = _influences(motion, angles)
    return np.where(locked, math.inf, tolerance * _worst(np.array(list(forces.values()))))


def stray_of(motion: Motion, angles: Reals, tolerance: float) -> Stray | None:
    """None if a dyad locks at one of the angles, where the stray has no bound."""
    forces, locked = _influences(motion, angles)
    if locked.any():
        return None
    stacked = np.array(list(forces.values()))
    worst, squares = _worst(stacked), np.square(np.abs(stacked)).sum(axis=1)
    shares = squares[:, worst.argmax()] / (squares[:, worst.argmax()].sum() or 1)
    holes = [
        HoleShare(link=link, joint=joint, share=share) for (link, joint), share in zip(forces, shares, strict=True)
    ]
    return Stray(
        of="tracer" if motion.linkage.chain.carrier else "output",
        hole_tolerance=tolerance,
        worst=tolerance * worst.max(),
        rms=tolerance / DEVIATIONS_IN_A_TOLERANCE * math.sqrt(squares.sum(axis=0).max()),
        crank_angle_deg=motion.crank_degrees(angles[[worst.argmax()]])[0],
        input_value=motion.input_values(angles)[worst.argmax()],
        holes=sorted(holes, key=lambda hole: -round(hole.share, 9)),
    )


def _influences(motion: Motion, angles: Reals) -> tuple[dict[tuple[str, str], Points], np.ndarray]:
    """Each hole's force under two unit loads, and where the linkage is locked. An output has only the first load."""
    linkage, chain, poses = motion.linkage, motion.linkage.chain, motion.poses(angles)
    if chain.carrier:
        return hole_forces(linkage, balance(linkage, poses, ALONG_X_AND_Y)), is_locked(poses)
    if not linkage.output:
        raise input_error("hole_tolerance", "this linkage has neither a tracer nor an output that could stray")
    forces = hole_forces(linkage, balance(linkage, poses, on_the_output=math.degrees(1) if linkage.output.turns else 1))
    return {hole: np.array([force, np.zeros_like(force)]) for hole, force in forces.items()}, is_locked(poses)


def _worst(forces: Points) -> Reals:
    with np.errstate(invalid="ignore"):
        along = (np.abs(math.cos(angle) * forces[:, 0] + math.sin(angle) * forces[:, 1]) for angle in DIRECTIONS)
        return np.asarray(np.max([each.sum(axis=0) for each in along], axis=0))
