"""A problem, restated for the peers' model."""

import math

import numpy as np

from benchmarks.common import PAPERS, PRINTED
from benchmarks.peers.model import ARM, FRAME, GROUND, MODE, START, STEPS, X, Y
from linkwright.models.problem import Problem

LENGTHS = dict(zip(("ground", "crank", "coupler", "rocker", "arm"), range(GROUND, ARM + 1), strict=True))
ASSUMED = {"defaults": "none", "full_rotation": True, "crank_shortest": True, "direction": "ccw"}
STATED = {"lengths", "crank_pivot", "output_pivot"}


class Case:
    """Refuses a problem with any constraint that the model would leave out or add."""

    screened = False
    """Whether the local solvers start as linkwright does, from the best of many fitted shapes."""

    def __init__(self, document, goal):
        self.document, self.goal, self.problem = document, goal, Problem.parse(document)
        limits, timing = self.problem.constraints, self.problem.timing
        others = {name: value for name, value in vars(limits).items() if value and name not in STATED}
        if others != ASSUMED or self.problem.closed:
            raise ValueError(f"the peers' model is of an open path under {ASSUMED}, and this problem has {others}")
        self.size, self.centre = self.problem.size, np.mean(self.problem.targets)
        self.targets = (np.array(self.problem.targets) - self.centre) / self.size
        self.box = self._scaled(limits.output_pivot)
        self.from_x_axis = float(bool(timing and timing.reference == "x-axis"))

        self.bounds = bounds = np.tile([-np.inf, np.inf], (STEPS + len(self.targets) - 1, 1))
        bounds[[X, Y]], bounds[STEPS:] = self._scaled(limits.crank_pivot), (0, math.tau)
        for name, column in LENGTHS.items():
            bounds[column] = np.array(getattr(limits.lengths, name, None) or (0, np.inf)) / self.size
        if timing:
            angles = np.radians(timing.crank_angles_deg)
            bounds[STEPS:] = np.abs(np.diff(angles))[:, None]
            if timing.reference != "free":
                bounds[START] = angles[0]

        # With both pivots held on one level the ground link points left or right: a choice, like the assembly mode.
        self.level = len({*bounds[Y], *self.box[1]}) == 1
        if self.level:
            self.box[1] = -np.inf, np.inf
        choices = [MODE, FRAME] if self.level else [MODE]
        self.unknown = np.setdiff1d(np.flatnonzero(bounds[:, 0] < bounds[:, 1]), choices)
        self.arrays = self.targets, self.bounds, self.box, self.from_x_axis

    def _scaled(self, box):
        sides = np.array([box.x, box.y] if box else [[-np.inf, np.inf]] * 2)
        return (sides - [[self.centre.real], [self.centre.imag]]) / self.size


CASES = {
    name: Case(paper["problem"], paper["published"] * PRINTED)
    for name, paper in PAPERS.items()
    if (paper["problem"]["task"], paper["problem"]["mechanism"]) == ("path", "four-bar")
}
