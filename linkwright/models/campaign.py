"""A parameter study, and what it finds."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from linkwright.models.base import Input, Integer, Number, Omitted, Output, storable
from linkwright.models.job import State
from linkwright.models.request import Name, Tag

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


class CampaignSize(Output):
    total: int
    """The number of runs."""
    cells: int


class Campaign(CampaignSize):
    id: str
    name: str | None
    state: State
    """A campaign succeeds once all its runs have ended, however they did."""
    counts: dict[State, int]
    seed: int
    created_at: datetime
    finished_at: datetime | None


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
