"""A pool of one mechanism, with all that it takes to add to it."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from linkwright.models.problem import FINEST
from linkwright.search.goals import copy_goal, spread_out, thin_goal
from linkwright.search.kernels.candidates import NEVER, Candidate, Packed, new_candidates, pack, unpack
from linkwright.search.kernels.compiler.records import Table, array
from linkwright.search.kernels.goal import Goal
from linkwright.search.kernels.population.breeding import Nursery, evolve
from linkwright.search.kernels.population.polish import Pool
from linkwright.search.kernels.workspace import Memory, Random
from linkwright.search.space import Group, Space

REMEMBERED, MOST_ROUNDED = 24, 10
THINNING_PAYS = 4 / 3
"""A search is thinned if there are more than so many times the targets that it needs."""
FAVOUR = 24
"""How much more often a promising chain is drawn than another."""


@dataclass(frozen=True)
class Breeding:
    contenders: int
    """The least number of places that are worth a full polish."""
    also_rans: int
    niche: int
    """The most members of one chain, if there are several chains."""
    shares: tuple[float, float, float, float, float]
    """Of the broods that are random, retimed, varied, redrawn and grown."""
    greed: float
    """How strongly the best members are preferred as parents."""


BREEDING = {
    0: Breeding(3, 5, 1, (1, 0, 0, 0, 0), 2.0),
    1: Breeding(3, 11, 1, (0.5, 0.2, 0.3, 0, 0), 2.0),
    2: Breeding(16, 16, 6, (0.25, 0.15, 0.2, 0.2, 0.2), 2.0),
    3: Breeding(12, 1, 6, (0.03, 0.14, 0.14, 0.38, 0.31), 3.0),
}
"""By the number of dyads. Among eight-bars, a start that inherits nothing hardly ever ranks, and also-rans, which
were given up half-way, are poor parents."""
FEW_CONTENDERS = 6
"""In a pool that only hands its finds on: to a larger mechanism, to a polish at all the targets, or to a front."""
_NO_CANDIDATES, _NO_RANDOM = new_candidates(0), np.zeros(1, np.uint64)


class PolishingPool:
    def __init__(self, space: Space, goals: Table[Goal], memory: Memory, group: Group, places: int, enough: float):
        """`places` is the number of linkages that it should put forward."""
        self.space, self.goals, self.memory, self.group = space, goals, memory, group
        self.breeding = _breeding_of(group)
        contenders = max(places, self.breeding.contenders)
        contenders = contenders if group.is_wanted and not space.is_bounded else min(contenders, FEW_CONTENDERS)
        size = contenders + self.breeding.also_rans
        niche = max(self.breeding.niche, math.ceil(size / len(group.chains)))
        self.pool = Pool(new_candidates(size), new_candidates(REMEMBERED), contenders, niche, enough)
        self.members = array(self.pool.members)
        self.dtype = space.dtype_for(int(goals[0].target_count))
        self.prepare(group.chains, None)

    def prepare(self, own_chains: range, smaller: "PolishingPool | None") -> None:
        """Say which chains its random broods take, and which pool its linkages may be grown from."""
        shares, favoured = np.array([*accumulate(self.breeding.shares)]), self.group.promising
        chains = np.array([*self.group.chains, *favoured * (FAVOUR - 1)])
        own = np.array([*own_chains, *favoured * math.ceil(len(own_chains) / max(len(favoured), 1))])
        parents = smaller.pool.members if smaller else _NO_CANDIDATES
        self.nursery = Nursery(chains, own, parents, shares / shares[-1], self.breeding.greed)

    def offer(self, starts: Packed) -> int:
        """Polish some starts and rank them. Returns the number of evaluations."""
        starts["cost"] = 0
        return self._evolve(unpack(starts), 0, _NO_RANDOM) if len(starts) else 0

    def breed(self, count: int, random: Random, last: bool) -> int:
        return self._evolve(_NO_CANDIDATES, count, random)

    def best(self, count: int) -> Packed:
        return pack(self.members[: min(count, np.count_nonzero(self.members["cost"] < math.inf))], self.dtype)

    def state(self) -> list[Packed]:
        return [pack(self.pool.members, self.dtype), pack(self.pool.history, self.dtype)]

    def restore(self, state: list[Packed]) -> None:
        """Take its part from the front of a list."""
        unpack(state.pop(0), self.pool.members)
        unpack(state.pop(0), self.pool.history)

    def _evolve(self, starts: Table[Candidate], count: int, random: Random) -> int:
        return evolve(self.goals, self.space.chains, self.memory, self.pool, starts, self.nursery, count, random)


class ThinnedPool(PolishingPool):
    """For many targets. It searches at a few of them, and polishes only the best finds at them all."""

    def __init__(self, space: Space, memory: Memory, group: Group, places: int, enough: float) -> None:
        self.kept = spread_out(space.goals[0], _targets_needed(space))
        self.sparse = PolishingPool(space, thin_goal(space.goals, self.kept), memory, group, places, NEVER)
        self.places = max(places, min(_breeding_of(group).contenders, FEW_CONTENDERS))
        super().__init__(space, space.goals, memory, group, places, enough)

    def prepare(self, own_chains: range, smaller: PolishingPool | None) -> None:
        super().prepare(own_chains, None)
        self.sparse.prepare(own_chains, smaller.sparse if isinstance(smaller, ThinnedPool) else None)

    def offer(self, starts: Packed) -> int:
        evaluations = self.sparse.offer(_with_angles(starts, self.sparse.dtype, starts["angles"][:, self.kept]))
        return evaluations + (0 if self.members["cost"][0] < math.inf else super().offer(starts))

    def breed(self, count: int, random: Random, last: bool) -> int:
        evaluations = self.sparse.breed(count, random, last)
        if not self.group.is_wanted or (not last and self.members["cost"][0] < math.inf):
            return evaluations
        finds = self.sparse.best(self.places)
        finds, self.sparse.members["is_fresh"][: self.places] = finds[finds["is_fresh"]], False
        targets = array(self.goals[0].targets)[: self.goals[0].target_count]
        places = targets["share"] + 1e-6 * targets["even_share"]
        angles = [np.interp(places, places[self.kept], find) for find in finds["angles"]]
        return evaluations + super().offer(_with_angles(finds, self.dtype, np.reshape(angles, (-1, len(places)))))

    def state(self) -> list[Packed]:
        return [*super().state(), *self.sparse.state()]

    def restore(self, state: list[Packed]) -> None:
        super().restore(state)
        self.sparse.restore(state)


class RoundedPool(PolishingPool):
    """For dimensions on a grid. It searches without one, and rounds the finds at the end of each epoch."""

    def __init__(self, free: PolishingPool, places: int, enough: float) -> None:
        self.free, goals, space = free, copy_goal(free.space.goals), free.space
        goals[0].grid = (space.problem.constraints.round_to or 0) / space.scaling.size
        super().__init__(space, goals, free.memory, free.group, places, enough)
        self.pool = self.pool._replace(contenders=places)

    def prepare(self, own_chains: range, smaller: PolishingPool | None) -> None:
        super().prepare(own_chains, None)
        self.free.prepare(own_chains, smaller.free if isinstance(smaller, RoundedPool) else smaller)

    def offer(self, starts: Packed) -> int:
        return self.free.offer(starts) + (0 if self.members["cost"][0] < math.inf else self._round())

    def breed(self, count: int, random: Random, last: bool) -> int:
        return self.free.breed(count, random, last) + (self._round() if last else 0)

    def state(self) -> list[Packed]:
        return [*super().state(), *self.free.state()]

    def restore(self, state: list[Packed]) -> None:
        super().restore(state)
        self.free.restore(state)

    def _round(self) -> int:
        finds = self.free.best(MOST_ROUNDED)
        finds, self.free.members["is_fresh"][:MOST_ROUNDED] = finds[finds["is_fresh"]], False
        return self._evolve(unpack(finds), 0, _NO_RANDOM)


def new_pool(space: Space, memory: Memory, group: Group, places: int, enough: float) -> PolishingPool:
    is_rounded = group.is_wanted and (space.problem.constraints.round_to or 0) > FINEST * space.scaling.size
    needs_every_target = space.goals[0].span_count > 1
    many = (1 if space.problem.curve else THINNING_PAYS) * _targets_needed(space)
    if space.goals[0].target_count > many and not needs_every_target:
        pool: PolishingPool = ThinnedPool(space, memory, group, places, NEVER if is_rounded else enough)
    else:
        pool = PolishingPool(space, space.goals, memory, group, places, NEVER if is_rounded else enough)
    return RoundedPool(pool, places, enough) if is_rounded else pool


def _breeding_of(group: Group) -> Breeding:
    return BREEDING[min(group.dyads, max(BREEDING))]


def _targets_needed(space: Space) -> int:
    """So many tell a good linkage from a poor one. Each dyad adds six unknowns, and so can follow more detail."""
    dyads = space.groups[-1].dyads
    return max(18 + 6 * dyads, 12 * dyads)


def _with_angles(candidates: Packed, dtype: np.dtype[np.void], angles: np.ndarray) -> Packed:
    changed = np.zeros(len(candidates), dtype)
    for name in dtype.names or ():
        changed[name] = angles if name == "angles" else candidates[name]
    return changed
