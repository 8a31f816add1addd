"""The slotted link: the coupler slides through a block that turns on a ground pivot."""

import cmath
from collections.abc import Mapping

import numpy as np

from linkwright.mechanisms.base import ROUNDING, Mechanism, Points, Reals, angles_at_distance, dot, leg, side_of


class SlottedLink(Mechanism):
    family = "slotted-link"
    joint_names = ("crank_pivot", "crank_pin", "block_pivot", "tracer")
    angle_name = "slot_angle_deg"

    def __init__(self, joints: Mapping[str, complex], angle: float) -> None:
        self.output_pivot = joints["block_pivot"]
        self.ground = self.output_pivot - joints["crank_pivot"]
        slot = cmath.rect(1, angle)
        block = (self.output_pivot - joints["crank_pin"]) / slot
        self.offset = block.imag if abs(block.imag) > ROUNDING * abs(block) else 0.0
        self.mode = side_of(block.real)
        super().__init__(joints, slot, {"ground": abs(self.ground), "offset": abs(self.offset)})
        self.frame = cmath.phase(self.ground)

    def axis(self, cranks: Points, mode: float | Reals) -> Points:
        gap = self.ground - cranks
        span = np.abs(gap)
        across = self.offset / span
        return np.asarray(gap / span * (mode * leg(across) - 1j * across))

    def lean(self, cranks: Points) -> Reals:
        return np.asarray(self.offset / np.maximum(np.abs(self.ground - cranks), ROUNDING**2 * self.crank))

    def limit_angles(self) -> list[float]:
        return angles_at_distance(abs(self.ground), self.crank, self.offset)

    def dyad(self, pins: Points, axes: Points) -> dict[str, Points]:
        return {"block_pivot": np.full_like(pins, self.output_pivot)}

    def coupler_rates(self, cranks: Points, axes: Points) -> tuple[Reals, Reals]:
        lever = dot(axes, self.ground - cranks)
        spins = -dot(axes, cranks) / lever
        return spins, ((1 - 2 * spins) * dot(1j * axes, cranks) - spins**2 * self.offset) / lever

    def output_rate(self, cranks: Points, axes: Points, spins: Reals) -> Reals:
        return spins

    def change_angles(self, rounding: float) -> list[float]:
        through_the_block = self.offset == 0 and abs(abs(self.ground) - self.crank) <= rounding * self.crank
        return [self.frame] if through_the_block else super().change_angles(rounding)

    def links(self) -> list[float]:
        """The crank pin must clear the block, so the gap between ground and crank counts as a link."""
        return [*super().links(), abs(abs(self.ground) - self.crank)]
