"""Where a generation's starts come from. Each is the best of a brood of screened shapes."""

import math

from linkwright.search.kernels.chance import between, either, uniform
from linkwright.search.kernels.jit import entry, inline, kernel
from linkwright.search.kernels.layout import (
    ANGLES,
    ARM_ACROSS,
    ARM_ALONG,
    COST,
    COUPLER,
    CRANK,
    FAMILY,
    FIRST,
    FRAME,
    GROUND,
    LANES,
    LAST,
    LEVEL,
    LINE,
    MODE,
    PIVOT_X,
    PIVOT_Y,
    ROCKER,
    SCOPE,
    SENSE,
    SWEEP,
    UNTIMED,
    VIOLATION,
    Bench,
    Goal,
    Pool,
    Random,
    Record,
    Row,
    Rows,
)
from linkwright.search.kernels.plane import clamp, dot, length, phase, scaled, unit
from linkwright.search.kernels.polish import is_done, offer
from linkwright.search.kernels.screen import Placement, angle_in, place, sum_over_marks
from linkwright.search.kernels.shapes import draw_shapes, vary_shape

RETIMED, VARIED = 0.2, 0.3  # shares of the broods that take a parent's timing only, and its shape too
MOST_BATCHES = 4


@entry
def generation(goal: Goal, bench: Bench, pool: Pool, parents: Rows, start: Row, count: int, random: Random) -> int:
    """Breed and polish `count` starts, or as few as make the best cost enough. Returns evaluations."""
    evaluations = 0
    for _ in range(count):
        if is_done(pool):
            break
        evaluations += breed(goal, bench, parents, start, random)
        evaluations += offer(goal, bench, pool, start)
    return evaluations


@kernel
def breed(goal: Goal, bench: Bench, parents: Rows, start: Row, random: Random) -> int:
    """Write a start, from chance or from one of the parents. Returns evaluations."""
    batch, shares = bench.batches[0], bench.trial
    members, centre, square = 0, 0j, 0.0
    while members < len(parents) and parents[members, COST] < math.inf:
        members += 1
    kind = uniform(random) if members else 1.0
    parent, inherits = parents[int(members * uniform(random) ** 2)], kind < VARIED + RETIMED
    sweep = parent[LAST] - parent[FIRST] if inherits else _draw_sweep(goal, random)
    for index in range(len(goal.marks)):
        mark = goal.marks[index]
        centre += scaled(1 / len(goal.marks), mark.point)
        square += dot(mark.point, mark.point) / len(goal.marks)
        shares[index] = _share(goal, mark, parent, inherits)
    for column in range(len(start)):
        start[column] = 0.0
    best, batches = math.inf, 1 if kind < VARIED else 1 + int(MOST_BATCHES * uniform(random))
    for _ in range(batches):
        if kind < VARIED:
            vary_shape(goal, batch, parent, random)
        else:
            draw_shapes(goal, batch, sweep, random)
            for lane in range(LANES if inherits else 0):
                batch.blend[lane] = 0.0
        sum_over_marks(goal, batch, shares)
        # A parent's own basin would win a large tournament every time.
        for lane in range(1 + int(LANES * uniform(random) ** 3) if kind < VARIED else LANES):
            placement = place(goal, batch, lane, centre, square, best)
            if placement.cost < best:
                best = placement.cost
                _write(goal, batch, lane, placement, parent, inherits, start)
    start[SCOPE], start[VIOLATION] = parent[SCOPE] if kind < VARIED / 2 else 0, math.inf
    return batches * LANES


@inline
def _draw_sweep(goal: Goal, random: Random) -> float:
    """One stroke for a whole brood, because screening would always favour the short ones."""
    spec = goal.specs[0]
    sense = spec.sense or either(random)
    if spec.timing != UNTIMED:
        return float(sense * abs(goal.targets[-1].angle - goal.targets[0].angle))
    sweep = between(random, spec.low[SWEEP], spec.high[SWEEP])
    if uniform(random) < (0.9 if spec.closed else 0.5) and spec.task != LINE:
        sweep = math.tau * (1 - (1 - spec.loop_share) * between(random, 0.5, 1.6))
    return float(sense * clamp(sweep, spec.low[SWEEP], spec.high[SWEEP]))


@inline
def _share(goal: Goal, target: Record, parent: Row, inherits: bool) -> float:
    """How much of the stroke lies before a target."""
    spec, first, last = goal.specs[0], goal.targets[0], goal.targets[-1]
    if spec.timing != UNTIMED:
        return float((target.angle - first.angle) / (last.angle - first.angle))
    if inherits and spec.task != LINE:
        return float((parent[ANGLES + target.number] - parent[FIRST]) / (parent[LAST] - parent[FIRST]))
    return float(target.chord)


@kernel
def _write(goal: Goal, batch: Record, lane: int, placement: Placement, parent: Row, inherits: bool, row: Row) -> None:
    scale, arm = length(placement.crank) / batch.crank[lane], placement.arm * unit(placement.crank).conjugate()
    row[PIVOT_X], row[PIVOT_Y], row[FRAME] = placement.pivot.real, placement.pivot.imag, phase(placement.crank)
    row[GROUND], row[CRANK] = scale * batch.ground[lane], scale * batch.crank[lane]
    row[COUPLER], row[ROCKER] = scale * batch.coupler[lane], scale * batch.rocker[lane]
    row[ARM_ALONG], row[ARM_ACROSS] = arm.real, arm.imag
    row[LEVEL] = row[FRAME] + phase(complex(batch.hu_x[lane], batch.hu_y[lane]))
    row[FIRST], row[LAST] = batch.first[lane], batch.first[lane] + batch.sweep[lane]
    row[FAMILY], row[MODE], row[SENSE] = goal.specs[0].family, batch.mode[lane], math.copysign(1.0, batch.sweep[lane])
    for index in range(len(goal.targets)):
        target = goal.targets[index]
        row[ANGLES + index] = angle_in(batch, lane, _share(goal, target, parent, inherits), target.even)
