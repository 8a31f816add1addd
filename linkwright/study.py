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
from linkwright.models.campaign import MOST_CELLS, CampaignRequest, Range, of_problem, settings_in_words
from linkwright.models.problem import Problem
from linkwright.models.request import Request, Search
from linkwright.search.engine.defaults import with_defaults

MOST_RUNS, LONGEST_NAME = 100_000, 500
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

    @property
    def problem_key(self) -> str:
        """The same for cells that differ only in their search."""
        return repr([self.problem, *(item for item in self.parameters.items() if of_problem(item[0]))])


def seeded(request: CampaignRequest) -> CampaignRequest:
    """With all that is left to chance drawn, so that it can be stored: the cells' common seed, and the samples."""
    if request.search.get("seed") is None:
        request = request.model_copy(update={"search": request.search | {"seed": secrets.randbelow(2**31)}})
    if not (request.ranges and request.samples):
        return request
    from scipy.stats import qmc

    seed = request.search["seed"]  # a bad one is refused with the first cell
    sampler = qmc.Sobol if request.sampling == "sobol" else qmc.LatinHypercube
    shares = sampler(len(request.ranges), rng=seed % 2**64 if type(seed) is int else 0).random(request.samples)
    ranges = {
        path: each.model_copy(update={"values": each.values or [_value_at(each, at, len(own)) for at in own]})
        for (path, each), own in zip(request.ranges.items(), shares.T.tolist(), strict=True)
    }
    return request.model_copy(update={"ranges": ranges})


def _value_at(span: Range, share: float, samples: int) -> float:
    """At a share of the way through a range. It is rounded to a hundredth of the step between samples, or finer."""
    low, high = span.low, span.high + span.whole
    length = math.log(high) - math.log(low) if span.scale == "log" else high - low
    value = math.exp(math.log(low) + share * length) if span.scale == "log" else low + share * length
    step = length * (value if span.scale == "log" else 1) / samples
    value = math.floor(value) if span.whole else round(value, 2 - math.floor(math.log10(step or 1)))
    return float(min(max(value, low), span.high))


class Study:
    """Runs are numbered repeat by repeat, so that the cells fill evenly and stay paired."""

    def __init__(self, request: CampaignRequest) -> None:
        self.request = request
        if request.grid is not None and request.variants is not None:
            raise input_error("variants", "cannot be used together with grid")
        variants = request.variants or []
        self.paths = list(request.grid or dict.fromkeys(path for each in variants for path in each if path != "only"))
        self.paths += request.ranges or ()
        self._check_names()
        if request.variants:
            count = sum(1 if "only" in variant else len(request.problems) for variant in variants)
        else:
            count = len(request.problems) * math.prod(map(len, (request.grid or {}).values()))
        count *= request.samples or 1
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
            key = cell.problem_key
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
                for fault in faults:
                    if fault["field"] in (self.request.ranges or ()) and "valid integer" in fault["message"]:
                        raise input_error(
                            f"ranges.{fault['field']}", 'takes whole numbers. Add "whole": true'
                        ) from None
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
        place = ", ".join(filter(None, (cell.problem, settings_in_words(cell.parameters, self.paths))))
        title = (own.name or "")[: max(LONGEST_NAME - len(place) - 2, 100)]
        name = ": ".join(filter(None, (title, place)))[:LONGEST_NAME]
        document = {"name": name, "tags": own.tags, "problem": own.problems[cell.problem], "search": own.search}
        for path in sorted(cell.parameters, key=len):
            document = _with(document, path.split("."), cell.parameters[path], path)
        if isinstance(search := document["search"], dict):
            seed = own.search.get("seed") if search.get("seed") is None else search["seed"]
            document["search"] = _BEST_DESIGNS | search | {"seed": seed + repeat if type(seed) is int else seed}
        return document

    def _check_names(self) -> None:
        for path in self.paths:
            field = "ranges" if path in (self.request.ranges or ()) else "variants" if self.request.variants else "grid"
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
        ranges = self.request.ranges or {}
        drawn = [[int(value) if each.whole else value for value in each.values or ()] for each in ranges.values()]
        samples = [dict(zip(ranges, values, strict=True)) for values in zip(*drawn, strict=False)]
        if len(samples) != (self.request.samples or 0):
            raise input_error("ranges", "their values have not been drawn")
        for name, variant in product(self.request.problems, variants):
            for sample in samples or [{}] if variant.get("only", name) == name else ():
                yield Cell(name, {path: value for path, value in variant.items() if path != "only"} | sample)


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
