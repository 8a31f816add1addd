"""An island that trades the cost against a second figure, by decomposition as in MOEA/D (Zhang and Li 2007).

A rung is the usual search under a bound on that figure. The bounds come from one geometric series, which the islands
share out in turn, so a rung's neighbours are on the neighbouring islands. Only those within the range of the front so
far are searched. The best linkages under one bound are fine starts under the next, and walks fill the gaps.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from linkwright.search.auto.island import AutoIsland
from linkwright.search.auto.walks import Front, Polisher
from linkwright.search.kernels.candidates import Packed, best_first, only_feasible
from linkwright.search.kernels.solver.evaluation import new_memory
from linkwright.search.method import Arrays, Island, IslandSettings, Ladder
from linkwright.tasks.measures import as_a_miss

RUNG_STEP = math.log(2) / 3
"""The logarithm of the ratio between two neighbouring bounds."""
MOST_SHARERS, MOST_RUNGS = 4, 6
"""Islands that share the bounds out, beyond which several have the same; and the most bounds on one."""
STARTS_IN_A_CLIMB = 128
"""The rungs are searched whenever they are owed so many starts, because a visit to each has a cost of its own."""
LEAST_STEPS = 3
"""Of one island's walk, from one rung to the next. A longer step may lose the way."""
LEADERS, SEEDS = 2, 2
"""Of a pool's new members, those that are walked; and a rung's starts from either side of its bound."""
MANY_TARGETS = 100
"""Walks take all the targets, where the search thins them. So beyond this many, they use up their credit faster."""
SMOOTH_COSINE = math.cos(math.radians(45))


