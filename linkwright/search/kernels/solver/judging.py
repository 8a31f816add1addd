"""The verdict on a linkage: its violation, its objectives and its pose."""

import math

from linkwright.search.kernels.candidates import NEARLY_EXACT, Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import load, reals
from linkwright.search.kernels.goal import LINE, SIZE, SQUARES, TRANSMISSION, Goal
from linkwright.search.kernels.kinematics.dyads import line_of
from linkwright.search.kernels.kinematics.placing import probe, set_linkage
from linkwright.search.kernels.quantities.line import line_deviation
from linkwright.search.kernels.solver.auxiliaries import set_auxiliary_columns
from linkwright.search.kernels.solver.descent import restore
from linkwright.search.kernels.solver.evaluation import cost_of, evaluate, fitting, measure, violation_of
from linkwright.search.kernels.solver.stacking import can_stack
from linkwright.search.kernels.workspace import FINE_SAMPLES, Solver, Workspace

CANNOT_BE_STACKED = 1e3
"""The violation of a linkage in which, whatever the order, some link crosses a pin."""
ANGLE_STEP = math.radians(0.1)
"""A pressure angle is rounded up to a multiple of it, so that exact fits within one step are ranked by their size."""


@inline
def is_exact(goal: Goal, cost: float) -> bool:
    return cost <= NEARLY_EXACT * goal.target_count and goal.minimises_error


@kernel
def settle(work: Workspace, solver: Solver, candidate: Candidate, is_swept: bool) -> None:
    """Bring a linkage within the constraints that its descent kept only nearly, and judge it."""
    goal = work.goal
    restore(work, solver, candidate, fitting(is_swept, FINE_SAMPLES))
    set_auxiliary_columns(work, candidate)
    is_stackable = can_stack(work, candidate)
    values = Workspace(goal, work.chain, work.scratch, work.poses, work.terms, work.width, False)
    counts = evaluate(values, candidate, fitting(is_stackable, FINE_SAMPLES))
    work.scratch.evaluations += 1
    candidate.violation = violation_of(work.terms, counts) + (0.0 if is_stackable else CANNOT_BE_STACKED)
    candidate.cost, candidate.pressure_angle, candidate.longest = cost_of(work.terms, counts), 0.0, 0.0
    if goal.objective != SQUARES:
        candidate.cost = measure(work, candidate, goal.objective, counts) ** 2
    if goal.figure != SQUARES and candidate.violation == 0:
        candidate.figure = measure(work, candidate, goal.figure, counts)
    if goal.task == LINE:
        deviation = line_deviation(work, candidate)
        candidate.cost = deviation**2 if goal.minimises_error else candidate.cost
        candidate.violation += max(deviation - goal.targets[0].tolerance, 0.0)
    if is_exact(goal, candidate.cost):
        angle = math.asin(min(measure(work, candidate, TRANSMISSION, counts), 1.0))
        candidate.cost, candidate.pressure_angle = 0.0, ANGLE_STEP * math.ceil(angle / ANGLE_STEP)
        candidate.longest = measure(work, candidate, SIZE, counts)
    set_pose(work, candidate)


@kernel
def set_pose(work: Workspace, candidate: Candidate) -> None:
    """Write where the joints and the slides are at the first target."""
    chain = work.chain
    set_linkage(chain, work.scratch, candidate)
    pose = probe(work, reals(candidate.angles[0]), chain.joint_count)
    for number in range(chain.joint_count):
        candidate.joints[number] = load(pose.joints[number])[0]
    for number in range(chain.dyad_count):
        candidate.lines[number] = line_of(chain.dyads[number], number, work.scratch, pose)[0]
