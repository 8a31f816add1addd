"""Fits shapes to the targets, without iteration.

For a given shape the tracer is linear in three complex unknowns:  t = shift + factor e + arm u,  where e is the origin
of the tracer's link and u is its direction. `factor` holds the turn and the scale. A few sums over the marks therefore
give the best place of each shape, and its cost. A joint's box enters as one more observation, with u = 0.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler import lanes
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, conjugate, load, points, reals
from linkwright.search.kernels.goal import (
    ANGLE,
    CRANK,
    FRAME,
    PIVOT_X,
    PIVOT_Y,
    TIMED_FROM_X_AXIS,
)
from linkwright.search.kernels.kinematics.lengths import size_of
from linkwright.search.kernels.plane import TINY, clamp, direction, dot, length, nearest_in, phase, scaled, unit
from linkwright.search.kernels.population.shapes import Stroke
from linkwright.search.kernels.workspace import Workspace

RIDGE = 1e-12
"""Keeps the fit finite where two of the unknowns have the same effect."""
BOX_WEIGHT = 30.0
COSINE_CHARGE = 0.5
"""The miss that counts as much as passing the bound on a cosine by 1."""


class Sums(NamedTuple):
    """Weighted sums over the observations. In a product, the first factor is conjugated."""

    weight: float
    e: complex
    u: complex
    t: complex
    ee: float
    uu: float
    tt: float
    eu: complex
    et: complex
    ut: complex


class Placement(NamedTuple):
    shift: complex
    factor: complex
    arm: complex


@kernel
def screen(work: Workspace, stroke: Stroke, excess: Reals, to_beat: float, start: Candidate) -> tuple[float, int]:
    """If the best shape costs less than `to_beat`, write it into `start`. Returns the lower cost, and its lane or -1.

    A cost is the mean square of the misses, with charges for the constraints that the shape cannot meet.
    """
    goal, chain = work.goal, work.chain
    base = chain.joints[chain.tracer].origin if chain.has_arm else chain.tracer
    e = u = eu = et = ut = hu = points(0.0, 0.0)
    ee, t, tt, count = reals(0.0), 0j, 0.0, 0.0
    for index in range(goal.mark_count):
        pose, mark = work.poses[1 + index], goal.marks[index]
        origin, axis, weight = load(pose.joints[base]), load(pose.directions[chain.carrier]), mark.weight
        back, turned, point = conjugate(origin) * weight, axis * weight, scaled(weight, mark.point)
        e, u, ee, eu = e + conjugate(back), u + turned, ee + (back * origin).real, eu + back * axis
        et, ut, hu = et + back * mark.point, ut + conjugate(axis) * point, hu + turned * mark.heading.conjugate()
        t, tt, count = t + point, tt + dot(point, mark.point), count + weight
    charges, share = (COSINE_CHARGE * excess) * (COSINE_CHARGE * excess), 1 / count
    charges += 2 * goal.orientation_weight**2 * (1.0 - lanes.sqrt(lanes.dot(hu, hu)) * share)
    # The cost without constraints, which rules out most lanes.
    ee_free, uu_free = ee - lanes.dot(e, e) * share + RIDGE, count - lanes.dot(u, u) * share + RIDGE
    eu_free = eu - conjugate(e) * u * share
    et_free, ut_free = et - conjugate(e) * t * share, ut - conjugate(u) * t * share
    explained = uu_free * lanes.dot(et_free, et_free) + ee_free * lanes.dot(ut_free, ut_free)
    explained -= 2.0 * lanes.dot(et_free, eu_free * ut_free)
    least = (tt - dot(t, t) * share - explained / (ee_free * uu_free - lanes.dot(eu_free, eu_free))) * share + charges
    winner, arm = -1, 1.0 if chain.has_arm else 0.0
    for lane in range(LANES):
        if least[lane] < to_beat:
            sums = Sums(
                count, e[lane], arm * u[lane], t, ee[lane], arm * count, tt, arm * eu[lane], et[lane], arm * ut[lane]
            )
            placement, charge = _place(work, lane, stroke.first[lane], sums)
            cost = _cost(sums, placement) * share + charge + charges[lane]
            if cost < to_beat:
                to_beat, winner = cost, lane
                write_start(work, lane, placement, start)
    return to_beat, winner


@inline
def _place(work: Workspace, lane: int, first_angle: float, sums: Sums) -> tuple[Placement, float]:
    """The best place within the bounds, and the charge for what they still lack."""
    goal, chain, count = work.goal, work.chain, sums.weight
    least_scale, most_scale, shortest, longest, longest_arm = proportions(work, lane)
    placement = _fit(sums)
    for index in range(2 * chain.own_boxes):
        box = chain.boxes[index % chain.own_boxes]
        joint = load(work.poses[1].joints[box.joint])[lane]
        place = placement.shift + placement.factor * joint
        if box.joint != chain.tracer and nearest_in(box.low, box.high, place) != place:
            sums = _observed(sums, joint, nearest_in(box.low, box.high, place), BOX_WEIGHT * count)
            placement = _fit(sums)
    factor = placement.factor
    if goal.timing == TIMED_FROM_X_AXIS:
        frame = direction(goal.sense * goal.targets[0].angle - first_angle)
        factor = scaled(max(dot(factor, frame), 1e-3), frame)
    elif chain.frame:
        factor = scaled(dot(factor, chain.frame), chain.frame)
    scale = clamp(length(factor), least_scale, most_scale)
    placement = _fit_arm(sums, scaled(scale, unit(factor)), min(longest_arm, goal.ratio * shortest * scale))
    excess = max(longest / goal.ratio - shortest, 0.0) + max(least_scale / most_scale - 1, 0.0) * shortest
    astray = scale * (excess + (1 - shortest if goal.shortest == CRANK else 0.0))
    for index in range(chain.own_boxes):
        box = chain.boxes[index]
        place = placement.shift + placement.factor * load(work.poses[1].joints[box.joint])[lane]
        astray += length(nearest_in(box.low, box.high, place) - place) if box.joint != chain.tracer else 0.0
    return placement, astray * astray + (_envelope_charge(work, lane, placement) if goal.has_envelope else 0.0)


@kernel
def proportions(work: Workspace, lane: int) -> tuple[float, float, float, float, float]:
    """The least and the greatest scale allowed, the shortest link, the longest length, and the arm's bound."""
    chain, shape = work.chain, work.scratch.trial
    for column in range(CRANK, chain.column_count):
        shape.dimensions[column] = work.scratch.dimensions[column].lanes[lane]
    least_scale, most_scale, shortest, longest, longest_arm = 0.0, math.inf, math.inf, 0.0, work.goal.longest
    for index in range(chain.length_count):
        bounded = chain.lengths[index]
        if bounded.is_arm and chain.has_arm and not work.goal.drives_output:
            longest_arm = min(longest_arm, max(bounded.high, 0.0))
            continue
        size = abs(size_of(bounded, shape.dimensions)) + TINY
        if bounded.high > 0:
            least_scale, most_scale = max(least_scale, bounded.low / size), min(most_scale, bounded.high / size)
        shortest = min(shortest, size) if bounded.is_link else shortest
        longest = max(longest, size) if bounded.is_size else longest
    return least_scale, min(most_scale, work.goal.longest / longest), shortest, longest, longest_arm


