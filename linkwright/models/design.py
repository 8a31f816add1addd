"""A mechanism that solves a problem."""

from linkwright.models.base import Omitted, Output
from linkwright.models.problem import Family

LENGTHS = ("ground", "crank", "coupler", "rocker", "offset", "arm")
JOINTS = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "slider_pin", "block_pivot", "tracer")


class Error(Output):
    """How far the tracer is from its targets, in the problem's unit."""

    sum_squared: float
    rms: float
    mean: float
    max: float
    """For a line, over the whole continuous stroke."""
    relative_rms: float
    """`rms` over the problem's size."""
    max_orientation_deg: Omitted[float] = None
    """For a motion: the coupler's worst miss, with the best constant offset."""


class Design(Output):
    id: Omitted[str] = None
    job_id: Omitted[str] = None
    mechanism: Family
    joints: dict[str, tuple[float, float]]
    """The mechanism at the first target, which also fixes its assembly mode."""
    guide_angle_deg: Omitted[float] = None
    """The direction of a crank-slider's guide."""
    slot_angle_deg: Omitted[float] = None
    """The direction of a slotted link's slot at the first target."""
    crank_angles_deg: list[float]
    """One for each target, or two for a line. They only rise or only fall."""
    lengths: dict[str, float]
    error: Error
    metric: float
    """What designs are ranked by."""
    dyad_error: Omitted[float] = None
    """The objective of the `free-coupler` formulation, for a design that it found."""
    full_rotation: bool
    crank_range_deg: Omitted[tuple[float, float]] = None
    """The limit positions of a crank that can only rock."""
    min_transmission_angle_deg: float
    """Over the whole turn if the problem asks for one, else over the stroke."""
