"""The four-bar: a rocker on a second ground pivot holds the coupler's far end."""

import cmath
from collections.abc import Mapping

import numpy as np

from linkwright.mechanisms.base import Mechanism, Points, Reals, angles_at_distance, dot, leg, side_of


class FourBar(Mechanism):
    family = "four-bar"
    joint_names = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "tracer")

    def __init__(self, joints: Mapping[str, complex], angle: float = 0.0) -> None:
        self.output_pivot = joints["rocker_pivot"]
        self.ground = self.output_pivot - joints["crank_pivot"]
        coupler = joints["rocker_pin"] - joints["crank_pin"]
        self.coupler, self.rocker = abs(coupler), abs(joints["rocker_pin"] - self.output_pivot)
        lengths = {"ground": abs(self.ground), "coupler": self.coupler, "rocker": self.rocker}
        super().__init__(joints, coupler / self.coupler, lengths)
        self.frame = cmath.phase(self.ground)
        self.mode = side_of((self.start_axis.conjugate() * (joints["crank_pin"] - self.output_pivot)).imag)

    def axis(self, cranks: Points, mode: float | Reals) -> Points:
        gap = self.ground - cranks
        span = np.abs(gap)
        along = (self.coupler**2 - self.rocker**2 + span * span) / (2 * self.coupler * span)
        return np.asarray(gap / span * (along + 1j * mode * leg(along)))

    def lean(self, cranks: Points) -> Reals:
        span = np.abs(self.ground - cranks)
        return np.asarray((self.coupler**2 + self.rocker**2 - span * span) / (2 * self.coupler * self.rocker))

    def limit_angles(self) -> list[float]:
        spans = (self.coupler + self.rocker, self.coupler - self.rocker)
        return [angle for span in spans for angle in angles_at_distance(abs(self.ground), self.crank, span)]

    def dyad(self, pins: Points, axes: Points) -> dict[str, Points]:
        return {"rocker_pin": pins + self.coupler * axes, "rocker_pivot": np.full_like(pins, self.output_pivot)}

    def coupler_rates(self, cranks: Points, axes: Points) -> tuple[Reals, Reals]:
        couplers = self.coupler * axes
        rockers = cranks + couplers - self.ground
        lever = dot(rockers, 1j * couplers)
        spins = -dot(rockers, 1j * cranks) / lever
        return spins, (dot(rockers, cranks + spins**2 * couplers) - np.abs(cranks + spins * couplers) ** 2) / lever

    def output_rate(self, cranks: Points, axes: Points, spins: Reals) -> Reals:
        couplers = self.coupler * axes
        return dot(cranks + couplers - self.ground, cranks + spins * couplers) / self.rocker**2
