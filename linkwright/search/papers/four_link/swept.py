"""What depends on the motion between the targets: the detour, the envelope and a line's largest deviation.

Each is the greatest value of some distance over an arc of the crank.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    Points,
    Reals,
    conjugate,
    dot,
    everywhere,
    floor,
    load,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
    where,
)
from linkwright.search.kernels.plane import TINY
from linkwright.search.papers.four_link.batch import Batch, Mechanisms, crank_angle
from linkwright.search.papers.four_link.goal import SLOTTED_LINK, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis, extreme_angles, pin_at, point_at
from linkwright.search.papers.four_link.violation import require
from linkwright.search.papers.vectors import clamped, lengths

COARSE_STEP, FINE_STEP = math.radians(12), math.radians(1.5)
DETOUR_SHARE = 0.999  # of the allowed detour, because sampling can miss the very top
NEAR_A_WALL = 0.1
ENVELOPE_ARCS, LINE_ARCS, LINE_STEPS = 3, 16, 11


class Distance(NamedTuple):
    """Of the coupler's point `arm`: along the direction `run`, or else from the segment `run` that leaves `start`."""

    arm: Points
    start: Points
    run: Points
    is_along: bool


class Arc(NamedTuple):
    """Of the crank, sampled at both ends of each of its steps."""

    first: Reals
    angle: Reals
    steps: Reals


@inline
def _arc(first: Reals, angle: Reals, step: float) -> Arc:
    return Arc(first, angle, 2.0 + floor(minimum(abs(angle), math.tau) * (1 / step)))


@inline
def _samples(arc: Arc) -> int:
    """As many as any lane needs. The other lanes repeat their last one."""
    return 1 + int(max(arc.steps[0], arc.steps[1], arc.steps[2], arc.steps[3]))


@inline
def _share(arc: Arc, sample: int) -> Reals:
    return minimum(float(sample) * (1.0 / arc.steps), 1.0)


@inline
def _measure(mechanisms: Mechanisms, distance: Distance, angle: Reals) -> Reals:
    point, run = point_at(mechanisms, angle, distance.arm), distance.run
    if distance.is_along:
        return dot(run, point)
    gap = point - distance.start
    miss = gap - run * clamped(dot(gap, run) * (1.0 / (dot(run, run) + TINY)), 0.0, 1.0)
    return sqrt(dot(miss, miss))


@kernel
def _greatest(mechanisms: Mechanisms, distance: Distance, arc: Arc, notable: Reals) -> Reals:
    """The greatest distance among an arc's samples. One above `notable` is refined by fitting parabolas."""
    sampled, place, width = reals(-math.inf), reals(0.0), 1.0 / arc.steps
    for sample in range(_samples(arc)):
        share = _share(arc, sample)
        value = _measure(mechanisms, distance, arc.first + share * arc.angle)
        sampled, place = maximum(value, sampled), where(value > sampled, share, place)
    if everywhere(sampled < notable):
        return sampled
    greatest = sampled
    for _ in range(3):
        middle = clamped(place, width, 1.0 - width)
        before = _measure(mechanisms, distance, arc.first + (middle - width) * arc.angle)
        centre = _measure(mechanisms, distance, arc.first + middle * arc.angle)
        after = _measure(mechanisms, distance, arc.first + (middle + width) * arc.angle)
        curvature = 2.0 * centre - before - after
        top = middle + width * clamped((after - before) / (2.0 * curvature), -1.0, 1.0)
        value = where(curvature > 0.0, _measure(mechanisms, distance, arc.first + top * arc.angle), -math.inf)
        greatest, place, width = maximum(value, greatest), where(value > greatest, top, place), width * (1 / 6)
    return where(sampled < notable, sampled, greatest)