class LadderIsland(Island):
    def __init__(self, settings: IslandSettings, ladder: Ladder, state: Arrays | None) -> None:
        self.settings, self.ladder, self.owed = settings, ladder, 0.0
        self.arrivals = nothing = np.empty(0, settings.space.dtype)
        """Those that the rungs have not been offered yet."""
        self.saved = state or {"front": nothing, "smooth": nothing, "rungs": nothing, "credit": np.zeros(())}
        self.memory = new_memory(settings.space.goals[0], settings.space.chains, ladder.figure, "transmission")
        self.free = AutoIsland(settings, self._saved_part("free"), self.memory)
        self.sharers, step = min(settings.islands, MOST_SHARERS), RUNG_STEP / ladder.steps
        stride = max(min(self.sharers, ladder.steps // LEAST_STEPS), 1)
        self.front, self.smooth = (
            Front(self.saved["front"], step, stride, settings.number),
            Front(self.saved["smooth"], step),
        )
        self.credit = float(self.saved["credit"])
        """The evaluations that the walks and the rungs may still spend."""
        self.rungs = {number: self._rung(number) for number in self.saved["rungs"].tolist()}

    def receive(self, immigrants: Packed) -> int:
        self.arrivals = only_feasible(immigrants)
        self.front.add(self.arrivals)
        is_bounded = immigrants["is_bounded"]
        better = immigrants[is_bounded & (immigrants["cost"] < self.free.least_cost())]
        return self.free.receive(np.concatenate([immigrants[~is_bounded], better[:1]]))

    def run_generation(self, allowance: float, last: bool) -> int:
        population, ladder = self.settings.population, self.ladder
        spent = self.free.breed(ladder.free_share * population, allowance * ladder.free_share, last)
        self.owed += ladder.rung_share * population
        self.credit += ladder.most_effort * spent
        is_due = last or self.owed >= STARTS_IN_A_CLIMB or self.credit >= allowance - spent
        room = min(allowance - spent, self.credit)
        if not (is_due and room > 0 and self.least_cost() > self.settings.enough):
            return spent
        used = self._walk(self.free.news(LEADERS), room)
        if len(self.arrivals):
            used += self._walk(self.front.lonely()[:: self.front.stride + 1], room - used)
        used += self._climb(room - used)
        self.credit -= used
        return spent + used

    def least_cost(self) -> float:
        return min([self.free.least_cost(), *self.front.members["cost"][:1].tolist()])

    def finalists(self, count: int) -> Packed:
        bounded = np.concatenate(
            [self.front.members, self.smooth.members, *(rung.finalists(LEADERS) for rung in self.rungs.values())]
        )
        bounded = bounded.compress(bounded["cost"] <= self._worst_cost())
        bounded["is_bounded"] = True
        return np.concatenate([self.free.finalists(count), only_feasible(bounded)])

    def feasible_costs(self) -> tuple[list[float], int]:
        return self.free.feasible_costs()

    def state(self) -> Arrays:
        parts = {"free": self.free} | {str(number): rung for number, rung in self.rungs.items()}
        arrays = {f"{part}/{name}": array for part, island in parts.items() for name, array in island.state().items()}
        return arrays | {
            "front": self.front.members,
            "smooth": self.smooth.members,
            "rungs": np.array([*self.rungs], int),
            "credit": np.array(self.credit),
        }

    def _climb(self, allowance: float) -> int:
        """Give each rung its starts, and walk from what they find."""
        numbers, spent = self._own_rungs(), 0
        if not numbers:  # there is nothing to trade yet
            spent = self.free.breed(self.owed, allowance, True) if self.ladder.free_share < 1 else 0
        before, self.rungs = self.rungs, {number: self.rungs.get(number) or self._rung(number) for number in numbers}
        for number, rung in self.rungs.items():
            if spent >= allowance:
                break
            spent += rung.receive(self._seeds(number, rung, number in before))
            spent += rung.breed(self.owed / len(numbers), (allowance - spent) / len(numbers), True)
            spent += self._walk(rung.news(LEADERS), allowance - spent)
        self.owed, self.arrivals = 0.0, self.arrivals[:0]
        return spent

    def _own_rungs(self) -> list[int]:
        """Its share of the bounds from just below the front to its far end."""
        members, sharers = self.front.members, self.sharers
        figures = members["figure"][members["cost"] <= self._worst_cost()].clip(min=1e-9)
        if not len(figures):
            return []
        low, high = (math.floor(math.log(figure) / RUNG_STEP) for figure in (figures.min(), figures.max()))
        own = [number for number in range(low, high + 1) if (number - self.settings.number) % sharers == 0]
        return own[:: math.ceil(len(own) / MOST_RUNGS) or 1]

    def _seeds(self, number: int, rung: AutoIsland, is_known: bool) -> Packed:
        """The best of the other pools' linkages, from within a rung's bound and from just beyond it."""
        bound = math.exp(number * RUNG_STEP)
        others = [self.arrivals, self.front.members[self.front.members["cost"] < (1 - 1e-3) * rung.least_cost()]]
        known = best_first(np.concatenate(others if is_known else [*others, self.free.finalists(4 * SEEDS)]))
        known = known[(known["violation"] == 0) & (np.diff(known["cost"], prepend=-1) > 1e-3 * known["cost"])]
        steps = np.log(known["figure"].clip(min=1e-9) / bound) / RUNG_STEP
        return np.concatenate([known[steps <= 0.01][:SEEDS], known[(steps > 0.01) & (steps < 1.5)][:SEEDS]])

    def _walk(self, starts: Packed, allowance: float) -> int:
        self.front.add(starts)
        polishers = self._polishers if len(starts) else []
        price = max(self.settings.space.goals[0].target_count / MANY_TARGETS, 1)
        allowance = min(allowance, self.credit / price)
        for polisher in polishers:
            polisher.evaluations = 0
        for start in np.split(starts, range(1, len(starts))) if polishers else ():
            self.front.walk(polishers[0], start, self._worst_cost(), allowance)
            is_on_the_front = start["cost"][0] <= self.front.cost_at(self.front.level(start["figure"][0]))
            if self.ladder.smooths and is_on_the_front and polishers[0].evaluations < allowance:
                self.smooth.add(polishers[1].polish(start, SMOOTH_COSINE))
        spent = sum(polisher.evaluations for polisher in polishers)
        self.credit -= (price - 1) * spent
        return spent

    @cached_property
    def _polishers(self) -> list[Polisher]:
        """A walk would leave the grid of round numbers."""
        space, names = self.settings.space, [self.ladder.figure, *["transmission"] * self.ladder.smooths]
        return [] if space.problem.constraints.round_to else [Polisher(space, self.memory, name) for name in names]

    def _worst_cost(self) -> float:
        """A cost is the square of an error, times the summed squares of the weights if it is a sum."""
        space, best = self.settings.space, self.least_cost()
        if space.problem.tolerances:
            return math.inf
        count = (space.problem.spread / as_a_miss(space.problem, space.scaling.metric(1.0))) ** 2
        return count * self.ladder.worst_error(math.sqrt(best / count)) ** 2

    def _rung(self, number: int) -> AutoIsland:
        space, seed = self.settings.space.bounded(self.ladder.figure, math.exp(number * RUNG_STEP)), self.settings.seed
        seed = (seed + (2 * number + 1) * int(self.free.random[0])) % 2**64
        settings = replace(self.settings, space=space, number=0, islands=1, finalists=LEADERS, seed=seed)
        return AutoIsland(settings, self._saved_part(str(number)), self.memory)

    def _saved_part(self, part: str) -> Arrays | None:
        prefix = f"{part}/"
        return {
            name.removeprefix(prefix): array for name, array in self.saved.items() if name.startswith(prefix)
        } or None
