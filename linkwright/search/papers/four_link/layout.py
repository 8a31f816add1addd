"""The arrays that kernels work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Row = NDArray[np.float64]
Rows = NDArray[np.float64]
Random = NDArray[np.uint64]
Record = Any
Records = Any

FOUR_BAR, CRANK_SLIDER, SLOTTED_LINK = range(3)
PATH, LINE, MOTION = range(3)
UNTIMED, TIMED_FREELY, TIMED_FROM_GROUND, TIMED_FROM_X_AXIS = range(4)

# A row is one mechanism. It starts with the unknowns that all targets share. With the crank at the angle θ,
#     tracer = pivot + e^(i frame) (crank e^(iθ) + arm axis(θ)).
# LEVEL is a motion's orientation offset, or a line's largest deviation. FIRST and LAST are the stroke's crank angles.
PIVOT_X, PIVOT_Y, FRAME, GROUND, CRANK, COUPLER, ROCKER, ARM_ALONG, ARM_ACROSS, LEVEL, FIRST, LAST = range(12)
OFFSET = ROCKER  # signed, in the families that have no rocker
SHARED = 12
# Then comes a crank angle for each target,
ANGLES = SHARED
# and at the end what is known about the mechanism. LANDMARKS are four points by which mechanisms are told apart.
# HEADING is the coupler's angle in the frame at the first target. FRESH marks a member that is new in its pool.
# SCOPE is SWEPT if the detour or the envelope is known to be in its way.
# DYAD_ERROR is the objective of the free coupler that it came from, and otherwise zero.
LANDMARKS = -17
HEADING, FAMILY, MODE, SENSE, SCOPE, DYAD_ERROR, COST, VIOLATION, FRESH = range(-9, 0)
NOTES = 17

# Limits are linear in the shared unknowns and in these further quantities. The span is the distance from the crank pin
# to the output pivot, or to the guide. The dyad keeps its transmission angle while the span is within its reach.
ARM, OFFSET_SIZE, CLEARANCE, ANCHOR_X, ANCHOR_Y, SWEEP, TURN = range(SHARED, SHARED + 7)
SPAN_FIRST, SPAN_LAST, SPAN_LOW, SPAN_HIGH, REACH_LOW, REACH_HIGH = range(TURN + 1, TURN + 7)
QUANTITIES = REACH_HIGH + 1

# What an evaluation covers, besides the fit and the limits.
SWEPT = 1  # the detour and the envelope, which need the motion between the targets
MINIMAX = 2  # a line's largest deviation, in place of its mean square
FINE = 4  # closer samples, for a verdict

MARGIN = 1e-8  # the search aims this far inside a limit, and accepts what comes this close to its aim
EXACT = 1e-26  # the cost, for each target, of a fit that only rounding keeps from zero
NEVER = -1.0  # a cost that is never enough
LANES = 64  # shapes screened at once
LINE_SAMPLES, MINIMAX_SAMPLES = 16, 80
ENVELOPE_ARCS = 3


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_BOX = (float, 4)  # low x, high x, low y, high y
_SLOPES = (float, SHARED)
_LANES = (float, LANES)

SPEC = _record(
    family=int,
    task=int,
    timing=int,
    sense=float,  # +1 for counter-clockwise, -1 for clockwise, 0 for either
    closed=bool,
    whole_turn=bool,
    crank_shortest=bool,
    bounds_turn=bool,
    has_crank_box=bool,
    has_output_box=bool,
    has_envelope=bool,
    has_detour=bool,
    lean=float,  # the cosine of the least transmission angle
    ratio=float,
    weight=float,  # the length that counts as much as a radian of orientation
    loop_share=float,  # of the closed polygon through the targets, the share that runs from the first to the last
    low=(float, QUANTITIES),
    high=(float, QUANTITIES),
    crank_box=_BOX,
    output_box=_BOX,
    envelope=_BOX,
)
TARGET = _record(
    point=complex,
    heading=complex,  # the coupler's orientation, as a unit vector
    angle=float,  # the prescribed crank angle
    chord=float,  # the share of the path's length that lies before it
    even=float,  # the share of the targets that lie before it
    allowance=float,  # the greatest detour on the way to the next target
    number=int,  # of a mark: which target it is
)
LIMIT = _record(first=int, first_factor=float, second=int, second_factor=float, constant=float)

# A residual to square, or a limit to keep below zero. Besides the shared unknowns, it can depend on two neighbouring
# crank angles: by `here` on the one in the column `at`, and by `next` on the one after.
TERM = _record(slopes=_SLOPES, here=float, next=float, at=int, value=float, slack=float)
# What a descent remembers of each term. A limit's `shift` is its Lagrange multiplier over the penalty's stiffness.
TALLY = _record(shift=float, predicted=float, pull=float, active=bool)
# One row of the normal equations: its entries for the shared unknowns, for its own crank angle and for the next.
EQUATION = _record(shared=_SLOPES, diagonal=float, upper=float)
BATCH = _record(
    **dict.fromkeys(("ground", "crank", "coupler", "rocker", "mode", "first", "sweep", "blend", "warp"), _LANES),
    # The crank's angle and direction, and the coupler's direction, at the mark in hand.
    **dict.fromkeys(("angle", "crank_x", "crank_y", "axis_x", "axis_y"), _LANES),
    # Sums over the marks, of the crank's direction e, the coupler's direction u, the target t and its heading h.
    **{f"{product}_{part}": _LANES for product in ("e", "u", "eu", "et", "ut", "hu") for part in "xy"},
)


_OWN_SLOPES = np.eye(QUANTITIES, SHARED)  # of the quantities that are unknowns themselves


class Goal(NamedTuple):
    """A problem for one family, centred and scaled."""

    specs: Records
    """One `SPEC`."""
    targets: Records
    marks: Records
    """The few targets at which shapes are screened."""
    limits: Records


class Bench(NamedTuple):
    """Scratch space."""

    terms: Records
    trial_terms: Records
    quantities: Records
    tallies: Records
    fit_equations: Records
    equations: Records
    step: Row
    correction: Row
    trial: Row
    backup: Row
    batches: Records


class Pool(NamedTuple):
    """An island's mechanisms of one family."""

    rows: Rows
    """Distinct, and best first."""
    memory: Rows
    """Those that have been through the dear stages, so that the many starts that lead to one of them stop there."""
    contenders: int
    """How many of the first places are worth the polish."""
    enough: float
    """The cost at which the search stops."""


