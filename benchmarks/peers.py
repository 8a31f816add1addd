"""Time to the published error on the papers' four-bar paths, side by side with SciPy, on one core.

./run python -m benchmarks.peers [SEEDS]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys

import linkwright
from benchmarks.common import PAPERS, PRINTED, geometric_mean, print_heading, print_row, seconds
from benchmarks.restarted_least_squares import reaches

CAP_S = 10


def we_reach(problem, goal, seed, cap_s):
    result = linkwright.solve(problem, seed=seed, target=goal, time_limit_s=cap_s)
    return result.designs[0].metric <= goal


def main(seeds=9):
    ratios = []
    print_heading("Case", "linkwright, ms", "Reached", "SciPy, ms", "Reached", "Ratio")
    for name, case in PAPERS.items():
        problem = case["problem"]
        if (problem["task"], problem["mechanism"]) != ("path", "four-bar"):
            continue
        goal, cells, medians = case["published"] * PRINTED, [], []
        for solver in (we_reach, reaches):
            solver(problem, 1e9, 0, CAP_S)  # compiles
            runs = [seconds(solver, problem, goal, seed, CAP_S) for seed in range(int(seeds))]
            medians.append(statistics.median(min(took, CAP_S) if reached else CAP_S for took, reached in runs))
            cells += [f"{1000 * medians[-1]:,.1f}", f"{sum(reached for _, reached in runs)}/{seeds}"]
        ratios.append(medians[1] / medians[0])
        print_row(name, *cells, f"{ratios[-1]:,.0f}")
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
