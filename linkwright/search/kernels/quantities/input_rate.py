"""An input that is not the crank must move one way. A strut must also keep its transmission angle."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import HAND, LENGTH, Chain, Goal, Row
from linkwright.search.kernels.kinematics.forces import INPUT_RATE
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.duty import most_poses, write_readings
from linkwright.search.kernels.workspace import Scope, Workspace

LEAST_RATE = 0.02
"""In radians or in sizes, for a radian of the crank."""
NEAR, INSIDE = 0.12, 2e-5


def most_terms(goal: Goal, chain: Chain) -> int:
    return most_poses(goal)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    kind, cosine = work.chain.input.kind, min(work.goal.cosine, scope.cosine)
    if kind == HAND:
        return count
    least = math.sqrt(max(1 - cosine * cosine, 0.0)) + INSIDE if kind == LENGTH else LEAST_RATE
    last = write_readings(work, candidate, scope, integer(INPUT_RATE), -least - NEAR, count)
    for index in range(count, last):
        work.terms[index].value += least
        work.terms[index].slack = INSIDE / 4
    return last
