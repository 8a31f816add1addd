"""A problem and its chains, as the kernels read them.

The unknowns that all targets share are the columns of one vector, `Candidate.dimensions`. Each link has a frame, whose
origin is the joint that the link hangs on, and a joint is two columns: its coordinates in the frame of the link that
places it. A coordinate that is zero by the choice of frame points to the column `ZERO`, which no step changes.
"""

from pathlib import Path
from typing import Annotated

from linkwright.models.equipment import MOST_SEARCHED_LOADS, MOST_SEARCHED_MASSES, MOST_SEARCHED_STRUTS
from linkwright.models.linkage import MOST_CORNERS, MOST_OUTLINES
from linkwright.models.mechanisms import MOST_SEARCHED_JOINTS, MOST_SEARCHED_LINKS
from linkwright.models.timing import MOST_POINTS
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.compiler.records import Index, Record, Table

LINKS, JOINTS, DYADS = MOST_SEARCHED_LINKS, MOST_SEARCHED_JOINTS, MOST_SEARCHED_LINKS - 2
COLUMNS, PAIRS, MARKS, ROWS = 60, 240, 12, 32
STRUTS, LOADS, SPANS = MOST_SEARCHED_STRUTS, MOST_SEARCHED_MASSES + MOST_SEARCHED_LOADS, 2 * MOST_SEARCHED_LOADS + 1
PIECES, CORNERS = 2 * MOST_CORNERS, 6 * MOST_CORNERS
"""The room in the tables below."""

PIVOT_X, PIVOT_Y, FRAME, CRANK = range(4)
"""The columns that every chain has: the crank's pivot, the direction of the ground's frame, and the crank's length."""
ZERO = COLUMNS - 1
OWN_ANGLE = COLUMNS
"""In place of a column: the target's crank angle is an unknown that no other target shares."""

GROUND_LINK, CRANK_LINK = range(2)
PINNED, SLIDER, SLOT = range(3)
"""The kinds of dyad: RRR, RRP and RPR."""
POSITIVE, SIGNED, ANGLE = range(3)
"""The kinds of column."""
TURN, LENGTH, TRAVEL, HAND = range(4)
"""The kinds of coordinate."""
PATH, LINE, MOTION, FUNCTION, STROKE = range(5)
"""In the order of `models.rules.TASKS`."""
QUANTITIES = sorted(file.stem for file in Path(__file__).with_name("quantities").glob("[a-z]*.py"))
"""A quantity's number is the place of its file's name here."""
LARGEST_MISS, SIZE, TRANSMISSION = map(QUANTITIES.index, ("largest_miss", "size", "transmission"))
SQUARES = -1
"""In place of a quantity to minimise: the sum of the squared residuals."""
RESIDUAL, BOUND, OBJECTIVE = range(3)
"""The roles of a row."""
UNTIMED, TIMED_FREELY, TIMED_FROM_GROUND, TIMED_FROM_X_AXIS = range(4)

MARGIN = 1e-8
"""The search aims this far inside a constraint, and accepts what comes this close to its aim."""


class Row(Record):
    """One thing that a goal asks of a quantity: to be zero, to be within bounds, or to be as low as it can.

    An objective counts only while a descent minimises it. One more unknown, the level, then stands for `high`.
    """

    quantity: int
    role: int
    low: float
    high: float


class Joint(Record):
    link: Index
    """The link that places it."""
    origin: Index
    """The joint at the origin of that link's frame."""
    x: Index
    y: Index
    is_free: bool
    """False for the crank's pin and for the joint at which a dyad closes, which are drawn with their links."""
    holders: Index
    """A bit for each link that its pin passes through. A tracer has none."""


class Dyad(Record):
    kind: Index
    joints: Index
    """How many joints must be placed before it can close."""
    link: Index
    hinge: Index
    """Its first link, and the joint on which that hangs."""
    other_link: Index
    other_joint: Index
    """RRR: the second link and its hinge. RRP: the guide's link and its origin. RPR: the joint in the slot."""
    length: Index
    """The column of the first link's length. A slotted link has none."""
    other_length: Index
    """The column of the second link's length, or of the slide's offset to the left of its link's origin."""
    slope: Index
    """The column of a guide's direction in its link."""
    direction: float
    period: float
    """The angle that its slide must have at the first target, give or take periods. Without a period, it is free."""
    columns: Index
    """How many columns it and the dyads before it use."""
    ancestry: int
    """Equal in two chains if they are the same up to and including this dyad."""


