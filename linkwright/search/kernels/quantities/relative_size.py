"""The longest length, over the distance from the crank's pivot to the output's."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.quantities.size import bound_size
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return chain.length_count


@inline
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    distance = work.chain.joints[work.chain.output_joint].x
    last = bound_size(work, candidate, row.high * candidate.dimensions[distance], count)
    for index in range(count, last):
        work.terms[index].row[distance] -= row.high
    return last
