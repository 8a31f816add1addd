"""The constraints that have closed forms, as terms to keep below zero."""

import math

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, cross, direction, dot, length, scaled, unit
from linkwright.search.papers.four_link.kinematics import arm_of, extreme_angles, pose_at, reach, unwrapped_heading
from linkwright.search.papers.four_link.layout import (
    ANCHOR_X,
    ANCHOR_Y,
    ANGLES,
    ARM,
    ARM_ACROSS,
    ARM_ALONG,
    CLEARANCE,
    COUPLER,
    CRANK,
    CRANK_SLIDER,
    FIRST,
    FOUR_BAR,
    FRAME,
    GROUND,
    LAST,
    MARGIN,
    OFFSET,
    OFFSET_SIZE,
    PIVOT_X,
    PIVOT_Y,
    REACH_HIGH,
    REACH_LOW,
    ROCKER,
    SENSE,
    SHARED,
    SPAN_FIRST,
    SPAN_HIGH,
    SPAN_LAST,
    SPAN_LOW,
    SWEEP,
    TURN,
    UNTIMED,
    Goal,
    Record,
    Records,
    Row,
)
from linkwright.search.papers.four_link.terms import add_angle_slope, add_heading_slopes, add_stroke_slope, begin
from linkwright.search.papers.four_link.vectors import add_scaled


@kernel
def keep_limits(goal: Goal, row: Row, quantities: Records, terms: Records, count: int) -> int:
    """Append the table of limits, and the order of the targets. Returns the number of terms so far."""
    _measure_sizes(row, quantities)
    _measure_stroke(goal, row, quantities)
    _measure_reach(goal.specs[0], row, quantities[REACH_LOW], quantities[REACH_HIGH])
    for index in range(len(goal.limits)):
        limit, term = goal.limits[index], terms[count + index]
        first, second = quantities[limit.first], quantities[limit.second]
        begin(term, limit.first_factor * first.value + limit.second_factor * second.value + limit.constant)
        add_scaled(term.slopes, limit.first_factor, first.slopes)
        add_scaled(term.slopes, limit.second_factor, second.slopes)
    count += len(goal.limits)
    if goal.specs[0].timing == UNTIMED:
        sense = row[SENSE]
        for index in range(len(goal.targets) - 1):
            term = terms[count]
            begin(term, MARGIN + sense * (row[ANGLES + index] - row[ANGLES + index + 1]))
            add_angle_slope(term, goal, index, sense)
            add_angle_slope(term, goal, index + 1, -sense)
            count += 1
    return count


@inline
def _measure_sizes(row: Row, quantities: Records) -> None:
    for column in range(SHARED):
        quantities[column].value = row[column]
    arm, offset, clearance = quantities[ARM], quantities[OFFSET_SIZE], quantities[CLEARANCE]
    towards = unit(arm_of(row))
    arm.value, arm.slopes[ARM_ALONG], arm.slopes[ARM_ACROSS] = length(arm_of(row)), towards.real, towards.imag
    offset.value, offset.slopes[OFFSET] = abs(row[OFFSET]), math.copysign(1.0, row[OFFSET])
    side = math.copysign(1.0, row[GROUND] - row[CRANK])
    clearance.value, clearance.slopes[GROUND], clearance.slopes[CRANK] = abs(row[GROUND] - row[CRANK]), side, -side
    frame, ground, x, y = direction(row[FRAME]), row[GROUND], quantities[ANCHOR_X], quantities[ANCHOR_Y]
    x.value, y.value = row[PIVOT_X] + ground * frame.real, row[PIVOT_Y] + ground * frame.imag
    x.slopes[PIVOT_X], x.slopes[GROUND], x.slopes[FRAME] = 1.0, frame.real, -ground * frame.imag
    y.slopes[PIVOT_Y], y.slopes[GROUND], y.slopes[FRAME] = 1.0, frame.imag, ground * frame.real


@inline
def _measure_stroke(goal: Goal, row: Row, quantities: Records) -> None:
    spec, first, last = goal.specs[0], row[FIRST], row[LAST]
    sweep = quantities[SWEEP]
    sweep.value, sweep.slopes[FIRST], sweep.slopes[LAST] = row[SENSE] * (last - first), -row[SENSE], row[SENSE]
    low, high = extreme_angles(spec.family, spec.whole_turn, first, last)
    for quantity, angle in ((SPAN_LOW, low), (SPAN_HIGH, high), (SPAN_FIRST, first), (SPAN_LAST, last)):
        if spec.whole_turn and quantity == SPAN_FIRST:
            break
        span = quantities[quantity]
        slope = _measure_span(spec, row, angle, span)
        if not spec.whole_turn:  # at an extreme inside the stroke, the slope is zero
            add_stroke_slope(span, goal, 0.0 if angle == first else 1.0, slope)
    if spec.bounds_turn:
        turn = quantities[TURN]
        begin(turn, 0.0)
        for sign, angle in ((-1.0, first), (1.0, last)):
            pose = pose_at(row, angle)
            turn.value += sign * unwrapped_heading(row, angle, pose)
            add_stroke_slope(turn, goal, (sign + 1) / 2, add_heading_slopes(turn, row, pose, sign))


@inline
def _measure_span(spec: Record, row: Row, angle: float, span: Record) -> float:
    """Returns the derivative by the crank angle."""
    crank = direction(angle)
    pin = scaled(row[CRANK], crank)
    if spec.family == CRANK_SLIDER:
        begin(span, row[OFFSET] - pin.imag)
        towards, span.slopes[OFFSET] = 1j, 1.0
    else:
        gap = row[GROUND] - pin
        begin(span, length(gap))
        towards = unit(gap)
        span.slopes[GROUND] = towards.real
    span.slopes[CRANK] = -dot(crank, towards)
    return -cross(pin, towards)


@inline
def _measure_reach(spec: Record, row: Row, low: Record, high: Record) -> None:
    coupler, rocker, lean = row[COUPLER], row[ROCKER], spec.lean
    low.value, high.value = reach(spec.family, coupler, rocker, lean)
    if spec.family == FOUR_BAR:
        for bound, cosine in ((low, -lean), (high, lean)):
            bound.slopes[COUPLER] = (coupler + cosine * rocker) / (bound.value + TINY)
            bound.slopes[ROCKER] = (rocker + cosine * coupler) / (bound.value + TINY)
    elif spec.family == CRANK_SLIDER:
        low.slopes[COUPLER], high.slopes[COUPLER] = -lean, lean
    else:
        low.slopes[OFFSET] = math.copysign(1 / lean, rocker)
