"""The figures of a run's best design: what each is called, and its unit in the run's problem."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from linkwright.errors import InputError
from linkwright.models.campaign import Figure
from linkwright.models.design import METRICS, QUANTITIES, Quantity, field_of
from linkwright.models.problem import Problem
from linkwright.study import Study
from linkwright.tasks.runs import unit_name

ERRORS = {"rms_error": Quantity(METRICS["sum_squared"], "length"), "max_error": Quantity(METRICS["max"], "length")}
FIGURES = ERRORS | {
    "size": QUANTITIES["size"],
    "material": QUANTITIES["material"],
    "min_transmission_angle_deg": Quantity("least transmission angle", "°"),
    "sensitivity": QUANTITIES["sensitivity"],
    "swept_width": Quantity("swept width", "length"),
    "swept_height": Quantity("swept height", "length"),
    "peak_input_force": QUANTITIES["input_force"],
}
COLUMNS = ("relative_rms", *list(FIGURES)[1:])
"""Where the table of designs has each. It has the RMS error only as a share of the targets' spread."""


class Legend(NamedTuple):
    """What the figures mean in one problem."""

    figures: dict[str, Figure]
    """Without values: the `metric`, and all the `FIGURES`."""
    spread: float

    def values(self, metric: float | None, stored: Sequence[float | None]) -> dict[str, float]:
        """Those that a run's design has."""
        found = dict(zip(self.figures, (metric, *stored), strict=False))
        known = {name: value for name, value in found.items() if value is not None}
        return known | ({"rms_error": known["rms_error"] * self.spread} if "rms_error" in known else {})


def legends_of(study: Study) -> list[Legend]:
    """For each cell."""
    found: dict[str, Legend] = {}
    for number, cell in enumerate(study.cells):
        if cell.problem_key not in found:
            try:
                found[cell.problem_key] = _legend(Problem.parse(study.request_of(number)["problem"]))
            except InputError:  # it came from another release
                found[cell.problem_key] = Legend({"metric": _figure("metric", "")}, math.nan)
    return [found[cell.problem_key] for cell in study.cells]


def _legend(problem: Problem) -> Legend:
    miss = "°" if problem.output_turns else unit_name(problem, "length")
    figures = {
        name: _figure(label, miss if name in ERRORS else unit_name(problem, unit))
        for name, (label, unit) in FIGURES.items()
    }
    weighted = "weighted " if problem.weights or problem.task == "motion" else ""
    if problem.objective == "sum_squared":
        metric = _figure(f"{weighted}sum of squared errors", miss and f"{miss.replace('°', 'deg')}²")
    elif problem.objective == "max":
        metric = _figure(weighted + METRICS["max"], miss)
    else:
        metric = figures[field_of(problem.objective)]
    return Legend({"metric": metric} | figures, problem.spread)


@cache
def _figure(label: str, unit: str) -> Figure:
    """Shared, because a campaign may have thousands of problems."""
    return Figure(label=label, unit=unit)
