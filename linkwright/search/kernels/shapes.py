"""Fills a batch with shapes: the proportions of the links, the assembly mode and the stroke, without place or scale."""

import math

from linkwright.search.kernels.chance import bell, between, either, log_between, uniform
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.kinematics import extreme_angles, span_at
from linkwright.search.kernels.layout import (
    COUPLER,
    CRANK,
    CRANK_SLIDER,
    FIRST,
    FOUR_BAR,
    GROUND,
    LANES,
    LAST,
    MODE,
    OFFSET_SIZE,
    ROCKER,
    SWEEP,
    TIMED_FROM_GROUND,
    TIMED_FROM_X_AXIS,
    UNTIMED,
    Goal,
    Random,
    Record,
    Row,
)
from linkwright.search.kernels.plane import clamp, phase

USUAL_RATIO, WIDEST_RATIO = 8.0, 40.0
NARROW = 4.0  # length bounds within this ratio say more about the proportions than chance does


@kernel
def draw_shapes(goal: Goal, batch: Record, sweep: float, random: Random) -> None:
    """Random shapes that keep the transmission angle, with strokes of about the signed angle `sweep`."""
    spec = goal.specs[0]
    ratio = min(spec.ratio, USUAL_RATIO if uniform(random) < 0.75 else WIDEST_RATIO)
    inverted = not spec.crank_shortest and uniform(random) < (0.25 if spec.whole_turn else 0.4)
    bounded = uniform(random) < 0.75
    # Over a whole turn the span swings from |ground - crank| to their sum, and no dyad can follow too wide a swing.
    half = math.sqrt((1 - spec.lean) / (1 + spec.lean)) if spec.whole_turn and spec.family == FOUR_BAR else 0.0
    least = (1 + half) / (1 - half)
    spread = math.log(max(ratio / least, 1.0))
    for lane in range(LANES):
        _draw_stroke(goal, batch, lane, sweep, random)
        ground = least * math.exp(spread * uniform(random))
        batch.crank[lane], batch.ground[lane], batch.rocker[lane] = 1.0, 1 / ground if inverted else ground, 0.0
        _draw_dyad(spec, batch, lane, ratio, random)
        if bounded:
            _obey_narrow_bounds(spec, batch, lane, random)


@inline
def _draw_stroke(goal: Goal, batch: Record, lane: int, sweep: float, random: Random) -> None:
    spec, first = goal.specs[0], math.tau * uniform(random)
    if spec.timing == TIMED_FROM_GROUND:
        first = goal.targets[0].angle
    elif spec.timing == TIMED_FROM_X_AXIS and spec.has_crank_box and spec.has_output_box:
        first = goal.targets[0].angle - phase(_point_in(spec.output_box, random) - _point_in(spec.crank_box, random))
    batch.first[lane], batch.mode[lane] = first, either(random)
    _vary_timing(spec, batch, lane, sweep, 0.05, random)
    batch.blend[lane] = uniform(random) if spec.timing == UNTIMED else 0.0


@inline
def _point_in(box: Row, random: Random) -> complex:
    return complex(between(random, box[0], box[1]), between(random, box[2], box[3]))


@inline
def _vary_timing(spec: Record, batch: Record, lane: int, sweep: float, spread: float, random: Random) -> None:
    batch.sweep[lane], batch.blend[lane], batch.warp[lane] = sweep, 0.0, 0.0
    if spec.timing == UNTIMED:
        size = clamp(abs(sweep) * (1 + spread * bell(random)), spec.low[SWEEP], spec.high[SWEEP])
        batch.sweep[lane], batch.warp[lane] = math.copysign(size, sweep), clamp(4 * spread * bell(random), -0.9, 0.9)


@inline
def span_range(spec: Record, batch: Record, lane: int) -> tuple[float, float]:
    crank, ground, offset, first = batch.crank[lane], batch.ground[lane], batch.rocker[lane], batch.first[lane]
    if spec.whole_turn:
        return (
            (offset - crank, offset + crank) if spec.family == CRANK_SLIDER else (abs(ground - crank), ground + crank)
        )
    low, high = extreme_angles(spec.family, False, first, first + batch.sweep[lane])
    return span_at(spec.family, crank, ground, offset, low), span_at(spec.family, crank, ground, offset, high)


