"""What islands and migration buy on eight-bars, at one budget.

./run python -m benchmarks.migration [SEEDS]
"""

import math
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row
from benchmarks.hard_paths import curves, problem_of
from linkwright.compilation import load_kernels

BUDGET = 600_000
PATHS = ("G", "N", "P", "W", "2", "5", "triangle", "low gait")
SETTINGS = {topology: (4, topology) for topology in ("ring", "full", "none")} | {"one island": (1, "none")}


def log_error(setting, problem, seed):
    islands, topology = SETTINGS[setting]
    search = {"evaluations": BUDGET, "islands": islands, "migration": {"topology": topology}, "advice": False}
    return math.log(linkwright.solve(problem, seed=seed, designs=1, **search).designs[0].error.relative_rms)


def main(seeds=3):
    load_kernels()
    tuning = curves()["tuning"]
    runs = list(product((problem_of(*tuning[name]) for name in PATHS), range(int(seeds))))
    print_heading("Setting", "RMS error, in millionths of the size", "Over `ring`", "95 % interval")
    ring = None
    for setting in SETTINGS:
        with ProcessPoolExecutor() as processes:
            errors = np.array(list(processes.map(partial(log_error, setting), *zip(*runs, strict=True))))
        ring = errors if ring is None else ring
        mean, reach = (errors - ring).mean(), 2 * statistics.stdev(errors - ring) / math.sqrt(len(runs))
        interval = f"{math.exp(mean - reach):.2f} to {math.exp(mean + reach):.2f}"
        print_row(setting, f"{1e6 * math.exp(errors.mean()):.0f}", f"{math.exp(mean):.2f}", interval)


if __name__ == "__main__":
    main(*sys.argv[1:])
