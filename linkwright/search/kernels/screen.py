"""Fits a whole batch of shapes to the targets.

For a given shape the tracer is linear in three complex unknowns:  t = pivot + crank e + arm u,  where e and u are the
directions of the crank and the coupler in the frame. `crank` holds the turn and the scale. A few sums over the marks
therefore give the best place of each shape, and its cost.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.kinematics import coupler_axis, reach
from linkwright.search.kernels.layout import (
    ARM,
    COUPLER,
    CRANK,
    CRANK_SLIDER,
    FOUR_BAR,
    GROUND,
    LANES,
    OFFSET_SIZE,
    ROCKER,
    SLOTTED_LINK,
    TIMED_FROM_X_AXIS,
    Goal,
    Record,
    Row,
)
from linkwright.search.kernels.plane import TINY, clamp, direction, dot, length, nearest_in, scaled
from linkwright.search.kernels.shapes import span_range
from linkwright.search.kernels.vectors import multiply_add

RIDGE = 1e-12  # keeps the fit finite where the crank and the coupler turn alike


class Placement(NamedTuple):
    cost: float
    pivot: complex
    crank: complex
    arm: complex


@inline
def angle_in(batch: Record, lane: int, share: float, even: float) -> float:
    """A lane's crank angle at a target: `share` of its stroke, blended towards even spacing and then warped."""
    share += batch.blend[lane] * (even - share)
    return float(batch.first[lane] + batch.sweep[lane] * share * (1 + batch.warp[lane] * (1 - share)))


@kernel
def sum_over_marks(goal: Goal, batch: Record, shares: Row) -> None:
    """The inner loops run over the lanes, and are vectorised. They are short, so that the processor overlaps them."""
    for lane in range(LANES):
        batch.e_x[lane] = batch.e_y[lane] = batch.u_x[lane] = batch.u_y[lane] = 0.0
        batch.eu_x[lane] = batch.eu_y[lane] = batch.et_x[lane] = batch.et_y[lane] = 0.0
        batch.ut_x[lane] = batch.ut_y[lane] = batch.hu_x[lane] = batch.hu_y[lane] = 0.0
    spec = goal.specs[0]
    for index in range(len(goal.marks)):
        mark = goal.marks[index]
        point, heading, share, even = mark.point, mark.heading, shares[index], mark.even
        for lane in range(LANES):
            batch.angle[lane] = angle_in(batch, lane, share, even)
        for lane in range(LANES):
            e = direction(batch.angle[lane])
            batch.crank_x[lane], batch.crank_y[lane] = e.real, e.imag
        if spec.family == FOUR_BAR:  # a loop for each, or every lane would compute all three
            _close_loops(FOUR_BAR, batch)
        elif spec.family == CRANK_SLIDER:
            _close_loops(CRANK_SLIDER, batch)
        else:
            _close_loops(SLOTTED_LINK, batch)
        for lane in range(LANES):
            e, u = complex(batch.crank_x[lane], batch.crank_y[lane]), complex(batch.axis_x[lane], batch.axis_y[lane])
            _add(batch.e_x, batch.e_y, lane, e)
            _add(batch.u_x, batch.u_y, lane, u)
            _add_product(batch.eu_x, batch.eu_y, lane, e, u)
            _add_product(batch.et_x, batch.et_y, lane, e, point)
            _add_product(batch.ut_x, batch.ut_y, lane, u, point)
            _add_product(batch.hu_x, batch.hu_y, lane, heading, u)


@inline
def _close_loops(family: int, batch: Record) -> None:
    for lane in range(LANES):
        pin = scaled(batch.crank[lane], complex(batch.crank_x[lane], batch.crank_y[lane]))
        u = coupler_axis(family, pin, batch.ground[lane], batch.coupler[lane], batch.rocker[lane], batch.mode[lane])
        batch.axis_x[lane], batch.axis_y[lane] = u.real, u.imag


@inline
def _add(reals: Row, imaginaries: Row, lane: int, value: complex) -> None:
    reals[lane] += value.real
    imaginaries[lane] += value.imag


@inline
def _add_product(reals: Row, imaginaries: Row, lane: int, first: complex, second: complex) -> None:
    """Of the first's conjugate and the second."""
    reals[lane] = multiply_add(first.real, second.real, multiply_add(first.imag, second.imag, reals[lane]))
    imaginaries[lane] = multiply_add(first.real, second.imag, multiply_add(-first.imag, second.real, imaginaries[lane]))


@inline
def _mean(reals: Row, imaginaries: Row, lane: int, share: float) -> complex:
    return complex(share * reals[lane], share * imaginaries[lane])


@inline
def _solve_pair(ee: float, eu: complex, uu: float, et: complex, ut: complex) -> tuple[complex, complex]:
    inverse = 1 / ((ee + RIDGE) * (uu + RIDGE) - dot(eu, eu))
    return scaled(inverse, scaled(uu, et) - eu * ut), scaled(inverse, scaled(ee, ut) - eu.conjugate() * et)


