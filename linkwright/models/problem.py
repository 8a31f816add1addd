"""What the user wants a mechanism to do."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from linkwright.models.base import LARGEST, Flag, Input, Number, Omitted, Point, fault
from linkwright.models.constraints import Constraints
from linkwright.models.mechanisms import FAMILIES, Mechanism, OwnLinkage

MOST_POINTS = 2000
FINEST = 1e-8  # the least size, as a share of the coordinates, that leaves digits enough to design with

Angles = Annotated[list[Annotated[Number, Field(ge=-1e6, le=1e6)]], Field(min_length=2, max_length=MOST_POINTS)]


def size_of(points: Sequence[complex]) -> float:
    """The diagonal of the points' bounding box."""
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return math.hypot(max(xs) - min(xs), max(ys) - min(ys))


class Timing(Input):
    crank_angles_deg: Angles
    """One crank angle for each point."""
    reference: Literal["free", "ground", "x-axis"] = "free"
    """Where zero is. With `free` it is anywhere, and the crank may run either way."""

    @property
    def travel_deg(self) -> float:
        return self.crank_angles_deg[-1] - self.crank_angles_deg[0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        steps = [after - before for before, after in pairwise(self.crank_angles_deg)]
        sense = next((math.copysign(1, step) for step in steps if step), None)
        if sense is None:
            raise fault("crank_angles_deg", "all the angles are the same, so the crank would not move")
        for index, step in enumerate(steps):
            if step * sense < 0:
                before, after = self.crank_angles_deg[index : index + 2]
                raise fault(
                    f"crank_angles_deg[{index + 1}]",
                    f"the crank would reverse from {before:g} to {after:g}. The angles must only rise or only fall: "
                    "after 350, write 370 and not 10",
                )
        if abs(self.travel_deg) > 360 + 1e-9:
            raise fault("crank_angles_deg", f"the angles span {abs(self.travel_deg):g} degrees, more than one turn")
        return self


class Problem(Input):
    """Lengths are in any one unit. Angles are in degrees, counter-clockwise from +x, with y up."""

    task: Literal["path", "line", "motion"] = "path"
    mechanism: Mechanism = "four-bar"
    """A name, `any` for the three four-link families, a list of names to compare, or a linkage of your own."""
    points: Omitted[Annotated[list[Point], Field(min_length=2, max_length=MOST_POINTS)]] = None
    """For a path or a motion: where the tracer must pass, in order."""
    start: Omitted[Point] = None
    """For a line: where the stroke begins."""
    end: Omitted[Point] = None
    """For a line: where the stroke ends."""
    orientations_deg: Omitted[Angles] = None
    """For a motion: the coupler's orientation at each point, up to one constant offset."""
    orientation_weight: Omitted[Annotated[Number, Field(gt=0)]] = None
    """For a motion: the distance that counts as much as one degree. By default a hundredth of the size."""
    closed: Flag = False
    """The tracer returns from the last point to the first, in one crank turn."""
    timing: Omitted[Timing] = None
    units: Literal["mm", "cm", "m", "in"] | None = None
    constraints: Constraints = Field(default_factory=Constraints)

    @property
    def targets(self) -> list[complex]:
        """The points, or the two ends of the line."""
        return [complex(x, y) for x, y in self.points or filter(None, (self.start, self.end))]

    @property
    def size(self) -> float:
        """The diagonal of the targets' bounding box."""
        return size_of(self.targets)

    @property
    def mechanisms(self) -> tuple[str, ...]:
        """The values that `mechanism` can have in its designs."""
        if isinstance(self.mechanism, OwnLinkage):
            return ("custom",)
        if isinstance(self.mechanism, list):
            return tuple(dict.fromkeys(self.mechanism))
        return FAMILIES if self.mechanism == "any" else (self.mechanism,)

    @property
    def has_four_links(self) -> bool:
        """Whether it asks for nothing but four-link families."""
        return all(mechanism in FAMILIES for mechanism in self.mechanisms)

    @property
    def whole_turn(self) -> bool:
        """Whether the constraints apply over a whole crank turn, and not only over the stroke."""
        return self.closed or bool(self.constraints.full_rotation)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_fields()
        targets = self.targets
        size, field = size_of(targets), "end" if self.task == "line" else "points"
        if size == 0:
            raise fault(field, "is the same as start" if self.task == "line" else "all the points are the same")
        if size < max(FINEST * abs(targets[0]), 1 / LARGEST):
            raise fault(field, f"the targets span only {size:g}, too little to resolve at coordinates this large")
        if self.timing:
            self._check_timing(self.timing)
        envelope = self.constraints.envelope
        for target in targets:
            if envelope and abs(envelope.nearest(target) - target) > FINEST * size:
                where = f"({target.real:g}, {target.imag:g})"
                raise fault("constraints.envelope", f"must hold the tracer, but the target {where} is outside it")
        if self.task == "motion" and self.orientation_weight is None:
            self.orientation_weight = size / 100
        centre = sum(targets) / len(targets)
        boxes = (self.constraints.crank_pivot, self.constraints.output_pivot)
        span = size_of(targets + [box.nearest(centre) for box in boxes if box])
        if span > LARGEST / 10:
            raise fault(field, f"the problem spans {span:g}, which is too large. Use a larger unit")
        self.constraints = self.constraints.filled(span, stacks=not self.has_four_links)
        return self

    def _check_fields(self) -> None:
        needed, allowed = {
            "path": (["points"], ["timing", "closed"]),
            "motion": (["points", "orientations_deg"], ["timing", "closed", "orientation_weight"]),
            "line": (["start", "end"], []),
        }[self.task]
        tasks = {"start": "line", "end": "line", "orientations_deg": "motion", "orientation_weight": "motion"}
        for name in (*tasks, "points", "timing", "closed"):
            if getattr(self, name) and name not in needed + allowed:
                owner = tasks.get(name, "path")
                raise fault(name, f"has no meaning for the task {self.task!r}. Remove it, or set task to {owner!r}")
        for name in needed:
            if getattr(self, name) is None:
                raise fault(name, f"is required for the task {self.task!r}")
        lists = {
            "orientations_deg": self.orientations_deg,
            "timing.crank_angles_deg": self.timing.crank_angles_deg if self.timing else None,
        }
        for name, angles in lists.items():
            if angles and self.points and len(angles) != len(self.points):
                raise fault(name, f"has {len(angles)} angles for {len(self.points)} points")

    def _check_timing(self, timing: Timing) -> None:
        direction, travel = self.constraints.direction, timing.travel_deg
        if timing.reference != "free" and direction == ("cw" if travel > 0 else "ccw"):
            trend = "rise" if travel > 0 else "fall"
            raise fault("constraints.direction", f"is {direction!r}, but the angles in timing {trend}")
        low, high = self.constraints.crank_sweep_deg or (0, 360)
        if not low - 1e-9 <= abs(travel) <= high + 1e-9:
            raise fault("constraints.crank_sweep_deg", f"excludes the {abs(travel):g} degrees that timing prescribes")
