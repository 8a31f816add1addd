"""Default eight-bars with `curve` on the hard paths, beside another checkout's without it.

./run python -m benchmarks.curves OTHER_CHECKOUT [SEEDS] ["kept aside"|tuning]
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.common import print_heading, print_row
from benchmarks.hard import curve_error, traced
from benchmarks.hard_paths import curves, problem_of
from benchmarks.methods_speed import run, start_runner
from linkwright.models.design import Design
from linkwright.models.problem import Problem

RUNNER = """
import json, sys, time, linkwright
for line in sys.stdin:
    began, design = time.process_time(), linkwright.solve(**json.loads(line)).designs[0]
    print(json.dumps([time.process_time() - began, design.model_dump(mode="json")]), flush=True)
"""


def measured(runner, shape, seed, **fields):
    """The seconds, and the RMS errors at the targets and from the true curve."""
    problem = problem_of(*shape) | fields
    took, document = run(runner, problem=problem, seed=seed, designs=5)
    design, size = Design(**document), Problem.parse(problem).size
    return took, 1e6 * design.error.relative_rms, 1e6 * curve_error(traced(design, shape[1]), shape[0]) / size


def main(other, seeds=3, half="kept aside"):
    print_heading("Path", "Seconds", "At the targets", "Whole curve", "The other's seconds", "Targets", "Whole curve")
    rows = []
    with start_runner(Path(__file__).parent.parent, RUNNER) as ours, start_runner(other, RUNNER) as theirs:
        for runner in (ours, theirs):
            run(runner, problem=problem_of(*curves()["tuning"]["N"]), seed=0, evaluations=10_000)
        for name, shape in curves()[half].items():
            runs = [(*measured(ours, shape, n, curve=True), *measured(theirs, shape, n)) for n in range(int(seeds))]
            print_row(name, *(f"{figure:.3g}" for figure in np.exp(np.log(runs).mean(axis=0))))
            rows += runs
    means, (_, at_targets, whole) = np.exp(np.log(rows).mean(axis=0)), np.transpose(rows)[:3]
    print("\nErrors are RMS, in millionths of the size, and all are geometric means.")
    print(f"Ours over the other's: {means[2] / means[5]:.2f} on the curve, in {means[0] / means[3]:.2f} of the time.")
    strayed = (whole > np.maximum(3 * at_targets, 100)).sum()
    print(f"{strayed} of {len(rows)} are above both 100 and three times the error at the targets.")


if __name__ == "__main__":
    main(*sys.argv[1:])
