"""A given linkage, and what can be said about its motion."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from linkwright.models.base import IfSound, Input, Integer, Number, Omitted, Output, Point
from linkwright.models.design import Check
from linkwright.models.linkage import (
    MOST_JOINTS,
    MOST_LINKS,
    Bodies,
    Direction,
    GivenSlide,
    Links,
    Pair,
    PartName,
    PosedLinkage,
)
from linkwright.models.timing import MOST_POINTS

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
    crank_torque: Omitted[float] = None
    """Under a load: what the motor must give, counter-clockwise. It is left out where it has no bound."""
    pin_forces: Omitted[dict[str, float | None]] = None
    """The greatest force between each pin and any one of its links. Null has no bound."""
    mechanical_advantage: Omitted[float] = None
    """A force over that at the crank's pin which it takes, or the output's torque over the crank's."""
    stray: Omitted[float] = None
    """With a hole tolerance: the furthest that the tracer, or else the output, can be from its place."""


class WorkingStroke(Output):
    """The crank's travel from a design's first target to its last."""

    crank_angles_deg: Pair
    min_transmission_angle_deg: float


class Forces(Output):
    """The peaks over the working stroke of a crank that rocks, or else over its whole range. Null has no bound."""

    peak_crank_torque: float | None
    """In size."""
    crank_angle_deg: float
    """Where that is."""
    peak_pin_forces: dict[str, float | None]
    least_mechanical_advantage: float | None


class HoleShare(Output):
    link: str
    joint: str
    share: float
    """Of the mean square of the stray."""


class Stray(Output):
    """What holes that are out of place do to the tracer, or else to the output, where in the motion that is worst."""

    of: Literal["tracer", "output"]
    hole_tolerance: float
    worst: float
    """If every hole is off by the whole tolerance, in the worst direction."""
    rms: float
    """If each hole has a normal error in x and in y, of which the tolerance is three standard deviations."""
    crank_angle_deg: float
    holes: list[HoleShare]
    """The one that matters most comes first."""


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
    """Over that whole range, and so 0 for a crank that rocks."""
    working_stroke: Omitted[WorkingStroke] = None
    """For a design."""
    limit_positions: list[LimitPosition]
    output_range: Omitted[Pair] = None
    """The least and the greatest value of the output."""
    time_ratio: float | None
    """The crank's travel in the output's slow stroke over that in its quick one, if the output has two strokes."""
    straight_tolerance: Omitted[float] = None
    straight_strokes: list[StraightStroke]
    """Longest first. They do not overlap."""
    forces: Omitted[Forces] = None
    stray: Omitted[Stray] = None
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


class Load(Input):
    """It is the same in every pose."""

    force: Omitted[Point] = None
    """On the tracer."""
    output: Omitted[Number] = None
    """A counter-clockwise torque on an output that turns, or a force along the guide on one that slides."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.force is None) == (self.output is None):
            raise ValueError("needs either force or output")
        if not (self.output or any(self.force or ())):
            raise ValueError("is zero")
        return self


class GivenLinkage(Input):
    """A linkage in one pose. The other fields of a design, a cognate or an analysis may be left in."""

    mechanism: PartName = "custom"
    """A four-link family needs no `links`. A classic linkage, such as `jansen`, needs nothing but its name."""
    joints: Omitted[Annotated[dict[PartName, Point], Field(max_length=MOST_JOINTS)]] = None
    links: Omitted[Links] = None
    slides: Omitted[Annotated[list[GivenSlide], Field(max_length=MOST_LINKS)]] = None
    output: Omitted[PartName] = None
    guide_angle_deg: Omitted[Direction] = None
    slot_angle_deg: Omitted[Direction] = None
    bodies: Omitted[Bodies] = None
    crank_angles_deg: IfSound[Annotated[list[Direction], Field(min_length=2, max_length=MOST_POINTS)]] = None
    """A design's angles at its targets."""
    lengths: IfSound[dict[str, Number]] = None
    dimensions: IfSound[dict[str, dict[str, Point]]] = None
    """The joints state the linkage. Lengths and dimensions are only compared with them."""

    @model_validator(mode="before")
    @classmethod
    def _drop_what_follows_from_the_joints(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        written = {
            *Check.model_fields,
            *Cognate.model_fields,
            *Analysis.model_fields,
            "source_id",
            "scale",
            "mirrored",
        }
        return {name: value for name, value in data.items() if name in cls.__pydantic_fields__ or name not in written}


class AnalysisRequest(GivenLinkage):
    """A linkage in one pose, and what to find out. A design's other fields may be left in."""

    steps: Annotated[Integer, Field(ge=2, le=36_000)] = 360
    """The number of poses."""
    straight_tolerance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How far a straight stroke may deviate. By default 0.5 % of the size of the tracer's curve."""
    load: Omitted[Load] = None
    hole_tolerance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How far from its place each hole may be."""


def with_options(mechanism: object, **options: object) -> object:
    """The body of an analysis, from a document, a model or a classic's name."""
    document = {"mechanism": mechanism} if isinstance(mechanism, str) else mechanism
    document = document.model_dump() if isinstance(document, BaseModel) else document
    given = {name: value for name, value in options.items() if value is not None}
    return {**document, **given} if isinstance(document, Mapping) else document
