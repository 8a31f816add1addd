"""A campaign's statistics, from the runs that have ended so far."""

import math
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from linkwright.models.campaign import CellSummary, Comparison, Failures, Summary
from linkwright.models.design import Design
from linkwright.study import Study
from service.campaigns.convergence import generations_of
from service.campaigns.figures import Legend, legends_of
from service.campaigns.queries import Run, failures_of, runs_of, study_of
from service.campaigns.statistics import (
    MOST_CELLS_IN_PAIRS,
    correlations,
    friedman,
    rank_pairs,
    reference_correlation,
    wins,
)
from service.jobs.completion import INFEASIBLE
from service.store.database import Database
from service.store.designs import find_design


@dataclass(frozen=True)
class Results:
    database: Database
    study: Study
    runs: list[list[Run]]
    """For each cell, by repeat."""
    legends: list[Legend]
    failures: list[Failures]

    @classmethod
    def of(cls, database: Database, campaign_id: str) -> Self:
        runs = list(runs_of(database, campaign_id))
        with database.reading() as connection:
            study, failures = study_of(connection, campaign_id), failures_of(connection, campaign_id)
        by_cell = [runs[cell :: len(study.cells)] for cell in range(len(study.cells))]
        return cls(database, study, by_cell, legends_of(study), failures)

    def values(self, cell: int) -> list[float]:
        """Of the feasible runs."""
        return [run.value for run in self.runs[cell] if run.state == "succeeded" and run.value is not None]

    def problems(self) -> dict[str, list[int]]:
        """Each problem's cells."""
        found: dict[str, list[int]] = {}
        for number, cell in enumerate(self.study.cells):
            found.setdefault(cell.problem, []).append(number)
        return found

    def summary(self) -> Summary:
        cells = [self._cell(number) for number in range(len(self.runs))]
        comparisons = []
        for name, numbers in self.problems().items():
            designs = self._best_designs(numbers, cells)
            self._describe_best_runs(name, designs, cells)
            if len(numbers) > 1:
                comparisons.append(self._compare(name, numbers, designs))
        return Summary(cells=cells, comparisons=comparisons, failures=self.failures)

    def _cell(self, number: int) -> CellSummary:
        cell, runs, values = self.study.cells[number], self.runs[number], self.values(number)
        states = Counter("infeasible" if run.failure_code == INFEASIBLE else run.state for run in runs)
        ended = states["succeeded"] + states["infeasible"] + states["failed"]
        target, best = self.study.request_of(number)["search"].get("target"), min(values, default=None)
        winner = next((run for run in runs if run.state == "succeeded" and run.value == best), None)
        legend = self.legends[number]
        figures = legend.values(best, winner.stored) if winner else {"metric": None}
        return CellSummary(
            problem=cell.problem,
            parameters=cell.parameters,
            runs=ended,
            feasible=len(values),
            infeasible=states["infeasible"],
            failed=states["failed"],
            cancelled=states["cancelled"],
            pending=states["queued"] + states["running"],
            feasible_share=len(values) / ended if ended else None,
            reached_share=sum(value <= target for value in values) / ended if ended and target is not None else None,
            best=best,
            median=statistics.median(values) if values else None,
            mean=statistics.fmean(values) if values else None,
            std=statistics.stdev(values) if len(values) > 1 else None,
            worst=max(values, default=None),
            best_design_id=winner.design_id if winner else None,
            figures={name: legend.figures[name].model_copy(update={"value": it}) for name, it in figures.items()},
        )

    def _best_designs(self, numbers: Sequence[int], cells: Sequence[CellSummary]) -> dict[int, Design]:
        """Of the best few among some cells."""
        leaders = sorted((cells[n].best, n, cells[n].best_design_id or "") for n in numbers if cells[n].feasible)
        with self.database.reading() as connection:
            return {number: find_design(connection, name) for _, number, name in leaders[:MOST_CELLS_IN_PAIRS]}

    def _describe_best_runs(self, problem: str, designs: Mapping[int, Design], cells: Sequence[CellSummary]) -> None:
        reference = (self.study.request.references or {}).get(problem)
        with self.database.reading() as connection:
            generations = generations_of(connection, [design.job_id or "" for design in designs.values()])
        for number, design in designs.items():
            cell = cells[number]
            cell.generations_to_converge, cell.generations = generations.get(design.job_id or "", (None, None))
            if reference:
                cell.reference_r = reference_correlation(design, reference)
                cell.improvement = 1 - design.metric / reference.metric if reference.metric else None

    def _compare(self, problem: str, numbers: Sequence[int], designs: Mapping[int, Design]) -> Comparison:
        repeats = zip(*(self.runs[number] for number in numbers), strict=True)
        whole = [runs for runs in repeats if all(run.state in ("succeeded", "failed") for run in runs)]
        values = np.array([[math.inf if run.value is None else run.value for run in runs] for runs in whole])
        test = friedman(values.reshape(len(whole), len(numbers)))
        pairs = rank_pairs(test, numbers)
        return Comparison(
            problem=problem,
            cells=list(numbers),
            friedman=test,
            pairs=pairs,
            correlations=correlations(designs),
            wins=wins(pairs, numbers, adjusted=False),
            wins_holm=wins(pairs, numbers, adjusted=True),
        )
