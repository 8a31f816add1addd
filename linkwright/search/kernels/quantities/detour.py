"""How far the tracer swings out from its chord between two targets, on either half of the way."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, dot, load, points, reals, store
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.dyads import SMALL
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.plane import offset_from_segment
from linkwright.search.kernels.terms.peaks import Gauge, Scan, highest_peak, read_scan, refine_peak, scan, value_of
from linkwright.search.kernels.terms.writing import add_angle_derivative, begin, write_total
from linkwright.search.kernels.workspace import COARSE_SAMPLES, FINE_SAMPLES, Poses, Scope, Term, Workspace

AIM, SLACK, NEAR = 0.995, 0.004, 0.75
"""As shares of a target's allowance."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * goal.target_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not scope.is_swept:
        return count
    goal, tracer, targets = work.goal, work.chain.tracer, work.goal.target_count
    for index in range(targets if goal.closed else targets - 1):
        following, allowance, first = (index + 1) % targets, goal.targets[index].allowance, candidate.angles[index]
        last = candidate.angles[following] + (0.0 if following else candidate.sense * math.tau)
        wanted = abs(last - first) / math.tau * scope.samples + 2
        blocks = 1 + int(wanted / LANES) if wanted < FINE_SAMPLES else FINE_SAMPLES // LANES
        step = scan(work, first, last, blocks * LANES, False, work.chain.needed_joints).step
        stretch = Scan(first, step, blocks * LANES, False, scope.samples > COARSE_SAMPLES)
        start, end = load(work.poses[1].joints[tracer])[0], load(work.poses[blocks].joints[tracer])[LANES - 1]
        gauge = deviation_gauge(start, end)
        read_scan(work, gauge, stretch)
        for half in range(2):
            reading, angle = highest_peak(work, stretch, 2 * blocks * half, 2 * blocks * (half + 1))
            term = begin(work.terms[count], value_of(gauge.square_sign, reading) - AIM * allowance)
            term.slack = SLACK * allowance
            if term.value > -NEAR * allowance:
                angle = refine_peak(work, gauge, stretch, angle)[1]
                pose = probe(work, reals(angle, first, last, angle), work.chain.needed_joints)
                offsets, feet = offset_from_segment(load(pose.joints[tracer]), start, end)
                term.value = plane.length(offsets[0]) - AIM * allowance
                if work.wants_rows:
                    share = (angle - first) / (last - first + SMALL)
                    differentiate_swing(work, term, index, plane.unit(offsets[0]), feet[0], share)
            count += 1
    return count


@inline
def deviation_gauge(start: complex, end: complex) -> Gauge:
    """The tracer's distance from the segment between two fixed points."""
    return Gauge(_read, None, (start, end), 1.0)


@inline
def _read(work: Workspace, segment: tuple[complex, complex], pose: Poses) -> Reals:
    offset, _ = offset_from_segment(load(pose.joints[work.chain.tracer]), segment[0], segment[1])
    return dot(offset, offset)


@kernel
def differentiate_swing(work: Workspace, term: Term, index: int, normal: complex, foot: float, share: float) -> None:
    """The probe's lanes hold the peak, which is at `share` of the stretch, and the two ends of its chord."""
    chain, scratch = work.chain, work.scratch
    store(scratch.forces[chain.tracer], points(normal.real, normal.imag) * reals(1.0, foot - 1, -foot, 0.0))
    by_crank = differentiate(chain, scratch, work.poses[0], chain.needed_joints)
    write_total(scratch, work.width, term)
    add_angle_derivative(work, term, index, by_crank[1] + (1 - share) * by_crank[0])
    add_angle_derivative(work, term, (index + 1) % work.goal.target_count, by_crank[2] + share * by_crank[0])
