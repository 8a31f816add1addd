"""The residuals of each task that has a tracer. Every function here returns the number of terms so far."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    conjugate,
    dot,
    everywhere,
    load,
    points,
    reals,
    store,
    where,
)
from linkwright.search.kernels.goal import MOTION
from linkwright.search.kernels.kinematics.placing import differentiate, place_chain, place_targets
from linkwright.search.kernels.terms.writing import (
    add_angle_derivative,
    add_derivative,
    add_stroke_derivative,
    begin,
    write_lanes,
    write_values,
)
from linkwright.search.kernels.workspace import Workspace


@kernel
def miss_targets(work: Workspace, candidate: Candidate) -> int:
    """For each target, the tracer's miss in x and in y, and for a motion its link's miss in orientation."""
    goal, chain, scratch = work.goal, work.chain, work.scratch
    count, stride = goal.target_count, 3 if goal.task == MOTION else 2
    for block in range(place_targets(work, candidate, chain.needed_joints)):
        pose, first = work.poses[1 + block], block * LANES
        a, b, c, d = goal.targets[first], goal.targets[first + 1], goal.targets[first + 2], goal.targets[first + 3]
        miss = load(pose.joints[chain.tracer]) - _gathered(a.point, b.point, c.point, d.point)
        for part in range(stride):
            values = miss.imag if part else miss.real
            if part == 2:
                values = _orientation_misses(work, candidate, block) * goal.orientation_weight
            if not work.wants_rows:
                write_values(values, work.terms, first * stride + part, stride)
                continue
            if part < 2:
                store(scratch.forces[chain.tracer], 1j if part else 1 + 0j)
            else:
                store(scratch.torques[chain.carrier], goal.orientation_weight)
            by_crank = differentiate(chain, scratch, pose, chain.needed_joints)
            write_lanes(scratch, work.width, values, work.terms, first * stride + part, stride)
            for lane in range(min(LANES, count - first)):
                term = work.terms[(first + lane) * stride + part]
                add_angle_derivative(work, term, first + lane, by_crank[lane])
                if part == 2:
                    add_derivative(term, work.width, goal.offset, -goal.orientation_weight)
    return count * stride


@inline
def _orientation_misses(work: Workspace, candidate: Candidate, block: int) -> Reals:
    axes = load(work.poses[1 + block].directions[work.chain.carrier])
    axes *= plane.direction(-candidate.dimensions[work.goal.offset])
    targets, first = work.goal.targets, block * LANES
    a, b, c, d = targets[first], targets[first + 1], targets[first + 2], targets[first + 3]
    lags = axes * conjugate(_gathered(a.heading, b.heading, c.heading, d.heading))
    return reals(plane.phase(lags[0]), plane.phase(lags[1]), plane.phase(lags[2]), plane.phase(lags[3]))


@inline
def _gathered(a: complex, b: complex, c: complex, d: complex) -> Points:
    return points(reals(a.real, b.real, c.real, d.real), reals(a.imag, b.imag, c.imag, d.imag))


@kernel
def miss_line(work: Workspace, candidate: Candidate, samples: int, weight: float) -> int:
    """The tracer's misses across a line of length 1, and then those along it, at Chebyshev's points of the stroke.

    On those points least squares comes close to the least largest deviation. Along the line, the tracer misses only
    at the ends of the stroke and where it overshoots them.
    """
    goal, chain, scratch, blocks = work.goal, work.chain, work.scratch, samples // LANES
    first, sweep = candidate.angles[0], candidate.angles[1] - candidate.angles[0]
    along = goal.targets[1].point - goal.targets[0].point
    for block in range(blocks):
        store(work.poses[1 + block].angle, first + sweep * _chebyshev_shares(block, samples))
    place_chain(chain, scratch, work.poses, 1, 1 + blocks, chain.needed_joints)
    for part in range(2):
        for block in range(blocks):
            pose, shares, start = work.poses[1 + block], _chebyshev_shares(block, samples), block * LANES
            tracer, start = load(pose.joints[chain.tracer]), start + part * samples
            normal, factor, wanted = plane.left(along), reals(weight), reals(0.0)
            if part:
                position, at_an_end = dot(tracer, along), abs(shares - 0.5) > 0.5 - 1e-9
                normal, factor = along, where(at_an_end, 1.0, where(abs(position) > 0.5, 1.0, 0.0))
                wanted = where(where(at_an_end, shares - 0.5, position) > 0.0, 0.5, -0.5)
            if everywhere(factor < 1e-9):
                for lane in range(LANES):
                    add_derivative(begin(work.terms[start + lane], 0.0), work.width, 0, 0.0)
                continue
            store(scratch.forces[chain.tracer], points(normal.real, normal.imag) * factor)
            by_crank = differentiate(chain, scratch, pose, chain.needed_joints)
            write_lanes(scratch, work.width, factor * (dot(tracer, normal) - wanted), work.terms, start, 1)
            for lane in range(LANES):
                add_stroke_derivative(work, work.terms[start + lane], shares[lane], by_crank[lane])
    return 2 * samples


@inline
def _chebyshev_shares(block: int, samples: int) -> Reals:
    angles = (reals(0.0, 1.0, 2.0, 3.0) + LANES * block) * (math.pi / (samples - 1))
    return 0.5 - 0.5 * plane.directions(angles).real
