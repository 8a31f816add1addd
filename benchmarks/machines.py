"""Six machines: the time to each one's goal beside SciPy's SLSQP, and what a default job costs. It uses one core.

./run python -m benchmarks.machines [--seeds N] [--cap SECONDS] [--cases NAME...]
"""

import os

os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"], "1"))

import argparse
import math
import statistics
from itertools import product
from unittest.mock import patch

import linkwright
from benchmarks.common import geometric_mean, print_heading, print_row, processor_seconds
from benchmarks.costs import PATHS
from benchmarks.peers.machine_slsqp import CASES, SCREENED, TUNED, UNTUNED, Peer
from linkwright import local
from linkwright.compilation import load_kernels
from linkwright.errors import NoFeasibleDesignError
from linkwright.search.engine import epoch

PEERS = {"SLSQP, untuned": UNTUNED, "SLSQP, tuned": TUNED, "SLSQP, tuned and screened": SCREENED}
OURS = ("linkwright", "Its search alone")
DEFAULT_SEEDS = range(3)


def parse():
    parser = argparse.ArgumentParser(prog="benchmarks.machines", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--seeds", type=int, default=21, metavar="N", help="runs of each solver to each goal (21)")
    add("--cap", type=float, default=3.0, metavar="SECONDS", help="the longest that such a run may take (3)")
    add("--cases", nargs="+", choices=list(CASES), default=list(CASES), help="the cases to run (all)")
    options = parser.parse_args()
    if options.seeds < 1 or not options.cap > 0:
        parser.error("--seeds and --cap must be above 0")
    return options


def solved(problem, seed, **search):
    """The processor seconds, and the best design's figure or infinity."""

    def figure():
        try:
            return linkwright.solve(problem, seed=seed, **search).designs[0].metric
        except NoFeasibleDesignError:
            return math.inf

    return processor_seconds(figure)


def our_run(case, seed, cap_s):
    """The whole solve, and the search in it. A peer's clock leaves out its setting up and its check too."""
    reports = []

    def run_epoch(*arguments):
        checkpoint, report = epoch.run_epoch(*arguments)
        reports.append(report)
        return checkpoint, report

    with patch.object(local, "run_epoch", run_epoch):
        took, figure = solved(case["problem"], seed, target=case["goal"], advice=False)
    has_reached = figure <= case["goal"] and took <= cap_s
    return (took, sum(report.seconds for report in reports)) if has_reached else (math.inf, math.inf)


def race(name, seeds, cap_s):
    """Each solver's seconds for each seed, taken in turns. A miss is infinite. One more seed warms up."""
    case, times = CASES[name], {solver: [] for solver in (*OURS, *PEERS)}
    peers = {solver: Peer(case, settings[name]) for solver, settings in PEERS.items()}
    for seed in (seeds, *range(seeds)):
        for solver, took in zip(OURS, our_run(case, seed, cap_s), strict=True):
            times[solver].append(took)
        for solver, peer in peers.items():
            times[solver].append(peer.run(seed, cap_s))
    return {solver: runs[1:] for solver, runs in times.items()}


def median(runs, cap_s):
    return statistics.median(min(run, cap_s) for run in runs)


def cell(runs, cap_s):
    reached = sum(map(math.isfinite, runs))
    mark, share = "≥ " * (2 * reached <= len(runs)), f" ({reached}/{len(runs)})" * (reached < len(runs))
    return f"{mark}{1000 * median(runs, cap_s):,.1f}{share}"


def print_races(names, seeds, cap_s):
    print_heading("Case", *OURS, *PEERS)
    medians = []
    for name in names:
        times = race(name, seeds, cap_s)
        medians.append({solver: median(runs, cap_s) for solver, runs in times.items()})
        print_row(name, *(cell(runs, cap_s) for runs in times.values()))
    print(
        f"\nMedian milliseconds of {seeds} seeds. A miss counts as {cap_s:g} s, and ≥ marks a median that rests on one."
    )
    for ours, peer in product(OURS, PEERS):
        ratios = [row[peer] / row[ours] for row in medians]
        print(f"{ours} over {peer}: geometric mean {geometric_mean(ratios):.2f}, least {min(ratios):.2f}.")


def print_costs(names):
    problems = [*(CASES[name]["problem"] for name in names), *PATHS]
    solved(PATHS[0], 0)
    runs = list(zip(*([solved(problem, seed) for problem in problems] for seed in DEFAULT_SEEDS), strict=True))
    times = [statistics.median(took for took, _ in each) for each in runs]
    plain = geometric_mean(times[len(names) :])
    print_heading("Default job", "Seconds", "In four-bar path jobs", "Worst result", "Goal", "Over the goal")
    for name, took, each in zip(names, times, runs, strict=False):
        worst, goal = max(figure for _, figure in each), CASES[name]["goal"]
        figures = (f"{figure:,.0f}" if figure >= 1000 else f"{figure:.3g}" for figure in (worst, goal))
        print_row(name, f"{took:.2f}", f"{took / plain:.2f}", *figures, f"{worst / goal:.3f}")
    print(f"\nOf {len(DEFAULT_SEEDS)} seeds. A default four-bar path job took {plain:.2f} s.")


def main():
    options = parse()
    load_kernels()
    print_races(options.cases, options.seeds, options.cap)
    print()
    print_costs(options.cases)


if __name__ == "__main__":
    main()
