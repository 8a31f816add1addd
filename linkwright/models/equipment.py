"""What makes a machine of a linkage: its struts, gears and masses, and the loads on it."""

import math
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

from linkwright.models.base import Bounds, Input, Integer, Number, Omitted, Point, Positive, fault
from linkwright.models.names import PartName
from linkwright.models.rules import Units

MOST_STRUTS, MOST_GEARS, MOST_MASSES, MOST_LOADS = 16, 16, 64, 16
MOST_SEARCHED_STRUTS, MOST_SEARCHED_MASSES, MOST_SEARCHED_LOADS = 4, 16, 8
METRES: dict[Units, float] = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
GRAVITY = (0.0, -9.80665)

Moderate = Annotated[Number, Field(ge=-1e15, le=1e15)]
"""Products of several such figures stay finite."""
Ordinal = Annotated[Integer, Field(ge=1)]
Coordinate = Annotated[
    Annotated[PartName, Tag("<one>")] | Annotated[list[PartName], Field(min_length=2, max_length=2), Tag("<two>")],
    Discriminator(lambda value: "<two>" if isinstance(value, list | tuple) else "<one>"),
]
"""What grows and shrinks as a linkage moves: a link's turn, on the ground or on a second link, a strut's length, or a
joint's travel."""


class Strut(Input):
    """A cylinder, a spring or a shock. It removes no freedom, but its stroke stops the motion."""

    joints: tuple[PartName, PartName]
    """Its base and its end."""
    closed: Annotated[Number, Field(ge=0)]
    """Its least length."""
    stroke: Positive
    force: Moderate = 0.0
    """With which it pushes its ends apart at its full length, in newtons. A negative force pulls."""
    progression: Annotated[Number, Field(ge=0, le=1e6)] = 1.0
    """Its force when closed, over that at its full length. Between them the force is linear."""


class Gear(Input):
    """A pair of gears, a belt, a rack, or a second motor in step."""

    driver: Coordinate
    follower: Coordinate
    ratio: Annotated[Number, Field(ge=-1e6, le=1e6)]
    """The follower's change over the driver's, each in degrees or in the unit of length. 0 holds the follower."""


class Mass(Input):
    link: PartName
    kg: Annotated[Moderate, Field(ge=0)]
    at: Point
    """Its centre in the given pose, or in a problem at the first target."""
    inertia: Annotated[Moderate, Field(ge=0)] = 0.0
    """About that centre, in kilograms times the unit of length squared."""


Struts = Annotated[dict[PartName, Strut], Field(max_length=MOST_STRUTS)]
Gears = Annotated[list[Gear], Field(max_length=MOST_GEARS)]
Masses = Annotated[list[Mass], Field(max_length=MOST_MASSES)]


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


class LinkLoad(Input):
    """A force that keeps its direction, or a counter-clockwise torque, or both."""

    link: PartName
    at: Omitted[Point] = None
    """Where the force acts, in the given pose."""
    force: Omitted[tuple[Moderate, Moderate]] = None
    torque: Omitted[Moderate] = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.force is None and self.torque is None:
            raise ValueError("needs a force or a torque")
        return self


class RangedLoad(LinkLoad):
    input_range: Omitted[Bounds] = None
    """The values of the input at which it acts, if not at all of them."""

    @model_validator(mode="after")
    def _check_its_place(self) -> Self:
        if self.force and not self.at:
            raise fault("at", "is required, to say where the force acts", "required")
        return self


class TargetedLoad(LinkLoad):
    """Its `link` may also name a joint, such as a slider's pin. The force then acts there, wherever that is placed."""

    targets: Omitted[tuple[Ordinal, Ordinal]] = None
    """The first and the last target between which it acts, counted from 1. Over a whole turn that may wrap round."""


class WantedStrut(Input):
    """A strut whose ends the search may place, and whose force it may choose."""

    between: tuple[PartName, PartName]
    """Each is a joint, or a link that gets the new joint `NAME_base` or `NAME_end`."""
    closed: Annotated[Number, Field(ge=0)]
    stroke: Positive
    force: Annotated[
        Annotated[Moderate, Tag("<one>")] | Annotated[tuple[Moderate, Moderate], Tag("<range>")],
        Discriminator(lambda value: "<range>" if isinstance(value, list | tuple) else "<one>"),
    ] = 0.0
    progression: Annotated[Number, Field(ge=0, le=1e6)] = 1.0

    @property
    def forces(self) -> tuple[float, float]:
        """The least and the greatest that it may have."""
        return self.force if isinstance(self.force, tuple) else (self.force, self.force)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.forces[0] > self.forces[1]:
            raise fault("force", "the low bound {:g} is above the high bound {:g}".format(*self.forces))
        return self


class Duty(Input):
    """What an analysis and a problem say alike about the work that a linkage does."""

    units: Omitted[Units] = None
    load: Omitted[Load] = None
    gravity: Omitted[tuple[Moderate, Moderate]] = None
    """In m/s². It acts on the masses, and is [0, -9.80665] by default."""
    link_density: Omitted[Annotated[Moderate, Field(gt=0)]] = None
    """Kilograms for each unit of length. Every bar between two joints of a moving link is then a uniform rod."""
    speed_rpm: Omitted[Annotated[Number, Field(ge=-1e6, le=1e6)]] = None
    """The steady speed of an input that turns. With it, forces include inertia."""

    @property
    def weight(self) -> complex:
        """Of a kilogram, in newtons."""
        return complex(*self.gravity or GRAVITY)

    @property
    def pace(self) -> float:
        """The newtons that give a kilogram an acceleration of one unit of length for each squared radian."""
        return METRES[self.units] * ((self.speed_rpm or 0) * math.tau / 60) ** 2 if self.units else 0.0


class Machine(Duty):
    """What drives the linkage of a problem, and what acts on it. Places are those at the first target."""

    input: Omitted[Coordinate] = None
    """What is driven, if it is not the crank: a strut, a link or two, or a joint. It must move one way throughout."""
    struts: Omitted[Annotated[dict[PartName, WantedStrut], Field(max_length=MOST_SEARCHED_STRUTS)]] = None
    masses: Omitted[Annotated[list[Mass], Field(max_length=MOST_SEARCHED_MASSES)]] = None
    loads: Omitted[Annotated[list[TargetedLoad], Field(max_length=MOST_SEARCHED_LOADS)]] = None

    @property
    def has_other_input(self) -> bool:
        return self.input not in (None, "crank")

    @property
    def input_strut(self) -> WantedStrut | None:
        return (self.struts or {}).get(self.input) if isinstance(self.input, str) else None

    @property
    def has_forces(self) -> bool:
        springs = (any(strut.forces) for strut in (self.struts or {}).values())
        return bool(self.load or self.loads or self.masses or self.link_density or any(springs))

    @property
    def is_a_machine(self) -> bool:
        return bool(self.has_other_input or self.struts or self.has_forces)