@inline
def _envelope_charge(work: Workspace, lane: int, placement: Placement) -> float:
    """A small share of the mean square by which the joints leave the envelope at the marks."""
    box, squares = work.goal.envelope, 0.0
    for index in range(work.goal.mark_count):
        for joint in range(work.chain.own_joints):
            place = placement.shift + placement.factor * load(work.poses[1 + index].joints[joint])[lane]
            outside = nearest_in(box.low, box.high, place) - place
            squares += dot(outside, outside) if joint != work.chain.tracer else 0.0
    return 0.1 * squares / work.goal.mark_count


@inline
def _observed(sums: Sums, joint: complex, place: complex, weight: float) -> Sums:
    e, t = scaled(weight, joint), scaled(weight, place)
    ee, tt, et = sums.ee + dot(e, joint), sums.tt + dot(t, place), sums.et + e.conjugate() * place
    return Sums(sums.weight + weight, sums.e + e, sums.u, sums.t + t, ee, sums.uu, tt, sums.eu, et, sums.ut)


@kernel
def _fit(sums: Sums) -> Placement:
    share = 1 / sums.weight
    ee, uu = sums.ee - share * dot(sums.e, sums.e) + RIDGE, sums.uu - share * dot(sums.u, sums.u) + RIDGE
    eu, et = sums.eu - scaled(share, sums.e.conjugate() * sums.u), sums.et - scaled(share, sums.e.conjugate() * sums.t)
    ut = sums.ut - scaled(share, sums.u.conjugate() * sums.t)
    return _fit_arm(sums, scaled(1 / (ee * uu - dot(eu, eu)), scaled(uu, et) - eu * ut), math.inf)


@kernel
def _fit_arm(sums: Sums, factor: complex, longest: float) -> Placement:
    share, rest = 1 / sums.weight, sums.t - factor * sums.e
    pull = sums.ut - sums.eu.conjugate() * factor - scaled(share, sums.u.conjugate() * rest)
    arm = scaled(1 / (sums.uu - share * dot(sums.u, sums.u) + RIDGE), pull)
    arm = scaled(min(longest / (length(arm) + TINY), 1.0), arm)
    return Placement(scaled(share, rest - arm * sums.u), factor, arm)


@inline
def _cost(sums: Sums, placement: Placement) -> float:
    shift, factor, arm = placement
    squares = sums.tt + sums.weight * dot(shift, shift) + sums.ee * dot(factor, factor) + sums.uu * dot(arm, arm)
    products = dot(shift, factor * sums.e + arm * sums.u - sums.t) + dot(factor, arm * sums.eu - sums.et)
    return squares + 2 * (products - dot(arm, sums.ut))


@inline
def write_start(work: Workspace, lane: int, placement: Placement, start: Candidate) -> None:
    chain, dimensions, scale = work.chain, start.dimensions, length(placement.factor)
    for column in range(CRANK, chain.column_count):
        factor = 1.0 if chain.column_kinds[column] == ANGLE else scale
        dimensions[column] = factor * work.scratch.dimensions[column].lanes[lane]
    dimensions[PIVOT_X], dimensions[PIVOT_Y] = placement.shift.real, placement.shift.imag
    dimensions[FRAME] = phase(placement.factor)
    if chain.has_arm and not work.goal.drives_output:
        arm, tracer = placement.arm * unit(placement.factor).conjugate(), chain.joints[chain.tracer]
        dimensions[tracer.x], dimensions[tracer.y] = arm.real, arm.imag
    for number in range(chain.dyad_count):
        start.modes[number] = work.scratch.modes[number].lanes[lane]
