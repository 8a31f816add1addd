"""Where the time to the published error goes, on the cases that the peers run.

./run python -m benchmarks.stages
"""

import statistics
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

import linkwright
from benchmarks.common import print_heading, print_row, seconds
from benchmarks.peers.case import CASES
from linkwright import local
from linkwright.search.auto.ladder import LadderIsland
from linkwright.search.engine.plan import Plan

SEEDS = range(99)
STAGES = {
    "Setting up the island": (Plan, "create_island"),
    "Searching": (LadderIsland, "run_generation"),
    "Verification": (local, "select_designs"),
}


def timed(function, stage, spent):
    def call(*arguments):
        took, result = seconds(function, *arguments)
        spent[stage] += took
        return result

    return call


def profile(case, seed):
    spent = Counter()
    with ExitStack() as exits:
        for stage, (owner, name) in STAGES.items():
            exits.enter_context(patch.object(owner, name, timed(getattr(owner, name), stage, spent)))
        took = seconds(linkwright.solve, case.document, seed=seed, target=case.goal)[0]
    return [*(spent[stage] for stage in STAGES), took - spent.total()]


def main():
    print_heading("Median µs", *STAGES, "Reading the request, and the rest")
    for name, case in CASES.items():
        stages = zip(*(profile(case, seed) for seed in SEEDS), strict=True)
        print_row(name, *(f"{1e6 * statistics.median(times):.0f}" for times in stages))


if __name__ == "__main__":
    main()
