"""One function for each task. It takes a linkage and its crank angles at the targets, and returns error and metric."""

import math
from collections.abc import Callable

import numpy as np

from linkwright.geometry import Points, Reals, off_segment
from linkwright.linkages import Linkage
from linkwright.linkages.scanning import crank_angles
from linkwright.models.design import Error
from linkwright.models.problem import Problem


def measure_path(problem: Problem, linkage: Linkage, angles: Reals) -> tuple[Error, float]:
    """The tracer must pass each point. The metric is the sum of the squared misses."""
    misses = np.abs(linkage.poses(angles).path("tracer") - problem.targets).tolist()
    sum_squared = sum([miss * miss for miss in misses])
    rms, mean = math.sqrt(sum_squared / len(misses)), sum(misses) / len(misses)
    error = Error(sum_squared=sum_squared, rms=rms, mean=mean, max=max(misses), relative_rms=rms / problem.size)
    return error, sum_squared


def measure_line(problem: Problem, linkage: Linkage, angles: Reals) -> tuple[Error, float]:
    """The tracer must go from one end of a segment to the other. The metric is its largest deviation on the way."""
    ends, _ = measure_path(problem, linkage, angles)
    stroke = np.append(crank_angles(*angles), linkage.tightest_angles(*angles))
    along = off_segment(linkage.poses(stroke).path("tracer"), *problem.targets)
    worst, rms = max(ends.max, float(along.max())), math.sqrt(along @ along / len(along))
    error = Error(sum_squared=ends.sum_squared, rms=rms, mean=along.mean(), max=worst, relative_rms=rms / problem.size)
    return error, worst


def measure_motion(problem: Problem, linkage: Linkage, angles: Reals) -> tuple[Error, float]:
    """As for a path, and the tracer's link must also have each orientation, up to one constant offset."""
    error, metric = measure_path(problem, linkage, angles)
    misses_deg = np.degrees(orientation_misses(problem, linkage.trace(angles)[1])[1])
    error.max_orientation_deg = float(np.abs(misses_deg).max())
    return error, metric + (problem.orientation_weight or 0) ** 2 * float(misses_deg.var()) * len(misses_deg)


def orientation_misses(problem: Problem, axes: Points) -> tuple[float, Reals]:
    """The offset from a motion's orientations to a link's axes that makes the worst miss least, and each miss."""
    lags = axes * np.exp(-1j * np.radians(problem.orientations_deg or []))
    rough = np.angle(lags.sum() or lags[0])
    misses = np.angle(lags * np.exp(-1j * rough))
    middle = (misses.min() + misses.max()) / 2
    return float(rough + middle), np.asarray(misses - middle)


TASKS: dict[str, Callable[[Problem, Linkage, Reals], tuple[Error, float]]] = {
    "path": measure_path,
    "line": measure_line,
    "motion": measure_motion,
}
