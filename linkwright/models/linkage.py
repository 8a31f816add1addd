"""A linkage as a document: its joints in one pose, the links that hold them, and its slides."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from linkwright.models.base import Input, Number, Omitted, Output, Point
from linkwright.models.equipment import Coordinate, Gear, Mass, Strut
from linkwright.models.names import PartName

MOST_LINKS, MOST_JOINTS = 64, 128
MOST_OUTLINES, MOST_CORNERS = 16, 128
"""For the obstacles, and again for the bodies. The corners are counted over all of them."""

Pair = tuple[float, float]
Direction = Annotated[Number, Field(ge=-1e6, le=1e6)]


Links = Annotated[
    dict[PartName, Annotated[list[PartName], Field(max_length=MOST_JOINTS)]], Field(max_length=MOST_LINKS)
]
Polygon = Annotated[list[Point], Field(min_length=3, max_length=MOST_CORNERS)]


class Body(Input):
    """What a link carries, such as a door, a bucket or a foot."""

    link: PartName
    outline: Polygon
    """In the given pose, or in a problem at the first target. It need not be convex."""


def few_corners(outlines: list[Any]) -> list[Any]:
    if (corners := sum(len(getattr(each, "outline", each)) for each in outlines)) > MOST_CORNERS:
        raise ValueError(f"has {corners} corners in all, and the most is {MOST_CORNERS}. Simplify them")
    return outlines


Bodies = Annotated[list[Body], Field(max_length=MOST_OUTLINES), AfterValidator(few_corners)]


class Slide(Output):
    """A joint that runs along a line that is fixed in another link."""

    joint: str
    link: str
    angle_deg: float
    """The line's direction in this pose."""


class GivenSlide(Input):
    """A joint that runs along a line that is fixed in another link."""

    joint: PartName
    link: PartName
    angle_deg: Direction
    """The line's direction in this pose."""


class PosedLinkage(Output):
    """The fields that state a linkage in every document that linkwright writes."""

    mechanism: str
    """A four-link family, `six-bar`, `eight-bar`, `ten-bar` or `custom`. A later release may add more."""
    joints: dict[str, Pair]
    """The pose, which also fixes each dyad's assembly mode. A design is shown at its first target."""
    links: dict[str, list[str]] = Field(default_factory=dict)
    """The joints of each rigid link. A joint that two or more links hold is a pin."""
    slides: list[Slide] = Field(default_factory=list)
    output: str | list[str] | None = None
    """A link or two, a strut, or a joint that slides in the ground."""
    guide_angle_deg: Omitted[float] = None
    """The direction of a crank-slider's guide."""
    slot_angle_deg: Omitted[float] = None
    """The direction of a slotted link's slot in this pose."""
    input: Omitted[Coordinate] = None
    """What is driven, if it is not the crank."""
    struts: Omitted[dict[str, Strut]] = None
    gears: Omitted[list[Gear]] = None
    masses: Omitted[list[Mass]] = None
    bodies: Omitted[list[Body]] = None