class Length(Record):
    """The distance between two points of one link, each given by its columns."""

    from_x: Index
    from_y: Index
    to_x: Index
    to_y: Index
    low: float
    high: float
    is_signed: bool
    """The length is `to_x` less `from_x`, so that a step cannot jump across zero unnoticed."""
    is_link: bool
    """It counts when the shortest link is sought."""
    is_size: bool
    """It counts when the longest length is sought."""
    is_arm: bool
    """It ends at the tracer."""


class Body(Record):
    """A bar between two points of a link. Those are joints' numbers, and the slots' ends follow `JOINTS`.

    A lone joint is both ends. So is the link's origin, for a body that has an outline.
    """

    link: Index
    start: Index
    end: Index
    obstacles: Index
    """A bit for each that it must keep out of."""
    outline: Index
    """Its place among the goal's, or 0 for none."""
    radius: float


class Slide(Record):
    """Its dyad, the joint in it, and its link with the joint on which that hangs."""

    dyad: Index
    joint: Index
    link: Index
    origin: Index


class Figure(Record):
    """A dimension as a drawing gives it: a point's coordinate along or across an axis that runs through two others."""

    origin_x: Index
    origin_y: Index
    axis_x: Index
    axis_y: Index
    point_x: Index
    point_y: Index
    is_across: bool


class Box(Record):
    joint: Index
    low: complex
    high: complex


class Coordinate(Record):
    kind: Index
    first: Index
    second: Index
    """A link and the link that it turns on; a strut's end and its base; a joint and the dyad in which it slides."""
    link: Index
    """That of a strut's base."""


class Chain(Record):
    """Joints, links and dyads are numbered in the order in which they are placed."""

    link_count: int
    joint_count: int
    dyad_count: int
    length_count: int
    bar_count: int
    stacked_count: int
    """The first bodies are the bars between joints. Those and the next few are in the way of pins."""
    box_count: int
    own_joints: int
    own_boxes: int
    """The joints and the boxes after so many are those of the struts' mounts."""
    column_count: int
    """The level, where a descent has one, is the column after these."""
    body_count: int
    slide_count: int
    slot_count: int
    """The first slides are those in moving links."""
    figure_count: int
    needed_joints: int
    """How many joints must be placed to know the tracer and every dyad."""
    tracer: Index
    carrier: Index
    frame: complex
    """The direction of the ground's frame, if it is that of a fixed guide, and else zero."""
    has_arm: bool
    """Whether the tracer is only a point of its link, and so can be moved without changing the motion."""
    output_link: Index
    output_joint: Index
    """The output's pivot, or else the joint that slides."""
    output_dyad: Index
    """The dyad of an output that slides."""
    joints: Annotated[Table[Joint], JOINTS]
    dyads: Annotated[Table[Dyad], DYADS]
    column_kinds: Annotated[Table[Index], COLUMNS]
    boxes: Annotated[Table[Box], JOINTS]
    """Where joints must be at the first target."""
    lengths: Annotated[Table[Length], PAIRS]
    bodies: Annotated[Table[Body], 2 * PAIRS]
    slides: Annotated[Table[Slide], DYADS]
    figures: Annotated[Table[Figure], COLUMNS]
    origins: Annotated[Table[Index], LINKS]
    """The joint at the origin of each link's frame."""
    input: Coordinate
    output: Coordinate
    struts: Annotated[Table[Coordinate], STRUTS]
    loaded_links: Annotated[Table[Index], LOADS]
    loaded_joints: Annotated[Table[int], LOADS]
    """The link of each of the goal's loads, and the joint at which it acts, or -1 if it has a place of its own."""


class Strut(Record):
    closed: float
    longest: float
    force: float
    choice: float
    column: Index
    """At its full length it pushes with `force`, and that column times `choice`. The column runs from 0 to 1."""
    stiffness: float
    """The share of that by which it pushes more for each unit by which it is shorter."""


class Load(Record):
    """A constant force and torque, and a mass and an inertia times the squared speed, as at the first target."""

    at: complex
    force: complex
    torque: float
    mass: float
    inertia: float
    spans: int
    """A bit for each in which it acts."""


