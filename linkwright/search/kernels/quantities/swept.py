"""The constraints that depend on the motion between the targets. Each function returns the number of terms so far."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, load, points, reals, store
from linkwright.search.kernels.goal import GROUND_LINK, MARGIN, SLOT
from linkwright.search.kernels.kinematics.dyads import SMALL
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.quantities.constraints import tightest_angles
from linkwright.search.kernels.terms.peaks import (
    Scan,
    bound_peaks,
    cosine_gauge,
    deviation_gauge,
    highest_peak,
    intrusion_gauge,
    offset_from_segment,
    read,
    read_scan,
    refine_peak,
    scan,
    value_of,
    wall_gauge,
)
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_stroke_derivative, begin, write_total
from linkwright.search.kernels.workspace import ARCS, COARSE_SAMPLES, FINE_SAMPLES, Term, Workspace

NEAR_THE_COSINE, NEAR_A_WALL = 0.12, 0.15
DETOUR_AIM, DETOUR_SLACK = 0.995, 0.004
"""As shares of a detour's allowance."""


@inline
def scan_cycle(work: Workspace, candidate: Candidate, samples: int) -> Scan:
    """The crank's travel over which the constraints hold."""
    first, last = candidate.angles[0], candidate.angles[work.goal.target_count - 1]
    if work.goal.whole_turn:
        first, last = 0.0, math.tau
    return scan(work, first, last, samples, work.goal.whole_turn, work.chain.joint_count)


@inline
def bound_later_transmission(work: Workspace, cycle: Scan, bound: float, count: int) -> int:
    for number in range(1, work.chain.dyad_count):
        for side in range(1 if work.chain.dyads[number].kind == SLOT else 2):
            count = bound_peaks(work, cosine_gauge(number, 1.0 - 2 * side), cycle, bound, NEAR_THE_COSINE, count)
    return count


@inline
def bound_envelope(work: Workspace, cycle: Scan, count: int) -> int:
    """The pivots on the ground do not move, and have boxes instead."""
    box = work.goal.envelope
    walls = (-box.low.real, box.high.real, -box.low.imag, box.high.imag)
    for joint in range(1, work.chain.joint_count):
        for wall in range(4):
            if work.chain.joints[joint].link != GROUND_LINK and walls[wall] < math.inf:
                gauge = wall_gauge(joint, (-1 + 0j, 1 + 0j, -1j, 1j)[wall])
                count = bound_peaks(work, gauge, cycle, walls[wall] - MARGIN, NEAR_A_WALL, count)
    return count


@inline
def bound_obstacles(work: Workspace, cycle: Scan, count: int) -> int:
    for obstacle in range(work.goal.obstacle_count):
        margin = work.goal.obstacles[obstacle].margin
        for index in range(work.chain.body_count):
            gauge = intrusion_gauge(obstacle, work.chain.bodies[index].start, work.chain.bodies[index].end)
            count = bound_peaks(work, gauge, cycle, -margin, NEAR_A_WALL, count)
            for arc in range(count - ARCS, count):
                work.terms[arc].slack = MARGIN + 0.7 * margin
    return count


