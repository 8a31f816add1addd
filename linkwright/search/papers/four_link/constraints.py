"""Measures mechanisms against the problem's constraints."""

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    Reals,
    accumulate,
    load,
    maximum,
    minimum,
    points,
    sqrt,
    store,
    where,
)
from linkwright.search.kernels.goal import MARGIN
from linkwright.search.papers.four_link.batch import Batch, Mechanisms, crank_angle
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR, SHORTEST, SLOTTED_LINK, UNTIMED, Goal
from linkwright.search.papers.four_link.kinematics import (
    extreme_angles,
    pin_at,
    to_output_pivot,
    unwrapped_coupler_angle,
)
from linkwright.search.papers.four_link.swept import check_detours, check_envelope
from linkwright.search.papers.four_link.violation import Violation, require, require_inside, require_within
from linkwright.search.papers.vectors import lengths


@kernel
def check_constraints(goal: Goal, mechanisms: Mechanisms, batch: Batch, step: float) -> None:
    """Fill in the batch's violation. The motion between the targets is sampled at about every `step` of the crank."""
    violation, first, last = batch.violation, crank_angle(batch, 0), crank_angle(batch, goal.target_count - 1)
    store(violation.total, 0.0)
    store(violation.penalty, 0.0)
    _check_lengths(goal, mechanisms, violation)
    _check_transmission(goal, mechanisms, first, last, violation)
    if goal.crank_pivot.is_given:
        require_inside(violation, mechanisms.pivot, goal.crank_pivot)
    if goal.output_pivot.is_given:
        require_inside(violation, mechanisms.pivot + mechanisms.frame * mechanisms.ground, goal.output_pivot)
    if goal.timing == UNTIMED:
        require_within(violation, load(batch.sense) * (last - first), goal.sweep)
        _check_order(goal, batch)
    if goal.bounds_turn:
        turn = unwrapped_coupler_angle(mechanisms, last) - unwrapped_coupler_angle(mechanisms, first)
        require_within(violation, turn, goal.turn)
    if goal.bounds_detour:
        check_detours(goal, mechanisms, batch, step)
    if goal.envelope.is_given:
        check_envelope(goal, mechanisms, batch, step)


@inline
def _check_lengths(goal: Goal, mechanisms: Mechanisms, violation: Violation) -> None:
    ground, crank, coupler, rocker = mechanisms.ground, mechanisms.crank, mechanisms.coupler, mechanisms.rocker
    arm, offset = lengths(mechanisms.arm), abs(mechanisms.offset)
    require_within(violation, crank, goal.crank)
    require_within(violation, arm, goal.arm)
    if goal.family != CRANK_SLIDER:
        require_within(violation, ground, goal.ground)
    if goal.family != SLOTTED_LINK:
        require_within(violation, coupler, goal.coupler)
    if goal.family == FOUR_BAR:
        require_within(violation, rocker, goal.rocker)
        others = minimum(minimum(ground, coupler), rocker)
    else:
        require_within(violation, offset, goal.offset)
        others = coupler if goal.family == CRANK_SLIDER else minimum(ground, abs(ground - crank))
    shortest = minimum(crank, others)
    longest = maximum(maximum(maximum(ground, crank), maximum(coupler, rocker)), maximum(arm, offset))
    require(violation, longest * (1 / goal.length_ratio) - shortest)
    if goal.crank_shortest:
        require(violation, crank - shortest - MARGIN)


@inline
def _check_transmission(goal: Goal, mechanisms: Mechanisms, first: Reals, last: Reals, violation: Violation) -> None:
    """The transmission angle depends only on the span from the crank pin to the output pivot, or to the guide.

    For a whole turn and a transmission angle of zero, these inequalities are Grashof's condition.
    """
    coupler, rocker, cosine = mechanisms.coupler, mechanisms.rocker, goal.greatest_cosine
    if goal.whole_turn:
        near_pin = points(0.0, mechanisms.crank) if goal.family == CRANK_SLIDER else points(mechanisms.crank, 0.0)
        far_pin = -near_pin
    else:
        near, far = extreme_angles(goal.family, first, last)
        near_pin, far_pin = pin_at(mechanisms, near), pin_at(mechanisms, far)
    if goal.family == CRANK_SLIDER:
        require(violation, near_pin.imag - mechanisms.offset - coupler * cosine)
        require(violation, mechanisms.offset - far_pin.imag - coupler * cosine)
        return
    least_span = lengths(to_output_pivot(mechanisms, near_pin))
    if goal.family == FOUR_BAR:
        squares, product = coupler * coupler + rocker * rocker, 2.0 * coupler * rocker * cosine
        require(violation, sqrt(abs(squares - product)) - least_span)
        require(violation, lengths(to_output_pivot(mechanisms, far_pin)) - sqrt(abs(squares + product)))
    else:  # nor may the crank pin run through the block
        require(violation, maximum(abs(mechanisms.offset) / cosine, SHORTEST) - least_span)


@inline
def _check_order(goal: Goal, batch: Batch) -> None:
    """The penalty is g1 of Romero et al. 2019, section 3.2: 1 for two equal angles, and else the squared reversal."""
    sense = load(batch.sense)
    for target in range(goal.target_count - 1):
        reversal = sense * (crank_angle(batch, target) - crank_angle(batch, target + 1))
        require(batch.violation, reversal)
        accumulate(batch.violation.penalty, where(abs(reversal) > 0.0, 0.0, 1.0))
