"""Static equilibrium, without friction, and the sensitivity that follows from it.

Each dyad, from the last to the first, finds the forces that hold its links still and hands them on to its supports.
By reciprocity, the force in a hole under a unit load says how far the loaded point moves if that hole is out of place.
"""

import math

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages.coordinates import Coordinate
from linkwright.linkages.followed_poses import FollowedPoses
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.loads import Loads
from linkwright.linkages.poses import Poses

ALONG_X_AND_Y = np.array([[1 + 0j], [1j]])


def balance(linkage: Linkage, poses: Poses, force: Points | complex = 0j, on_the_output: float = 0.0) -> Loads:
    return react(linkage, loaded(linkage, poses, force, on_the_output))


def loaded(linkage: Linkage, poses: Poses, force: Points | complex = 0j, on_the_output: float = 0.0) -> Loads:
    """With a force on the tracer, and a torque or a force on the output."""
    loads = Loads(poses, np.broadcast_shapes(np.shape(force), poses.turns["ground"].shape))
    if linkage.chain.carrier:
        loads.pins["tracer"] += force
    if linkage.output:
        linkage.output.push(linkage, loads, on_the_output)
    return loads


def react(linkage: Linkage, loads: Loads) -> Loads:
    """Add the forces that hold every link still. Where the linkage locks, they are not finite."""
    chain = linkage.chain
    if isinstance(loads.poses, FollowedPoses):
        loads.poses.react(loads)
        return loads

    def take_up(link: str, hinge: str | None) -> None:
        for joint in linkage.links[link]:
            if joint != hinge and joint in loads.pins:
                loads.push(link, joint, loads.pins.pop(joint))

    with np.errstate(all="ignore"):
        for dyad in reversed(chain.dyads):
            for link, hinge in zip(dyad.links, dyad.hinges, strict=True):
                take_up(link, hinge)
            dyad.react(loads, linkage.directions)
            for link, hinge in zip(dyad.links, dyad.hinges, strict=True):
                loads.hang(link, hinge)
        take_up("crank", "crank_pivot")
        loads.torques["crank"] = -loads.moment("crank", "crank_pivot")
        loads.hang("crank", "crank_pivot")
        take_up("ground", None)
    return loads


def pin_forces(linkage: Linkage, loads: Loads) -> dict[str, Reals]:
    """The greatest between each pin and any one of its links, once the loads have been taken up."""
    ends = [joint for strut in linkage.struts.values() for joint in strut.length.parts[::-1]]
    pins = [joint for joint, holders in linkage.chain.pin_holders.items() if len(holders) > 1]
    none = np.zeros(len(loads.poses.turns["ground"]))
    return {
        joint: np.max([none, *(np.abs(own[joint]) for own in loads.forces.values() if joint in own)], axis=0)
        for joint in [*pins, *ends]
    }


def hole_forces(linkage: Linkage, loads: Loads) -> dict[tuple[str, str], Points]:
    """By link and joint, for the holes that carry any."""
    links = linkage.links.items()
    holes = ((link, joint) for link, joints in links for joint in joints if joint != "tracer")
    return {(link, joint): loads.forces[link][joint] for link, joint in holes if joint in loads.forces[link]}


def held_by(driven: Coordinate, linkage: Linkage, loads: Loads) -> Reals:
    """Add the force or torque with which a coordinate holds the loads, and return it. The poses need their rates."""
    with np.errstate(all="ignore"):
        force = -loads.power() / driven.rates(linkage, loads.poses)[0]
        driven.push(linkage, loads, force)
    return np.asarray(force)


def sensitivity(linkage: Linkage, angles: Reals, of_the_output: bool = False, held: Coordinate | None = None) -> float:
    """The tracer's RMS shift at the worst of these angles, if every hole has a normal error of 1 in x and in y.

    An output that turns is measured as far from its pivot as the crank's pivot is, and a lever at its pin. `held` is
    what drives the linkage in place of its own input.
    """
    lever = 1.0 if linkage.output_pivot is None else abs(linkage.output_pivot - linkage.pivot) or linkage.crank
    applied = (np.zeros((1, 1), complex), lever) if of_the_output else (ALONG_X_AND_Y, 0.0)
    loads = loaded(linkage, linkage.moving_poses(angles) if held else linkage.poses(angles), *applied)
    if held:
        held_by(held, linkage, loads)
    forces = np.broadcast_arrays(*hole_forces(linkage, react(linkage, loads)).values())
    worst = math.sqrt(np.square(np.abs(forces).clip(max=1e100)).sum(axis=(0, 1)).max())
    return worst if worst < 1e100 else math.inf
