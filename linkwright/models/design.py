"""A mechanism that solves a problem."""

from pydantic import Field

from linkwright.models.base import Omitted, Output
from linkwright.models.linkage import Pair, PosedLinkage

LENGTHS = ("ground", "crank", "coupler", "rocker", "offset", "arm")
"""The four-link families' lengths, which the archive can filter by."""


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


class _Stored(Output):
    id: Omitted[str] = None
    job_id: Omitted[str] = None


class Design(PosedLinkage, _Stored):
    crank_angles_deg: list[float]
    """One for each target, or two for a line. They only rise or only fall."""
    lengths: dict[str, float]
    dimensions: dict[str, dict[str, Pair]] = Field(default_factory=dict)
    """Each link in its own frame, with its first joint at the origin and its second on +x."""
    error: Error
    metric: float
    """What designs are ranked by."""
    dyad_error: Omitted[float] = None
    """The objective of the `free-coupler` formulation, for a design that it found."""
    coupler_angle_error_deg: Omitted[float] = None
    """For such a design, the most by which its coupler's angle differs from the free coupler's."""
    full_rotation: bool
    crank_range_deg: Omitted[tuple[float, float]] = None
    """The limit positions of a crank that can only rock."""
    min_transmission_angle_deg: float
    """Over the whole turn if the problem asks for one, else over the stroke."""
