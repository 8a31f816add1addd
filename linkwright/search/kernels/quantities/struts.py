"""Each strut stays within its stroke, and its force within its range. The input has its length at each target."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, accumulate, dot, load, reals, sqrt
from linkwright.search.kernels.goal import MARGIN, Chain, Coordinate, Goal, Row
from linkwright.search.kernels.kinematics.dyads import SMALL
from linkwright.search.kernels.kinematics.placing import differentiate, place_targets
from linkwright.search.kernels.terms.peaks import NEAR_A_WALL, Gauge, bound_peaks, scan_cycle
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_derivative, begin, copy_term, write_lanes
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return goal.strut_count * (2 * ARCS + 2) + 2 * (goal.target_count + LANES)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, cycle = work.goal, scan_cycle(work, candidate, scope.samples)
    for index in range(goal.strut_count):
        strut = goal.struts[index]
        for side in range(2):
            sign, near = 1.0 - 2 * side, max(NEAR_A_WALL, strut.longest - strut.closed)
            bound = -strut.closed if side else strut.longest
            count = bound_peaks(work, Gauge(_read, _load, (index, sign), 0.0), cycle, bound, near, count)
            if strut.choice:
                term = begin(work.terms[count], sign * (candidate.dimensions[strut.column] - 0.5) - 0.5 + MARGIN)
                add_derivative(term, work.width, strut.column, sign)
                count += 1
    return _hold_the_timing(work, candidate, count) if row.high else count


@inline
def _hold_the_timing(work: Workspace, candidate: Candidate, count: int) -> int:
    """A target without a length gets terms that are always met."""
    goal, chain = work.goal, work.chain
    for block in range(place_targets(work, candidate, chain.joint_count)):
        pose = work.poses[1 + block]
        lengths = _pull(work, chain.input, pose, reals(1.0))
        by_crank = differentiate(chain, work.scratch, pose, chain.joint_count)
        write_lanes(work.scratch, work.width, lengths, work.terms, count, 2)
        for target in range(LANES * block, min(LANES * block + LANES, goal.target_count)):
            term, wanted = work.terms[count], goal.targets[target].strut_length
            add_angle_derivative(work, term, target, by_crank[target % LANES])
            term.value -= wanted
            copy_term(
                work.terms[count + 1], copy_term(term, term, work.width, 1.0 if wanted else 0.0), work.width, -1.0
            )
            count += 2
    return count


@inline
def _read(work: Workspace, side: tuple[int, float], pose: Poses) -> Reals:
    strut = work.chain.struts[side[0]]
    line = load(pose.joints[strut.first]) - load(pose.joints[strut.second])
    return sqrt(dot(line, line)) * side[1]


@inline
def _load(work: Workspace, side: tuple[int, float], weights: Reals) -> None:
    _pull(work, work.chain.struts[side[0]], work.poses[0], weights * side[1])


@kernel
def _pull(work: Workspace, strut: Coordinate, pose: Poses, factor: Reals) -> Reals:
    """Apply the loads that differentiate a multiple of its length, and return the length."""
    line = load(pose.joints[strut.first]) - load(pose.joints[strut.second])
    length = sqrt(dot(line, line) + SMALL)
    accumulate(work.scratch.forces[strut.first], line * (factor / length))
    accumulate(work.scratch.forces[strut.second], line * (-factor / length))
    return length
