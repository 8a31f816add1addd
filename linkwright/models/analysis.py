"""A given mechanism, and what can be said about its motion."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, model_validator

from linkwright.models.base import Input, Integer, Number, Omitted, Output, Point
from linkwright.models.design import Design
from linkwright.models.problem import Family

Grashof = Literal["crank-rocker", "double-crank", "rocker-crank", "double-rocker", "change-point", "triple-rocker"]
Pair = tuple[float, float]
Direction = Annotated[Number, Field(ge=-1e6, le=1e6)]


class Pose(Output):
    crank_angle_deg: float
    joints: dict[str, Pair]
    coupler_angle_deg: float
    """The direction from the crank pin to the rocker pin or the slider pin, or of the slot."""
    transmission_angle_deg: float
    tracer_velocity: Pair | None
    """At a crank speed of 1 rad/s. Null where it is unbounded."""
    tracer_acceleration: Pair | None


class LimitPosition(Output):
    link: Literal["crank", "output"]
    """The one that can go no further. The output is the rocker, the slider or the slot."""
    crank_angle_deg: float
    joints: dict[str, Pair]


class StraightStroke(Output):
    crank_angles_deg: Pair
    start: Pair
    end: Pair
    length: float
    max_deviation: float
    """From the segment between `start` and `end`."""


class Analysis(Output):
    mechanism: Family
    lengths: dict[str, float]
    grashof: Omitted[Grashof] = None
    full_rotation: bool
    crank_range_deg: Pair
    """The crank's limits, or one whole cycle from the given pose."""
    min_transmission_angle_deg: float
    limit_positions: list[LimitPosition]
    time_ratio: float | None
    """The crank's travel in the output's slow stroke over that in its quick one, if the output has two strokes."""
    straight_tolerance: float
    straight_strokes: list[StraightStroke]
    """Longest first. They do not overlap."""
    warnings: list[str]
    poses: list[Pose]


class Cognate(Output):
    """Another mechanism with the same coupler curve, shown with its tracer where the original has it."""

    mechanism: Family
    joints: dict[str, Pair]
    guide_angle_deg: Omitted[float] = None
    lengths: dict[str, float]
    grashof: Omitted[Grashof] = None
    full_rotation: bool
    """Whether a crank that turns fully can drive it."""
    crank_range_deg: Omitted[Pair] = None
    min_transmission_angle_deg: float
    """Over all that its crank can reach."""
    same_timing: bool
    """Whether its crank turns in step with the original's."""
    crank_angles_deg: list[float] | None
    """At the design's targets, if its crank gets from the first to the last without reversing."""


class Linkage(Input):
    """A mechanism in one pose. The other fields of a design or a cognate may be left in."""

    mechanism: Family
    joints: dict[str, Point]
    guide_angle_deg: Omitted[Direction] = None
    slot_angle_deg: Omitted[Direction] = None
    steps: Annotated[Integer, Field(ge=2, le=36_000)] = 360
    """The number of poses."""
    straight_tolerance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How far a straight stroke may deviate. By default 0.5 % of the size of the tracer's curve."""

    @model_validator(mode="before")
    @classmethod
    def _drop_what_follows_from_the_joints(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        derived = (
            Design.model_fields.keys() | {"source_id", "scale", "mirrored"} | Cognate.model_fields.keys()
        ) - cls.__pydantic_fields__.keys()
        return {name: value for name, value in data.items() if name not in derived}


def with_options(mechanism: object, steps: int | None, straight_tolerance: float | None) -> object:
    """The body of an analysis."""
    document = mechanism.model_dump() if isinstance(mechanism, BaseModel) else mechanism
    options = {"steps": steps, "straight_tolerance": straight_tolerance}
    given = {name: value for name, value in options.items() if value is not None}
    return {**document, **given} if isinstance(document, Mapping) else document
