"""Our DE beside SciPy's, for the same number of evaluations on `loop-18-timed`.

./run python -m benchmarks.differential_evolution
"""

import cmath
import math
import statistics

import numba
import numpy as np
from scipy.optimize import differential_evolution

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, processor_seconds

PROBLEM = PAPERS["loop-18-timed"]["problem"]
TARGETS = np.array([complex(*point) for point in PROBLEM["points"]])
BOUNDS = [(1e-4, 50)] * 4 + [(0, 70), (0, math.tau), (0, math.tau), (-50, 50), (-50, 50), (0, math.tau)]
POPULATION, GENERATIONS = 100, 1000


@numba.njit(cache=True)
def objective(genes):
    ground, crank, coupler, rocker, arm, arm_angle, frame, x, y, start = genes
    error = 0.0
    for excess in (ground - coupler - rocker, coupler - ground - rocker, rocker - ground - coupler):
        error += 1e4 * max(crank + excess, 0.0) ** 2
    turn, tracer = cmath.rect(1.0, frame), cmath.rect(arm, arm_angle)
    for index in range(len(TARGETS)):
        pin = cmath.rect(crank, start + index * math.pi / 9)
        span = abs(ground - pin)
        along = min(max((coupler**2 + span**2 - rocker**2) / (2 * coupler * span), -1.0), 1.0)
        axis = (ground - pin) * (1 / span) * complex(along, math.sqrt(1 - along**2))
        miss = complex(x, y) + turn * (pin + tracer * axis) - TARGETS[index]
        error += miss.real**2 + miss.imag**2
    return error


@numba.njit(cache=True)
def objectives(population):
    return np.array([objective(population[:, index]) for index in range(population.shape[1])])


def scipy_run(seed, **mode):
    settings = {"strategy": "rand1bin", "mutation": 0.5, "recombination": 0.9, "popsize": POPULATION // len(BOUNDS)}
    function = objectives if mode else objective
    result = differential_evolution(
        function, BOUNDS, maxiter=GENERATIONS - 1, tol=0, atol=-1, polish=False, rng=seed, **settings, **mode
    )
    assert result.nit == GENERATIONS - 1


def compare_speed():
    solvers = {
        "`yao-de`, verification included": lambda seed: linkwright.solve(PROBLEM, method="yao-de", seed=seed),
        "SciPy": scipy_run,
        "SciPy, given whole populations": lambda seed: scipy_run(seed, vectorized=True, updating="deferred"),
    }
    times = {
        name: statistics.median([processor_seconds(run, seed)[0] for seed in range(6)][1:])
        for name, run in solvers.items()
    }
    print_heading("100,000 evaluations", "Seconds", "Ratio")
    for name, took in times.items():
        print_row(name, f"{took:.3f}", f"{took / next(iter(times.values())):.1f}")


if __name__ == "__main__":
    compare_speed()
