"""What a drawing holds, whatever its format: strokes, each with the names that choose it."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.readers.common.text import listed, quoted
from linkwright.readers.common.trace import Floats

MOST_STROKES = 20_000
MOST_OBJECTS = 50_000
MOST_VERTICES = 2_000_000
DEEPEST = 64
ARC_STEP = math.radians(0.5)  # a chord is then within 1e-5 of the radius from its arc
SIMPLIFY = "Save the path alone, in a file of its own"


@dataclass(frozen=True)
class Stroke:
    vertices: Floats
    """Rows of x, y and z, close enough together on curves to stand for them. A dot has one."""
    names: tuple[str, ...]
    """Its layers, groups and own names, from the outermost in, and then a name for any line type that is not solid."""
    hidden: bool
    dashed: bool = False
    filled: bool = False
    """Whether it is the edge of a painted area, and not itself drawn as a line."""


@dataclass
class Drawing:
    unit: str | None = None
    strokes: list[Stroke] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    """The things that are not curves, by kind."""
    objects: int = 0
    vertices: int = 0

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for stroke in self.strokes for name in stroke.names))

    def spelling(self, name: str, flag: str) -> str:
        """The name that an option gives, as the drawing spells it."""
        names = self.names
        spellings = {each.casefold(): each for each in names} | {each: each for each in names}
        if found := spellings.get(name.strip()) or spellings.get(name.strip().casefold()):
            return found
        advice = f"Give {flag} one of {listed(names)}" if names else f"The drawing has no names, so leave out {flag}"
        raise InputError(f"there is no layer, group or element {quoted(name)} with a curve. {advice}")

    def visit(self, depth: int) -> None:
        """Count an object. Every copy counts, since a few nested references can make billions."""
        self.objects += 1
        if depth > DEEPEST:
            raise InputError(
                f"groups or blocks refer to themselves, or nest deeper than the limit of {DEEPEST}. {SIMPLIFY}"
            )
        if self.objects > MOST_OBJECTS:
            raise InputError(f"the drawing has more than the limit of {MOST_OBJECTS:,} objects. {SIMPLIFY}")

    def reserve(self, vertices: int) -> None:
        """Count vertices, before the work of computing them."""
        self.vertices += vertices
        if self.vertices > MOST_VERTICES:
            raise InputError(f"the drawing's curves need more than the limit of {MOST_VERTICES:,} points. {SIMPLIFY}")

    def add(self, stroke: Stroke) -> None:
        if len(self.strokes) == MOST_STROKES:
            raise InputError(f"the drawing has more than the limit of {MOST_STROKES:,} pieces. {SIMPLIFY}")
        if not np.all(np.abs(stroke.vertices) <= LARGEST / 1e6):
            raise InputError("the drawing has a coordinate that is too large, or not a number. Correct or delete it")
        if len(stroke.vertices):
            self.strokes.append(stroke)

    def sweep(self, start: float, angle: float) -> Floats:
        """The angles at which to evaluate an arc, in radians."""
        count = max(2, math.ceil(abs(angle) / ARC_STEP - 1e-6)) + 1
        self.reserve(count)
        return np.linspace(start, start + angle, count)
