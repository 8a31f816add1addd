"""The position of a four-link mechanism, in its own frame.

The crank pivot is at 0. The output pivot is at `ground` on the real axis, and a guide runs along Im z = offset.
Where the loop cannot close, the coupler points as it would at the limit position.
"""

import math

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, clamp, direction, dot, phase, scaled
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR
from linkwright.search.papers.four_link.mechanism import Mechanism


@inline
def coupler_axis(mechanism: Mechanism, pin: complex) -> complex:
    """The coupler's direction, for one place of the crank pin."""
    coupler, mode = mechanism.coupler, mechanism.mode
    if mechanism.family == CRANK_SLIDER:
        across = clamp((mechanism.offset - pin.imag) / coupler, -1.0, 1.0)
        return complex(mode * math.sqrt(1 - across * across), across)
    gap = complex(mechanism.ground - pin.real, -pin.imag)
    square = dot(gap, gap) + TINY
    if mechanism.family == FOUR_BAR:  # the law of cosines at the crank pin, arranged to divide only once
        along = coupler * coupler - mechanism.rocker * mechanism.rocker + square
        whole = max(4 * coupler * coupler * square, along * along)
        turned = gap * complex(along, mode * math.sqrt(whole - along * along))
        return scaled(1 / math.sqrt(whole * square + TINY), turned)
    inverse = 1 / math.sqrt(square)
    across = clamp(mechanism.offset * inverse, -1.0, 1.0)
    return scaled(inverse, gap) * complex(mode * math.sqrt(1 - across * across), -across)


@inline
def pin_at(mechanism: Mechanism, angle: float) -> complex:
    return scaled(mechanism.crank, direction(angle))


@inline
def point_at(mechanism: Mechanism, angle: float, arm: complex) -> complex:
    """The point of the coupler that lies at `arm` from the crank pin."""
    pin = pin_at(mechanism, angle)
    return pin + arm * coupler_axis(mechanism, pin)


@kernel
def unwrapped_coupler_angle(mechanism: Mechanism, angle: float) -> float:
    """The coupler's angle, up to a constant, as a continuous function of the crank angle."""
    pin = pin_at(mechanism, angle)
    axis, gap = scaled(mechanism.mode, coupler_axis(mechanism, pin)), mechanism.ground - pin
    if mechanism.family == CRANK_SLIDER:
        return phase(axis)
    from_gap = phase(axis * gap.conjugate() * (-1j if mechanism.family == FOUR_BAR else 1 + 0j))
    return from_gap + (phase(gap) if mechanism.ground > mechanism.crank else angle + phase(-gap * pin.conjugate()))


@inline
def extreme_angles(family: int, first: float, last: float) -> tuple[float, float]:
    """The crank angles of a stroke at which the pin is nearest to the output pivot or the guide, and farthest."""
    nearest = math.pi / 2 if family == CRANK_SLIDER else 0.0
    return _nearest_angle(nearest, first, last), _nearest_angle(nearest + math.pi, first, last)


@inline
def _nearest_angle(wanted: float, first: float, last: float) -> float:
    """The angle of a stroke that comes nearest to a direction of the crank."""
    middle = (first + last) / 2
    wanted += math.tau * ((middle - wanted + math.pi) // math.tau)
    return clamp(wanted, min(first, last), max(first, last))
