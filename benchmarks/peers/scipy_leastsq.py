"""SciPy's `leastsq`: the same MINPACK routine and the same residuals as `least_squares`, with less Python around it."""

import warnings

import numpy as np
from scipy.optimize import leastsq

from benchmarks.peers import genes
from benchmarks.peers.scipy_least_squares import DRAWS, MOST_STEPS, STALL, jacobian, watched_by


def search(case, rng, watch):
    watched = watched_by(watch)
    options = {"diag": np.ones(len(case.unknown)), "maxfev": MOST_STEPS, "ftol": STALL, "gtol": 1e-12}
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # it warns of each start that runs out
        while True:
            design = genes.start(case, rng, DRAWS)
            leastsq(watched, design[case.unknown], (design, case.unknown, *case.arrays), jacobian, **options)
