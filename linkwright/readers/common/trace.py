"""A path as arrays, on its way from a file to a target."""

from dataclasses import dataclass, replace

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
    """NaN stands for a blank cell, here and in the weights and tolerances."""
    orientation_deg: Floats | None
    weights: Floats | None = None
    tolerances: Floats | None = None

    @classmethod
    def of(cls, points: Points) -> "Trace":
        """Points with no angles, numbered from 1."""
        return cls(points, np.arange(1, len(points) + 1), None, None)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, chosen: slice | Indices | NDArray[np.bool_]) -> "Trace":
        columns = (self.crank_deg, self.orientation_deg, self.weights, self.tolerances)
        return Trace(
            self.points[chosen], self.lines[chosen], *(None if each is None else each[chosen] for each in columns)
        )

    def merged(self, originals: Indices, notes: list[str]) -> "Trace":
        """The trace with the largest weight and the least tolerance among a point's repeats given to its original.

        `originals` has, for each row, the index of the row that it repeats, or else its own.
        """
        changed = {}
        for name, stricter, word in (
            ("weights", np.fmax, "largest weight"),
            ("tolerances", np.fmin, "least tolerance"),
        ):
            if (values := getattr(self, name)) is not None:
                changed[name] = values.copy()
                stricter.at(changed[name], originals, values)
                if len(lines := self.lines[originals[np.abs(values - values[originals]) > 0]]):
                    notes.append(f"Where a point is repeated, as that on line {lines[0]} is, its {word} was kept.")
        return replace(self, **changed)

    @property
    def is_partly_timed(self) -> bool:
        return self.crank_deg is not None and bool(np.isnan(self.crank_deg).any())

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


def lengths_along(points: Points) -> Floats:
    """The length of the path from its start to each point."""
    return np.append(0, np.abs(np.diff(points)).cumsum())


def distance_to_segments(points: Points, starts: Points, ends: Points) -> Floats:
    """The distance from points to segments. The three arrays are broadcast together."""
    along, offset = ends - starts, points - starts
    squared = np.abs(along) ** 2
    share = np.clip((offset * along.conj()).real / np.where(squared > 0, squared, 1), 0, 1)
    distances: Floats = np.abs(offset - share * along)
    return distances
