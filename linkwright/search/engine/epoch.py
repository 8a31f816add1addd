"""One epoch of one island: a pure function of its checkpoint and its immigrants."""

import math
import time
from collections.abc import Sequence

import numpy as np

from linkwright.models.job import HistoryRow
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.engine.trials import run_trials
from linkwright.search.fronts import front_of
from linkwright.search.kernels.candidates import Packed, best_first, only_feasible
from linkwright.search.method import Arrays, Island

FULL_HISTORY = 64  # generations. From there on, each doubling of the run adds half as many rows.
SPARE_FINALISTS = 3  # in case the verification turns some down
SAME_COST = 1e-4  # as a share


def run_epoch(
    plan: Plan, island: int, epoch: int, checkpoint: Arrays | None, elites: Sequence[Packed], seconds_left: float
) -> tuple[Arrays, Report]:
    restarts, count = plan.restarts(island, epoch), max(plan.places + SPARE_FINALISTS, plan.search.migration.elites)
    earlier = checkpoint["earlier"] if checkpoint else np.empty(0, plan.space.dtype)
    if restarts:
        last_attempt = plan.create_island(island, checkpoint, epoch - 1).finalists(count)
        earlier = _worth_keeping(plan, np.concatenate([earlier, last_attempt]), count)
    population = plan.create_island(island, None if restarts else checkpoint, epoch)
    record = float(only_feasible(earlier)["cost"].min(initial=math.inf))
    began, budget = time.perf_counter(), plan.budget(island)
    evaluations = int(checkpoint["evaluations"]) if checkpoint else 0
    elites = plan.warm_starts() if epoch == 0 and island < plan.traders else elites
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
            history.append(_history_row(plan, population, record, island, generation, evaluations, migrants))
            migrants = 0
        if done:
            break
    finalists = np.concatenate([population.finalists(count), earlier])
    cost, trials = min(population.least_cost(), record), {}
    if history and cost > max(plan.enough, 0) and time.perf_counter() - began < seconds_left:
        effort = plan.effort_for_trials(epoch, history[-1].generation, is_last=evaluations >= budget)
        trials = run_trials(plan, island, finalists, effort) if effort else {}
    report = Report(evaluations, time.perf_counter() - began, cost, finalists, history, trials, len(earlier))
    return population.state() | {"evaluations": np.array(evaluations), "earlier": earlier}, report


def elites_of(plan: Plan, report: Report) -> Packed:
    """Of its present attempt: the first few finalists of each mechanism, and all that were found under a bound."""
    present = report.finalists[: len(report.finalists) - report.earlier]
    free, bounded = (present[present["is_bounded"] == flag] for flag in (False, True))
    return np.concatenate([_first_of_each(plan, free, plan.search.migration.elites), bounded])


def _worth_keeping(plan: Plan, finalists: Packed, count: int) -> Packed:
    """Many attempts end in one basin, which is kept once."""
    free, bounded = (best_first(finalists[finalists["is_bounded"] == flag]) for flag in (False, True))
    is_new = np.diff(free["cost"], prepend=-1) > SAME_COST * free["cost"]
    is_new |= (free["cost"] == 0) | (np.diff(free["violation"], prepend=0) > 0)
    front = bounded[front_of(bounded["cost"], bounded["figure"])]
    return np.concatenate([_first_of_each(plan, free[is_new], count), front])


def _first_of_each(plan: Plan, finalists: Packed, count: int) -> Packed:
    """For each mechanism in turn."""
    return np.concatenate([group.among(finalists)[:count] for group in plan.space.groups])


def _history_row(
    plan: Plan, population: Island, record: float, island: int, generation: int, evaluations: int, migrants: int
) -> HistoryRow:
    (costs, count), least = population.feasible_costs(), min(population.least_cost(), record)
    return HistoryRow(
        island=island,
        generation=generation,
        evaluations=evaluations,
        best=plan.scaling.metric(least) if least < math.inf else None,
        mean=plan.scaling.mean_metric(costs) if costs else None,
        feasible_share=len(costs) / max(count, 1),
        migrants_in=migrants,
    )
