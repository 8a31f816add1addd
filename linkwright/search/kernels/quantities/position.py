"""At each target, the tracer's miss in x and in y, and for a motion its link's miss in orientation."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, conjugate, load, reals, store
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import differentiate, place_targets
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_derivative, write_lanes, write_values
from linkwright.search.kernels.workspace import Scope, Workspace, most_misses


def most_terms(goal: Goal, chain: Chain) -> int:
    return most_misses(goal)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, chain, scratch = work.goal, work.chain, work.scratch
    targets, stride = goal.target_count, goal.misses_per_target
    for block in range(place_targets(work, candidate, chain.needed_joints)):
        pose, first = work.poses[1 + block], block * LANES
        a, b, c, d = goal.targets[first], goal.targets[first + 1], goal.targets[first + 2], goal.targets[first + 3]
        miss = load(pose.joints[chain.tracer]) - plane.gathered(a.point, b.point, c.point, d.point)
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
            for lane in range(min(LANES, targets - first)):
                term = work.terms[(first + lane) * stride + part]
                add_angle_derivative(work, term, first + lane, by_crank[lane])
                if part == 2:
                    add_derivative(term, work.width, goal.offset, -goal.orientation_weight)
    return targets * stride


@inline
def _orientation_misses(work: Workspace, candidate: Candidate, block: int) -> Reals:
    axes = load(work.poses[1 + block].directions[work.chain.carrier])
    axes *= plane.direction(-candidate.dimensions[work.goal.offset])
    targets, first = work.goal.targets, block * LANES
    a, b, c, d = targets[first], targets[first + 1], targets[first + 2], targets[first + 3]
    lags = axes * conjugate(plane.gathered(a.heading, b.heading, c.heading, d.heading))
    return reals(plane.phase(lags[0]), plane.phase(lags[1]), plane.phase(lags[2]), plane.phase(lags[3]))
