"""A given linkage, and what can be said about its motion."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypedDict

from pydantic import BaseModel, Field, model_validator

from linkwright.models.base import Bounds, IfSound, Input, Integer, Number, Omitted, Output, Point
from linkwright.models.design import Check
from linkwright.models.equipment import MOST_LOADS, Coordinate, Duty, Gears, Masses, RangedLoad, Struts
from linkwright.models.linkage import (
    MOST_JOINTS,
    MOST_LINKS,
    Bodies,
    Direction,
    GivenSlide,
    Links,
    Pair,
    PosedLinkage,
)
from linkwright.models.names import PartName
from linkwright.models.rules import Units
from linkwright.models.timing import MOST_POINTS

Grashof = Literal["crank-rocker", "double-crank", "rocker-crank", "double-rocker", "change-point", "triple-rocker"]


class Pose(Output):
    """Rates are for an input that grows by a radian or a unit of length in a second. Null has no bound."""

    crank_angle_deg: Omitted[float] = None
    """Here and below, it is left out if there is no crank."""
    input_value: float = 0.0
    """A strut's length, or else the input's change from the given pose."""
    joints: dict[str, Pair]
    velocities: dict[str, Pair | None] = Field(default_factory=dict)
    accelerations: dict[str, Pair | None] = Field(default_factory=dict)
    slide_angles_deg: list[float] = Field(default_factory=list)
    """The direction of each of the linkage's slides."""
    output: float | None = None
    """The output link's direction in degrees, or how far the output joint is along its guide."""
    output_velocity: Omitted[float] = None
    output_acceleration: Omitted[float] = None
    """In radians or in length."""
    struts: Omitted[dict[str, float]] = None
    """The length of each."""
    strut_angles_deg: Omitted[dict[str, float]] = None
    """The transmission angle of each."""
    leverage_ratios: Omitted[dict[str, float | None]] = None
    """The tracer's vertical travel over each strut's."""
    instant_centres: Omitted[dict[str, Pair | None]] = None
    """Of the links that were asked for. Null is at infinity."""
    coupler_angle_deg: Omitted[float] = None
    """The direction of the link that carries the tracer: from its first pin to its second, or else of its slot."""
    transmission_angle_deg: float
    """The least over all the dyads."""
    tracer_velocity: Pair | None
    tracer_acceleration: Pair | None
    input_force: Omitted[float] = None
    """The force or the torque that the input must give, in the sense in which its value grows."""
    shaking_force: Omitted[Pair] = None
    """With a speed: what the masses' inertia does to the frame."""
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
    """Over the analysis's `input_range`. Null has no bound."""

    peak_input_force: float | None = None
    """In size. A torque is in newtons times the unit of length."""
    peak_crank_torque: float | None
    """The same, if the crank is the input."""
    crank_angle_deg: Omitted[float] = None
    input_value: float = 0.0
    """Where that is."""
    rms_input_force: Omitted[float] = None
    peak_pin_forces: dict[str, float | None]
    least_mechanical_advantage: float | None
    peak_power_w: Omitted[float] = None
    mean_power_w: Omitted[float] = None
    peak_shaking_force: Omitted[float] = None
    flywheel_inertia: Omitted[float] = None
    """On the input, in kilograms times the unit squared. It keeps the speed within `unevenness`."""
    unevenness: Omitted[float] = None


class StrutRange(Output):
    """Over the analysis's `input_range`."""

    lengths: Pair
    min_transmission_angle_deg: Omitted[float] = None
    """A strut that is held has none."""
    spring_forces: Omitted[Pair] = None
    leverage_ratios: Omitted[Pair] = None
    """At its longest, and at its shortest."""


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
    crank_angle_deg: Omitted[float] = None
    input_value: float = 0.0
    holes: list[HoleShare]
    """The one that matters most comes first."""


class LimitPosition(Output):
    link: str
    """What can go no further: the `crank`, another `input`, the `output`, or a strut by its name."""
    crank_angle_deg: Omitted[float] = None
    input_value: float = 0.0
    joints: dict[str, Pair]


class StraightStroke(Output):
    crank_angles_deg: Omitted[Pair] = None
    input_values: Omitted[Pair] = None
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
    crank_range_deg: Omitted[Pair] = None
    """The crank's limits, or one whole cycle from the given pose."""
    input_limits: Omitted[Pair] = None
    """The input's values at those two ends. The poses run from one to the other."""
    input_range: Omitted[Pair] = None
    """Those between which the peaks are taken."""
    input_turns: bool = True
    """If so, its values are degrees and its force is a torque."""
    units: Omitted[Units] = None
    speed_rpm: Omitted[float] = None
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
    strut_ranges: Omitted[dict[str, StrutRange]] = None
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


class GivenLinkage(Input):
    """A linkage in one pose. The other fields of a design, a cognate or an analysis may be left in."""

    mechanism: PartName = "custom"
    """A four-link family needs no `links`. A classic linkage, such as `jansen`, needs nothing but its name."""
    joints: Omitted[Annotated[dict[PartName, Point], Field(max_length=MOST_JOINTS)]] = None
    links: Omitted[Links] = None
    slides: Omitted[Annotated[list[GivenSlide], Field(max_length=MOST_LINKS)]] = None
    output: Omitted[Coordinate] = None
    guide_angle_deg: Omitted[Direction] = None
    slot_angle_deg: Omitted[Direction] = None
    input: Omitted[Coordinate] = None
    """What is driven: a link or two, a strut, or a joint. By default the crank."""
    struts: Omitted[Struts] = None
    gears: Omitted[Gears] = None
    masses: Omitted[Masses] = None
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
            *AnalysisRequest.model_fields,
            "source_id",
            "scale",
            "mirrored",
            "refitted",
        }
        return {name: value for name, value in data.items() if name in cls.__pydantic_fields__ or name not in written}


class AnalysisRequest(Duty, GivenLinkage):
    """A linkage in one pose, and what to find out. A design's other fields may be left in."""

    steps: Annotated[Integer, Field(ge=2, le=36_000)] = 360
    """The number of poses."""
    straight_tolerance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How far a straight stroke may deviate. By default 0.5 % of the size of the tracer's curve."""
    hole_tolerance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How far from its place each hole may be."""
    loads: Omitted[Annotated[list[RangedLoad], Field(max_length=MOST_LOADS)]] = None
    input_range: Omitted[Bounds] = None
    """The peaks cover only these values of the input. A design brings those that its problem asked for."""
    unevenness: Omitted[Annotated[Number, Field(ge=1e-6, le=2)]] = None
    """For the flywheel: the greatest speed less the least, over the mean. By default 0.05."""
    instant_centres: Omitted[Annotated[list[PartName], Field(max_length=MOST_LINKS)]] = None
    """The links whose instant centres the poses are to have."""


class MachineOptions(TypedDict, total=False):
    """The further keywords of `analyze`. `AnalysisRequest` describes them."""

    units: Units | None
    loads: Sequence[Mapping[str, Any]] | None
    gravity: Pair | None
    link_density: float | None
    speed_rpm: float | None
    unevenness: float | None
    input_range: Pair | None
    instant_centres: Sequence[str] | None


def with_options(mechanism: object, **options: object) -> object:
    """The body of an analysis, from a document, a model or a classic's name."""
    document = {"mechanism": mechanism} if isinstance(mechanism, str) else mechanism
    document = document.model_dump() if isinstance(document, BaseModel) else document
    given = {name: value for name, value in options.items() if value is not None}
    return {**document, **given} if isinstance(document, Mapping) else document
