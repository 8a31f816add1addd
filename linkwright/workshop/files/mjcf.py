"""A model for MuJoCo, in metres, in the x-y plane.

Each link is a body, and so is the block of each slide. The pins and slides join them in a graph. A spanning tree of it
becomes MuJoCo's joints, and each pin that is left over closes a loop as an equality. Every body's frame is the world's
in the given pose, so all coordinates are the build's own.

Every coordinate is a tendon: a strut runs between two sites, and any other is a sum of the tree's joints. A gear is an
equality of two tendons. So is the tie to the motor, which has a body of its own unless the input is one of the joints.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linkwright.drawings.markup import tag
from linkwright.drawings.palette import BLOCK, GROUND, link_colours
from linkwright.geometry import dot
from linkwright.linkages import Linkage, Slide, linkage_of, motion_of, read_linkage
from linkwright.linkages.coordinates import Coordinate
from linkwright.linkages.dynamics import masses_of
from linkwright.linkages.equipment import Mass
from linkwright.models.build import DENSITIES, Block, Build, BuildRequest, Part, Units
from linkwright.models.equipment import GRAVITY, METRES, Duty
from linkwright.models.linkage import Pair
from linkwright.workshop.choosing import sweeps_to_try, units_of
from linkwright.workshop.files.prisms import Prism, prisms_of
from linkwright.workshop.shapes import spanning_bars

TIME_STEP = 0.001  # seconds
RESPONSE = 200  # the input's natural frequency, in rad/s. It is critically damped.
TOP_SPEED = 20  # of the input, in rad/s, so that a jump in the control cannot throw a loop into its other assembly
ROTOR = 1000  # the drive's inertia over the linkage's, which makes it stiff against gravity, as a geared motor is
LIGHTEST = 1e-3  # what a body without a mass gets, as a share of the lightest that has one, since MuJoCo needs some
ROD = 0.015  # the radius of a link that has no part, in sizes of the linkage

Member = str | Slide
"""A link, or the block of a slide."""
MOTOR: Member = ""


class Joint(NamedTuple):
    members: tuple[Member, Member]
    at: complex
    direction: complex | None = None
    """That of a slide. A pin has none."""


def mujoco_model(build: Build) -> bytes:
    linkage, prisms = linkage_of(build), [prism for prism in prisms_of(build) if prism.piece]
    start, stroke = math.degrees(linkage.start), build.stroke_deg
    values = (stroke[0] - start, stroke[1] - start) if stroke else build.input_range
    return _Model(linkage, build.units, values, build.sizes.pin_diameter / 2, prisms).written()


def model_of_rods(request: BuildRequest, refusal: str) -> bytes:
    """For a linkage whose parts cannot be made."""
    sweep = sweeps_to_try(read_linkage(request), request)[0]
    model = _Model(sweep.linkage, units_of(request, sweep), sweep.input_range, ROD * sweep.linkage.size)
    model.notes["shapes"] = f"The links are plain rods, because their parts cannot be made. {refusal}"
    return model.written()


class _Model:
    """The linkage keeps its own unit. `values` are the ends of the input's stroke, if it has any."""

    def __init__(
        self, linkage: Linkage, units: Units, values: Pair | None, radius: float, prisms: Sequence[Prism] = ()
    ) -> None:
        self.linkage, self.metres, self.radius, self.prisms = linkage, METRES[units], radius, prisms
        self.colours, self.names = link_colours(linkage.chain), _names(linkage)
        self.parents, self.loops = _spanning_tree(list(_joints(linkage)))
        self.masses: dict[Member, Mass] = {mass.link: mass for mass in masses_of(linkage, Duty()) if mass.kg}
        self.notes: dict[str, str] = {}
        self.tendons: dict[str, str] = {}
        driven, self.size = linkage.input, self.metres * linkage.size
        self.stroke = values or (-360.0, 360.0)
        """The input's change at each end."""
        if driven.kind == "length":
            self.stroke = self.stroke[0] - self._length(driven), self.stroke[1] - self._length(driven)
        self.radian = 1 if driven.turns else min(self.size, self.metres * (self.stroke[1] - self.stroke[0]))
        """The change in the control that moves the linkage about as far as a radian of a crank does."""
        kg = DENSITIES["acrylic"] * self.size * (4 * self.metres * radius) ** 2 * len(linkage.chain.hinges)
        kg = sum(mass.kg for mass in self.masses.values()) or kg
        kg += sum(abs(strut.force) * max(strut.progression, 1) for strut in linkage.struts.values()) / -GRAVITY[1]
        self.rotor = ROTOR * kg * (self.size / self.radian) ** 2
        terms = list(self._terms(driven).items()) if driven.kind in ("turn", "travel") else []
        self.motor: Member | None = terms[0][0] if [factor for _, factor in terms] == [1] else None
        """The body whose joint is the input, if there is one."""

    def written(self) -> bytes:
        linkage, stiffness, motor = self.linkage, self.rotor * RESPONSE**2, self.names[self.motor or MOTOR]
        drive = tag(
            "position",
            name="input",
            joint=motor,
            kp=_figures([stiffness]),
            forcerange=_figures(sense * 2 * TOP_SPEED * self.radian * stiffness / RESPONSE for sense in (-1, 1)),
            ctrlrange=_figures(self._unit(linkage.input) * end for end in self.stroke),
            ctrllimited="false",
        )
        bodies, springs = list(self._contents("ground")), list(self._springs())
        equalities = [
            tag("connect", body1=self.names[first], body2=self.names[second], anchor=_point(self.metres * at))
            for (first, second), at, _ in self.loops
        ]
        for driver, follower, ratio in linkage.gears:
            factor = ratio * self._unit(follower) / self._unit(driver)
            equalities.append(_tie(self._tendon(follower), self._tendon(driver), factor))
        equalities += [tag("tendon", tendon1=self._tendon(turn)) for turn in _kept_parallel(linkage)]
        if not self.motor:
            joint = tag("joint", name=motor, type="hinge" if linkage.input.turns else "slide", **self._drive())
            speck = tag("inertial", pos="0 0 0", mass="1e-9", diaginertia="1e-12 1e-12 1e-12")
            bodies.append(tag("body", joint, speck, name=motor))
            self.tendons["motor"] = tag("fixed", tag("joint", joint=motor, coef="1"), name="motor")
            follower, factor = self._follower_of_a_hand() if linkage.input.kind == "hand" else (linkage.input, 1)
            equalities.append(_tie(self._tendon(follower), "motor", factor))
        defaults = (
            tag("geom", contype="0", conaffinity="0", density=DENSITIES["acrylic"]),
            tag("site", size=_figures([self.metres * self.radius])),
            tag("equality", solref=_figures([2 * TIME_STEP, 1]), solimp="0.9999 0.9999 0.001"),
        )
        sections = (
            tag("compiler", angle="radian"),
            tag("option", timestep=_figures([TIME_STEP]), gravity=_figures([*GRAVITY, 0]), integrator="implicitfast"),
            tag("custom", *(tag("text", name=name, data=note) for name, note in self.notes.items())),
            tag("default", *defaults),
            tag("worldbody", *bodies),
            tag("tendon", *self.tendons.values()),
            tag("equality", *equalities),
            tag("actuator", drive, *springs),
            tag("asset", *(_mesh(f"part {index}", prism) for index, prism in enumerate(self.prisms))),
        )
        return tag("mujoco", "\n", *(f"{section}\n" for section in sections), model=linkage.mechanism).encode()

    def _contents(self, member: Member) -> Iterator[str]:
        """A body's shapes, its sites, and the bodies that hang on it."""
        yield from self._shapes(member)
        for name, joint in self.linkage.joints.items():
            if member == self.linkage.holder(name):
                yield tag("site", name=name, pos=_point(self.metres * joint))
        for child, (members, at, direction) in self.parents.items():
            if child != member and set(members) == {member, child}:
                kind = {"type": "slide", "axis": _point(direction)} if direction else {"pos": _point(self.metres * at)}
                own = tag("joint", name=self.names[child], **kind, **(self._drive() if child == self.motor else {}))
                mass = self._inertial(child, at) if self.masses else ""
                yield tag("body", own, mass, *self._contents(child), name=self.names[child]) + "\n"

    def _shapes(self, member: Member) -> Iterator[str]:
        colour = BLOCK if isinstance(member, Slide) else GROUND if member == "ground" else self.colours[member]
        rgba = _figures([*(round(part / 255, 2) for part in bytes.fromhex(colour[1:])), 1])
        for index, prism in enumerate(self.prisms):
            if _member_of(prism) == member:
                ((origin, depth),) = prism.places
                yield tag("geom", type="mesh", mesh=f"part {index}", pos=_point(origin / 1000, depth / 1000), rgba=rgba)
        if not self.prisms and member != "ground":
            joints = [member.joint] if isinstance(member, Slide) else self.linkage.links[member]
            points = list(dict.fromkeys(self.metres * self.linkage.joints[joint] for joint in joints))
            radius = self.metres * self.radius
            yield tag("geom", pos=_point(points[0]), size=_figures([1.5 * radius]), rgba=rgba)
            for ends in (bar for bar in spanning_bars(points) if abs(bar[1] - bar[0]) > radius):
                yield tag(
                    "geom", type="capsule", fromto=" ".join(map(_point, ends)), size=_figures([radius]), rgba=rgba
                )

    def _inertial(self, member: Member, joint: complex) -> str:
        least = LIGHTEST * min(mass.kg for mass in self.masses.values())
        _, kg, at, inertia = self.masses.get(member) or Mass("", least, joint, 0)
        inertias = [max(inertia * self.metres**2, least * self.size**2 / 100)] * 3
        return tag("inertial", pos=_point(self.metres * at), mass=_figures([kg]), diaginertia=_figures(inertias))

    def _drive(self) -> dict[str, str]:
        return {"armature": _figures([self.rotor]), "damping": _figures([2 * RESPONSE * self.rotor])}

    def _springs(self) -> Iterator[str]:
        """Actuators that ignore their control, because a tendon's own spring cannot give a constant force."""
        for name, strut in self.linkage.struts.items():
            tendon, rate = self._tendon(strut.length), strut.force * (strut.progression - 1) / strut.stroke
            if strut.force:
                bias = _figures([strut.force + rate * (strut.closed + strut.stroke), -rate / self.metres])
                yield tag("general", name=f"spring {name}", tendon=tendon, gainprm="0", biastype="affine", biasprm=bias)

    def _tendon(self, coordinate: Coordinate) -> str:
        """Adds it to the model, and gives its name."""
        name = f"{coordinate.kind} of {coordinate.written!r}"
        if coordinate.kind == "length":
            strut, name = self.linkage.struts[str(coordinate.name)], f"strut {coordinate.name}"
            limits = _figures(self.metres * length for length in (strut.closed, strut.closed + strut.stroke))
            sites, width = (tag("site", site=joint) for joint in coordinate.parts), self.metres * self.radius
            self.tendons[name] = tag("spatial", *sites, name=name, range=limits, width=_figures([width]))
        else:
            terms = self._terms(coordinate).items()
            self.tendons[name] = tag(
                "fixed", *(tag("joint", joint=self.names[it], coef=by) for it, by in terms), name=name
            )
        return name

    def _terms(self, coordinate: Coordinate) -> dict[Member, int]:
        """A turn or a travel, as a sum of the joints that some bodies hang on."""
        if not coordinate.turns:
            return {Slide(*coordinate.parts): 1}
        terms = Counter[Member]()
        member: Member
        for member, sign in zip(coordinate.parts, (1, -1), strict=True):
            while joint := self.parents.get(member):
                terms[member] += 0 if joint.direction else sign
                (member,) = set(joint.members) - {member}
        return {member: factor for member, factor in terms.items() if factor}

    def _follower_of_a_hand(self) -> tuple[Coordinate, float]:
        """MuJoCo has no length of a path. So the motor drives the turn or the travel that keeps pace with it best."""
        linkage, paths = self.linkage, np.linspace(*self.stroke, 181)
        poses = linkage.course.poses(motion_of(linkage).angles_at(paths))
        changes = {Coordinate("turn", link, (link, "ground")): poses.angles[link] for link in linkage.chain.hinges}
        for (joint, link), line in linkage.directions.items():
            if link == "ground":
                travel = self.metres * dot(poses.path(joint) - linkage.joints[joint], line)
                changes[Coordinate("travel", joint, (joint, link))] = travel
        fits = []
        for coordinate, values in changes.items():
            slopes = np.gradient(values, self.metres * paths)
            if (pace := float(np.abs(slopes).mean())) > 1e-6:
                pace = math.copysign(pace, slopes[np.abs(paths).argmin()])
                miss = float(np.abs(values / pace - self.metres * paths).max())
                fits.append((bool(slopes.min() * slopes.max() < 0), miss, pace, coordinate))
        turns_back, miss, pace, best = min(fits, key=lambda fit: fit[:2])
        limit = "only until that turns back" if turns_back else f"to {miss:.4f} m"
        self.notes["input"] = (
            f"A metre of control moves {best.name!r} by {pace:.10g}, which gives the hand's path {limit}."
        )
        return best, pace

    def _unit(self, coordinate: Coordinate) -> float:
        return math.radians(1) if coordinate.turns else self.metres

    def _length(self, strut: Coordinate) -> float:
        return abs(self.linkage.joints[strut.parts[0]] - self.linkage.joints[strut.parts[1]])


