"""Lays the pieces out flat in rows, as seen from the front, with the kerf allowed for. The sheet starts at (0, 0)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from linkwright.drawings.layout import bounds
from linkwright.drawings.markup import width_of
from linkwright.geometry import Points
from linkwright.models.build import Block, Build, Part, Plate
from linkwright.models.linkage import Pair
from linkwright.workshop.listing import direction_of, name_of, pieces_of

SPACERS_IN_A_ROW = 10
EMS = 1.4  # a font's size over the height of its capitals, which is how DXF measures text

Circle = tuple[complex, float]


@dataclass(frozen=True)
class Pattern:
    """The laser's paths for one piece, or for all the spacers. What lies inside a piece is cut before its edge."""

    label: str
    holes: list[Circle]
    slots: list[Points] = field(default_factory=list)
    outlines: list[Points] = field(default_factory=list)
    discs: list[Circle] = field(default_factory=list)
    marks: list[Points] = field(default_factory=list)

    def extent(self) -> tuple[complex, complex]:
        squares = [centre + radius * np.array([-1 - 1j, 1 + 1j]) for centre, radius in self.discs]
        return bounds(np.concatenate([*self.outlines, *squares]))

    def shifted(self, shift: complex) -> "Pattern":
        holes, discs = ([(at + shift, radius) for at, radius in circles] for circles in (self.holes, self.discs))
        slots, outlines, marks = ([line + shift for line in lines] for lines in (self.slots, self.outlines, self.marks))
        return Pattern(self.label, holes, slots, outlines, discs, marks)


class Sheet:
    def __init__(self, build: Build) -> None:
        patterns = [_pattern(build, piece) for piece in pieces_of(build)]
        patterns.sort(key=lambda pattern: (pattern.extent()[0] - pattern.extent()[1]).imag)
        patterns += _spacers(build)
        self.letters = build.sizes.link_width / 4
        """The height of the labels' capitals."""
        self.patterns: list[Pattern] = []
        self.labels: list[tuple[complex, str]] = []
        """The start of each one's base line, and its words."""
        self.size = self._place(patterns, margin=build.sizes.link_width / 2)

    def _place(self, patterns: list[Pattern], margin: float) -> complex:
        """The rows are filled from the bottom up, and each label stands below its piece."""
        rooms = [self._room(pattern) + margin * (1 + 1j) for pattern in patterns]
        widest = max(max(room.real for room in rooms), 1.3 * math.sqrt(sum(room.real * room.imag for room in rooms)))
        corner = size = 0j
        for pattern, room in zip(patterns, rooms, strict=True):
            if corner.real + room.real > widest:
                corner = 1j * size.imag
            start = corner + margin * (1 + 1j)
            self.labels.append((start, pattern.label))
            self.patterns.append(pattern.shifted(start + 2j * self.letters - pattern.extent()[0]))
            size = complex(max(size.real, (corner + room).real), max(size.imag, (corner + room).imag))
            corner += room.real
        return size + margin * (1 + 1j)

    def _room(self, pattern: Pattern) -> complex:
        low, high = pattern.extent()
        label = EMS * self.letters * width_of(pattern.label)
        return complex(max((high - low).real, label), (high - low).imag + 2 * self.letters)


def as_points(pairs: Sequence[Pair]) -> Points:
    return np.array([complex(*pair) for pair in pairs], dtype=complex)


def _pattern(build: Build, piece: Part | Plate | Block) -> Pattern:
    """The beam runs half a kerf outside the piece, so outlines grow and holes shrink."""
    sizes, origin, direction = build.sizes, complex(*piece.outline[0]), direction_of(piece)

    def flat(pairs: Sequence[Pair]) -> Points:
        return (as_points(pairs) - origin) / direction

    def offset(polygon: Sequence[Pair], distance: float) -> Points:
        grown = shapely.Polygon(polygon).buffer(distance, join_style="mitre")
        return flat(list(grown.exterior.coords)[:-1] if distance else polygon)

    from_the_left = sorted(piece.holes, key=lambda joint: flat([piece.holes[joint]])[0].real)
    holes = f": {', '.join(from_the_left)}" if len(from_the_left) > 2 else ""
    return Pattern(
        label=f"{name_of(piece)}, layer {piece.layer}{holes}",
        holes=[(centre, _hole_radius(build)) for centre in flat([*piece.holes.values(), *piece.fixing_holes])],
        slots=[offset(slot, -sizes.kerf / 2) for slot in piece.slots.values()],
        outlines=[offset(piece.outline, sizes.kerf / 2)],
        marks=[flat(mark) for mark in piece.marks],
    )


def _spacers(build: Build) -> Iterator[Pattern]:
    if count := sum(len(pin.spacers) for pin in [*build.pins, *build.posts]):
        radius = (build.sizes.spacer_diameter + build.sizes.kerf) / 2
        centres = [
            2.5 * radius * complex(index % SPACERS_IN_A_ROW, index // SPACERS_IN_A_ROW) for index in range(count)
        ]
        holes, discs = ([(centre, size) for centre in centres] for size in (_hole_radius(build), radius))
        yield Pattern("1 spacer" if count == 1 else f"{count} spacers", holes, discs=discs)


def _hole_radius(build: Build) -> float:
    return (build.sizes.pin_diameter + build.sizes.fit - build.sizes.kerf) / 2
