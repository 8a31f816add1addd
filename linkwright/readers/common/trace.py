"""A path as arrays, on its way from a file to a target."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Trace:
    points: Points
    lines: Indices
    """The line of the file that each point came from."""
    crank_deg: Floats | None
    orientation_deg: Floats | None

    @classmethod
    def of(cls, points: Points) -> "Trace":
        """Points with no angles, numbered from 1."""
        return cls(points, np.arange(1, len(points) + 1), None, None)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, chosen: slice | Indices | NDArray[np.bool_]) -> "Trace":
        crank, orientation = (None if each is None else each[chosen] for each in (self.crank_deg, self.orientation_deg))
        return Trace(self.points[chosen], self.lines[chosen], crank, orientation)

    @property
    def angles(self) -> list[Floats]:
        return [angles for angles in (self.crank_deg, self.orientation_deg) if angles is not None]

    @property
    def size(self) -> float:
        return size_of(self.points)

    @property
    def steps(self) -> Floats:
        """The distance from each point to the next."""
        return np.abs(np.diff(self.points))


def size_of(points: Points) -> float:
    """The diagonal of the bounding box."""
    return float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))


def distance_to_segments(points: Points, starts: Points, ends: Points) -> Floats:
    """The distance from points to segments. The three arrays are broadcast together."""
    along, offset = ends - starts, points - starts
    squared = np.abs(along) ** 2
    share = np.clip((offset * along.conj()).real / np.where(squared > 0, squared, 1), 0, 1)
    distances: Floats = np.abs(offset - share * along)
    return distances
