"""What an epoch tells the referee and the other islands."""

from dataclasses import dataclass, field
from typing import Any

from linkwright.models.job import HistoryRow
from linkwright.search.kernels.candidates import Packed

Trials = dict[str, dict[str, Any]]
"""For each change to the problem that was tried, the `metric` that it reached, and that linkage as a `start`."""


@dataclass(frozen=True)
class Report:
    evaluations: int
    """Spent on the island so far."""
    seconds: float
    """Spent on this epoch."""
    cost: float
    """Of the best feasible mechanism, or infinity."""
    finalists: Packed
    history: list[HistoryRow]
    trials: Trials = field(default_factory=dict)
    earlier: int = 0
    """How many of the finalists, at their end, were found before the island last restarted."""
