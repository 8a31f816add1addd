"""What a design must satisfy, besides passing its targets."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import ConfigDict, Field, model_validator

from linkwright.models.base import Bounds, Flag, Input, Number, Omitted, OpenBounds, Point, closed, fault
from linkwright.models.linkage import MOST_JOINTS, PartName

BUILDABLE = {"full_rotation": True, "min_transmission_angle_deg": 30.0, "max_length_ratio": 10.0, "max_detour": 0.5}
BUILDABLE_SIZES = 5  # the default `max_length`
LEAST_SENSITIVITY = 1.4
MOST_OBSTACLES, MOST_CORNERS = 16, 128

Polygon = Annotated[list[Point], Field(min_length=3, max_length=MOST_CORNERS)]
Pair = TypeVar("Pair", bound=tuple[str, str])


def spellings(pairs: Mapping[str, Pair]) -> dict[str, Pair]:
    """Each length by its own name, and a distance between two joints also by their names in either order."""
    distances = [pair for pair in pairs.values() if type(pair) is tuple]
    return {**pairs, **{"-".join(pair[::step]): pair for pair in distances for step in (1, -1)}}


class Box(Input):
    """A rectangle. Equal bounds fix the coordinate, and `null` is no bound."""

    x: OpenBounds
    y: OpenBounds

    @classmethod
    def at(cls, point: complex) -> Self:
        return cls(x=(point.real, point.real), y=(point.imag, point.imag))

    def nearest(self, point: complex) -> complex:
        return nearest_between(*common_corners(self), point)


def common_corners(*boxes: Box | None) -> tuple[complex, complex]:
    """The low and the high corner of what some boxes have in common. They may be infinite, or the wrong way round."""
    sides = [(*closed(box.x), *closed(box.y)) for box in boxes if box] or [(-math.inf, math.inf) * 2]
    lefts, rights, bottoms, tops = zip(*sides, strict=True)
    return complex(max(lefts), max(bottoms)), complex(min(rights), min(tops))


def nearest_between(low: complex, high: complex, point: complex) -> complex:
    return complex(min(max(point.real, low.real), high.real), min(max(point.imag, low.imag), high.imag))


class Lengths(Input):
    """`[low, high]` for each length. The distance between two joints of one link can be named `a-b`.

    Among the four-link families, a length that only another family has is ignored.
    """

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, OpenBounds] = Field(init=False)

    ground: Omitted[OpenBounds] = None
    crank: Omitted[OpenBounds] = None
    coupler: Omitted[OpenBounds] = None
    rocker: Omitted[OpenBounds] = None
    arm: Omitted[OpenBounds] = None
    """From the crank pin to the tracer."""
    offset: Omitted[OpenBounds] = None
    """From the crank pivot to a slider's guide, or from the crank pin to a slot."""

    def given(self) -> dict[str, tuple[float, float]]:
        return {name: closed(bounds, least=0) for name, bounds in self if bounds}

    def of(self, pairs: Mapping[str, Pair]) -> dict[Pair, tuple[float, float]]:
        """The bounds on those of some named lengths that have any. Two names for one length both hold."""
        known, found = spellings(pairs), dict[Pair, tuple[float, float]]()
        for name, (low, high) in self.given().items():
            if name in known:
                least, most = found.get(known[name], (low, high))
                found[known[name]] = max(low, least), min(high, most)
        return found

    @classmethod
    def _takes(cls, name: object) -> bool:
        return super()._takes(name) or (isinstance(name, str) and "-" in name and name.isprintable())

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, (low, high) in self.given().items():
            if low < 0:
                raise fault(name, f"a length cannot be negative, and the low bound is {low:g}")
            if high < 0:
                raise fault(name, f"a length cannot be negative, and the high bound is {high:g}")
            if high == 0 and name not in ("arm", "offset") and "tracer" not in name.split("-"):
                raise fault(name, "a link needs some length, and the high bound is 0")
        return self


