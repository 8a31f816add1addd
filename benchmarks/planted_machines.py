"""Problems planted from random machines: in how many default settings match or beat the planted force.

./run python -m benchmarks.planted_machines [COUNT] [FIRST_SEED] [MECHANISM...]
"""

import math
import statistics
import sys

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds
from benchmarks.planted import UNSEEN
from linkwright.compilation import load_kernels
from tests.planted_machines import KINDS, plant_machine


def attempt(seed, mechanism, drive):
    """The processor seconds, and the force that was found over the planted one."""
    problem, planted = plant_machine(seed, mechanism, drive)
    try:
        took, result = processor_seconds(linkwright.solve, problem, seed=seed, advice=False)
    except linkwright.NoFeasibleDesignError:
        return math.inf, math.inf
    return took, result.designs[0].peak_input_force / planted.peak_input_force


def main(count=20, first=UNSEEN, *mechanisms):
    load_kernels()
    print_heading(
        "Mechanism", "Moved by", "Matched or beaten", "Median share of the planted force", "Seconds", "Missed"
    )
    seeds = range(int(first), int(first) + int(count))
    for mechanism, drive in (kind for kind in KINDS if kind[0] in mechanisms or not mechanisms):
        times, shares = zip(*(attempt(seed, mechanism, drive) for seed in seeds), strict=True)
        missed = [f"{seed} ({share:.3g})" for seed, share in zip(seeds, shares, strict=True) if share > 1.001]
        medians = f"{statistics.median(shares):.2g}", f"{statistics.median(times):.2g}"
        print_row(mechanism, drive, f"{len(seeds) - len(missed)} of {len(seeds)}", *medians, ", ".join(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])
