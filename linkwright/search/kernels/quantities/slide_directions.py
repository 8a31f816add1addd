"""How far each slide is turned, at the first target, from the direction that it must have."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import reals, store
from linkwright.search.kernels.goal import SLIDER, Chain, Goal, Row
from linkwright.search.kernels.kinematics.dyads import line_of
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.writing import add_angle_derivative, begin, copy_term, write_total
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * chain.dyad_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    chain, scratch = work.chain, work.scratch
    for number in range(chain.dyad_count):
        dyad = chain.dyads[number]
        if dyad.period:
            pose = probe(work, reals(candidate.angles[0]), chain.joint_count)
            turn = plane.phase(line_of(dyad, number, scratch, pose)[0]) - dyad.direction
            term = begin(work.terms[count], turn - dyad.period * math.floor(turn / dyad.period + 0.5))
            store(scratch.torques[dyad.other_link if dyad.kind == SLIDER else dyad.link], reals(1.0, 0.0, 0.0, 0.0))
            store(scratch.gradient[dyad.slope], reals(1.0, 0.0, 0.0, 0.0))
            by_crank = differentiate(chain, scratch, pose, chain.joint_count)[0]
            write_total(scratch, work.width, term)
            add_angle_derivative(work, term, 0, by_crank)
            copy_term(work.terms[count + 1], term, work.width, -1.0)
            count += 2
    return count
