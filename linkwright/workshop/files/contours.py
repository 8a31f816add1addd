"""The edges of a piece as lines and true arcs, which every file is written from.

A build gives polygons, and the circles that they follow in part. Each run of facets on one circle becomes one arc.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from linkwright.geometry import Points, Reals, unit
from linkwright.models.build import Build, Circle, Piece
from linkwright.models.linkage import Pair

SIDES = 64  # of a whole circle, where a file needs facets
SAGITTA = 0.003  # the furthest that a polygon's facet lies inside its circle, as a share of the radius


@dataclass(frozen=True)
class Contour:
    """A closed edge, counter-clockwise."""

    corners: Points
    bulges: Reals
    """For the side that leaves each corner, the tangent of a quarter of its arc, as in DXF. That of a line is 0."""
    facets: Points
    """The same edge as a polygon."""

    @classmethod
    def circle(cls, centre: complex, diameter: float, is_hole: bool = False) -> Self:
        """A hole's facets touch the true circle from outside, so that its pin still fits."""
        reach = diameter / 2 / (math.cos(math.pi / SIDES) if is_hole else 1)
        facets = centre + reach * np.exp(1j * np.linspace(0, math.tau, SIDES, endpoint=False))
        return cls(centre + np.array([diameter, -diameter], dtype=complex) / 2, np.ones(2), facets)

    @classmethod
    def along(cls, polygon: Sequence[Pair], arcs: Sequence[Circle], growth: float = 0) -> Self:
        """The edge that lies `growth` outside a polygon."""
        if growth:
            grown = shapely.get_parts(shapely.Polygon(polygon).buffer(growth, join_style="mitre"))
            largest = max(grown, key=lambda part: part.area)
            polygon = shapely.orient_polygons(largest).exterior.coords[:-1] or polygon
        facets = as_points(polygon)
        ends, on = np.roll(facets, -1), np.full(len(facets), -1)
        circles = [(complex(*arc.centre), arc.diameter / 2 + growth) for arc in arcs]
        for index, (centre, radius) in enumerate(circles):
            strays = np.abs(np.abs(np.array([facets, (facets + ends) / 2, ends]) - centre) - radius)
            on[(strays.max(axis=0) < SAGITTA * radius) & (np.angle((ends - centre) * (facets - centre).conj()) > 0)] = (
                index
            )
        starts = np.flatnonzero((on < 0) | (on != np.roll(on, 1)))
        if not len(starts):
            return cls.circle(circles[on[0]][0], 2 * circles[on[0]][1])
        corners, bulges = facets[starts], np.zeros(len(starts))
        for side in np.flatnonzero(on[starts] >= 0):
            (centre, radius), end = circles[on[starts[side]]], (side + 1) % len(starts)
            for corner, beside in ((side, starts[side - 1]), (end, starts[end])):
                line = ends[beside] - facets[beside] if on[beside] < 0 else 0
                corners[corner] = _onto_circle(corners[corner] - centre, line, radius) + centre
            bulges[side] = math.tan(np.angle((corners[end] - centre) / (corners[side] - centre)) % math.tau / 4)
        return cls(corners, bulges, facets)

    def as_circle(self) -> tuple[complex, float] | None:
        """The centre and the radius, if it is a whole circle."""
        is_round = self.bulges.tolist() == [1, 1]
        return (complex(self.corners.mean()), abs(self.corners[1] - self.corners[0]) / 2) if is_round else None

    def sides(self) -> Iterator[tuple[complex, complex, float]]:
        """The start, the end and the bulge of each."""
        return zip(self.corners.tolist(), np.roll(self.corners, -1).tolist(), self.bulges.tolist(), strict=True)

    def moved(self, factor: complex = 1, shift: complex = 0) -> "Contour":
        return Contour(self.corners * factor + shift, self.bulges, self.facets * factor + shift)


def _onto_circle(corner: complex, line: complex, radius: float) -> complex:
    """Where facets meet a line, they miss their circle a little. The corner moves along the line to the true one."""
    local = corner / unit(line)
    touches = abs(local.imag) > radius * (1 - 1e-7)
    along = 0 if touches else math.copysign(math.sqrt(radius**2 - local.imag**2), local.real)
    is_near = line and abs(along - local.real) < min(abs(line) / 2, radius / 20)
    return radius * unit(complex(along, local.imag) * unit(line) if is_near else corner)


def as_points(pairs: Sequence[Pair]) -> Points:
    return np.array([complex(*pair) for pair in pairs], dtype=complex)


def contours_of(build: Build, piece: Piece, kerf: float = 0) -> list[Contour]:
    """Its outline, and then all that is cut out of it. A beam runs half a kerf outside the piece."""
    round_holes = [at for joint, at in piece.holes.items() if joint not in piece.shaped_holes] + piece.fixing_holes
    holes = [Circle(centre=at, diameter=build.sizes.pin_diameter + build.sizes.fit) for at in round_holes]
    openings = [*piece.slots.values(), *piece.shaped_holes.values(), *piece.windows]
    return [
        Contour.along(piece.outline, piece.arcs, kerf / 2),
        *(Contour.circle(complex(*hole.centre), hole.diameter - kerf, True) for hole in holes + piece.mounting_holes),
        *(Contour.along(opening, piece.arcs, -kerf / 2) for opening in openings),
    ]


def ring_of(build: Build, kerf: float = 0) -> list[Contour]:
    """The outline and the hole of a spacer or a washer."""
    sizes = build.sizes
    hole = sizes.pin_diameter + sizes.fit
    return [Contour.circle(0j, sizes.spacer_diameter + kerf), Contour.circle(0j, hole - kerf, is_hole=True)]
