"""What default settings reach: on the papers' cases, and on problems planted from random buildable mechanisms.

./run python -m benchmarks.accuracy [SEEDS] [PLANTED]
"""

import statistics
import sys

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, seconds
from linkwright.search.warm import warm
from tests.planted import FAMILIES, plant

UNSEEN = 10_000  # the tests plant from lower seeds


def papers(seeds):
    print_heading("Case", "Mechanism", "Published", "Ours, worst seed", "Median seconds")
    for name, case in PAPERS.items():
        runs = [seconds(linkwright.solve, case["problem"], seed=seed) for seed in range(seeds)]
        worst = max(result.designs[0].metric for _, result in runs)
        published = f"{case['published']:.4g}" if case["published"] else "none"
        median = statistics.median(took for took, _ in runs)
        print_row(name, case["problem"]["mechanism"], published, f"{worst:.4g}", f"{median:.2f}")


def planted(count):
    def recovered(family, task, asked):
        problems = (plant(UNSEEN + seed, family, task=task).problem | {"mechanism": asked} for seed in range(count))
        return sum(linkwright.solve(problem, seed=0).designs[0].error.relative_rms <= 1e-6 for problem in problems)

    print_heading("Planted from", "Paths", "Paths, with `any`", "Motions", "Motions, with `any`")
    for family in FAMILIES:
        cells = (recovered(family, task, asked) for task in ("path", "motion") for asked in (family, "any"))
        print_row(family, *(f"{cell}/{count}" for cell in cells))


def main(seeds=10, count=100):
    warm()
    papers(int(seeds))
    print()
    planted(int(count))


if __name__ == "__main__":
    main(*sys.argv[1:])
