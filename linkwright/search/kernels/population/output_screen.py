"""Fits shapes to a function or a stroke, without iteration.

An angle does not depend on a shape's place or scale, so only its offset is fitted. A travel is linear in the scale.
"""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler import lanes
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, load, maximum, points, reals
from linkwright.search.kernels.goal import STROKE
from linkwright.search.kernels.kinematics.outputs import read_output
from linkwright.search.kernels.population.screen import COSINE_CHARGE, RIDGE, Placement, proportions, write_start
from linkwright.search.kernels.population.shapes import Brood
from linkwright.search.kernels.workspace import Workspace

LENGTH_CHARGE = 0.2
"""The miss that counts as much as a length that is twice its bound."""


@kernel
def screen_outputs(work: Workspace, brood: Brood, excess: Reals, to_beat: float, start: Candidate) -> tuple[float, int]:
    """As `screen` does for a tracer."""
    goal, winner = work.goal, -1
    costs, scales = _fit_travels(work) if goal.output_slides else _fit_angles(work)
    costs += (COSINE_CHARGE * excess) * (COSINE_CHARGE * excess)
    for lane in range(LANES):
        if costs[lane] < to_beat:
            least_scale, most_scale, shortest, longest, _ = proportions(work, lane)
            scale = scales[lane] * abs(brood.ground)
            beyond = max(least_scale / scale, scale / most_scale, longest / (goal.ratio * shortest), 1.0)
            cost = costs[lane] + (LENGTH_CHARGE * (beyond - 1)) ** 2
            if cost < to_beat:
                to_beat, winner = cost, lane
                write_start(work, lane, Placement(brood.pivot, scales[lane] * brood.ground, 0j), start)
    return to_beat, winner


@inline
def _fit_angles(work: Workspace) -> tuple[Reals, Reals]:
    """The mean square of the misses, and the scale at which the pivots are 1 apart. A stroke may go either way."""
    goal, lags, mirrored, count = work.goal, points(0.0, 0.0), points(0.0, 0.0), 0.0
    for index in range(goal.mark_count):
        mark = goal.marks[index]
        output = read_output(work, work.poses[1 + index]) * mark.weight
        lags, mirrored, count = (
            lags + output * mark.heading.conjugate(),
            mirrored + output * mark.heading,
            count + mark.weight,
        )
    agreement = maximum(lanes.dot(lags, lags), lanes.dot(mirrored, mirrored) * (1.0 if goal.task == STROKE else 0.0))
    ground = load(work.scratch.dimensions[work.chain.joints[work.chain.output_joint].x])
    return 2 * goal.output_scale**2 * (1.0 - lanes.sqrt(agreement) / count), 1.0 / ground


@inline
def _fit_travels(work: Workspace) -> tuple[Reals, Reals]:
    """The mean square of the misses, and the scale, by linear regression."""
    goal, x, xx, xt, t, tt, count = work.goal, reals(0.0), reals(0.0), reals(0.0), 0.0, 0.0, 0.0
    for index in range(goal.mark_count):
        weight, wanted = goal.marks[index].weight, goal.marks[index].point.real
        output = read_output(work, work.poses[1 + index]).real
        x, xx, xt = x + weight * output, xx + weight * output * output, xt + (weight * wanted) * output
        t, tt, count = t + weight * wanted, tt + weight * wanted * wanted, count + weight
    covariance = xt - x * (t / count)
    covariance = abs(covariance) if goal.task == STROKE else maximum(covariance, RIDGE)
    scales = covariance / (xx - x * x / count + RIDGE)
    return (tt - t * t / count - scales * covariance) / count, scales
