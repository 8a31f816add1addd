"""An island that runs a recipe.

The optimizer sees only genes and scores. Beside it, a shelf keeps each feasible individual that was the best so far, as
a mechanism. Nothing flows back from the shelf, so a method gets no help from it, nor from the polish.
"""

import math

import numpy as np

from linkwright.search.auto.island import PolishingPool
from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.layout import COST, FAMILY, FRESH, VIOLATION, Bench, Goal, Row, Rows, new_bench, new_rows
from linkwright.search.kernels.polish import judge
from linkwright.search.kernels.pool import admit
from linkwright.search.method import Arrays, Island, IslandSettings
from linkwright.search.papers.base import EXCESS, OBJECTIVE, PATH_COST, SCORES, Genes, Scores
from linkwright.search.papers.population import Population
from linkwright.search.papers.recipe import Recipe

SPARE_PLACES = 3
MEMORY = "memory_"


class RecipeIsland(Island):
    def __init__(self, settings: IslandSettings, state: Arrays | None) -> None:
        self.recipe, self.size, self.spent = Recipe.of(settings.choice), settings.population, 0
        self.goals = {int(goal.specs[0]["family"]): goal for goal in settings.goals}
        self.benches = {family: new_bench(goal) for family, goal in self.goals.items()}
        self.shelves = {
            family: new_rows(goal, settings.finalists + SPARE_PLACES) for family, goal in self.goals.items()
        }
        self.polished = {
            family: PolishingPool(goal, settings.finalists, settings.enough)
            for family, goal in self.goals.items()
            if settings.choice.polish
        }
        self.record = np.full(2, math.inf)  # the excess and the objective of the best individual so far
        low, high = np.array(self.recipe.formulation.ranges(settings.goals), float).T.copy()
        random = np.array([settings.seed], np.uint64)
        self.population = Population(np.empty((0, len(low))), np.empty((0, SCORES)), low, high, random, self._score)
        self.founders = self.population.genes  # immigrants that come before the first generation
        if state:
            self.population.genes, self.population.scores = state["genes"].copy(), state["scores"].copy()
            for name, array in self.state().items():
                array[:] = state[name]
            kept = {name.removeprefix(MEMORY): array for name, array in state.items() if name.startswith(MEMORY)}
            self.population.memory = {name: array.copy() for name, array in kept.items()}

    def receive(self, immigrants: Rows) -> int:
        """The best of them replace the worst individuals, up to half of the population."""
        before, population = self.spent, self.population
        rows = immigrants[np.lexsort((immigrants[:, COST], immigrants[:, VIOLATION]))][: self.size // 2]
        genes = [self.recipe.formulation.encode(self.goals[int(row[FAMILY])], row) for row in rows]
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
                self.spent += pool.offer(shelf[(shelf[:, FRESH] > 0) & (shelf[:, COST] < math.inf)])
                shelf[:, FRESH] = 0
        return self.spent - before

    def pools(self) -> list[Rows]:
        pools = {family: pool.rows for family, pool in self.polished.items() if pool.rows[0, VIOLATION] == 0}
        return list((self.shelves | pools).values())

    def feasible_costs(self) -> tuple[list[float], int]:
        scores = self.population.scores
        return scores[scores[:, EXCESS] == 0, PATH_COST].tolist(), len(scores)

    def state(self) -> Arrays:
        population = self.population
        pools = [*self.shelves.values(), *(rows for pool in self.polished.values() for rows in pool.arrays())]
        return (
            {"genes": population.genes, "scores": population.scores, "random": population.random, "record": self.record}
            | {f"pool{number}": rows for number, rows in enumerate(pools)}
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
