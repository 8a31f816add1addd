"""SciPy's `least_squares`, restarted, with an analytic Jacobian.

Its method is `lm`, whose loop is compiled. That takes no bounds, so they are penalties like the constraints.
"""

import numpy as np
from scipy.optimize import least_squares

from benchmarks.peers import genes, model
from benchmarks.peers.model import EXCESSES, TOLERANCE, compiled

DRAWS = 600
WEIGHT = 1.0
MOST_STEPS = 100
STALL = 1e-5


@compiled
def residuals(free, design, unknown, targets, bounds, box, from_x_axis):
    """The misses, the constraints and the bounds, and apart from them the feasible error."""
    model.fill(design, unknown, free)
    fits = 2 * len(targets)
    out = np.empty(fits + EXCESSES + len(free))
    error = model.misses(design, targets, from_x_axis, out, np.empty((0, 0)))
    for row, excess in enumerate(model.excesses(design, box)):
        out[fits + row] = WEIGHT * max(excess, 0.0)
    for index, column in enumerate(unknown):
        inside = min(max(free[index], bounds[column, 0]), bounds[column, 1])
        out[fits + EXCESSES + index] = WEIGHT * (free[index] - inside)
    return out, error if model.violation(design, bounds, box) <= TOLERANCE else np.inf


@compiled
def jacobian(free, design, unknown, targets, bounds, box, from_x_axis):
    model.fill(design, unknown, free)
    fits = 2 * len(targets)
    slopes, out = np.zeros((fits, len(design))), np.zeros((fits + EXCESSES + len(free), len(free)))
    model.misses(design, targets, from_x_axis, np.empty(fits), slopes)
    excesses, excess_slopes = model.excesses(design, box), model.excess_slopes(design)
    for index, column in enumerate(unknown):
        for row in range(fits):
            out[row, index] = slopes[row, column]
        for row in range(EXCESSES):
            out[fits + row, index] = WEIGHT * excess_slopes[row, column] * (excesses[row] > 0)
        out[fits + EXCESSES + index, index] = WEIGHT * (not bounds[column, 0] <= free[index] <= bounds[column, 1])
    return out


def watched_by(watch):
    def watched(free, design, *rest):
        out, error = residuals(free, design, *rest)
        watch.see(error, design)
        return out

    return watched


def search(case, rng, watch):
    watched = watched_by(watch)
    options = {"method": "lm", "x_scale": 1.0, "max_nfev": MOST_STEPS, "ftol": STALL, "gtol": 1e-12}
    while True:
        design = genes.start(case, rng, DRAWS)
        least_squares(watched, design[case.unknown], jacobian, args=(design, case.unknown, *case.arrays), **options)
