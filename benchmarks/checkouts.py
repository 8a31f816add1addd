"""Default jobs beside those of another checkout: their processor time, and the error of their first design.

./run python -m benchmarks.checkouts OTHER_CHECKOUT [SEEDS] [KIND...]
"""

import math
import statistics
import sys
from pathlib import Path

from benchmarks.common import geometric_mean, print_heading, print_row
from benchmarks.costs import JOBS, PATHS
from benchmarks.hard_paths import curves, problem_of
from benchmarks.methods_speed import run, start_runner

KINDS = {
    "four-bar": PATHS,
    "six-bar": [path | {"mechanism": "six-bar"} for path in PATHS[:3]],
    "eight-bar": [problem_of(*curve) for curve in curves()["kept aside"].values()],
    "other jobs": [problem for name, problem in JOBS.items() if name != "walking leg" and "bodies" not in problem],
    "walking leg": [JOBS["walking leg"]],
}
LISTS = {"the best five": {"designs": 5}, "a choice": {}}


def main(other, seeds=2, *kinds):
    """The checkouts take turns, so that both meet the same load."""
    print_heading("Job", "Designs", "Runs", "Time ratio", "Error ratio", "Its 95 % interval")
    with start_runner(Path(__file__).parent.parent) as ours, start_runner(other) as theirs:
        for runner in (ours, theirs):
            run(runner, problem=PATHS[0], seed=0, evaluations=10)
        for kind in kinds or KINDS:
            ratios = {name: [] for name in LISTS}
            for request in ({"problem": each, "seed": seed} for each in KINDS[kind] for seed in range(int(seeds))):
                took, metric = run(theirs, **request)
                for name, search in LISTS.items():
                    own_time, own_metric = run(ours, **request, **search)
                    ratios[name].append((own_time / took, (own_metric + 1e-30) / (metric + 1e-30)))
            for name, pairs in ratios.items():
                logs = [math.log(metric) / 2 for _, metric in pairs]  # most metrics are sums of squares
                mean, half = statistics.fmean(logs), 2 * statistics.stdev(logs) / math.sqrt(len(logs))
                interval = f"{math.exp(mean - half):.2f} to {math.exp(mean + half):.2f}"
                times = geometric_mean(time for time, _ in pairs)
                print_row(kind, name, len(pairs), f"{times:.2f}", f"{math.exp(mean):.2f}", interval)


if __name__ == "__main__":
    main(*sys.argv[1:])
