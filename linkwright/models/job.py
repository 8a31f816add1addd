"""A search, as the service and the library report it."""

from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

from pydantic import Field, computed_field

from linkwright.models.base import Omitted, Output, fields_in
from linkwright.models.design import Design

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
OPEN_STATES: tuple[State, ...] = ("queued", "running")

Item = TypeVar("Item")


class FrontPoint(Output):
    metric: float
    figure: float
    """Of the problem's `trade_off`."""


class Progress(Output):
    fraction: float
    """An estimate, from 0 to 1, that falls only if an upgrade restarts the job."""
    evaluations: int
    best: float | None
    """The metric of the best feasible mechanism so far."""
    design: Omitted[Design] = None
    """While the job runs, its best design so far. It is verified, but not stored, and so has no id."""
    front: Omitted[list[FrontPoint]] = None
    """While a trade-off runs, its front so far, best metric first. These figures are not verified yet."""


class Failure(Output):
    code: str
    message: str

    @computed_field  # type: ignore[prop-decorator]
    @property
    def fields(self) -> list[str]:
        """The fields of the request that the message speaks of, as it spells them."""
        return fields_in(self.message)


class Suggestion(Output):
    """One of a job's notes, in a form that a program can try."""

    note: str
    changes: dict[str, Any]
    """Fields of the problem with their new values. Those under `constraints` replace single constraints."""
    start: Omitted[dict[str, Any]] = None
    """The linkage that the note quotes. As the new job's `search.start`, it makes that job at least as good."""


class Advice(Output):
    notes: list[str] = Field(default_factory=list)
    """What limits the designs, and what a change to the problem would gain, in words."""
    suggestions: list[Suggestion] = Field(default_factory=list)


class HistoryRow(Output):
    """One island after one generation. Rows thin out as a run grows long."""

    island: int
    generation: int
    evaluations: int
    """Spent on this island so far."""
    best: float | None
    mean: float | None
    """Of the metric, over the island's feasible members."""
    feasible_share: float
    migrants_in: int
    """Elites received since the island's previous row."""


class _Job(Output):
    id: str
    state: State
    request: dict[str, Any]
    """With every default filled in. Posted again, it gives the same designs."""
    chosen: Omitted[list[str]] = None
    """The dotted paths of the fields that the user gave. Jobs from before release 0.3 have none."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    progress: Progress
    designs: list[Design]
    """Best first. A cancelled job keeps the best found so far."""
    failure: Failure | None
    campaign_id: str | None = None
    release: str | None = None
    """The release of linkwright that ran it, or has accepted it."""


class Job(Advice, _Job):
    pass


class _Result(Output):
    request: dict[str, Any]
    """With every default filled in."""
    designs: list[Design]
    evaluations: int
    history: list[HistoryRow]


class Result(Advice, _Result):
    """What `linkwright.solve` returns."""


class Page(Output, Generic[Item]):
    items: list[Item]
    next: str | None = None
    """The cursor of the next page, if there is one."""


class Option(Output):
    default: Any
    description: str


class PartInfo(Output):
    name: str
    description: str
    source: str
    options: dict[str, Option]


class MethodInfo(Output):
    name: str
    description: str
    source: str
    formulation: str
    optimizer: str
    constraint_handling: str
    polish: bool
    options: dict[str, Option]
    defaults: dict[str, int | None]
    """For the fields of `search` that the request leaves out."""


class Methods(Page[MethodInfo]):
    parts: dict[str, list[PartInfo]]
    """What a method's `formulation`, `optimizer` and `constraint_handling` can be."""
