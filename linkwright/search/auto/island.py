"""An island of the method `auto`: a pool of distinct mechanisms for each family."""

import math

import numpy as np

from linkwright.search.goals import spread_out, thin_goal
from linkwright.search.kernels.breeding import generation
from linkwright.search.kernels.layout import (
    ANGLES,
    COST,
    FAMILY,
    FRESH,
    NEVER,
    NOTES,
    SHARED,
    VIOLATION,
    Goal,
    Pool,
    Random,
    Rows,
    new_bench,
    new_rows,
)
from linkwright.search.kernels.polish import improve
from linkwright.search.method import Arrays, Island, IslandSettings

LEAST_CONTENDERS, ALSO_RANS, REMEMBERED = 3, 11, 24
MOST_TARGETS, THINNED_TARGETS = 32, 24
EVALUATIONS_IN_A_START = 200  # about
STARTS_AT_ONCE = 16  # so that the later broods of a large generation have better parents


class PolishingPool:
    """A pool, with all that it takes to add to it."""

    def __init__(self, goal: Goal, finalists: int, enough: float) -> None:
        contenders = max(finalists, LEAST_CONTENDERS)
        self.goal, self.bench, self.rows = goal, new_bench(goal), new_rows(goal, contenders + ALSO_RANS)
        self.pool = Pool(self.rows, new_rows(goal, REMEMBERED), contenders, enough)

    def offer(self, starts: Rows) -> int:
        return improve(self.goal, self.bench, self.pool, starts)

    def breed(self, count: int, random: Random, last: bool) -> int:
        evaluations, start = 0, np.empty(self.rows.shape[1])
        for done in range(0, count, STARTS_AT_ONCE):
            starts = min(STARTS_AT_ONCE, count - done)
            evaluations += generation(self.goal, self.bench, self.pool, self.rows.copy(), start, starts, random)
        return evaluations

    def arrays(self) -> list[Rows]:
        return [self.rows, self.pool.memory]


class ThinnedPool(PolishingPool):
    """For many targets. It searches at a few of them, and polishes only the best finds at them all."""

    def __init__(self, goal: Goal, finalists: int, enough: float) -> None:
        super().__init__(goal, finalists, enough)
        self.kept = spread_out(goal.targets, THINNED_TARGETS)
        self.sparse = PolishingPool(thin_goal(goal, self.kept), finalists, NEVER)

    def offer(self, starts: Rows) -> int:
        columns = np.r_[:SHARED, ANGLES + self.kept, -NOTES:0]
        return self.sparse.offer(np.ascontiguousarray(starts[:, columns]))

    def breed(self, count: int, random: Random, last: bool) -> int:
        evaluations = self.sparse.breed(count, random, last)
        if not last and self.rows[0, COST] < math.inf:
            return evaluations
        leaders = self.sparse.rows[: self.pool.contenders]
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
    def __init__(self, settings: IslandSettings, state: Arrays | None) -> None:
        self.population, self.random = settings.population, np.array([settings.seed], np.uint64)
        self.families = [
            (ThinnedPool if len(goal.targets) > MOST_TARGETS else PolishingPool)(
                goal, settings.finalists, settings.enough
            )
            for goal in settings.goals
        ]
        if state:
            for name, array in self.state().items():
                array[:] = state[name]

    def receive(self, immigrants: Rows) -> int:
        return sum(
            pool.offer(immigrants[immigrants[:, FAMILY] == pool.goal.specs[0]["family"]]) for pool in self.families
        )

    def run_generation(self, allowance: float, last: bool) -> int:
        affordable = allowance / (EVALUATIONS_IN_A_START * len(self.families))
        count = max(math.ceil(min(self.population, affordable)), 1)
        last = last or affordable < 2 * self.population
        return sum(pool.breed(count, self.random, last) for pool in self.families)

    def pools(self) -> list[Rows]:
        return [pool.rows for pool in self.families]

    def feasible_costs(self) -> tuple[list[float], int]:
        marks = [mark for rows in self.pools() for mark in rows[:, COST : VIOLATION + 1].tolist() if mark[0] < math.inf]
        return [cost for cost, violation in marks if violation == 0], len(marks)

    def state(self) -> Arrays:
        pools = [rows for pool in self.families for rows in pool.arrays()]
        return {"random": self.random} | {f"pool{number}": rows for number, rows in enumerate(pools)}
