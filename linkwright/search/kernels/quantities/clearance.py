"""How near each bar comes to the pins that pass its layer, in the stack that `solver.stacking` has chosen."""

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import Points, Reals, accumulate, dot, load
from linkwright.search.kernels.goal import Body, Chain, Goal, Row
from linkwright.search.kernels.kinematics.lengths import extreme_lengths, size_of
from linkwright.search.kernels.plane import integer, offset_from_segment
from linkwright.search.kernels.terms.peaks import Gauge, Scan, bound_peaks, scan_cycle
from linkwright.search.kernels.terms.slots import find_slot_ends, place_point, push_point
from linkwright.search.kernels.terms.writing import add_length_derivative
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Workspace

CLEARANCE_SHARE = 1 / 6
"""The default clearance, as a share of the shortest link."""
AIM, SLACK, NEAR = 1.004, 0.003, 3.0
"""As shares of the clearance."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return ARCS * chain.stacked_count * chain.joint_count if chain.dyad_count > 1 else 0


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not (scope.is_swept and must_stack(work)):
        return count
    cycle = scan_with_slots(work, candidate, scope.samples, count)
    chain, (clearance, shortest) = work.chain, needed_clearance(work, candidate)
    for index in range(chain.stacked_count):
        bar = chain.bodies[index]
        gap = gap_from(work, bar, clearance)
        for pin in range(chain.joint_count):
            if work.scratch.passing_pins[bar.link] >> pin & 1:
                count = bound_gap(work, (pin, integer(bar.start), integer(bar.end)), cycle, gap, count)
                for arc in range(count - ARCS, count):
                    term = work.terms[arc]
                    if term.has_row and gap == clearance and not work.goal.clearance:
                        length = chain.lengths[shortest]
                        add_length_derivative(term, work.width, length, candidate.dimensions, AIM * CLEARANCE_SHARE)
    return count


@kernel
def bound_gap(work: Workspace, points: tuple[int, int, int], cycle: Scan, gap: float, count: int) -> int:
    """Keep a joint so far from the bar between two other points."""
    count = bound_peaks(work, clearance_gauge(points), cycle, -AIM * gap, NEAR * gap, count)
    for arc in range(count - ARCS, count):
        work.terms[arc].slack = SLACK * gap
    return count


@inline
def scan_with_slots(work: Workspace, candidate: Candidate, samples: int, spare: int) -> Scan:
    """Only bars of some width count their slots."""
    cycle = scan_cycle(work, candidate, samples)
    if work.goal.link_width:
        find_slot_ends(work, cycle, spare)
    return cycle


@inline
def gap_from(work: Workspace, bar: Body, clearance: float) -> float:
    """A pin with its spacers is as wide as a bar."""
    return max(clearance, bar.radius + work.goal.link_width / 2)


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
def clearance_gauge(points: tuple[int, int, int]) -> Gauge:
    """The negative of a pin's distance from the bar between two points."""
    return Gauge(_read, _load, points, -1.0)


@inline
def _offset(work: Workspace, points: tuple[int, int, int], pose: Poses) -> tuple[Points, Reals]:
    pin, start, end = points
    return offset_from_segment(load(pose.joints[pin]), place_point(work, start, pose), place_point(work, end, pose))


@inline
def _read(work: Workspace, points: tuple[int, int, int], pose: Poses) -> Reals:
    offset, _ = _offset(work, points, pose)
    return -dot(offset, offset)


@inline
def _load(work: Workspace, points: tuple[int, int, int], weights: Reals) -> None:
    (pin, start, end), (offset, share) = points, _offset(work, points, work.poses[0])
    force = offset * (-2.0 * weights)
    accumulate(work.scratch.forces[pin], force)
    push_point(work, start, force * (share - 1.0))
    push_point(work, end, force * -share)
