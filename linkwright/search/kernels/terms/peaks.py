"""Finds the greatest value of a quantity over an arc of the crank, and differentiates it.

The motion is scanned at evenly spaced angles. A parabola through each local maximum says where the peak is, and closer
samples there refine it. By the envelope theorem, the derivatives of the maximum are those of the quantity at the peak.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    accumulate,
    dot,
    load,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
    store,
    store_at,
    total,
    where,
)
from linkwright.search.kernels.goal import Goal
from linkwright.search.kernels.kinematics.dyads import SMALL, load_cosine
from linkwright.search.kernels.kinematics.placing import differentiate, place_chain, probe
from linkwright.search.kernels.plane import clamp
from linkwright.search.kernels.quantities.obstacles import intrusion
from linkwright.search.kernels.terms.writing import add_stroke_derivative, begin, write_total
from linkwright.search.kernels.workspace import ARCS, COARSE_SAMPLES, Poses, Workspace

COSINE, WALL, INTRUSION, CLEARANCE, DEVIATION = range(5)
NO_PEAK = -1e6
MOST_REFINEMENTS, CLOSE_TO_THE_PEAK = 6, 1e-4
"""The second is a share of the scan's step."""


class Gauge(NamedTuple):
    """A quantity of a pose.

    COSINE is that of the dyad `subject`, times `sign`. WALL is how far the joint `subject` lies along `start`.
    CLEARANCE is the negative distance of that joint from the bar between two others. DEVIATION is its distance from
    the segment between the fixed points `start` and `end`. INTRUSION is the depth of a bar in the obstacle `subject`.
    """

    kind: int
    subject: int
    sign: float
    bar_start: int
    bar_end: int
    start: complex
    end: complex


class Scan(NamedTuple):
    """Evenly spaced crank angles, whose poses are in the workspace."""

    first: float
    step: float
    samples: int
    is_cyclic: bool
    is_fine: bool
    """Its peaks are refined for a verdict."""


@inline
def cosine_gauge(dyad: int, sign: float) -> Gauge:
    return Gauge(COSINE + 0, dyad + 0, sign, 0, 0, 0j, 0j)


@inline
def wall_gauge(joint: int, normal: complex) -> Gauge:
    return Gauge(WALL + 0, joint + 0, 1.0, 0, 0, normal, 0j)


@inline
def intrusion_gauge(obstacle: int, start: int, end: int) -> Gauge:
    return Gauge(INTRUSION + 0, obstacle + 0, 1.0, start + 0, end + 0, 0j, 0j)


@inline
def clearance_gauge(pin: int, start: int, end: int) -> Gauge:
    return Gauge(CLEARANCE + 0, pin + 0, -1.0, start + 0, end + 0, 0j, 0j)


@inline
def deviation_gauge(joint: int, start: complex, end: complex) -> Gauge:
    return Gauge(DEVIATION + 0, joint + 0, 1.0, 0, 0, start, end)


@kernel
def scan(work: Workspace, first: float, last: float, samples: int, is_cyclic: bool, joints: int) -> Scan:
    """`samples` must fill whole vectors. A scan that is not cyclic has both of its ends among them."""
    step, blocks = (last - first) / (samples if is_cyclic else samples - 1), samples // LANES
    for block in range(blocks):
        store(work.poses[1 + block].angle, first + step * (reals(0.0, 1.0, 2.0, 3.0) + LANES * block))
    place_chain(work.chain, work.scratch, work.poses, 1, 1 + blocks, joints)
    return Scan(first, step, samples, is_cyclic, samples > COARSE_SAMPLES)


@inline
def offset_from_segment(gauge: Gauge, pose: Poses) -> tuple[Points, Reals]:
    """From the nearest point of the gauge's segment to its joint, and the share of the segment at which that is."""
    start, end = points(gauge.start.real, gauge.start.imag), points(gauge.end.real, gauge.end.imag)
    if gauge.kind == CLEARANCE:
        start, end = load(pose.joints[gauge.bar_start]), load(pose.joints[gauge.bar_end])
    run, offset = end - start, load(pose.joints[gauge.subject]) - start
    share = minimum(maximum(dot(offset, run) / (dot(run, run) + SMALL), 0.0), 1.0)
    return offset - run * share, share


@inline
def read(goal: Goal, gauge: Gauge, pose: Poses) -> Reals:
    """Distances are read as their squares, which stay smooth where a pin crosses a bar between two samples."""
    if gauge.kind == COSINE:
        return load(pose.cosines[gauge.subject]) * gauge.sign
    if gauge.kind == WALL:
        return dot(load(pose.joints[gauge.subject]), gauge.start)
    if gauge.kind == INTRUSION:
        a, b = _intrusion(goal, gauge, pose, 0)[0], _intrusion(goal, gauge, pose, 1)[0]
        return reals(a, b, _intrusion(goal, gauge, pose, 2)[0], _intrusion(goal, gauge, pose, 3)[0])
    offset, _ = offset_from_segment(gauge, pose)
    return dot(offset, offset) * gauge.sign


@inline
def _intrusion(goal: Goal, gauge: Gauge, pose: Poses, lane: int) -> tuple[float, complex, complex]:
    start, end = load(pose.joints[gauge.bar_start])[lane], load(pose.joints[gauge.bar_end])[lane]
    return intrusion(goal, gauge.subject, start, end)


