"""Measures a mechanism against the problem's constraints."""

import math

from linkwright.search.kernels.goal import MARGIN
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import direction, length, scaled
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR, SHORTEST, SLOTTED_LINK, UNTIMED, Goal
from linkwright.search.papers.four_link.kinematics import extreme_angles, pin_at, unwrapped_coupler_angle
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import check_detours, check_envelope
from linkwright.search.papers.four_link.violation import Violation, require, require_inside, require_within


@kernel
def check_constraints(goal: Goal, mechanism: Mechanism, step: float) -> None:
    """Fill in its violation. The motion between the targets is sampled at about every `step` of the crank."""
    violation = mechanism.violation
    violation.total = violation.penalty = 0.0
    first, last = mechanism.angles[0], mechanism.angles[goal.target_count - 1]
    _check_lengths(goal, mechanism, violation)
    _check_transmission(goal, mechanism, first, last, violation)
    if goal.crank_pivot.is_given:
        require_inside(violation, mechanism.pivot, goal.crank_pivot)
    if goal.output_pivot.is_given:
        output_pivot = mechanism.pivot + scaled(mechanism.ground, direction(mechanism.frame_angle))
        require_inside(violation, output_pivot, goal.output_pivot)
    if goal.timing == UNTIMED:
        require_within(violation, mechanism.sense * (last - first), goal.sweep)
        _check_order(goal, mechanism, violation)
    if goal.bounds_turn:
        turn = unwrapped_coupler_angle(mechanism, last) - unwrapped_coupler_angle(mechanism, first)
        require_within(violation, turn, goal.turn)
    if goal.bounds_detour:
        check_detours(goal, mechanism, step, violation)
    if goal.envelope.is_given:
        check_envelope(goal, mechanism, step, violation)


@inline
def _check_lengths(goal: Goal, mechanism: Mechanism, violation: Violation) -> None:
    ground, crank, coupler, rocker = mechanism.ground, mechanism.crank, mechanism.coupler, mechanism.rocker
    arm, offset = length(mechanism.arm), abs(mechanism.offset)
    require_within(violation, crank, goal.crank)
    require_within(violation, arm, goal.arm)
    if goal.family != CRANK_SLIDER:
        require_within(violation, ground, goal.ground)
    if goal.family != SLOTTED_LINK:
        require_within(violation, coupler, goal.coupler)
    if goal.family == FOUR_BAR:
        require_within(violation, rocker, goal.rocker)
        shortest = min(crank, ground, coupler, rocker)
    else:
        require_within(violation, offset, goal.offset)
        shortest = min(crank, coupler) if goal.family == CRANK_SLIDER else min(crank, ground, abs(ground - crank))
    require(violation, max(ground, crank, coupler, rocker, arm, offset) / goal.length_ratio - shortest)
    if goal.crank_shortest:
        require(violation, crank - shortest - MARGIN)


@inline
def _check_transmission(goal: Goal, mechanism: Mechanism, first: float, last: float, violation: Violation) -> None:
    """The transmission angle depends only on the span from the crank pin to the output pivot, or to the guide.

    For a whole turn and a transmission angle of zero, these inequalities are Grashof's condition.
    """
    coupler, rocker, cosine = mechanism.coupler, mechanism.rocker, goal.greatest_cosine
    if goal.whole_turn:
        near_pin = complex(0.0, mechanism.crank) if goal.family == CRANK_SLIDER else complex(mechanism.crank, 0.0)
        far_pin = -near_pin
    else:
        near, far = extreme_angles(goal.family, first, last)
        near_pin, far_pin = pin_at(mechanism, near), pin_at(mechanism, far)
    if goal.family == CRANK_SLIDER:
        require(violation, near_pin.imag - mechanism.offset - coupler * cosine)
        require(violation, mechanism.offset - far_pin.imag - coupler * cosine)
    elif goal.family == FOUR_BAR:
        squares, product = coupler * coupler + rocker * rocker, 2 * coupler * rocker * cosine
        require(violation, math.sqrt(abs(squares - product)) - length(mechanism.ground - near_pin))
        require(violation, length(mechanism.ground - far_pin) - math.sqrt(abs(squares + product)))
    else:  # nor may the crank pin run through the block
        require(violation, max(abs(mechanism.offset) / cosine, SHORTEST) - length(mechanism.ground - near_pin))


@inline
def _check_order(goal: Goal, mechanism: Mechanism, violation: Violation) -> None:
    """The penalty is g1 of Romero et al. 2019, section 3.2: 1 for two equal angles, and else the squared reversal."""
    for target in range(goal.target_count - 1):
        reversal = mechanism.sense * (mechanism.angles[target] - mechanism.angles[target + 1])
        require(violation, reversal)
        if reversal == 0:
            violation.penalty += 1
