"""What the families share: a crank, a coupler that carries the tracer, and a dyad that closes the loop.

Points are complex numbers, and angles are radians from +x.
"""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from itertools import pairwise
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from linkwright.models.problem import Family

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]

ROUNDING = 1e-13  # how far the cosine of a transmission angle may pass 1 in a loop that closes


def leg(side: Reals) -> Reals:
    """The other leg of a right triangle whose hypotenuse is 1. At a limit position rounding cannot make it NaN."""
    return np.sqrt(np.maximum(1 - side * side, 0))


def dot(first: Points | complex, second: Points | complex) -> Reals:
    return np.asarray(np.real(first * np.conj(second)))


def side_of(value: float) -> float:
    return math.copysign(1, value)


class Mechanism(ABC):
    """A mechanism, rebuilt from its joints in one pose."""

    family: ClassVar[Family]
    joint_names: ClassVar[tuple[str, ...]]
    angle_name: ClassVar[str | None] = None
    """The field that completes the pose, where the joints alone do not."""
    tightest: ClassVar[float] = 0.0
    """The crank angle, from the frame, at which `lean` has one of its two extremes."""

    frame: float
    """The direction of the ground link or the guide."""
    mode: float
    """The assembly mode, +1 or -1."""
    output_pivot: complex | None = None

    def __init__(self, joints: Mapping[str, complex], axis: complex, lengths: dict[str, float]) -> None:
        self.pivot, pin = joints["crank_pivot"], joints["crank_pin"]
        self.crank, self.start = cmath.polar(pin - self.pivot)
        self.arm = (joints["tracer"] - pin) / axis
        """The tracer as seen from the crank pin, along and across the coupler's axis."""
        self.start_axis = axis
        lengths = lengths | {"crank": self.crank, "arm": abs(self.arm)}
        order = ("ground", "crank", "coupler", "rocker", "offset", "arm")
        self.lengths = {name: lengths[name] for name in order if name in lengths}

    @abstractmethod
    def axis(self, cranks: Points, mode: float | Reals) -> Points:
        """The coupler's direction, for each vector from the crank pivot to the crank pin."""

    @abstractmethod
    def lean(self, cranks: Points) -> Reals:
        """The signed cosine of the transmission angle. Beyond 1 in size, the loop cannot close.

        It is monotonic in the crank angle between the quarter turns of the frame.
        """

    @abstractmethod
    def limit_angles(self) -> list[float]:
        """The crank angles, from the frame, at which `lean` is 1 in size."""

    @abstractmethod
    def dyad(self, pins: Points, axes: Points) -> dict[str, Points]:
        """The joints other than the crank's and the tracer."""

    @abstractmethod
    def coupler_rates(self, cranks: Points, axes: Points) -> tuple[Reals, Reals]:
        """The coupler's angular velocity and acceleration at a crank speed of 1, from differentiating the loop."""

    @abstractmethod
    def output_rate(self, cranks: Points, axes: Points, spins: Reals) -> Reals:
        """How fast the rocker or the slot turns, or the slider moves in crank lengths. `spins` are the coupler's."""

    def change_angles(self, rounding: float) -> list[float]:
        """The crank angles, in one turn, at which the two assembly modes meet and the crank does not stop."""
        angles = self.frame + self.tightest + np.array([0, math.pi])
        return list(angles[np.abs(np.abs(self.lean(self.cranks(angles))) - 1) <= rounding])

    def links(self) -> list[float]:
        """The lengths whose smallest is the divisor of the length ratio."""
        return [length for name, length in self.lengths.items() if name not in ("arm", "offset")]

    def cranks(self, angles: Reals) -> Points:
        return np.asarray(self.crank * np.exp(1j * angles))

    def trace(self, angles: Reals) -> tuple[Points, Points]:
        """The tracer and the coupler's direction at each crank angle."""
        cranks = self.cranks(angles)
        axes = self.axis(cranks, self.mode)
        return self.pivot + (cranks + self.arm * axes), axes

    def joints(self, angles: Reals, axes: Points | None = None) -> dict[str, Points]:
        cranks = self.cranks(angles)
        axes = self.axis(cranks, self.mode) if axes is None else axes
        pins = self.pivot + cranks
        crank = {"crank_pivot": np.full_like(pins, self.pivot), "crank_pin": pins}
        return crank | self.dyad(pins, axes) | {"tracer": pins + self.arm * axes}

    def quarter_turns(self, first: float, last: float) -> list[float]:
        """The crank angles in a stroke at which the crank is along or across the frame."""
        low, high = sorted((first - self.frame, last - self.frame))
        quarter = math.pi / 2
        return [self.frame + k * quarter for k in range(math.ceil(low / quarter), math.floor(high / quarter) + 1)]

    def worst_lean(self, first: float, last: float) -> float:
        """The cosine of the least transmission angle in a stroke."""
        angles = np.array([first, last, *self.quarter_turns(first, last)])
        with np.errstate(divide="ignore", invalid="ignore"):
            leans: list[float] = self.lean(self.cranks(angles)).tolist()
        return math.inf if math.isnan(sum(leans)) else max(map(abs, leans))

    def crank_range(self, rounding: float = ROUNDING) -> tuple[float, float] | None:
        """The limit positions on either side of the starting pose, or None if the crank makes whole turns."""
        if self.worst_lean(0, math.tau) <= 1 + rounding:
            return None
        around = self.start + math.remainder(self.frame - self.start, math.tau)
        limits = sorted(around + angle + turn * math.tau for angle in self.limit_angles() for turn in (-2, -1, 0, 1, 2))
        arcs: list[list[float]] = []
        for low, high in pairwise(limits):
            middle = (low + high) / 2
            if abs(self.lean(self.cranks(np.array([middle])))[0]) <= 1 + rounding:
                if arcs and arcs[-1][1] == low:
                    arcs[-1][1] = high
                else:
                    arcs.append([low, high])
        arcs = arcs or [[self.start, self.start]]
        low, high = min(arcs, key=lambda arc: max(arc[0] - self.start, self.start - arc[1]))
        return min(low, self.start), max(high, self.start)


def angles_at_distance(ground: float, crank: float, distance: float) -> list[float]:
    """The crank angles, from the ground link, that put the crank pin at a distance from the output pivot."""
    cosine = (1 + (crank / ground) ** 2 - (distance / ground) ** 2) / (2 * crank / ground)
    return [side * math.acos(cosine) for side in (-1, 1)] if abs(cosine) <= 1 else []
