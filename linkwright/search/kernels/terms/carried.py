"""Points that a link carries, such as a door's corners. The problem says where they are at the first target.

So their place on the link follows from the pose at that target. A force on one also loads the whole linkage in that
pose, with the opposite sign, and `Scratch.first_frames` keeps that pose's derivatives.
"""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    accumulate,
    conjugate,
    cross,
    load,
    points,
    reals,
    store,
)
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.writing import add_stroke_derivative, write_lanes, write_values
from linkwright.search.kernels.workspace import Poses, Workspace


@kernel
def find_first_frame(work: Workspace, candidate: Candidate, link: int, origin: int) -> None:
    """Its four terms have the origin and the x-axis as their values. Their rows are those of x, y and the turn."""
    scratch, pose = work.scratch, probe(work, reals(candidate.angles[0]), work.chain.joint_count)
    place, axis = load(pose.joints[origin])[0], load(pose.directions[link])[0]
    values = reals(place.real, place.imag, axis.real, axis.imag)
    if not work.wants_rows:
        write_values(values, scratch.first_frames, LANES * link, 1)
        return
    store(scratch.forces[origin], points(reals(1.0, 0.0, 0.0, 0.0), reals(0.0, 1.0, 0.0, 0.0)))
    store(scratch.torques[link], reals(0.0, 0.0, 1.0, 0.0))
    by_crank = differentiate(work.chain, scratch, pose, work.chain.joint_count)
    write_lanes(scratch, work.width, values, scratch.first_frames, LANES * link, 1)
    for lane in range(3):
        add_stroke_derivative(work, scratch.first_frames[LANES * link + lane], 0.0, by_crank[lane])


@inline
def displacement(work: Workspace, link: int, origin: int, pose: Poses) -> tuple[Points, Points]:
    """A shift and a turn. The link's point that was at z at the first target is now at  shift + turn z."""
    frame, first = work.scratch.first_frames, LANES * link
    turn = load(pose.directions[link]) * complex(frame[first + 2].value, -frame[first + 3].value)
    return load(pose.joints[origin]) - turn * complex(frame[first].value, frame[first + 1].value), turn


@kernel
def push_carried(work: Workspace, link: int, origin: int, force: Points, moment: Reals) -> None:
    """Load what a link of the probe carries with a force, and a moment about the point 0."""
    scratch, pose, frame = work.scratch, work.poses[0], work.scratch.first_frames
    torque = moment - cross(load(pose.joints[origin]), force)
    accumulate(scratch.forces[origin], force)
    accumulate(scratch.torques[link], torque)
    turned_back = force * conjugate(displacement(work, link, origin, pose)[1])
    x, y, turn = frame[LANES * link], frame[LANES * link + 1], frame[LANES * link + 2]
    for column in range(work.width):
        along = turned_back.real * x.row[column] + turned_back.imag * y.row[column]
        accumulate(scratch.gradient[column], -(along + torque * turn.row[column]))
