"""Places a whole chain, and differentiates any quantity of its pose. `dyads` explains the method."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, accumulate, cross, dot, load, points, store
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import CRANK_LINK, FRAME, GROUND_LINK, PIVOT_X, PIVOT_Y, SLIDER, Chain
from linkwright.search.kernels.kinematics.dyads import close_loop, react
from linkwright.search.kernels.plane import directions
from linkwright.search.kernels.workspace import Poses, Scratch, Workspace


@kernel
def set_linkage(chain: Chain, scratch: Scratch, candidate: Candidate) -> None:
    """Put one linkage into every lane."""
    for column in range(chain.column_count):
        store(scratch.dimensions[column], candidate.dimensions[column])
    for number in range(chain.dyad_count):
        store(scratch.modes[number], candidate.modes[number])
    set_directions(chain, scratch)
    scratch.cycle_samples = 0


@inline
def set_directions(chain: Chain, scratch: Scratch) -> None:
    """From the angles among the dimensions."""
    store(scratch.frame, directions(load(scratch.dimensions[FRAME])))
    for number in range(chain.dyad_count):
        if chain.dyads[number].kind == SLIDER:
            store(scratch.slopes[number], directions(load(scratch.dimensions[chain.dyads[number].slope])))


@kernel
def place_crank(scratch: Scratch, poses: Table[Poses], first: int, last: int) -> None:
    pivot = points(load(scratch.dimensions[PIVOT_X]), load(scratch.dimensions[PIVOT_Y]))
    for block in range(first, last):
        pose = poses[block]
        store(pose.joints[0], pivot)
        store(pose.directions[GROUND_LINK], load(scratch.frame))
        store(pose.directions[CRANK_LINK], directions(load(pose.angle)))


@inline
def place_joint(chain: Chain, scratch: Scratch, number: int, poses: Table[Poses], first: int, last: int) -> None:
    joint = chain.joints[number]
    link, origin = joint.link, joint.origin
    local = points(load(scratch.dimensions[joint.x]), load(scratch.dimensions[joint.y]))
    for block in range(first, last):
        pose = poses[block]
        store(pose.joints[number], load(pose.joints[origin]) + load(pose.directions[link]) * local)


@kernel
def place_chain(chain: Chain, scratch: Scratch, poses: Table[Poses], first: int, last: int, joints: int) -> None:
    """Place the first few joints, and the dyads that they suffice for, at the crank angles that the poses hold."""
    place_crank(scratch, poses, first, last)
    dyad, scratch.cycle_samples = 0, 0 if last > 1 else scratch.cycle_samples
    for number in range(1, joints):
        place_joint(chain, scratch, number, poses, first, last)
        while dyad < chain.dyad_count and chain.dyads[dyad].joints == number + 1:
            close_loop(chain.dyads[dyad], dyad, scratch, poses, first, last)
            dyad += 1


@inline
def place_targets(work: Workspace, candidate: Candidate, joints: int) -> int:
    """The linkage at each target's crank angle. Returns the number of poses, of four targets each."""
    count = work.goal.target_count
    blocks = (count + LANES - 1) // LANES
    for index in range(blocks * LANES):
        work.poses[1 + index // LANES].angle.lanes[index % LANES] = candidate.angles[min(index, count - 1)]
    place_chain(work.chain, work.scratch, work.poses, 1, 1 + blocks, joints)
    return blocks


@inline
def probe(work: Workspace, angles: Reals, joints: int) -> Poses:
    """The linkage at four crank angles."""
    store(work.poses[0].angle, angles)
    place_chain(work.chain, work.scratch, work.poses, 0, 1, joints)
    return work.poses[0]


@kernel
def differentiate(chain: Chain, scratch: Scratch, pose: Poses, joints: int) -> Reals:
    """Turn the loads into `scratch.gradient`, and return the derivative by the crank angle."""
    dyad = chain.dyad_count - 1
    for number in range(joints - 1, 0, -1):
        while dyad >= 0 and chain.dyads[dyad].joints > number:
            if chain.dyads[dyad].joints <= joints:
                react(chain.dyads[dyad], dyad, scratch, pose)
            dyad -= 1
        joint, force = chain.joints[number], load(scratch.forces[number])
        axis, arm = load(pose.directions[joint.link]), load(pose.joints[number]) - load(pose.joints[joint.origin])
        store(scratch.forces[number], 0j)
        accumulate(scratch.forces[joint.origin], force)
        accumulate(scratch.torques[joint.link], cross(arm, force))
        accumulate(scratch.gradient[joint.x], dot(axis, force))
        accumulate(scratch.gradient[joint.y], cross(axis, force))
    force, by_crank = load(scratch.forces[0]), load(scratch.torques[CRANK_LINK])
    accumulate(scratch.gradient[PIVOT_X], force.real)
    accumulate(scratch.gradient[PIVOT_Y], force.imag)
    accumulate(scratch.gradient[FRAME], load(scratch.torques[GROUND_LINK]))
    store(scratch.forces[0], 0j)
    store(scratch.torques[GROUND_LINK], 0.0)
    store(scratch.torques[CRANK_LINK], 0.0)
    return by_crank