def _kept_parallel(linkage: Linkage) -> Iterator[Coordinate]:
    """The turns that stay 0 through a change point. Left to its pins alone, a parallelogram would cross over there."""
    motion = motion_of(linkage)
    turns = motion.poses(motion.spread(24)).turns if motion.change_points() else {}
    for index, link in enumerate(turns):
        if alike := [other for other in list(turns)[:index] if np.abs(turns[link] - turns[other]).max() < 1e-6]:
            yield Coordinate("turn", (link, alike[0]), (link, alike[0]))


def _tie(follower: str, driver: str, ratio: float) -> str:
    return tag("tendon", tendon1=follower, tendon2=driver, polycoef=_figures([0, ratio, 0, 0, 0]))


def _joints(linkage: Linkage) -> Iterator[Joint]:
    """The slides come first, because only a pin can close a loop, and then the input's pin."""
    for slide, direction in linkage.directions.items():
        yield Joint((slide.link, slide), linkage.joints[slide.joint], direction)
    for name, links in sorted(linkage.chain.holders.items(), key=lambda pin: not {*linkage.input.parts} <= {*pin[1]}):
        blocks = [slide for slide in linkage.chain.slides if slide.joint == name]
        members: list[Member] = [*sorted(links, key=lambda link: link != "ground"), *blocks]
        yield from (Joint((members[0], other), linkage.joints[name]) for other in members[1:])


