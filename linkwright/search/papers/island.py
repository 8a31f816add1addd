"""An island that runs a recipe.

The optimizer sees only free genes and scores. Beside it, the elites keep each individual that was the best so far.
Nothing flows back from them, so a method gets no help from them, nor from the polish.
"""

import math

import numpy as np
from numpy.typing import NDArray

from linkwright.models.mechanisms import FAMILIES
from linkwright.search.auto.pools import PolishingPool
from linkwright.search.kernels.candidates import Packed, best_first
from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.records import array, new
from linkwright.search.kernels.solver.evaluation import new_memory
from linkwright.search.method import Arrays, Island, IslandSettings
from linkwright.search.papers.base import OBJECTIVE, PATH_COST, SCORES, VIOLATION, Genes, Row, Scores
from linkwright.search.papers.elites import Elites
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import build_goals
from linkwright.search.papers.four_link.kinematics import coupler_axis_at
from linkwright.search.papers.four_link.mechanism import linkage_of, mechanism_of
from linkwright.search.papers.genes import Genome
from linkwright.search.papers.population import Population
from linkwright.search.papers.recipe import Recipe

SPARE_PLACES = 3
MEMORY = "memory_"


class RecipeIsland(Island):
    def __init__(self, settings: IslandSettings, state: Arrays | None) -> None:
        self.recipe, self.size, self.spent = Recipe.of(settings.choice), settings.population, 0
        self.space = space = settings.space
        self.goals, self.batches = build_goals(space.problem, space.scaling), new(Batch)
        self._last_family = array(self.batches)["mechanism"]["family"]
        self.families = array(self.goals)["family"].tolist()
        self.genome = genome = Genome(self.recipe.formulation.bounded_genes(self.goals, space.scaling))
        self.elites = {
            family: Elites(array(self.goals)[index:], settings.finalists + SPARE_PLACES, len(genome.free))
            for index, family in enumerate(self.families)
        }
        self.polished = {}
        for group in space.groups if settings.choice.polish else ():
            memory = new_memory(space.goals[0], space.chains)
            self.polished[FAMILIES.index(group.mechanism)] = PolishingPool(
                space, space.goals, memory, group, settings.finalists, settings.enough
            )
        self.record = np.full(2, math.inf)  # the violation and the objective of the best individual so far
        self._least_cost: float | None = None  # until it is asked for, and again once the elites have changed
        self.founders = np.empty((0, len(genome.free)))  # immigrants that come before the first generation
        random, scores = np.array([settings.seed], np.uint64), np.empty((0, SCORES))
        self.population = Population(
            self.founders, scores, genome.low, genome.high, genome.is_bounded, random, self._score
        )
        if state:
            self._restore(state)

    def receive(self, immigrants: Packed) -> int:
        """The best of them replace the worst individuals, up to half of the population."""
        before, genes = self.spent, []
        for immigrant in best_first(immigrants)[: self.size // 2]:
            linkage, angles = self.space.decode(immigrant)
            place = self.families.index(FAMILIES.index(linkage.mechanism))
            mechanism = mechanism_of(self.goals[place], self.space.scaling, linkage, angles)
            genes.append(self.recipe.formulation.encode(self.goals, mechanism))
        arrivals = self.genome.reduced(np.array(genes, float))
        if len(self.population.genes):
            self.population.replace_worst(arrivals)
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
                elites = self.elites[family]
                self.spent += pool.offer(self._candidates(elites, np.flatnonzero(elites.members["is_fresh"])))
                elites.members["is_fresh"], self._least_cost = False, None
        return self.spent - before

    def least_cost(self) -> float:
        if self._least_cost is None:
            self._least_cost = self._find_least_cost()
        return self._least_cost

    def _find_least_cost(self) -> float:
        costs = {family: elites.least_cost() for family, elites in self.elites.items()}
        for family, pool in self._feasible_pools().items():
            costs[family] = float(pool.members["cost"][0])
        return min(costs.values())

    def finalists(self, count: int) -> Packed:
        pools = self._feasible_pools()
        return np.concatenate(
            [
                pools[family].best(count)
                if family in pools
                else self._candidates(elites, np.arange(len(elites.genes))[:count])
                for family, elites in self.elites.items()
            ]
        )

    def feasible_costs(self) -> tuple[list[float], int]:
        scores = self.population.scores
        return scores[:, PATH_COST][scores[:, VIOLATION] == 0].tolist(), len(scores)

    def state(self) -> Arrays:
        pools = [part for pool in self.polished.values() for part in pool.state()]
        return self._own_state() | {f"pool{number}": part for number, part in enumerate(pools)}

    def _own_state(self) -> Arrays:
        population = self.population
        return (
            {"genes": population.genes, "scores": population.scores, "random": population.random, "record": self.record}
            | {f"elites{family}": elites.members for family, elites in self.elites.items()}
            | {f"elite_genes{family}": elites.genes for family, elites in self.elites.items()}
            | {MEMORY + name: part for name, part in population.memory.items()}
        )

    def _restore(self, state: Arrays) -> None:
        self.population.genes, self.population.scores = state["genes"].copy(), state["scores"].copy()
        for name, part in self._own_state().items():
            part[:] = state[name]
        saved = [part for name, part in state.items() if name.startswith("pool")]
        for pool in self.polished.values():
            pool.restore(saved)
        kept = {name.removeprefix(MEMORY): part for name, part in state.items() if name.startswith(MEMORY)}
        self.population.memory = {name: part.copy() for name, part in kept.items()}

    def _feasible_pools(self) -> dict[int, PolishingPool]:
        return {family: pool for family, pool in self.polished.items() if pool.members["violation"][0] == 0}

    def _candidates(self, elites: Elites, places: NDArray[np.intp]) -> Packed:
        space, mechanism, candidates = self.space, self.batches[0].mechanism, [np.empty(0, self.space.dtype)]
        for place in places[elites.costs[places] < math.inf]:
            self._evaluate(elites.genes[place : place + 1])
            axis = coupler_axis_at(mechanism, mechanism.angles[0])
            candidate = space.encode(*linkage_of(space.problem, space.scaling, mechanism, axis))
            candidate["cost"], candidate["violation"] = elites.costs[place], elites.violations[place]
            candidate["dyad_error"] = mechanism.dyad_error
            candidate["coupler_angle_error"] = mechanism.coupler_angle_error
            candidates.append(candidate)
        return np.concatenate(candidates)

    def _evaluate(self, genes: Genes) -> Scores:
        scores = np.empty((len(genes), SCORES))
        self.recipe.formulation.score(self.goals, self.genome.sources, genes, self.batches, scores)
        return scores

    def _score(self, genes: Genes) -> Scores:
        recipe = self.recipe
        recipe.optimizer.confine(genes, self.population)
        recipe.handler.repair(self.goals, self.genome.sources, genes, self.batches)
        scores = self._evaluate(genes)
        recipe.handler.rank(scores)
        self.spent += len(genes)
        if (best := _record_breaker(scores, self.record)) >= 0:
            self._evaluate(genes[best : best + 1])
            violation = self.elites[self._last_family.item()].offer(self.batches, genes[best], scores[best])
            self.record[0], self.record[1] = min([violation, scores.item(best, OBJECTIVE)], self.record.tolist())
            self._least_cost = None
        return scores


@entry
def _record_breaker(scores: Scores, record: Row) -> int:
    """The best of the individuals that beat the record, or -1."""
    best, to_beat = -1, (record[0], record[1])
    for index in range(len(scores)):
        if (scores[index, VIOLATION], scores[index, OBJECTIVE]) < to_beat:
            best, to_beat = index, (scores[index, VIOLATION], scores[index, OBJECTIVE])
    return best
