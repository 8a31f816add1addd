"""The cosine of each dyad's transmission angle. The first dyad has its extremes in closed form, and needs no scan."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, load, reals
from linkwright.search.kernels.goal import CRANK_LINK, FRAME, LENGTH, MARGIN, OBJECTIVE, SLIDER, SLOT, Chain, Goal, Row
from linkwright.search.kernels.kinematics.dyads import load_cosine
from linkwright.search.kernels.kinematics.forces import INPUT_COSINE
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.duty import most_poses, write_readings
from linkwright.search.kernels.terms.peaks import Gauge, bound_peaks, scan_cycle
from linkwright.search.kernels.terms.writing import add_stroke_derivative, write_lanes, write_values
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Workspace

GREATEST_COSINE = math.cos(math.radians(1))
"""A scan could miss a limit position that is any narrower, so later dyads always keep this transmission angle."""
NEAR = 0.12
"""A cosine that is further than this from its bound is not differentiated."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * LANES + 2 * ARCS * chain.dyad_count + (most_poses(goal) if goal.strut_count else 0)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    cosine = min(row.high, scope.cosine)
    if row.role == OBJECTIVE and work.chain.input.kind == LENGTH:  # as a bound, this is the `input_rate`
        first, count = count, write_readings(work, candidate, scope, integer(INPUT_COSINE), cosine - NEAR, count)
        for index in range(first, count):
            work.terms[index].value -= cosine
    if work.chain.dyad_count:
        count = _bound_first_dyad(work, candidate, cosine - MARGIN, count)
    for number in range(1, work.chain.dyad_count):
        cycle, bound = scan_cycle(work, candidate, scope.samples), min(cosine, GREATEST_COSINE) - 2 * MARGIN
        for side in range(1 if work.chain.dyads[number].kind == SLOT else 2):
            count = bound_peaks(work, Gauge(_read, _load, (number, 1.0 - 2 * side), 0.0), cycle, bound, NEAR, count)
    return count


@inline
def _read(work: Workspace, side: tuple[int, float], pose: Poses) -> Reals:
    number, sign = side
    return load(pose.cosines[number]) * sign


@inline
def _load(work: Workspace, side: tuple[int, float], weights: Reals) -> None:
    number, sign = side
    load_cosine(work.chain.dyads[number], number, work.scratch, work.poses[0], weights * sign)


@kernel
def tightest_angles(work: Workspace, candidate: Candidate, whole_turn: bool) -> Reals:
    """Where the first dyad's cosine can have an extreme: with its inputs in line, and at the stroke's ends."""
    dyad, dimensions = work.chain.dyads[0], candidate.dimensions
    hinge, other = work.chain.joints[dyad.hinge], work.chain.joints[dyad.other_joint]
    support = complex(dimensions[other.x], dimensions[other.y])
    if dyad.kind == SLIDER:
        support = plane.left(load(work.scratch.slopes[0])[0])
    between = plane.phase(support * complex(dimensions[hinge.x], -dimensions[hinge.y]))
    in_line = dimensions[FRAME] + (between if hinge.link == CRANK_LINK else -between)
    if whole_turn:
        return reals(in_line, in_line + math.pi, in_line, in_line + math.pi)
    first, last = candidate.angles[0], candidate.angles[work.goal.target_count - 1]
    return reals(_nearest_angle(in_line, first, last), _nearest_angle(in_line + math.pi, first, last), first, last)


@inline
def _nearest_angle(wanted: float, first: float, last: float) -> float:
    """The angle of a stroke that comes nearest to a direction of the crank."""
    wanted += math.tau * math.floor(((first + last) / 2 - wanted) / math.tau + 0.5)
    return plane.clamp(wanted, min(first, last), max(first, last))


@inline
def _bound_first_dyad(work: Workspace, candidate: Candidate, bound: float, count: int) -> int:
    goal, chain, scratch, dyad = work.goal, work.chain, work.scratch, work.chain.dyads[0]
    angles = tightest_angles(work, candidate, goal.whole_turn)
    pose, first = probe(work, angles, dyad.joints), candidate.angles[0]
    for side in range(1 if goal.whole_turn else 2):
        sign = reals(1.0, 1.0, -1.0, -1.0) if goal.whole_turn else reals(1.0 - 2 * side)
        values, start, count = sign * load(pose.cosines[0]) - bound, count, count + LANES
        if not work.wants_rows:
            write_values(values, work.terms, start, 1)
            continue
        load_cosine(dyad, 0, scratch, pose, sign)
        by_crank = differentiate(chain, scratch, pose, dyad.joints)
        write_lanes(scratch, work.width, values, work.terms, start, 1)
        if not goal.whole_turn:  # at an extreme inside the stroke, the derivative is zero
            for lane in range(LANES):
                share = 0.0 if angles[lane] == first else 1.0
                add_stroke_derivative(work, work.terms[start + lane], share, by_crank[lane])
    return count
