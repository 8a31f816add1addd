"""SciPy's SLSQP, restarted, with real bounds and inequalities, and analytic gradients of everything."""

import numpy as np
from scipy.optimize import Bounds, minimize

from benchmarks.peers import genes, model
from benchmarks.peers.model import OVER_TURN, TOLERANCE, compiled

DRAWS = 3000
MOST_STEPS = 150
STALL = 1e-7  # as a share of the goal


@compiled
def objective(free, design, unknown, targets, bounds, box, from_x_axis):
    """The error, and the same if the design is feasible and else infinity."""
    model.fill(design, unknown, free)
    error = model.misses(design, targets, from_x_axis, np.empty(2 * len(targets)), np.empty((0, 0)))
    return error, error if model.violation(design, bounds, box) <= TOLERANCE else np.inf


@compiled
def gradient(free, design, unknown, targets, from_x_axis):
    model.fill(design, unknown, free)
    misses, slopes, out = np.empty(2 * len(targets)), np.zeros((2 * len(targets), len(design))), np.zeros(len(free))
    model.misses(design, targets, from_x_axis, misses, slopes)
    for row, miss in enumerate(misses):
        for index, column in enumerate(unknown):
            out[index] += 2 * miss * slopes[row, column]
    return out


@compiled
def margins(free, design, unknown, box, rows):
    model.fill(design, unknown, free)
    excesses = model.excesses(design, box)
    return np.array([-excesses[row] for row in rows])


@compiled
def margin_slopes(free, design, unknown, box, rows):
    model.fill(design, unknown, free)
    return -model.excess_slopes(design)[rows][:, unknown]


def inequalities(case, design):
    """The constraints that can bind in this case, as `minimize` takes them."""
    binds = np.isfinite(model.excesses(design, case.box))
    binds[OVER_TURN] = not case.problem.timing
    arguments = design, case.unknown, case.box, np.flatnonzero(binds)
    return {"type": "ineq", "fun": margins, "jac": margin_slopes, "args": arguments}


def stall(case):
    return STALL * case.goal / case.size**2


def search(case, rng, watch):
    design = np.empty(len(case.bounds))

    def watched(free):
        error, feasible_error = objective(free, design, case.unknown, *case.arrays)
        watch.see(feasible_error, design)
        return error

    while True:
        design[:] = genes.start(case, rng, DRAWS)
        minimize(
            watched,
            design[case.unknown],
            method="SLSQP",
            jac=lambda free: gradient(free, design, case.unknown, case.targets, case.from_x_axis),
            bounds=Bounds(*case.bounds[case.unknown].T),
            constraints=inequalities(case, design),
            options={"maxiter": MOST_STEPS, "ftol": stall(case)},
        )
