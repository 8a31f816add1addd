"""An island that runs a recipe.

The optimizer sees only genes and scores. Beside it, a shelf keeps each feasible individual that was the best so far, as
a mechanism. Nothing flows back from the shelf, so a method gets no help from it, nor from the polish.
"""

import math

import numpy as np

from linkwright.models.mechanisms import FAMILIES
from linkwright.search.auto.pools import PolishingPool
from linkwright.search.kernels.candidates import Packed
from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.workspace import new_memory
from linkwright.search.method import Arrays, Island, IslandSettings
from linkwright.search.papers.base import EXCESS, OBJECTIVE, PATH_COST, SCORES, Genes, Scores
from linkwright.search.papers.four_link.decoding import decode
from linkwright.search.papers.four_link.encoding import encode
from linkwright.search.papers.four_link.evaluation import judge
from linkwright.search.papers.four_link.goals import build_goal
from linkwright.search.papers.four_link.layout import (
    COST,
    DYAD_ERROR,
    FRESH,
    VIOLATION,
    Bench,
    Goal,
    Row,
    Rows,
    new_bench,
    new_rows,
)
from linkwright.search.papers.four_link.pool import admit
from linkwright.search.papers.population import Population
from linkwright.search.papers.recipe import Recipe

SPARE_PLACES = 3
MEMORY = "memory_"