@inline
def _scale_range(spec: Record, batch: Record, lane: int) -> tuple[float, float, float, float]:
    """The least and greatest scale that the length bounds allow, and the shortest and longest link."""
    low, high, shortest, longest = 0.0, math.inf, math.inf, 0.0
    last = ROCKER if spec.family == FOUR_BAR else OFFSET_SIZE
    links = batch.ground[lane], batch.crank[lane], batch.coupler[lane], abs(batch.rocker[lane])
    for index, column in enumerate((GROUND, CRANK, COUPLER, last + 0)):
        link = links[index]
        if link > 0:
            inverse = 1 / link
            low, high, longest = (
                max(low, spec.low[column] * inverse),
                min(high, spec.high[column] * inverse),
                max(longest, link),
            )
            shortest = shortest if column == OFFSET_SIZE else min(shortest, link)
    if spec.family == SLOTTED_LINK:
        shortest = min(shortest, abs(links[0] - links[1]))
    return low, high, shortest, longest


@kernel
def place(goal: Goal, batch: Record, lane: int, centre: complex, square: float, bar: float) -> Placement:
    """The best place for a shape, moved within the bounds. Its cost is the mean square, plus a charge for what is left.

    `centre` and `square` are the marks' mean and mean square. A shape that cannot get below `bar` is left unmoved.
    """
    spec, share = goal.specs[0], 1 / len(goal.marks)
    e, u = _mean(batch.e_x, batch.e_y, lane, share), _mean(batch.u_x, batch.u_y, lane, share)
    eu, et = _mean(batch.eu_x, batch.eu_y, lane, share), _mean(batch.et_x, batch.et_y, lane, share)
    ut = _mean(batch.ut_x, batch.ut_y, lane, share)
    uu_free, eu_free = 1 - dot(u, u), eu - e.conjugate() * u
    et_free, ut_free = et - e.conjugate() * centre, ut - u.conjugate() * centre
    crank, arm = _solve_pair(1 - dot(e, e), eu_free, uu_free, et_free, ut_free)
    pivot = centre - crank * e - arm * u
    charge = 2 * spec.weight**2 * (1 - length(_mean(batch.hu_x, batch.hu_y, lane, share))) if spec.weight else 0.0
    cost = square - dot(centre, centre) - dot(crank, et_free) - dot(arm, ut_free) + charge
    if not cost < bar:
        return Placement(math.inf, pivot, crank, arm)

    pinned = spec.has_crank_box and nearest_in(spec.crank_box, pivot) != pivot
    if pinned:
        pivot = nearest_in(spec.crank_box, pivot)
        crank, arm = _solve_pair(1.0, eu, 1.0, et - e.conjugate() * pivot, ut - u.conjugate() * pivot)
    ground = batch.ground[lane] / batch.crank[lane]
    boxed = spec.has_output_box and spec.family != CRANK_SLIDER
    if pinned and boxed:
        crank = scaled(1 / ground, nearest_in(spec.output_box, pivot + scaled(ground, crank)) - pivot)
    if spec.timing == TIMED_FROM_X_AXIS:
        frame = direction(goal.targets[0].angle - batch.first[lane])
        crank = scaled(max(dot(crank, frame), 1e-3), frame)
    low, high, shortest, longest = _scale_range(spec, batch, lane)
    scale = length(crank) / batch.crank[lane] + TINY
    crank, scale = scaled(clamp(scale, low, high) / scale, crank), clamp(scale, low, high)
    if not pinned:
        arm = scaled(1 / (uu_free + RIDGE), ut_free - eu_free.conjugate() * crank)
        arm = _within(spec, arm, spec.ratio * shortest * scale)
        pivot = centre - crank * e - arm * u
    if boxed:
        pivot = nearest_in(spec.output_box, pivot + scaled(ground, crank)) - scaled(ground, crank)
    arm = _within(spec, ut - u.conjugate() * pivot - eu.conjugate() * crank, spec.ratio * shortest * scale)

    cost = square + dot(pivot, pivot) + dot(crank, crank) + dot(arm, arm)
    cost += 2 * (dot(pivot, crank * e + arm * u - centre) + dot(crank, arm * eu - et) - dot(arm, ut))
    span_low, span_high = span_range(spec, batch, lane)
    reach_low, reach_high = reach(spec.family, batch.coupler[lane], batch.rocker[lane], spec.lean)
    excess = max(reach_low - span_low, 0.0) + max(span_high - reach_high, 0.0)
    excess += max(longest / spec.ratio - shortest, 0.0) + max(low / high - 1, 0.0) * shortest
    excess += batch.crank[lane] - shortest if spec.crank_shortest else 0.0
    astray = length(nearest_in(spec.crank_box, pivot) - pivot) if spec.has_crank_box else 0.0
    return Placement(cost + charge + (scale * excess + astray) ** 2, pivot, crank, arm)


@inline
def _within(spec: Record, arm: complex, longest: float) -> complex:
    size = length(arm) + TINY
    return scaled(clamp(size, spec.low[ARM], min(spec.high[ARM], longest)) / size, arm)
