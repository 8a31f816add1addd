"""The unknowns that are no dimensions of the linkage: its timing, its shortest link and its offset."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import load, reals
from linkwright.search.kernels.goal import CRANK, OWN_ANGLE, ZERO, Goal
from linkwright.search.kernels.kinematics.lengths import extreme_lengths, size_of
from linkwright.search.kernels.kinematics.outputs import lag_of, read_output
from linkwright.search.kernels.kinematics.placing import probe, set_linkage
from linkwright.search.kernels.workspace import Workspace


@inline
def derive_angles(goal: Goal, candidate: Candidate) -> None:
    """Set the crank angles that follow from a shared column."""
    for index in range(goal.target_count):
        target = goal.targets[index]
        if target.column != OWN_ANGLE:
            candidate.angles[index] = candidate.dimensions[target.column] + candidate.sense * target.angle


@kernel
def set_auxiliary_columns(work: Workspace, candidate: Candidate) -> None:
    """Give the columns of the timing and of the shortest link the values that suit the linkage best."""
    goal, chain, dimensions = work.goal, work.chain, candidate.dimensions
    for index in range(goal.target_count - 1, -1, -1):
        target = goal.targets[index]
        if CRANK < target.column < ZERO:
            dimensions[target.column] = candidate.angles[index] - candidate.sense * target.angle
    derive_angles(goal, candidate)
    if CRANK < goal.shortest < ZERO:  # between the two bounds on it
        shortest, longest = extreme_lengths(chain, dimensions)
        dimensions[goal.shortest] = (abs(size_of(chain.lengths[shortest], dimensions)) + longest / goal.ratio) / 2


@kernel
def guess_offset(work: Workspace, candidate: Candidate) -> None:
    """For a start. After that, the descents take care of the offset."""
    goal, chain, dimensions = work.goal, work.chain, candidate.dimensions
    if goal.offset != ZERO:
        set_linkage(chain, work.scratch, candidate)
        lags, weights = 0j, 0.0
        for index in range(goal.mark_count):
            mark = goal.marks[index]
            pose = probe(work, reals(candidate.angles[mark.number]), chain.joint_count)
            moving = read_output(work, pose) if goal.drives_output else load(pose.directions[chain.carrier])
            lags, weights = lags + mark.weight * lag_of(goal, moving[0], mark), weights + mark.weight
        dimensions[goal.offset] = lags.real / weights if goal.output_slides else plane.phase(lags)
