"""A model for MuJoCo, in metres, in the x-y plane.

Each link is a body, and so is the block of each slide. The pins and slides join them in a graph. A spanning tree of it
becomes MuJoCo's joints, and each pin that is left over closes a loop as an equality. Every body's frame is the world's
in the given pose, so all coordinates are the build's own.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from linkwright.drawings.markup import tag
from linkwright.drawings.palette import BLOCK, GROUND, link_colours
from linkwright.linkages import Linkage, Slide, linkage_of
from linkwright.models.build import Block, Build, Part
from linkwright.workshop.files.prisms import Prism, prisms_of
from linkwright.workshop.stock import MILLIMETRES

TIME_STEP = 0.001  # seconds
DENSITY = 1200  # of acrylic, in kg/m³
RESPONSE = 200  # the input's natural frequency, in rad/s. It is critically damped.
TOP_SPEED = 20  # of the input, in rad/s, so that a jump in the control cannot throw a loop into its other assembly
ROTOR = 100  # the drive's inertia over the linkage's, which makes it stiff against gravity, as a geared motor is

Member = str | Slide
"""A link, or the block of a slide."""


class Joint(NamedTuple):
    members: tuple[Member, Member]
    at: complex
    direction: complex | None = None
    """That of a slide. A pin has none."""


def mujoco_model(build: Build) -> bytes:
    model = _Model(build)
    low, high = (math.radians(end) - model.linkage.start for end in build.stroke_deg or (0, 0))
    stiffness = model.rotor * RESPONSE**2
    drive = tag(
        "position",
        name="input",
        joint="crank",
        kp=_figures([stiffness]),
        forcerange=_figures(sense * 2 * TOP_SPEED * stiffness / RESPONSE for sense in (-1, 1)),
        ctrlrange=_figures((low, high) if build.stroke_deg else (-math.tau, math.tau)),
        ctrllimited="false",
    )
    loops = [
        tag("connect", body1=model.names[first], body2=model.names[second], anchor=_point(at))
        for (first, second), at, _ in model.loops
    ]
    defaults = (
        tag("geom", type="mesh", contype="0", conaffinity="0", density=DENSITY),
        tag("site", size=_figures([model.metres * build.sizes.pin_diameter / 2])),
        tag("equality", solref=_figures([2 * TIME_STEP, 1]), solimp="0.9999 0.9999 0.001"),
    )
    sections = (
        tag("compiler", angle="radian"),
        tag("option", timestep=_figures([TIME_STEP]), gravity="0 -9.80665 0", integrator="implicitfast"),
        tag("default", *defaults),
        tag("worldbody", *model.contents("ground")),
        tag("equality", *loops),
        tag("actuator", drive),
        tag("asset", *(_mesh(f"part {index}", prism) for index, prism in enumerate(model.prisms))),
    )
    return tag("mujoco", "\n", *(f"{section}\n" for section in sections), model=build.mechanism).encode()


class _Model:
    def __init__(self, build: Build) -> None:
        self.metres = MILLIMETRES[build.units] / 1000
        self.linkage = linkage = linkage_of(build).transformed(self.metres)
        self.prisms = [prism for prism in prisms_of(build) if prism.piece]
        self.colours = link_colours(linkage.chain)
        self.names = _names(linkage)
        self.parents, self.loops = _spanning_tree(list(_joints(linkage)))
        size = max(abs(joint - linkage.pivot) for joint in linkage.joints.values())
        mass = DENSITY * size * build.sizes.link_width * build.sizes.thickness * self.metres**2 * len(build.parts)
        self.rotor = ROTOR * mass * size**2

    def contents(self, member: Member) -> Iterator[str]:
        """A body's shapes, its sites, and the bodies that hang on it."""
        for index, prism in enumerate(self.prisms):
            if _member_of(prism) == member:
                ((origin, depth),) = prism.places
                colour = BLOCK if isinstance(member, Slide) else GROUND if member == "ground" else self.colours[member]
                rgba = _figures([*(round(part / 255, 2) for part in bytes.fromhex(colour[1:])), 1])
                yield tag("geom", mesh=f"part {index}", pos=_point(origin / 1000, depth / 1000), rgba=rgba)
        for name, holders in self.linkage.chain.holders.items():
            if member == ("ground" if "ground" in holders else holders[0]):
                yield tag("site", name=name, pos=_point(self.linkage.joints[name]))
        for child, joint in self.parents.items():
            if child != member and set(joint.members) == {member, child}:
                yield tag("body", self._joint(child, joint), *self.contents(child), name=self.names[child]) + "\n"

    def _joint(self, child: Member, joint: Joint) -> str:
        if joint.direction:
            return tag("joint", name=self.names[child], type="slide", axis=_point(joint.direction))
        drive = {"armature": _figures([self.rotor]), "damping": _figures([2 * RESPONSE * self.rotor])}
        return tag("joint", name=self.names[child], pos=_point(joint.at), **(drive if child == "crank" else {}))


def _joints(linkage: Linkage) -> Iterator[Joint]:
    """The slides come first, because only a pin can close a loop, and then the input's pin."""
    for slide, direction in linkage.directions.items():
        yield Joint((slide.link, slide), linkage.joints[slide.joint], direction)
    for name, links in sorted(linkage.chain.holders.items(), key=lambda pin: pin[0] != "crank_pivot"):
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
    members: list[Member] = [*linkage.chain.links, *linkage.chain.slides]
    for member in members:
        name = f"block on {member.joint}" if isinstance(member, Slide) else member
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
