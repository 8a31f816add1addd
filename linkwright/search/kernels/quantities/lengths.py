"""Each length within its own bounds, and within the length ratio, which the column `shortest` keeps."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import CRANK, MARGIN, ZERO, Chain, Goal, Row
from linkwright.search.kernels.kinematics.lengths import size_of
from linkwright.search.kernels.terms.writing import add_length_derivative, begin
from linkwright.search.kernels.workspace import Scope, Workspace

FAR = 3.0
"""A length that is this many times within its bound is not differentiated."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return 4 * chain.length_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, dimensions, terms = work.goal, candidate.dimensions, work.terms
    shortest, margin = dimensions[goal.shortest], MARGIN if goal.ratio > 1 else 0.0
    for index in range(work.chain.length_count):
        length = work.chain.lengths[index]
        size = size_of(length, dimensions)
        if length.low > -math.inf:
            term = begin(terms[count], length.low - size)
            near = FAR * length.low + (0.0 if goal.shortest != ZERO else 0.2)
            if work.wants_rows and size < (near if length.low > 0 else length.low / FAR + 0.2):  # or it has a sign
                add_length_derivative(term, work.width, length, dimensions, -1.0)
            count += 1
        if length.high < math.inf:
            term = begin(terms[count], size - length.high)
            if work.wants_rows and FAR * abs(size) > length.high - 0.2:
                add_length_derivative(term, work.width, length, dimensions, 1.0)
            count += 1
        if length.is_size and goal.ratio < math.inf:
            term = begin(terms[count], size / goal.ratio - shortest + margin)
            if work.wants_rows and FAR * size > goal.ratio * shortest:
                add_length_derivative(term, work.width, length, dimensions, 1 / goal.ratio)
                term.row[goal.shortest] -= 1.0
            count += 1
        if length.is_link and goal.shortest != ZERO:
            term = begin(terms[count], shortest - size)
            if work.wants_rows and size < FAR * shortest and not (goal.shortest == CRANK and index == 0):
                add_length_derivative(term, work.width, length, dimensions, -1.0)
                term.row[goal.shortest] += 1.0
            count += 1
    return count
