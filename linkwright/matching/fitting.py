"""Moves, turns, scales and mirrors a mechanism onto new targets. Its proportions stay as they are."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from linkwright.matching.curves import Traced, Wanted
from linkwright.matching.outlines import Alignment, best_alignments
from linkwright.mechanisms import KINDS, Assembly
from linkwright.mechanisms.base import Mechanism, Points, Reals, dot
from linkwright.models.problem import Problem

STEPS, SETTLED, EXACT = 10, 1e-2, 1e-22
NUDGE = 1e-6
MOST_ALIGNMENTS = 4
AS_GOOD = 3.0  # an alignment is tried if it is within this many times the best one's distance


@dataclass(frozen=True)
class Fit:
    assembly: Assembly
    crank_angles_deg: list[float]
    cost: float
    """The sum of the squared misses, over the squared size."""
    scale: float
    mirrored: bool


def fits(problem: Problem, wanted: Wanted, traced: Traced) -> list[Fit]:
    """The best first. A nearly symmetric curve has several, and the constraints may allow only one of them."""
    alignments = best_alignments(wanted.outline, traced.outline)[:MOST_ALIGNMENTS]
    near = [each for each in alignments if each.distance <= AS_GOOD * alignments[0].distance + 1e-5]
    with np.errstate(all="ignore"):
        found = [_fit(problem, wanted, traced, alignment) for alignment in near]
    return sorted(filter(None, found), key=lambda fit: fit.cost)


def _fit(problem: Problem, wanted: Wanted, traced: Traced, alignment: Alignment) -> Fit | None:
    size, centre, mechanism = problem.size, wanted.points.mean(), traced.mechanism
    points = (wanted.points - centre) / size
    points = points.conj() if alignment.mirrored else points
    if wanted.outline.closed:
        laps, shares = np.divmod(alignment.start + (-1 if alignment.reversed else 1) * wanted.shares, 1)
    else:
        laps, shares = np.zeros(len(points)), 1 - wanted.shares if alignment.reversed else wanted.shares
    angles = np.interp(shares, traced.shares, traced.angles) + math.tau * laps
    sense = math.copysign(1, angles[-1] - angles[0])
    if problem.timing:
        offsets = sense * np.abs(
            np.radians(problem.timing.crank_angles_deg) - math.radians(problem.timing.crank_angles_deg[0])
        )
        angles = offsets + (angles - offsets).mean()

    best = None
    for _ in range(STEPS):
        curve = _curve(mechanism, angles)
        factor = np.conj(curve - curve.mean()).dot(points) / (np.abs(curve - curve.mean()) ** 2).sum()
        misses = factor * (curve - curve.mean()) - points
        cost, before = float((np.abs(misses) ** 2).sum()), best[0] if best else math.inf
        if cost < before:
            best = cost, angles, complex(factor), complex(curve.mean())
        if not abs(cost - before) > SETTLED * cost + EXACT:
            break
        speeds = factor * (_curve(mechanism, angles + NUDGE) - curve) / NUDGE
        angles = angles + _slide(factor * (curve - curve.mean()), speeds, misses, bool(problem.timing))
        angles = angles[0] + sense * np.maximum.accumulate(np.minimum(sense * (angles - angles[0]), math.tau))
    if best is None or not best[2]:
        return None
    cost, angles, factor, middle = best
    return _placed(
        mechanism,
        angles[[0, -1]] if problem.task == "line" else angles,
        cost,
        factor * size,
        middle,
        centre,
        alignment.mirrored,
    )


def _curve(mechanism: Mechanism, angles: Reals) -> Points:
    cranks = mechanism.cranks(angles)
    return cranks + mechanism.arm * mechanism.axis(cranks, mechanism.mode)


def _slide(curve: Points, speeds: Points, misses: Points, together: bool) -> Reals:
    """Gauss-Newton's change to the crank angles, made with its change to the place, the turn and the scale in mind."""
    moves = np.array([np.ones_like(curve), np.full_like(curve, 1j), curve, 1j * curve, *([speeds] if together else [])])
    squares = np.abs(speeds) ** 2 + 1e-7 * (np.abs(speeds) ** 2).mean()  # damped, for a tracer at a cusp
    left = moves if together else moves - speeds * dot(moves, speeds) / squares
    matrix = np.einsum("in,jn->ij", left, moves.conj()).real
    if not np.isfinite(matrix).all():
        return np.zeros(len(curve))
    step = np.linalg.solve(matrix + 1e-12 * len(curve) * np.eye(len(moves)), -dot(left, misses).sum(axis=1))
    if together:
        return np.full(len(curve), step[-1])
    return np.asarray(np.clip(-dot(misses + np.einsum("i,in->n", step, moves), speeds) / squares, -0.3, 0.3))


def _placed(
    mechanism: Mechanism, angles: Reals, cost: float, factor: complex, middle: complex, centre: complex, mirrored: bool
) -> Fit:
    sign, turn = -1 if mirrored else 1, cmath.phase(factor)
    pose = {
        name: factor * (complex(path[0]) - mechanism.pivot - middle)
        for name, path in mechanism.joints(angles[:1]).items()
    }
    joints = {name: complex(centre + (point.conjugate() if mirrored else point)) for name, point in pose.items()}
    line = mechanism.frame if mechanism.family == "crank-slider" else cmath.phase(mechanism.trace(angles[:1])[1][0])
    line_deg = (
        math.degrees(math.remainder(sign * (line + turn), math.tau)) if KINDS[mechanism.family].angle_name else 0.0
    )
    degrees = np.degrees(sign * (angles + turn))
    return Fit(
        Assembly(mechanism.family, joints, line_deg),
        (degrees - 360 * (degrees[0] // 360)).tolist(),
        cost,
        abs(factor),
        mirrored,
    )