@kernel
def check_detours(goal: Goal, mechanisms: Mechanisms, batch: Batch, step: float) -> None:
    """Each stretch between targets is searched in two halves, because the tracer can swing out to both sides."""
    arm, count, first = mechanisms.arm, goal.target_count, crank_angle(batch, 0)
    start, after_a_turn = point_at(mechanisms, first, arm), first + load(batch.sense) * math.tau
    for target in range(count if goal.closed else count - 1):
        last = crank_angle(batch, target + 1) if target + 1 < count else after_a_turn
        end, half, allowed = point_at(mechanisms, last, arm), (last - first) * 0.5, goal.targets[target].detour
        chord = Distance(arm, start, end - start, False)
        for angle in (first, first + half):
            detour = _greatest(mechanisms, chord, _arc(angle, half, step), reals(allowed / 2))
            require(batch.violation, detour - DETOUR_SHARE * allowed)
        first, start = last, end


@inline
def _extents(mechanisms: Mechanisms, arm: Points, arc: Arc) -> tuple[Reals, Reals, Reals, Reals]:
    """How far from the crank pivot a point of the coupler gets to the left, to the right, down and up."""
    left = right = down = up = reals(-math.inf)
    for sample in range(_samples(arc)):
        pin = pin_at(mechanisms, arc.first + _share(arc, sample) * arc.angle)
        point = mechanisms.frame * (pin + arm * coupler_axis(mechanisms, pin))
        left, right = maximum(-point.real, left), maximum(point.real, right)
        down, up = maximum(-point.imag, down), maximum(point.imag, up)
    return left, right, down, up


@kernel
def check_envelope(goal: Goal, mechanisms: Mechanisms, batch: Batch, step: float) -> None:
    """Each moving joint must stay behind each wall. The fixed pivots' own regions lie within the envelope."""
    first, box, origin = crank_angle(batch, 0), goal.envelope, points(0.0, 0.0)
    sweep = reals(math.tau) if goal.whole_turn else crank_angle(batch, goal.target_count - 1) - first
    walls = (-1 + 0j, -box.x.low), (1 + 0j, box.x.high), (-1j, -box.y.low), (1j, box.y.high)
    for joint in range(2 if goal.family == SLOTTED_LINK else 3):
        arm = (origin, mechanisms.arm, points(mechanisms.coupler, 0.0))[joint]
        for part in range(ENVELOPE_ARCS):
            arc = _arc(first + sweep * (part / ENVELOPE_ARCS), sweep * (1 / ENVELOPE_ARCS), step)
            extents = _extents(mechanisms, arm, arc)
            for side in range(4):
                normal, wall = walls[side]
                room = wall - dot(normal, mechanisms.pivot)
                if not everywhere(extents[side] < room - NEAR_A_WALL):
                    outwards = Distance(arm, origin, conjugate(mechanisms.frame) * normal, True)
                    require(batch.violation, _greatest(mechanisms, outwards, arc, room - NEAR_A_WALL) - room)


@kernel
def line_deviation(goal: Goal, mechanisms: Mechanisms, batch: Batch) -> Reals:
    """The tracer's largest distance from the line over the stroke, or from the line's ends at the stroke's."""
    into_frame, arm = conjugate(mechanisms.frame), mechanisms.arm
    first, last = crank_angle(batch, 0), crank_angle(batch, 1)
    start = (-mechanisms.pivot + goal.targets[0].point) * into_frame
    end = (-mechanisms.pivot + goal.targets[1].point) * into_frame
    line, angle = Distance(arm, start, end - start, False), (last - first) * (1 / LINE_ARCS)
    worst = maximum(lengths(point_at(mechanisms, first, arm) - start), lengths(point_at(mechanisms, last, arm) - end))
    for extreme in extreme_angles(goal.family, first, last):  # where the coupler can whip round
        worst = maximum(_measure(mechanisms, line, extreme), worst)
    for part in range(LINE_ARCS):
        arc = Arc(first + float(part) * angle, angle, reals(LINE_STEPS))
        worst = maximum(_greatest(mechanisms, line, arc, 0.9 * worst), worst)
    return worst
