"""What a design must satisfy, besides passing its targets."""

import math
from collections.abc import Mapping
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar, Union, get_args, get_origin

from pydantic import AfterValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from linkwright.models.base import Bounds, Flag, Input, Number, Omitted, OpenBounds, Positive, closed, fault
from linkwright.models.linkage import MOST_JOINTS, MOST_OUTLINES, Direction, Polygon, few_corners
from linkwright.models.names import PartName
from linkwright.models.rules import DRIVING, TRACING, Loosening, Rule, declared

BUILDABLE_SIZES = 5  # the default `max_length`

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


class Obstacle(Input):
    """A polygon to keep out of."""

    model_config = ConfigDict(serialize_by_alias=True)

    outline: Polygon
    admits: list[PartName] = Field(default_factory=list, alias="except", max_length=MOST_JOINTS)
    """These joints may enter, with the bars that end at them. A link's name lets in the bodies that it carries."""
    clearance: Omitted[Annotated[Number, Field(ge=0)]] = None
    """How far all else must stay from it."""


KeepOut = Annotated[
    list[
        Annotated[
            Annotated[Polygon, Tag("<corners>")] | Annotated[Obstacle, Tag("<obstacle>")],
            Discriminator(lambda value: "<obstacle>" if isinstance(value, Mapping | Obstacle) else "<corners>"),
        ]
    ],
    Field(max_length=MOST_OUTLINES),
    AfterValidator(few_corners),
]


def obstacles_of(keep_out: KeepOut | None) -> list[Obstacle]:
    """Each entry in its full form."""
    return [each if isinstance(each, Obstacle) else Obstacle.model_construct(outline=each) for each in keep_out or ()]


JointBoxes = Annotated[dict[PartName, Box], Field(max_length=MOST_JOINTS)]

ROCKING = Loosening("a crank that only rocks", False, opens_other_designs=True)
SHARPER = Loosening("a transmission angle down to {:g}°", factor=2 / 3)
LONGER = Loosening("lengths twice as great", factor=2)
SWINGING = Loosening("the tracer free to swing out between the targets")
EITHER_WAY = Loosening("a crank that may turn either way", "either", opens_other_designs=True)
UNSTACKED = Loosening("links that cannot be stacked in layers", False)
NARROWER = Loosening("links half as wide", factor=0.5)
UNROUNDED = Loosening("dimensions that are not rounded")


