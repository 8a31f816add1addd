"""The forces in a linkage's holes, under the loads in the scratch space."""

from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.compiler.lanes import Reals, accumulate, cross, dot, load, maximum, reals, store
from linkwright.search.kernels.goal import CRANK_LINK, GROUND_LINK, PINNED, SLOT, Chain
from linkwright.search.kernels.kinematics.dyads import react
from linkwright.search.kernels.workspace import Poses, Scratch


@kernel
def hole_forces(chain: Chain, scratch: Scratch, pose: Poses) -> tuple[Reals, Reals]:
    """The sum of their squares, and the greatest square of those and of the slides' forces.

    It passes the loads back to the ground as `placing.differentiate` does, and leaves them zero.
    """
    squares, greatest, number = reals(0.0), reals(0.0), chain.dyad_count - 1
    for index in range(chain.joint_count - 1, 0, -1):
        while number >= 0 and chain.dyads[number].joints > index:
            dyad = chain.dyads[number]
            before = load(scratch.forces[dyad.hinge])
            react(dyad, number, scratch, pose)
            force, number = load(scratch.forces[dyad.hinge]) - before, number - 1
            accumulate(scratch.link_forces[dyad.link], force)
            own = force + load(scratch.elbow_forces[dyad.link])
            greatest = maximum(greatest, maximum(dot(own, own), dot(force, force)))
            if dyad.kind != SLOT:
                accumulate(scratch.link_forces[dyad.other_link], -force)
                squares += dot(own, own) + dot(force, force) * (1.0 if dyad.kind == PINNED else 0.0)
        joint, force = chain.joints[index], load(scratch.forces[index])
        store(scratch.forces[index], 0j)
        accumulate(scratch.forces[joint.origin], force)
        accumulate(scratch.link_forces[joint.link], force)
        accumulate(
            scratch.torques[joint.link], cross(load(pose.joints[index]) - load(pose.joints[joint.origin]), force)
        )
        if not joint.is_free and joint.link != CRANK_LINK:
            store(scratch.elbow_forces[joint.link], force)
        elif index != chain.tracer:
            squares, greatest = squares + dot(force, force), maximum(greatest, dot(force, force))
    store(scratch.link_forces[GROUND_LINK], load(scratch.forces[0]) - load(scratch.link_forces[GROUND_LINK]))
    for link in range(chain.link_count):  # each hinge holds the rest of its link's forces
        square = dot(load(scratch.link_forces[link]), load(scratch.link_forces[link]))
        squares, greatest = squares + square, maximum(greatest, square)
        store(scratch.torques[link], 0.0)
        store(scratch.link_forces[link], 0j)
        store(scratch.elbow_forces[link], 0j)
    store(scratch.forces[0], 0j)
    for column in range(chain.column_count):
        store(scratch.gradient[column], 0.0)
    return squares, greatest
