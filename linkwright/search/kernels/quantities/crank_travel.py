"""The crank's travel from the first target to the last. On the way, it passes the targets in order."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import MARGIN, OWN_ANGLE, Chain, Goal, Row
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_stroke_derivative, begin
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return goal.target_count + 1


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, sense, angles, last = work.goal, candidate.sense, candidate.angles, work.goal.target_count - 1
    for index in range(last):
        column = goal.targets[index].column
        if column == OWN_ANGLE or column != goal.targets[index + 1].column:
            term = begin(work.terms[count], MARGIN + sense * (angles[index] - angles[index + 1]))
            add_angle_derivative(work, term, index, sense)
            add_angle_derivative(work, term, index + 1, -sense)
            count += 1
    if goal.targets[0].column != goal.targets[last].column:
        sweep = sense * (angles[last] - angles[0])
        for sign, bound in ((-1.0, row.low), (1.0, row.high)):
            term = begin(work.terms[count], sign * (sweep - bound))
            add_stroke_derivative(work, term, 0.0, -sign * sense)
            add_stroke_derivative(work, term, 1.0, sign * sense)
            count += 1
    return count
