"""The force or the torque that the input must give, either way."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.kinematics.forces import INPUT_FORCE
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.duty import bound_force, most_poses
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * most_poses(goal)


@inline
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    return bound_force(work, candidate, scope, integer(INPUT_FORCE), row, count)