@kernel
def bound_detours(work: Workspace, candidate: Candidate, samples_in_a_turn: int, count: int) -> int:
    """Two terms for each stretch between targets, because the tracer can swing out to both sides."""
    goal, tracer, targets = work.goal, work.chain.tracer, work.goal.target_count
    for index in range(targets if goal.closed else targets - 1):
        following, allowance, first = (index + 1) % targets, goal.targets[index].allowance, candidate.angles[index]
        last = candidate.angles[following] + (0.0 if following else candidate.sense * math.tau)
        wanted = abs(last - first) / math.tau * samples_in_a_turn + 2
        blocks = 1 + int(wanted / LANES) if wanted < FINE_SAMPLES else FINE_SAMPLES // LANES
        step = scan(work, first, last, blocks * LANES, False, work.chain.needed_joints).step
        stretch = Scan(first, step, blocks * LANES, False, samples_in_a_turn > COARSE_SAMPLES)
        start, end = load(work.poses[1].joints[tracer])[0], load(work.poses[blocks].joints[tracer])[LANES - 1]
        gauge = deviation_gauge(tracer, start, end)
        read_scan(work, gauge, stretch)
        for half in range(2):
            reading, angle = highest_peak(work, stretch, 2 * blocks * half, 2 * blocks * (half + 1))
            term = begin(work.terms[count], value_of(gauge, reading) - DETOUR_AIM * allowance)
            term.slack = DETOUR_SLACK * allowance
            if term.value > -0.75 * allowance:
                angle = refine_peak(work, gauge, stretch, angle)[1]
                pose = probe(work, reals(angle, first, last, angle), work.chain.needed_joints)
                offsets, feet = offset_from_segment(gauge, pose)
                term.value = plane.length(offsets[0]) - DETOUR_AIM * allowance
                if work.wants_rows:
                    share = (angle - first) / (last - first + SMALL)
                    _differentiate_detour(work, term, index, plane.unit(offsets[0]), feet[0], share)
            count += 1
    return count


@inline
def _differentiate_detour(work: Workspace, term: Term, index: int, normal: complex, foot: float, share: float) -> None:
    """The probe's lanes hold the peak, which is at `share` of the stretch, and the two ends of its chord."""
    chain, scratch = work.chain, work.scratch
    store(scratch.forces[chain.tracer], points(normal.real, normal.imag) * reals(1.0, foot - 1, -foot, 0.0))
    by_crank = differentiate(chain, scratch, work.poses[0], chain.needed_joints)
    write_total(scratch, work.width, term)
    add_angle_derivative(work, term, index, by_crank[1] + (1 - share) * by_crank[0])
    add_angle_derivative(work, term, (index + 1) % work.goal.target_count, by_crank[2] + share * by_crank[0])


@kernel
def bound_turn(work: Workspace, candidate: Candidate, samples: int, count: int) -> int:
    """The turn of the tracer's link over the stroke, which is followed through a scan."""
    goal, chain, scratch = work.goal, work.chain, work.scratch
    first, last, turn = candidate.angles[0], candidate.angles[goal.target_count - 1], 0.0
    scan(work, first, last, samples, False, chain.needed_joints)
    before = load(work.poses[1].directions[chain.carrier])[0]
    for index in range(1, samples):
        axis = load(work.poses[1 + index // LANES].directions[chain.carrier])[index % LANES]
        turn, before = turn + plane.phase(axis * before.conjugate()), axis
    pose = probe(work, reals(first, last, first, last), chain.needed_joints)
    for sign, bound in ((-1.0, goal.least_turn), (1.0, goal.most_turn)):
        term = begin(work.terms[count], sign * (turn - bound))
        store(scratch.torques[chain.carrier], reals(-sign, sign, 0.0, 0.0))
        by_crank = differentiate(chain, scratch, pose, chain.needed_joints)
        write_total(scratch, work.width, term)
        add_stroke_derivative(work, term, 0.0, by_crank[0])
        add_stroke_derivative(work, term, 1.0, by_crank[1])
        count += 1
    return count


@kernel
def line_deviation(work: Workspace, candidate: Candidate) -> float:
    """The tracer's largest distance from the line over the stroke, or from the line's ends at those of the stroke."""
    chain, start, end = work.chain, work.goal.targets[0].point, work.goal.targets[1].point
    gauge = deviation_gauge(chain.tracer, start, end)
    pose = probe(work, tightest_angles(work, candidate, False), chain.needed_joints)  # where a link can whip round
    tracers, readings = load(pose.joints[chain.tracer]), read(work.goal, gauge, pose)
    ends = max(plane.length(tracers[2] - start), plane.length(tracers[3] - end))
    stroke = scan(work, candidate.angles[0], candidate.angles[1], FINE_SAMPLES, False, chain.needed_joints)
    read_scan(work, gauge, stroke)
    reading = refine_peak(work, gauge, stroke, highest_peak(work, stroke, 0, FINE_SAMPLES)[1])[0]
    return max(value_of(gauge, max(reading, readings[0], readings[1])), ends)
