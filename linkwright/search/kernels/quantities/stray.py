"""How far the tracer leaves a curve's course between two targets, as `tasks.curves` measures it.

A stray counts as one more miss: among the squares, in the largest miss, and under the tolerances.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import LANES, dot, load, reals, store, where
from linkwright.search.kernels.goal import BOUND, MARGIN, RESIDUAL, Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import place_chain, place_targets, probe
from linkwright.search.kernels.plane import integer, offset_from_segment
from linkwright.search.kernels.quantities.detour import differentiate_swing
from linkwright.search.kernels.terms.writing import add_derivative, begin
from linkwright.search.kernels.workspace import Scope, Workspace

NEAR = 2e-3
"""In sizes. A stray that is further below its bound is not differentiated."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return int(goal.target_count if goal.stray_weight else 0)


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    goal, chain, targets = work.goal, work.chain, work.goal.target_count
    if not (goal.stray_weight and scope.is_swept):
        return count
    place_targets(work, candidate, chain.needed_joints)
    pose, shares = work.poses[0], reals(0.2, 0.4, 0.6, 0.8)
    for index in range(targets if goal.closed else targets - 1):
        target, following, first = goal.targets[index], (index + 1) % targets, candidate.angles[index]
        last = candidate.angles[following] + (0.0 if following else candidate.sense * math.tau)
        weight, bound = min(target.weight, goal.targets[following].weight), row.high
        if row.role == RESIDUAL:
            weight *= goal.stray_weight
        if row.role == BOUND:
            weight, bound = 1.0, max(target.tolerance, goal.targets[following].tolerance) - MARGIN
            if not 0 < bound < math.inf:
                continue
        store(pose.angle, first + (last - first) * shares)
        place_chain(chain, work.scratch, work.poses, integer(0), integer(1), chain.needed_joints)
        start = load(work.poses[1 + index // LANES].joints[chain.tracer])[index % LANES]
        end = load(work.poses[1 + following // LANES].joints[chain.tracer])[following % LANES]
        places, knee = load(pose.joints[chain.tracer]), plane.scaled(0.5, start + end) + target.bend
        before, early = offset_from_segment(places, start, knee)
        after, late = offset_from_segment(places, knee, end)
        is_late = dot(after, after) < dot(before, before)
        squares, lane = where(is_late, dot(after, after), dot(before, before)), 0
        for other in range(1, LANES):
            lane = other if squares[other] > squares[lane] else lane
        excess = weight * (math.sqrt(squares[lane]) - target.leeway)
        term = begin(work.terms[count], 0.0 if excess < 0 and row.role == RESIDUAL else excess - bound)
        if work.wants_rows and (term.value > 0 or (row.role != RESIDUAL and term.value > -NEAR)):
            foot = where(is_late, 1.0 + late, early)[lane] / 2
            offset = after[lane] if foot > 0.5 else before[lane]
            probe(work, reals(first + (last - first) * shares[lane], first, last, first), chain.needed_joints)
            differentiate_swing(work, term, index, plane.scaled(weight, plane.unit(offset)), foot, shares[lane])
        elif work.wants_rows:
            add_derivative(term, work.width, 0, 0.0)
        count += 1
    return count
