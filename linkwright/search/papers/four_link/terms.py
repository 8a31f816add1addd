"""Writes a term's derivatives."""

from linkwright.search.kernels.jit import inline
from linkwright.search.kernels.plane import cross, dot, scaled
from linkwright.search.papers.four_link.kinematics import Pose, point_of
from linkwright.search.papers.four_link.layout import (
    ANGLES,
    ARM_ACROSS,
    ARM_ALONG,
    COUPLER,
    CRANK,
    FIRST,
    FRAME,
    GROUND,
    LAST,
    MARGIN,
    PIVOT_X,
    PIVOT_Y,
    ROCKER,
    TIMED_FREELY,
    TIMED_FROM_X_AXIS,
    UNTIMED,
    Goal,
    Record,
    Row,
)
from linkwright.search.papers.four_link.vectors import clear


@inline
def begin(term: Record, value: float) -> None:
    clear(term.slopes)
    term.here = term.next = 0.0
    term.at, term.value, term.slack = ANGLES, value, MARGIN


@inline
def add_angle_slope(term: Record, goal: Goal, target: int, slope: float) -> None:
    """Credit a derivative by one target's crank angle to the unknown that sets it. Add two in their order."""
    timing = goal.specs[0].timing
    if timing == TIMED_FROM_X_AXIS:
        term.slopes[FRAME] -= slope
    elif timing == TIMED_FREELY or (timing == UNTIMED and target == 0):
        term.slopes[FIRST] += slope
    elif timing == UNTIMED:
        if target == len(goal.targets) - 1:
            term.slopes[LAST] += slope
        elif term.at == ANGLES:
            term.at, term.here = ANGLES + target, slope
        else:
            term.next = slope


@inline
def add_stroke_slope(term: Record, goal: Goal, share: float, slope: float) -> None:
    """Credit a derivative by the crank angle at a share of the stroke."""
    add_angle_slope(term, goal, 0, (1 - share) * slope)
    add_angle_slope(term, goal, len(goal.targets) - 1, share * slope)


@inline
def add_heading_slopes(term: Record, row: Row, pose: Pose, factor: float) -> float:
    """Add the derivatives of `factor` times the coupler's angle in the frame. Return the one by the crank angle."""
    slopes = term.slopes
    slopes[GROUND] += factor * pose.by_ground
    slopes[CRANK] += factor * dot(pose.by_pin, pose.crank)
    slopes[COUPLER] += factor * pose.by_coupler
    slopes[ROCKER] += factor * pose.by_rocker
    return float(factor * row[CRANK] * cross(pose.crank, pose.by_pin))


@inline
def add_point_slopes(term: Record, row: Row, frame: complex, pose: Pose, arm: complex, normal: complex) -> float:
    """Add the derivatives of dot(normal, a point of the coupler). Return the one by the crank angle."""
    slopes, local = term.slopes, normal * frame.conjugate()
    slopes[PIVOT_X] += normal.real
    slopes[PIVOT_Y] += normal.imag
    slopes[FRAME] += cross(point_of(row, pose, arm), local)
    slopes[CRANK] += dot(pose.crank, local)
    slopes[ARM_ALONG] += dot(pose.axis, local)
    slopes[ARM_ACROSS] += cross(pose.axis, local)
    by_turning = add_heading_slopes(term, row, pose, cross(arm * pose.axis, local))
    return by_turning + cross(scaled(row[CRANK], pose.crank), local)
