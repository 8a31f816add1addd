"""What each kind of job costs in processor time, beside the plain job that is most like it.

./run python -m benchmarks.costs
"""

import json
import statistics
from pathlib import Path

import linkwright
from benchmarks.common import PAPERS, geometric_mean, print_heading, print_row, processor_seconds
from linkwright.compilation import load_kernels
from linkwright.models.problem import Problem

SEEDS = range(3)
EXAMPLES = Path(__file__).parent.parent / "examples"
PATHS = [
    {"points": case["problem"]["points"]}
    for name, case in PAPERS.items()
    if name in ("eight-20", "ellipse-10", "loop-12", "loop-18-timed", "corner-slider")
]
QUARTER = list(range(0, 91, 15))
JOBS = {
    "hood hinge": json.loads((EXAMPLES / "hood-hinge.json").read_text("utf-8"))["problem"],
    "wiper": {"task": "stroke", "swing_deg": 70, "time_ratio": 1.15},
    "quick return": {"task": "stroke", "mechanism": "crank-slider", "travel": 100, "time_ratio": 1.25},
    "throttle": {"task": "function", "timing": {"crank_angles_deg": QUARTER}, "minimise": "max"}
    | {"output_angles_deg": [0, 5, 12, 22, 36, 55, 80], "constraints": {"full_rotation": False}},
    "smallest within tolerances": PATHS[0] | {"minimise": "size", "tolerances": 3},
    "walking leg": json.loads((EXAMPLES / "walker.json").read_text("utf-8"))["problem"],
}
WITH_BODIES = {
    name.replace("-", " "): json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))["problem"]
    for name in ("hood-hinge", "cabinet-door")
}


def cost(problems, seeds=SEEDS, **search):
    """The geometric mean over the problems of the median over the seeds."""
    times = ([processor_seconds(linkwright.solve, each, seed=seed, **search)[0] for seed in seeds] for each in problems)
    return geometric_mean(map(statistics.median, times))


def compare(name, own, plain_name, plain):
    print_row(name, f"{own:.3g}", plain_name, f"{own / plain:.2f}")


def main():
    load_kernels()
    print_heading("Default job", "Seconds", "Beside", "Ratio")
    plain = {"four-bar": cost(PATHS)}
    compare("four-bar", plain["four-bar"], "the same without advice", cost(PATHS, advice=False))
    for mechanism in ("crank-slider", "slotted-link", "any", "six-bar", "eight-bar", "ten-bar"):
        plain[mechanism] = cost([path | {"mechanism": mechanism} for path in PATHS], range(1))
        compare(mechanism, plain[mechanism], "four-bar", plain["four-bar"])
    for name, problem in JOBS.items():
        mechanism = problem.get("mechanism", "four-bar")
        compare(name, cost([problem]), mechanism, plain[mechanism])
    for limit in ({"round_to": 1}, {"max_sensitivity": 4}):
        compare(
            f"`{next(iter(limit))}`", cost([PATHS[0] | {"constraints": limit}]), "the same without", cost(PATHS[:1])
        )
    six_bars = [path | {"mechanism": "six-bar"} for path in PATHS]
    grids = (float(f"{Problem.parse(path).size / 100:.1g}") for path in PATHS)
    rounded = [each | {"constraints": {"round_to": grid}} for each, grid in zip(six_bars, grids, strict=True)]
    compare("a six-bar, rounded to a hundredth of its size", cost(rounded), "the same without", cost(six_bars))
    for name, problem in WITH_BODIES.items():
        lines = problem | {"bodies": None, "constraints": problem["constraints"] | {"link_width": None}}
        compare(f"{name}, with its body and a width", cost([problem]), "lines only", cost([lines]))
    for mechanism in ("four-bar", "eight-bar"):
        design = linkwright.solve(PATHS[0] | {"mechanism": mechanism}, seed=0, evaluations=100_000).designs[0]
        edit = {"crank": 1.01 * design.lengths["crank"]}
        took = statistics.median(processor_seconds(linkwright.check, PATHS[0], design, set=edit)[0] for _ in range(9))
        compare(f"a check of an edited {mechanism}", took, "four-bar", plain["four-bar"])


if __name__ == "__main__":
    main()
