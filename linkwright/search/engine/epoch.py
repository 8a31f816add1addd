"""One epoch of one island: a pure function of its checkpoint and its immigrants."""

import math
import time
from collections.abc import Sequence

import numpy as np

from linkwright.models.job import HistoryRow
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.engine.trials import run_trials
from linkwright.search.kernels.candidates import Packed
from linkwright.search.method import Arrays, Island

FULL_HISTORY = 64  # generations. From there on, each doubling of the run adds half as many rows.
SPARE_FINALISTS = 3  # in case the verification turns some down


def run_epoch(
    plan: Plan, island: int, epoch: int, checkpoint: Arrays | None, elites: Sequence[Packed], seconds_left: float
) -> tuple[Arrays, Report]:
    population = plan.create_island(island, checkpoint)
    began, budget = time.perf_counter(), plan.budget(island)
    evaluations = int(checkpoint["evaluations"]) if checkpoint else 0
    elites = plan.warm_starts() if epoch == 0 else elites
    migrants = sum(map(len, elites)) if evaluations < budget else 0
    if migrants:
        evaluations += population.receive(np.concatenate(elites))
    history, last = [], plan.end(epoch)
    for generation in range(plan.end(epoch - 1) + 1, last + 1):
        if evaluations >= budget:
            break
        evaluations += population.run_generation(budget - evaluations, generation == last)
        out_of_time = time.perf_counter() - began >= seconds_left
        done = generation == last or evaluations >= budget or population.least_cost() <= plan.enough or out_of_time
        if done or generation % (1 << (generation // FULL_HISTORY).bit_length()) == 0:
            history.append(_history_row(plan, population, island, generation, evaluations, migrants))
            migrants = 0
        if done:
            break
    count = max(plan.places + SPARE_FINALISTS, plan.search.migration.elites)
    finalists = population.finalists(count)
    cost, trials = population.least_cost(), {}
    if history and cost > max(plan.enough, 0) and time.perf_counter() - began < seconds_left:
        effort = plan.effort_for_trials(epoch, history[-1].generation, is_last=evaluations >= budget)
        trials = run_trials(plan, island, finalists, effort) if effort else {}
    report = Report(evaluations, time.perf_counter() - began, cost, finalists, history, trials)
    return population.state() | {"evaluations": np.array(evaluations)}, report


def elites_of(plan: Plan, report: Report) -> Packed:
    """The first few finalists of each mechanism, and all that were found under a bound."""
    free, bounded = (report.finalists[report.finalists["is_bounded"] == flag] for flag in (False, True))
    groups = np.searchsorted([group.chains.stop for group in plan.space.groups], free["chain"], "right")
    ranks = np.arange(len(groups)) - np.searchsorted(groups, groups)
    return np.concatenate([free[ranks < plan.search.migration.elites], bounded])


def _history_row(
    plan: Plan, population: Island, island: int, generation: int, evaluations: int, migrants: int
) -> HistoryRow:
    (costs, count), least = population.feasible_costs(), population.least_cost()
    return HistoryRow(
        island=island,
        generation=generation,
        evaluations=evaluations,
        best=plan.scaling.metric(least) if least < math.inf else None,
        mean=plan.scaling.mean_metric(costs) if costs else None,
        feasible_share=len(costs) / max(count, 1),
        migrants_in=migrants,
    )
