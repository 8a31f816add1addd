"""One function for each task. It takes a linkage and its crank angles at the targets, and measures the misses."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise, repeat

import numpy as np

from linkwright.geometry import Points, Reals, off_segment
from linkwright.linkages import Linkage
from linkwright.linkages.scanning import crank_angles
from linkwright.models.design import Design, Error
from linkwright.models.problem import Problem
from linkwright.tasks.curves import STRAY_STEPS, STRAY_WEIGHT, curve_of, distances_from, strays

EXACT = 1e-9
"""A miss below this share of the targets' spread counts as none."""
POOR, POOR_DEG = 0.02, 5.0
"""An RMS error over the targets' spread, and a miss in orientation, beyond which a fit is poor."""
ANGLE_STEPS = 10
"""In a degree. Exact fits whose transmission angles fall in one step are ranked by their size."""


@dataclass(frozen=True)
class Measure:
    error: Error
    metric: float
    misses: Reals
    """For each target, what its tolerance bounds."""
    output_start: float | None = None
    strays: Reals = field(default_factory=lambda: np.zeros(0))
    """From a curve, after each target."""


def measure_path(problem: Problem, linkage: Linkage, angles: Reals) -> Measure:
    """The tracer must pass each point."""
    misses = np.abs(linkage.poses(angles).path("tracer") - problem.targets)
    if problem.curve:
        return _measure_curve(problem, linkage, angles, misses)
    return Measure(_error(problem, misses), _metric(problem, misses), misses)


def _measure_curve(problem: Problem, linkage: Linkage, angles: Reals, misses: Reals) -> Measure:
    """The metric counts strays as the search does. If it would then be zero, any distance from the curve counts."""
    stops = np.append(angles, [angles[0] + math.copysign(math.tau, angles[-1] - angles[0])] * problem.closed)
    between = np.linspace(stops[:-1], stops[1:], 2 * STRAY_STEPS + 1, axis=1)
    curve, traced = curve_of(problem), linkage.poses(between.ravel()).path("tracer").reshape(between.shape)
    distances, drawn = distances_from(curve, traced), np.abs(np.gradient(traced, axis=1)) + np.finfo(float).tiny
    drawn[:, [0, -1]] /= 2
    error, found = _error(problem, misses), strays(curve, traced[:, ::2])
    error.curve_rms = math.sqrt(np.average(distances**2, weights=drawn))
    error.curve_max = max(float(distances.max()), error.max)  # a corner that is cut is near the curve, and yet missed
    if error.curve_max < EXACT * problem.spread:
        error.curve_rms, error.curve_max = error.rms, error.max
    metric = _metric(problem, misses, found) or _metric(problem, misses, distances.max(axis=1))
    return Measure(error, metric, misses, strays=found)


def measure_line(problem: Problem, linkage: Linkage, angles: Reals) -> Measure:
    """The tracer must go from one end of a segment to the other, and keep to it on the way."""
    ends = measure_path(problem, linkage, angles).error
    stroke = np.append(crank_angles(*angles), linkage.tightest_angles(*angles))
    error = _error(problem, off_segment(linkage.poses(stroke).path("tracer"), *problem.targets))
    error.sum_squared, error.max = ends.sum_squared, max(ends.max, error.max)
    misses = np.full(2, error.max)
    return Measure(error, _metric(problem, misses), misses)


def measure_motion(problem: Problem, linkage: Linkage, angles: Reals) -> Measure:
    """As for a path, and the tracer's link must also have each orientation, up to one constant offset."""
    path = measure_path(problem, linkage, angles)
    lags_deg = np.degrees(orientation_misses(problem, linkage.trace(angles)[1])[1])
    path.error.max_orientation_deg = float(np.abs(lags_deg).max())
    lags = (problem.orientation_weight or 0) * lags_deg
    misses = np.array([path.misses, np.abs(lags - _best_offset(problem, lags))])
    metric = _metric(problem, misses, path.strays) or path.metric
    return Measure(path.error, metric, misses.max(axis=0), strays=path.strays)


def measure_output(problem: Problem, linkage: Linkage, angles: Reals) -> Measure:
    """The output must have each value of a function, or travel the length of a stroke."""
    signed = output_misses(problem, linkage.outputs_at(angles))
    misses, start = np.abs(signed), problem.targets[0].real + float(signed[0])
    return Measure(_error(problem, misses), _metric(problem, misses), misses, start)


