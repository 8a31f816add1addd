"""The positions of four-link mechanisms, each in its own frame.

The crank pivot is at 0. The output pivot is at `ground` on the real axis, and a guide runs along Im z = offset.
Where the loop cannot close, the coupler points as it would at the limit position.
"""

import math

from linkwright.search.kernels.compiler.jit import entry, inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    Points,
    Reals,
    conjugate,
    dot,
    floor,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
    where,
)
from linkwright.search.kernels.plane import TINY, directions
from linkwright.search.papers.four_link.batch import Mechanisms, in_every_lane
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.vectors import clamped, phases


@inline
def pin_at(mechanisms: Mechanisms, angle: Reals) -> Points:
    return directions(angle) * mechanisms.crank


@inline
def to_output_pivot(mechanisms: Mechanisms, pin: Points) -> Points:
    return points(mechanisms.ground - pin.real, -pin.imag)


@inline
def coupler_axis(mechanisms: Mechanisms, pin: Points) -> Points:
    """The coupler's direction, for one place of the crank pin."""
    coupler, mode = mechanisms.coupler, mechanisms.mode
    if mechanisms.family == CRANK_SLIDER:
        across = clamped((mechanisms.offset - pin.imag) / coupler, -1.0, 1.0)
        return points(mode * sqrt(1.0 - across * across), across)
    gap = to_output_pivot(mechanisms, pin)
    square = dot(gap, gap) + TINY
    if mechanisms.family == FOUR_BAR:  # the law of cosines at the crank pin, arranged to divide only once
        along = coupler * coupler - mechanisms.rocker * mechanisms.rocker + square
        whole = maximum(4.0 * coupler * coupler * square, along * along)
        return gap * points(along, mode * sqrt(whole - along * along)) * (1.0 / sqrt(whole * square + TINY))
    inverse = 1.0 / sqrt(square)
    across = clamped(mechanisms.offset * inverse, -1.0, 1.0)
    return gap * inverse * points(mode * sqrt(1.0 - across * across), -across)


@entry
def coupler_axis_at(mechanism: Mechanism, angle: float) -> complex:
    """The coupler's direction in one mechanism, at one crank angle."""
    mechanisms = in_every_lane(mechanism)
    return coupler_axis(mechanisms, pin_at(mechanisms, reals(angle)))[0]


@inline
def point_at(mechanisms: Mechanisms, angle: Reals, arm: Points) -> Points:
    """The point of the coupler that lies at `arm` from the crank pin."""
    pin = pin_at(mechanisms, angle)
    return pin + arm * coupler_axis(mechanisms, pin)


@kernel
def unwrapped_coupler_angle(mechanisms: Mechanisms, angle: Reals) -> Reals:
    """The coupler's angle, up to a constant, as a continuous function of the crank angle."""
    pin = pin_at(mechanisms, angle)
    axis, gap = coupler_axis(mechanisms, pin) * mechanisms.mode, to_output_pivot(mechanisms, pin)
    if mechanisms.family == CRANK_SLIDER:
        return phases(axis)
    from_gap = phases(axis * conjugate(gap) * (-1j if mechanisms.family == FOUR_BAR else 1 + 0j))
    return from_gap + where(mechanisms.ground > mechanisms.crank, phases(gap), angle + phases(-gap * conjugate(pin)))


@inline
def extreme_angles(family: int, first: Reals, last: Reals) -> tuple[Reals, Reals]:
    """The crank angles of a stroke at which the pin is nearest to the output pivot or the guide, and farthest."""
    nearest = math.pi / 2 if family == CRANK_SLIDER else 0.0
    return _nearest_angle(nearest, first, last), _nearest_angle(nearest + math.pi, first, last)


@inline
def _nearest_angle(wanted: float, first: Reals, last: Reals) -> Reals:
    """The angle of a stroke that comes nearest to a direction of the crank."""
    turns = floor(((first + last) * 0.5 - wanted + math.pi) * (1 / math.tau))
    return clamped(wanted + math.tau * turns, minimum(first, last), maximum(first, last))
