"""The dyads that best guide a free coupler (Buśkiewicz 2015, sections 3 and 7.1).

Each fit takes a joint's places, and returns the dyad and its error: how much the length that should be constant varies,
as a share of that length. A coordinate of the pivot that `region` fixes is kept. Its other bounds are constraints.
"""

import math

import numpy as np
from numpy.typing import NDArray

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, cross, direction, dot, left, length, phase, scaled
from linkwright.search.papers.four_link.goal import Region

Points = NDArray[np.complex128]


@inline
def _fixed(region: Region) -> tuple[bool, bool]:
    return region.is_given and region.x.low == region.x.high, region.is_given and region.y.low == region.y.high


@kernel
def fit_circle(places: Points, region: Region) -> tuple[complex, float, float]:
    """RR: the centre, the radius and the error. The circle is the mean of those through spread triples of places."""
    (fixed_x, fixed_y), half = _fixed(region), len(places) // 2
    centre, radius = 0j, 0.0
    for index in range(half):
        first, last = places[index], places[index + half]
        chord, other = last - first, places[(2 * index + half) // 2] - first
        level = (dot(last, last) - dot(first, first)) / 2  # dot(chord, centre), for any centre as far from both
        if fixed_x and fixed_y:
            found = complex(region.x.low, region.y.low)
        elif fixed_x:
            found = complex(region.x.low, (level - chord.real * region.x.low) / chord.imag)
        elif fixed_y:
            found = complex((level - chord.imag * region.y.low) / chord.real, region.y.low)
        else:
            sides = scaled(dot(chord, chord), other) - scaled(dot(other, other), chord)
            found = first + scaled(0.5 / cross(other, chord), left(sides))
        centre += scaled(1 / half, found)
        radius += length(first - found) / half
    nearest, farthest = math.inf, 0.0
    for place in places:
        nearest, farthest = min(nearest, length(place - centre)), max(farthest, length(place - centre))
    return centre, radius, (farthest - nearest) / radius


@kernel
def fit_guide(places: Points, pivot: complex) -> tuple[complex, float, float]:
    """PR: the guide's direction by total least squares, its signed offset from the crank pivot, and the error."""
    mean, squares = 0j, 0j
    for place in places:
        mean += scaled(1 / len(places), place)
    for place in places:
        squares += (place - mean) * (place - mean)
    guide = direction(phase(squares) / 2)
    low, high = math.inf, -math.inf
    for place in places:
        low, high = min(low, cross(guide, place)), max(high, cross(guide, place))
    offset = cross(guide, mean - pivot)
    return guide, offset, (high - low) / (abs(offset) + TINY)


@kernel
def fit_envelope(pins: Points, slots: Points, region: Region) -> tuple[complex, float, float]:
    """RP: the centre and signed radius of the circle that the slot's lines come nearest to touching, and the error."""
    share, mean_normal, mean_level = 1 / len(pins), 0j, 0.0
    for index in range(len(pins)):
        mean_normal += scaled(share, left(slots[index]))
        mean_level += share * cross(slots[index], pins[index])
    xx, xy, yy, pull = 0.0, 0.0, 0.0, 0j
    for index in range(len(pins)):
        normal = left(slots[index]) - mean_normal
        xx, xy, yy = xx + normal.real**2, xy + normal.real * normal.imag, yy + normal.imag**2
        pull += scaled(cross(slots[index], pins[index]) - mean_level, normal)
    fixed_x, fixed_y = _fixed(region)
    if fixed_x:
        centre = complex(region.x.low, region.y.low if fixed_y else (pull.imag - xy * region.x.low) / yy)
    elif fixed_y:
        centre = complex((pull.real - xy * region.y.low) / xx, region.y.low)
    else:
        centre = scaled(
            1 / (xx * yy - xy * xy), complex(yy * pull.real - xy * pull.imag, xx * pull.imag - xy * pull.real)
        )
    low, high = math.inf, -math.inf
    for index in range(len(pins)):
        distance = cross(slots[index], centre - pins[index])
        low, high = min(low, distance), max(high, distance)
    radius = dot(mean_normal, centre) - mean_level
    return centre, radius, (high - low) / (abs(radius) + TINY)