def output_misses(problem: Problem, outputs: Reals) -> Reals:
    """By how much the output is beyond each target. A function has its best offset, and a stroke may go either way."""
    if problem.task == "stroke":
        return np.asarray(np.abs(outputs - outputs[0]) - np.real(problem.targets))
    lags = outputs - np.real(problem.targets)
    return np.asarray(lags - _best_offset(problem, lags))


def orientation_misses(problem: Problem, axes: Points) -> tuple[float, Reals]:
    """The offset from a motion's orientations to a link's axes, and each miss.

    An exact target sets the offset. Without one, it is that which makes the worst miss least.
    """
    lags = axes * np.exp(-1j * np.radians(problem.orientations_deg or []))
    rough = np.angle(lags.sum() or lags[0])
    misses = np.angle(lags * np.exp(-1j * rough))
    exact = [index for index, tolerance in enumerate(problem.tolerance_list) if tolerance == 0]
    middle = misses[exact[0]] if exact else (misses.min() + misses.max()) / 2
    return float(rough + middle), np.asarray(misses - middle)


def is_exact(error: Error) -> bool:
    """At the targets, and along their curve if they have one."""
    return error.relative_rms < EXACT and (error.curve_max or 0) <= error.max


def is_poor(problem: Problem, error: Error) -> bool:
    """With tolerances or unequal weights, the user has said which misses do not matter."""
    is_great = error.relative_rms > POOR or (error.max_orientation_deg or 0) > POOR_DEG
    return is_great and not problem.tolerances and len(set(problem.weights or ())) < 2


def as_a_miss(problem: Problem, metric: float) -> float:
    """A metric as one miss, such as the RMS of a sum of squares. A size or a material stays as it is."""
    if not problem.minimises_error:
        return metric
    if problem.objective == "max":
        return metric / max(problem.weights or [1])
    if problem.weights:
        return math.sqrt(metric / sum(weight * weight for weight in problem.weights))
    return math.sqrt(metric / (1 if problem.task == "stroke" else len(problem.points or problem.targets)))


def rank_of(design: Design) -> tuple[float, ...]:
    """The key by which designs are sorted."""
    if design.metric:
        return (design.metric,)
    return 0, -math.floor(ANGLE_STEPS * design.min_transmission_angle_deg), max(design.lengths.values())


def _error(problem: Problem, misses: Reals) -> Error:
    values = misses.tolist()
    sum_squared = sum([miss * miss for miss in values])
    rms, mean = math.sqrt(sum_squared / len(values)), sum(values) / len(values)
    return Error(sum_squared=sum_squared, rms=rms, mean=mean, max=max(values), relative_rms=rms / problem.spread)


def _metric(problem: Problem, misses: Reals, strays: Iterable[float] = ()) -> float:
    """A stray has the lesser weight of the targets on either side."""
    weighted = (misses * problem.weights if problem.weights else misses).ravel().tolist()
    weights = map(min, pairwise([*problem.weights, problem.weights[0]])) if problem.weights else repeat(1.0)
    share = STRAY_WEIGHT if problem.objective == "sum_squared" else 1
    weighted += [share * weight * float(stray) for weight, stray in zip(weights, strays, strict=False)]
    if max(weighted) < EXACT * problem.spread * max(problem.weights or [1]):
        return 0.0
    return float(max(weighted) if problem.objective == "max" else sum([miss * miss for miss in weighted]))


def _best_offset(problem: Problem, lags: Reals) -> float:
    """The constant to take from the lags that serves the objective best, within the tolerances if it can."""
    weights, tolerances = np.array(problem.weights or np.ones(len(lags))), np.array(problem.tolerance_list)
    weights = weights / weights.max()
    best = np.average(lags, weights=weights**2)
    if problem.objective == "max":
        low, high = lags.min(), lags.max()
        for _ in range(60 if problem.weights else 1):  # by bisection
            best = (low + high) / 2
            weighted = weights * (lags - best)
            low, high = (best, high) if weighted.max() > -weighted.min() else (low, best)
    least, most = (lags - tolerances).max(), (lags + tolerances).min()
    return float(np.clip(best, least, most) if least <= most else (least + most) / 2)


TASKS: dict[str, Callable[[Problem, Linkage, Reals], Measure]] = {
    "path": measure_path,
    "line": measure_line,
    "motion": measure_motion,
    "function": measure_output,
    "stroke": measure_output,
}
