"""Questions to the archive, and its answers."""

from datetime import UTC, datetime
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from linkwright.models.base import Input, Integer, Output
from linkwright.models.design import Design, quantities_of
from linkwright.models.job import State
from linkwright.models.mechanisms import Named
from linkwright.models.problem import Problem
from linkwright.models.request import Name, Tag
from linkwright.models.rules import Task

Figure = Literal["size", "material", "sensitivity", "swept_width", "swept_height", "peak_input_force"]
FIGURES: tuple[Figure, ...] = get_args(Figure)
"""Each has a column in the archive, two filters and a sort order."""
Sort = Literal["newest", "relative_rms", Figure]


def figures_of(design: Design) -> dict[str, float | None]:
    known = vars(design) | quantities_of(design)
    return {name: known.get(name) for name in FIGURES}


def _in_utc(moment: datetime) -> datetime:
    try:
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except OverflowError:
        raise ValueError("the time is out of range") from None


def _as_a_date(value: object) -> object:
    """Left to itself, pydantic reads bare digits as seconds since 1970."""
    try:
        return datetime.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(
            f"should be a date or a time such as 2026-01-31 or 2026-01-31T09:30Z, not {value!r:.40}"
        ) from None


Moment = Annotated[datetime, BeforeValidator(_as_a_date), AfterValidator(_in_utc)]
Bound = Annotated[float, Field(allow_inf_nan=False)] | None


class SharedFilter(Input):
    """What both jobs and designs are found by. A job passes the bounds if one of its designs does."""

    name: Name | None = None
    """Text in the job's name. Case, accents and spaces are ignored."""
    task: Task | None = None
    tag: Tag | None = None
    campaign: Tag | None = None
    in_campaign: bool | None = None
    """False leaves out the runs of campaigns."""
    max_relative_rms: Bound = None
    min_transmission_angle_deg: Bound = None
    min_size: Bound = None
    max_size: Bound = None
    min_material: Bound = None
    max_material: Bound = None
    min_sensitivity: Bound = None
    max_sensitivity: Bound = None
    min_swept_width: Bound = None
    max_swept_width: Bound = None
    min_swept_height: Bound = None
    max_swept_height: Bound = None
    min_peak_input_force: Bound = None
    max_peak_input_force: Bound = None

    def bounds(self, name: str) -> tuple[float | None, float | None]:
        return getattr(self, f"min_{name}", None), getattr(self, f"max_{name}", None)


class JobFilter(SharedFilter):
    state: State | None = None


class DesignFilter(SharedFilter):
    mechanism: Literal[Named, "custom"] | None = None
    job: Tag | None = None
    method: Tag | None = None
    """One of the job's methods."""
    full_rotation: bool | None = None
    since: Moment | None = None
    """A date or a time, in UTC unless it says otherwise."""
    until: Moment | None = None
    min_ground: Bound = None
    max_ground: Bound = None
    min_crank: Bound = None
    max_crank: Bound = None
    min_coupler: Bound = None
    max_coupler: Bound = None
    min_rocker: Bound = None
    max_rocker: Bound = None
    min_offset: Bound = None
    max_offset: Bound = None
    min_arm: Bound = None
    max_arm: Bound = None
    sort: Sort = "newest"
    """A figure sorts from the least, and the designs that lack it come last."""


class ShapeQuery(Input):
    problem: Problem
    limit: Annotated[Integer, Field(ge=1, le=50)] = 10


class Match(Design):
    """A past design, fitted onto a new problem and verified there."""

    source_id: str
    scale: float
    """Its lengths over its source's."""
    mirrored: bool
    refitted: bool = False
    """Whether its proportions were changed too. No joint then moved by more than a quarter of the linkage's size."""


class Tally(Output):
    """What an import or a pruning did."""

    jobs: int = 0
    designs: int = 0
    campaigns: int = 0
    kept: int = 0
    skipped: int = 0
    """Jobs, campaigns and kept designs that were there already."""
