"""Rebuilds a mechanism from its joints, drives it through its motion, and measures its error and every constraint."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import sub

import numpy as np

from linkwright.mechanisms import Assembly
from linkwright.mechanisms.base import ROUNDING, Mechanism, Points, Reals
from linkwright.models.constraints import Box
from linkwright.models.design import Design, Error
from linkwright.models.problem import Problem, size_of

SLACK = 5e-7  # on lengths as a share of the problem's size, and on angles in radians
STEP = math.radians(0.1)  # between the poses of a continuous check
LEAST_STEPS = 2000  # in a stroke, however short
LEAST_STEPS_BETWEEN_TARGETS = 16

Fault = tuple[str, str]
"""The constraint's name, and what breaks it."""


@dataclass(frozen=True)
class Verdict:
    design: Design | None
    """Present only if there is no fault."""
    faults: dict[str, str]


def verify(problem: Problem, assembly: Assembly, crank_angles_deg: Sequence[float]) -> Verdict:
    try:
        trial = _Trial(problem, assembly.build(), list(map(math.radians, crank_angles_deg)))
    except ZeroDivisionError:
        return Verdict(None, {"assembly": "two joints coincide"})
    faults = dict(trial.faults())
    if faults:
        return Verdict(None, faults)
    error, metric = trial.error()
    limits = None if problem.whole_turn else trial.mechanism.crank_range()  # it would have been a fault
    design = Design(
        **assembly.fields(),
        crank_angles_deg=list(crank_angles_deg),
        lengths=trial.mechanism.lengths,
        error=error,
        metric=metric,
        full_rotation=limits is None,
        crank_range_deg=limits and trial.beside_the_stroke(limits),
        min_transmission_angle_deg=math.degrees(trial.transmission),
    )
    return Verdict(design, {})


def off_segment(points: Points, first: complex | Points, last: complex | Points) -> Reals:
    """The distance of each point from its segment."""
    run, offset = last - first, points - first
    share = (offset * np.conj(run)).real / np.maximum(np.abs(run) ** 2, np.finfo(float).tiny)
    return np.asarray(np.abs(offset - np.clip(share, 0, 1) * run))


