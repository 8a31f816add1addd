"""How a file of points was read."""

from linkwright.models.base import Omitted, Output


class TargetReading(Output):
    points: list[tuple[float, float]]
    closed: bool
    units: str | None = None
    timing: Omitted[dict[str, list[float]]] = None
    orientations_deg: Omitted[list[float]] = None
    notes: list[str]
    """Whatever was assumed, skipped or converted."""
