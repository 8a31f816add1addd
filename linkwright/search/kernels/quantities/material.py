"""The material of a linkage, which is the summed length of its bars."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import accumulate, dot, load, reals, sqrt
from linkwright.search.kernels.goal import MARGIN, Chain, Goal, Row
from linkwright.search.kernels.kinematics.dyads import SMALL
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.writing import begin, write_total
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return 1


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    chain, scratch, term = work.chain, work.scratch, begin(work.terms[count], MARGIN - row.high)
    pose = probe(work, reals(candidate.angles[0]), chain.joint_count)
    for index in range(chain.bar_count):
        bar = chain.bodies[index]
        run = load(pose.joints[bar.end]) - load(pose.joints[bar.start])
        length = sqrt(dot(run, run) + SMALL)
        term.value += length[0]
        if work.wants_rows:
            pull = run * (reals(1.0, 0.0, 0.0, 0.0) / length)
            accumulate(scratch.forces[bar.end], pull)
            accumulate(scratch.forces[bar.start], -pull)
    if work.wants_rows:
        differentiate(chain, scratch, pose, chain.joint_count)
        write_total(scratch, work.width, term)
    return count + 1
