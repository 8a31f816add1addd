"""A linkage on trial for a problem."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkwright.linkages import Linkage, Poses
from linkwright.linkages.dyads import ROUNDING
from linkwright.linkages.rigs import equipped
from linkwright.linkages.scanning import crank_angles
from linkwright.models.problem import Problem
from linkwright.models.rules import Unit
from linkwright.tasks import TASKS, Measure, quantities
from linkwright.tasks.runs import Run, plainly, unit_name

SLACK = 5e-7  # on lengths as a share of the problem's size, and on angles in radians


class Trial:
    """What the checks of the constraints share. Angles are in radians."""

    def __init__(self, problem: Problem, linkage: Linkage, crank_angles_deg: Sequence[float]) -> None:
        self.problem, self.constraints, self.linkage = problem, problem.constraints, equipped(linkage, problem)
        self.angles = list(map(math.radians, crank_angles_deg))
        """The crank angle at each target."""
        self.size = problem.size
        self.slack = SLACK * self.size
        self.stroke = self.angles[0], self.angles[-1]
        self.sweep = self.stroke[1] - self.stroke[0]
        self.sense = math.copysign(1, self.sweep)
        self.cycle = (0.0, math.tau) if problem.whole_turn or abs(self.sweep) > math.tau + SLACK else self.stroke
        """The crank's travel over which the constraints hold."""
        self._quantities: dict[str, float] = {}
        cosine = linkage.greatest_cosine(*self.cycle)
        self.assembles, self.transmission = cosine <= 1 + ROUNDING, math.acos(min(cosine, 1))
        if problem.input_strut and self.assembles:
            self.transmission = min(self.transmission, self.run.transmission)

    @cached_property
    def run(self) -> Run:
        return Run(self.problem, self.linkage, np.array(self.angles))

    @cached_property
    def measure(self) -> Measure:
        return TASKS[self.problem.task](self.problem, self.linkage, np.array(self.angles))

    def quantity(self, name: str) -> float:
        """One of a design's `QUANTITIES`. It is infinite where the linkage has none."""
        if name not in self._quantities:
            self._quantities[name] = getattr(quantities, name)(self.run)
        return self._quantities[name]

    def written(self, value: float, unit: Unit = "length") -> str:
        return f"{plainly(value)} {unit_name(self.problem, unit)}".strip()

    @cached_property
    def cycle_poses(self) -> Poses:
        return self.poses_between(*self.cycle)

    def poses_between(self, first: float, last: float) -> Poses:
        """Closely spaced poses in order, with those among them where the linkage is nearest to locking."""
        angles = np.sort(np.append(crank_angles(first, last), self.linkage.tightest_angles(first, last)))
        return self.linkage.poses(angles if first <= last else angles[::-1])
