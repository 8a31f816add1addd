"""The memory that kernels work in. No search depends on what one start leaves in it, so it is not checkpointed."""

from enum import IntEnum
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkwright.models.linkage import MOST_CORNERS
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.lanes import LANES, PointCell, RealCell
from linkwright.search.kernels.compiler.records import Index, Record, Table
from linkwright.search.kernels.goal import COLUMNS, DYADS, JOINTS, LINE, LINKS, MARKS, SPANS, Chain, Goal, Row

Random = NDArray[np.uint64]

COARSE_SAMPLES, FINE_SAMPLES = 24, 144
"""Crank angles at which the whole motion is scanned, during a descent and for a verdict."""
ARCS = 3
"""A constraint on the whole motion has a term for each of this many parts of it."""
LINE_SAMPLES, MINIMAX_SAMPLES = 16, 80
DUTY_SAMPLES = FINE_SAMPLES // 2 + 2 * LANES * SPANS
"""The most poses in which the forces are read."""
BEAM = 8
"""The most ways of rounding that are followed at once."""


class Stop(IntEnum):
    """Why a descent stopped."""

    NOT_YET = 0
    EXACT_FIT = 1
    GOOD_ENOUGH = 2
    SETTLED = 3
    WILL_NOT_RANK = 4
    STUCK_OUTSIDE = 5
    NO_STEP_HELPS = 6
    OUT_OF_STEPS = 7


class Scope(NamedTuple):
    """What an evaluation covers."""

    objective: int
    is_swept: bool
    """Also the quantities that are dear and seldom in the way, such as the detour and the obstacles."""
    samples: int
    """Crank angles in a scan."""
    holds_fit: bool
    """Every miss must stay zero."""
    cosine: float
    """A bound on the transmission angles' cosines, beside the goal's own."""


class Poses(Record):
    """A pose in each lane: one linkage at four crank angles, or four linkages of one chain."""

    angle: RealCell
    joints: Annotated[Table[PointCell], JOINTS]
    directions: Annotated[Table[PointCell], LINKS]
    """The x-axis of each link's frame."""
    cosines: Annotated[Table[RealCell], DYADS]
    """Of each dyad's transmission angle. Beyond 1 in size, the dyad cannot be assembled."""


class Term(Record):
    """A residual to square, or a constraint to keep below zero, with its row of the Jacobian.

    Besides the shared columns, it can depend on two neighbouring crank angles. All but the row fill one cache line.
    """

    value: float
    slack: float
    """A constraint counts as met up to this value."""
    weight: float
    force: float
    """Its factors in the normal equations' matrix, and in their right-hand side."""
    curvature: float
    """If not zero, this is no constraint. Its row is tangent to the one before it, which curves so much that way."""
    by_angle: float
    by_next_angle: float
    target: Index
    """Whose crank angle `by_angle` belongs to."""
    has_row: bool
    """If not, the row is to be read as zeros. A constraint that is far from binding is not differentiated."""
    has_angle: bool
    row: Annotated[Table[float], COLUMNS + LANES]
    """It is read two vectors at a time."""


class Multiplier(Record):
    """What a descent keeps for each term."""

    estimate: float
    """A constraint's Lagrange multiplier, divided by the penalty."""
    predicted: float
    """The term's value after the step, by its linearisation."""
    is_active: bool


class Equation(Record):
    """One row of the normal equations: its entries in the shared columns, and those of a tridiagonal matrix."""

    diagonal: float
    upper: float
    weight: float
    """Once it is factorised, the negative inverse of its pivot."""
    unknown: float
    """The right-hand side, and then the solution."""
    row: Annotated[Table[float], COLUMNS + 2 * LANES]
    """With spare room, because rows that lie 512 bytes apart would crowd a few sets of the processor's cache."""


class Scratch(Record):
    dimensions: Annotated[Table[RealCell], COLUMNS]
    modes: Annotated[Table[RealCell], DYADS]
    frame: PointCell
    slopes: Annotated[Table[PointCell], DYADS]
    """The linkages that are being placed. `frame` and `slopes` are the angles among the dimensions, as directions."""
    forces: Annotated[Table[PointCell], JOINTS]
    torques: Annotated[Table[RealCell], LINKS]
    gradient: Annotated[Table[RealCell], COLUMNS]
    """With the loads above, the state of a differentiation. Between two of them, all three are zero."""
    step: Annotated[Table[float], COLUMNS]
    readings: Annotated[Table[float], FINE_SAMPLES + 2 * LANES]
    shares: Annotated[Table[float], MARKS]
    passing_pins: Annotated[Table[int], LINKS]
    """For each link, a bit for each pin that passes its layer in the chosen stack."""
    crowding: Annotated[Table[float], LINKS * JOINTS]
    stack_costs: Annotated[Table[float], 2 ** (LINKS - 1)]
    stack_tops: Annotated[Table[Index], 2 ** (LINKS - 1)]
    link_forces: Annotated[Table[PointCell], LINKS]
    elbow_forces: Annotated[Table[PointCell], LINKS]
    """The total on each link but for its hinge, and what hangs on the joint at which it closes. Both rest at zero."""
    duty_shares: Annotated[Table[float], DUTY_SAMPLES]
    """Where each of those poses lies in its span."""
    rounded: int
    round_figures: Annotated[Table[float], COLUMNS]
    """How many of the chain's figures are held so far, and at which values."""
    row: Row
    """The objective that is being written."""
    miss_count: int
    cycle_samples: int
    """Of the scan of the whole motion that the poses hold, or zero."""
    slot_ends: Annotated[Table[Term], 2 * DYADS]
    """How far out along its slot each end lies."""
    first_frames: Annotated[Table[Term], LANES * LINKS]
    """Where the links that carry something are at the first target."""
    corners: Annotated[Table[complex], MOST_CORNERS]
    """Of the convex piece that is being tested against an obstacle."""
    inwards: PointCell
    places: PointCell
    """Of the last contacts that were read."""
    evaluations: int
    stops: Annotated[Table[int], len(Stop)]
    """How many descents have stopped for each reason."""
    trial: Candidate
    backup: Candidate
    template: Candidate
    start: Candidate
    beam: Annotated[Table[Candidate], 2 * BEAM]


class Workspace(NamedTuple):
    """What it takes to evaluate the linkages of one chain."""

    goal: Goal
    chain: Chain
    scratch: Scratch
    poses: Table[Poses]
    """The first is for single probes, and the others for the targets and for scans."""
    terms: Table[Term]
    width: int
    """The columns in use, rounded up to whole vectors."""
    wants_rows: bool
    """If not, only the terms' values will be read."""


class Solver(NamedTuple):
    """What a descent needs besides."""

    trial_terms: Table[Term]
    multipliers: Table[Multiplier]
    fit_equations: Table[Equation]
    """The residuals' part of the normal equations."""
    equations: Table[Equation]


class Memory(NamedTuple):
    """The arrays behind both, sized for one goal and any of its chains."""

    scratches: Table[Scratch]
    poses: Table[Poses]
    terms: Table[Term]
    solver: Solver


def most_misses(goal: Goal) -> int:
    """The terms that the residuals take. They are written in whole vectors."""
    return 2 * MINIMAX_SAMPLES if goal.task == LINE else goal.misses_per_target * (goal.target_count + LANES - 1)
