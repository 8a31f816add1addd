"""The coupler's direction and its derivatives, for each family.

The crank pivot is at 0. The output pivot is at `ground` on the real axis, and a guide runs along Im z = offset.
Where the loop cannot close, the coupler points as it would at the limit position, and its derivatives are zero.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, clamp, cross, direction, dot, left, phase, scaled
from linkwright.search.papers.four_link.layout import (
    ARM_ACROSS,
    ARM_ALONG,
    COUPLER,
    CRANK,
    CRANK_SLIDER,
    FAMILY,
    FOUR_BAR,
    GROUND,
    MODE,
    PIVOT_X,
    PIVOT_Y,
    ROCKER,
    Row,
)

LOCKED = 1e-7  # the sine of a transmission angle at which the coupler's derivatives mean nothing


class Pose(NamedTuple):
    """A mechanism at one crank angle, with the derivatives of the coupler's angle."""

    crank: complex
    """The crank's direction."""
    axis: complex
    """The coupler's direction."""
    by_pin: complex
    by_ground: float
    by_coupler: float
    by_rocker: float


@inline
def coupler_axis(family: int, pin: complex, ground: float, coupler: float, rocker: float, mode: float) -> complex:
    if family == CRANK_SLIDER:
        across = clamp((rocker - pin.imag) / coupler, -1.0, 1.0)
        return complex(mode * math.sqrt(1 - across * across), across)
    gap = complex(ground - pin.real, -pin.imag)
    square = dot(gap, gap) + TINY
    if family == FOUR_BAR:  # the law of cosines at the crank pin, arranged to divide only once
        along = coupler * coupler - rocker * rocker + square
        whole = max(4 * coupler * coupler * square, along * along)
        turned = gap * complex(along, mode * math.sqrt(whole - along * along))
        return scaled(1 / math.sqrt(whole * square + TINY), turned)
    inverse = 1 / math.sqrt(square)
    across = clamp(rocker * inverse, -1.0, 1.0)
    return scaled(inverse, gap) * complex(mode * math.sqrt(1 - across * across), -across)


@inline
def pose_at(row: Row, angle: float) -> Pose:
    """The derivatives follow from differentiating the condition that closes the loop."""
    family, ground, coupler, rocker = int(row[FAMILY]), row[GROUND], row[COUPLER], row[ROCKER]
    crank = direction(angle)
    pin = scaled(row[CRANK], crank)
    axis = coupler_axis(family, pin, ground, coupler, rocker, row[MODE])
    if family == FOUR_BAR:  # |pin + coupler axis - ground| = rocker
        link = pin + scaled(coupler, axis) - ground
        lever = cross(axis, link)
        rate = 1 / (coupler * lever) if abs(lever) > LOCKED * rocker else 0.0
        return Pose(crank, axis, scaled(-rate, link), rate * link.real, -rate * dot(link, axis), rate * rocker)
    if family == CRANK_SLIDER:  # Im(pin + coupler axis) = offset
        rate = 1 / (coupler * axis.real) if abs(axis.real) > LOCKED else 0.0
        return Pose(crank, axis, complex(0.0, -rate), 0.0, -rate * axis.imag, rate)
    lever = dot(axis, ground - pin)  # cross(axis, ground - pin) = offset
    rate = 1 / lever if abs(lever) > LOCKED * abs(rocker) + TINY else 0.0
    return Pose(crank, axis, scaled(-rate, left(axis)), -rate * axis.imag, 0.0, -rate)


@inline
def pivot_of(row: Row) -> complex:
    return complex(row[PIVOT_X], row[PIVOT_Y])


@inline
def arm_of(row: Row) -> complex:
    return complex(row[ARM_ALONG], row[ARM_ACROSS])


@inline
def point_of(row: Row, pose: Pose, arm: complex) -> complex:
    """A point of the coupler, in the frame."""
    return scaled(row[CRANK], pose.crank) + arm * pose.axis


@inline
def point_at(row: Row, angle: float, arm: complex) -> complex:
    pin = scaled(row[CRANK], direction(angle))
    return pin + arm * coupler_axis(int(row[FAMILY]), pin, row[GROUND], row[COUPLER], row[ROCKER], row[MODE])


@kernel
def unwrapped_heading(row: Row, angle: float, pose: Pose) -> float:
    """The coupler's angle, up to a constant, as a continuous function of the crank angle."""
    axis = scaled(row[MODE], pose.axis)
    if row[FAMILY] == CRANK_SLIDER:
        return phase(axis)
    gap = row[GROUND] - scaled(row[CRANK], pose.crank)
    from_gap = phase(axis * gap.conjugate() * (-1j if row[FAMILY] == FOUR_BAR else 1 + 0j))
    return from_gap + (phase(gap) if row[GROUND] > row[CRANK] else angle + phase(-gap * pose.crank.conjugate()))


@inline
def reach(family: int, coupler: float, rocker: float, lean: float) -> tuple[float, float]:
    """The least and the greatest span at which the cosine of the transmission angle is at most `lean`."""
    if family == FOUR_BAR:
        squares, product = coupler * coupler + rocker * rocker, 2 * coupler * rocker * lean
        return math.sqrt(abs(squares - product)), math.sqrt(abs(squares + product))
    if family == CRANK_SLIDER:
        return -coupler * lean, coupler * lean
    return abs(rocker) / lean, 1 / TINY


@inline
def span_at(family: int, crank: float, ground: float, offset: float, angle: float) -> float:
    pin = scaled(crank, direction(angle))
    return offset - pin.imag if family == CRANK_SLIDER else math.sqrt((ground - pin.real) ** 2 + pin.imag**2)


@inline
def nearest_angle(wanted: float, first: float, last: float) -> float:
    """The angle of a stroke that comes nearest to a direction of the crank."""
    middle = (first + last) / 2
    wanted += math.tau * math.floor((middle - wanted) / math.tau + 0.5)
    return clamp(wanted, min(first, last), max(first, last))


@inline
def extreme_angles(family: int, whole_turn: bool, first: float, last: float) -> tuple[float, float]:
    """The crank angles of the least and the greatest span."""
    low = math.pi / 2 if family == CRANK_SLIDER else 0.0
    if whole_turn:
        return low, low + math.pi
    return nearest_angle(low, first, last), nearest_angle(low + math.pi, first, last)
