"""Between the user's coordinates and those of the kernels, which are centred on the targets and scaled to size 1."""

import math
from dataclasses import dataclass, replace
from typing import Self

from linkwright.models.constraints import Box, common_corners
from linkwright.models.design import QUANTITIES
from linkwright.models.problem import Problem
from linkwright.search.kernels.goal import MARGIN
from linkwright.tasks.runs import input_turns


@dataclass(frozen=True)
class Scaling:
    centre: complex
    size: float
    unit: float
    """The weighted miss, or else the figure that is minimised, that is 1 in the kernels."""
    is_squared: bool
    """Whether the metric is a square, as a kernel's cost always is."""
    newtons: float
    """The force that is 1 in the kernels: about the sum of the loads."""
    input_turns: bool

    @classmethod
    def of(cls, problem: Problem) -> Self:
        targets, size = problem.targets, problem.size
        centre = problem.pivots[0] if problem.drives_output else sum(targets) / len(targets)
        spread = problem.spread if problem.drives_output else size
        unit, is_squared = spread * max(problem.weights or [1]), problem.objective == "sum_squared"
        scaling = cls(centre, size, unit, is_squared, _usual_force(problem, size), input_turns(problem))
        return scaling if problem.minimises_error else replace(scaling, unit=scaling.unit_of(problem.objective))

    def unit_of(self, quantity: str) -> float:
        units = {"length": self.size, "N": self.newtons, "force": self.newtons * (self.size if self.input_turns else 1)}
        return units.get(QUANTITIES[quantity].unit, 1.0)

    def figure(self, quantity: str, value: float) -> float:
        """In the user's units. The kernels have a transmission angle as its cosine."""
        return math.degrees(math.acos(min(value, 1))) if quantity == "transmission" else value * self.unit_of(quantity)

    def metric(self, cost: float) -> float:
        return self.unit**2 * cost if self.is_squared else self.unit * math.sqrt(cost)

    def mean_metric(self, costs: list[float]) -> float:
        return self.metric(sum(costs) / len(costs)) if self.is_squared else sum(map(self.metric, costs)) / len(costs)

    def cost(self, metric: float) -> float:
        return metric / self.unit**2 if self.is_squared else min(metric / self.unit, 1e100) ** 2

    def point(self, point: complex) -> complex:
        """It may be infinite."""
        return complex((point.real - self.centre.real) / self.size, (point.imag - self.centre.imag) / self.size)

    def box(self, *boxes: Box | None) -> tuple[complex, complex] | None:
        """The low and the high corner of what the boxes have in common."""
        if not any(boxes):
            return None
        low, high = common_corners(*boxes)
        return self.point(low), self.point(high)


def _usual_force(problem: Problem, size: float) -> float:
    kg = sum(mass.kg + mass.inertia / size**2 for mass in problem.masses or ()) + 3 * size * (problem.link_density or 0)
    forces = [abs(complex(*load.force or ())) + abs(load.torque or 0) / size for load in problem.loads or ()]
    if load := problem.load:
        forces.append(abs(complex(*load.force or ())) + abs(load.output or 0) / (1 if problem.output_slides else size))
    springs = (abs(force) for strut in (problem.struts or {}).values() for force in strut.forces)
    return sum(forces) + kg * (abs(problem.weight) + problem.pace * size / 4) or max(springs, default=0) or 1.0


def inside(low: float, high: float) -> tuple[float, float]:
    """The bounds that the search aims at, so that what it accepts is within the given ones."""
    margin = min(MARGIN, max(high - low, 0) / 2)
    return low + margin, high - margin