class Constraints(Input):
    """Any field overrides its default, and `null` turns it off."""

    defaults: Literal["buildable", "none"] = "buildable"
    full_rotation: Flag | None = declared(
        "The crank turns fully", "limits", "", ROCKING, buildable=True, flag="rocking"
    )
    """The crank can make whole turns."""
    min_transmission_angle_deg: Annotated[Number, Field(ge=0, lt=90)] | None = declared(
        "Least transmission", "limits", "°", SHARPER, buildable=30.0, flag="min-transmission"
    )
    """The least acute transmission angle, over the whole turn if one is asked for, else the stroke."""
    max_length_ratio: Annotated[Number, Field(ge=1)] | None = declared(
        "Greatest length ratio", "limits", "", Loosening("a length ratio twice as great", factor=2), buildable=10.0
    )
    """The longest length over the shortest link."""
    max_length: Positive | None = declared("Greatest length", "limits", "length", LONGER, hint="5 × size")
    """A bound on every length. Its default takes the size of a box that holds the targets and reaches the pivots."""
    max_relative_length: Omitted[Annotated[Number, Field(ge=1)]] = declared(
        "Length over pivot distance", "limits", "", LONGER, tasks=DRIVING, hint="5"
    )
    """For an output that turns: a bound on every length, over the distance from the crank's pivot to the output's.

    It is the default in place of `max_length` if boxes leave that distance free.
    """
    max_detour: Positive | None = declared(
        "Greatest detour", "limits", "", SWINGING, tasks=TRACING, buildable=0.5, hint="0.5, or less if dense"
    )
    """How far the tracer may swing out between neighbouring targets, as a share of their distance."""
    direction: Literal["either", "ccw", "cw"] | None = declared("Crank direction", "limits", "", EITHER_WAY)
    """The way in which the crank turns."""
    crank_shortest: Flag | None = declared(
        "The crank is the shortest link", "travel", "", Loosening("a link that is shorter than the crank")
    )
    """No link is shorter than the crank."""
    lengths: Lengths | None = declared("Lengths", "travel", "length", Loosening("no bounds on single lengths"))
    crank_pivot: Box | None = declared("Crank pivot", "regions", "", Loosening("the crank's pivot free", tasks=TRACING))
    """A box for the crank's pivot."""
    output_pivot: Box | None = declared(
        "Output pivot", "regions", "", Loosening("the output's pivot free", tasks=TRACING)
    )
    """A box for the pivot of the output, such as a four-bar's rocker pivot or a slotted link's block pivot."""
    ground_pivots: Omitted[Box] = declared("Ground pivots", "regions", "", Loosening("the ground's pivots free"))
    """A box for every pivot of the ground."""
    joints: Omitted[JointBoxes] = declared("Joints", "regions", "", Loosening("the joints free of their boxes"))
    """Where each of these joints may be at the first target."""
    keep_out: Omitted[KeepOut] = declared("Obstacles", "regions", "", Loosening("no obstacles"))
    """Polygons that no joint or body enters, and no bar between two pins or slot ends of a moving link."""
    envelope: Box | None = declared("Envelope", "regions", "", Loosening("no envelope"))
    """A box for every joint and the tracer throughout the motion."""
    crank_sweep_deg: Bounds | None = declared(
        "Crank sweep", "travel", "°", Loosening("the crank's sweep free"), widest=(0, 360)
    )
    """The crank's travel from the first target to the last."""
    coupler_turn_deg: Bounds | None = declared(
        "Coupler turn", "travel", "°", Loosening("the coupler free to turn"), tasks=TRACING, widest=(-360, 360)
    )
    """The signed turn of the tracer's link from the first target to the last."""
    guide_angle_deg: Omitted[Direction] = declared(
        "Guide direction", "travel", "°", Loosening("the guide free to tilt")
    )
    """The direction of every guide in the ground."""
    stackable: Omitted[Flag] = declared(
        "The links can be stacked", "making", "", UNSTACKED, buildable=True, needs_loops=True, flag="unstacked"
    )
    """The links have an order of layers in which none hits a pin. One loop always has."""
    link_width: Omitted[Positive] = declared("Link width", "making", "length", NARROWER)
    """The bars keep out of obstacles and stack with this width, and no two holes of a link are nearer than it."""
    pin_clearance: Omitted[Positive] = declared(
        "Pin clearance", "making", "length", hint="shortest / 6", needs_loops=True
    )
    """How near a bar's centre line may come to a pin that passes its layer."""
    max_sensitivity: Omitted[Positive] = declared(
        "Greatest sensitivity", "making", "", Loosening("no bound on the sensitivity"), bounds="sensitivity"
    )
    """How many times a hole's error the tracer or the output may be off by."""
    max_material: Omitted[Positive] = declared(
        "Most material", "making", "length", Loosening("no bound on the material"), bounds="material"
    )
    """A bound on the summed length of the moving links' bars."""
    max_input_force: Omitted[Positive] = declared(
        "Greatest input force", "limits", "force", Loosening("no bound on the input's force"), bounds="input_force"
    )
    """A bound on the input's force or torque, either way, over the motion."""
    max_pin_force: Omitted[Positive] = declared(
        "Greatest pin force", "limits", "N", Loosening("no bound on the pins' forces"), bounds="pin_force"
    )
    """A bound on the force in every pin, over the motion."""
    held: Omitted[Flag] = declared("The linkage is held", "making")
    """Your own linkage stays as it is drawn, at the first target. Only its struts are placed and chosen."""
    round_to: Omitted[Positive] = declared("Round dimensions to", "making", "length", UNROUNDED)
    """Every figure in a design's `dimensions` is a multiple of it, but for a ground with two fixed pivots."""

    @property
    def obstacles(self) -> list[Obstacle]:
        return obstacles_of(self.keep_out)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.crank_sweep_deg:
            low, high = self.crank_sweep_deg
            if not (0 <= low <= 360 and high > 0):
                raise fault("crank_sweep_deg", f"the crank travels between 0 and 360 degrees, not {low:g} to {high:g}")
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

    def filled(self, span: float | None, stacks: bool, detour: float | None, turns: bool) -> Self:
        """A copy that states every default.

        `span` is the size from which the default `max_length` follows, or None if the design decides it. `stacks` says
        whether stacking can matter, and `detour` and `turns` are the defaults of `max_detour` and `full_rotation`.
        """
        defaults: dict[str, Any] = {}
        if self.defaults == "buildable" and not self.held:
            defaults = {name: rule.buildable for name, rule in RULES.items() if rule.buildable and not rule.needs_loops}
            defaults |= {"max_detour": detour, "full_rotation": turns}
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
            is_usual = bool(defaults or self.pin_clearance or self.link_width)
            values["stackable"] = bool(self.stackable) if given else is_usual
            if self.pin_clearance and not values["stackable"]:
                raise fault("constraints.pin_clearance", "has no meaning while stackable is off", "no_meaning")
        return self.model_copy(update=values)


RULES = {name: it for name, field in Constraints.model_fields.items() for it in field.metadata if isinstance(it, Rule)}


class Form(NamedTuple):
    """How a constraint is entered, as a flag and on the page."""

    kind: str | None
    """None if it takes more than one field."""
    choices: tuple[str, ...]


def form_of(name: str) -> Form:
    hint: Any = Constraints.model_fields[name].annotation
    while get_origin(hint) in (Union, UnionType, Annotated):
        hint = get_args(hint)[0]
    kinds = {bool: "switch", float: "number", tuple: "range", Box: "box", Literal: "choice"}
    return Form(kinds.get(get_origin(hint) or hint), get_args(hint) if get_origin(hint) is Literal else ())
