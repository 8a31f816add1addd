"""What grows and shrinks as a linkage moves. An input, an output and each side of a gear is one of these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from linkwright.geometry import Points, Reals, cross, dot
from linkwright.linkages.chain import Chain, Slide
from linkwright.linkages.loads import Loads
from linkwright.linkages.poses import Poses
from linkwright.models.base import input_error, suggest

if TYPE_CHECKING:
    from linkwright.linkages.linkage import Linkage


@dataclass(frozen=True)
class Coordinate:
    kind: Literal["turn", "length", "travel", "hand"]
    name: str | tuple[str, str]
    """As a document writes it."""
    parts: tuple[str, str]
    """A link and the link that it turns on; a strut's end and its base; a joint and the ground that it slides in; or a
    joint that a hand pushes along its path, and the link by whose turn that path has its direction."""
    sense: float = 1.0
    """Of that turn, as the hand's path grows."""

    @property
    def turns(self) -> bool:
        return self.kind == "turn"

    @property
    def written(self) -> str | list[str]:
        return self.name if isinstance(self.name, str) else list(self.name)

    def rates(self, linkage: "Linkage", poses: Poses) -> tuple[Reals, Reals]:
        """Its speed and its acceleration, in radians or in length."""
        first, second = self.parts
        if self.turns:
            speeds, changes = poses.angular_velocities, poses.angular_accelerations
            return speeds[first] - speeds[second], changes[first] - changes[second]
        line, velocity, acceleration = self._line(linkage, poses), poses.velocities[first], poses.accelerations[first]
        if self.kind != "length":
            return dot(velocity, line), dot(acceleration, line)
        velocity, acceleration = velocity - poses.velocities[second], acceleration - poses.accelerations[second]
        return dot(velocity, line), dot(acceleration, line) + cross(line, velocity) ** 2 / self.lengths(poses)

    def lengths(self, poses: Poses) -> Reals:
        """Of a strut."""
        return np.asarray(np.abs(poses.positions[self.parts[0]] - poses.positions[self.parts[1]]))

    def push(self, linkage: "Linkage", loads: Loads, amount: Reals | float) -> None:
        """Apply a torque or a force, in the sense in which it grows."""
        first, second = self.parts
        if self.turns:
            loads.twist(first, amount)
            loads.twist(second, -amount)
        else:
            force = amount * self._line(linkage, loads.poses)
            loads.pins[first] += force
            if self.kind == "length":
                loads.pins[second] -= force

    def _line(self, linkage: "Linkage", poses: Poses) -> Points | complex:
        first, second = self.parts
        if self.kind == "travel":
            return linkage.directions[Slide(first, second)]
        run = poses.velocities[first] if self.kind == "hand" else poses.positions[first] - poses.positions[second]
        with np.errstate(all="ignore"):
            return np.asarray(run / np.abs(run))


CRANK = Coordinate("turn", "crank", ("crank", "ground"))


def coordinate_named(
    name: str | Sequence[str], chain: Chain, mounts: Mapping[str, str], struts: Mapping[str, Sequence[str]], field: str
) -> Coordinate:
    """`struts` has the joints of each. Only the field `input` can name a joint that does not slide in the ground."""
    joints = {joint: chain.holder(joint) for joint in chain.holders} | dict(mounts)
    if isinstance(name, str):
        if Slide(name, "ground") in chain.slides:
            return Coordinate("travel", name, (name, "ground"))
        if name in struts:
            return Coordinate("length", name, (struts[name][1], struts[name][0]))
        if name in joints and name not in chain.links and field == "input":
            return Coordinate("hand", name, (name, joints[name]))
    link, base = (name, "ground") if isinstance(name, str) else name
    link, base = chain.link_named(link), chain.link_named(base)
    for unknown in (each for each in (link, base) if each not in chain.links):
        sliding = (slide.joint for slide in chain.slides if slide.link == "ground")
        others = [*struts, *(joints if field == "input" else sliding)] if isinstance(name, str) else []
        kinds = "a link, a strut or a joint" + ("" if field == "input" else " that slides in the ground")
        message = f"must name {kinds if isinstance(name, str) else 'two links'}"
        raise input_error(field, f"{message}; {suggest(unknown, [*chain.hinges, *others])}", "unknown_name")
    if link == base:
        raise input_error(field, f"{link!r} cannot turn on itself. Name a link that moves")
    return Coordinate("turn", link if base == "ground" else (link, base), (link, base))
