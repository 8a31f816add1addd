"""What the user wants a mechanism to do."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from linkwright.models.base import LARGEST, Flag, Input, Number, Omitted, Point, Positive, fault
from linkwright.models.constraints import RULES, Box, Constraints
from linkwright.models.design import TRADE_OFFS
from linkwright.models.detours import dense_detour
from linkwright.models.equipment import Machine
from linkwright.models.linkage import Bodies, Direction
from linkwright.models.machines import check_machine
from linkwright.models.mechanisms import DYAD_COUNTS, FAMILIES, OUTPUT_PIVOTS, SLIDING_OUTPUT, Mechanism, OwnLinkage
from linkwright.models.pivots import lever_ends, may_coincide, nominal_pivots, with_lever_ends, with_pivots
from linkwright.models.rules import Task, Units
from linkwright.models.timing import MOST_POINTS, Timing

FINEST = 1e-8  # the least size, as a share of the coordinates, that leaves digits enough to design with
LEAST_SENSITIVITY = 1.4

Objective = Literal["sum_squared", "max", "size", "material", "input_force"]
TradeOff = Literal["size", "material", "sensitivity", "transmission", "input_force"]
_PER_TARGET = Field(min_length=2, max_length=MOST_POINTS)
Size = Annotated[Number, Field(ge=0)]
Angles = Annotated[list[Direction], _PER_TARGET]
Tolerances = Annotated[
    Annotated[Positive, Tag("<one>")] | Annotated[list[Size | None], _PER_TARGET, Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
]

FIELDS: dict[Task, tuple[list[str], list[str]]] = {
    "path": (["points"], ["timing", "closed", "weights", "curve"]),
    "motion": (["points", "orientations_deg"], ["timing", "closed", "weights", "orientation_weight", "curve"]),
    "line": (["start", "end"], []),
    "function": ([], ["timing", "output_angles_deg", "output_travels", "closed", "weights"]),
    "stroke": (["time_ratio"], ["swing_deg", "travel"]),
}
"""What each task needs, and what else it may have."""
OUTPUTS = {"function": ("output_angles_deg", "output_travels"), "stroke": ("swing_deg", "travel")}
"""The tasks that drive an output, with their fields for one that turns and for one that slides."""


def size_of(points: Sequence[complex]) -> float:
    """The diagonal of the points' bounding box."""
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return math.hypot(max(xs) - min(xs), max(ys) - min(ys))


class _Purpose(Input):
    """The first fields of a problem. The digests of stored idempotency keys depend on their order in its JSON."""

    task: Task = "path"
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
    output_angles_deg: Omitted[Angles] = None
    """For a function: the output's angle at each target, up to one constant offset."""
    output_travels: Omitted[Annotated[list[Number], _PER_TARGET]] = None
    """For a function whose output slides: its place along its guide, likewise."""
    swing_deg: Omitted[Annotated[Number, Field(gt=0, lt=360)]] = None
    """For a stroke: the angle between the output's two ends."""
    travel: Omitted[Positive] = None
    """For a stroke whose output slides: the distance between them."""
    time_ratio: Omitted[Annotated[Number, Field(ge=1, le=100)]] = None
    """For a stroke: the crank's travel in the slow stroke over that in the quick one."""
    closed: Flag = False
    """The motion goes on from the last target to the first, in one crank turn."""
    timing: Omitted[Timing] = None
    weights: Omitted[Annotated[list[Size], _PER_TARGET]] = None
    """One for each target. It multiplies that target's miss in the metric."""
    tolerances: Omitted[Tolerances] = None
    """The largest miss allowed: one number, or one for each target, with `null` for none and 0 for an exact one."""
    minimise: Omitted[Objective] = None
    """The sum of the squared misses, the largest miss, the size, the material or the input's peak force."""
    trade_off: Omitted[TradeOff] = None
    """Return the front of the metric against this figure: designs of which none is beaten by another in both."""
    bodies: Omitted[Bodies] = None
    """What the links carry, as it lies at the first target. `output` can stand for an output that turns."""
    units: Units | None = None


