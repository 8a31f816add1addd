"""Problems planted from random buildable mechanisms, with 10 to 200 points: how many default settings recover exactly.

./run python -m benchmarks.planted [COUNT] [FIRST_SEED] [KIND...]
"""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row, seconds
from linkwright.compilation import load_kernels
from tests.planted import FAMILIES, fixed_pivots, plant, tight_bounds

UNSEEN = 50_000  # the tests and the tuning plant from lower seeds
EXACT = 1e-6  # relative RMS error
KINDS = {
    "paths": lambda planted: {},
    "paths, with `any`": lambda planted: {"mechanism": "any"},
    "fixed pivots": lambda planted: {"constraints": fixed_pivots(planted)},
    "tight bounds": lambda planted: {"constraints": tight_bounds(planted)},
    "motions": lambda planted: {},
}


def attempt(kind, family, seed):
    count = round(10 * 20 ** np.random.default_rng(seed).random())
    planted = plant(seed, family, count=count, task="motion" if kind == "motions" else "path")
    try:
        took, result = seconds(linkwright.solve, planted.problem | KINDS[kind](planted), seed=0)
    except linkwright.NoFeasibleDesignError:
        took, result = None, None
    error = result.designs[0].error.relative_rms if result else np.inf
    if error > EXACT:
        print(f"Missed: {kind}, {family}, seed {seed}, {count} points: {error:.1e}", file=sys.stderr)
    return took if error <= EXACT else None


def main(count=100, first=UNSEEN, *kinds):
    load_kernels()
    seeds = range(int(first), int(first) + int(count))
    print_heading("Planted", *FAMILIES, "Median seconds")
    with ProcessPoolExecutor() as pool:
        for kind in kinds or KINDS:
            times = [list(filter(None, pool.map(attempt, repeat(kind), repeat(each), seeds))) for each in FAMILIES]
            median = statistics.median(took for found in times for took in found)
            print_row(kind, *(f"{len(found)}/{count}" for found in times), f"{median:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
