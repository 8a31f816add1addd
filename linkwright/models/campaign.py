"""A parameter study, and what it finds."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from linkwright.models.base import Flag, Input, Integer, Number, Omitted, Output, fault, printable, storable
from linkwright.models.job import State
from linkwright.models.request import Name, Tag

MOST_CELLS, MOST_RANGES, LONGEST_VALUE = 20_000, 20, 40

Path = Annotated[str, Field(max_length=200), AfterValidator(storable)]

Parameter = Literal[
    "ground",
    "crank",
    "coupler",
    "rocker",
    "offset",
    "arm",
    "arm_angle_rad",
    "arm_along",
    "arm_across",
    "crank_pivot_x",
    "crank_pivot_y",
    "frame_angle_rad",
]


class Reference(Input):
    """A known design of four links, as a paper would print it."""

    parameters: Annotated[dict[Parameter, Number], Field(min_length=3)]
    """The correlation is over those that are given. Angles run from 0 to 2π."""
    metric: Omitted[Annotated[Number, Field(gt=0)]] = None


class Range(Input):
    """The values between which a setting is sampled."""

    low: Number
    high: Number
    scale: Literal["linear", "log"] = "linear"
    whole: Flag = False
    """Only whole numbers, with both ends among them."""
    values: Omitted[list[Number]] = None
    """One for each sample. They are drawn when the campaign is accepted, and kept in its request."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.high <= self.low:
            raise fault("high", f"must be above low, which is {self.low:g}", "out_of_range")
        if self.scale == "log" and self.low <= 0:
            raise fault("low", "must be above 0 on a log scale", "out_of_range")
        if self.whole and not all(each.is_integer() for each in (self.low, self.high, *(self.values or ()))):
            raise fault("whole", "needs whole numbers for low, high and any values")
        return self


class CampaignRequest(Input):
    name: Name | None = None
    tags: Annotated[list[Tag], Field(max_length=50)] = Field(default_factory=list)
    """Given to every run."""
    problems: Annotated[dict[Tag, dict[str, Any]], Field(min_length=1)]
    """By name."""
    search: dict[str, Any] = Field(default_factory=dict)
    grid: Omitted[dict[Path, Annotated[list[Any], Field(min_length=1)]]] = None
    """Values to cross, by their dotted path in a request, such as `search.population`."""
    variants: Omitted[Annotated[list[dict[Path, Any]], Field(min_length=1)]] = None
    """In place of a grid, the settings of each cell. `only` names the one problem that a variant is for."""
    repeats: Annotated[Integer, Field(ge=1)] = 1
    """Repeat r, counted from 0, uses the seed plus r in every cell."""
    references: Omitted[dict[Tag, Reference]] = None
    """By the name of a problem, a design to compare its cells' best designs with."""
    ranges: Omitted[Annotated[dict[Path, Range], Field(min_length=1, max_length=MOST_RANGES)]] = None
    """Settings to sample together, by their dotted path. Each sample is crossed with the grid or the variants."""
    samples: Omitted[Annotated[Integer, Field(ge=1, le=MOST_CELLS)]] = None
    """How many to draw from the ranges."""
    sampling: Omitted[Literal["latin-hypercube", "sobol"]] = None
    """By default a Latin hypercube. A Sobol sequence needs a power of 2 for `samples`."""

    @model_validator(mode="after")
    def _check_sampling(self) -> Self:
        if not self.ranges and (self.samples or self.sampling):
            raise fault("samples" if self.samples else "sampling", "has no meaning without ranges", "no_meaning")
        if self.ranges and not self.samples:
            raise fault("samples", "is required with ranges", "required")
        if self.sampling == "sobol" and self.samples and self.samples.bit_count() > 1:
            above = 2 ** self.samples.bit_length()
            raise fault("samples", f"must be a power of 2 for a Sobol sequence, such as {above // 2} or {above}")
        for path, each in (self.ranges or {}).items():
            if each.values is not None and len(each.values) != self.samples:
                raise fault(f"ranges.{path}.values", f"needs one for each of the {self.samples} samples")
            if any(path in settings for settings in (self.grid or {}, *(self.variants or ()))):
                raise fault(f"ranges.{path}", "is also set by the grid or a variant. Keep one of the two")
        return self


