"""Measures one solver on one case. A run is its `seconds`, whether it `reached` the goal, and a `trace` of errors."""

import contextlib
import copy
import importlib
import importlib.util
import math
import sys
from itertools import accumulate

import numpy as np

import linkwright
from benchmarks.common import seconds
from benchmarks.peers import check
from benchmarks.peers.watch import Stop, Watch
from linkwright.errors import NoFeasibleDesignError

US = "linkwright"
PEERS = {
    "least_squares": ("scipy", "scipy_least_squares"),
    "leastsq": ("scipy", "scipy_leastsq"),
    "SLSQP": ("scipy", "scipy_slsqp"),
    "differential_evolution": ("scipy", "scipy_de"),
    "de1220": ("pygmo", "pygmo_de1220"),
    "pylinkage": ("pylinkage", "pylinkage_slsqp"),
}
SCREENED = {f"{peer}+screen": peer for peer in ("leastsq", "SLSQP")}  # they start from the best of many placed shapes
PEERS |= {name: PEERS[peer] for name, peer in SCREENED.items()}
SOLVERS = [US, *PEERS]
RUNGS = 8


def library(solver):
    return PEERS[solver][0] if solver in PEERS else US


def installed(solver):
    return importlib.util.find_spec(library(solver)) is not None


def measure(solver, name, case, seeds, cap_s):
    """A run for each seed. A peer stops once it has missed on more than half of them, which settles its median."""
    if solver == US:
        _solve(case, case.goal, seeds, cap_s)  # compiles
        return [_our_run(case, seed, cap_s) for seed in range(seeds)]
    search, runs = importlib.import_module(f"benchmarks.peers.{PEERS[solver][1]}").search, []
    case = copy.copy(case)
    case.screened = solver in SCREENED
    _warm_up(search, case)
    for seed in range(seeds):
        run, faults = peer_run(search, case, seed, cap_s)
        if faults:
            print(f"False claim by {solver} on {name}, seed {seed}: {'; '.join(faults.values())}", file=sys.stderr)
        runs.append(run)
        if sum(not run["reached"] for run in runs) > seeds / 2:
            break
    return runs


def peer_run(search, case, seed, cap_s):
    """The run, and the faults in its claim."""
    rng = np.random.default_rng(seed)
    watch = Watch(case, cap_s)
    with contextlib.suppress(Stop):
        search(case, rng, watch)
    faults = check.faults(case, watch.design) if watch.reached else {}
    reached, trace = watch.reached and not faults, watch.trace[:-1] if faults else watch.trace
    return {"seconds": trace[-1][0] if reached else cap_s, "reached": reached, "trace": trace}, faults


def _warm_up(search, case):
    """Compiles every kernel, by a run that counts its evaluations and ignores the goal and the clock."""

    class Counter:
        left = 300

        def see(self, error, design):
            self.left -= 1
            if not self.left:
                raise Stop

    with contextlib.suppress(Stop):
        search(case, np.random.default_rng(0), Counter())


def _solve(case, target, seed, cap_s):
    """The seconds to the target, or infinity."""
    try:
        took, result = seconds(linkwright.solve, case.document, seed=seed, target=target, time_limit_s=cap_s)
    except NoFeasibleDesignError:
        return math.inf
    return took if took <= cap_s and result.designs[0].metric <= target else math.inf


def _our_run(case, seed, cap_s):
    """The trace is a ladder of easier targets, from the error of a tracer that stands still. Each is its own solve."""
    took = _solve(case, case.goal, seed, cap_s)
    targets = np.geomspace(np.sum(np.abs(case.targets) ** 2) * case.size**2, case.goal, RUNGS).tolist()
    times = [min(_solve(case, target, seed, cap_s), took) for target in targets[:-1]] + [took]
    trace = [rung for rung in zip(accumulate(times, max), targets, strict=True) if rung[0] <= cap_s]
    return {"seconds": min(took, cap_s), "reached": took <= cap_s, "trace": trace}
