"""Polishes single linkages on a problem, as a search would its starts."""

from collections.abc import Sequence

from linkwright.linkages import Linkage
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.search.auto.pools import new_pool
from linkwright.search.kernels.candidates import only_feasible
from linkwright.search.kernels.solver.evaluation import new_memory
from linkwright.search.space import Space
from linkwright.verification import verify


class Refitter:
    def __init__(self, problem: Problem) -> None:
        self.space = Space(problem)
        self.memory = new_memory(self.space.goals[0], self.space.chains)

    def refit(self, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Design | None:
        """The nearest optimum, if that keeps the constraints. It stops at the first exact fit."""
        for start in (starts := self.space.encode(linkage, crank_angles_deg)):
            pool = new_pool(self.space, self.memory, self.space.group_of[start["chain"]], 1, 0.0)
            pool.offer(starts)
            for found in only_feasible(pool.best(1)):
                return verify(self.space.problem, *self.space.decode(found)).design
        return None
