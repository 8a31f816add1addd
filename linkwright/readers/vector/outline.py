"""Chooses the one path that a drawing shows, and gives it a unit."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from linkwright.errors import InputError
from linkwright.models.base import LARGEST
from linkwright.readers.common.options import Options
from linkwright.readers.common.text import MOST_LISTED, counted, listed, quoted
from linkwright.readers.common.trace import Points, size_of
from linkwright.readers.vector.centre_lines import with_centre_lines
from linkwright.readers.vector.construction import without_construction
from linkwright.readers.vector.drawing import Drawing, Stroke
from linkwright.readers.vector.joining import bridged, is_loop, joined, length_of
from linkwright.readers.vector.marks import count_beside, dots_rival, marks_among
from linkwright.readers.vector.obstacles import BODIES, OBSTACLES, Kind, edge_strokes, polygons_of
from linkwright.readers.vector.placing import flattened, scale_and_unit

CHOICE = re.compile(r"(?P<name>.*?)(?:@(?P<reading>drawn|points))?(?:@(?P<number>[0-9]{1,6}))?", re.DOTALL | re.I)


class _Choice(NamedTuple):
    """The parts of `--layer NAME@drawn@2`, each of which may be left out."""

    name: str | None = None
    reading: str | None = None
    """`drawn` for every visible line as it stands, or `points` for only the marked points."""
    number: int | None = None


class Outline(NamedTuple):
    path: Points
    is_dots: bool
    """Whether the path's vertices are separate dots, and not a curve."""
    unit: str | None
    polygons: dict[Kind, list[Points]]


def outline_of(drawing: Drawing, options: Options, notes: list[str]) -> Outline:
    choice, edges = _wanted(drawing, options.layer), dict[Kind, list[Stroke]]()
    given = {OBSTACLES: options.obstacles, BODIES: options.bodies}
    names = {kind: drawing.spelling(name, f"--{kind.many}") for kind, name in given.items() if name}
    for kind, name in sorted(names.items(), key=lambda item: sum(item[1] in it.names for it in drawing.strokes)):
        if name not in drawing.names:  # the smaller layer goes first, because it may be a group within the other
            raise InputError("--obstacles and --bodies choose the same outlines. Put them on different layers")
        edges[kind] = edge_strokes(kind, drawing, name, notes)
        drawing = replace(drawing, strokes=[stroke for stroke in drawing.strokes if name not in stroke.names])
        if not drawing.strokes or (choice.name and choice.name not in drawing.names):
            where = "--layer chooses" if choice.name else "is drawn"
            raise InputError(
                f"all that {where} is among the {kind.many} in {quoted(name)}, which leaves no path. "
                f"Put the path and the {kind.many} on different layers"
            )
    strokes = _chosen(drawing, choice, notes)
    scale, unit = scale_and_unit(drawing.unit, options.units, notes)
    pieces = (piece * scale for piece in flattened([*strokes, *chain(*edges.values())], notes))
    path, is_dots = _path(list(islice(pieces, len(strokes))), strokes, choice, options, notes)
    polygons = {kind: polygons_of(kind, list(islice(pieces, len(own))), own, notes) for kind, own in edges.items()}
    return Outline(path, is_dots, unit, polygons)


def _path(
    pieces: list[Points], strokes: list[Stroke], choice: _Choice, options: Options, notes: list[str]
) -> tuple[Points, bool]:
    if size_of(np.concatenate(pieces)) < 1 / LARGEST:
        raise InputError("the drawing has only one distinct point. A path needs at least two")
    dots = np.array([piece[0] for piece, stroke in zip(pieces, strokes, strict=True) if _is_dot(stroke)])
    if len(dots) == len(pieces):
        notes.append("The drawing's points were read as a list, with a line for each.")
        return dots, True
    pieces, strokes = pieces[len(dots) :], strokes[len(dots) :]
    paths = joined(pieces)
    if not paths:
        raise InputError("the drawing's curves have no length. Draw the path as lines or curves")
    if len(dots) and dots_rival(dots, paths):
        layer = (options.layer or "").strip()
        raise InputError(
            f"the drawing has {len(dots):,} points beside {counted(len(paths), 'line')}, and either could "
            f"be the path. Choose the points with --layer {layer}@points, or the longest line with --layer {layer}@1"
        )
    if len(paths) < len(pieces):
        notes.append(f"Joined {len(pieces):,} touching pieces into {counted(len(paths), 'path')}.")
    advice = ""
    if choice.reading != "drawn" and choice.number is None:
        marks, reach, others = marks_among(paths)
        if len(marks) and (not others or choice.reading == "points"):
            notes.append(f"The centres of {len(marks):,} small marks were read as a list, with a line for each.")
            return marks, True
        if choice.reading == "points":
            raise InputError("the drawing has no dots or small, equal marks. Leave out @points")
        if len(marks) and not count_beside(marks, reach, others):
            notes.append(f"Skipped {len(marks):,} small marks on the path. To read only them, use --layer @points.")
            paths = others
        elif len(marks):
            advice = f". To read the centres of its {len(marks):,} small marks, use --layer @points"
    if choice.reading != "drawn":
        filled = {complex(piece[0]) for piece, stroke in zip(pieces, strokes, strict=True) if stroke.filled}
        paths = joined(with_centre_lines(paths, [complex(path[0]) in filled for path in paths], notes))
    longest_first = sorted(paths, key=length_of, reverse=True)
    if choice.number is not None:
        if not 1 <= choice.number <= len(paths):
            raise InputError(f"there is no path @{choice.number}. Give --layer a number from @1 to @{len(paths)}")
        return longest_first[choice.number - 1], False
    if len(paths) > 1 and not options.chain:
        raise InputError(_choices(longest_first, strokes, (options.layer or "").strip()) + advice)
    return paths[0] if len(paths) == 1 else bridged(paths, notes), False


