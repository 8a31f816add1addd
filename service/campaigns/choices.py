"""The designs that a study of a problem offers: the best, and a few others from the front of all its runs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkwright.models.campaign import setting_name
from linkwright.models.constraints import RULES
from linkwright.models.design import field_of
from linkwright.search.fronts import front_of, spread_along
from service.campaigns.summary import Results

MOST_FRONTS, FEWEST_CELLS, ALIKE = 2, 4, 0.02
ON_A_FRONT = {1: 6, 2: 4}
"""How many designs each front offers, by the number of fronts."""
ANGLE = "min_transmission_angle_deg"
BOUNDED = {name: field_of(rule.bounds) for name, rule in RULES.items() if rule.bounds}
BOUNDED |= {ANGLE: ANGLE, "max_length": "size", "max_relative_length": "size", "lengths": "size"}
BOUNDED |= {"envelope.x": "swept_width", "envelope.y": "swept_height", "tolerances": "max_error"}
"""The figure that a setting bounds."""


class Found(NamedTuple):
    """A feasible run."""

    cell: int
    design_id: str
    values: dict[str, float]

    def cost(self, figure: str) -> float:
        """The figure in a form of which less is better, and without the digits that are only the search's noise."""
        value = self.values.get(figure, 0)
        return float(f"{90 - value if figure == ANGLE else value:.5g}")

    def is_like(self, other: "Found", figures: Sequence[str]) -> bool:
        return all(math.isclose(self.values[figure], other.values[figure], rel_tol=ALIKE) for figure in figures)


def found_in(results: Results, cells: Sequence[int]) -> list[Found]:
    """The best first. Ties go by the transmission angle, and then by the size."""
    found = [
        Found(cell, run.design_id, results.legends[cell].values(run.value, run.stored))
        for cell in cells
        for run in results.runs[cell]
        if run.state == "succeeded" and run.design_id
    ]
    return sorted(found, key=lambda each: (each.cost("metric"), each.cost(ANGLE), each.cost("size")))


def measure_of(found: Sequence[Found]) -> str:
    """The figure to plot. If every design is an exact fit, that is the angle, by which such designs are ranked."""
    return ANGLE if found[-1].values["metric"] == 0 and ANGLE in found[-1].values else "metric"


def fronts_of(found: Sequence[Found], paths: Sequence[str]) -> dict[str, list[Found]]:
    """By the figures that the settings bound, or else by the size, or by the angle if all have one size."""
    measure = measure_of(found)
    costs = [each.cost(measure) for each in found]
    names = [f"{setting_name(path)}." for path in paths]
    bounded = [figure for name in names for start, figure in BOUNDED.items() if name.startswith(f"{start}.")]
    figures = {figure: [each.cost(figure) for each in found] for figure in dict.fromkeys([*bounded, "size", ANGLE])}
    traded = [figure for figure, own in figures.items() if own != costs and len(set(own)) > 1]
    shown = [figure for figure in traded if figure in bounded][:MOST_FRONTS] or traded[:1]
    return {figure: [found[place] for place in front_of(costs, figures[figure])] for figure in shown}


def choose(found: Sequence[Found], fronts: dict[str, list[Found]]) -> list[Found]:
    """The best, some from each front, and with two fronts a compromise. Other cells make up for short fronts."""
    measure, chosen = measure_of(found), [found[0]]
    for figure, front in fronts.items():
        points = np.array([(each.cost(measure), each.cost(figure)) for each in front])
        chosen += [front[place] for place in spread_along(points, ON_A_FRONT[len(fronts)])]
    if len(fronts) > 1:
        costs = np.array([[each.cost(figure) for each in found] for figure in (measure, *fronts)])
        ranks = np.array([np.searchsorted(np.sort(row), row) for row in costs])
        chosen.append(found[int(np.argmin((ranks**2).sum(axis=0)))])
    distinct: list[Found] = []
    for each in chosen:
        distinct += [] if any(each.is_like(other, (measure, *fronts)) for other in distinct) else [each]
    chosen, cells = distinct, {each.cell for each in distinct}
    if len(cells) < FEWEST_CELLS:
        others = [each for each in best_of_cells(found).values() if each.cell not in cells]
        chosen += others[:: len(others) // FEWEST_CELLS + 1]
    return [each for each in found if any(each is other for other in chosen)]


def best_of_cells(found: Sequence[Found]) -> dict[int, Found]:
    best: dict[int, Found] = {}
    for each in found:
        best.setdefault(each.cell, each)
    return best
