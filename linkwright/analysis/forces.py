"""What loads, springs and masses ask of the input, the pins and the frame."""

import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages import Linkage, Motion, Poses
from linkwright.linkages.dynamics import loads_on, masses_of
from linkwright.linkages.followed_poses import FollowedPoses
from linkwright.linkages.machines import check_links
from linkwright.linkages.statics import loaded, pin_forces, react
from linkwright.models.analysis import AnalysisRequest, Forces
from linkwright.models.base import input_error
from linkwright.models.equipment import METRES

LOCKED = 1e-8
"""A dyad's discriminant, below which its forces count as having no bound."""
GREATEST_ADVANTAGE = 1e7
UNEVENNESS = 0.05
BESIDE = 1e-9  # radians from where a load comes or goes, which is sampled on both sides


@dataclass(frozen=True)
class Reactions:
    """In each pose. What has no bound is infinite."""

    input_force: Reals
    pin_forces: dict[str, Reals]
    """There are none where links are to spare, because they are then not determined."""
    mechanical_advantage: Reals
    shaking_force: Points


def is_locked(poses: Poses) -> np.ndarray:
    return np.asarray(~(np.min(poses.discriminants, axis=0) > LOCKED))


def has_spare_links(linkage: Linkage) -> bool:
    return not linkage.has_dyads and linkage.course.spare_constraints > 0


def has_forces(linkage: Linkage, request: AnalysisRequest) -> bool:
    """Raises `InputError` if the request asks for any that cannot be found."""
    load, has_masses = request.load, bool(linkage.masses or request.link_density)
    if load and load.force and not linkage.chain.carrier:
        raise input_error("load.force", "acts on the tracer, and this linkage has none. Load its output instead")
    if load and load.output and not linkage.output:
        raise input_error("load.output", "this linkage names no output. Name one, or put a force on the tracer")
    check_links("loads", request.loads or (), [*linkage.chain.links, *linkage.chain.aliases])
    if has_masses and not request.units:
        raise input_error("units", "is required, because there are masses. Give mm, cm, m or in", "required")
    if request.speed_rpm and not linkage.input.turns:
        raise input_error("speed_rpm", f"is for an input that turns, and {linkage.input.name!r} does not", "no_meaning")
    if request.unevenness and not request.speed_rpm:
        raise input_error("speed_rpm", "is required to size a flywheel", "required")
    return bool(load or request.loads or has_masses or any(strut.force for strut in linkage.struts.values()))


def with_load_changes(request: AnalysisRequest, motion: Motion, angles: Reals) -> Reals:
    """Also the angles just before and after a load comes or goes, where a peak may be."""
    edges = motion.angles_at(np.array([value for load in request.loads or () for value in load.input_range or ()]))
    if not motion.limits:
        edges = angles[0] + (edges - angles[0]) % (math.tau * motion.turns)
    edges = np.add.outer(edges, [-BESIDE, BESIDE]).ravel()
    return np.union1d(angles, edges[(edges > angles[0]) & (edges < angles[-1])])


def reactions_to(request: AnalysisRequest, motion: Motion, angles: Reals) -> Reactions:
    linkage, load = motion.linkage, request.load
    is_simple = linkage.has_dyads and not (linkage.struts or request.loads or masses_of(linkage, request))
    poses = motion.poses(angles, rates=not is_simple)
    acting = [(each, _acts(motion, each.input_range, angles)) for each in request.loads or ()]
    (loads, shaking), locked, pins = loads_on(linkage, poses, request, acting), is_locked(poses), {}
    by_virtual_work = -loads.power() if isinstance(poses, FollowedPoses) else None
    if not has_spare_links(linkage):
        pins = {it: np.where(locked, math.inf, own) for it, own in pin_forces(linkage, react(linkage, loads)).items()}
    force = np.where(locked, math.inf, loads.torques["crank"]) if by_virtual_work is None else by_virtual_work
    force, advantage = np.where(np.isnan(force), math.inf, force + 0.0), np.full(len(angles), math.inf)
    if load and (lever := _lever(linkage, bool(load.force))):
        pull = complex(*load.force or ())
        alone = force if is_simple else loaded(linkage, poses, pull, load.output or 0).power()
        with np.errstate(divide="ignore"):
            advantage = np.nan_to_num(lever * abs(pull or load.output or 0) / np.abs(alone), posinf=math.inf)
    return Reactions(force, pins, np.where(advantage < GREATEST_ADVANTAGE, advantage, math.inf), shaking)


def peaks_of(request: AnalysisRequest, motion: Motion, angles: Reals) -> Forces:
    """Over some angles, which rise."""
    reactions = reactions_to(request, motion, angles)
    force, worst, travel = reactions.input_force, np.abs(reactions.input_force).argmax(), angles[-1] - angles[0]
    peak = finite(abs(force[worst]))
    forces = Forces(
        peak_input_force=peak,
        peak_crank_torque=peak if motion.linkage.is_cranked else None,
        crank_angle_deg=motion.crank_degrees(angles[[worst]])[0],
        input_value=motion.input_values(angles)[worst],
        peak_pin_forces={joint: finite(forces.max()) for joint, forces in reactions.pin_forces.items()},
        least_mechanical_advantage=finite(reactions.mechanical_advantage.min()),
    )
    if peak is None:
        return forces
    forces.rms_input_force = peak * math.sqrt(np.trapezoid((force / (peak or 1)) ** 2, angles) / travel)
    if request.speed_rpm and request.units:
        speed, metres = request.speed_rpm * math.tau / 60, METRES[request.units]
        mean = float(np.trapezoid(force, angles) / travel)
        forces.peak_power_w, forces.mean_power_w = float((force * speed * metres).max()), mean * speed * metres
        forces.peak_shaking_force = finite(np.abs(reactions.shaking_force).max())
        if not motion.limits and math.isclose(travel, math.tau * motion.turns):
            surplus = np.cumsum((mean - (force[:-1] + force[1:]) / 2) * np.diff(angles))
            forces.unevenness = request.unevenness or UNEVENNESS
            with np.errstate(all="ignore"):
                forces.flywheel_inertia = finite(np.ptp(surplus) / (forces.unevenness * speed**2 * metres))
    return forces


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _acts(motion: Motion, input_range: tuple[float, float] | None, angles: Reals) -> Reals:
    """In a motion that repeats, a range counts on every turn."""
    if input_range is None:
        return np.ones(len(angles))
    low, high = motion.angles_at(np.array(input_range)) + np.array([-BESIDE, BESIDE]) / 10
    angles = angles if motion.limits else low + (angles - low) % (math.tau * motion.turns)
    return np.asarray((low <= angles) & (angles <= high), float)


def _lever(linkage: Linkage, is_on_the_tracer: bool) -> float | None:
    """What makes an advantage a pure number: a force is compared with a force, and a torque with a torque."""
    if linkage.input.turns == bool(not is_on_the_tracer and linkage.output and linkage.output.turns):
        return 1.0
    return linkage.crank if linkage.is_cranked else None
