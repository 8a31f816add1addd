"""What default settings reach on the papers' cases.

./run python -m benchmarks.accuracy [SEEDS]
"""

import statistics
import sys

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, seconds
from linkwright.compilation import load_kernels


def main(seeds=30):
    load_kernels()
    print_heading("Case", "Mechanism", "Published", "Ours, worst seed", "Median seconds")
    for name, case in PAPERS.items():
        runs = [seconds(linkwright.solve, case["problem"], seed=seed) for seed in range(int(seeds))]
        worst = max(result.designs[0].metric for _, result in runs)
        published = f"{case['published']:.4g}" if case["published"] else "none"
        median = statistics.median(took for took, _ in runs)
        print_row(name, case["problem"]["mechanism"], published, f"{worst:.4g}", f"{median:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
