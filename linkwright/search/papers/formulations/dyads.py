"""The dyads that best guide a free coupler (Buśkiewicz 2015, sections 3 and 7.1).

Each fit takes a joint's places, and returns the dyad and its error: how much the length that should be constant varies,
as a share of that length. `box` holds the pivot. A coordinate that it fixes is kept, and the rest is left to chance.
"""

import math

import numpy as np
from numpy.typing import NDArray

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, cross, direction, dot, left, length, phase, scaled
from linkwright.search.papers.four_link.layout import Row

Points = NDArray[np.complex128]


@inline
def _fixed(box: Row, boxed: bool) -> tuple[bool, bool]:
    return boxed and box[0] == box[1], boxed and box[2] == box[3]


@kernel
def fit_circle(places: Points, box: Row, boxed: bool) -> tuple[complex, float, float]:
    """RR: the centre, the radius and the error. The circle is the mean of those through spread triples of places."""
    (fixed_x, fixed_y), half = _fixed(box, boxed), len(places) // 2
    centre, radius = 0j, 0.0
    for index in range(half):
        first, last = places[index], places[index + half]
        chord, other = last - first, places[(2 * index + half) // 2] - first
        level = (dot(last, last) - dot(first, first)) / 2  # dot(chord, centre), for any centre as far from both
        if fixed_x and fixed_y:
            found = complex(box[0], box[2])
        elif fixed_x:
            found = complex(box[0], (level - chord.real * box[0]) / chord.imag)
        elif fixed_y:
            found = complex((level - chord.imag * box[2]) / chord.real, box[2])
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
def fit_envelope(pins: Points, slots: Points, box: Row, boxed: bool) -> tuple[complex, float, float]:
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
    fixed_x, fixed_y = _fixed(box, boxed)
    if fixed_x:
        centre = complex(box[0], box[2] if fixed_y else (pull.imag - xy * box[0]) / yy)
    elif fixed_y:
        centre = complex((pull.real - xy * box[2]) / xx, box[2])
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
