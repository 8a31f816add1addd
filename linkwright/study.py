"""A campaign's request, spread out into cells and runs."""

import json
import math
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from linkwright.errors import InputError
from linkwright.models.base import input_error, printable, suggest
from linkwright.models.campaign import CampaignRequest
from linkwright.models.problem import Problem
from linkwright.models.request import Request, Search
from linkwright.search.engine.defaults import with_defaults

MOST_RUNS, MOST_CELLS = 100_000, 20_000
MOST_POINTS_TO_CHECK = 2_000_000
_BEST_DESIGNS = {"designs": Search().designs}
"""A run that names the number of its designs gets the best ones by the metric, and not a choice."""


@dataclass(frozen=True)
class Cell:
    problem: str
    parameters: dict[str, Any]

    def __str__(self) -> str:
        settings = (f"{path} = {json.dumps(value, default=str):.60}" for path, value in self.parameters.items())
        return printable(", ".join([self.problem, *settings]))


def seeded(request: CampaignRequest) -> CampaignRequest:
    """With a seed drawn if there is none, because the cells must share it."""
    if request.search.get("seed") is not None:
        return request
    return request.model_copy(update={"search": request.search | {"seed": secrets.randbelow(2**31)}})


class Study:
    """Runs are numbered repeat by repeat, so that the cells fill evenly and stay paired."""

    def __init__(self, request: CampaignRequest) -> None:
        self.request = request
        if request.grid is not None and request.variants is not None:
            raise input_error("variants", "cannot be used together with grid")
        variants = request.variants or []
        self.paths = list(request.grid or dict.fromkeys(path for each in variants for path in each if path != "only"))
        self._check_names()
        if request.variants:
            count = sum(1 if "only" in variant else len(request.problems) for variant in variants)
        else:
            count = len(request.problems) * math.prod(map(len, (request.grid or {}).values()))
        if count * request.repeats > MOST_RUNS or count > MOST_CELLS:
            size = f"{min(count, 10**15):,} cells times {min(request.repeats, 10**15):,} repeats"
            raise input_error(
                "repeats", f"{size} is too large: the limits are {MOST_RUNS:,} runs and {MOST_CELLS:,} cells"
            )
        self.cells, self.total = list(self._cells()), count * request.repeats

    def check(self, also: Callable[[Request], None] | None = None) -> None:
        """Raises `InputError` about the first cell that could not be run, or whose filled request `also` refuses."""
        problems: dict[str, Problem] = {}
        points = 0
        for number, cell in enumerate(self.cells):
            key = repr([cell.problem, *(item for item in cell.parameters.items() if item[0].startswith("problem"))])
            try:
                document = self.request_of(number)
                request = Request.parse(document | {"problem": problems.get(key, document["problem"])})
                if (request.search.seed or 0) + self.request.repeats > 2**63:
                    raise input_error("search.seed", "is too large for the last repeat")
                request = with_defaults(request)
                if also:
                    also(request)
                if request.search.warm_start:
                    raise input_error(
                        "search.warm_start", "cannot be used in a campaign, whose runs must not depend on the archive"
                    )
            except InputError as error:
                faults = [fault | {"message": f"{fault['message']} (in the cell {cell})"} for fault in error.errors]
                raise InputError(f"in the cell {cell}:\n{error}", faults) from None
            points += 0 if key in problems else len(request.problem.targets)
            problems[key] = request.problem
            if points > MOST_POINTS_TO_CHECK:
                raise input_error(
                    "problems", f"the cells' different problems have more than {MOST_POINTS_TO_CHECK:,} points"
                )
        for name in self.request.problems.keys() - {cell.problem for cell in self.cells}:
            raise input_error(f"problems.{name}", "no variant is for this problem")

    def place_of(self, run: int) -> tuple[int, Cell]:
        """A run's repeat and cell."""
        repeat, cell = divmod(run, len(self.cells))
        return repeat, self.cells[cell]

    def request_of(self, run: int) -> dict[str, Any]:
        (repeat, cell), own = self.place_of(run), self.request
        name = ": ".join(filter(None, (own.name and own.name[:390], cell.problem)))
        document = {"name": name, "tags": own.tags, "problem": own.problems[cell.problem], "search": own.search}
        for path in sorted(cell.parameters, key=len):
            document = _with(document, path.split("."), cell.parameters[path], path)
        if isinstance(search := document["search"], dict):
            seed = own.search.get("seed") if search.get("seed") is None else search["seed"]
            document["search"] = _BEST_DESIGNS | search | {"seed": seed + repeat if type(seed) is int else seed}
        return document

    def _check_names(self) -> None:
        field = "variants" if self.request.variants else "grid"
        for path in self.paths:
            if not path.startswith(("search.", "problem.")) or not all(path.split(".")):
                raise input_error(
                    f"{field}.{path}", "should be a dotted path such as 'search.population' or 'problem.closed'"
                )
        for index, variant in enumerate(self.request.variants or []):
            if "only" in variant and not (isinstance(name := variant["only"], str) and name in self.request.problems):
                raise input_error(
                    f"variants[{index}].only",
                    f"there is no such problem; {suggest(variant['only'], self.request.problems)}",
                )
        for name in self.request.references or {}:
            if name not in self.request.problems:
                raise input_error(
                    f"references.{name}", f"there is no such problem; {suggest(name, self.request.problems)}"
                )

    def _cells(self) -> Iterator[Cell]:
        grid = self.request.grid or {}
        variants = self.request.variants or [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
        for name in self.request.problems:
            for variant in variants:
                if variant.get("only", name) == name:
                    yield Cell(name, {path: value for path, value in variant.items() if path != "only"})


def checked_study(request: CampaignRequest) -> Study:
    study = Study(seeded(request))
    study.check()
    return study


def _with(document: Any, steps: list[str], value: Any, path: str) -> Any:
    """A copy with the value at the end of the steps. What is not on the way there is shared."""
    if not steps:
        return value
    step, *rest = steps
    if isinstance(document, list) and step.isascii() and step.isdigit() and int(step) < len(document):
        return [_with(item, rest, value, path) if index == int(step) else item for index, item in enumerate(document)]
    if isinstance(document, str) and path.startswith("search.method"):
        document = {"name": document}
    if not isinstance(document, dict | None):
        raise input_error(path, f"there is no {step!r} in {json.dumps(document):.60}")
    return (document or {}) | {step: _with((document or {}).get(step), rest, value, path)}
