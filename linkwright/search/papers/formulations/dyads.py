"""The dyads that best guide a free coupler (Buśkiewicz 2015, sections 3 and 7.1).

Each fit takes a joint's places, and returns the dyad and its error: how much the length that should be constant varies,
as a share of that length. A coordinate of the pivot that `region` fixes is kept. Its other bounds are constraints.
"""

import math

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    PointCell,
    Points,
    Reals,
    cross,
    dot,
    load,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.plane import TINY, directions
from linkwright.search.papers.four_link.goal import Region
from linkwright.search.papers.vectors import lengths, phases

Path = Table[PointCell]


@inline
def _fixed(region: Region) -> tuple[bool, bool]:
    return region.is_given and region.x.low == region.x.high, region.is_given and region.y.low == region.y.high


@inline
def _left(vectors: Points) -> Points:
    return points(-vectors.imag, vectors.real)


@inline
def _mean(places: Path) -> Points:
    total = points(0.0, 0.0)
    for index in range(len(places)):
        total += load(places[index])
    return total * reals(1 / len(places))


@kernel
def fit_circle(places: Path, region: Region) -> tuple[Points, Reals, Reals]:
    """RR: the centre, the radius and the error. The circle is the mean of those through spread triples of places."""
    (fixed_x, fixed_y), half = _fixed(region), len(places) // 2
    centre, radius, share = points(0.0, 0.0), reals(0.0), reals(1 / half)
    for index in range(half):
        first, last = load(places[index]), load(places[index + half])
        chord, other = last - first, load(places[(2 * index + half) // 2]) - first
        level = (dot(last, last) - dot(first, first)) * 0.5  # dot(chord, centre), for any centre as far from both
        if fixed_x and fixed_y:
            found = points(region.x.low, region.y.low)
        elif fixed_x:
            found = points(region.x.low, (level - chord.real * region.x.low) / chord.imag)
        elif fixed_y:
            found = points((level - chord.imag * region.y.low) / chord.real, region.y.low)
        else:
            sides = other * dot(chord, chord) - chord * dot(other, other)
            found = first + _left(sides) * (0.5 / cross(other, chord))
        centre += found * share
        radius += lengths(first - found) * share
    nearest, farthest = reals(math.inf), reals(0.0)
    for index in range(len(places)):
        spoke = load(places[index]) - centre
        nearest, farthest = minimum(nearest, dot(spoke, spoke)), maximum(farthest, dot(spoke, spoke))
    return centre, radius, (sqrt(farthest) - sqrt(nearest)) / radius


@kernel
def fit_guide(places: Path, pivot: Points) -> tuple[Points, Reals, Reals]:
    """PR: the guide's direction by total least squares, its signed offset from the crank pivot, and the error."""
    mean, squares = _mean(places), points(0.0, 0.0)
    for index in range(len(places)):
        squares += (load(places[index]) - mean) * (load(places[index]) - mean)
    guide = directions(phases(squares) * 0.5)
    low, high = reals(math.inf), reals(-math.inf)
    for index in range(len(places)):
        level = cross(guide, load(places[index]))
        low, high = minimum(low, level), maximum(high, level)
    offset = cross(guide, mean - pivot)
    return guide, offset, (high - low) / (abs(offset) + TINY)


@kernel
def fit_envelope(pins: Path, slots: Path, region: Region) -> tuple[Points, Reals, Reals]:
    """RP: the centre and signed radius of the circle that the slot's lines come nearest to touching, and the error."""
    mean_normal, mean_level = _left(_mean(slots)), reals(0.0)
    for index in range(len(pins)):
        mean_level += cross(load(slots[index]), load(pins[index])) * (1 / len(pins))
    xx = xy = yy = reals(0.0)
    pull = points(0.0, 0.0)
    for index in range(len(pins)):
        normal = _left(load(slots[index])) - mean_normal
        xx, xy, yy = xx + normal.real * normal.real, xy + normal.real * normal.imag, yy + normal.imag * normal.imag
        pull += normal * (cross(load(slots[index]), load(pins[index])) - mean_level)
    fixed_x, fixed_y = _fixed(region)
    if fixed_x:
        centre = points(region.x.low, reals(region.y.low) if fixed_y else (pull.imag - xy * region.x.low) / yy)
    elif fixed_y:
        centre = points((pull.real - xy * region.y.low) / xx, region.y.low)
    else:
        centre = points(yy * pull.real - xy * pull.imag, xx * pull.imag - xy * pull.real) * (1.0 / (xx * yy - xy * xy))
    low, high = reals(math.inf), reals(-math.inf)
    for index in range(len(pins)):
        distance = cross(load(slots[index]), centre - load(pins[index]))
        low, high = minimum(low, distance), maximum(high, distance)
    radius = dot(mean_normal, centre) - mean_level
    return centre, radius, (high - low) / (abs(radius) + TINY)