class Constraints(Input):
    """Any field overrides its default, and `null` turns it off."""

    defaults: Literal["buildable", "none"] = "buildable"
    full_rotation: Flag | None = None
    """The crank can make whole turns. Buildable: true."""
    min_transmission_angle_deg: Annotated[Number, Field(ge=0, lt=90)] | None = None
    """The least acute transmission angle, over the whole turn if one is asked for, else the stroke. Buildable: 30."""
    max_length_ratio: Annotated[Number, Field(ge=1)] | None = None
    """The longest length over the shortest link. Buildable: 10."""
    max_length: Annotated[Number, Field(gt=0)] | None = None
    """A bound on every length. Buildable: 5 diagonals of the box that holds the targets and reaches the pivot boxes."""
    max_relative_length: Omitted[Annotated[Number, Field(ge=1)]] = None
    """For an output that turns: a bound on every length, over the distance from the crank's pivot to the output's.

    Buildable: 5, in place of `max_length`, if boxes leave that distance free.
    """
    max_detour: Annotated[Number, Field(gt=0)] | None = None
    """How far the tracer may swing out between neighbouring targets, as a share of their distance. Buildable: 0.5."""
    direction: Literal["either", "ccw", "cw"] | None = None
    crank_shortest: Flag | None = None
    lengths: Lengths | None = None
    crank_pivot: Box | None = None
    output_pivot: Box | None = None
    """Holds the pivot of the output, such as a four-bar's rocker pivot or a slotted link's block pivot."""
    ground_pivots: Omitted[Box] = None
    """Holds every pivot of the ground."""
    joints: Omitted[Annotated[dict[PartName, Box], Field(max_length=MOST_JOINTS)]] = None
    """Where each of these joints may be at the first target."""
    keep_out: Omitted[Annotated[list[Polygon], Field(max_length=MOST_OBSTACLES)]] = None
    """Polygons that no joint enters, and no bar between two pins of a moving link, throughout the motion."""
    envelope: Box | None = None
    """Holds every joint and the tracer throughout the motion."""
    crank_sweep_deg: Bounds | None = None
    """The crank's travel from the first target to the last."""
    coupler_turn_deg: Bounds | None = None
    """The signed turn of the tracer's link over that travel."""
    stackable: Omitted[Flag] = None
    """The links have an order of layers in which none hits a pin. One loop always has. Buildable: true."""
    pin_clearance: Omitted[Annotated[Number, Field(gt=0)]] = None
    """How near a bar's centre line may come to a pin that passes its layer. By default a sixth of the shortest link."""
    max_sensitivity: Omitted[Annotated[Number, Field(gt=0)]] = None
    """A bound on a design's `sensitivity`."""
    round_to: Omitted[Annotated[Number, Field(gt=0)]] = None
    """Every figure in a design's `dimensions` is a multiple of it."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_sensitivity and self.max_sensitivity < LEAST_SENSITIVITY:
            message = f"cannot be below {LEAST_SENSITIVITY}: one hole alone moves the tracer by the square root of 2"
            raise fault("max_sensitivity", message)
        if self.crank_sweep_deg:
            low, high = self.crank_sweep_deg
            if not (0 <= low <= 360 and high > 0):
                raise fault("crank_sweep_deg", f"the crank travels between 0 and 360 degrees, not {low:g} to {high:g}")
        if (corners := sum(map(len, self.keep_out or ()))) > MOST_CORNERS:
            raise fault(
                "keep_out", f"has {corners} corners in all, and the most is {MOST_CORNERS}. Simplify the outlines"
            )
        return self

    def boxes_of(self, joint: str, is_on_ground: bool, is_output_pivot: bool = False) -> dict[str, Box]:
        """The boxes that hold a joint at the first target, by the names of their fields."""
        boxes = {
            "crank_pivot": self.crank_pivot if joint == "crank_pivot" else None,
            "output_pivot": self.output_pivot if is_output_pivot else None,
            "ground_pivots": self.ground_pivots if is_on_ground else None,
            f"joints.{joint}": (self.joints or {}).get(joint),
        }
        return {name: box for name, box in boxes.items() if box}

    def filled(self, span: float | None, stacks: bool, detour: float | None) -> Self:
        """A copy that states every default.

        `span` is the size from which the default `max_length` follows, or None if the design decides it. `stacks` says
        whether stacking can matter, and `detour` is the default `max_detour`.
        """
        defaults: dict[str, Any] = {}
        if self.defaults == "buildable":
            defaults = BUILDABLE | {"max_detour": detour}
            if span:
                defaults["max_length"] = BUILDABLE_SIZES * span
            elif "max_length" not in self.model_fields_set:
                defaults["max_relative_length"] = float(BUILDABLE_SIZES)
        values = vars(self) | {name: value for name, value in defaults.items() if name not in self.model_fields_set}
        values["direction"] = values["direction"] or "either"
        for flag in ("full_rotation", "crank_shortest"):
            values[flag] = bool(values[flag])
        if stacks:
            given = "stackable" in self.model_fields_set
            values["stackable"] = bool(self.stackable) if given else bool(defaults or self.pin_clearance)
            if self.pin_clearance and not values["stackable"]:
                raise fault("constraints.pin_clearance", "has no meaning while stackable is off")
        return self.model_copy(update=values)
