"""Finds the greatest value of a quantity over an arc of the crank, and differentiates it.

The motion is scanned at evenly spaced angles. A parabola through each local maximum says where the peak is, and closer
samples there refine it. By the envelope theorem, the derivatives of the maximum are those of the quantity at the peak.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, reals, store, store_at, total
from linkwright.search.kernels.kinematics.placing import differentiate, place_chain, probe
from linkwright.search.kernels.plane import clamp
from linkwright.search.kernels.terms.writing import add_stroke_derivative, begin, write_total
from linkwright.search.kernels.workspace import ARCS, COARSE_SAMPLES, Poses, Term, Workspace

NO_PEAK = -1e6
MOST_REFINEMENTS, CLOSE_TO_THE_PEAK = 6, 1e-4
"""The second is a share of the scan's step."""
NEAR_A_WALL = 0.15
"""In sizes. What is further from a wall or an obstacle is not differentiated."""


class Gauge(NamedTuple):
    """A quantity of one pose. The functions here are compiled for each kind of gauge that they are given."""

    read: Callable[[Workspace, Any, Poses], Reals]
    load: Any
    """`load(work, subject, weights)` applies the loads that differentiate the weighted readings of the probe."""
    subject: Any
    """What it is a quantity of, such as a joint."""
    square_sign: float
    """A distance is read as its square, which stays smooth through zero, times this sign. For all else it is zero."""


class Scan(NamedTuple):
    """Evenly spaced crank angles, whose poses are in the workspace."""

    first: float
    step: float
    samples: int
    is_cyclic: bool
    is_fine: bool
    """Its peaks are refined for a verdict."""


@kernel
def scan(work: Workspace, first: float, last: float, samples: int, is_cyclic: bool, joints: int) -> Scan:
    """`samples` must fill whole vectors. A scan that is not cyclic has both of its ends among them."""
    step, blocks = (last - first) / (samples if is_cyclic else samples - 1), samples // LANES
    for block in range(blocks):
        store(work.poses[1 + block].angle, first + step * (reals(0.0, 1.0, 2.0, 3.0) + LANES * block))
    place_chain(work.chain, work.scratch, work.poses, 1, 1 + blocks, joints)
    return Scan(first, step, samples, is_cyclic, samples > COARSE_SAMPLES)


@kernel
def scan_cycle(work: Workspace, candidate: Candidate, samples: int) -> Scan:
    """The crank's travel over which the constraints hold. Quantities that follow each other share its poses."""
    is_cyclic = work.goal.whole_turn
    first, last = (0.0, math.tau) if is_cyclic else (candidate.angles[0], candidate.angles[work.goal.target_count - 1])
    if work.scratch.cycle_samples != samples:
        scan(work, first, last, samples, is_cyclic, work.chain.joint_count)
        work.scratch.cycle_samples = samples
    return Scan(
        first, (last - first) / (samples if is_cyclic else samples - 1), samples, is_cyclic, samples > COARSE_SAMPLES
    )


@inline
def value_of(square_sign: float, reading: float) -> float:
    if not square_sign or reading == NO_PEAK:
        return reading
    return square_sign * math.sqrt(max(square_sign * reading, 0.0))


@kernel
def read_scan(work: Workspace, gauge: Gauge, samples: Scan) -> None:
    """Write the readings, with one before the first and one after the last."""
    readings, count = work.scratch.readings, samples.samples
    for block in range(count // LANES):
        store_at(readings, 1 + LANES * block, gauge.read(work, gauge.subject, work.poses[1 + block]))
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
        pose = probe(work, middle + spacing * reals(-1.0, 0.0, 1.0, 0.0), work.chain.joint_count)
        readings = gauge.read(work, gauge.subject, pose)
        top, shift = _top_of_parabola(readings[0], readings[1], readings[2])
        angle = middle + shift * spacing
        spacing /= 8 if abs(shift) < 1 else 1
        is_at_an_end = not (samples.is_cyclic or low < angle < high)
        if is_at_an_end or abs(shift) * spacing < CLOSE_TO_THE_PEAK * abs(samples.step):
            break
    return top, angle, reals(shift * (shift - 1) / 2, 1 - shift * shift, shift * (shift + 1) / 2, 0.0)


@kernel
def bound_peaks(work: Workspace, gauge: Gauge, samples: Scan, bound: float, near: float, count: int) -> int:
    """Append a term for each arc, that keeps the gauge below `bound`. Those within `near` of it are differentiated."""
    read_scan(work, gauge, samples)
    for arc in range(ARCS):
        reading, angle = highest_peak(work, samples, arc * samples.samples // ARCS, (arc + 1) * samples.samples // ARCS)
        term = begin(work.terms[count + arc], value_of(gauge.square_sign, reading) - bound)
        if term.value > -near:
            reading, angle, weights = refine_peak(work, gauge, samples, angle)
            value = value_of(gauge.square_sign, reading)
            term.value = value - bound
            if work.wants_rows:
                by_reading = 0.5 / math.sqrt(value * value + 1e-18) if gauge.square_sign else 1.0
                gauge.load(work, gauge.subject, weights * by_reading)
                write_sum(work, term, samples, reals((angle - samples.first) / samples.step))
    return count + ARCS


@kernel
def write_sum(work: Workspace, term: Term, samples: Scan, places: Reals) -> None:
    """Give a term the derivatives by the loads on all the probe's lanes, which lie so many steps along a scan."""
    by_crank = differentiate(work.chain, work.scratch, work.poses[0], work.chain.joint_count)
    write_total(work.scratch, work.width, term)
    if not samples.is_cyclic:
        by_last = total(by_crank * places) / (samples.samples - 1)
        add_stroke_derivative(work, term, 0.0, total(by_crank) - by_last)
        add_stroke_derivative(work, term, 1.0, by_last)


@inline
def _top_of_parabola(before: float, here: float, after: float) -> tuple[float, float]:
    """The greatest value of the parabola through three samples, and its place between -1 and 1."""
    rise, bend = (after - before) / 2, 2 * here - before - after
    shift = clamp(rise / bend, -1.0, 1.0) if bend > 0 else math.copysign(1.0, rise)
    return here + shift * (rise - bend * shift / 2), shift
