"""The size of a linkage, which is its longest length."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.goal import MARGIN, Chain, Goal, Row
from linkwright.search.kernels.kinematics.lengths import size_of
from linkwright.search.kernels.terms.writing import add_length_derivative, begin
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return chain.length_count


@inline
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    return bound_size(work, candidate, row.high, count)


@kernel
def bound_size(work: Workspace, candidate: Candidate, bound: float, count: int) -> int:
    for index in range(work.chain.length_count):
        length = work.chain.lengths[index]
        if length.is_size:
            term = begin(work.terms[count], size_of(length, candidate.dimensions) - bound + MARGIN)
            add_length_derivative(term, work.width, length, candidate.dimensions, 1.0)
            count += 1
    return count
