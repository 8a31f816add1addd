"""Reruns the papers' experiments with their methods, settings and budgets, and sets `auto` beside them.

./run python -m benchmarks.methods [RUNS]
"""

import math
import statistics
import sys

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row
from benchmarks.differential_evolution import compare_speed

# For each case: the population, the generations, and for each strategy cr, f, and the paper's best and mean.
VALENCIA = {
    "line-6": (100, 1000, {
        "best/1/bin": (0.8, [0.4, 0.6], 8.6622e-6, 10.174), "best/1/exp": (0.8, [0.85, 1], 4.0826e-3, 10.952),
        "rand/1/bin": (0.4, [0.8, 1], 7.5350e-4, 6.6811), "rand/1/exp": (0.4, [0.8, 1], 5.2963, 54.913),
    }),
    "arc-5-timed": (50, 100, {
        "best/1/bin": (0.9, [0.4, 0.6], 7.667e-7, 8.9875e-2), "best/1/exp": (0.8, [0.3, 0.4], 8.1786e-7, 5.238e-3),
        "rand/1/bin": (0.2, [0.8, 1], 2.2221e-3, 59.068), "rand/1/exp": (0.2, [0.7, 0.9], 2.5010e-4, 2.8382),
    }),
    "ellipse-10": (50, 2000, {
        "best/1/bin": (0.85, [0.7, 0.8], 5.7279e-4, 9.4233), "best/1/exp": (0.9, [0.5, 0.7], 5.8201e-4, 1.8324),
        "rand/1/bin": (0.8, [0.3, 0.5], 1.1201e-3, 3.0619), "rand/1/exp": (0.8, [0.1, 0.3], 2.3757e-2, 11.377),
    }),
    "loop-18-timed": (400, 1000, {
        "best/1/bin": (0.9, [0.5, 0.7], 9.911e-3, 1.7007e-2), "best/1/exp": (0.85, [0.5, 0.7], 9.911e-3, 1.6847e-2),
        "rand/1/bin": (0.95, [0.3, 0.5], 1.0585e-2, 1.590e-2), "rand/1/exp": (0.9, [0.3, 0.5], 1.0587e-2, 2.0755e-2),
    }),
    "eight-20": (200, 1000, {
        "best/1/bin": (0.8, [0.3, 0.9], 7.8123, 392.34), "best/1/exp": (0.95, [0.4, 0.6], 10.356, 614.70),
        "rand/1/bin": (0.9, [0.3, 0.5], 15.547, 1428.2), "rand/1/exp": (0.85, [0.5, 0.7], 7686.6, 69324),
    }),
}  # fmt: skip
YAO = {
    "line-6": {"ga": 0.190457, "pso": 0.021008, "de": 0.008009},
    "semicircle-6-timed-loose": {"ga": 7.195559, "pso": 2.665684, "de": 1.676753},
    "loop-18-timed": {"ga": 0.034460, "pso": 0.013726, "de": 0.009912},
}
ROMERO = {"line-6": 0.0130362, "loop-12": 0.0138582, "ellipse-10": 0.419082}  # recomputed from the printed designs
BUSKIEWICZ = {  # the dyads' error, where the paper prints it
    "corner-slider": 0.1,
    "parabola-slider": 0.0291,
    "film-advance-slotted": 0.011,
    "coupler-curve-slotted": 0.0177,
    "harbour-crane": None,
    "carrier": None,
}
SHORT_LINKS = {
    "lengths": {name: [0, 60] for name in ("ground", "crank", "coupler", "rocker")}
}  # as Yao and Romero have


def problem_of(name, from_zero=False):
    problem = PAPERS[name]["problem"]
    return (
        problem | {"constraints": problem["constraints"] | SHORT_LINKS} if from_zero and name == "line-6" else problem
    )


class Sample:
    """The best designs of some runs. A run that ends without a feasible one is counted, and left out of the mean."""

    def __init__(self, problem, runs, **search):
        self.runs, self.designs = runs, []
        for seed in range(runs):
            try:
                self.designs.append(linkwright.solve(problem, seed=seed, designs=1, **search).designs[0])
            except linkwright.NoFeasibleDesignError:
                continue
        self.metrics = [design.metric for design in self.designs] or [math.inf]

    def cells(self):
        return figure(min(self.metrics)), figure(statistics.fmean(self.metrics)), f"{len(self.designs)}/{self.runs}"


def figure(value):
    return "none" if value in (None, math.inf) else f"{value:.4g}"


def auto_row(name, problem, runs, blanks):
    print_row(name, "`auto`", *[""] * blanks, *Sample(problem, runs).cells())


def valencia(runs):
    print_heading("Case", "Strategy", "Their best", "Their mean", "Our best", "Our mean", "Feasible")
    for name, (population, generations, strategies) in VALENCIA.items():
        for strategy, (cr, f, best, mean) in strategies.items():
            method = {"name": "valencia-de", "options": {"strategy": strategy, "cr": cr, "f": f}}
            budget = {"population": population, "evaluations": population * generations}
            print_row(
                name,
                strategy,
                figure(best),
                figure(mean),
                *Sample(problem_of(name), runs, method=method, **budget).cells(),
            )
        auto_row(name, problem_of(name), runs, 2)


def yao(runs):
    print_heading("Case", "Method", "Their best", "Our best", "Our mean", "Feasible")
    for name, published in YAO.items():
        problem = problem_of(name, from_zero=True)
        for optimizer, best in published.items():
            for handling in ("repair", "penalty"):
                sample = Sample(problem, runs, method={"name": f"yao-{optimizer}", "constraint_handling": handling})
                print_row(
                    name, f"{optimizer}, {handling}", figure(best) if handling == "repair" else "", *sample.cells()
                )
        auto_row(name, problem, runs, 1)


def yao_best(runs):
    metrics = Sample(problem_of("loop-18-timed"), 10 * runs, method="yao-de").metrics
    reached = sum(metric <= 0.00992 for metric in metrics)
    print(f"`yao-de` reaches 0.00992 on loop-18-timed in {reached} of {10 * runs} runs.")


def romero(runs):
    print_heading("Case", "Method", "Their best", "Our best", "Our mean", "Feasible")
    for name, best in ROMERO.items():
        problem = problem_of(name, from_zero=True)
        print_row(name, "`romero-tlbo`", figure(best), *Sample(problem, runs, method="romero-tlbo").cells())
        auto_row(name, problem, runs, 1)


def buskiewicz(runs):
    print_heading("Case", "Method", "Their dyads", "Our best dyads", "Their path", "Our best", "Our mean", "Feasible")
    for name, dyads in BUSKIEWICZ.items():
        sample = Sample(problem_of(name), runs, method="buskiewicz-ea")
        ours = min((design.dyad_error for design in sample.designs), default=None)
        print_row(
            name, "`buskiewicz-ea`", figure(dyads), figure(ours), figure(PAPERS[name]["published"]), *sample.cells()
        )
        auto_row(name, problem_of(name), runs, 3)


def main(runs=30):
    for experiment in (valencia, yao, yao_best, romero, buskiewicz):
        print(f"\n{experiment.__name__}\n")
        experiment(int(runs))
    print()
    compare_speed()


if __name__ == "__main__":
    main(*sys.argv[1:])
