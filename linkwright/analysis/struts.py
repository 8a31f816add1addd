"""How each strut works: how long it gets, how squarely it pushes, and with what leverage."""

import numpy as np

from linkwright.geometry import Reals, dot, unit
from linkwright.linkages import Linkage, Motion, Poses
from linkwright.linkages.equipment import Strut
from linkwright.models.analysis import StrutRange
from linkwright.models.equipment import GRAVITY, Duty


def _working(linkage: Linkage) -> dict[str, Strut]:
    """One that is held has neither an angle nor a leverage."""
    held = [gear.follower for gear in linkage.gears if not gear.ratio]
    return {name: strut for name, strut in linkage.struts.items() if strut.length not in held}


def transmission_angles_deg(linkage: Linkage, poses: Poses) -> dict[str, Reals]:
    sines = ((name, strut.transmission_sines(poses)) for name, strut in _working(linkage).items())
    return {name: np.degrees(np.arcsin(np.abs(each))) for name, each in sines}


def leverage_ratios(linkage: Linkage, poses: Poses, duty: Duty) -> dict[str, Reals]:
    """The tracer's travel along gravity, which is a wheel's vertical travel, over each strut's change of length."""
    if not linkage.chain.carrier:
        return {}
    rise = dot(poses.velocities["tracer"], unit(complex(*duty.gravity or ()) or complex(*GRAVITY)))
    with np.errstate(all="ignore"):
        return {name: np.abs(rise / it.length.rates(linkage, poses)[0]) for name, it in _working(linkage).items()}


def strut_ranges(motion: Motion, angles: Reals, duty: Duty) -> dict[str, StrutRange]:
    linkage, poses = motion.linkage, motion.poses(angles, rates=True)
    transmissions, leverages = transmission_angles_deg(linkage, poses), leverage_ratios(linkage, poses, duty)
    ranges = {}
    for name, strut in linkage.struts.items():
        lengths, forces = strut.length.lengths(poses), strut.forces(poses)
        ratios = leverages.get(name, lengths * np.nan)[[lengths.argmax(), lengths.argmin()]]
        ranges[name] = StrutRange(
            lengths=(lengths.min(), lengths.max()),
            min_transmission_angle_deg=transmissions[name].min() if name in transmissions else None,
            spring_forces=(forces.min(), forces.max()) if strut.force else None,
            leverage_ratios=tuple(ratios) if np.isfinite(ratios).all() else None,
        )
    return ranges
