"""The ends of a slot in a moving link, which lie where its joint turns back.

An end is a point of the link, but its place there follows from the motion. So a force on it also loads the whole
linkage in the pose at which the joint reaches it, and `Scratch.slot_ends` keeps that pose's derivatives.
"""

from linkwright.linkages.bodies import SLOT_OVERRUN
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import Points, Reals, accumulate, cross, dot, load
from linkwright.search.kernels.goal import JOINTS
from linkwright.search.kernels.kinematics.dyads import line_of
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.peaks import Gauge, Scan, bound_peaks
from linkwright.search.kernels.terms.writing import copy_term
from linkwright.search.kernels.workspace import Poses, Workspace


@kernel
def find_slot_ends(work: Workspace, cycle: Scan, spare: int) -> None:
    """It works in the terms from `spare` on."""
    for end in range(2 * work.chain.slot_count):
        farthest = spare
        for index in range(spare, bound_peaks(work, Gauge(_travel, _load_travel, end, 0.0), cycle, 0.0, 1e5, spare)):
            farthest = index if work.terms[index].value > work.terms[farthest].value else farthest
        copy_term(work.scratch.slot_ends[end], work.terms[farthest], work.width, 1.0)
        work.scratch.slot_ends[end].value += SLOT_OVERRUN * work.goal.link_width


@inline
def place_point(work: Workspace, point: int, pose: Poses) -> Points:
    """A point is a joint's number, or `JOINTS` more than that of a slot's end."""
    return load(pose.joints[point]) if point < JOINTS else _place_end(work, point - JOINTS, pose)


@kernel
def _place_end(work: Workspace, end: int, pose: Poses) -> Points:
    return load(pose.joints[work.chain.slides[end // 2].joint]) + _to_the_end(work, end, pose)


@kernel
def push_point(work: Workspace, point: int, force: Points) -> None:
    """Apply a force to a point of the probe."""
    end, scratch, pose = point - JOINTS, work.scratch, work.poses[0]
    accumulate(scratch.forces[point if end < 0 else integer(work.chain.slides[end // 2].joint)], force)
    if end >= 0:
        along = dot(force, _outwards(work, end, pose))
        _turn(work, end, cross(_to_the_end(work, end, pose), force))
        _load_travel(work, end, -along)
        for column in range(work.width):
            accumulate(scratch.gradient[column], along * scratch.slot_ends[end].row[column])


@kernel
def _outwards(work: Workspace, end: int, pose: Poses) -> Points:
    number = work.chain.slides[end // 2].dyad
    return line_of(work.chain.dyads[number], number, work.scratch, pose) * (1.0 - 2 * (end % 2))


@inline
def _from_the_origin(work: Workspace, end: int, pose: Poses) -> Points:
    slot = work.chain.slides[end // 2]
    return load(pose.joints[slot.joint]) - load(pose.joints[slot.origin])


@inline
def _travel(work: Workspace, end: int, pose: Poses) -> Reals:
    return dot(_from_the_origin(work, end, pose), _outwards(work, end, pose))


@inline
def _to_the_end(work: Workspace, end: int, pose: Poses) -> Points:
    return _outwards(work, end, pose) * (work.scratch.slot_ends[end].value - _travel(work, end, pose))


@inline
def _load_travel(work: Workspace, end: int, weights: Reals) -> None:
    slot, force = work.chain.slides[end // 2], _outwards(work, end, work.poses[0]) * weights
    accumulate(work.scratch.forces[slot.joint], force)
    accumulate(work.scratch.forces[slot.origin], -force)
    _turn(work, end, cross(force, _from_the_origin(work, end, work.poses[0])))


@inline
def _turn(work: Workspace, end: int, torque: Reals) -> None:
    slot = work.chain.slides[end // 2]
    accumulate(work.scratch.torques[slot.link], torque)
    accumulate(work.scratch.gradient[work.chain.dyads[slot.dyad].slope], torque)
