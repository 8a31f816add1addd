"""A linkage as parts that can be made and put together."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypedDict

from pydantic import Discriminator, Field, Tag

from linkwright.models.analysis import GivenLinkage
from linkwright.models.base import Number, Omitted, Output
from linkwright.models.constraints import KeepOut
from linkwright.models.linkage import (
    Direction,
    Pair,
    PosedLinkage,
)
from linkwright.models.rules import Side

Units = Literal["mm", "cm", "m", "in"]
FileFormat = Literal["dxf", "svg", "print", "3mf", "step", "mjcf", "stack", "csv"]
MotorName = Literal["nema17", "nema23", "standard-servo", "micro-servo"]
Material = Literal["steel", "aluminium", "acrylic", "plywood", "PLA"]
DENSITIES: dict[Material, float] = {"steel": 7850, "aluminium": 2700, "acrylic": 1200, "plywood": 680, "PLA": 1240}
MadeOf = Annotated[
    Annotated[Material, Tag("<name>")] | Annotated[Number, Field(gt=0, le=1e5), Tag("<density>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<density>"),
]
Size = Annotated[Number, Field(gt=0)]
Allowance = Annotated[Number, Field(ge=0)]


class FileKind(NamedTuple):
    ending: str
    """What follows the stem of its name."""
    media_type: str
    purpose: str


FILE_KINDS: dict[FileFormat, FileKind] = {
    "dxf": FileKind(".dxf", "image/vnd.dxf", "to cut"),
    "svg": FileKind(".svg", "image/svg+xml", "to cut on a laser"),
    "print": FileKind("-print.3mf", "model/3mf", "to print"),
    "stack": FileKind("-stack.svg", "image/svg+xml", "to put the parts together by"),
    "csv": FileKind(".csv", "text/csv", "to order by"),
    "3mf": FileKind(".3mf", "model/3mf", "to look at the assembly"),
    "mjcf": FileKind("-mujoco.xml", "application/xml", "to simulate"),
    "step": FileKind(".step", "model/step", "for CAD"),
}


class BuildOptions(TypedDict, total=False):
    """The keywords of `build`. `BuildRequest` describes them."""

    pin_diameter: float | None
    link_width: float | None
    thickness: float | None
    gap: float | None
    spacer_diameter: float | None
    clearance: float | None
    fit: float | None
    kerf: float | None
    units: Units | None
    scale_by: float | None
    stroke_deg: Pair | None
    input_range: Pair | None
    keep_out: Sequence[Any] | None
    motor: MotorName | None
    shaft_flat: float | None
    made_of: Material | float | None


class BuildRequest(GivenLinkage):
    """A linkage in one pose, and the sizes of its parts in the same unit. A whole design may be given as it is."""

    pin_diameter: Omitted[Size] = None
    """By default a stock size, in proportion to the links and small enough for them to be stacked."""
    link_width: Omitted[Size] = None
    """By default three pin diameters."""
    thickness: Omitted[Size] = None
    """Of the sheet from which the links, plates, blocks and spacers are cut."""
    gap: Omitted[Allowance] = None
    """Between neighbouring layers. A washer on each pin keeps it."""
    spacer_diameter: Omitted[Size] = None
    """The outside of the spacers and washers, and the width of the slides' blocks."""
    clearance: Omitted[Size] = None
    """The least distance between two parts of one layer."""
    fit: Omitted[Allowance] = None
    """How much wider a hole is than its pin, and a slot than its block."""
    kerf: Omitted[Allowance] = None
    """The width of the laser's cut, which the DXF and the SVG allow for. By default 0."""
    units: Omitted[Units] = None
    """By default millimetres, unless the linkage would be too small to make and no pin or width is given."""
    scale_by: Omitted[Annotated[Number, Field(ge=1e-9, le=1e9)]] = None
    """Multiplies the coordinates of the joints, the bodies and the obstacles, and none of the sizes."""
    stroke_deg: Omitted[tuple[Direction, Direction]] = None
    """The crank angles between which the parts must move, if not over the whole motion."""
    input_range: Omitted[tuple[Number, Number]] = None
    """The input's values that the parts must allow. An input that can go round does, unless that does not work."""
    keep_out: Omitted[KeepOut] = None
    """Obstacles, as in a problem."""
    motor: Omitted[MotorName] = None
    """The back plate gets its pattern of holes. A stepper gives the defaults of `pin_diameter` and `shaft_flat`."""
    shaft_flat: Omitted[Allowance] = None
    """The depth of a flat on the crank's and the output's shafts, whose links then have D-shaped holes."""
    made_of: Omitted[MadeOf] = None
    """A material, or a density in kg/m³. The answer's `masses` then have one for each link, with its parts."""

    def given_sizes(self) -> dict[str, float]:
        return self.model_dump(include=set(Sizes.model_fields))


