"""The tracer's misses across a line of length 1, and then those along it, at Chebyshev's points of the stroke.

On those points least squares comes close to the least largest deviation. Along the line, the tracer misses only at the
ends of the stroke and where it overshoots them.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, dot, everywhere, load, points, reals, store, where
from linkwright.search.kernels.goal import SQUARES, Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import differentiate, place_chain, probe
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.quantities.detour import deviation_gauge
from linkwright.search.kernels.quantities.transmission import tightest_angles
from linkwright.search.kernels.terms.peaks import highest_peak, read_scan, refine_peak, scan, value_of
from linkwright.search.kernels.terms.writing import add_derivative, add_stroke_derivative, begin, write_lanes
from linkwright.search.kernels.workspace import (
    FINE_SAMPLES,
    LINE_SAMPLES,
    MINIMAX_SAMPLES,
    Scope,
    Workspace,
    most_misses,
)


def most_terms(goal: Goal, chain: Chain) -> int:
    return most_misses(goal)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    samples, weight = integer(MINIMAX_SAMPLES), 1.0
    if scope.objective == SQUARES or scope.holds_fit:  # the weight makes the sum of squares about the largest square
        samples, weight = LINE_SAMPLES, math.sqrt(2 / LINE_SAMPLES)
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


@kernel
def line_deviation(work: Workspace, candidate: Candidate) -> float:
    """The tracer's largest distance from the line over the stroke, or from the line's ends at those of the stroke."""
    chain, start, end = work.chain, work.goal.targets[0].point, work.goal.targets[1].point
    gauge = deviation_gauge(start, end)
    pose = probe(work, tightest_angles(work, candidate, False), chain.needed_joints)  # where a link can whip round
    tracers, readings = load(pose.joints[chain.tracer]), gauge.read(work, gauge.subject, pose)
    ends = max(plane.length(tracers[2] - start), plane.length(tracers[3] - end))
    stroke = scan(work, candidate.angles[0], candidate.angles[1], FINE_SAMPLES, False, chain.needed_joints)
    read_scan(work, gauge, stroke)
    reading = refine_peak(work, gauge, stroke, highest_peak(work, stroke, 0, FINE_SAMPLES)[1])[0]
    return max(value_of(gauge.square_sign, max(reading, readings[0], readings[1])), ends)
