"""Tells the lines that help to draw or to explain a path from the path itself."""

import re

import numpy as np

from linkwright.readers.common.text import counted, listed
from linkwright.readers.vector.drawing import Stroke

# The words of which drawing programs and their users make the names of such layers and line types.
KINDS = re.compile(
    r"construction|konstruktion|constr|cent(?:er|re)x?|cl|hidden|hiddenx|phantomx?|dims?|dimensions?|frames?|borderx?"
    r"|title|ax[ie]s|guides?|aux|auxiliary|grid|anno|annotations?|hilfs|mittel|verdeckt|bema(?:ß|ss)ung|rahmen"
)
FILLER = re.compile(r"(?:lines?|linien?|layer|block|marks?|geometry|drawing|sheet|page|iso|ansi|sld|narrow|\w)?")
FEWEST_CURVED_VERTICES = 9


def without_construction(strokes: list[Stroke], notes: list[str]) -> list[Stroke]:
    """The strokes that show the fewest signs of being construction, hidden, dimension or frame lines."""
    is_telling = {name: _names_construction(name) for name in {name for stroke in strokes for name in stroke.names}}
    signs = [sum(map(is_telling.__getitem__, set(stroke.names))) + stroke.dashed for stroke in strokes]
    fewest = min(signs)
    # A figure often shows the path dashed, beside solid links, pivots and marks.
    if not any(_is_free_form(stroke) for stroke, count in zip(strokes, signs, strict=True) if count == fewest):
        signs = [
            max(fewest, count - (stroke.dashed and _is_free_form(stroke)))
            for stroke, count in zip(strokes, signs, strict=True)
        ]
    # A lone straight line is as likely to be the ground, so dots and bent open lines do not give way to it.
    if signs.count(fewest) == 1 and len(strokes[signs.index(fewest)].vertices) == 2:
        signs = [fewest if _is_dot_or_bent(stroke) else count for stroke, count in zip(strokes, signs, strict=True)]
    skipped = [stroke for stroke, count in zip(strokes, signs, strict=True) if count > fewest]
    if skipped:
        names = (next((name for name in each.names[::-1] if is_telling[name]), each.names[-1]) for each in skipped)
        notes.append(
            f"Skipped {counted(len(skipped), 'construction, hidden, dimension or frame line')} "
            f"({listed(list(dict.fromkeys(names)))}). To read such lines too, use --layer @drawn."
        )
    return [stroke for stroke, count in zip(strokes, signs, strict=True) if count == fewest]


def _names_construction(name: str) -> bool:
    """Whether the name says nothing else: `Centre lines` does, and `Centre of mass` does not."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]).lower())
    telling = [word.removeprefix("sld") for word in words if not FILLER.fullmatch(word)]
    kinds = (KINDS.match(word) for word in telling)
    return bool(telling) and all(
        kind and (KINDS.fullmatch(kind.string) or (len(kind[0]) > 3 and FILLER.fullmatch(kind.string[kind.end() :])))
        for kind in kinds
    )


def _is_dot_or_bent(stroke: Stroke) -> bool:
    vertices = stroke.vertices
    return len(vertices) == 1 or (len(vertices) > 3 and not np.allclose(vertices[0], vertices[-1]))


def _is_free_form(stroke: Stroke) -> bool:
    """Whether the stroke is more than a few straight lines or a whole circle."""
    vertices = stroke.vertices
    if len(vertices) < FEWEST_CURVED_VERTICES:
        return False
    radii = np.linalg.norm(vertices - (vertices.min(axis=0) + vertices.max(axis=0)) / 2, axis=1)
    return bool(np.ptp(radii) > 0.01 * radii.max())
