"""How a request divides into epochs. Everything here follows from the request and its warm start."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkwright.linkages import linkage_of
from linkwright.models.request import Request, Start
from linkwright.search.encoding import encode
from linkwright.search.engine.defaults import longest_epoch, population_of
from linkwright.search.engine.methods import METHODS
from linkwright.search.engine.topologies import TOPOLOGIES
from linkwright.search.goals import Scaling, build_goal
from linkwright.search.kernels.layout import Goal, Rows
from linkwright.search.method import Arrays, Island, IslandSettings

WARM_UP = (8,)  # generations at which the first, short epochs end


class Plan:
    """Takes a request with its defaults filled in."""

    def __init__(self, request: Request, starts: Sequence[Start] = ()) -> None:
        self._starts = starts
        search = request.search
        assert search.islands and search.migration.every and search.seed is not None
        self.problem, self.search, self.scaling = request.problem, search, Scaling.of(request.problem)
        self.islands, self._seed = search.islands, search.seed
        self._topology = TOPOLOGIES[search.migration.topology]
        self._every = search.migration.every
        self._epochs_in_a_period = math.ceil(self._every / longest_epoch(request))
        # Short first epochs let a search stop before every island has done a long one. One island can stop by itself.
        self._warm_up = [end for end in WARM_UP if end < self._every // self._epochs_in_a_period and self.islands > 1]
        # The margin covers what the kernels' measure of the metric can differ from the verified one.
        margin = 0.995 if self.scaling.is_line else 1 - 1e-6
        self.enough = -1.0 if search.target is None else self.scaling.cost(search.target * margin)
        """The cost at which the search stops."""

    def end(self, epoch: int) -> int:
        """The number of generations that an island has run after an epoch."""
        if epoch < len(self._warm_up):
            return self._warm_up[epoch] if epoch >= 0 else 0
        return (epoch + 1 - len(self._warm_up)) * self._every // self._epochs_in_a_period

    def sources(self, island: int, epoch: int) -> list[int]:
        """The islands whose elites, from the epoch before, this epoch takes in."""
        exchange = epoch > 0 and self.end(epoch - 1) % self._every == 0
        return self._topology(island, self.islands) if exchange else []

    def budget(self, island: int) -> float:
        total = self.search.evaluations
        return math.inf if total is None else total // self.islands + (island < total % self.islands)

    def create_island(self, island: int, state: Arrays | None) -> Island:
        choice = self.search.methods[island % len(self.search.methods)]
        seed = int(np.random.SeedSequence([self._seed % 2**64, island]).generate_state(1, np.uint64)[0])
        settings = IslandSettings(
            self._goals, choice, population_of(choice, self.search), self.search.designs, self.enough, seed
        )
        return METHODS[choice.name].create_island(settings, state)

    def warm_rows(self) -> list[Rows]:
        """The warm start, as the immigrants of every island's first epoch."""
        goals: dict[str, Goal] = dict(zip(self.problem.families, self._goals, strict=True))
        return [
            encode(goals[start.mechanism], self.scaling, linkage_of(start), start.crank_angles_deg)[None]
            for start in self._starts
        ]

    @cached_property
    def _goals(self) -> tuple[Goal, ...]:
        return tuple(build_goal(self.problem, family, self.scaling) for family in self.problem.families)
