"""What depends on the motion between the targets: the detour, the envelope and a line's largest deviation.

Each is a greatest value over some arc of the crank. Its derivatives are those at the angle where it is reached.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, clamp, direction, dot, length, scaled, unit
from linkwright.search.papers.four_link.kinematics import arm_of, extreme_angles, pivot_of, point_at, point_of, pose_at
from linkwright.search.papers.four_link.layout import (
    ANGLES,
    ARM_ACROSS,
    ARM_ALONG,
    COUPLER,
    ENVELOPE_ARCS,
    FIRST,
    FRAME,
    LAST,
    MARGIN,
    SENSE,
    SLOTTED_LINK,
    Goal,
    Records,
    Row,
)
from linkwright.search.papers.four_link.terms import add_angle_slope, add_point_slopes, add_stroke_slope, begin

COARSE_STEP, FINE_STEP = math.radians(12), math.radians(1.5)
DETOUR_AIM, DETOUR_SLACK = 0.995, 0.004  # shares of the allowance
NEAR_A_WALL = 0.1
CRANK_PIN, TRACER, DYAD_PIN = range(3)


class Gauge(NamedTuple):
    """Reads a point of the coupler: its distance from a segment of the frame, or how far it lies along `normal`."""

    arm: complex
    start: complex
    end: complex
    normal: complex


@inline
def share_along(point: complex, start: complex, end: complex) -> float:
    """Where on a segment the point's nearest neighbour lies, from 0 to 1."""
    run = end - start
    return clamp(dot(point - start, run) / (dot(run, run) + TINY), 0.0, 1.0)


@inline
def _read(row: Row, gauge: Gauge, angle: float) -> float:
    point = point_at(row, angle, gauge.arm)
    if gauge.normal != 0:
        return dot(gauge.normal, point)
    return length(point - gauge.start - scaled(share_along(point, gauge.start, gauge.end), gauge.end - gauge.start))


@kernel
def _greatest(row: Row, gauge: Gauge, first: float, last: float, step: float, notable: float) -> tuple[float, float]:
    """The greatest reading on an arc, and its share of the arc. One above `notable` is refined by parabolas."""
    arc = last - first
    steps = 2 + int(min(abs(arc), math.tau) / step) if arc == arc else 1
    best, where, width = -math.inf, 0.0, 1 / steps
    for index in range(steps + 1):
        reading = _read(row, gauge, first + index * width * arc)
        if reading > best:
            best, where = reading, index * width
    for _ in range(3 if best > notable else 0):
        middle = clamp(where, width, 1 - width)
        before = _read(row, gauge, first + (middle - width) * arc)
        centre = _read(row, gauge, first + middle * arc)
        after = _read(row, gauge, first + (middle + width) * arc)
        bend = 2 * centre - before - after
        if bend > 0:
            top = middle + width * clamp((after - before) / (2 * bend), -1.0, 1.0)
            reading = _read(row, gauge, first + top * arc)
            if reading > best:
                best, where = reading, top
        width /= 6
    return best, where


@kernel
def keep_detour(goal: Goal, row: Row, step: float, terms: Records, count: int) -> int:
    """Append two terms for each stretch between targets, because the tracer can swing out to both sides."""
    frame, arm, targets = direction(row[FRAME]), arm_of(row), len(goal.targets)
    for index in range(targets if goal.specs[0].closed else targets - 1):
        following, allowance = (index + 1) % targets, goal.targets[index].allowance
        first = row[ANGLES + index]
        last = row[ANGLES + following] if following else row[FIRST] + row[SENSE] * math.tau
        start, end = pose_at(row, first), pose_at(row, last)
        gauge, middle = Gauge(arm, point_of(row, start, arm), point_of(row, end, arm), 0j), (first + last) / 2
        for half in range(2):
            arc = (middle, last) if half else (first, middle)
            swing, share = _greatest(row, gauge, arc[0], arc[1], step, allowance / 2)
            term = terms[count]
            count += 1
            begin(term, swing - DETOUR_AIM * allowance)
            term.slack = DETOUR_SLACK * allowance
            if swing > allowance / 4:
                share = (half + share) / 2
                peak = pose_at(row, first + share * (last - first))
                point = point_of(row, peak, arm)
                foot = share_along(point, gauge.start, gauge.end)
                normal = frame * unit(point - gauge.start - scaled(foot, gauge.end - gauge.start))
                by_peak = add_point_slopes(term, row, frame, peak, arm, normal)
                by_start = add_point_slopes(term, row, frame, start, arm, scaled(foot - 1, normal))
                by_end = add_point_slopes(term, row, frame, end, arm, scaled(-foot, normal))
                add_angle_slope(term, goal, index, by_start + (1 - share) * by_peak)
                add_angle_slope(term, goal, following, by_end + share * by_peak)
    return count


@kernel
def keep_envelope(goal: Goal, row: Row, step: float, terms: Records, count: int) -> int:
    """Append a term for each moving joint, wall and arc. The fixed pivots are in the table of limits."""
    spec, pivot, frame = goal.specs[0], pivot_of(row), direction(row[FRAME])
    first, sweep = (0.0, math.tau) if spec.whole_turn else (row[FIRST], row[LAST] - row[FIRST])
    arc = sweep / ENVELOPE_ARCS
    for joint in range(2 if spec.family == SLOTTED_LINK else 3):
        arm = (0j, arm_of(row), complex(row[COUPLER], 0.0))[joint]
        for wall in range(4):
            normal = (-1 + 0j, 1 + 0j, -1j, 1j)[wall]
            room = spec.envelope[wall] * (normal.real + normal.imag) - dot(normal, pivot) - MARGIN
            gauge = Gauge(arm, 0j, 0j, normal * frame.conjugate())
            for part in range(ENVELOPE_ARCS):
                start = first + part * arc
                farthest, share = _greatest(row, gauge, start, start + arc, step, room - NEAR_A_WALL)
                term = terms[count]
                count += 1
                begin(term, farthest - room)
                slope = add_point_slopes(term, row, frame, pose_at(row, start + share * arc), arm, normal)
                if not spec.whole_turn:
                    add_stroke_slope(term, goal, (part + share) / ENVELOPE_ARCS, slope)
                if joint == DYAD_PIN:
                    term.slopes[COUPLER] += term.slopes[ARM_ALONG]
                if joint != TRACER:
                    term.slopes[ARM_ALONG] = term.slopes[ARM_ACROSS] = 0.0
    return count


@kernel
def line_deviation(goal: Goal, row: Row) -> float:
    """The tracer's largest distance from the line over the stroke, or from the line's ends at the stroke's."""
    into_frame, arm, first, last = direction(-row[FRAME]), arm_of(row), row[FIRST], row[LAST]
    start, end = (
        (goal.targets[0].point - pivot_of(row)) * into_frame,
        (goal.targets[1].point - pivot_of(row)) * into_frame,
    )
    gauge = Gauge(arm, start, end, 0j)
    worst = max(length(point_at(row, first, arm) - start), length(point_at(row, last, arm) - end))
    for angle in extreme_angles(goal.specs[0].family, False, first, last):  # where the coupler can whip round
        worst = max(worst, _read(row, gauge, angle))
    arcs = 16
    arc = (last - first) / arcs
    for part in range(arcs):
        near = first + part * arc
        worst = max(worst, _greatest(row, gauge, near, near + arc, abs(arc) / 10 + MARGIN, 0.9 * worst)[0])
    return worst
