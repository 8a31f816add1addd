"""The best feasible error against time, as a median over the seeds, with a panel for each case."""

import math

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from benchmarks.peers.case import CASES
from benchmarks.peers.runs import SCREENED, SOLVERS, US, library

OKABE_ITO = ["#000000", "#0072b2", "#d55e00", "#56b4e9", "#009e73", "#e69f00", "#cc79a7"]  # colour-blind safe
PLAIN = [solver for solver in SOLVERS if solver not in SCREENED]
STYLES = dict(zip(PLAIN, zip(OKABE_ITO, "osX^vDP", strict=True), strict=True))
COLUMNS = 4
EARLIEST_S = 2e-4


def median_curve(runs, goal, cap_s):
    """Times and errors, up to the time at which the median meets the goal. Below the goal, an error counts as it."""
    times = np.unique([cap_s, *(time for run in runs for time, _ in run["trace"])])
    curves = []
    for run in runs:
        moments, errors = np.reshape(run["trace"], (-1, 2)).T
        curves.append(np.append(np.inf, errors)[np.searchsorted(moments, times, side="right")])
    errors = np.median(np.maximum(curves, goal), axis=0)
    end = np.count_nonzero(errors > goal) + 1
    return times[:end], errors[:end]


def draw(results, solvers, cap_s, path):
    columns, rows = min(COLUMNS, len(results)), math.ceil(len(results) / COLUMNS)
    figure = Figure(figsize=(max(3.1 * columns, 8), 2.7 * rows + 0.9), layout="constrained")
    for index, (name, row) in enumerate(results.items()):
        axes, goal = figure.add_subplot(rows, columns, index + 1), CASES[name].goal
        for solver in solvers:
            times, errors = median_curve(row[solver], goal, cap_s)
            face = None if errors[-1] <= goal else "white"
            axes.step(times, errors, where="post", markevery=[-1], markerfacecolor=face, **_style(solver))
        published = axes.axhline(goal, color="0.45", linestyle="--", linewidth=1, zorder=1, label="published error")
        axes.set(xscale="log", yscale="log", xlim=(EARLIEST_S, 1.6 * cap_s))
        axes.set_title(name, fontsize="medium")
        axes.tick_params(which="both", labelsize="small")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
    figure.supxlabel("Seconds on one core. A hollow marker is a miss at the cap.", fontsize="medium")
    figure.supylabel("Best feasible sum of squares, median over seeds", fontsize="medium")
    handles = [Line2D([], [], label=_label(solver), **_style(solver)) for solver in solvers]
    figure.legend(handles=[*handles, published], loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=120)


def _label(solver):
    return solver if library(solver) == solver else f"{library(solver).replace('scipy', 'SciPy')} {solver}"


def _style(solver):
    colour, marker = STYLES[SCREENED.get(solver, solver)]
    style = {"color": colour, "marker": marker, "linestyle": ":" if solver in SCREENED else "-"}
    return style | ({"linewidth": 2.2, "zorder": 3} if solver == US else {})
