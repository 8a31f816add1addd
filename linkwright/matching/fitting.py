"""Moves, turns, scales and mirrors a mechanism onto new targets. Its proportions stay as they are."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Points, Reals, dot
from linkwright.linkages import Linkage, motion_of
from linkwright.matching.curves import Traced, Wanted, traced_between, wanted_by
from linkwright.matching.outlines import Alignment, best_alignments
from linkwright.matching.parts import evenly, part_alignments
from linkwright.models.problem import Problem
from linkwright.tasks.timing import best_crank_angles_deg, estimated_travels

STEPS, SETTLED, EXACT = 10, 1e-2, 1e-22
NUDGE = 1e-6
MOST_ALIGNMENTS = 4
AS_GOOD = 3.0  # an alignment is tried if it is within this many times the best one's distance


@dataclass(frozen=True)
class Fit:
    linkage: Linkage
    crank_angles_deg: list[float]
    cost: float
    """The sum of the squared misses, over the squared size."""
    scale: float
    mirrored: bool
    is_as_it_was: bool = False
    """Whether it has the crank angles and the place that it had in a problem with much the same targets."""


def fits(problem: Problem, wanted: Wanted, traced: Traced, as_a_part: bool = False) -> list[Fit]:
    """The best first. A nearly symmetric curve has several, and the constraints may allow only one of them."""
    if as_a_part:
        found_parts = part_alignments(wanted.outline, evenly(traced)[None], traced.outline.closed)
        places = {(it.mirrored, it.reversed, round(it.start, 2)): it for it, _ in reversed(found_parts)}
        alignments = sorted(places.values())[:MOST_ALIGNMENTS]
    else:
        alignments = best_alignments(wanted.outline, traced.outline)[:MOST_ALIGNMENTS]
    near = [each for each in alignments if each.distance <= AS_GOOD * alignments[0].distance + 1e-5]
    with np.errstate(all="ignore"):
        found = [_fit(problem, wanted, traced, alignment) for alignment in near]
    return sorted(filter(None, found), key=lambda fit: fit.cost)


def fits_of(problem: Problem, linkage: Linkage) -> list[Fit]:
    """For a linkage that has no stroke of its own, so that its whole motion is matched."""
    if problem.drives_output:
        return [onto_the_pivots(problem, linkage)]
    motion, found = motion_of(linkage), []
    for wanted in wanted_by(problem):
        closed = wanted.outline.closed
        if not (closed and motion.limits) and (traced := traced_between(linkage, *motion.range, closed, False)):
            found += fits(problem, wanted, traced)
    return found


def onto_the_pivots(problem: Problem, linkage: Linkage, scale: float = 1, mirrored: bool = False) -> Fit:
    """For a function or a stroke, which any place and turn serve alike. The scale is for an output that slides."""
    crank, output, _ = problem.pivots
    linkage = linkage.transformed(mirrored=True) if mirrored else linkage
    other = linkage.joints["crank_pin"] if problem.is_a_lever else linkage.output_pivot
    factor = scale if other is None else (output - crank) / (other - linkage.pivot)
    placed = linkage.transformed(factor, crank - factor * linkage.pivot)
    angles = best_crank_angles_deg(problem, placed)
    return Fit(placed.at(math.radians(angles[0])), angles, 0.0, abs(factor), mirrored)


def _fit(problem: Problem, wanted: Wanted, traced: Traced, alignment: Alignment) -> Fit | None:
    size, centre, linkage = problem.size, wanted.points.mean(), traced.linkage
    points = (wanted.points - centre) / size
    points = points.conj() if alignment.mirrored else points
    shares = (not wanted.outline.closed) - wanted.shares if alignment.reversed else wanted.shares
    shares = alignment.start + alignment.length * shares
    laps, shares = np.divmod(shares, 1) if traced.outline.closed else (np.zeros(len(points)), shares)
    angles = np.interp(shares, traced.shares, traced.angles) + math.tau * laps
    sense = math.copysign(1, angles[-1] - angles[0])
    if problem.crank_timing:
        offsets = sense * estimated_travels(problem, problem.crank_timing)
        angles = offsets + (angles - offsets).mean()

    best = None
    for _ in range(STEPS):
        curve, ahead = linkage.poses(np.append(angles, angles + NUDGE)).positions["tracer"].reshape(2, -1)
        factor = np.conj(curve - curve.mean()).dot(points) / (np.abs(curve - curve.mean()) ** 2).sum()
        misses = factor * (curve - curve.mean()) - points
        cost, before = float((np.abs(misses) ** 2).sum()), best[0] if best else math.inf
        if cost < before:
            best = cost, angles, complex(factor), complex(curve.mean())
        if not abs(cost - before) > SETTLED * cost + EXACT:
            break
        speeds = factor * (ahead - curve) / NUDGE
        angles = angles + _slide(factor * (curve - curve.mean()), speeds, misses, bool(problem.crank_timing))
        angles = angles[0] + sense * np.maximum.accumulate(np.minimum(sense * (angles - angles[0]), math.tau))
    if best is None or not best[2]:
        return None
    cost, angles, factor, middle = best
    placed = linkage.at(angles[0]).transformed(shift=-linkage.pivot - middle)
    degrees = np.degrees(angles[[0, -1]] if problem.task == "line" else angles) + math.degrees(cmath.phase(factor))
    degrees *= -1 if alignment.mirrored else 1
    return Fit(
        placed.transformed(factor * size, complex(centre), alignment.mirrored),
        (degrees - 360 * (degrees[0] // 360)).tolist(),
        cost,
        abs(factor) * size,
        alignment.mirrored,
    )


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
