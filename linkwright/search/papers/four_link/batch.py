"""Four mechanisms of one family, one in each lane of the processor's vectors, and the memory in which they are scored.

No lane's result depends on another lane, so an individual has the same score in any company.
"""

from typing import Annotated, NamedTuple

from linkwright.models.timing import MOST_POINTS
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import PointCell, Points, RealCell, Reals, load, points, reals
from linkwright.search.kernels.compiler.records import Record, Table
from linkwright.search.kernels.plane import direction, phase
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.violation import Violation

GENES_BESIDE_THE_ANGLES = 12  # in the formulation that has the most


class Mechanisms(NamedTuple):
    """The dimensions, as in `Mechanism`. `frame` is the direction of the frame's real axis."""

    family: int
    pivot: Points
    frame: Points
    ground: Reals
    crank: Reals
    coupler: Reals
    rocker: Reals
    offset: Reals
    arm: Points
    mode: Reals


class CrankPose(Record):
    """In the frame."""

    angle: RealCell
    direction: PointCell


class Batch(Record):
    violation: Violation
    sense: RealCell
    """The crank's direction, +1 or -1."""
    cranks: Annotated[Table[CrankPose], MOST_POINTS]
    """At each target."""
    genes: Annotated[Table[RealCell], MOST_POINTS + GENES_BESIDE_THE_ANGLES]
    paths: Annotated[Table[PointCell], 4 * MOST_POINTS]
    """Room for a formulation that follows several joints along the targets."""
    mechanism: Mechanism
    """That of the last individual to be scored alone."""


@inline
def crank_angle(batch: Batch, target: int) -> Reals:
    return load(batch.cranks[target].angle)


@kernel
def keep_first(goal: Goal, mechanisms: Mechanisms, batch: Batch) -> None:
    """Write the first lane into `batch.mechanism`."""
    kept = batch.mechanism
    kept.family, kept.pivot, kept.frame_angle = mechanisms.family, mechanisms.pivot[0], phase(mechanisms.frame[0])
    kept.ground, kept.crank, kept.coupler = mechanisms.ground[0], mechanisms.crank[0], mechanisms.coupler[0]
    kept.rocker, kept.offset, kept.arm = mechanisms.rocker[0], mechanisms.offset[0], mechanisms.arm[0]
    kept.mode, kept.sense = mechanisms.mode[0], load(batch.sense)[0]
    for target in range(goal.target_count):
        kept.angles[target] = crank_angle(batch, target)[0]


@inline
def in_every_lane(mechanism: Mechanism) -> Mechanisms:
    pivot, frame, arm = mechanism.pivot, direction(mechanism.frame_angle), mechanism.arm
    return Mechanisms(
        family=mechanism.family,
        pivot=points(pivot.real, pivot.imag),
        frame=points(frame.real, frame.imag),
        ground=reals(mechanism.ground),
        crank=reals(mechanism.crank),
        coupler=reals(mechanism.coupler),
        rocker=reals(mechanism.rocker),
        offset=reals(mechanism.offset),
        arm=points(arm.real, arm.imag),
        mode=reals(mechanism.mode),
    )
