"""How a file of points was read."""

from typing import Any

from linkwright.models.base import Omitted, Output


class TargetReading(Output):
    points: list[tuple[float, float]]
    """Empty for a function."""
    closed: bool
    curve: Omitted[bool] = None
    """True if the points sample a curve, as those of a drawing or of a dense trace do."""
    units: str | None = None
    timing: Omitted[dict[str, list[float | None]]] = None
    orientations_deg: Omitted[list[float]] = None
    task: Omitted[str] = None
    """`function`, for a table of an output against the crank's angle."""
    mechanism: Omitted[str] = None
    """`crank-slider`, for an output that slides."""
    output_angles_deg: Omitted[list[float]] = None
    output_travels: Omitted[list[float]] = None
    weights: Omitted[list[float]] = None
    tolerances: Omitted[list[float | None]] = None
    keep_out: Omitted[list[list[tuple[float, float]]]] = None
    """The obstacles, for a problem's `constraints.keep_out`."""
    bodies: Omitted[list[dict[str, Any]]] = None
    """For a problem's `bodies`. They are on the coupler."""
    notes: list[str]
    """Whatever was assumed, skipped or converted."""
