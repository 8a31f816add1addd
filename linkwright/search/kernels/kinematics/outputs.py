"""The residuals of a function and of a stroke, and the constraints that make a stroke's ends its extremes.

An output is read as a complex number in the ground's frame: its direction if it turns, and else its place on its guide.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    accumulate,
    conjugate,
    cross,
    dot,
    load,
    points,
    reals,
    total,
)
from linkwright.search.kernels.goal import GROUND_LINK, Goal, Target
from linkwright.search.kernels.kinematics.placing import differentiate, place_targets, probe
from linkwright.search.kernels.terms.peaks import scan
from linkwright.search.kernels.terms.writing import (
    add_angle_derivative,
    add_derivative,
    begin,
    copy_term,
    write_lanes,
    write_total,
)
from linkwright.search.kernels.workspace import COARSE_SAMPLES, Poses, Term, Workspace

NUDGE = 1e-3
"""Half the crank's travel over which the output's speed is taken."""
CREEP_ON_A_GRID = 2e-3
"""No round lengths give a time ratio exactly, so the output may have this speed at an end, in strokes per radian."""


@inline
def read_output(work: Workspace, pose: Poses) -> Points:
    if work.goal.output_slides:
        return points(dot(_from_the_pivot(work, pose), _guide(work)), 0.0)
    return load(pose.directions[work.chain.output_link]) * conjugate(load(work.scratch.frame))


@inline
def output_change(goal: Goal, before: complex, after: complex) -> float:
    return (after - before).real if goal.output_slides else plane.phase(after * before.conjugate())


@inline
def lag_of(goal: Goal, output: complex, target: Target) -> complex:
    """The offset that would put an output on its target, in the form of an output."""
    return output - target.point if goal.output_slides else output * target.heading.conjugate()


@kernel
def miss_function(work: Workspace, candidate: Candidate) -> int:
    goal, chain, count, scale = work.goal, work.chain, work.goal.target_count, work.goal.output_scale
    offset, misses = candidate.dimensions[goal.offset], work.scratch.readings
    wanted = complex(offset) if goal.output_slides else plane.direction(offset)
    for block in range(place_targets(work, candidate, chain.joint_count)):
        pose, first = work.poses[1 + block], block * LANES
        outputs = read_output(work, pose)
        for lane in range(LANES):
            misses[lane] = scale * output_change(goal, wanted, lag_of(goal, outputs[lane], goal.targets[first + lane]))
        _load_output(work, pose, reals(scale))
        by_crank = differentiate(chain, work.scratch, pose, chain.joint_count)
        write_lanes(work.scratch, work.width, reals(misses[0], misses[1], misses[2], misses[3]), work.terms, first, 1)
        for lane in range(min(LANES, count - first)):
            add_angle_derivative(work, work.terms[first + lane], first + lane, by_crank[lane])
            add_derivative(work.terms[first + lane], work.width, goal.offset, -scale)
    return count


@kernel
def miss_stroke(work: Workspace, candidate: Candidate) -> int:
    """One residual: how far the output moves in the slow stroke, less the swing or the travel."""
    first, last = candidate.angles[0], candidate.angles[1]
    moved = _follow(work, first, last, COARSE_SAMPLES // 2)[0]
    term = begin(work.terms[0], work.goal.output_scale * abs(moved) - 1)
    _differentiate_change(work, term, first, last, math.copysign(work.goal.output_scale, moved))
    return 1


@kernel
def bound_reversals(work: Workspace, candidate: Candidate, samples: int, count: int) -> int:
    """The output stands still at both ends of the slow stroke, and turns back nowhere else."""
    goal, scale, onwards = work.goal, work.goal.output_scale, 0.0
    creep = CREEP_ON_A_GRID if goal.grid else 0.0
    for end in range(2):
        angle, term = candidate.angles[end], begin(work.terms[count], 0.0)
        term.value = _differentiate_change(work, term, angle - NUDGE, angle + NUDGE, scale / (2 * NUDGE))
        copy_term(work.terms[count + 1], term, work.width, -1.0).value -= creep
        term.value -= creep
        following = candidate.angles[0] + candidate.sense * math.tau if end else candidate.angles[1]
        moved, least, most = _follow(work, angle, following, samples // 2)
        onwards = -onwards if end else math.copysign(1.0, moved)
        step, term = (following - angle) / (samples // 2 - 1), begin(work.terms[count + 2], 0.0)
        worst = angle + step * (least if onwards > 0 else most)
        term.value = _differentiate_change(work, term, worst, worst + step, -onwards * goal.output_scale)
        count += 3
    return count


@kernel
def _follow(work: Workspace, first: float, last: float, samples: int) -> tuple[float, int, int]:
    """The output's change between two crank angles, and which steps on the way are the least and the greatest."""
    scan(work, first, last, samples, False, work.chain.joint_count)
    before, moved, least, most = 0j, 0.0, (math.inf, 0), (-math.inf, 0)
    for index in range(samples):
        output = read_output(work, work.poses[1 + index // LANES])[index % LANES]
        if index:
            step = output_change(work.goal, before, output)
            moved += step
            least, most = (step, index - 1) if step < least[0] else least, (step, index - 1) if step > most[0] else most
        before = output
    return moved, least[1], most[1]


@kernel
def _differentiate_change(work: Workspace, term: Term, first: float, last: float, factor: float) -> float:
    """Give a term the derivatives of a multiple of the output's change between two crank angles, and return that."""
    chain = work.chain
    pose = probe(work, reals(first, last, first, last), chain.joint_count)
    _load_output(work, pose, reals(-factor, factor, 0.0, 0.0))
    by_crank = total(differentiate(chain, work.scratch, pose, chain.joint_count))
    write_total(work.scratch, work.width, term)
    add_angle_derivative(work, term, 0, by_crank)  # the timing moves every angle alike
    outputs = read_output(work, pose)
    return factor * output_change(work.goal, outputs[0], outputs[1])


@inline
def _load_output(work: Workspace, pose: Poses, factor: Reals) -> None:
    chain, scratch = work.chain, work.scratch
    if work.goal.output_slides:
        force = _guide(work) * factor
        torque = cross(force, _from_the_pivot(work, pose))
        accumulate(scratch.forces[chain.output_joint], force)
        accumulate(scratch.forces[0], -force)
        accumulate(scratch.torques[GROUND_LINK], torque)
        accumulate(scratch.gradient[chain.dyads[chain.output_dyad].slope], torque)
    else:
        accumulate(scratch.torques[chain.output_link], factor)
        accumulate(scratch.torques[GROUND_LINK], -factor)


@inline
def _guide(work: Workspace) -> Points:
    return load(work.scratch.frame) * load(work.scratch.slopes[work.chain.output_dyad])


@inline
def _from_the_pivot(work: Workspace, pose: Poses) -> Points:
    return load(pose.joints[work.chain.output_joint]) - load(pose.joints[0])