Buildable = Mapping[str, Any] | PosedLinkage | BuildRequest | str
"""A design, any other linkage, or the name of a classic."""


class Sizes(Output):
    """The request's sizes, with the defaults filled in."""

    pin_diameter: float
    link_width: float
    thickness: float
    gap: float
    spacer_diameter: float
    clearance: float
    fit: float
    kerf: float


class Circle(Output):
    centre: Pair
    diameter: float


class Piece(Output):
    """Something flat, where it lies in the given pose. A hole for a pin has the diameter `pin_diameter + fit`."""

    layer: int
    """Counted from 1 at the back. The back plate is 0, and the front plate follows the last layer."""
    outline: list[Pair]
    """A polygon, counter-clockwise. Its first corner is not repeated."""
    holes: dict[str, Pair]
    """By joint."""
    fixing_holes: list[Pair] = Field(default_factory=list)
    """In a link, for the body that it carries. In a plate, for the posts."""
    slots: dict[str, list[Pair]] = Field(default_factory=dict)
    """A polygon to cut out for each joint that slides in it."""
    marks: list[tuple[Pair, Pair]] = Field(default_factory=list)
    """Lines to engrave where there is no room for a hole."""
    shaped_holes: dict[str, list[Pair]] = Field(default_factory=dict)
    """A polygon to cut out in place of a joint's hole: a D for a shaft with a flat, or the opening for a motor."""
    mounting_holes: list[Circle] = Field(default_factory=list)
    """In a plate, for the screws that hold it to the machine, and for those of a motor."""
    windows: list[list[Pair]] = Field(default_factory=list)
    """A polygon to cut out for each obstacle that passes through a plate."""
    arcs: list[Circle] = Field(default_factory=list)
    """The circles that its polygons follow in part. The files have true arcs there."""


class Part(Piece):
    link: str


class Plate(Piece):
    side: Side


class Block(Piece):
    """It sits on the pin of a sliding joint, and runs in the slot of a link or a plate."""

    joint: str
    link: str
    """The link that has the slot."""


class Pin(Output):
    name: str
    """Its joint, unless it is a post."""
    at: Pair
    layers: tuple[int, int]
    """The first and the last that it passes through. It has a washer between every two."""
    spacers: list[int]
    """The layers in which it carries a spacer."""
    length: float
    """It ends flush with its outer parts, but the crank's and the output's shafts stand out from their plates."""


class ListedPart(Output):
    kind: Literal["link", "plate", "block", "spacer", "washer", "pin", "post", "strut"]
    name: str
    quantity: int
    size: str
    """In words, with the unit."""


class Build(PosedLinkage):
    """Parts that touch nothing but their own pins anywhere in the motion."""

    units: Units
    sizes: Sizes
    stroke_deg: Pair | None
    """The crank angles between which the parts are clear of each other, or null if the crank may go round."""
    input_range: Omitted[Pair] = None
    """In place of those, the values of another input than the crank, unless it may go round."""
    layers: int
    """How many there are between the plates."""
    parts: list[Part]
    """The moving links, from the back to the front."""
    strut_layers: Omitted[dict[str, int]] = None
    """Each strut has a layer to itself."""
    mounts: dict[str, Side]
    """The plate that carries each pivot, and each slide in the ground."""
    plates: list[Plate]
    """There is a front plate only if something is mounted on it. Obstacles may cut a plate into several."""
    blocks: list[Block]
    pins: list[Pin]
    posts: list[Pin]
    """They hold the front plate to the back one."""
    parts_list: list[ListedPart]
    notes: list[str]
