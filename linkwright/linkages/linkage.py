"""The one value that describes any linkage, and all that follows from its pose alone."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations
from typing import Self

import numpy as np

from linkwright.geometry import Points, Reals, dot, unit
from linkwright.linkages.bodies import Body
from linkwright.linkages.chain import Chain, Slide
from linkwright.linkages.families import FAMILIES, Family, named_pairs
from linkwright.linkages.poses import Holes, Poses
from linkwright.linkages.scanning import crank_angles, minima

OUTPUT_SAMPLES = 721


@dataclass(frozen=True)
class Linkage:
    """A chain in one pose, which is called the drawn pose. Crank angles are radians from +x."""

    mechanism: str
    chain: Chain
    joints: Mapping[str, complex]
    slide_angles_deg: tuple[float, ...] = ()
    """The direction of each of the chain's slides."""
    bodies: tuple[Body, ...] = ()
    """What its links carry."""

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
        return self.joints["crank_pivot"]

    @property
    def output_pivot(self) -> complex | None:
        return self.joints[self.chain.output_pivot] if self.chain.output_pivot else None

    @property
    def crank(self) -> float:
        """The crank's length."""
        return abs(self.joints["crank_pin"] - self.pivot)

    @cached_property
    def start(self) -> float:
        """The crank angle of the drawn pose."""
        return cmath.phase(self.joints["crank_pin"] - self.pivot)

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
        return min(links)

    def dimensions(self) -> dict[str, dict[str, tuple[float, float]]]:
        """Each link in its own frame, with its first joint at the origin and its second on +x."""
        dimensions = {}
        for link, (first, *others) in self.chain.links.items():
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
        poses = Poses(self.joints, self.chain.links, len(angles), holes)
        poses.place("crank", "crank_pivot", np.exp(1j * (angles - self.start)))
        with np.errstate(all="ignore"):
            for dyad, mode in zip(self.chain.dyads, modes or self.modes, strict=False):
                dyad.place(poses, self.directions, mode)
        return poses

    def trace(self, angles: Reals) -> tuple[Points, Points]:
        """The tracer's position, and the direction of the link that carries it, at each crank angle."""
        poses = self.poses(angles)
        return poses.path("tracer"), self.carrier_axes(poses)

    def carrier_axes(self, poses: Poses) -> Points:
        carrier = self.chain.carrier or "crank"
        return poses.turns[carrier] * self.axis(carrier)

    def outputs(self, poses: Poses) -> Reals:
        """The output link's direction in degrees, or the output joint's place along its guide, from the crank's pivot.

        An angle is continuous only if the poses follow each other closely.
        """
        output = self.chain.output or "crank"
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
        if len(self.chain.dyads) > 1:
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
        poses = self.poses(np.array([angle]), holes=holes)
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
        return replace(self, joints=joints, slide_angles_deg=angles)._carrying(lambda _, point: shift + image(point))

    def travel_in(self, slide: Slide, poses: Poses) -> tuple[complex, complex]:
        """The two ends of a joint's travel along its slide, as points of the slide's link in the drawn pose."""
        joints, base = self.joints, self.chain.links[slide.link][0]
        places = (poses.positions[slide.joint] - poses.positions[base]) / poses.turns[slide.link]
        along = (places / self.directions[slide]).real
        return joints[base] + complex(places[along.argmin()]), joints[base] + complex(places[along.argmax()])

    def offset(self, slide: Slide) -> float:
        """How far a slide's line lies to the left of the first joint of its link."""
        base = self.joints[self.chain.links[slide.link][0]]
        return ((self.joints[slide.joint] - base) / self.directions[slide]).imag

    def _carrying(self, image: Callable[[str, complex], complex]) -> Self:
        """With what its links carry moved to the image of each link's points."""
        if not self.bodies:
            return self
        return replace(self, bodies=tuple(body.moved(partial(image, body.link)) for body in self.bodies))

    def _length(self, pair: tuple[str, str] | Slide) -> float:
        return abs(self.offset(pair) if isinstance(pair, Slide) else self.joints[pair[0]] - self.joints[pair[1]])