@inline
def _draw_dyad(spec: Record, batch: Record, lane: int, ratio: float, random: Random) -> None:
    """A coupler and a rocker or an offset that reach every span of the stroke."""
    low, high = span_range(spec, batch, lane)
    stretch = uniform(random) ** 2  # short links are the likelier
    if spec.family == FOUR_BAR:
        # In the sum s and the difference d of the two links, the reach runs from √(C d² + S s²) to √(S d² + C s²),
        # where C and S are the squared cosine and sine of half the transmission angle.
        cosine, sine = (1 + spec.lean) / 2, (1 - spec.lean) / 2
        difference = between(random, -1.0, 1.0) * math.sqrt(
            max(low * low * cosine - high * high * sine, 0.0) / spec.lean
        )
        least = math.sqrt((high * high - difference * difference * sine) / cosine)
        most = math.sqrt(max(low * low - difference * difference * cosine, 0.0) / sine)
        most = max(min(most, 2 * ratio * min(batch.ground[lane], 1.0)), least)
        total = least * most / (most + stretch * (least - most))
        batch.coupler[lane], batch.rocker[lane] = (total + difference) / 2, (total - difference) / 2
    elif spec.family == CRANK_SLIDER:
        offset = either(random) * (batch.ground[lane] - 1) * uniform(random) if spec.high[OFFSET_SIZE] > 0 else 0.0
        least = max(abs(low + offset), abs(high + offset)) / spec.lean
        most = max(ratio, least)
        batch.ground[lane], batch.rocker[lane] = 0.0, offset
        batch.coupler[lane] = least * most / (most + stretch * (least - most))
    else:
        share = between(random, -1.0, 1.0) if spec.high[OFFSET_SIZE] > 0 else 0.0
        batch.coupler[lane], batch.rocker[lane] = 0.0, share * low * spec.lean


@inline
def _obey_narrow_bounds(spec: Record, batch: Record, lane: int, random: Random) -> None:
    """The first narrowly bounded link sets the scale, and any others take a length within their bounds."""
    scale = 0.0
    for column, lengths in (
        (CRANK, batch.crank),
        (GROUND, batch.ground),
        (COUPLER, batch.coupler),
        (ROCKER, batch.rocker),
    ):
        if spec.high[column] < NARROW * spec.low[column]:
            wanted = between(random, spec.low[column], spec.high[column])
            scale = scale or wanted / lengths[lane]
            lengths[lane] = wanted / scale


@kernel
def vary_shape(goal: Goal, batch: Record, parent: Row, random: Random) -> None:
    """Shapes near a parent's, at one random distance."""
    spec, spread = goal.specs[0], log_between(random, 0.03, 0.7)
    coupler, rocker, mode = parent[COUPLER], parent[ROCKER], parent[MODE]
    if spec.family == FOUR_BAR and uniform(random) < 0.2:
        coupler, rocker, mode = rocker, coupler, -mode  # the cognate that traces the curve with the same timing
    for lane in range(LANES):
        batch.crank[lane] = parent[CRANK] * _factor(spread, random)
        batch.ground[lane] = parent[GROUND] * _factor(spread, random)
        batch.coupler[lane] = coupler * _factor(spread, random)
        batch.rocker[lane] = rocker * _factor(spread, random)
        if spec.family != FOUR_BAR and spec.high[OFFSET_SIZE] > 0:
            batch.rocker[lane] += spread * parent[CRANK] * bell(random) / 2
        batch.mode[lane] = mode
        batch.first[lane] = parent[FIRST] + (0.0 if spec.timing == TIMED_FROM_GROUND else spread * bell(random))
        _vary_timing(spec, batch, lane, parent[LAST] - parent[FIRST], spread / 4, random)


@inline
def _factor(spread: float, random: Random) -> float:
    change = spread * bell(random)
    return 1 + change if change > 0 else 1 / (1 - change)
