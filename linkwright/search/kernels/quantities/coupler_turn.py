"""The turn of the tracer's link over the stroke, which is followed through a scan."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import LANES, load, reals, store
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.peaks import scan
from linkwright.search.kernels.terms.writing import add_stroke_derivative, begin, write_total
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, chain, scratch = work.goal, work.chain, work.scratch
    first, last, turn = candidate.angles[0], candidate.angles[goal.target_count - 1], 0.0
    scan(work, first, last, scope.samples, False, chain.needed_joints)
    before = load(work.poses[1].directions[chain.carrier])[0]
    for index in range(1, scope.samples):
        axis = load(work.poses[1 + index // LANES].directions[chain.carrier])[index % LANES]
        turn, before = turn + plane.phase(axis * before.conjugate()), axis
    pose = probe(work, reals(first, last, first, last), chain.needed_joints)
    for sign, bound in ((-1.0, row.low), (1.0, row.high)):
        term = begin(work.terms[count], sign * (turn - bound))
        store(scratch.torques[chain.carrier], reals(-sign, sign, 0.0, 0.0))
        by_crank = differentiate(chain, scratch, pose, chain.needed_joints)
        write_total(scratch, work.width, term)
        add_stroke_derivative(work, term, 0.0, by_crank[0])
        add_stroke_derivative(work, term, 1.0, by_crank[1])
        count += 1
    return count
