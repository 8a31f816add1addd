"""The terms that measure how well a mechanism does its task. Each function returns the number of terms so far."""

import math

from linkwright.search.kernels.jit import kernel
from linkwright.search.kernels.plane import direction, dot, left, phase, scaled
from linkwright.search.papers.four_link.kinematics import arm_of, pivot_of, point_of, pose_at
from linkwright.search.papers.four_link.layout import (
    ANGLES,
    FIRST,
    FRAME,
    LAST,
    LEVEL,
    LINE_SAMPLES,
    MINIMAX_SAMPLES,
    MOTION,
    Goal,
    Records,
    Row,
)
from linkwright.search.papers.four_link.terms import (
    add_angle_slope,
    add_heading_slopes,
    add_point_slopes,
    add_stroke_slope,
    begin,
)

LEVEL_WEIGHT = 0.1  # low, so that the deviations are held firmly below the level while it falls


@kernel
def miss_targets(goal: Goal, row: Row, terms: Records) -> int:
    """The tracer's miss in x and y at each target, and for a motion the coupler's miss."""
    spec, count = goal.specs[0], 0
    pivot, frame, arm = pivot_of(row), direction(row[FRAME]), arm_of(row)
    zero = direction(row[FRAME] - row[LEVEL])
    for index in range(len(goal.targets)):
        target, pose = goal.targets[index], pose_at(row, row[ANGLES + index])
        miss = pivot + frame * point_of(row, pose, arm) - target.point
        for normal in (1 + 0j, 1j):
            term = terms[count]
            begin(term, dot(normal, miss))
            add_angle_slope(term, goal, index, add_point_slopes(term, row, frame, pose, arm, normal))
            count += 1
        if spec.task == MOTION:
            term = terms[count]
            begin(term, spec.weight * phase(zero * pose.axis * target.heading.conjugate()))
            term.slopes[FRAME], term.slopes[LEVEL] = spec.weight, -spec.weight
            add_angle_slope(term, goal, index, add_heading_slopes(term, row, pose, spec.weight))
            count += 1
    return count


@kernel
def miss_line(goal: Goal, row: Row, minimax: bool, terms: Records) -> tuple[int, int]:
    """The tracer's miss along and across a line of length 1, at Chebyshev's points of the stroke.

    On those points least squares comes close to the least largest deviation, and the weight makes the cost its square.
    For `minimax` the one thing to square is the level, and each deviation is a limit that must stay below it.
    Returns the number of residuals and of all terms.
    """
    samples = MINIMAX_SAMPLES if minimax else LINE_SAMPLES
    weight = 1.0 if minimax else math.sqrt(2 / samples)
    pivot, frame, arm = pivot_of(row), direction(row[FRAME]), arm_of(row)
    along = goal.targets[1].point - goal.targets[0].point
    for index in range(samples):
        share = (1 - direction(math.pi * index / (samples - 1)).real) / 2
        pose = pose_at(row, row[FIRST] + share * (row[LAST] - row[FIRST]))
        tracer = pivot + frame * point_of(row, pose, arm)

        term, position = terms[index], dot(along, tracer)
        begin(term, 0.0)
        at_an_end = index == 0 or index == samples - 1
        if at_an_end or abs(position) > 0.5:
            term.value = position - (share - 0.5 if at_an_end else math.copysign(0.5, position))
            add_stroke_slope(term, goal, share, add_point_slopes(term, row, frame, pose, arm, along))

        term, normal = terms[samples + 1 + index], scaled(weight, left(along))
        if minimax and dot(normal, tracer) < 0:
            normal = -normal
        begin(term, dot(normal, tracer))
        add_stroke_slope(term, goal, share, add_point_slopes(term, row, frame, pose, arm, normal))
        if minimax:
            term.value -= row[LEVEL]
            term.slopes[LEVEL], term.slack = -1.0, math.inf  # the level is only an aid, and rules nothing out

    level = terms[samples]
    begin(level, 0.0)
    if minimax:
        level.value, level.slopes[LEVEL] = LEVEL_WEIGHT * row[LEVEL], LEVEL_WEIGHT
    return (samples if minimax else 2 * samples) + 1, 2 * samples + 1
