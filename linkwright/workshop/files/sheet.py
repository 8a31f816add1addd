"""Lays the pieces out flat in rows, as seen from the front, with the kerf allowed for. The sheet starts at (0, 0)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from linkwright.drawings.layout import bounds
from linkwright.drawings.markup import width_of
from linkwright.geometry import Points
from linkwright.models.build import Block, Build, Part, Plate
from linkwright.workshop.files.contours import Contour, as_points, contours_of, ring_of
from linkwright.workshop.listing import direction_of, name_of, pieces_of

SPACERS_IN_A_ROW = 10
EMS = 1.4  # a font's size over the height of its capitals, which is how DXF measures text


@dataclass(frozen=True)
class Pattern:
    """The laser's paths for one piece, or for all the spacers. What lies inside a piece is cut before its edge."""

    label: str
    outside: list[Contour]
    inside: list[Contour]
    marks: list[Points] = field(default_factory=list)

    def extent(self) -> tuple[complex, complex]:
        return bounds(np.concatenate([contour.facets for contour in self.outside]))

    def moved(self, factor: complex = 1, shift: complex = 0) -> "Pattern":
        outside, inside = ([each.moved(factor, shift) for each in cuts] for cuts in (self.outside, self.inside))
        return Pattern(self.label, outside, inside, [mark * factor + shift for mark in self.marks])


class Sheet:
    """Its lengths are the build's, times the scale."""

    def __init__(self, build: Build, scale: float) -> None:
        patterns = [_pattern(build, piece) for piece in pieces_of(build)]
        patterns.sort(key=lambda pattern: (pattern.extent()[0] - pattern.extent()[1]).imag)
        patterns = [pattern.moved(scale) for pattern in (*patterns, *_spacers(build))]
        self.letters = scale * build.sizes.link_width / 4
        """The height of the labels' capitals."""
        corners, self.size = in_rows(list(map(self._room, patterns)), margin=2 * self.letters)
        placed = list(zip(corners, patterns, strict=True))
        self.patterns = [each.moved(shift=at + 2j * self.letters - each.extent()[0]) for at, each in placed]
        self.labels = [(at, pattern.label) for at, pattern in placed]
        """The start of each one's base line, which is below its piece, and its words."""

    def _room(self, pattern: Pattern) -> complex:
        low, high = pattern.extent()
        label = EMS * self.letters * width_of(pattern.label)
        return complex(max((high - low).real, label), (high - low).imag + 2 * self.letters)


def in_rows(boxes: Sequence[complex], margin: float) -> tuple[list[complex], complex]:
    """The low corner of each box, and the size of them all. The rows are filled from the bottom up."""
    rooms, corners = [box + margin * (1 + 1j) for box in boxes], []
    widest = max(max(room.real for room in rooms), 1.3 * math.sqrt(sum(room.real * room.imag for room in rooms)))
    corner = size = 0j
    for room in rooms:
        if corner.real + room.real > widest:
            corner = 1j * size.imag
        corners.append(corner + margin * (1 + 1j))
        size = complex(max(size.real, (corner + room).real), max(size.imag, (corner + room).imag))
        corner += room.real
    return corners, size + margin * (1 + 1j)


def _pattern(build: Build, piece: Part | Plate | Block) -> Pattern:
    turn, (outline, *inside) = 1 / direction_of(piece), contours_of(build, piece, build.sizes.kerf)
    from_the_left = sorted(piece.holes, key=lambda joint: (complex(*piece.holes[joint]) * turn).real)
    holes = f": {', '.join(from_the_left)}" if len(from_the_left) > 2 else ""
    label = f"{name_of(piece)}, layer {piece.layer}{holes}"
    return Pattern(label, [outline], inside, list(map(as_points, piece.marks))).moved(turn)


def _spacers(build: Build) -> Iterator[Pattern]:
    if count := sum(len(pin.spacers) for pin in [*build.pins, *build.posts]):
        pitch = 1.25 * (build.sizes.spacer_diameter + build.sizes.kerf)
        centres = [pitch * complex(index % SPACERS_IN_A_ROW, index // SPACERS_IN_A_ROW) for index in range(count)]
        discs, holes = ([circle.moved(shift=at) for at in centres] for circle in ring_of(build, build.sizes.kerf))
        yield Pattern("1 spacer" if count == 1 else f"{count} spacers", discs, holes)
