"""The kernel that screens shapes, beside the same formulas in NumPy, and how a job grows with its points.

./run python -m benchmarks.kernel
"""

import timeit
import tracemalloc

import numpy as np
from tests.screening import drawn, packed_instructions, screen, screen_in_numpy

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, seconds
from linkwright.search.papers.four_link.layout import LANES
from tests.planted import FAMILIES

EIGHT = PAPERS["eight-20"]["problem"]["points"]
POPULATIONS = (1, 4, 16, 64, 256)  # in batches. NumPy is given the one that suits it best.


def nanoseconds(call, points):
    return 1e9 * min(timeit.repeat(call, number=3, repeat=5)) / (3 * points)


def kernels():
    print_heading("For each point", "Kernel, ns", "NumPy, ns", "Ratio")
    for family in FAMILIES:
        goal, batches = drawn({"points": EIGHT}, family, max(POPULATIONS))
        shares, points = goal.marks["chord"].copy(), LANES * len(goal.marks)
        ours, theirs = [], []
        for count in 5 * POPULATIONS:
            genes = {name: batches[name][:count].ravel() for name in batches.dtype.names}
            ours.append(nanoseconds(lambda: screen(goal, batches, shares), len(batches) * points))  # noqa: B023
            theirs.append(nanoseconds(lambda: screen_in_numpy(goal, genes, shares), count * points))  # noqa: B023
        print_row(family, f"{min(ours):.1f}", f"{min(theirs):.1f}", f"{min(theirs) / min(ours):.1f}")
    print("\nPacked instructions in its linkage:", dict(packed_instructions().most_common(6)), "\n")


def growth():
    """On a curve that no four-bar traces exactly."""
    print_heading("Points", "Median seconds", "Over the first", "Peak memory, MB", "Over the first")
    first = None
    for count in (20, 200, 2000):
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        problem = {"points": np.c_[np.cos(turn) + 0.3 * np.cos(2 * turn), 0.5 * np.sin(turn) ** 3], "closed": True}
        took = np.median([seconds(linkwright.solve, problem, seed=seed)[0] for seed in range(7)])
        tracemalloc.start()  # it sees everything, because the kernels allocate nothing
        linkwright.solve(problem, seed=0)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        first = first or (took, peak)
        print_row(f"{count:,}", f"{took:.2f}", f"{took / first[0]:.1f}", f"{peak:.1f}", f"{peak / first[1]:.1f}")


if __name__ == "__main__":
    kernels()
    growth()
