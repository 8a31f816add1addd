"""The output's speed, which is zero at both ends of the slow stroke, and changes its sign nowhere else."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.quantities.stroke import differentiate_change, follow_output
from linkwright.search.kernels.terms.writing import begin, copy_term
from linkwright.search.kernels.workspace import Scope, Workspace

NUDGE = 1e-3
"""Half the crank's travel over which the output's speed is taken."""
CREEP_ON_A_GRID = 2e-3
"""No round lengths give a time ratio exactly, so the output may have this speed at an end, in strokes per radian."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return 6


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, scale, onwards = work.goal, work.goal.output_scale, 0.0
    creep = CREEP_ON_A_GRID if goal.grid else 0.0
    for end in range(2):
        angle, term = candidate.angles[end], begin(work.terms[count], 0.0)
        term.value = differentiate_change(work, term, angle - NUDGE, angle + NUDGE, scale / (2 * NUDGE))
        copy_term(work.terms[count + 1], term, work.width, -1.0).value -= creep
        term.value -= creep
        following = candidate.angles[0] + candidate.sense * math.tau if end else candidate.angles[1]
        moved, least, most = follow_output(work, angle, following, scope.samples // 2)
        onwards = -onwards if end else math.copysign(1.0, moved)
        step, term = (following - angle) / (scope.samples // 2 - 1), begin(work.terms[count + 2], 0.0)
        worst = angle + step * (least if onwards > 0 else most)
        term.value = differentiate_change(work, term, worst, worst + step, -onwards * goal.output_scale)
        count += 3
    return count