def new_rows(goal: Goal, count: int) -> Rows:
    """Empty places, which rank after any mechanism."""
    rows = np.zeros((count, SHARED + len(goal.targets) + NOTES))
    rows[:, COST] = rows[:, VIOLATION] = np.inf
    return rows


def new_batches(count: int) -> Records:
    """Aligned, so that no packed load or store straddles two cache lines."""
    line, size = 64, count * BATCH.itemsize
    memory = np.zeros(size + line, np.uint8)
    start = -memory.ctypes.data % line
    return memory[start : start + size].view(BATCH)


def new_bench(goal: Goal) -> Bench:
    count = len(goal.targets)
    terms = 6 * count + len(goal.limits) + 12 * ENVELOPE_ARCS + (2 * MINIMAX_SAMPLES + 4) * (count == 2)
    quantities, width = np.zeros(QUANTITIES, TERM), SHARED + count + NOTES
    quantities["slopes"] = _OWN_SLOPES
    return Bench(
        terms=np.zeros(terms, TERM),
        trial_terms=np.zeros(terms, TERM),
        quantities=quantities,
        tallies=np.zeros(terms, TALLY),
        fit_equations=np.zeros(SHARED + count, EQUATION),
        equations=np.zeros(SHARED + count, EQUATION),
        step=np.zeros(width),
        correction=np.zeros(width),
        trial=np.zeros(width),
        backup=np.zeros(width),
        batches=new_batches(1),
    )
