"""One epoch of one island: a pure function of its checkpoint and its immigrants."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linkwright.models.job import HistoryRow
from linkwright.search.kernels.layout import COST, FAMILY, VIOLATION, Rows
from linkwright.search.methods.base import Arrays
from linkwright.search.plan import Plan

FULL_HISTORY = 64  # generations. From there on, each doubling of the run adds half as many rows.
SPARE_FINALISTS = 3  # in case the verification turns some down


@dataclass(frozen=True)
class Report:
    """What an epoch tells the referee and the other islands."""

    evaluations: int
    """Spent on the island so far."""
    seconds: float
    """Spent on this epoch."""
    cost: float
    """Of the best feasible mechanism, or infinity."""
    finalists: Rows
    history: list[HistoryRow]


def run_epoch(
    plan: Plan, island: int, epoch: int, checkpoint: Arrays | None, elites: Sequence[Rows], seconds_left: float
) -> tuple[Arrays, Report]:
    population = plan.settle(island, checkpoint)
    began, budget = time.perf_counter(), plan.budget(island)
    evaluations = int(checkpoint["evaluations"]) if checkpoint else 0
    migrants = sum(map(len, elites)) if evaluations < budget else 0
    if migrants:
        evaluations += population.receive(np.concatenate(elites))
    history, members, last = [], population.members(), plan.end(epoch)
    for generation in range(plan.end(epoch - 1) + 1, last + 1):
        if evaluations >= budget:
            break
        evaluations += population.breed(budget - evaluations, generation == last)
        members = population.members()
        out_of_time = time.perf_counter() - began >= seconds_left
        done = generation == last or evaluations >= budget or _least_cost(members) <= plan.enough or out_of_time
        if done or generation % (1 << (generation // FULL_HISTORY).bit_length()) == 0:
            history.append(_history_row(plan, members, island, generation, evaluations, migrants))
            migrants = 0
        if done:
            break
    finalists = _leaders(members, max(plan.search.designs + SPARE_FINALISTS, plan.search.migration.elites))
    report = Report(evaluations, time.perf_counter() - began, _least_cost(members), finalists, history)
    return population.state() | {"evaluations": np.array(evaluations)}, report


def elites_of(plan: Plan, report: Report) -> Rows:
    return _leaders(report.finalists, plan.search.migration.elites)


def _leaders(rows: Rows, count: int) -> Rows:
    """The first few of each family."""
    families = rows[:, FAMILY]
    return rows[np.arange(len(rows)) - np.searchsorted(families, families) < count]


def _least_cost(members: Rows) -> float:
    return float(members[members[:, VIOLATION] == 0, COST].min(initial=math.inf))


def _history_row(
    plan: Plan, members: Rows, island: int, generation: int, evaluations: int, migrants: int
) -> HistoryRow:
    metrics = [plan.scaling.metric(cost) for cost in members[members[:, VIOLATION] == 0, COST].tolist()]
    return HistoryRow(
        island=island,
        generation=generation,
        evaluations=evaluations,
        best=min(metrics, default=None),
        mean=sum(metrics) / len(metrics) if metrics else None,
        feasible_share=len(metrics) / max(len(members), 1),
        migrants_in=migrants,
    )