def _spanning_tree(joints: list[Joint]) -> tuple[dict[Member, Joint], list[Joint]]:
    """The joint that each body hangs on, and those left over. The tree grows by the first that reaches further."""
    parents: dict[Member, Joint] = {}
    reached: set[Member] = {"ground"}
    while joint := next((each for each in joints if len(set(each.members) - reached) == 1), None):
        (child,) = set(joint.members) - reached
        parents[child] = joint
        reached.add(child)
    return parents, [joint for joint in joints if joint not in parents.values()]


def _names(linkage: Linkage) -> dict[Member, str]:
    """The ground is MuJoCo's "world". A name that is taken gets a mark."""
    names: dict[Member, str] = {"ground": "world"}
    members: list[Member] = [*linkage.chain.links, *linkage.chain.slides, MOTOR]
    for member in members:
        name = f"block on {member.joint}" if isinstance(member, Slide) else member or "motor"
        while name in names.values():
            name += "'"
        names.setdefault(member, name)
    return names


def _member_of(prism: Prism) -> Member:
    if isinstance(prism.piece, Block):
        return Slide(prism.piece.joint, prism.piece.link)
    return prism.piece.link if isinstance(prism.piece, Part) else "ground"


def _mesh(name: str, prism: Prism) -> str:
    vertices, triangles = (_figures(each for three in rows for each in three) for rows in prism.mesh())
    return tag("mesh", name=name, inertia="exact", scale="0.001 0.001 0.001", vertex=vertices, face=triangles) + "\n"


def _point(point: complex, height: float = 0) -> str:
    return _figures([point.real, point.imag, height])


def _figures(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:z.10g}" for number in numbers)
