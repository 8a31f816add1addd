"""What every drawing shows: a design's working motion, and the targets that it aims at."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.analysis.motion import Motion
from linkwright.mechanisms import Assembly
from linkwright.mechanisms.base import Points, Reals
from linkwright.models.base import input_error
from linkwright.models.design import Design
from linkwright.models.problem import Problem

SAMPLES = 721  # poses that stand for a continuous motion
EXACT = 1e-9  # an error below this share of the problem's size counts as none
EXACT_DEG = 1e-7


class Scene:
    """Crank angles are in radians, on the same turn as the mechanism's starting pose."""

    def __init__(self, design: Design, problem: Mapping[str, Any] | None) -> None:
        self.design = design
        self.name = design.mechanism.replace("slotted-", "slotted ").capitalize()
        self.exact = design.error.relative_rms < EXACT
        self.problem = None if problem is None else Problem.parse(problem)
        self.task = self.problem.task if self.problem else None
        self.units = self.problem.units if self.problem else None
        self.targets: Points = np.array(self.problem.targets if self.problem else [], dtype=complex)
        if self.problem and len(self.targets) != len(design.crank_angles_deg):
            counts = f"has {len(self.targets)} targets, but the design was made for {len(design.crank_angles_deg)}"
            raise input_error("problem", f"{counts}. Give the problem of the design's own job, or none")

        self.mechanism = Assembly.of(design).build()
        self.motion = Motion(self.mechanism)
        start = self.mechanism.start
        self.stops: Reals = start + np.radians(np.array(design.crank_angles_deg) - design.crank_angles_deg[0])
        """The crank angle at each target."""
        self.sense = math.copysign(1, self.stops[-1] - start)
        self.turns = self.motion.limits is None and (self.problem is None or self.problem.whole_turn)
        """Whether the crank goes round. If not, it works back and forth between the first target and the last."""
        low, high = self.motion.range
        self.travel = self.sense * (high - low) if self.turns else float(self.stops[-1] - start)
        self.cycle: Reals = start + np.linspace(0, self.travel, SAMPLES)
        """The working motion, over which the constraints were checked."""
        closed = self.problem is not None and self.problem.closed
        self.stroke: Reals = self.cycle if closed else np.linspace(start, self.stops[-1], SAMPLES)
        """The part of the motion that serves the targets."""

    def axes(self, angles: Reals) -> Points:
        return self.motion.coupler(angles).axes

    def joints(self, angles: Reals) -> dict[str, Points]:
        return self.mechanism.joints(angles, self.axes(angles))

    def degrees(self, angles: Reals) -> Reals:
        """Crank angles as the design counts them."""
        return np.asarray(self.design.crank_angles_deg[0] + np.degrees(angles - self.mechanism.start))

    def transmission_deg(self, angles: Reals) -> Reals:
        leans = self.mechanism.lean(self.mechanism.cranks(angles))
        return np.asarray(np.degrees(np.arccos(np.minimum(np.abs(leans), 1))))

    def whole_curve(self) -> Points:
        """The coupler curve over a turn, or between the crank's limits, where the tracer is fast."""
        low, high = self.motion.range
        shares = np.linspace(0, 1, SAMPLES)
        if self.motion.limits:
            shares = (1 - np.cos(math.pi * shares)) / 2
        return self.motion.tracer(low + (high - low) * shares)

    def slot(self) -> tuple[complex, complex]:
        """The ends of the block's travel in a slotted link, from the crank pin, along and across the coupler's axis."""
        joints = self.joints(self.cycle)
        return _ends((joints["block_pivot"] - joints["crank_pin"]) / self.axes(self.cycle))

    def guide(self) -> tuple[complex, complex]:
        """The ends of a slider's travel, from the crank pivot, along and across the guide."""
        sliders = self.joints(self.cycle)["slider_pin"]
        return _ends((sliders - self.mechanism.pivot) * np.exp(-1j * self.mechanism.frame))

    def headings(self) -> Points:
        """The orientation asked for at each target of a motion, as a unit vector."""
        degrees = self.problem.orientations_deg if self.problem else None
        return np.asarray(np.exp(1j * np.radians(degrees or [])))

    def lags(self) -> tuple[float, Reals]:
        """A motion's constant offset from the headings to the coupler's axis, and the miss left at each target."""
        lags = self.axes(self.stops) / self.headings()
        rough = np.angle(lags.sum() or lags[0])
        misses = np.angle(lags * np.exp(-1j * rough))
        middle = (misses.min() + misses.max()) / 2
        return float(rough + middle), np.asarray(misses - middle)

    def length(self, value: float, digits: int = 4) -> str:
        """A length in words, with its unit."""
        return f"{float(f'{value:.{digits}g}'):g} {self.units or ''}".strip()


def _ends(points: Points) -> tuple[complex, complex]:
    return complex(points[points.real.argmin()]), complex(points[points.real.argmax()])
