"""What default settings reach on the papers' cases, under each paper's constraints, the default ones, and both.

./run python -m benchmarks.accuracy [SEEDS]
"""

import math
import statistics
import sys

import linkwright
from benchmarks.common import PAPERS, PRINTED, buildable, print_heading, print_row, processor_seconds
from linkwright.compilation import load_kernels


def keeps_table_1(case, design):
    """Two bounds of Buśkiewicz 2015 that a problem cannot state, so the designs are held to them afterwards."""
    far_arm = math.dist(design.joints["tracer"], design.joints.get("slider_pin", design.joints["tracer"]))
    ratio = design.lengths.get("offset", 0) / design.lengths["crank"]
    return ratio <= case.get("max_output_ratio", math.inf) and far_arm <= case.get("max_far_arm", math.inf)


def best_metric(case, problem, seed):
    try:
        designs = linkwright.solve(problem, seed=seed).designs
    except linkwright.NoFeasibleDesignError:
        return math.inf
    return min((design.metric for design in designs if keeps_table_1(case, design)), default=math.inf)


def cells(case, problem, seeds):
    """The worst metric over the seeds, and the median time."""
    times, metrics = zip(*(processor_seconds(best_metric, case, problem, seed) for seed in range(seeds)), strict=True)
    worst, published = max(metrics), case["published"] or math.inf
    text = "no design" if worst == math.inf else f"{worst:.4g}"
    if PRINTED * published < worst < math.inf:
        text += f" ({worst / published:.4g} times)"
    return text, f"{statistics.median(times):.2f}"


def main(seeds=30):
    load_kernels()
    print_heading("Case", "Published", "Paper's constraints", "Seconds", "Default constraints", "Both")
    for name, case in PAPERS.items():
        problem, published = case["problem"], f"{case['published']:.4g}" if case["published"] else "none"
        origin = f" ({case['origin']})" if "origin" in case else ""
        default = cells({"published": case["published"]}, problem | {"constraints": {}}, int(seeds))[0]
        both = cells(case, buildable(problem), int(seeds))[0]
        print_row(name, published + origin, *cells(case, problem, int(seeds)), default, both)


if __name__ == "__main__":
    main(*sys.argv[1:])
