"""A linkage's output, as a complex number in the ground's frame: its direction if it turns, or its place on a guide."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import Points, Reals, accumulate, conjugate, cross, dot, load, points
from linkwright.search.kernels.goal import GROUND_LINK, Goal, Target
from linkwright.search.kernels.workspace import Poses, Workspace


@inline
def read_output(work: Workspace, pose: Poses) -> Points:
    if work.goal.output_slides:
        return points(dot(_from_the_pivot(work, pose), guide_of_the_output(work)), 0.0)
    return load(pose.directions[work.chain.output_link]) * conjugate(load(work.scratch.frame))


@inline
def output_change(goal: Goal, before: complex, after: complex) -> float:
    return (after - before).real if goal.output_slides else plane.phase(after * before.conjugate())


@inline
def lag_of(goal: Goal, output: complex, target: Target) -> complex:
    """The offset that would put an output on its target, in the form of an output."""
    return output - target.point if goal.output_slides else output * target.heading.conjugate()


@inline
def load_output(work: Workspace, pose: Poses, factor: Reals) -> None:
    chain, scratch = work.chain, work.scratch
    if work.goal.output_slides:
        force = guide_of_the_output(work) * factor
        torque = cross(force, _from_the_pivot(work, pose))
        accumulate(scratch.forces[chain.output_joint], force)
        accumulate(scratch.forces[0], -force)
        accumulate(scratch.torques[GROUND_LINK], torque)
        accumulate(scratch.gradient[chain.dyads[chain.output_dyad].slope], torque)
    else:
        accumulate(scratch.torques[chain.output_link], factor)
        accumulate(scratch.torques[GROUND_LINK], -factor)


@inline
def guide_of_the_output(work: Workspace) -> Points:
    return load(work.scratch.frame) * load(work.scratch.slopes[work.chain.output_dyad])


@inline
def _from_the_pivot(work: Workspace, pose: Poses) -> Points:
    return load(pose.joints[work.chain.output_joint]) - load(pose.joints[0])
