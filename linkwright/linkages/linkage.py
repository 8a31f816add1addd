"""The one value that describes any linkage, and all that follows from its pose alone."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations
from typing import Self

import numpy as np

from linkwright.geometry import Points, Reals, dot, unit
from linkwright.linkages.bodies import Body
from linkwright.linkages.chain import Chain, Slide
from linkwright.linkages.coordinates import CRANK, Coordinate
from linkwright.linkages.course import Course
from linkwright.linkages.equations import Equations
from linkwright.linkages.equipment import Gear, Mass, Strut
from linkwright.linkages.families import FAMILIES, Family, named_pairs
from linkwright.linkages.followed_poses import FollowedPoses
from linkwright.linkages.poses import Holes, Poses, origin_of
from linkwright.linkages.scanning import crank_angles, minima
from linkwright.models.problem import size_of

OUTPUT_SAMPLES = 721


@dataclass(frozen=True)
class Linkage:
    """A chain in one pose, which is called the drawn pose. Crank angles are radians from +x.

    With another input than the crank, what is called a crank angle here stands for that input, as `Course` says.
    """

    mechanism: str
    chain: Chain
    joints: Mapping[str, complex]
    slide_angles_deg: tuple[float, ...] = ()
    """The direction of each of the chain's slides."""
    bodies: tuple[Body, ...] = ()
    masses: tuple[Mass, ...] = ()
    struts: Mapping[str, Strut] = field(default_factory=dict)
    mounts: Mapping[str, str] = field(default_factory=dict)
    """The link of each joint that is only a strut's own end. Those are on brackets, and no part of the chain."""
    gears: tuple[Gear, ...] = ()
    input: Coordinate = CRANK
    other_output: Coordinate | None = None
    """An output of another kind than a chain's."""

    @classmethod
    def of_family(cls, name: str, joints: Mapping[str, complex], angle_deg: float = 0.0) -> Self:
        """A four-link mechanism. The angle is that of its guide or slot, if it has one."""
        family = FAMILIES[name]
        chain = family.chain if "tracer" in joints else family.bare_chain
        return cls.of_chain(name, chain, joints, (angle_deg,) * len(chain.slides))

    @classmethod
    def of_chain(cls, mechanism: str, chain: Chain, joints: Mapping[str, complex], angles: tuple[float, ...]) -> Self:
        """With its joints in the order in which documents list them."""
        order = FAMILIES[mechanism].joints if mechanism in FAMILIES else chain.holders
        return cls(
            mechanism, chain, {joint: complex(joints[joint]) for joint in order if joint in chain.holders}, angles
        )

    @property
    def family(self) -> Family | None:
        return FAMILIES.get(self.mechanism)

    @property
    def pivot(self) -> complex:
        return origin_of(self.joints)

    @cached_property
    def size(self) -> float:
        return size_of(list(self.joints.values())) or 1.0

    @cached_property
    def links(self) -> Mapping[str, Sequence[str]]:
        """The chain's, with the mounts."""
        mounts, links = self.mounts.items(), self.chain.links
        return {link: (*links[link], *(it for it, own in mounts if own == link)) for link in links} if mounts else links

    def holder(self, joint: str) -> str:
        return self.mounts.get(joint) or self.chain.holder(joint)

    @cached_property
    def output(self) -> Coordinate | None:
        if name := self.chain.output:
            return Coordinate("travel" if self.chain.output_slide else "turn", name, (name, "ground"))
        return self.other_output

    @property
    def bare(self) -> Self:
        """Only its chain, driven by the crank."""
        joints = {name: joint for name, joint in self.joints.items() if name not in self.mounts}
        return type(self)(self.mechanism, self.chain, joints, self.slide_angles_deg)

    @property
    def cranked(self) -> Self:
        """Driven by its crank, if that and dyads place it. A design's crank angles are then those of `poses`."""
        driven = replace(self, input=CRANK) if self.input != CRANK else self
        return driven if driven.has_dyads else self

    @property
    def is_cranked(self) -> bool:
        return self.input == CRANK and self.chain.has_crank

    @property
    def has_dyads(self) -> bool:
        """Whether `poses` places it by formulas. If not, it follows the `course`."""
        return self.is_cranked and not (self.chain.why_no_dyads or self.gears or self.other_output)

    @cached_property
    def course(self) -> Course:
        """Raises `InputError` unless the linkage has one freedom, and its input moves in that."""
        return Course(self)

    @property
    def output_pivot(self) -> complex | None:
        return self.joints[self.chain.output_pivot] if self.chain.output_pivot else None

    @property
    def crank(self) -> float:
        """The crank's length. Where there is none, the size stands in as the scale."""
        return abs(self.joints["crank_pin"] - self.pivot) if self.chain.has_crank else self.size

    @cached_property
    def start(self) -> float:
        """The crank angle of the drawn pose."""
        return cmath.phase(self.joints["crank_pin"] - self.pivot) if self.is_cranked else 0.0

    @cached_property
    def directions(self) -> dict[Slide, complex]:
        angles = zip(self.chain.slides, self.slide_angles_deg, strict=True)
        return {slide: cmath.rect(1, math.radians(angle)) for slide, angle in angles}

    @cached_property
    def modes(self) -> list[float]:
        """Each dyad's assembly mode in the drawn pose."""
        return [dyad.mode(self.joints, self.directions) for dyad in self.chain.dyads]

    @property
    def ground_angle(self) -> float:
        """The direction from the crank's pivot to the output's, or else that of a guide in the ground, or else 0."""
        if self.output_pivot is not None:
            return cmath.phase(self.output_pivot - self.pivot)
        return cmath.phase(next((line for slide, line in self.directions.items() if slide.link == "ground"), 1))

    def axis(self, link: str) -> complex:
        """A link's direction in the drawn pose: from its first pin to its second, or else that of its slide."""
        pins = self.chain.pins(link)
        if len(pins) > 1:
            return unit(self.joints[pins[1]] - self.joints[pins[0]])
        if link == "crank" and self.chain.has_crank:
            return unit(self.joints["crank_pin"] - self.pivot)
        return next((line for slide, line in self.directions.items() if slide.link == link), 1 + 0j)

    @cached_property
    def named_pairs(self) -> dict[str, tuple[str, str] | Slide]:
        """What each of the lengths measures."""
        return named_pairs(self.mechanism, self.chain)

    @cached_property
    def lengths(self) -> dict[str, float]:
        return {name: self._length(pair) for name, pair in self.named_pairs.items()}

    @property
    def material(self) -> float:
        """The sum of the distances between every two joints of each moving link."""
        held = ([self.joints[joint] for joint in self.chain.links[link]] for link in self.chain.hinges)
        return sum(abs(end - start) for joints in held for start, end in combinations(joints, 2))

    @property
    def shortest_link(self) -> float:
        """The divisor of the length ratio. Neither a distance to the tracer nor a slide's offset is a link."""
        pairs, lengths = self.named_pairs.items(), self.lengths
        links = [lengths[name] for name, pair in pairs if not isinstance(pair, Slide) and "tracer" not in pair]
        if self.family and self.family.clearance:
            first, second = self.family.clearance
            links.append(abs(lengths[first] - lengths[second]))
        return min(links, default=self.size)

    def dimensions(self) -> dict[str, dict[str, tuple[float, float]]]:
        """Each link in its own frame, with its first joint at the origin and its second on +x."""
        dimensions = {}
        for link, (first, *others) in (each for each in self.chain.links.items() if each[1]):
            origin, local = self.joints[first], {first: (0.0, 0.0)}
            if others:
                second = self.joints[others[0]] - origin
                local[others[0]] = abs(second), 0.0
                for joint in others[1:]:
                    point = (self.joints[joint] - origin) / unit(second)
                    local[joint] = point.real, point.imag
            dimensions[link] = local
        return dimensions

    def poses(self, angles: Reals, modes: Sequence[float | Reals] | None = None, holes: Holes | None = None) -> Poses:
        """The poses at some crank angles, in the drawn assembly modes. With fewer `modes`, fewer dyads are placed."""
        if not self.has_dyads:
            return self.course.poses(angles)
        poses = Poses(self.joints, self.links, len(angles), holes)
        poses.place("crank", "crank_pivot", np.exp(1j * (angles - self.start)))
        with np.errstate(all="ignore"):
            for dyad, mode in zip(self.chain.dyads, modes or self.modes, strict=False):
                dyad.place(poses, self.directions, mode)
        if not self.chain.dyads:  # a lever never locks
            poses.cosines, poses.discriminants = [np.zeros(len(angles))], [np.ones(len(angles))]
        return poses

    def moving_poses(self, angles: Reals) -> Poses:
        """With their rates."""
        if not self.has_dyads:
            return self.course.poses(angles, rates=True)
        poses = self.poses(angles)
        poses.start_crank()
        with np.errstate(all="ignore"):
            for dyad in self.chain.dyads:
                dyad.move(poses, self.directions, np.ones(len(angles)))
        return poses

    def trace(self, angles: Reals) -> tuple[Points, Points]:
        """The tracer's position, and the direction of the link that carries it, at each crank angle."""
        poses = self.poses(angles)
        return poses.path("tracer"), self.carrier_axes(poses)

    def carrier_axes(self, poses: Poses) -> Points:
        carrier = self.chain.carrier or next(iter(self.chain.hinges))
        return poses.turns[carrier] * self.axis(carrier)

    def outputs(self, poses: Poses) -> Reals:
        """The output link's direction in degrees, or the output joint's place along its guide, from the crank's pivot.

        An angle is continuous only if the poses follow each other closely.
        """
        output = self.chain.output or "crank"
        if (other := self.other_output) and isinstance(poses, FollowedPoses):
            first, second = other.parts
            return np.degrees(poses.angles[first] - poses.angles[second]) if other.turns else other.lengths(poses)
        if self.chain.output_slide:
            return dot(poses.positions[output], self.directions[self.chain.output_slide])
        return np.asarray(np.degrees(np.unwrap(np.angle(poses.turns[output] * self.axis(output)))))

    def outputs_at(self, angles: Reals) -> Reals:
        """As `outputs`, however far apart the crank angles are."""
        dense = np.union1d(angles, np.linspace(angles.min(), angles.max(), OUTPUT_SAMPLES))
        return self.outputs(self.poses(dense))[np.searchsorted(dense, angles)]

    def tightest_angles(self, first: float, last: float) -> Reals:
        """Crank angles from `first` to `last`, among which is the one with the least transmission angle."""
        low, high = sorted((first, last))
        if len(self.chain.dyads) != 1 or not self.has_dyads:
            return minima(lambda angles: -self.poses(angles).greatest_cosines(), crank_angles(low, high), most=8)
        dyad = self.chain.dyads[0]
        hinge, support = dyad.inputs(self.joints, self.directions)
        between = cmath.phase(support * hinge.conjugate())
        in_line = self.start + (between if dyad.hinges[0] in self.chain.links["crank"] else -between)
        halves = range(math.ceil((low - in_line) / math.pi), math.floor((high - in_line) / math.pi) + 1)
        return np.array([low, high, *(in_line + half * math.pi for half in halves)])

    def greatest_cosine(self, first: float, last: float) -> float:
        """The cosine of the least transmission angle between two crank angles. Above 1, a loop does not close."""
        cosine = float(np.abs(self.poses(self.tightest_angles(first, last)).cosines).max())
        return math.inf if math.isnan(cosine) else cosine

    def at(self, angle: float, holes: Holes | None = None) -> Self:
        """The same linkage drawn at another crank angle, or with `holes`, one that is put together from other links."""
        return self._drawn_as(self.poses(np.array([angle]), holes=holes))

    def put_together(self, holes: Holes) -> Self | None:
        """From other links, in the pose that is nearest to the drawn one, if they fit together near it."""
        equations, no = Equations(self, holes), np.zeros(1, bool)
        if (state := equations.nearest_pose(np.zeros(equations.unknowns))) is None:
            return None
        return self._drawn_as(FollowedPoses(equations, state[None], np.eye(1, 2), no, no, holes))

    def _drawn_as(self, poses: Poses) -> Self:
        joints = {name: complex(path[0]) for name, path in poses.paths().items()}
        lines = (poses.turns[slide.link][0] * line for slide, line in self.directions.items())
        angles = tuple(math.degrees(cmath.phase(line)) for line in lines)
        moved = replace(self, joints=joints, slide_angles_deg=angles)
        return moved._carrying(lambda link, point: self.pivot + complex(poses.carried(link, point - self.pivot)[0]))

    def transformed(self, factor: complex = 1, shift: complex = 0, mirrored: bool = False) -> Self:
        """Turned and scaled about the origin by a complex factor, then mirrored in the x-axis, and then shifted."""

        def image(vector: complex) -> complex:
            return (factor * vector).conjugate() if mirrored else factor * vector

        joints = {name: shift + image(joint) for name, joint in self.joints.items()}
        angles = tuple(math.degrees(cmath.phase(image(line))) for line in self.directions.values())
        struts = {name: strut.scaled(abs(factor)) for name, strut in self.struts.items()}
        masses = tuple(mass._replace(inertia=mass.inertia * abs(factor) ** 2) for mass in self.masses)
        scales = {False: abs(factor), True: -1 if mirrored else 1}  # of a coordinate, by whether it turns
        gears = (it._replace(ratio=it.ratio * scales[it.follower.turns] / scales[it.driver.turns]) for it in self.gears)
        moved = replace(self, joints=joints, slide_angles_deg=angles, struts=struts, masses=masses, gears=tuple(gears))
        return moved._carrying(lambda _, point: shift + image(point))

    def travel_in(self, slide: Slide, poses: Poses) -> tuple[complex, complex]:
        """The two ends of a joint's travel along its slide, as points of the slide's link in the drawn pose."""
        places = (poses.positions[slide.joint] - poses.carried(slide.link, 0j)) / poses.turns[slide.link]
        along = (places / self.directions[slide]).real
        return self.pivot + complex(places[along.argmin()]), self.pivot + complex(places[along.argmax()])

    def offset(self, slide: Slide) -> float:
        """How far a slide's line lies to the left of the first joint of its link."""
        base = self.joints[self.chain.links[slide.link][0]]
        return ((self.joints[slide.joint] - base) / self.directions[slide]).imag

    def _carrying(self, image: Callable[[str, complex], complex]) -> Self:
        """With what its links carry moved to the image of each link's points."""
        if not (self.bodies or self.masses):
            return self
        bodies = tuple(body.moved(partial(image, body.link)) for body in self.bodies)
        return replace(self, bodies=bodies, masses=tuple(it._replace(at=image(it.link, it.at)) for it in self.masses))

    def _length(self, pair: tuple[str, str] | Slide) -> float:
        return abs(self.offset(pair) if isinstance(pair, Slide) else self.joints[pair[0]] - self.joints[pair[1]])
