"""The processor time of the papers' methods, beside that of another checkout, and whether their errors differ.

./run python -m benchmarks.methods_speed OTHER_CHECKOUT [RUNS]
"""

import json
import os
import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from scipy import stats

from benchmarks.common import PAPERS, buildable, geometric_mean, print_heading, print_row

CASES = [  # a method, a case, and whether the buildable constraints hold as well
    ("romero-tlbo", "loop-12", False),
    ("yao-ga", "loop-18-timed", False),
    ("yao-pso", "line-6", False),
    ("yao-de", "line-6", False),
    ("yao-de", "loop-18-timed", False),
    ("yao-de", "ellipse-10", True),
    ("valencia-de", "line-6", False),
    ("valencia-de", "eight-20", False),
    ("buskiewicz-ea", "corner-slider", False),
    ("buskiewicz-ea", "harbour-crane", False),
]
RUNNER = """
import json, sys, time, linkwright
for line in sys.stdin:
    request, began = json.loads(line), time.process_time()
    try:
        metric = linkwright.solve(**request).designs[0].metric
    except linkwright.NoFeasibleDesignError:
        metric = float("inf")
    print(json.dumps([time.process_time() - began, metric]), flush=True)
"""


def start_runner(checkout, program=RUNNER):
    """A process that solves with the code of a checkout, because its working directory leads its path."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", program], cwd=checkout, text=True, **pipes)


def run(runner, **request):
    """The processor seconds and the metric."""
    print(json.dumps(request), file=runner.stdin, flush=True)
    return json.loads(runner.stdout.readline())


def compare(runners, method, problem, runs):
    """The two take turns, so that both meet the same load. The seed 0 only loads the kernels."""
    turns = [[run(each, problem=problem, method=method, seed=seed) for each in runners] for seed in range(runs + 1)]
    ours, theirs = zip(*turns[1:], strict=True)
    (our_times, our_metrics), (their_times, their_metrics) = zip(*ours, strict=True), zip(*theirs, strict=True)
    medians = map(statistics.median, (our_times, their_times, our_metrics, their_metrics))
    return *medians, stats.mannwhitneyu(our_metrics, their_metrics).pvalue


def main(other, runs=30):
    print_heading("Method", "Case", "Ours, ms", "Other, ms", "Speed-up", "Our median error", "Other's", "p")
    if hasattr(os, "sched_setaffinity"):  # both runners get one core, because a virtual machine's can differ in speed
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    speed_ups = []
    with ExitStack() as exits:
        runners = [exits.enter_context(start_runner(checkout)) for checkout in (Path(__file__).parent.parent, other)]
        for method, name, is_buildable in CASES:
            problem = buildable(PAPERS[name]["problem"]) if is_buildable else PAPERS[name]["problem"]
            ours, theirs, *errors = compare(runners, method, problem, int(runs))
            speed_ups.append(theirs / ours)
            times = f"{1e3 * ours:.0f}", f"{1e3 * theirs:.0f}", f"{theirs / ours:.1f}"
            print_row(f"`{method}`", name + ", buildable" * is_buildable, *times, *(f"{each:.3g}" for each in errors))
    print(f"\nThe geometric mean of the speed-ups is {geometric_mean(speed_ups):.1f}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
