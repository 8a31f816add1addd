"""SciPy's `differential_evolution`, given whole populations, and restarted when one has converged."""

import numpy as np
from scipy.optimize import differential_evolution

from benchmarks.peers import genes

POPULATION = 60
SETTINGS = {"strategy": "best1bin", "mutation": (0.5, 1.0), "recombination": 0.9, "tol": 0.01, "maxiter": 3000}


def search(case, rng, watch):
    def costs(columns):
        out, least, best = genes.decode_all(np.ascontiguousarray(columns.T), case.level, *case.arrays)
        watch.see(least, best)
        return out

    cube = [(0, 1)] * genes.count(case)
    while True:
        first = genes.draw(case, rng, POPULATION)
        differential_evolution(
            costs, cube, init=first, vectorized=True, updating="deferred", polish=False, rng=rng, **SETTINGS
        )
