"""Problems planted from random buildable mechanisms: how many of them default settings recover.

./run python -m benchmarks.planted [COUNT] [FIRST_SEED] [KIND...]
"""

import statistics
import sys

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds
from linkwright.compilation import load_kernels
from linkwright.models.problem import Problem
from tests.planted import FAMILIES, fixed_pivots, its_chain, plant, plant_function, plant_job, plant_loops, tight_bounds

UNSEEN = 50_000  # the tests and the tuning plant from lower seeds
RECOVERED = 1e-6  # relative RMS error


def path(seed, family, change=lambda planted: {}, task="path"):
    planted = plant(seed, family, count=round(10 * 20 ** np.random.default_rng(seed).random()), task=task)
    return planted.problem | change(planted)


KINDS = {
    "paths": path,
    "paths, with `any`": lambda *which: path(*which) | {"mechanism": "any"},
    "fixed pivots": lambda *which: path(*which, lambda planted: {"constraints": fixed_pivots(planted)}),
    "tight bounds": lambda *which: path(*which, lambda planted: {"constraints": tight_bounds(planted)}),
    "motions": lambda *which: path(*which, task="motion"),
    "functions": lambda *which: plant_function(*which).problem,
    "obstacles, tolerances and partial timing": lambda *which: plant_job(*which).problem,
}
LOOPS = {
    "six-bars": lambda seed, _: plant_loops(seed).problem,
    "six-bars, with the chain given": lambda seed, _: (
        (each := plant_loops(seed)).problem | {"mechanism": its_chain(each)}
    ),
}


def attempt(kind, family, seed):
    """The search stops once it has recovered the mechanism, and is otherwise the default one."""
    problem = Problem.parse((KINDS | LOOPS)[kind](seed, family))
    target = len(problem.targets) * (0.9 * RECOVERED * problem.spread) ** 2
    try:
        took, result = processor_seconds(linkwright.solve, problem, seed=0, target=target, designs=1, advice=False)
    except linkwright.NoFeasibleDesignError:
        took, result = None, None
    error = result.designs[0].error.relative_rms if result else np.inf
    if error > RECOVERED:
        print(f"Missed: {kind}, {family}, seed {seed}, {len(problem.targets)} targets: {error:.1e}", file=sys.stderr)
    return took if error <= RECOVERED else None


def main(count=100, first=UNSEEN, *kinds):
    load_kernels()
    seeds = range(int(first), int(first) + int(count))
    print_heading("Planted", f"Recovered: {', '.join(FAMILIES)}", "Median milliseconds")
    for kind in kinds or KINDS | LOOPS:
        families = FAMILIES if kind in KINDS else ["six-bar"]
        times = [[took for seed in seeds if (took := attempt(kind, each, seed)) is not None] for each in families]
        median = statistics.median(took for found in times for took in found)
        print_row(kind, ", ".join(str(len(found)) for found in times), f"{1e3 * median:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
