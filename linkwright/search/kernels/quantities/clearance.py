"""How near each bar comes to the pins that pass its layer, in the stack that `solver.stacking` has chosen."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import Points, Reals, accumulate, dot, load
from linkwright.search.kernels.goal import Bar, Chain, Goal, Row
from linkwright.search.kernels.kinematics.lengths import extreme_lengths, size_of
from linkwright.search.kernels.plane import offset_from_segment
from linkwright.search.kernels.terms.peaks import Gauge, bound_peaks, scan_cycle
from linkwright.search.kernels.terms.writing import add_length_derivative
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Workspace

CLEARANCE_SHARE = 1 / 6
"""The default clearance, as a share of the shortest link."""
AIM, SLACK, NEAR = 1.004, 0.003, 3.0
"""As shares of the clearance."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return ARCS * chain.bar_count * chain.joint_count if chain.dyad_count > 1 else 0


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not (scope.is_swept and must_stack(work)):
        return count
    cycle = scan_cycle(work, candidate, scope.samples)
    chain, (clearance, shortest) = work.chain, needed_clearance(work, candidate)
    for index in range(chain.bar_count):
        bar = chain.bars[index]
        for pin in range(chain.joint_count):
            if work.scratch.passing_pins[bar.link] >> pin & 1:
                count = bound_peaks(work, clearance_gauge(pin, bar), cycle, -AIM * clearance, NEAR * clearance, count)
                for arc in range(count - ARCS, count):
                    term = work.terms[arc]
                    term.slack = SLACK * clearance
                    if term.has_row and not work.goal.clearance:
                        length = chain.lengths[shortest]
                        add_length_derivative(term, work.width, length, candidate.dimensions, AIM * CLEARANCE_SHARE)
    return count


@inline
def must_stack(work: Workspace) -> bool:
    """A single loop can always be stacked."""
    return work.goal.stackable and work.chain.dyad_count > 1


@inline
def needed_clearance(work: Workspace, candidate: Candidate) -> tuple[float, int]:
    """The clearance, and which of the lengths is the shortest link."""
    shortest = extreme_lengths(work.chain, candidate.dimensions)[0]
    default = CLEARANCE_SHARE * abs(size_of(work.chain.lengths[shortest], candidate.dimensions))
    return work.goal.clearance or default, shortest


@inline
def clearance_gauge(pin: int, bar: Bar) -> Gauge:
    """The negative of the pin's distance from the bar."""
    return Gauge(_read, _load, (pin, bar.start, bar.end), -1.0)


@inline
def _offset(joints: tuple[int, int, int], pose: Poses) -> tuple[Points, Reals]:
    pin, start, end = joints
    return offset_from_segment(load(pose.joints[pin]), load(pose.joints[start]), load(pose.joints[end]))


@inline
def _read(work: Workspace, joints: tuple[int, int, int], pose: Poses) -> Reals:
    offset, _ = _offset(joints, pose)
    return -dot(offset, offset)


@inline
def _load(work: Workspace, joints: tuple[int, int, int], weights: Reals) -> None:
    (pin, start, end), (offset, share) = joints, _offset(joints, work.poses[0])
    force = offset * (-2.0 * weights)
    accumulate(work.scratch.forces[pin], force)
    accumulate(work.scratch.forces[start], force * (share - 1.0))
    accumulate(work.scratch.forces[end], force * -share)
