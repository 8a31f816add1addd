"""The mechanisms that a problem can ask for."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from linkwright.models.base import IfSound, Input, Number, Omitted, Point, fault
from linkwright.models.equipment import Struts
from linkwright.models.linkage import Direction, Links
from linkwright.models.names import PartName

Family = Literal["four-bar", "crank-slider", "slotted-link"]
FAMILIES: tuple[Family, ...] = ("four-bar", "crank-slider", "slotted-link")
SLIDING_OUTPUT = "crank-slider"
"""The one named mechanism whose output slides."""
OUTPUT_PIVOTS = ("rocker_pivot", "block_pivot")
Named = Literal[Family, "six-bar", "eight-bar", "lever", "ten-bar"]
DYAD_COUNTS: dict[str, int] = {"four-bar": 1, "crank-slider": 1, "slotted-link": 1, "six-bar": 2, "eight-bar": 3}
MECHANISMS = (*DYAD_COUNTS, "custom", "lever", "ten-bar")
"""The store records a mechanism by its place here, so new ones go at the end."""
DYAD_COUNTS = {"lever": 0} | DYAD_COUNTS | {"ten-bar": 4}
MOST_SEARCHED_LINKS, MOST_SEARCHED_JOINTS = 12, 20


class OwnSlide(Input):
    """A joint that runs along a line that is fixed in another link."""

    joint: PartName
    link: PartName
    angle_deg: Omitted[Direction] = None
    """The line's direction in the pose of `joints`. Without a pose, the one that it must have at the first target."""


class OwnLinkage(Input):
    """A chain whose dimensions the search is to find."""

    links: Links
    """The joints of each rigid link."""
    slides: list[OwnSlide] = Field(default_factory=list, max_length=MOST_SEARCHED_LINKS)
    output: Omitted[PartName] = None
    joints: Omitted[dict[PartName, Point]] = None
    """A pose to start from."""
    struts: Omitted[Struts] = None
    """They tell their own ends from the chain's joints, and start the search for the problem's of the same names."""
    lengths: IfSound[dict[str, Number]] = Field(default=None, exclude=True)
    dimensions: IfSound[dict[str, dict[str, Point]]] = Field(default=None, exclude=True)
    """If a design stands here, its lengths and dimensions must agree with its joints."""

    @model_validator(mode="before")
    @classmethod
    def _take_a_design(cls, data: Any) -> Any:
        """A design or a linkage's file can stand here as it is, so what else they say is passed over."""
        if isinstance(data, dict) and data.get("gears"):
            raise fault("gears", "the search takes only a crank and dyads, without gears", "unsupported")
        if isinstance(data, dict) and "mechanism" in data:
            return {name: value for name, value in data.items() if name in cls.__pydantic_fields__}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        joints = {joint for held in self.links.values() for joint in held}
        if len(self.links) > MOST_SEARCHED_LINKS or len(joints) > MOST_SEARCHED_JOINTS:
            limit = f"the search takes at most {MOST_SEARCHED_LINKS} links and {MOST_SEARCHED_JOINTS} joints"
            raise fault("links", f"{limit}, and there are {len(self.links)} and {len(joints)}")
        if self.lengths and not self.joints:
            raise fault("lengths", "has no meaning without joints. To bound a length, use constraints.lengths")
        for index, slide in enumerate(self.slides if self.joints else ()):
            if slide.angle_deg is None:
                raise fault(f"slides[{index}].angle_deg", "is required, because joints gives a pose to start from")
        return self


def _form(value: object) -> str:
    return "<name>" if isinstance(value, str) else "<list>" if isinstance(value, list | tuple) else "<linkage>"


Mechanism = Annotated[
    Annotated[Literal[Named, "any"], Tag("<name>")]
    | Annotated[list[Named], Field(min_length=1, max_length=len(DYAD_COUNTS)), Tag("<list>")]
    | Annotated[OwnLinkage, Tag("<linkage>")],
    Discriminator(_form),
]
