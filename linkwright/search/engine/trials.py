"""Short searches on changed problems, from the best linkages so far. The islands share them out."""

import math
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from linkwright.errors import InputError
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.models.request import Request, Start
from linkwright.search.engine.changes import Change, changes_to
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Trials
from linkwright.search.engine.results import best_design
from linkwright.search.kernels.candidates import Packed, best_first, only_feasible
from linkwright.verification import check_problem

WARM_STARTS = 2
NO_EFFORT = 0.01
"""The share of the loads below which friction decides the input's force, so that no trial is worth making."""


def run_trials(plan: Plan, island: int, finalists: Packed, effort: float) -> Trials:
    """A change that the problem cannot take, or that finds nothing, is left out."""
    best, trials = best_first(finalists)[:WARM_STARTS], dict[str, Any]()
    if plan.problem.objective == "input_force" and (only_feasible(best)["cost"] < NO_EFFORT**2).any():
        return trials
    changes = (change for change in changes_to(plan.problem) if plan.effort > 1 or not change.is_dear)
    for change in islice(changes, island, None, plan.islands):
        with suppress(InputError):
            if design := _try(plan, change, best, effort):
                trials[change.name] = {
                    "metric": design.metric,
                    "start": design.model_dump(mode="json", include={*Start.model_fields}),
                }
    return trials


def _try(plan: Plan, change: Change, best: Packed, effort: float) -> Design | None:
    problem = Problem.parse(change.applied_to(plan.problem))
    check_problem(problem)
    starts = math.ceil(effort * change.starts * max(plan.space.groups[-1].dyads, 1))
    unset = dict.fromkeys(("target", "start", "effort", "selection"))
    search = plan.search.model_copy(update={"islands": 1, "designs": 1, "population": starts} | unset)
    trial = Plan(Request(problem=problem).model_copy(update={"search": search}))
    population = trial.create_island(0, None)
    warm = [trial.space.encode(*plan.space.decode(finalist)) for finalist in best]
    population.receive(np.concatenate([np.empty(0, trial.space.dtype), *warm]))
    population.run_generation(math.inf, last=True)
    return best_design(trial, population.finalists(WARM_STARTS))
