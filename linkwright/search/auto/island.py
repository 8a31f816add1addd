"""An island of the method `auto`: a pool of distinct linkages for each mechanism."""

import math

import numpy as np

from linkwright.search.auto.pools import new_pool
from linkwright.search.kernels.candidates import NEVER, Packed, only_feasible
from linkwright.search.kernels.solver.evaluation import new_memory
from linkwright.search.kernels.workspace import Memory
from linkwright.search.method import Arrays, Island, IslandSettings
from linkwright.search.space import SMALLER

EVALUATIONS_IN_A_START = 200
"""A rough figure, by which the last generation is cut to fit the budget."""
SHARES_OF_THE_SMALLER = {0: 1 / 8, 1: 1 / 8, 2: 1 / 4, 3: 1 / 2}
"""By its dyads, the starts that a mechanism gets for each that the largest one gets."""


class AutoIsland(Island):
    def __init__(self, settings: IslandSettings, state: Arrays | None, memory: Memory | None = None) -> None:
        space, self.population = settings.space, settings.population
        self.random = np.array([settings.seed], np.uint64)
        memory = memory or new_memory(space.goals[0], space.chains)
        pools = {
            group.mechanism: new_pool(
                space, memory, group, settings.finalists, settings.enough if group.is_wanted else NEVER
            )
            for group in space.groups
        }
        for mechanism, pool in pools.items():
            chains = pool.group.chains
            pool.prepare(
                chains[settings.number % len(chains) :: settings.islands], pools.get(SMALLER.get(mechanism, ""))
            )
        self.pools = list(pools.values())
        self.wanted = [pool for pool in self.pools if pool.group.is_wanted]
        if state:
            self.random[:], saved = state["random"], [array for name, array in state.items() if name.startswith("pool")]
            for pool in self.pools:
                pool.restore(saved)

    def receive(self, immigrants: Packed) -> int:
        return sum(pool.offer(pool.group.among(immigrants)) for pool in self.pools)

    def run_generation(self, allowance: float, last: bool) -> int:
        return self.breed(self.population, allowance, last)

    def breed(self, starts: float, allowance: float, last: bool) -> int:
        affordable = allowance / (EVALUATIONS_IN_A_START * len(self.wanted))
        count, evaluations = max(min(starts, affordable), 1), 0
        for pool in self.pools:
            share = 1 if pool.group.dyads == self.pools[-1].group.dyads else SHARES_OF_THE_SMALLER[pool.group.dyads]
            evaluations += pool.breed(math.ceil(share * count), self.random, last or affordable < 2 * starts)
        return evaluations

    def least_cost(self) -> float:
        leaders = (pool.members[0] for pool in self.wanted)
        return min((float(leader["cost"]) for leader in leaders if leader["violation"] == 0), default=math.inf)

    def finalists(self, count: int) -> Packed:
        return np.concatenate([pool.best(count) for pool in self.wanted])

    def news(self, count: int) -> Packed:
        """Those of each mechanism's first few that are feasible, and have not been asked for here before."""
        leaders = self.finalists(count)
        for pool in self.wanted:
            pool.members["is_fresh"][:count] = False
        return only_feasible(leaders[leaders["is_fresh"]])

    def feasible_costs(self) -> tuple[list[float], int]:
        members = [
            (cost, violation)
            for pool in self.wanted
            for cost, violation in zip(pool.members["cost"].tolist(), pool.members["violation"].tolist(), strict=True)
            if cost < math.inf
        ]
        return [cost for cost, violation in members if violation == 0], len(members)

    def state(self) -> Arrays:
        saved = [array for pool in self.pools for array in pool.state()]
        return {"random": self.random} | {f"pool{number}": array for number, array in enumerate(saved)}
