"""What a default job costs by family and as a command, beside a four-bar in this process.

./run python -m benchmarks.costs
"""

import statistics
import tempfile
from pathlib import Path

import linkwright
from benchmarks.common import PAPERS, geometric_mean, print_heading, print_row, seconds
from linkwright.compilation import load_kernels
from tests.servers import command

SEEDS = range(5)
PATHS = [
    {"points": case["problem"]["points"]}
    for name, case in PAPERS.items()
    if name in ("eight-20", "ellipse-10", "loop-12", "loop-18-timed", "corner-slider")
]
EIGHT = Path(__file__).parent.parent / "examples" / "figure-eight.csv"


def medians(solve, mechanism):
    problems = [path | {"mechanism": mechanism} for path in PATHS]
    return [statistics.median(seconds(solve, problem, seed=seed)[0] for seed in SEEDS) for problem in problems]


def main():
    load_kernels()
    base = medians(linkwright.solve, "four-bar")

    def compare(name, times):
        ratios = [time / own for time, own in zip(times, base, strict=True)]
        print_row(name, f"{geometric_mean(times):.2f}", f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}")

    print_heading("Default job", "Seconds", "Ratio", "Worst ratio")
    compare("four-bar, in-process", base)
    for mechanism in ("crank-slider", "slotted-link", "any"):
        compare(f"{mechanism}, in-process", medians(linkwright.solve, mechanism))
    with tempfile.TemporaryDirectory() as home:
        first, *later = (seconds(command, "solve", EIGHT, home=home, cache=home) for _ in range(6))
        assert all(result.returncode == 0 for _, result in (first, *later))
    print(f"\nThe command: {statistics.median(took for took, _ in later):.1f} s, and {first[0]:.0f} s when it compiles")


if __name__ == "__main__":
    main()
