"""The slotted link: the coupler slides through a block that turns on a ground pivot."""

import cmath
from collections.abc import Mapping

import numpy as np

from linkwright.mechanisms.base import Mechanism, Points, Reals, angles_at_distance, leg, side_of


class SlottedLink(Mechanism):
    family = "slotted-link"
    joint_names = ("crank_pivot", "crank_pin", "block_pivot", "tracer")
    angle_name = "slot_angle_deg"

    def __init__(self, joints: Mapping[str, complex], angle: float) -> None:
        self.output_pivot = joints["block_pivot"]
        self.ground = self.output_pivot - joints["crank_pivot"]
        slot = cmath.rect(1, angle)
        block = (self.output_pivot - joints["crank_pin"]) / slot
        self.offset, self.mode = block.imag, side_of(block.real)
        super().__init__(joints, slot, {"ground": abs(self.ground), "offset": abs(self.offset)})
        self.frame = cmath.phase(self.ground)

    def axis(self, cranks: Points, mode: float | Reals) -> Points:
        gap = self.ground - cranks
        span = np.abs(gap)
        across = self.offset / span
        return np.asarray(gap / span * (mode * leg(across) - 1j * across))

    def lean(self, cranks: Points) -> Reals:
        return np.asarray(self.offset / np.abs(self.ground - cranks))

    def limit_angles(self) -> list[float]:
        return angles_at_distance(abs(self.ground), self.crank, self.offset)

    def dyad(self, pins: Points, axes: Points) -> dict[str, Points]:
        return {"block_pivot": np.full_like(pins, self.output_pivot)}

    def links(self) -> list[float]:
        """The crank pin must clear the block, so the gap between ground and crank counts as a link."""
        return [*super().links(), abs(abs(self.ground) - self.crank)]
