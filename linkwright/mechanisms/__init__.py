"""The kinematics of each family, in NumPy. They verify what the search finds, and so share no code with it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from linkwright.mechanisms.base import Mechanism
from linkwright.mechanisms.crank_slider import CrankSlider
from linkwright.mechanisms.four_bar import FourBar
from linkwright.mechanisms.slotted_link import SlottedLink
from linkwright.models.problem import Family

KINDS: dict[Family, type[FourBar | CrankSlider | SlottedLink]] = {
    "four-bar": FourBar,
    "crank-slider": CrankSlider,
    "slotted-link": SlottedLink,
}


@dataclass(frozen=True)
class Assembly:
    """A mechanism in one pose, exactly as a document states it."""

    family: Family
    joints: Mapping[str, complex]
    angle_deg: float = 0.0
    """The direction of the guide or the slot."""

    @classmethod
    def of(cls, document: Any) -> Self:
        """From a design, or anything else with its `mechanism`, `joints` and guide or slot angle."""
        name = KINDS[document.mechanism].angle_name
        joints = {joint: complex(*point) for joint, point in document.joints.items()}
        return cls(document.mechanism, joints, getattr(document, name) if name else 0.0)

    def build(self) -> Mechanism:
        return KINDS[self.family](self.joints, math.radians(self.angle_deg))

    def fields(self) -> dict[str, Any]:
        kind = KINDS[self.family]
        joints = {name: (self.joints[name].real, self.joints[name].imag) for name in kind.joint_names}
        angle = {kind.angle_name: self.angle_deg} if kind.angle_name else {}
        return {"mechanism": self.family, "joints": joints} | angle