class Problem(Machine, _Purpose):
    """Lengths are in any one unit. Angles are in degrees, counter-clockwise from +x, with y up."""

    units: Units | None = None  # unlike a duty's, it is written even if it is null
    constraints: Constraints = Field(default_factory=Constraints)
    curve: Omitted[Flag] = None
    """The points sample a curve, which the tracer should keep to between them."""

    @property
    def drives_output(self) -> bool:
        """Whether the targets are values of the output, and not places of a tracer."""
        return self.task in OUTPUTS

    @property
    def output_slides(self) -> bool:
        return bool(self.output_travels or self.travel)

    @property
    def output_turns(self) -> bool:
        return self.drives_output and not self.output_slides

    @property
    def targets(self) -> list[complex]:
        """The points, the two ends of the line, or the output's values as real numbers."""
        if self.drives_output:
            ends = [0, self.swing_deg or self.travel or 0]
            return list(map(complex, self.output_angles_deg or self.output_travels or ends))
        return [complex(x, y) for x, y in self.points or filter(None, (self.start, self.end))]

    @property
    def spread(self) -> float:
        """The diagonal of the targets' bounding box, or the output's range. Errors are relative to it."""
        return size_of(self.targets)

    @property
    def size(self) -> float:
        """The length that sets the linkage's scale: the spread, or for an output that turns, its pivots' distance."""
        if not self.output_turns:
            return self.spread
        crank, output, _ = self.pivots
        return abs(output - crank)

    @property
    def pivots(self) -> tuple[complex, complex, bool]:
        """For a function or a stroke: where the crank's pivot and the output's may be, and whether they must.

        A lever has its pin in the place of the output's pivot.
        """
        if self.is_a_lever:
            return lever_ends(self.constraints)
        return nominal_pivots(self.constraints, self._output_pivots())

    @property
    def is_a_lever(self) -> bool:
        own = self.mechanism
        return own.links.keys() == {"ground", "crank"} if isinstance(own, OwnLinkage) else self.mechanisms == ("lever",)

    @property
    def has_free_scale(self) -> bool:
        """Whether it could be met at any scale, however small. An angle does not depend on the scale."""
        limits = self.constraints
        is_bounded = limits.lengths or limits.joints or limits.round_to or limits.link_width or self.bodies
        is_bounded = is_bounded or self.is_a_machine or self.is_a_lever
        return self.output_turns and not is_bounded and may_coincide(self.constraints, self._output_pivots())

    @property
    def objective(self) -> Objective:
        return self.minimise or ("max" if self.task == "line" else "sum_squared")

    @property
    def minimises_error(self) -> bool:
        """If not, the objective is one of a design's `QUANTITIES`."""
        return self.objective in ("sum_squared", "max")

    @property
    def tolerance_list(self) -> list[float]:
        """One for each target, and infinite where there is none."""
        given = self.tolerances if isinstance(self.tolerances, list) else [self.tolerances] * len(self.targets)
        return [math.inf if tolerance is None else tolerance for tolerance in given]

    @property
    def crank_timing(self) -> Timing | None:
        """The timing, which for a stroke follows from its time ratio."""
        if self.time_ratio:
            return Timing(crank_angles_deg=[0.0, 360 * self.time_ratio / (1 + self.time_ratio)])
        return self.timing if self.timing and self.timing.crank_angles_deg else None

    @property
    def mechanisms(self) -> tuple[str, ...]:
        """The values that `mechanism` can have in its designs."""
        if isinstance(self.mechanism, OwnLinkage):
            return ("custom",)
        if isinstance(self.mechanism, list):
            return tuple(dict.fromkeys(self.mechanism))
        if self.mechanism == "any":
            fitting = (name for name in FAMILIES if (name == SLIDING_OUTPUT) == self.output_slides)
            return tuple(fitting) if self.drives_output else FAMILIES
        return (self.mechanism,)

    @property
    def has_four_links(self) -> bool:
        """Whether it asks for nothing but four-link families."""
        return all(mechanism in FAMILIES for mechanism in self.mechanisms)

    @property
    def whole_turn(self) -> bool:
        """Whether the constraints apply over a whole crank turn, and not only over the stroke."""
        return self.closed or self.task == "stroke" or bool(self.constraints.full_rotation)

    def crank_travel(self, angles_deg: Sequence[float]) -> tuple[float, float]:
        """The motion that it asks for, in degrees from the first of the crank's angles at the targets."""
        sweep = 360.0 if self.whole_turn else angles_deg[-1] - angles_deg[0]
        return min(sweep, 0.0), max(sweep, 0.0)

    @property
    def usual_detour(self) -> float | None:
        """The default `max_detour`."""
        if self.drives_output:
            return None
        has_loops = self.task == "path" and any(DYAD_COUNTS.get(name, 0) > 1 for name in self.mechanisms)
        return (dense_detour(self.targets, self.closed, self.size) if has_loops else None) or RULES[
            "max_detour"
        ].buildable

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_fields()
        self._check_counts()
        self._check_objective()
        check_machine(self)
        if self.constraints.held:
            self._hold()
        if timing := self.crank_timing:
            self._check_timing(timing)
        span = self._complete_output() if self.drives_output else self._complete_points()
        stacks = not (self.has_four_links or self.is_a_lever)
        turns = self.task == "stroke" or not (self.has_other_input or self.is_a_lever or "lever" in self.mechanisms)
        self.constraints = self.constraints.filled(span, stacks, self.usual_detour, turns)
        for name in ("round_to", "link_width"):
            if (getattr(self.constraints, name) or 0) > (longest := self.constraints.max_length or math.inf):
                raise fault(f"constraints.{name}", f"is more than the longest length allowed, {longest:g}")
        if self.trade_off == self.objective:
            raise fault("trade_off", f"has no meaning while the {self.trade_off} is what is minimised", "no_meaning")
        if self.trade_off and TRADE_OFFS[self.trade_off].unit == "length" and self.has_free_scale:
            raise fault("trade_off", "has no meaning while the scale is free. Fix both pivots", "no_meaning")
        return self

    def _hold(self) -> None:
        """Fix each joint of the chain where it is drawn."""
        if not (isinstance(own := self.mechanism, OwnLinkage) and own.joints):
            raise fault("constraints.held", "needs a linkage with its joints as the mechanism", "no_meaning")
        mounts = {f"{name}_{end}" for name in own.struts or () for end in ("base", "end")}
        boxes = {joint: Box.at(complex(*place)) for joint, place in own.joints.items() if joint not in mounts}
        self.constraints = self.constraints.model_copy(update={"joints": (self.constraints.joints or {}) | boxes})

    def _complete_points(self) -> float:
        """Returns the size of a box that holds the targets and reaches the joints' boxes."""
        targets, constraints = self.targets, self.constraints
        if (constraints.max_sensitivity or math.inf) < LEAST_SENSITIVITY:
            message = f"cannot be below {LEAST_SENSITIVITY}: one hole alone moves the tracer by the square root of 2"
            raise fault("constraints.max_sensitivity", message)
        size, field = size_of(targets), "end" if self.task == "line" else "points"
        if size == 0:
            raise fault(field, "is the same as start" if self.task == "line" else "all the points are the same")
        if size < max(FINEST * abs(targets[0]), 1 / LARGEST):
            raise fault(field, f"the targets span only {size:g}, too little to resolve at coordinates this large")
        for target in targets:
            if constraints.envelope and abs(constraints.envelope.nearest(target) - target) > FINEST * size:
                where = f"({target.real:g}, {target.imag:g})"
                raise fault("constraints.envelope", f"must hold the tracer, but the target {where} is outside it")
        if self.task == "motion" and self.orientation_weight is None:
            self.orientation_weight = size / 100
        centre = sum(targets) / len(targets)
        boxes = (constraints.crank_pivot, constraints.output_pivot, constraints.ground_pivots)
        span = size_of(targets + [box.nearest(centre) for box in (*boxes, *(constraints.joints or {}).values()) if box])
        if span > LARGEST / 10:
            raise fault(field, f"the problem spans {span:g}, which is too large. Use a larger unit")
        return span

    def _complete_output(self) -> float | None:
        """Returns the size, unless it is left to the design."""
        field = OUTPUTS[self.task][self.output_slides]
        if not max(FINEST * abs(self.targets[0]), 1 / LARGEST) < self.spread < LARGEST / 10:
            raise fault(field, f"the output would move by {self.spread:g}, too little or too much to design for")
        if self.task == "stroke" and self.constraints.full_rotation is False and self.constraints.defaults != "none":
            raise fault("constraints.full_rotation", "cannot be turned off for a stroke, whose crank goes round")
        for name in ("output_pivot", "max_relative_length") if self.output_slides or self.is_a_lever else ():
            if getattr(self.constraints, name):
                whose = "an output that slides" if self.output_slides else "a lever"
                raise fault(f"constraints.{name}", f"has no meaning for {whose}", "no_meaning")
        limits = self.constraints
        self.constraints = with_lever_ends(limits) if self.is_a_lever else with_pivots(limits, self._output_pivots())
        if not 1 / LARGEST < self.size < LARGEST / 10:
            raise fault("constraints.output_pivot", f"is {self.size:g} from the crank's pivot. Use another unit")
        return self.size if self.output_slides or self.is_a_lever or self.pivots[2] else None

    def _output_pivots(self) -> list[str] | None:
        """The names that the pivot of an output that turns may go by."""
        if not self.output_turns:
            return None
        if not isinstance(own := self.mechanism, OwnLinkage):
            return list(OUTPUT_PIVOTS)
        joints = [*own.links.get(own.output or "", ()), *(each.joint for each in own.slides if each.link == own.output)]
        return [joint for joint in joints if joint in own.links.get("ground", ()) and joint != "crank_pivot"]

    def _check_fields(self) -> None:
        needed, allowed = FIELDS[self.task]
        for owner, fields in FIELDS.items():
            for name in (*fields[0], *fields[1]):
                if getattr(self, name) and name not in needed + allowed:
                    message = f"has no meaning for the task {self.task!r}. Remove it, or set task to {owner!r}"
                    raise fault(name, message, "no_meaning")
        for name in needed:
            if getattr(self, name) is None:
                raise fault(name, f"is required for the task {self.task!r}", "required")
        if self.drives_output:
            turning, sliding = OUTPUTS[self.task]
            if not (getattr(self, turning) or self.output_slides):
                raise fault(turning, f"is required for a {self.task}, or {sliding} if the output slides", "required")
            if getattr(self, turning) and self.output_slides:
                raise fault(sliding, f"cannot stand beside {turning}: the output either turns or slides")
        for name, rule in RULES.items():
            if getattr(self.constraints, name) and self.task not in rule.tasks:
                message = f"has no meaning for the task {self.task!r}. It is for a {' or a '.join(rule.tasks)}"
                raise fault(f"constraints.{name}", message, "no_meaning")

    def _check_counts(self) -> None:
        count, targets = len(self.targets), "points" if self.points else "values of the output"
        if isinstance(self.tolerances, list) and self.task in ("line", "stroke"):
            raise fault("tolerances", f"must be one number for the task {self.task!r}")
        lists = {
            "orientations_deg": (self.orientations_deg, "angles"),
            "timing.crank_angles_deg": (self.timing and self.timing.crank_angles_deg, "angles"),
            "timing.input_values": (self.timing and self.timing.input_values, "lengths"),
            "weights": (self.weights, "weights"),
            "tolerances": (self.tolerances, "tolerances"),
        }
        for name, (values, noun) in lists.items():
            if isinstance(values, list) and len(values) != count:
                raise fault(name, f"has {len(values)} {noun} for {count} {targets}")

    def _check_objective(self) -> None:
        if self.weights and max(self.weights) < 1 / LARGEST:
            raise fault("weights", "are all zero, so nothing would count")
        if self.weights and max(self.weights) * self.spread > LARGEST:
            raise fault("weights", "are too large for a problem of this size. Only their ratios matter")
        if self.minimise == "sum_squared" and self.task == "line":
            raise fault("minimise", "a line has no points to sum over. Use 'max'")
        if not self.minimises_error:
            if min(self.tolerance_list) == math.inf:
                raise fault(
                    "tolerances",
                    f"is required to hold the fit while the {self.minimise} is minimised",
                    "required",
                )
            if self.weights:
                raise fault(
                    "weights", f"have no meaning while the {self.minimise} is minimised. Use tolerances", "no_meaning"
                )

    def _check_timing(self, timing: Timing) -> None:
        direction, travel = self.constraints.direction, timing.travel_deg
        if timing.is_partial and self.drives_output:
            raise fault(
                "timing.crank_angles_deg", "a function needs an angle for each value of the output, or no timing"
            )
        if timing.reference != "free" and direction == ("cw" if travel > 0 else "ccw"):
            trend = "rise" if travel > 0 else "fall"
            raise fault("constraints.direction", f"is {direction!r}, but the angles in timing {trend}")
        low, high = self.constraints.crank_sweep_deg or (0, 360)
        low = 0 if {0, len(self.targets) - 1} - timing.given.keys() else low
        if not low - 1e-9 <= abs(travel) <= high + 1e-9:
            source = "time_ratio" if self.time_ratio else "timing"
            raise fault("constraints.crank_sweep_deg", f"excludes the {abs(travel):g} degrees that {source} prescribes")
