"""How far the tracer or the output moves if the holes are out of place.

By reciprocity, the square of the sensitivity is the sum of the squared forces in all the holes, under a unit force on
the tracer along x and one along y, or under a unit load on the output. Its derivatives would be second derivatives of
the motion, so they are taken by finite differences, with one column nudged in each lane.
"""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, load, reals, sqrt, store
from linkwright.search.kernels.goal import FRAME, LINE, Chain, Goal, Row
from linkwright.search.kernels.kinematics.holes import hole_forces
from linkwright.search.kernels.kinematics.outputs import guide_of_the_output
from linkwright.search.kernels.kinematics.placing import place_chain, probe, set_directions, set_linkage
from linkwright.search.kernels.terms.writing import add_angle_derivative, add_derivative, add_stroke_derivative, begin
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Term, Workspace

LINE_POINTS = 41
NUDGE = 1e-7
WEIGHT = 0.2
"""The length that counts as much as twice the bound."""
AIM, NEAR = 0.9999, 0.7
"""As shares of the bound."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return ARCS


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    """A term for the worst target in each arc of the stroke."""
    if not scope.is_swept:
        return count
    goal, chain = work.goal, work.chain
    points = LINE_POINTS if goal.task == LINE else goal.target_count
    scale = WEIGHT / row.high if row.high else 1.0
    for arc in range(ARCS):
        first, last, worst, place = arc * points // ARCS, (arc + 1) * points // ARCS, 0.0, 0
        for start in range(first, last, LANES):
            for lane in range(LANES):
                work.poses[0].angle.lanes[lane] = _angle_at(work, candidate, min(start + lane, last - 1))
            place_chain(chain, work.scratch, work.poses, 0, 1, chain.joint_count)
            values = _sensitivities(work, work.poses[0])
            for lane in range(min(LANES, last - start)):
                worst, place = (worst, place) if values[lane] <= worst else (values[lane], start + lane)
        term = begin(work.terms[count + arc], scale * (worst - AIM * row.high))
        term.slack = WEIGHT * (1 - AIM)
        if work.wants_rows and NEAR * row.high < worst < math.inf:
            _differentiate(work, candidate, term, place, worst, row.high)
    return count + ARCS


@inline
def _angle_at(work: Workspace, candidate: Candidate, place: int) -> float:
    if work.goal.task == LINE:
        return candidate.angles[0] + (candidate.angles[1] - candidate.angles[0]) * place / (LINE_POINTS - 1)
    return candidate.angles[place]


@inline
def _differentiate(work: Workspace, candidate: Candidate, term: Term, place: int, value: float, bound: float) -> None:
    """Moving the linkage changes nothing, and turning its frame does the opposite of turning its crank."""
    chain, scratch, angle = work.chain, work.scratch, _angle_at(work, candidate, place)
    for start in range(FRAME, chain.column_count, LANES):
        lanes = min(LANES, chain.column_count - start)
        for lane in range(lanes):
            scratch.dimensions[start + lane].lanes[lane] += NUDGE
        set_directions(chain, scratch)
        nudged = _sensitivities(work, probe(work, reals(angle), chain.joint_count))
        for lane in range(lanes):
            add_derivative(term, work.width, start + lane, WEIGHT * (nudged[lane] - value) / NUDGE / bound)
            store(scratch.dimensions[start + lane], candidate.dimensions[start + lane])
    set_linkage(chain, scratch, candidate)
    if work.goal.task == LINE:
        add_stroke_derivative(work, term, place / (LINE_POINTS - 1), -term.row[FRAME])
    else:
        add_angle_derivative(work, term, place, -term.row[FRAME])


@kernel
def _sensitivities(work: Workspace, pose: Poses) -> Reals:
    chain, scratch, squares = work.chain, work.scratch, reals(0.0)
    for part in range(1 if work.goal.drives_output else 2):
        if work.goal.output_slides:
            store(scratch.forces[chain.output_joint], guide_of_the_output(work))
        elif work.goal.drives_output:
            store(scratch.torques[chain.output_link], load(scratch.dimensions[chain.joints[chain.output_joint].x]))
        else:
            store(scratch.forces[chain.tracer], 1j if part else 1 + 0j)
        squares += hole_forces(chain, scratch, pose)[0]
    return sqrt(squares)
