"""Follows a linkage along a front, by polishing it again each time that a bound on its figure moves a step."""

import math

import numpy as np

from linkwright.search.auto.pools import PolishingPool
from linkwright.search.fronts import front_of
from linkwright.search.kernels.candidates import Packed, only_feasible
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.workspace import Memory
from linkwright.search.space import Space

GAIN = 2e-3
"""The share of the front's cost that a step must take off."""
PATIENCE, MOST_STEPS = 2, 120
"""A walk ends after so many steps in a row without a gain, and after so many in all."""
WITHIN_REACH = 2.0
"""A linkage with more than this many times the front's cost at its figure is not worth a walk."""


class Polisher:
    """Polishes single linkages under a bound on one quantity."""

    def __init__(self, space: Space, memory: Memory, quantity: str) -> None:
        self.space, self.evaluations = space.bounded(quantity, 1.0), 0
        goals = self.space.goals
        self.row = goals[0].rows[goals[0].row_count - 1]
        # Any exact fit is enough, because raising its transmission angle would only use up the bound.
        self.pool = PolishingPool(self.space, goals, memory, space.groups[-1], 1, 0.0)

    def polish(self, start: Packed, bound: float) -> Packed:
        """The result, or nothing if it breaks a constraint."""
        self.row.high, pool = bound, self.pool
        pool.members["cost"] = pool.members["violation"] = array(pool.pool.history)["cost"] = math.inf
        self.evaluations += pool.offer(start.copy())
        found = pool.best(1)
        found["is_bounded"] = True
        return only_feasible(found)


class Front:
    """The linkages that no other beats in both cost and figure. It keeps one for each step of the bound."""

    def __init__(self, members: Packed, step: float, stride: int = 1, own: int = 0) -> None:
        """Islands share the bounds out: one walks to every `stride`-th, from the number `own` on."""
        self.members, self.step, self.stride, self.own = members, step, stride, own % stride

    def level(self, figure: float) -> int:
        """The number of the lowest bound that a figure keeps."""
        return math.ceil(math.log(max(figure, 1e-9)) / self.step - 1e-3)

    def bound(self, level: int) -> float:
        return math.exp(level * self.step)

    def cost_at(self, level: int) -> float:
        within = self.members["figure"] <= self.bound(level) * (1 + 1e-3 * self.step)
        return float(self.members["cost"][within].min(initial=math.inf))

    def add(self, candidates: Packed) -> None:
        both = np.concatenate([self.members, only_feasible(candidates)])
        front = both[front_of(both["cost"], both["figure"])]
        self.members = front[np.diff([math.inf, *map(self.level, front["figure"].tolist())]) < 0]
        self.members["is_bounded"] = True

    def lonely(self) -> Packed:
        """The members that have none of this island's own bounds filled beside them."""
        levels = np.array([self.level(figure) for figure in self.members["figure"].tolist()], int)
        distances = np.abs(levels[:, None] - levels[levels % self.stride == self.own])
        return self.members.compress(distances.min(axis=1, initial=self.stride) >= self.stride)

    def walk(self, polisher: Polisher, start: Packed, worst: float, until: float) -> None:
        """From a table of one linkage to tighter bounds, and then to looser ones.

        It stops at a cost of `worst`, or once the polisher's evaluations have reached `until`.
        """
        first = self.level(start["figure"][0])
        if start["cost"][0] > WITHIN_REACH * self.cost_at(first):
            return
        for sense in (-1, 1):
            here, failures = start, 0
            nearest = first + sense * (1 + (sense * (self.own - first) - 1) % self.stride)
            for level in range(nearest, nearest + sense * self.stride * MOST_STEPS, sense * self.stride):
                if polisher.evaluations >= until:
                    return
                found = polisher.polish(here, self.bound(level))
                if len(found) and found["cost"][0] < (1 - GAIN) * self.cost_at(level):
                    self.add(found)
                    failures = 0
                else:
                    failures += 1
                here = found if len(found) else here
                if (
                    failures == PATIENCE
                    or here["cost"][0] > worst
                    or self.level(here["figure"][0]) < level - self.stride
                ):
                    break
