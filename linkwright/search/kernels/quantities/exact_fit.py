"""The misses of an exact fit, which stay zero while its transmission angle and its size are improved."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import LINE, Chain, Goal, Row
from linkwright.search.kernels.terms.writing import copy_term
from linkwright.search.kernels.workspace import Scope, Workspace, most_misses


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * most_misses(goal)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not scope.holds_fit:
        return count
    for index in range(work.scratch.miss_count):
        is_held = work.goal.task == LINE or work.goal.targets[index // work.goal.misses_per_target].weight > 0
        for sign in (1.0, -1.0):
            copy_term(work.terms[count], work.terms[index], work.width, sign * is_held)
            count += 1
    return count
