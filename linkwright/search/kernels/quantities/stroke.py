"""How far the output moves in the slow stroke, less the swing or the travel, as a share of that."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, reals, total
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.outputs import load_output, output_change, read_output
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.peaks import scan
from linkwright.search.kernels.terms.writing import add_angle_derivative, begin, write_total
from linkwright.search.kernels.workspace import COARSE_SAMPLES, Scope, Term, Workspace, most_misses


def most_terms(goal: Goal, chain: Chain) -> int:
    return most_misses(goal)


@inline
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    first, last = candidate.angles[0], candidate.angles[1]
    moved = follow_output(work, first, last, COARSE_SAMPLES // 2)[0]
    term = begin(work.terms[0], work.goal.output_scale * abs(moved) - 1)
    differentiate_change(work, term, first, last, math.copysign(work.goal.output_scale, moved))
    return 1


@kernel
def follow_output(work: Workspace, first: float, last: float, samples: int) -> tuple[float, int, int]:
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
def differentiate_change(work: Workspace, term: Term, first: float, last: float, factor: float) -> float:
    """Give a term the derivatives of a multiple of the output's change between two crank angles, and return that."""
    chain = work.chain
    pose = probe(work, reals(first, last, first, last), chain.joint_count)
    load_output(work, pose, reals(-factor, factor, 0.0, 0.0))
    by_crank = total(differentiate(chain, work.scratch, pose, chain.joint_count))
    write_total(work.scratch, work.width, term)
    add_angle_derivative(work, term, 0, by_crank)  # the timing moves every angle alike
    outputs = read_output(work, pose)
    return factor * output_change(work.goal, outputs[0], outputs[1])
