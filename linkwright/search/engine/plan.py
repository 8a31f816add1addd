"""How a request divides into epochs. Everything here follows from the request and its warm start.

What an island does depends neither on the effort nor on the islands that trade with nobody. So with one seed, a search
with more effort contains one with less.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkwright.linkages import Linkage, linkage_of, read_linkage
from linkwright.linkages.documents import start_of
from linkwright.matching.fitting import fits_of
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.request import Request, Start
from linkwright.search.auto.method import USUAL_ISLANDS
from linkwright.search.engine.choice import worst_acceptable
from linkwright.search.engine.defaults import longest_epoch, population_of, usual_islands
from linkwright.search.engine.methods import METHODS
from linkwright.search.engine.topologies import TOPOLOGIES, both_neighbours
from linkwright.search.kernels.candidates import NEVER, Packed
from linkwright.search.method import Arrays, Island, IslandSettings, Ladder
from linkwright.search.scaling import Scaling
from linkwright.search.space import Space
from linkwright.tasks.timing import best_crank_angles_deg
from linkwright.verification import verify

WARM_UP = (8,)  # generations at which the first, short epochs end
WORK = {0: (512, 4096), 1: (2048, 16384), 2: (8192, 16384), 3: (3072, 6144)}
"""By the number of dyads, the least and the most individuals that are bred over all islands."""
LEAST_EFFORT = 0.25
FRONT_WORK = (2.5, 3.5)
"""The least and the most for a trade-off, in the least for one design."""
FORCE_WORK = (0.25, 0.5)
"""The same with struts, or where the input's force is lowered, which makes each individual about four times as dear."""
FINE_ON_A_GRID = 0.02
"""The share of `round_to` below which a miss is not worth a longer search."""
WORST_ON_A_FRONT = 0.1
"""A relative error beyond which a front is of no interest, unless the best is more than a third of it."""