@inline
def value_of(gauge: Gauge, reading: float) -> float:
    if gauge.kind < CLEARANCE or reading == NO_PEAK:
        return reading
    return gauge.sign * math.sqrt(max(gauge.sign * reading, 0.0))


@kernel
def read_scan(work: Workspace, gauge: Gauge, samples: Scan) -> None:
    """Write the readings, with one before the first and one after the last."""
    readings, count = work.scratch.readings, samples.samples
    for block in range(count // LANES):
        store_at(readings, 1 + LANES * block, read(work.goal, gauge, work.poses[1 + block]))
    readings[0] = readings[count] if samples.is_cyclic else -math.inf
    readings[count + 1] = readings[1] if samples.is_cyclic else -math.inf


@kernel
def highest_peak(work: Workspace, samples: Scan, first: int, last: int) -> tuple[float, float]:
    """The reading and the crank angle of the highest local maximum among some samples, or `NO_PEAK`."""
    readings, best, place = work.scratch.readings, NO_PEAK, 0.0
    for index in range(first + 1, last + 1):
        if not readings[index] < max(readings[index - 1], readings[index + 1]):
            middle = index if samples.is_cyclic else min(max(index, 2), samples.samples - 1)
            top, shift = _top_of_parabola(readings[middle - 1], readings[middle], readings[middle + 1])
            if not top <= best:
                best, place = top, middle - 1 + shift
    return best, samples.first + place * samples.step


@kernel
def refine_peak(work: Workspace, gauge: Gauge, samples: Scan, angle: float) -> tuple[float, float, Reals]:
    """A closer reading and angle. The probe stays around the peak, and the weights interpolate it from its lanes."""
    last = samples.first + samples.step * (samples.samples - 1)
    low, high, spacing = min(samples.first, last), max(samples.first, last), abs(samples.step) / 3
    top, shift = 0.0, 0.0
    for _ in range(MOST_REFINEMENTS if samples.is_fine else 1):
        middle = angle if samples.is_cyclic else clamp(angle, low + spacing, high - spacing)
        readings = read(
            work.goal, gauge, probe(work, middle + spacing * reals(-1.0, 0.0, 1.0, 0.0), work.chain.joint_count)
        )
        top, shift = _top_of_parabola(readings[0], readings[1], readings[2])
        angle = middle + shift * spacing
        spacing /= 8 if abs(shift) < 1 else 1
        if abs(shift) * spacing < CLOSE_TO_THE_PEAK * abs(samples.step) or not (
            samples.is_cyclic or low < angle < high
        ):
            break
    return top, angle, reals(shift * (shift - 1) / 2, 1 - shift * shift, shift * (shift + 1) / 2, 0.0)


@kernel
def bound_peaks(work: Workspace, gauge: Gauge, samples: Scan, bound: float, near: float, count: int) -> int:
    """Append a term for each arc, that keeps the gauge below `bound`. Those within `near` of it are differentiated."""
    chain, scratch = work.chain, work.scratch
    read_scan(work, gauge, samples)
    for arc in range(ARCS):
        reading, angle = highest_peak(work, samples, arc * samples.samples // ARCS, (arc + 1) * samples.samples // ARCS)
        term = begin(work.terms[count + arc], value_of(gauge, reading) - bound)
        if term.value > -near:
            reading, angle, weights = refine_peak(work, gauge, samples, angle)
            term.value = value_of(gauge, reading) - bound
            if not work.wants_rows:
                continue
            _load(work, gauge, weights, term.value + bound)
            by_crank = total(differentiate(chain, scratch, work.poses[0], chain.joint_count))
            write_total(scratch, work.width, term)
            if not samples.is_cyclic:
                share = (angle - samples.first) / (samples.step * (samples.samples - 1))
                add_stroke_derivative(work, term, share, by_crank)
    return count + ARCS


@inline
def _load(work: Workspace, gauge: Gauge, weights: Reals, value: float) -> None:
    scratch, pose = work.scratch, work.poses[0]
    if gauge.kind == COSINE:
        load_cosine(work.chain.dyads[gauge.subject], gauge.subject, scratch, pose, weights * gauge.sign)
    elif gauge.kind == WALL:
        store(scratch.forces[gauge.subject], points(gauge.start.real, gauge.start.imag) * weights)
    elif gauge.kind == INTRUSION:
        for lane in range(LANES - 1):
            _, by_start, by_end = _intrusion(work.goal, gauge, pose, lane)
            share = where(abs(reals(0.0, 1.0, 2.0, 3.0) - lane) < 0.5, weights, 0.0)
            accumulate(scratch.forces[gauge.bar_start], points(by_start.real, by_start.imag) * share)
            accumulate(scratch.forces[gauge.bar_end], points(by_end.real, by_end.imag) * share)
    else:
        offset, share = offset_from_segment(gauge, pose)
        force = offset * (weights * gauge.sign / sqrt(reals(value * value + 1e-18)))
        accumulate(scratch.forces[gauge.subject], force)
        if gauge.kind == CLEARANCE:
            accumulate(scratch.forces[gauge.bar_start], force * (share - 1.0))
            accumulate(scratch.forces[gauge.bar_end], force * -share)


@inline
def _top_of_parabola(before: float, here: float, after: float) -> tuple[float, float]:
    """The greatest value of the parabola through three samples, and its place between -1 and 1."""
    rise, bend = (after - before) / 2, 2 * here - before - after
    shift = clamp(rise / bend, -1.0, 1.0) if bend > 0 else math.copysign(1.0, rise)
    return here + shift * (rise - bend * shift / 2), shift
