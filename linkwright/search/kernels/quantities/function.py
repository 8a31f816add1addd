"""At each target, the miss of a function's output, over the output's range."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import LANES, reals
from linkwright.search.kernels.goal import UNTIMED, Chain, Goal, Row
from linkwright.search.kernels.kinematics.outputs import lag_of, load_output, output_change, read_output
from linkwright.search.kernels.kinematics.placing import differentiate, place_targets
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.quantities.stroke import follow_output
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_derivative, write_lanes
from linkwright.search.kernels.workspace import Scope, Workspace, most_misses


def most_terms(goal: Goal, chain: Chain) -> int:
    return most_misses(goal)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, chain, targets, scale = work.goal, work.chain, work.goal.target_count, work.goal.output_scale
    offset, misses = candidate.dimensions[goal.offset], work.scratch.readings
    wanted = complex(offset) if goal.output_slides else plane.direction(offset)
    for block in range(place_targets(work, candidate, chain.joint_count)):
        pose, first = work.poses[1 + block], block * LANES
        outputs = read_output(work, pose)
        for lane in range(LANES):
            misses[lane] = scale * output_change(goal, wanted, lag_of(goal, outputs[lane], goal.targets[first + lane]))
        load_output(work, pose, reals(scale))
        by_crank = differentiate(chain, work.scratch, pose, chain.joint_count)
        write_lanes(work.scratch, work.width, reals(misses[0], misses[1], misses[2], misses[3]), work.terms, first, 1)
        for lane in range(min(LANES, targets - first)):
            add_angle_derivative(work, work.terms[first + lane], first + lane, by_crank[lane])
            add_derivative(work.terms[first + lane], work.width, goal.offset, -scale)
    if goal.timing == UNTIMED and not goal.output_slides:  # the output could go round the other way
        moved = follow_output(work, candidate.angles[0], candidate.angles[targets - 1], integer(2 * LANES))[0]
        laps = math.floor((moved - goal.targets[targets - 1].point.real / scale) / math.tau + 0.5)
        work.terms[targets - 1].value += scale * math.tau * laps
    return targets
