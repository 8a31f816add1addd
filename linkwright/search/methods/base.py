"""What the island engine asks of a method."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from linkwright.models.job import MethodInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.kernels.layout import Goal, Rows

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Brief:
    """What one island is to do."""

    goals: tuple[Goal, ...]
    """One for each family."""
    choice: MethodChoice
    population: int
    finalists: int
    """How many mechanisms of each family to put forward."""
    enough: float
    """The cost at which the search stops."""
    seed: int


class Island(ABC):
    """One population. Mechanisms come and go as the kernels' rows, so islands with different methods can trade."""

    @abstractmethod
    def receive(self, immigrants: Rows) -> int:
        """Take in other islands' elites. Returns evaluations."""

    @abstractmethod
    def breed(self, allowance: float, last: bool) -> int:
        """Run a generation, with `allowance` evaluations left. It may be the epoch's `last`. Returns evaluations."""

    @abstractmethod
    def pools(self) -> list[Rows]:
        """For each family, the judged mechanisms, best first. A place with an infinite cost is empty."""

    @abstractmethod
    def census(self) -> tuple[list[float], int]:
        """The costs of the feasible individuals, and the number of all."""

    @abstractmethod
    def state(self) -> Arrays:
        """All that the method needs to go on from here, its random state included."""


class Method(ABC):
    @property
    @abstractmethod
    def defaults(self) -> dict[str, int | None]:
        """For `islands`, `population` and `evaluations`."""

    @abstractmethod
    def describe(self) -> MethodInfo: ...

    @abstractmethod
    def complete(self, choice: MethodChoice, problem: Problem, population: int, field: str) -> MethodChoice:
        """The choice with every default filled in. Raises `InputError` about `field` if it cannot serve the problem."""

    @abstractmethod
    def longest_epoch(self, problem: Problem, population: int) -> int:
        """In generations: long enough to hide the queue, and short enough for a prompt cancel."""

    @abstractmethod
    def settle(self, brief: Brief, state: Arrays | None) -> Island:
        """A new island, or one that goes on from a state."""
