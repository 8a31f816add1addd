"""Orders the links in layers between a back and a front plate, so that none hits a pin that passes its layer.

A pin passes a layer if it has holders both below and above it. That depends only on the set of links below, so the
best order is a shortest path through the subsets of the links. Once an order is chosen, each clearance that it needs
is an ordinary constraint, and a descent can open a gap that is too narrow.
"""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.goal import JOINTS, Chain
from linkwright.search.kernels.kinematics.placing import set_linkage
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.quantities.clearance import (
    NEAR,
    clearance_gauge,
    gap_from,
    must_stack,
    needed_clearance,
    scan_with_slots,
)
from linkwright.search.kernels.terms.peaks import Scan, highest_peak, read_scan, value_of
from linkwright.search.kernels.workspace import FINE_SAMPLES, Scratch, Workspace

CROSSING = 0.1
"""A pin that is nearer to a bar than this share of the clearance is taken to run through it."""
TOO_NEAR, CROSSED = 100.0, 1e5
"""What a stack is charged for each pin that a link comes too near to, and for each that it crosses."""


@kernel
def can_stack(work: Workspace, candidate: Candidate) -> bool:
    """Choose the stack that leaves the most room. Returns False if in every order some link crosses a pin."""
    chain, scratch = work.chain, work.scratch
    if not must_stack(work):
        return True
    set_linkage(chain, scratch, candidate)
    cycle = scan_with_slots(work, candidate, integer(FINE_SAMPLES), integer(0))
    _measure_crowding(work, cycle, needed_clearance(work, candidate)[0])
    pivots = 0
    for pin in range(1, chain.joint_count):  # by symmetry, the crank's pivot can stay on the back plate
        pivots |= (chain.joints[pin].holders & 1) << pin
    best, in_front = math.inf, pivots
    while True:
        cost = _best_order(chain, scratch, in_front, best)
        if cost < best:
            best = cost
            _record_order(chain, scratch, in_front)
        if in_front == 0 or best == 0:
            return best < CROSSED
        in_front = (in_front - 1) & pivots


@inline
def _measure_crowding(work: Workspace, cycle: Scan, clearance: float) -> None:
    """For each link and pin, the charge for having that pin pass that link's layer."""
    chain, crowding = work.chain, work.scratch.crowding
    for index in range(chain.link_count * JOINTS):
        crowding[index] = 0.0
    for index in range(chain.stacked_count):
        bar = chain.bodies[index]
        for pin in range(chain.joint_count):
            holders = chain.joints[pin].holders
            if holders and not holders >> bar.link & 1:
                gauge = clearance_gauge((pin, integer(bar.start), integer(bar.end)))
                read_scan(work, gauge, cycle)
                gap = -value_of(gauge.square_sign, highest_peak(work, cycle, 0, cycle.samples)[0])
                gap /= gap_from(work, bar, clearance)
                charge = CROSSED if gap < CROSSING else TOO_NEAR * (2 - gap) if gap < 1 else max(NEAR - gap, 0.0)
                crowding[bar.link * JOINTS + pin] = max(crowding[bar.link * JOINTS + pin], charge)


@inline
def _passing_pins(chain: Chain, below: int, in_front: int) -> int:
    """A bit for each pin that has holders on both sides of a gap. `below` has a bit for each moving link under it."""
    pins = 0
    for pin in range(chain.joint_count):
        holders = chain.joints[pin].holders
        under = holders & (2 * below + 1 - (in_front >> pin & 1))  # the ground is link 0
        pins |= int(under != 0 and under != holders) << pin
    return pins


@inline
def _best_order(chain: Chain, scratch: Scratch, in_front: int, to_beat: float) -> float:
    """The least charge of any order, with the pivots `in_front` on the front plate."""
    costs, moving = scratch.stack_costs, chain.link_count - 1
    for below in range(1 << moving):
        costs[below] = math.inf if below else 0.0
    for below in range(1 << moving):
        if costs[below] < min(to_beat, CROSSED):
            pins = _passing_pins(chain, below, in_front)
            for link in range(1, chain.link_count):
                laid, cost = below | 1 << (link - 1), costs[below]
                for pin in range(chain.joint_count if laid != below else 0):
                    cost += scratch.crowding[link * JOINTS + pin] * (pins >> pin & 1)
                if cost < costs[laid]:
                    costs[laid], scratch.stack_tops[laid] = cost, link
    return costs[(1 << moving) - 1]


@inline
def _record_order(chain: Chain, scratch: Scratch, in_front: int) -> None:
    laid = (1 << (chain.link_count - 1)) - 1
    while laid:
        link = scratch.stack_tops[laid]
        laid -= 1 << (link - 1)
        pins = _passing_pins(chain, laid, in_front)
        for pin in range(chain.joint_count):
            pins &= ~((chain.joints[pin].holders >> link & 1) << pin)
        scratch.passing_pins[link] = pins
