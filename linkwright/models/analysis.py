"""A given linkage, and what can be said about its motion."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, model_validator

from linkwright.models.base import Input, Integer, Number, Omitted, Output, Point
from linkwright.models.design import Design
from linkwright.models.linkage import (
    MOST_JOINTS,
    MOST_LINKS,
    Direction,
    GivenSlide,
    Links,
    Pair,
    PartName,
    PosedLinkage,
)

Grashof = Literal["crank-rocker", "double-crank", "rocker-crank", "double-rocker", "change-point", "triple-rocker"]


class Pose(Output):
    """Velocities and accelerations are for a crank speed of 1 rad/s, and are null where they are unbounded."""

    crank_angle_deg: float
    joints: dict[str, Pair]
    velocities: dict[str, Pair | None] = Field(default_factory=dict)
    slide_angles_deg: list[float] = Field(default_factory=list)
    """The direction of each of the linkage's slides."""
    output: float | None = None
    """The output link's direction in degrees, or how far the output joint is along its guide."""
    coupler_angle_deg: Omitted[float] = None
    """The direction of the link that carries the tracer: from its first pin to its second, or else of its slot."""
    transmission_angle_deg: float
    """The least over all the dyads."""
    tracer_velocity: Pair | None
    tracer_acceleration: Pair | None


class LimitPosition(Output):
    link: Literal["crank", "output"]
    """The one that can go no further."""
    crank_angle_deg: float
    joints: dict[str, Pair]


class StraightStroke(Output):
    crank_angles_deg: Pair
    start: Pair
    end: Pair
    length: float
    max_deviation: float
    """From the segment between `start` and `end`."""


class Analysis(PosedLinkage):
    joints: dict[str, Pair] = Field(default_factory=dict)
    """The given pose."""
    lengths: dict[str, float]
    dimensions: dict[str, dict[str, Pair]] = Field(default_factory=dict)
    grashof: Omitted[Grashof] = None
    full_rotation: bool
    crank_range_deg: Pair
    """The crank's limits, or one whole cycle from the given pose."""
    min_transmission_angle_deg: float
    limit_positions: list[LimitPosition]
    output_range: Omitted[Pair] = None
    """The least and the greatest value of the output."""
    time_ratio: float | None
    """The crank's travel in the output's slow stroke over that in its quick one, if the output has two strokes."""
    straight_tolerance: Omitted[float] = None
    straight_strokes: list[StraightStroke]
    """Longest first. They do not overlap."""
    warnings: list[str]
    poses: list[Pose]


class Cognate(PosedLinkage):
    """Another mechanism with the same coupler curve, shown with its tracer where the original has it."""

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


class AnalysisRequest(Input):
    """A linkage in one pose. The other fields of a design, a cognate or an analysis may be left in."""

    mechanism: PartName = "custom"
    """A four-link family needs no `links`. A classic linkage, such as `jansen`, needs nothing but its name."""
    joints: Omitted[Annotated[dict[PartName, Point], Field(max_length=MOST_JOINTS)]] = None
    links: Omitted[Links] = None
    slides: Omitted[Annotated[list[GivenSlide], Field(max_length=MOST_LINKS)]] = None
    output: Omitted[PartName] = None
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
        written = {
            *Design.model_fields,
            *Cognate.model_fields,
            *Analysis.model_fields,
            "source_id",
            "scale",
            "mirrored",
        }
        return {name: value for name, value in data.items() if name in cls.__pydantic_fields__ or name not in written}


def with_options(mechanism: object, steps: int | None, straight_tolerance: float | None) -> object:
    """The body of an analysis, from a document, a model or a classic's name."""
    document = {"mechanism": mechanism} if isinstance(mechanism, str) else mechanism
    document = document.model_dump() if isinstance(document, BaseModel) else document
    options = {"steps": steps, "straight_tolerance": straight_tolerance}
    given = {name: value for name, value in options.items() if value is not None}
    return {**document, **given} if isinstance(document, Mapping) else document