class _Trial:
    def __init__(self, problem: Problem, mechanism: Mechanism, angles: list[float]) -> None:
        self.problem, self.limits, self.mechanism, self.angles = problem, problem.constraints, mechanism, angles
        self.targets = problem.targets
        self.size = size_of(self.targets)
        self.slack = SLACK * self.size
        self.stroke = angles[0], angles[-1]
        self.sweep = self.stroke[1] - self.stroke[0]
        self.sense = math.copysign(1, self.sweep)
        self.cycle = (0.0, math.tau) if problem.whole_turn else self.stroke
        self.lean = mechanism.worst_lean(*self.cycle)
        self.transmission = math.acos(min(self.lean, 1))

    def faults(self) -> Iterator[Fault]:
        yield from self._crank_faults()
        yield from self._length_faults()
        for name, pivot in (("crank_pivot", self.mechanism.pivot), ("output_pivot", self.mechanism.output_pivot)):
            box = getattr(self.limits, name)
            if box and pivot is not None and abs(box.nearest(pivot) - pivot) > self.slack:
                yield name, "the pivot is outside its box"
        if self.transmission < math.radians(self.limits.min_transmission_angle_deg or 0) - SLACK:
            degrees = math.degrees(self.transmission)
            yield "min_transmission_angle_deg", f"the transmission angle falls to {degrees:.4g} degrees"
        if self.lean <= 1 + ROUNDING:
            yield from self._motion_faults()
        elif self.problem.whole_turn:
            yield "full_rotation" if self.limits.full_rotation else "closed", "the crank cannot make a whole turn"
        else:
            yield "assembly", "the loop does not close throughout the stroke"

    def _crank_faults(self) -> Iterator[Fault]:
        if abs(math.remainder(self.stroke[0] - self.mechanism.start, math.tau)) > SLACK:
            yield "assembly", "the joints are not drawn at the first crank angle"
        if self.angles != sorted(self.angles, reverse=self.sense < 0) or abs(self.sweep) > math.tau + SLACK:
            yield "order", "the targets are not passed in order within one turn"
        if self.limits.direction == ("cw" if self.sense > 0 else "ccw"):
            yield "direction", "the crank turns the wrong way"
        low, high = self.limits.crank_sweep_deg or (0, math.inf)
        if not math.radians(low) - SLACK <= abs(self.sweep) <= math.radians(high) + SLACK:
            yield "crank_sweep_deg", f"the crank sweeps {math.degrees(abs(self.sweep)):.4g} degrees"
        if timing := self.problem.timing:
            wanted = list(map(math.radians, timing.crank_angles_deg))
            if timing.reference == "free":
                wanted = [self.angles[0] + self.sense * abs(angle - wanted[0]) for angle in wanted]
            elif timing.reference == "ground":
                wanted = [angle + self.mechanism.frame for angle in wanted]
            if any(abs(math.remainder(lag, math.tau)) > SLACK for lag in map(sub, self.angles, wanted)):
                yield "timing", "the prescribed crank angles are not kept"

    def _length_faults(self) -> Iterator[Fault]:
        lengths, limits = self.mechanism.lengths, self.limits
        for name, (low, high) in (limits.lengths.given() if limits.lengths else {}).items():
            if name in lengths and not low - self.slack <= lengths[name] <= high + self.slack:
                yield f"lengths.{name}", f"the {name} is {lengths[name]:.4g} long"
        longest, shortest = max(lengths.values()), min(self.mechanism.links())
        if longest > (limits.max_length or math.inf) + self.slack:
            yield "max_length", f"a length is {longest:.4g}"
        if longest / (limits.max_length_ratio or math.inf) > shortest + self.slack:
            yield "max_length_ratio", f"the lengths run from {shortest:.4g} to {longest:.4g}"
        if limits.crank_shortest and lengths["crank"] > shortest + self.slack:
            yield "crank_shortest", "another link is shorter than the crank"

    def _motion_faults(self) -> Iterator[Fault]:
        limits = self.limits
        if limits.envelope and not self._stays_in(limits.envelope):
            yield "envelope", "a joint leaves the envelope"
        if limits.max_detour and (detour := self._detour()) > limits.max_detour * (1 + SLACK):
            yield "max_detour", f"the tracer swings out by {detour:.3g} of the distance between two targets"
        if limits.coupler_turn_deg:
            axes = self.mechanism.trace(self._poses(*self.stroke))[1]
            turn = float(np.angle(axes[1:] / axes[:-1]).sum())
            low, high = map(math.radians, limits.coupler_turn_deg)
            if not low - SLACK <= turn <= high + SLACK:
                yield "coupler_turn_deg", f"the coupler turns {math.degrees(turn):.4g} degrees"

    def _poses(self, first: float, last: float) -> Reals:
        """Closely spaced crank angles, with those among them where the mechanism is nearest to locking."""
        steps = max(LEAST_STEPS, math.ceil(abs(last - first) / STEP))
        angles = np.sort(np.append(np.linspace(first, last, steps + 1), self.mechanism.quarter_turns(first, last)))
        return angles if first <= last else angles[::-1]

    def _stays_in(self, box: Box) -> bool:
        points = np.concatenate(list(self.mechanism.joints(self._poses(*self.cycle)).values()))
        return all(
            low - self.slack <= values.min() and values.max() <= high + self.slack
            for values, (low, high) in ((points.real, box.x), (points.imag, box.y))
        )

    def _detour(self) -> float:
        angles, targets = np.array(self.angles), np.array(self.targets)
        if self.problem.closed:
            angles, targets = np.append(angles, angles[0] + self.sense * math.tau), np.append(targets, targets[0])
        gaps = np.diff(angles)
        steps = np.maximum(LEAST_STEPS_BETWEEN_TARGETS, np.ceil(np.abs(gaps) / STEP)).astype(int)
        stretch = np.repeat(np.arange(len(gaps)), steps)
        between = np.interp(np.arange(len(stretch)), np.append(0, np.cumsum(steps)), angles)
        stops = self.mechanism.trace(angles)[0]
        swings = off_segment(self.mechanism.trace(between)[0], stops[stretch], stops[stretch + 1])
        return float((swings / np.maximum(np.abs(np.diff(targets)), self.size / 10)[stretch]).max())

    def error(self) -> tuple[Error, float]:
        """The error, and the metric of the task."""
        tracers, axes = self.mechanism.trace(np.array(self.angles))
        misses = [abs(tracer - target) for tracer, target in zip(tracers.tolist(), self.targets, strict=True)]
        worst, sum_squared = max(misses), sum([miss * miss for miss in misses])
        rms, mean = math.sqrt(sum_squared / len(misses)), sum(misses) / len(misses)
        if self.problem.task == "line":
            along = off_segment(self.mechanism.trace(self._poses(*self.stroke))[0], *self.targets)
            worst, rms, mean = max(worst, float(along.max())), math.sqrt(along @ along / len(along)), along.mean()
        error = Error(sum_squared=sum_squared, rms=rms, mean=mean, max=worst, relative_rms=rms / self.size)
        if self.problem.orientations_deg and self.problem.orientation_weight:
            lags = axes * np.exp(-1j * np.radians(self.problem.orientations_deg))
            lags_deg = np.degrees(np.angle(lags * np.conj(lags.sum() or lags[0])))
            error.max_orientation_deg = float(np.ptp(lags_deg)) / 2
            return error, sum_squared + self.problem.orientation_weight**2 * float(lags_deg.var()) * len(lags)
        return error, worst if self.problem.task == "line" else sum_squared

    def beside_the_stroke(self, limits: tuple[float, float]) -> tuple[float, float]:
        """Crank angles in degrees, on the same turn as the stroke's."""
        turns = round((self.stroke[0] - self.mechanism.start) / math.tau)
        return math.degrees(limits[0]) + 360 * turns, math.degrees(limits[1]) + 360 * turns
