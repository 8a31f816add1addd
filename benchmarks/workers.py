"""Default jobs on one and on two worker processes, beside the same jobs in this process.

./run python -m benchmarks.workers sqlite|postgresql [ROUNDS]
"""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial

import linkwright
from benchmarks.campaigns import EIGHT
from benchmarks.common import metrics_of, print_heading, print_row, seconds
from benchmarks.stacks import settings_for
from linkwright.compilation import load_kernels
from tests.servers import listening

LONG, EIGHT_BAR = {"seed": 1}, EIGHT | {"mechanism": "eight-bar"}


def long_job(url):
    """Its time, and the computing in it."""
    before = metrics_of(url)["linkwright_epoch_seconds_sum"]
    took = seconds(linkwright.Client(url).solve, EIGHT_BAR, **LONG)[0]
    return took, metrics_of(url)["linkwright_epoch_seconds_sum"] - before


def main(kind="sqlite", rounds=5):
    load_kernels()
    with ExitStack() as exits:
        urls = {}
        for workers in (1, 2):
            settings = exits.enter_context(settings_for(kind))
            urls[workers] = exits.enter_context(
                listening("serve", "--workers", workers, log_level="warning", **settings)
            ).url
        solvers = {0: linkwright.solve} | {workers: linkwright.Client(url).solve for workers, url in urls.items()}
        usual = [{key: seconds(solve, EIGHT, seed=seed)[0] for key, solve in solvers.items()} for seed in range(16)][1:]
        pool, alone = exits.enter_context(ProcessPoolExecutor(2)), partial(linkwright.solve, **LONG)
        long, limits = [], []
        for _ in range(int(rounds)):
            long.append({workers: long_job(url) for workers, url in urls.items()})
            limits.append(2 * seconds(alone, EIGHT_BAR)[0] / seconds(lambda: list(pool.map(alone, [EIGHT_BAR] * 2)))[0])
    print_heading("Worker processes", "An eight-bar, s", "Speed-up", "Not computing", "A four-bar, s beyond in-process")
    for workers in urls:
        took = statistics.median(each[workers][0] for each in long)
        gain = statistics.median(each[1][0] / each[workers][0] for each in long)
        idle = statistics.median(1 - each[workers][1] / (workers * each[workers][0]) for each in long)
        extra = statistics.median(each[workers] - each[0] for each in usual)
        print_row(workers, f"{took:.1f}", f"{gain:.2f}", f"{idle:.1%}", f"{extra:+.2f}")
    print(f"\nA default job in-process: {statistics.median(each[0] for each in usual):.2f} s.")
    print(f"Two processes that share nothing get {statistics.median(limits):.2f} times as much done as one.")


if __name__ == "__main__":
    main(*sys.argv[1:])