class Plan:
    """Takes a request with its defaults filled in."""

    def __init__(self, request: Request, starts: Sequence[Start] = (), is_in_a_campaign: bool = False) -> None:
        self._starts = starts
        search = request.search
        assert search.islands and search.migration.every and search.seed is not None
        self.problem, self.search, self.scaling = request.problem, search, Scaling.of(request.problem)
        is_auto = all(choice.name == "auto" for choice in search.methods)
        self.advises = is_auto and (not is_in_a_campaign if search.advice is None else search.advice)
        self.islands, self._seed, self._is_auto = search.islands, search.seed, is_auto
        self.traders = min(search.migration.among or self.islands, self.islands)
        """The first so many islands trade elites. The others search alone."""
        usual = usual_islands(search)
        self.effort = (search.effort or 1) * (self.islands / usual if self.islands == round(usual) else 1)
        """Rounding the number of islands must not shorten an island's search as the effort grows."""
        self._topology = TOPOLOGIES[search.migration.topology]
        self.ladder = _ladder(request) if is_auto else None
        if self.problem.trade_off and search.migration.topology == "ring":
            self._topology = both_neighbours
        self.places = 1 if self.problem.trade_off else search.designs
        """How many linkages of each mechanism an island puts forward, beside its front."""
        self.rejections: list[str] = []
        """For each finalist that verification has turned down in this process, a constraint that it broke."""
        self._every = search.migration.every
        self._epochs_in_a_period = math.ceil(self._every / longest_epoch(request))
        # Short first epochs let a search stop before every island has done a long one. One island can stop by itself.
        self._warm_up = [end for end in WARM_UP if end < self._every // self._epochs_in_a_period and self.islands > 1]
        # The margin covers what the kernels' measure of the metric can differ from the verified one.
        margin = 0.995 if self.problem.task == "line" else 1 - 1e-6
        self.enough = NEVER if search.target is None else self.scaling.cost(search.target * margin)
        """The cost at which the search stops."""

    def end(self, epoch: int) -> int:
        """The number of generations that an island has run after an epoch."""
        if epoch < len(self._warm_up):
            return self._warm_up[epoch] if epoch >= 0 else 0
        return (epoch + 1 - len(self._warm_up)) * self._every // self._epochs_in_a_period

    def sources(self, island: int, epoch: int) -> list[int]:
        """The islands whose elites, from the epoch before, this epoch takes in."""
        exchange = epoch > 0 and self.end(epoch - 1) % self._every == 0 and island < self.traders
        return self._topology(island, self.traders) if exchange and not self.restarts(island, epoch) else []

    def restarts(self, island: int, epoch: int) -> bool:
        """Whether an island begins this epoch with empty pools. One that has settled hardly ever leaves its basin."""
        return self.attempt(island, epoch) > self.attempt(island, epoch - 1)

    def attempt(self, island: int, epoch: int) -> int:
        """From 0. Each is an island's part of the usual search, and the traders' first is as long as that can be."""
        if epoch <= 0 or not self._is_auto:
            return 0
        least, most = (work / (self.search.population or 1) for work in self._usual_work)
        attempt = max(math.ceil(least / USUAL_ISLANDS), 2 * self._every)
        first = max(math.ceil(most / min(self.traders, USUAL_ISLANDS)), attempt) if island < self.traders else attempt
        return max((self.end(epoch - 1) - first) // attempt + 1, 0)

    def budget(self, island: int) -> float:
        total = self.search.evaluations
        return math.inf if total is None else total // self.islands + (island < total % self.islands)

    @property
    def negligible_cost(self) -> float:
        """Up to it, a fit ends the search as early as an exact one. Round numbers hardly ever allow those."""
        problem = self.problem
        miss = FINE_ON_A_GRID * (problem.constraints.round_to or 0) / self.scaling.size * problem.minimises_error
        return miss**2 * (len(problem.targets) if self.scaling.is_squared else 1)

    @property
    def least_work(self) -> int:
        """The individuals that a search without a budget breeds, unless it finds an exact fit."""
        return int(self.effort * self._usual_work[0])

    @property
    def most_work(self) -> int:
        return int(self.effort * self._usual_work[1])

    @cached_property
    def _usual_work(self) -> list[float]:
        least, most = WORK[min(self.space.groups[-1].dyads, max(WORK))]
        limits = [least * factor for factor in FRONT_WORK] if self.problem.trade_off else [least, most]
        if self.problem.struts or "input_force" in (self.problem.objective, self.problem.trade_off):
            limits = [limits[0] * factor for factor in FORCE_WORK]
        return list(map(float, limits))

    def effort_for_trials(self, epoch: int, generation: int, is_last: bool) -> float:
        """An island makes its trials once: when it has done its part of the least work, or has spent its budget.

        The effort is 1, or the share of that work which the budget paid for, or else 0.
        """
        if not self.advises:
            return 0
        share = (self.search.population or 0) * self.islands / self.least_work
        before, now = share * self.end(epoch - 1), share * generation
        return min(now, 1) if before < 1 and (now >= 1 or (is_last and now >= LEAST_EFFORT)) else 0

    def create_island(self, island: int, state: Arrays | None, epoch: int = 0) -> Island:
        choice = self.search.methods[island % len(self.search.methods)]
        attempt = self.attempt(island, epoch)
        entropy = np.random.SeedSequence([self._seed % 2**64, island], spawn_key=[attempt] if attempt else [])
        seed, population = int(entropy.generate_state(1, np.uint64)[0]), population_of(choice, self.search)
        number, islands = (island, self.traders) if island < self.traders else (0, 1)
        settings = IslandSettings(
            self.space, number, islands, choice, population, self.places, self.enough, seed, self.ladder
        )
        return METHODS[choice.name].create_island(settings, state)

    def warm_starts(self) -> list[Packed]:
        """The warm start and the start of the user's own linkage, as the immigrants of each trader's first epoch."""
        starts = [self.space.encode(*start) for start in self.past_starts]
        if self.own_start:
            fits = fits_of(self.problem, self.own_start[0]) if self.search.evaluations != 1 else ()
            moved = [(fit.linkage, fit.crank_angles_deg) for fit in fits]
            starts += [self.space.encode(*start) for start in (self.own_start, *moved)]
        for start in list(starts if not self.problem.has_four_links else ()):
            starts.append(start.copy())
            starts[-1]["is_swept"] = True  # so that one descent keeps the stack that the start may have
        return starts

    @cached_property
    def past_starts(self) -> list[tuple[Linkage, list[float]]]:
        return [(linkage_of(start).cranked, start.crank_angles_deg) for start in self._starts]

    @cached_property
    def own_start(self) -> tuple[Linkage, list[float]] | None:
        """`search.start` or the pose of the user's own linkage, where it is, at its own angles or else at the best."""
        given = self.problem.mechanism
        linkage = start_of(given) if isinstance(given, OwnLinkage) else None
        if not (linkage := read_linkage(self.search.start) if self.search.start else linkage):
            return None
        linkage = linkage.cranked
        stated = self.search.start.crank_angles_deg if self.search.start else None
        if stated and len(stated) == len(self.problem.targets) and verify(self.problem, linkage, stated).design:
            return linkage, stated
        angles = best_crank_angles_deg(self.problem, linkage)
        return linkage.at(math.radians(angles[0])), angles

    @cached_property
    def space(self) -> Space:
        return Space(self.problem, self.ladder.figure if self.ladder else None)


def _ladder(request: Request) -> Ladder | None:
    """A choice keeps a coarse front of the error against the size, on top of the whole search for the best."""
    problem = request.problem
    if problem.trade_off:
        return Ladder(problem.trade_off, 0.25, 0.75, 20.0, 12, lambda best: max(WORST_ON_A_FRONT, 3 * best), False)
    if request.search.selection == "choice" and problem.minimises_error and not problem.has_free_scale:
        return Ladder("size", 1.0, 0.15, 0.35, 2, worst_acceptable, True)
    return None
