"""How far each joint is outside its box at the first target. The four walls have a lane each."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import LANES, dot, load, points, reals, store, where
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.writing import add_angle_derivative, write_lanes
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return LANES * chain.box_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not work.chain.box_count:
        return count
    chain, scratch = work.chain, work.scratch
    pose = probe(work, reals(candidate.angles[0]), chain.joint_count)
    normals = points(reals(-1.0, 1.0, 0.0, 0.0), reals(0.0, 0.0, -1.0, 1.0))
    for index in range(chain.box_count):
        box = chain.boxes[index]
        walls = reals(-box.low.real, box.high.real, -box.low.imag, box.high.imag)
        store(scratch.forces[box.joint], normals)
        by_crank = differentiate(chain, scratch, pose, box.joint + 1)
        beyond = where(walls < math.inf, dot(normals, load(pose.joints[box.joint])) - walls, -1e6)
        write_lanes(scratch, work.width, beyond, work.terms, count, 1)
        for lane in range(LANES):
            add_angle_derivative(work, work.terms[count + lane], 0, by_crank[lane])
        count += LANES
    return count
