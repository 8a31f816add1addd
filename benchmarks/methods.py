"""Reruns the papers' experiments with their methods, bounds, settings and budgets.

./run python -m benchmarks.methods [RUNS] [PAPER ...]
"""

import math
import sys

import numpy as np
from scipy import stats

import linkwright
from benchmarks import experiments
from benchmarks.common import PAPERS, PRINTED, print_heading, print_row

THEIR_RUNS, RESAMPLES = 30, 20_000
ROMEROS_SETTINGS = {  # the evaluations, which the paper does not give, and the options
    "the preset": (200_000, {}),
    "`shared_factor`": (200_000, {"shared_factor": True}),
    "five times the budget": (1_000_000, {}),
}


class Sample:
    """The best design of each run, from the seed 1 on. A run without a feasible design has an infinite metric."""

    def __init__(self, problem, runs, **search):
        self.designs = [best_design(problem, search | {"seed": seed, "designs": 1}) for seed in range(1, runs + 1)]
        self.metrics = self.values("metric")
        self.feasible = self.metrics[np.isfinite(self.metrics)]

    def values(self, name):
        return np.array([getattr(design, name) if design else math.inf for design in self.designs])

    def usual_means(self):
        """The range that holds 99 % of the means of 30 runs, by the bootstrap."""
        means = np.random.default_rng(0).choice(self.feasible, (RESAMPLES, THEIR_RUNS)).mean(axis=1)
        return np.percentile(means, [0.5, 99.5])

    def note(self):
        missing = len(self.metrics) - len(self.feasible)
        return f" ({missing} infeasible)" if missing else ""


def best_design(problem, search):
    try:
        return linkwright.solve(problem, **search).designs[0]
    except linkwright.NoFeasibleDesignError:
        return None


def figure(value):
    return "none" if value in (None, math.inf) else f"{value:.4g}"


def against(theirs, values):
    """Their figure, our best and our median, and the number of our runs that are as good as theirs."""
    reached = "" if theirs is None else np.count_nonzero(values <= PRINTED * theirs)
    return figure(theirs), figure(values.min()), figure(np.median(values)), reached


def valencia(runs):
    headings = "Their best", "Our best", "Our median", "Reached", "Their mean", "Our means of 30", "Their mean is"
    print_heading("Case", "Strategy", *headings)
    for cell, (best, mean) in enumerate(experiments.VALENCIA):
        request, name = experiments.STUDY.request_of(cell), experiments.STUDY.cells[cell].problem
        sample = Sample(request["problem"], runs, **request["search"])
        low, high = sample.usual_means()
        verdict = "lower" if mean < low else "higher" if mean > high else "within"
        strategy = request["search"]["method"]["options"]["strategy"] + sample.note()
        print_row(name, strategy, *against(best, sample.metrics), figure(mean), f"{low:.3g} to {high:.3g}", verdict)


def yao(runs):
    """The p-value is that of the two-sided Mann-Whitney test between the repair's runs and the penalty's."""
    print_heading("Case", "Optimizer", "Theirs", "Our best", "Our median", "Reached", "Median with a penalty", "p")
    for name, published in experiments.YAO.items():
        problem = experiments.yaos_problem(name)
        for optimizer, best in published.items():
            repair, penalty = (
                Sample(problem, runs, method={"name": f"yao-{optimizer}", "constraint_handling": handling})
                for handling in ("repair", "penalty")
            )
            p = stats.mannwhitneyu(repair.metrics, penalty.metrics).pvalue
            other = figure(np.median(penalty.metrics)) + penalty.note()
            print_row(name, optimizer + repair.note(), *against(best, repair.metrics), other, f"{p:.2g}")


def romero(runs):
    """A crank has collapsed if it is shorter than a hundredth of the problem's size."""
    print_heading("Case", "Setting", "Theirs, recomputed", "Our best", "Our median", "Reached", "Collapsed cranks")
    for name, (longest, _, best) in experiments.ROMERO.items():
        problem = experiments.romeros_problem(name)
        size = math.hypot(*np.ptp(problem["points"], axis=0))
        for setting, (evaluations, options) in ROMEROS_SETTINGS.items():
            method = {"name": "romero-tlbo", "options": options | {"gene_bounds": {"far_arm": [0, longest]}}}
            sample = Sample(problem, runs, method=method, evaluations=evaluations)
            collapsed = sum(design.lengths["crank"] < size / 100 for design in sample.designs if design)
            print_row(name, setting + sample.note(), *against(best, sample.metrics), collapsed)


def buskiewicz(runs):
    columns = "Our best", "Our median", "Reached"
    print_heading("Case", "Their dyads", *columns, "Their path", *columns, "Median angle error, °")
    for name, dyads in experiments.BUSKIEWICZ.items():
        problem, options = experiments.buskiewiczs_case(name)
        sample = Sample(problem, runs, method={"name": "buskiewicz-ea", "options": options})
        errors = *against(dyads, sample.values("dyad_error")), *against(PAPERS[name]["published"], sample.metrics)
        print_row(name + sample.note(), *errors, figure(np.median(sample.values("coupler_angle_error_deg"))))


def main(runs=100, *names):
    papers = {paper.__name__: paper for paper in (valencia, yao, romero, buskiewicz)}
    for name in names or papers:
        print(f"\n{name}\n")
        papers[name](int(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])
