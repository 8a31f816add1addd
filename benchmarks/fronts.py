"""Fronts of RMS error against material, beside pymoo's NSGA-II and a ladder of a release's jobs, on one core.

./run uv pip install --group peers -c requirements.txt
./run python -m benchmarks.fronts [peers] [cost] [migration] --release CHECKOUT [--half tuning] [--seeds N] [--help]
"""

import os

os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"], "1"))

import argparse
import math
from contextlib import nullcontext
from functools import cache
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy import stats

import linkwright
from benchmarks.common import geometric_mean, print_heading, print_row, processor_seconds
from benchmarks.front_paths import curves, problem_of
from benchmarks.hypervolume import REFERENCE, hypervolume, thinned
from benchmarks.peers import pymoo_nsga2, release_ladder
from linkwright.compilation import load_kernels
from linkwright.models.problem import Problem

TABLES = "peers", "cost", "migration"
DESIGNS = 60
BUDGETS = 0.015, 0.03, 0.06, 0.09, 0.18, 0.3, 0.55
"""The shorter runs of ours, as shares of the evaluations that it made at an effort of 1."""


class Run(NamedTuple):
    seconds: float
    hypervolume: float
    designs: int
    evaluations: int


class Curve:
    """Our runs on one curve, with a result for each seed. The tables share them."""

    def __init__(self, name, problem, seeds):
        self.name, self.problem, self.seeds, self.size = name, problem, range(seeds), Problem.parse(problem).size
        self.ours = cache(self._ours)

    def _ours(self, budget=None, migrating=True):
        search = {} if migrating else {"migration": {"topology": "none"}}
        if budget:
            search["evaluations"] = math.ceil(budget * median(run.evaluations for run in self.ours()))
        return [self._run(seed, search) for seed in self.seeds]

    def _run(self, seed, search):
        problem = self.problem | {"trade_off": "material"}
        took, result = processor_seconds(_solved, problem, seed=seed, designs=DESIGNS, **search)
        points = [(design.error.rms, design.material) for design in result.designs] if result else []
        return Run(took, hypervolume(np.array(points) / self.size), len(points), result.evaluations if result else 0)

    def time_to_reach(self, peer):
        """The share of the peer's time that our shortest sufficient run takes, by the medians over the seeds."""
        seconds, volume = np.median(peer, axis=0)
        for runs in (self.ours(budget) if budget else self.ours() for budget in (*BUDGETS, None)):
            if median(run.hypervolume for run in runs) >= volume:
                return f"{median(run.seconds for run in runs) / seconds:.2f}"
        return "not reached"


def _solved(problem, **search):
    try:
        return linkwright.solve(problem, **search)
    except linkwright.NoFeasibleDesignError:
        return None


def peers_table(cases, release):
    peers = {"Ladder": lambda *job: release_ladder.front(release, *job)}
    if cases[0].problem["mechanism"] == "four-bar":
        peers = {"NSGA-II": pymoo_nsga2.front, **peers}
    print_heading("Curve", "Seconds", "Ours", *peers, *(f"Time to reach: {name}" for name in peers))
    for case in cases:
        ours, others = case.ours(), []
        for front in peers.values():
            runs = (front(case.problem, run.seconds, seed) for seed, run in enumerate(ours))
            others.append([(took, hypervolume(thinned(points, DESIGNS))) for took, points in runs])
        volumes = median(run.hypervolume for run in ours), *(np.median(runs, axis=0)[1] for runs in others)
        took = median(run.seconds for run in ours)
        print_row(case.name, f"{took:.2f}", *(f"{each:.4f}" for each in volumes), *map(case.time_to_reach, others))
    print(
        f"\nThe hypervolumes are medians over the seeds, of at most {DESIGNS} designs, in decades of error times "
        f"decades of material.\nThe reference point is an RMS error of {REFERENCE[0]:g} sizes and {REFERENCE[1]:g} "
        "sizes of material. A time to reach is a share of the peer's time.\n"
    )


def cost_table(cases, release):
    headings = "Designs", "Front, s", "Default job, s", "Front in default jobs"
    print_heading("Curve", *headings, "Default job's time over the release's", "Its error over the release's")
    for case in cases:
        fronts, jobs, times, errors = case.ours(), [], [], []
        for seed in case.seeds:
            took, result = processor_seconds(linkwright.solve, case.problem, seed=seed)
            released, designs = release(case.problem, seed=seed)
            jobs.append(took)
            times.append(took / released)
            errors.append(result.designs[0].error.rms / designs[0]["error"]["rms"])
        front, job = median(run.seconds for run in fronts), median(jobs)
        figures = front, job, front / job, geometric_mean(times), geometric_mean(errors)
        print_row(case.name, f"{median(run.designs for run in fronts):g}", *(f"{each:.2f}" for each in figures))
    print()


def migration_table(cases, _):
    print_heading("Curve", "Migration on", "Off", "Gain", "95 % interval", "Time, on over off")
    runs = {case.name: np.array([case.ours(), case.ours(migrating=False)]) for case in cases}
    for name, both in (runs | {"Mean": np.mean(list(runs.values()), axis=0)}).items():
        seconds, (on, off) = both[:, :, 0].sum(axis=1), both[:, :, 1]
        gain, reach = (on - off).mean(), stats.t.ppf(0.975, len(on) - 1) * stats.sem(on - off)
        figures = f"{on.mean():.4f}", f"{off.mean():.4f}", f"{gain:+.4f}", f"{gain - reach:+.4f} to {gain + reach:+.4f}"
        print_row(name, *figures, f"{seconds[0] / seconds[1]:.2f}")
    print("\nThe hypervolumes are means over the seeds. The interval is Student's, of the gains seed by seed.\n")


def parse():
    parser = argparse.ArgumentParser(prog="benchmarks.fronts", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)} (all)")
    add("--release", metavar="CHECKOUT", help="a checkout of the released commit, for peers and cost")
    add("--half", choices=list(curves()), default="tuning", help="which curves (tuning)")
    add("--mechanism", choices=["four-bar", "six-bar"], default="four-bar", help="NSGA-II runs only on a four-bar")
    add("--seeds", type=int, default=3, metavar="N", help="runs on each curve (3)")
    options = parser.parse_args()
    options.tables = options.tables or TABLES
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()!r}; the choices are {', '.join(TABLES)}")
    if set(options.tables) != {"migration"} and not options.release:
        parser.error("the tables peers and cost need --release")
    if options.seeds < (least := 2 if "migration" in options.tables else 1):
        parser.error(f"--seeds must be at least {least} for these tables")
    return options


def main():
    options, tables = parse(), {"peers": peers_table, "cost": cost_table, "migration": migration_table}
    if hasattr(os, "sched_setaffinity"):  # the release gets the same core, because a virtual machine's can differ
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    half = curves()[options.half]
    cases = [Curve(name, problem_of(*curve, options.mechanism), options.seeds) for name, curve in half.items()]
    load_kernels()
    _solved(cases[0].problem | {"trade_off": "material"}, seed=0, evaluations=2000)  # loads what only a front needs
    with release_ladder.released(options.release) if options.release else nullcontext() as release:
        for name in options.tables:
            tables[name](cases, release)


if __name__ == "__main__":
    main()
