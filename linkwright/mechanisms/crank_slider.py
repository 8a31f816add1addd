"""The crank-slider: the coupler's far end slides on a straight guide."""

import cmath
import math
from collections.abc import Mapping

import numpy as np

from linkwright.mechanisms.base import Mechanism, Points, Reals, dot, leg, side_of


class CrankSlider(Mechanism):
    family = "crank-slider"
    joint_names = ("crank_pivot", "crank_pin", "slider_pin", "tracer")
    angle_name = "guide_angle_deg"
    tightest = math.pi / 2

    def __init__(self, joints: Mapping[str, complex], angle: float) -> None:
        self.frame, self.guide = angle, cmath.rect(1, angle)
        coupler = joints["slider_pin"] - joints["crank_pin"]
        self.coupler = abs(coupler)
        self.offset = ((joints["slider_pin"] - joints["crank_pivot"]) / self.guide).imag
        super().__init__(joints, coupler / self.coupler, {"coupler": self.coupler, "offset": abs(self.offset)})
        self.mode = side_of((coupler / self.guide).real)

    def axis(self, cranks: Points, mode: float | Reals) -> Points:
        across = self.lean(cranks)
        return np.asarray(self.guide * (mode * leg(across) + 1j * across))

    def lean(self, cranks: Points) -> Reals:
        return (self.offset - (cranks / self.guide).imag) / self.coupler

    def limit_angles(self) -> list[float]:
        sines = [(self.offset + side * self.coupler) / self.crank for side in (-1, 1)]
        return [angle for sine in sines if abs(sine) <= 1 for angle in (math.asin(sine), math.pi - math.asin(sine))]

    def dyad(self, pins: Points, axes: Points) -> dict[str, Points]:
        return {"slider_pin": pins + self.coupler * axes}

    def coupler_rates(self, cranks: Points, axes: Points) -> tuple[Reals, Reals]:
        couplers = self.coupler * axes
        lever = dot(self.guide, couplers)
        spins = -dot(self.guide, cranks) / lever
        return spins, dot(1j * self.guide, cranks + spins**2 * couplers) / lever

    def output_rate(self, cranks: Points, axes: Points, spins: Reals) -> Reals:
        return dot(self.guide, 1j * (cranks + spins * self.coupler * axes)) / self.crank