def _wanted(drawing: Drawing, layer: str | None) -> _Choice:
    """What `--layer` asks for, with the name as the drawing spells it."""
    if layer is None:
        return _Choice()
    layer = layer.strip()
    parts = None if layer.casefold() in map(str.casefold, drawing.names) else CHOICE.fullmatch(layer)
    name, reading, number = parts.groups() if parts else (layer, None, None)
    choice = _Choice(None, reading and reading.lower(), int(number) if number else None)
    return choice._replace(name=drawing.spelling(name, "--layer")) if name else choice


def _is_dot(stroke: Stroke) -> bool:
    """A point, or a line of no length, which shows as a dot if its ends are round."""
    return len(stroke.vertices) <= 3 and bool((stroke.vertices == stroke.vertices[0]).all())


def _chosen(drawing: Drawing, choice: _Choice, notes: list[str]) -> list[Stroke]:
    """Hidden strokes give way to visible ones, construction lines to the rest, and dots to curves.

    Dots that could still be the path are kept, and come first.
    """
    name = choice.name
    named = [stroke for stroke in drawing.strokes if name is None or name in stroke.names]
    skipped = [counted(count, kind) for kind, count in drawing.skipped.most_common(MOST_LISTED)]
    if not named:
        others = f", only {', '.join(skipped)}" if skipped else ""
        raise InputError(f"the drawing has no lines or curves{others}. Draw the path, or convert it to curves")
    visible = [stroke for stroke in named if not stroke.hidden] or named
    if len(visible) < len(named):
        notes.append(
            f"Skipped {counted(len(named) - len(visible), 'hidden or background shape')}. To read one, use --layer."
        )
    elif visible[0].hidden and name is None:
        notes.append("Nothing stands out in the drawing, so its hidden or background shapes were read.")
    skipped = skipped if name is None else []
    if skipped:
        notes.append(f"Skipped {', '.join(skipped)}.")
    # One dot is no path, so construction lines do not give way to it.
    has_dots = sum(map(_is_dot, visible)) > 1
    kept = visible if has_dots else [stroke for stroke in visible if not _is_dot(stroke)] or visible
    lone = len(visible) - len(kept)
    if choice.reading != "drawn":
        kept = without_construction(kept, notes)
    dots, curves = [stroke for stroke in kept if _is_dot(stroke)], [stroke for stroke in kept if not _is_dot(stroke)]
    if not curves or (len(dots) > 1 and choice.reading == "points"):
        return dots
    if lone := lone + len(dots):
        advice = " To read them instead, use --layer @points." if lone > 1 else ""
        notes.append(f"Skipped {counted(lone, 'lone point')}.{advice}")
    return dots + curves if choice.reading is None and choice.number is None else curves


def _choices(paths: list[Points], strokes: list[Stroke], layer: str) -> str:
    members = defaultdict(list)
    for index, stroke in enumerate(strokes):
        for each in dict.fromkeys(stroke.names):
            members[each].append(index)
    # Of a label and an id that choose the same strokes, the label comes first and is enough.
    narrower: dict[tuple[int, ...], str] = {}
    for each, indices in members.items():
        if len(indices) < len(strokes):
            narrower.setdefault(tuple(indices), each)
    described = [
        f"{layer}@{number} ({'closed' if is_loop(path) else 'open'}, {length_of(path):.4g} long, "
        f"from x {path[0].real:.4g}, y {path[0].imag:.4g})"
        for number, path in enumerate(paths[: MOST_LISTED // 2], 1)
    ]
    by_name = f"by name, from {listed(list(narrower.values()))}, or " if narrower else ""
    return (
        f"the drawing has {len(paths):,} paths that do not touch, or that branch. Choose one with --layer, {by_name}"
        f"by number, longest first: {', '.join(described)}. To join them across their gaps, use --chain"
    )