class Span(Record):
    """A part of the motion in which no load comes or goes. Its ends are crank angles, given as a target's is."""

    first_column: Index
    last_column: Index
    first_angle: float
    last_angle: float
    share: float
    """About how much of the motion it is."""


class Corner(Record):
    point: complex
    normal: complex
    """Outwards, of the edge that begins here."""


class Piece(Record):
    """A convex polygon, and a circle that holds it."""

    first_corner: Index
    last_corner: Index
    centre: complex
    radius: float


class Outline(Record):
    """Of an obstacle, or of a body as it lies at the first target."""

    first_piece: Index
    last_piece: Index
    clearance: float
    touched: Index
    """A bit for each obstacle to which the body can keep no margin. Those of the first outline are for the bars."""


class Target(Record):
    point: complex
    """For a function or a stroke, the output's value is its real part."""
    heading: complex
    """The orientation of the tracer's link, or of an output that turns, as a unit vector."""
    weight: float
    """At most 1."""
    tolerance: float
    angle: float
    column: Index
    """The crank angle at this target is that column, plus `angle` in the crank's sense of rotation."""
    number: Index
    share: float
    """How much of the stroke lies before it: by the timing, or else by the length of the path."""
    even_share: float
    """The share of the targets that lie before it."""
    allowance: float
    """The greatest detour on the way to the next target."""
    bend: complex
    leeway: float
    """A curve's course to the next target: the way from the chord's middle to its knee, and how wide it is."""
    strut_length: float
    """That which the input must have here, or zero."""


class Goal(Record):
    task: int
    misses_per_target: int
    objective: int
    """The quantity to minimise, or `SQUARES`."""
    minimises_error: bool
    """If not, only tolerances hold the fit."""
    figure: int
    """The quantity that is traded against the cost, or `SQUARES` for none."""
    longest: float
    """How long a shape's lengths may be drawn, beside their own bounds."""
    has_free_scale: bool
    row_count: int
    rows: Annotated[Table[Row], ROWS]
    """The first has the misses. The second may have more residuals."""
    drives_output: bool
    output_slides: bool
    has_weights: bool
    timing: int
    sense: float
    """+1 if the crank must turn counter-clockwise, -1 if clockwise, and 0 if it may do either."""
    closed: bool
    whole_turn: bool
    has_own_angles: bool
    has_envelope: bool
    stackable: bool
    clearance: float
    """Between a pin and a bar that it passes. Zero stands for the default, which follows from the shortest link."""
    link_width: float
    cosine: float
    """Of the least transmission angle."""
    ratio: float
    grid: float
    """Every figure must be a multiple of it, unless it is zero."""
    output_scale: float
    """The inverse of the output's range."""
    pivot: complex
    ground: complex
    """For a function or a stroke: where the crank's pivot may stand, and the way from there to the output's."""
    may_turn: bool
    """Whether it matters in which direction a sliding output's guide lies."""
    orientation_weight: float
    """The length that counts as much as a radian of orientation."""
    stray_weight: float
    """In the sum of squares. It is zero unless the targets sample a curve."""
    loop_share: float
    """Of the closed polygon through the targets, the share that runs from the first target to the last."""
    least_sweep: float
    most_sweep: float
    envelope: Box
    shortest: Index
    """The column of a length that no link is shorter than, and no length more than `ratio` times as long."""
    offset: Index
    """The column of the constant by which a motion's orientations or a function's values may be shifted."""
    first_dimension: int
    """The columns from here on belong to the chain."""
    obstacle_count: int
    obstacle_margin: float
    """How far the search aims to stay from them."""
    outlines: Annotated[Table[Outline], 2 * MOST_OUTLINES]
    """The obstacles' come first."""
    pieces: Annotated[Table[Piece], PIECES]
    corners: Annotated[Table[Corner], CORNERS]
    strut_count: int
    load_count: int
    span_count: int
    struts: Annotated[Table[Strut], STRUTS]
    loads: Annotated[Table[Load], LOADS]
    spans: Annotated[Table[Span], SPANS]
    tracer_force: complex
    output_load: float
    rod_weight: complex
    rod_mass: float
    """For each unit of a bar's length."""
    target_count: int
    mark_count: int
    marks: Annotated[Table[Target], MARKS]
    """The few targets at which shapes are screened."""
    targets: Annotated[Table[Target], MOST_POINTS + LANES]