def setting_name(path: str) -> str:
    """A dotted path without the start that it shares with most others."""
    return re.sub(r"^(problem\.(constraints\.)?|search\.(method\.options\.)?)", "", path)


def setting_value(value: object) -> str:
    text = printable(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str))
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"


def settings_in_words(settings: Mapping[str, Any], paths: Iterable[str]) -> str:
    return ", ".join(f"{setting_name(path)} {setting_value(settings[path])}" for path in paths if path in settings)


def differing_paths(settings: Sequence[Mapping[str, Any]]) -> list[str]:
    """Those in which some cells differ, with the problem's first."""
    paths = sorted(dict.fromkeys(path for each in settings for path in each), key=lambda path: not of_problem(path))
    return [path for path in paths if any(each.get(path, ...) != settings[0].get(path, ...) for each in settings)]


def of_problem(path: str) -> bool:
    return path.startswith("problem.")


class Failures(Output):
    """Failed runs with the same code, whose messages blame the same field first."""

    count: int
    code: str
    message: str
    """That of the first of them."""


class CampaignSize(Output):
    total: int
    """The number of runs."""
    cells: int


class Campaign(CampaignSize):
    id: str
    name: str | None
    state: State
    """A campaign succeeds once all its runs have ended, unless every one of them failed."""
    counts: dict[State, int]
    seed: int
    created_at: datetime
    finished_at: datetime | None
    failures: Omitted[list[Failures]] = None
    """If the campaign has failed, the commonest reasons for which its runs did."""


class Figure(Output):
    label: str
    unit: str
    """Empty for a ratio, and for a length in a problem without `units`."""
    value: float | None = None

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


class CellSummary(Output):
    """The figures from `best` to `worst` are over the feasible runs."""

    problem: str
    parameters: dict[str, Any]
    runs: int
    """That have come to their end: the feasible, the infeasible and the failed."""
    feasible: int
    infeasible: int
    failed: int
    cancelled: int
    pending: int
    feasible_share: float | None
    reached_share: float | None
    """Of the runs, those whose metric is at most `search.target`."""
    best: float | None
    median: float | None
    mean: float | None
    std: float | None
    """The sample standard deviation."""
    worst: float | None
    best_design_id: str | None
    generations: int | None = None
    """How many the best run had."""
    generations_to_converge: int | None = None
    """How many it needed to come within 1 % of its final metric."""
    reference_r: float | None = None
    """Pearson's, between the parameters of the best design and those of the problem's reference."""
    improvement: float | None = None
    """The share of the reference's metric by which the best design's is lower."""
    figures: dict[str, Figure] = Field(default_factory=dict)
    """Those that the best design has. Without a design there is only `metric`, to say what the cell minimises."""


class Friedman(Output):
    statistic: float | None
    p: float | None
    repeats: int
    """Those in which every cell's run has come to its end."""
    mean_ranks: list[float]
    """For each of the comparison's `cells`. Rank 1 is the best, and runs without a design tie for last."""


class RankPair(Output):
    first: int
    second: int
    """Places in the summary's `cells`."""
    z: float
    """Negative if the first is the better."""
    p: float
    p_holm: float


class Correlation(Output):
    first: int
    second: int
    r: float | None
    """Pearson's, between the lengths of the two cells' best designs. Null if they are of different families."""


class Comparison(Output):
    problem: str
    cells: list[int]
    friedman: Friedman
    pairs: list[RankPair]
    correlations: list[Correlation]
    wins: list[int] = Field(default_factory=list)
    """For each of `cells`, the pairs in which it is the better with `p` below 0.05."""
    wins_holm: list[int] = Field(default_factory=list)
    """The same by `p_holm`."""


class Summary(Output):
    cells: list[CellSummary]
    comparisons: list[Comparison]
    """For each problem that has more than one cell."""
    failures: list[Failures] = Field(default_factory=list)
    """The commonest reasons for which runs failed."""
