"""Between the user's coordinates and those of the kernels, which are centred on the targets and scaled to size 1."""

import math
from dataclasses import dataclass
from typing import Self

from linkwright.models.constraints import Box
from linkwright.models.problem import Problem, size_of


@dataclass(frozen=True)
class Scaling:
    centre: complex
    size: float
    is_line: bool

    @classmethod
    def of(cls, problem: Problem) -> Self:
        targets = problem.targets
        return cls(sum(targets) / len(targets), size_of(targets), problem.task == "line")

    def metric(self, cost: float) -> float:
        return self.size * math.sqrt(cost) if self.is_line else self.size**2 * cost

    def mean_metric(self, costs: list[float]) -> float:
        return sum(map(self.metric, costs)) / len(costs) if self.is_line else self.metric(sum(costs) / len(costs))

    def cost(self, metric: float) -> float:
        return min(metric / self.size, 1e100) ** 2 if self.is_line else metric / self.size**2

    def box(self, *boxes: Box | None) -> tuple[complex, complex] | None:
        """The low and the high corner of what the boxes have in common."""
        if not any(boxes):
            return None
        lefts, rights, bottoms, tops = zip(*((*box.x, *box.y) for box in boxes if box), strict=True)
        x, y, size = self.centre.real, self.centre.imag, self.size
        return complex((max(lefts) - x) / size, (max(bottoms) - y) / size), complex(
            (min(rights) - x) / size, (min(tops) - y) / size
        )
