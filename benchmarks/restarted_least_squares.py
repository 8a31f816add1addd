"""The peer: SciPy's `least_squares` with random restarts, for four-bar paths whose crank is the shortest link.

Its residuals and their finite-difference Jacobian are compiled. Simple limits are bounds, and the others are penalties.
It starts from random crank-rockers near the targets, and stops the moment that it reaches the goal.
"""

import cmath
import math
import time

import numba
import numpy as np
from scipy.optimize import least_squares

from linkwright.models.problem import Problem

X, Y, FRAME, GROUND, CRANK, COUPLER, ROCKER, ARM, ARM_ANGLE, START, STEPS = range(11)
PENALTIES, WEIGHT = 9, 10.0
TOLERANCE = 1e-4  # in sizes: far more than linkwright allows itself
MOST_STEPS = 200


@numba.njit(cache=True)
def residuals(free, values, unknown, targets, box, mode, from_x_axis):
    values = values.copy()
    values[unknown] = free
    pivot, frame = complex(values[X], values[Y]), cmath.rect(1.0, values[FRAME])
    ground, crank, coupler, rocker = values[GROUND], values[CRANK], values[COUPLER], values[ROCKER]
    angle, out = values[START] - from_x_axis * values[FRAME], np.empty(2 * len(targets) + PENALTIES)
    for index, target in enumerate(targets):
        angle += values[STEPS + index - 1] if index else 0.0
        pin = cmath.rect(crank, angle)
        span, bearing = cmath.polar(ground - pin)
        cosine = (coupler**2 + span**2 - rocker**2) / (2 * coupler * span + 1e-300)
        heading = bearing + mode * math.acos(min(max(cosine, -1.0), 1.0))
        miss = pivot + frame * (pin + cmath.rect(values[ARM], heading + values[ARM_ANGLE])) - target
        out[2 * index], out[2 * index + 1] = miss.real, miss.imag
    anchor = pivot + ground * frame
    excesses = (
        crank + ground - coupler - rocker,
        crank + coupler - ground - rocker,
        crank + rocker - ground - coupler,
        values[STEPS:].sum() - math.tau,
        box[0] - anchor.real,
        anchor.real - box[1],
        box[2] - anchor.imag,
        anchor.imag - box[3],
        crank - min(ground, coupler, rocker),
    )
    for index, excess in enumerate(excesses):
        out[2 * len(targets) + index] = WEIGHT * max(excess, 0.0)
    return out


@numba.njit(cache=True)
def jacobian(free, values, unknown, targets, box, mode, from_x_axis):
    here = residuals(free, values, unknown, targets, box, mode, from_x_axis)
    out = np.empty((len(here), len(free)))
    for column in range(len(free)):
        nudged = free.copy()
        nudged[column] += 1e-8
        out[:, column] = (residuals(nudged, values, unknown, targets, box, mode, from_x_axis) - here) * 1e8
    return out


def reaches(document, goal, seed, cap_s):
    """Whether it gets the sum of squares down to `goal` within the time."""
    deadline, rng, problem = time.perf_counter() + cap_s, np.random.default_rng(seed), Problem.parse(document)
    size, limits, timing = problem.size, problem.constraints, problem.timing
    centre = np.mean(problem.targets)
    targets = (np.array(problem.targets) - centre) / size

    def scaled(box):
        bounds = np.array([box.x, box.y] if box else [[-np.inf, np.inf]] * 2)
        return (bounds - [[centre.real], [centre.imag]]) / size

    bounds = np.tile([-np.inf, np.inf], (STEPS + len(targets) - 1, 1))
    bounds[[X, Y]], bounds[STEPS:] = scaled(limits.crank_pivot), (0, math.tau)
    for column, name in zip(range(GROUND, ARM + 1), ("ground", "crank", "coupler", "rocker", "arm"), strict=True):
        bounds[column] = np.array(getattr(limits.lengths, name) or (0, np.inf)) / size
    if timing:
        angles = np.radians(timing.crank_angles_deg)
        bounds[STEPS:] = np.diff(angles)[:, None]
        if timing.reference != "free":
            bounds[START] = angles[0]
    unknown = np.flatnonzero(bounds[:, 0] < bounds[:, 1])
    box, from_x_axis = scaled(limits.output_pivot).ravel(), float(bool(timing and timing.reference == "x-axis"))

    def good(misses):
        fit, penalties = misses[:-PENALTIES], misses[-PENALTIES:]
        return fit @ fit * size**2 <= goal and penalties.max() <= WEIGHT * TOLERANCE

    def stop_when_good(intermediate_result):
        if good(intermediate_result.fun) or time.perf_counter() > deadline:
            raise StopIteration

    while time.perf_counter() < deadline:
        values = np.clip(_random_start(rng, len(targets)), *bounds.T)
        arguments = values, unknown, targets, box, rng.choice([-1.0, 1.0]), from_x_axis
        options = {"max_nfev": MOST_STEPS, "gtol": 1e-12, "callback": stop_when_good}
        if good(least_squares(residuals, values[unknown], jacobian, bounds[unknown].T, args=arguments, **options).fun):
            return True
    return False


def _random_start(rng, count):
    while True:
        crank, others = rng.uniform(0.1, 1), rng.uniform(0.3, 3, 3)
        if crank + 2 * others.max() < others.sum() and crank < others.min():
            break
    frame, arm_angle, start = rng.uniform(0, math.tau, 3)
    steps = np.full(count - 1, rng.uniform(0.25, 1) * math.tau / (count - 1))
    return np.r_[
        rng.uniform(-2, 2, 2), frame, others[0], crank, others[1:], rng.uniform(0.2, 3), arm_angle, start, steps
    ]
