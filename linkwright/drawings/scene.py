"""What every drawing shows: a linkage's working motion, and the targets that it aims at."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from linkwright.analysis.poses import poses_at
from linkwright.drawings.quantities import Terms, amount
from linkwright.geometry import Points, Reals
from linkwright.linkages import Poses, Slide, linkage_of, motion_of, read_linkage
from linkwright.linkages.classics import CLASSICS
from linkwright.linkages.obstacles import path_on
from linkwright.models.analysis import Analysis, AnalysisRequest, with_options
from linkwright.models.base import input_error
from linkwright.models.constraints import obstacles_of
from linkwright.models.design import Design
from linkwright.models.linkage import PosedLinkage
from linkwright.models.problem import Problem
from linkwright.tasks import orientation_misses, output_misses

SAMPLES = 721  # poses that stand for a continuous motion
MOST_OUTLINES = 6  # of one body, at the targets
EXACT_DEG = 1e-7
FURTHEST_CENTRE = 1.5  # how far from the linkage an instant centre is shown, in sizes

Subject = PosedLinkage | Mapping[str, Any] | str
"""A design, any other linkage, or the name of a classic."""


class Scene:
    """Angles are those of its `Motion`: in radians, on the same turn as the linkage's drawn pose."""

    def __init__(self, subject: Subject, problem: Mapping[str, Any] | None) -> None:
        self.design = design = subject if isinstance(subject, Design) else None
        self.request = request = AnalysisRequest.parse({} if design else with_options(subject))
        """What was asked of a linkage that is no design."""
        if isinstance(subject, Analysis):
            self.request = request.model_copy(update={"instant_centres": [*(subject.poses[0].instant_centres or ())]})
        self.linkage = linkage_of(design) if design else read_linkage(request)
        self.chain, self.motion = self.linkage.chain, motion_of(self.linkage)
        self.name = _name_of(self.linkage.mechanism) if design or request.joints else CLASSICS[request.mechanism].title
        self.problem = None if problem is None else Problem.parse(problem)
        self.task = self.problem.task if self.problem else None
        self.units = self.problem.units if self.problem else (design or request).units
        self.terms = Terms(self.linkage, self.units)
        limits = self.problem.constraints if self.problem else design
        self.link_width = limits.link_width if limits else None
        self.keep_out = obstacles_of(limits.keep_out if limits else None)
        targets = self.problem.targets if self.problem else []
        self.drives_output = bool(self.problem and self.problem.drives_output)
        self.targets: Points = np.array([] if self.drives_output else targets, dtype=complex)
        """Those of the tracer."""
        places = np.array(
            (design.crank_angles_deg if self.linkage.is_cranked else design.input_values or []) if design else []
        )
        if self.problem and len(targets) != len(places):
            counts = f"has {len(targets)} targets, but the design was made for {len(places)}"
            raise input_error("problem", f"{counts}. Give the problem of the design's own job, or none")
        if self.problem and design and self.drives_output == (design.output_start is None):
            raise input_error("problem", f"is a {self.task}, and the design was made for another kind of task")
        if not design:
            self.motion.require_movement()

        start, (low, high) = self.linkage.start, self.motion.range
        self._start_deg = places[0] if design else math.degrees(start)
        self.stops: Reals = (
            start + np.radians(places - self._start_deg) if self.linkage.is_cranked else self.motion.angles_at(places)
        )
        """The angle at each target."""
        if self.motion.limits and not self.linkage.is_cranked:  # rounding may leave one just beyond a strut's stop
            self.stops = self.stops.clip(low, high)
        first, last = (start, float(self.stops[-1])) if design else (low, high)
        self.sense = math.copysign(1, last - first)
        self.turns = self.motion.limits is None and (self.problem is None or self.problem.whole_turn)
        """Whether the input goes round. If not, it works back and forth, over the targets if there are any."""
        self.travel = self.sense * (high - low) if self.turns else last - first
        self.cycle: Reals = np.linspace(first, first + self.travel, SAMPLES) if design else self.motion.spread(SAMPLES)
        """The working motion, over which a design's constraints were checked."""
        self.cycle_poses = self.motion.poses(self.cycle)
        is_a_part = design and not (self.problem and self.problem.closed)
        self.stroke: Reals = np.linspace(first, last, SAMPLES) if is_a_part else self.cycle
        """The part of the motion that serves the targets."""

    def places(self, angles: Reals) -> Reals:
        """Crank angles as the design counts them, or else the values of the input."""
        if not self.linkage.is_cranked:
            return self.motion.input_values(angles)
        return np.asarray(self._start_deg + np.degrees(angles - self.linkage.start))

    def pins(self, link: str) -> list[str]:
        """The joints at which other links or struts act on a link, or else its first."""
        ends = {joint for strut in self.linkage.struts.values() for joint in strut.length.parts}
        ends |= {self.linkage.input.parts[0]} if self.linkage.input.kind == "hand" else set()
        ends |= {"crank_pin"} if self.linkage.mechanism == "lever" else set()
        held, pins = self.chain.links[link], self.chain.pins(link)
        return [*pins, *(joint for joint in held if joint in ends - {*pins, "tracer"})] or [*held[:1]]

    def instant_centres(self, angles: Reals) -> dict[str, Points]:
        """Of the links that were asked for. One at infinity is NaN."""
        links, nowhere = self.request.instant_centres or (), (math.nan, math.nan)
        poses = [pose.instant_centres or {} for pose in poses_at(self.motion, angles, self.request)] if links else []
        return {link: np.array([complex(*pose[link] or nowhere) for pose in poses]) for link in links}

    @cached_property
    def centre_paths(self) -> dict[str, Points]:
        """Over the working motion, with NaN where they are far from the linkage."""
        middle, reach = np.mean([*self.linkage.joints.values()]), FURTHEST_CENTRE * self.linkage.size
        paths = self.instant_centres(self.cycle).items()
        return {link: np.where(np.abs(path - middle) < reach, path, math.nan) for link, path in paths}

    def slide_ends(self, slide: Slide) -> tuple[complex, complex]:
        """The ends of a joint's travel in the working motion, as points of the slide's link in the drawn pose."""
        return self.motion.linkage.travel_in(slide, self.cycle_poses)

    def slots(self, link: str) -> list[tuple[complex, complex]]:
        """The ends of every slide that a link has."""
        return [self.slide_ends(slide) for slide in self.chain.slides if slide.link == link]

    def headings(self) -> Points:
        """The orientation asked for at each target of a motion, as a unit vector."""
        degrees = self.problem.orientations_deg if self.problem else None
        return np.asarray(np.exp(1j * np.radians(degrees or [])))

    def orientation_misses(self) -> tuple[float, Reals]:
        """A motion's constant offset from the headings to the axis of the tracer's link, and each target's miss."""
        assert self.problem
        return orientation_misses(self.problem, self.linkage.carrier_axes(self.motion.poses(self.stops)))

    def wanted_outputs(self) -> Reals:
        """A function's or a stroke's targets, as directions of the output in degrees or as places along its guide."""
        assert self.problem
        outputs = self.linkage.outputs_at(self.stops)
        sense = math.copysign(1, outputs[-1] - outputs[0]) if self.task == "stroke" else 1
        return np.asarray(outputs - sense * output_misses(self.problem, outputs))

    def output_marks(self) -> list[tuple[complex, complex]]:
        """A tick across the output's way at each of its targets."""
        chain, linkage = self.chain, self.linkage
        if not (self.drives_output and chain.output):
            return []
        wanted, size = np.unique(self.wanted_outputs().round(9)), max(linkage.lengths.values(), default=linkage.size)
        if slide := chain.output_slide:
            along, joint = linkage.directions[slide], linkage.joints[slide.joint]
            places = joint + along * (wanted - linkage.outputs_at(np.array([linkage.start]))[0])
            return [(place + 0.08j * size * along, place + 0.14j * size * along) for place in places]
        pivot = linkage.output_pivot or 0j
        reach = max(abs(linkage.joints[joint] - pivot) for joint in chain.links[chain.output])
        rays = np.exp(1j * np.radians(wanted))
        if (
            chain.output_pivot in chain.links[chain.output]
        ):  # the angles are those of its axis, which may point at the pivot
            rays *= -1 if chain.pins(chain.output)[0] != chain.output_pivot else 1
        return [(pivot + (reach + 0.04 * size) * ray, pivot + (reach + 0.1 * size) * ray) for ray in rays]

    def obstacles(self) -> list[Points]:
        return [np.array([complex(*corner) for corner in obstacle.outline]) for obstacle in self.keep_out]

    def bodies(self, link: str | None = None) -> list[Points]:
        """The outlines of one link's bodies in the drawn pose, or of all."""
        return [np.array(body.patches[0].points) for body in self.linkage.bodies if link in (None, body.link)]

    def bodies_in(self, poses: Poses) -> list[Points]:
        """The outline of each body in each pose."""
        pairs = zip(self.linkage.bodies, self.bodies(), strict=True)
        return [it for body, corners in pairs for it in path_on(self.linkage, poses, body.link, corners[:, None]).T]

    def bodies_at_targets(self) -> list[Points]:
        """At a few of them, if they are many. Without targets, in the drawn pose."""
        if not len(self.stops):
            return self.bodies()
        shown = np.unique(np.linspace(0, len(self.stops) - 1, MOST_OUTLINES).round().astype(int))
        return self.bodies_in(self.motion.poses(self.stops[shown]))

    def bar_ends(self, link: str) -> list[complex]:
        """The points that a link's bars join, if they have a width. A body stands in for the arm to the tracer."""
        names = self.chain.pins(link) if self.bodies(link) else self.chain.links[link]
        return [*(self.linkage.joints[name] for name in names), *(end for slot in self.slots(link) for end in slot)]

    def miss(self, value: float, digits: int = 3) -> str:
        """A miss in words, with its unit."""
        is_angle = self.design and self.design.output_start is not None and not self.chain.output_slide
        return amount(value, "°" if is_angle else self.terms.length_unit, digits)

    def length(self, value: float, digits: int = 4) -> str:
        """A length in words, with its unit."""
        return amount(value, self.terms.length_unit, digits)


def _name_of(mechanism: str) -> str:
    return {"custom": "Linkage", "slotted-link": "Slotted link"}.get(mechanism, mechanism.capitalize())
