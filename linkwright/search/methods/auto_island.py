"""An island of the method `auto`: a pool of distinct mechanisms for each family."""

import math

import numpy as np

from linkwright.search.goals import spread_out, thin_goal
from linkwright.search.kernels.breeding import breed
from linkwright.search.kernels.layout import (
    ANGLES,
    COST,
    FAMILY,
    FRESH,
    NOTES,
    SHARED,
    VIOLATION,
    Goal,
    Random,
    Rows,
    new_bench,
    new_rows,
)
from linkwright.search.kernels.polish import improve
from linkwright.search.methods.base import Arrays, Brief, Island

LEAST_CONTENDERS, ALSO_RANS, REMEMBERED = 3, 11, 24
MOST_TARGETS, THINNED_TARGETS = 32, 24
EVALUATIONS_IN_A_START = 200  # about
STARTS_AT_ONCE = 16  # so that the later broods of a large generation have better parents
NEVER = -1.0  # a cost that is never enough


class Pool:
    def __init__(self, goal: Goal, brief: Brief) -> None:
        self.goal, self.bench, self.enough = goal, new_bench(goal), brief.enough
        self.contenders = max(brief.finalists, LEAST_CONTENDERS)
        self.rows = new_rows(goal, self.contenders + ALSO_RANS)
        self.memory = new_rows(goal, REMEMBERED)

    def offer(self, starts: Rows) -> int:
        return improve(self.goal, self.bench, starts, self.rows, self.memory, self.contenders, self.enough)

    def breed(self, count: int, random: Random, last: bool) -> int:
        evaluations = 0
        for done in range(0, count, STARTS_AT_ONCE):
            starts = new_rows(self.goal, min(STARTS_AT_ONCE, count - done))
            evaluations += breed(self.goal, self.bench, self.rows, starts, random) + self.offer(starts)
        return evaluations

    def arrays(self) -> list[Rows]:
        return [self.rows, self.memory]


class DensePool(Pool):
    """For many targets. It searches at a few of them, and polishes only the best finds at them all."""

    def __init__(self, goal: Goal, brief: Brief) -> None:
        super().__init__(goal, brief)
        self.kept = spread_out(goal.targets, THINNED_TARGETS)
        self.sparse = Pool(thin_goal(goal, self.kept), brief)
        self.sparse.enough = NEVER

    def offer(self, starts: Rows) -> int:
        columns = np.r_[:SHARED, ANGLES + self.kept, -NOTES:0]
        return self.sparse.offer(np.ascontiguousarray(starts[:, columns]))

    def breed(self, count: int, random: Random, last: bool) -> int:
        evaluations = self.sparse.breed(count, random, last)
        if not last and self.rows[0, COST] < math.inf:
            return evaluations
        leaders = self.sparse.rows[: self.contenders]
        finds = leaders[(leaders[:, FRESH] > 0) & (leaders[:, COST] < math.inf)]
        leaders[:, FRESH] = 0
        starts = new_rows(self.goal, len(finds))
        starts[:, :SHARED], starts[:, -NOTES:] = finds[:, :SHARED], finds[:, -NOTES:]
        places = self.goal.targets["chord"] + 1e-6 * self.goal.targets["even"]
        for start, find in zip(starts, finds, strict=True):
            start[ANGLES:-NOTES] = np.interp(places, places[self.kept], find[ANGLES:-NOTES])
        return evaluations + super().offer(starts)

    def arrays(self) -> list[Rows]:
        return [*super().arrays(), *self.sparse.arrays()]


class AutoIsland(Island):
    def __init__(self, brief: Brief, state: Arrays | None) -> None:
        self.population, self.random = brief.population, np.array([brief.seed], np.uint64)
        self.families = [(DensePool if len(goal.targets) > MOST_TARGETS else Pool)(goal, brief) for goal in brief.goals]
        if state:
            for name, array in self.state().items():
                array[:] = state[name]

    def receive(self, immigrants: Rows) -> int:
        return sum(
            pool.offer(immigrants[immigrants[:, FAMILY] == pool.goal.specs[0]["family"]]) for pool in self.families
        )

    def breed(self, allowance: float, last: bool) -> int:
        affordable = allowance / (EVALUATIONS_IN_A_START * len(self.families))
        count = max(math.ceil(min(self.population, affordable)), 1)
        last = last or affordable < 2 * self.population
        return sum(pool.breed(count, self.random, last) for pool in self.families)

    def pools(self) -> list[Rows]:
        return [pool.rows for pool in self.families]

    def census(self) -> tuple[list[float], int]:
        rows = np.concatenate(self.pools())
        return rows[rows[:, VIOLATION] == 0, COST].tolist(), int(np.count_nonzero(rows[:, COST] < math.inf))

    def state(self) -> Arrays:
        pools = [rows for pool in self.families for rows in pool.arrays()]
        return {"random": self.random} | {f"pool{number}": rows for number, rows in enumerate(pools)}