class RecipeIsland(Island):
    def __init__(self, settings: IslandSettings, state: Arrays | None) -> None:
        self.recipe, self.size, self.spent = Recipe.of(settings.choice), settings.population, 0
        self.space = space = settings.space
        self.groups = {
            number: group for group in space.groups for number, name in enumerate(FAMILIES) if name == group.mechanism
        }
        self.goals = {family: build_goal(space.problem, FAMILIES[family], space.scaling) for family in self.groups}
        self.benches = {family: new_bench(goal) for family, goal in self.goals.items()}
        self.shelves = {
            family: new_rows(goal, settings.finalists + SPARE_PLACES) for family, goal in self.goals.items()
        }
        self.polished = {}
        for family, group in self.groups.items() if settings.choice.polish else ():
            memory = new_memory(len(space.problem.targets), space.chains)
            self.polished[family] = PolishingPool(
                space, space.goals, memory, group, settings.finalists, settings.enough
            )
        self.record = np.full(2, math.inf)  # the excess and the objective of the best individual so far
        low, high = np.array(self.recipe.formulation.ranges(list(self.goals.values())), float).T.copy()
        random = np.array([settings.seed], np.uint64)
        self.population = Population(np.empty((0, len(low))), np.empty((0, SCORES)), low, high, random, self._score)
        self.founders = self.population.genes  # immigrants that come before the first generation
        if state:
            self.population.genes, self.population.scores = state["genes"].copy(), state["scores"].copy()
            for name, array in self._own_state().items():
                array[:] = state[name]
            saved = [array for name, array in state.items() if name.startswith("pool")]
            for pool in self.polished.values():
                pool.restore(saved)
            kept = {name.removeprefix(MEMORY): array for name, array in state.items() if name.startswith(MEMORY)}
            self.population.memory = {name: array.copy() for name, array in kept.items()}

    def receive(self, immigrants: Packed) -> int:
        """The best of them replace the worst individuals, up to half of the population."""
        before, population = self.spent, self.population
        genes = []
        for immigrant in immigrants[np.lexsort((immigrants["cost"], immigrants["violation"]))][: self.size // 2]:
            linkage, angles = self.space.decode(immigrant)
            goal = self.goals[FAMILIES.index(linkage.mechanism)]
            genes.append(self.recipe.formulation.encode(goal, encode(goal, self.space.scaling, linkage, angles)))
        arrivals = np.array(genes).clip(population.low, population.high)
        if len(population.genes):
            population.replace_worst(arrivals)
        else:
            self.founders = arrivals
        return self.spent - before

    def run_generation(self, allowance: float, last: bool) -> int:
        before, population = self.spent, self.population
        if len(population.genes):
            self.recipe.optimizer.advance(population)
        else:
            population.genes = population.drawn(self.size)
            population.genes[: len(self.founders)] = self.founders
            population.scores = self._score(population.genes)
        if last or self.spent - before >= allowance:
            for family, pool in self.polished.items():
                shelf = self.shelves[family]
                self.spent += pool.offer(self._candidates(shelf[shelf[:, FRESH] > 0]))
                shelf[:, FRESH] = 0
        return self.spent - before

    def least_cost(self) -> float:
        leaders = {family: (shelf[0, VIOLATION], shelf[0, COST]) for family, shelf in self.shelves.items()}
        leaders |= {family: (0, pool.members["cost"][0]) for family, pool in self._feasible_pools().items()}
        return min((float(cost) for violation, cost in leaders.values() if violation == 0), default=math.inf)

    def finalists(self, count: int) -> Packed:
        pools = self._feasible_pools()
        return np.concatenate(
            [
                pools[family].best(count) if family in pools else self._candidates(shelf[:count])
                for family, shelf in self.shelves.items()
            ]
        )

    def _feasible_pools(self) -> dict[int, PolishingPool]:
        return {family: pool for family, pool in self.polished.items() if pool.members["violation"][0] == 0}

    def _candidates(self, rows: Rows) -> Packed:
        space, rows = self.space, rows[rows[:, COST] < math.inf]
        encoded = [space.encode(*decode(space.problem, space.scaling, row)) for row in rows.tolist()]
        candidates = np.concatenate([np.empty(0, space.dtype), *encoded])
        candidates["cost"], candidates["violation"] = rows[:, COST], rows[:, VIOLATION]
        candidates["dyad_error"] = rows[:, DYAD_ERROR]
        return candidates

    def feasible_costs(self) -> tuple[list[float], int]:
        scores = self.population.scores
        return scores[scores[:, EXCESS] == 0, PATH_COST].tolist(), len(scores)

    def state(self) -> Arrays:
        pools = [array for pool in self.polished.values() for array in pool.state()]
        return self._own_state() | {f"pool{number}": array for number, array in enumerate(pools)}

    def _own_state(self) -> Arrays:
        population = self.population
        return (
            {"genes": population.genes, "scores": population.scores, "random": population.random, "record": self.record}
            | {f"shelf{family}": shelf for family, shelf in self.shelves.items()}
            | {MEMORY + name: array for name, array in population.memory.items()}
        )

    def _score(self, genes: Genes) -> Scores:
        recipe, scores = self.recipe, np.empty((len(genes), SCORES))
        recipe.optimizer.confine(genes, self.population)
        for family, goal in self.goals.items():
            recipe.handler.mend(goal, genes)
            recipe.formulation.score(goal, self.benches[family], genes, scores)
        recipe.handler.rank(scores)
        self.spent += len(genes)
        if (best := _record_breaker(scores, self.record)) >= 0:
            family = recipe.formulation.family(genes[best])
            goal, bench = self.goals[family], self.benches[family]
            recipe.formulation.score(goal, bench, genes[best : best + 1], scores[best : best + 1])
            _shelve(goal, bench, scores[best], self.shelves[family], self.record)
        return scores


@entry
def _record_breaker(scores: Scores, record: Row) -> int:
    best, mark = -1, (record[0], record[1])
    for index in range(len(scores)):
        if (scores[index, EXCESS], scores[index, OBJECTIVE]) < mark:
            best, mark = index, (scores[index, EXCESS], scores[index, OBJECTIVE])
    return best


@entry
def _shelve(goal: Goal, bench: Bench, score: Scores, shelf: Rows, record: Row) -> None:
    """The judge samples the motion more closely than a score does, and has the last word."""
    row = bench.trial
    judge(goal, bench, row)
    row[VIOLATION] = max(row[VIOLATION], score[EXCESS])
    admit(shelf, row)
    if (row[VIOLATION], score[OBJECTIVE]) < (record[0], record[1]):
        record[0], record[1] = row[VIOLATION], score[OBJECTIVE]
