"""What depends on the motion between the targets: the detour, the envelope and a line's largest deviation.

Each is the greatest value of some distance over an arc of the crank.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.goal import MARGIN
from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.plane import TINY, clamp, direction, dot, length, scaled
from linkwright.search.papers.four_link.goal import SLOTTED_LINK, Goal
from linkwright.search.papers.four_link.kinematics import extreme_angles, point_at
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.violation import Violation, require

COARSE_STEP, FINE_STEP = math.radians(12), math.radians(1.5)
DETOUR_SHARE = 0.999  # of the allowed detour, because sampling can miss the very top
NEAR_A_WALL = 0.1
ENVELOPE_ARCS, LINE_ARCS = 3, 16


class Distance(NamedTuple):
    """Of the coupler's point `arm`: along `normal`, or if that is zero, from the segment between `start` and `end`."""

    arm: complex
    start: complex
    end: complex
    normal: complex


@inline
def _measure(mechanism: Mechanism, distance: Distance, angle: float) -> float:
    point = point_at(mechanism, angle, distance.arm)
    if distance.normal != 0:
        return dot(distance.normal, point)
    run, gap = distance.end - distance.start, point - distance.start
    return length(gap - scaled(clamp(dot(gap, run) / (dot(run, run) + TINY), 0.0, 1.0), run))


@kernel
def _greatest(mechanism: Mechanism, distance: Distance, first: float, arc: float, step: float, notable: float) -> float:
    """The greatest distance among samples of an arc. One above `notable` is refined by fitting parabolas."""
    steps = 2 + int(min(abs(arc), math.tau) / step) if arc == arc else 1
    greatest, where, width = -math.inf, 0.0, 1 / steps
    for index in range(steps + 1):
        value = _measure(mechanism, distance, first + index * width * arc)
        if value > greatest:
            greatest, where = value, index * width
    for _ in range(3 if greatest > notable else 0):
        middle = clamp(where, width, 1 - width)
        before = _measure(mechanism, distance, first + (middle - width) * arc)
        centre = _measure(mechanism, distance, first + middle * arc)
        after = _measure(mechanism, distance, first + (middle + width) * arc)
        curvature = 2 * centre - before - after
        if curvature > 0:
            top = middle + width * clamp((after - before) / (2 * curvature), -1.0, 1.0)
            value = _measure(mechanism, distance, first + top * arc)
            if value > greatest:
                greatest, where = value, top
        width /= 6
    return greatest


@kernel
def check_detours(goal: Goal, mechanism: Mechanism, step: float, violation: Violation) -> None:
    """Each stretch between targets is searched in two halves, because the tracer can swing out to both sides."""
    arm, count = mechanism.arm, goal.target_count
    for target in range(count if goal.closed else count - 1):
        first, allowed = mechanism.angles[target], goal.targets[target].detour
        last = mechanism.angles[target + 1] if target + 1 < count else mechanism.angles[0] + mechanism.sense * math.tau
        chord, arc = Distance(arm, point_at(mechanism, first, arm), point_at(mechanism, last, arm), 0j), last - first
        for start in (first, first + arc / 2):
            detour = _greatest(mechanism, chord, start, arc / 2, step, allowed / 2)
            require(violation, detour - DETOUR_SHARE * allowed)


@kernel
def check_envelope(goal: Goal, mechanism: Mechanism, step: float, violation: Violation) -> None:
    """Each moving joint must stay behind each wall. The fixed pivots' own regions lie within the envelope."""
    first, box, into_frame = mechanism.angles[0], goal.envelope, direction(-mechanism.frame_angle)
    arc = (math.tau if goal.whole_turn else mechanism.angles[goal.target_count - 1] - first) / ENVELOPE_ARCS
    for joint in range(2 if goal.family == SLOTTED_LINK else 3):
        arm = (0j, mechanism.arm, complex(mechanism.coupler, 0.0))[joint]
        for normal, wall in ((-1 + 0j, -box.x.low), (1 + 0j, box.x.high), (-1j, -box.y.low), (1j, box.y.high)):
            outwards, room = Distance(arm, 0j, 0j, normal * into_frame), wall - dot(normal, mechanism.pivot)
            for part in range(ENVELOPE_ARCS):
                farthest = _greatest(mechanism, outwards, first + part * arc, arc, step, room - NEAR_A_WALL)
                require(violation, farthest - room)


@kernel
def line_deviation(goal: Goal, mechanism: Mechanism) -> float:
    """The tracer's largest distance from the line over the stroke, or from the line's ends at the stroke's."""
    into_frame, arm = direction(-mechanism.frame_angle), mechanism.arm
    first, last = mechanism.angles[0], mechanism.angles[1]
    start = (goal.targets[0].point - mechanism.pivot) * into_frame
    end = (goal.targets[1].point - mechanism.pivot) * into_frame
    line, arc = Distance(arm, start, end, 0j), (last - first) / LINE_ARCS
    worst = max(length(point_at(mechanism, first, arm) - start), length(point_at(mechanism, last, arm) - end))
    for angle in extreme_angles(goal.family, first, last):  # where the coupler can whip round
        worst = max(worst, _measure(mechanism, line, angle))
    for part in range(LINE_ARCS):
        worst = max(worst, _greatest(mechanism, line, first + part * arc, arc, abs(arc) / 10 + MARGIN, 0.9 * worst))
    return worst
