"""How a default job grows with its points, on a curve that no four-bar traces exactly.

./run python -m benchmarks.growth
"""

import tracemalloc

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds


def main():
    print_heading("Points", "Median seconds", "Over the first", "Peak memory, MB", "Over the first")
    first = None
    for count in (20, 200, 2000):
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        problem = {"points": np.c_[np.cos(turn) + 0.3 * np.cos(2 * turn), 0.5 * np.sin(turn) ** 3], "closed": True}
        took = np.median([processor_seconds(linkwright.solve, problem, seed=seed)[0] for seed in range(7)])
        tracemalloc.start()  # it sees everything, because the kernels allocate nothing
        linkwright.solve(problem, seed=0)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        first = first or (took, peak)
        print_row(f"{count:,}", f"{took:.2f}", f"{took / first[0]:.1f}", f"{peak:.1f}", f"{peak / first[1]:.1f}")


if __name__ == "__main__":
    main()
