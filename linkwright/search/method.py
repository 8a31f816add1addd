"""What the island engine asks of a search method.

When a request is accepted, the engine calls `Method.complete` to fill in the method's defaults. Then, for each epoch of
each island, perhaps in another process every time, it calls in this order:

1. `Method.create_island`, with the state that the island's last epoch left, or with none;
2. `Island.receive`, if other islands have sent elites;
3. `Island.run_generation`, several times, reading `least_cost` and `feasible_costs` in between;
4. `Island.finalists`, and `Island.state`, which becomes the checkpoint.

An island must be a pure function of its settings, its state and its immigrants, so that an epoch can be run again.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from linkwright.models.job import MethodInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.kernels.candidates import Packed
from linkwright.search.space import Space

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Ladder:
    """How an island searches under bounds on a second figure, beside its search without one."""

    figure: str
    free_share: float
    rung_share: float
    """Of the population: the starts without a bound, and those under all of the island's bounds together."""
    most_effort: float
    """The evaluations that it may spend for each one without a bound."""
    steps: int
    """How many designs the front may have from one rung to the next."""
    worst_error: Callable[[float], float]
    """From the best relative error, the greatest that is of any interest."""
    smooths: bool
    """Whether the best finds are also polished for a good transmission angle."""


@dataclass(frozen=True)
class IslandSettings:
    """What one island is to search for, and how."""

    space: Space
    """The problem in the kernels' terms, with every chain that it allows."""
    number: int
    islands: int
    """Which island this is, and of how many."""
    choice: MethodChoice
    population: int
    finalists: int
    """How many mechanisms of each kind the island should put forward."""
    enough: float
    """The search stops once a cost is at most this."""
    seed: int
    ladder: Ladder | None = None


class Island(ABC):
    """One population. Linkages come and go as packed candidates, so islands with different methods can trade."""

    @abstractmethod
    def receive(self, immigrants: Packed) -> int:
        """Take in other islands' elites, and return the number of evaluations that this took."""

    @abstractmethod
    def run_generation(self, allowance: float, last: bool) -> int:
        """Run one generation, and return the number of evaluations that it took.

        `allowance` is what is left of the island's budget, and `last` says that the epoch ends after this generation.
        """

    @abstractmethod
    def least_cost(self) -> float:
        """The cost of the best feasible linkage so far, or infinity."""

    @abstractmethod
    def finalists(self, count: int) -> Packed:
        """For each mechanism in turn, at most so many of the best linkages so far, with the best first."""

    @abstractmethod
    def feasible_costs(self) -> tuple[list[float], int]:
        """The costs of the feasible individuals, and the number of all individuals, for the run's history."""

    @abstractmethod
    def state(self) -> Arrays:
        """All that the method needs to go on from here, its random state included."""


class Method(ABC):
    """A way to search that a request can name."""

    @property
    @abstractmethod
    def defaults(self) -> dict[str, int | None]:
        """The values of `islands`, `population` and `evaluations` for a request that leaves them out."""

    @abstractmethod
    def describe(self) -> MethodInfo:
        """What `GET /v1/methods` says about the method."""

    @abstractmethod
    def complete(self, choice: MethodChoice, problem: Problem, population: int, field: str) -> MethodChoice:
        """The choice with every default filled in. Raises `InputError` about `field` if it cannot serve the problem."""

    @abstractmethod
    def longest_epoch(self, problem: Problem, population: int) -> int:
        """The most generations in an epoch: enough to hide the queue's cost, and few enough for a prompt cancel."""

    @abstractmethod
    def create_island(self, settings: IslandSettings, state: Arrays | None) -> Island:
        """A new island, or one that goes on from a state."""
