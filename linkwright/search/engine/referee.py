"""Decides when a search is over.

Epochs have one order: by number, then by island. The referee hears their reports in that order only, so its verdict
cannot depend on which worker was the fastest.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linkwright.models.job import Progress
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report, Trials
from linkwright.search.engine.results import best_design
from linkwright.search.fronts import front_of, mean_gain, spread_along
from linkwright.search.kernels.candidates import Packed, best_first, only_feasible

# Convergence, in individuals bred over all islands.
EXACT_WORK = 512
PATIENCE = 2  # the search goes on until it has run this many times as long as it took to make its last gain
GAIN = 0.005  # a smaller share of the cost is no gain
FRONT_GAIN = 0.02  # the same, in the mean along a front


@dataclass
class Referee:
    """All its fields are JSON, so that it can be stored between epochs."""

    epoch: int = 0
    island: int = 0
    """With `epoch`, the report to hear next."""
    evaluations: list[int] = field(default_factory=list)
    seconds: float = 0.0
    cost: float | None = None
    milestone: list[float] | None = None
    """The cost and the pressure angle at the last gain in the traders' first attempt, which no effort changes."""
    milestone_work: int = 0
    fraction: float = 0.0
    over: bool = False
    design: dict[str, Any] | None = None
    """The best so far, for those who watch."""
    trials: Trials = field(default_factory=dict)
    points: list[list[float]] = field(default_factory=list)
    milestone_points: list[list[float]] = field(default_factory=list)
    """Of a trade-off: the cost and the figure of each linkage on the front, now and at the last gain."""
    front: list[dict[str, float]] | None = None
    """The first of those in the user's units, for those who watch."""

    def hear(self, plan: Plan, report: Report) -> None:
        self.evaluations = self.evaluations or [0] * plan.islands
        self.evaluations[self.island] = report.evaluations
        self.seconds += report.seconds
        self.trials |= report.trials
        if report.cost < (math.inf if self.cost is None else self.cost):
            self.cost = report.cost
        counts = report.cost < math.inf and self.island < plan.traders and not plan.attempt(self.island, self.epoch)
        for leader in best_first(report.finalists)[: int(counts)]:
            objectives = [report.cost * (report.cost > plan.negligible_cost), float(leader["pressure_angle"])]
            if self.milestone is None or objectives < [(1 - GAIN) * each for each in self.milestone]:
                self.milestone, self.milestone_work = objectives, self._work(plan, self.epoch, plan.islands)
        if plan.problem.trade_off and report.cost < math.inf:
            self._hear_front(plan, plan.problem.trade_off, report.finalists)
        done = max(self._share_of_work(plan), self.seconds / (plan.search.time_limit_s or math.inf))
        self.over = done >= 1 or report.cost <= plan.enough
        self.fraction = 1.0 if self.over else max(self.fraction, done)
        self.epoch, self.island = divmod(self.epoch * plan.islands + self.island + 1, plan.islands)

    def note_best_design(self, plan: Plan, report: Report) -> None:
        """Call it with the report that was heard last."""
        is_news = self.design is None or plan.scaling.metric(report.cost) < (1 - GAIN) * self.design["metric"]
        if not self.over and report.cost == self.cost and is_news and (design := best_design(plan, report.finalists)):
            self.design = design.model_dump(mode="json")

    def seconds_left(self, plan: Plan) -> float:
        return (plan.search.time_limit_s or math.inf) - self.seconds

    def progress(self, plan: Plan) -> Progress:
        best = None if self.cost is None else plan.scaling.metric(self.cost)
        return Progress(fraction=self.fraction, evaluations=sum(self.evaluations), best=best)

    def _hear_front(self, plan: Plan, quantity: str, finalists: Packed) -> None:
        points = np.array([*self.points, *only_feasible(finalists)[["cost", "figure"]].tolist()])
        points = points[front_of(*points.T)]
        self.points, scaling = points.tolist(), plan.scaling
        if not self.milestone_points or mean_gain(np.array(self.milestone_points), points) > FRONT_GAIN:
            self.milestone_points, self.milestone_work = self.points, self._work(plan, self.epoch, plan.islands)
        shown = points[spread_along(points, plan.search.designs)].tolist()
        self.front = [
            {"metric": scaling.metric(cost), "figure": scaling.figure(quantity, value)} for cost, value in shown
        ]

    def _share_of_work(self, plan: Plan) -> float:
        if budget := plan.search.evaluations:
            return sum(min(spent, plan.budget(island)) for island, spent in enumerate(self.evaluations)) / budget
        if self.milestone is None:
            needed = PATIENCE * plan.least_work
        elif plan.problem.trade_off and plan.traders < plan.islands:  # the other islands' gains must not end it sooner
            needed = plan.most_work
        else:
            is_exact = self.milestone[0] == 0 and not plan.problem.trade_off
            least = int(plan.effort * EXACT_WORK) if is_exact else plan.least_work
            needed = min(max(least, PATIENCE * self.milestone_work), plan.most_work)
        share = self._work(plan, self.epoch, self.island + 1) / needed
        return share if self.island == plan.islands - 1 else min(share, 0.99)  # every island has its turn

    @staticmethod
    def _work(plan: Plan, epoch: int, islands: int) -> int:
        """Individuals bred once the first few `islands` have run an epoch."""
        generations = islands * plan.end(epoch) + (plan.islands - islands) * plan.end(epoch - 1)
        return generations * (plan.search.population or 0)
