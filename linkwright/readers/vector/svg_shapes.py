"""Turns one SVG shape into polylines, in its own coordinates."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import svgelements

from linkwright.readers.common.trace import Floats, Points
from linkwright.readers.vector.drawing import Drawing

SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
PIXELS = {"": 1.0, "px": 1.0, "in": 96.0, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16.0}
NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
LENGTH = re.compile(rf"({NUMBER.pattern})\s*([a-z]*|%)")
PATH_DATA = re.compile(r"[Mm](?:[-+.,\d\sMmZzLlHhVvCcSsQqTtAa]|(?<=\d)[eE](?=[-+]?\d))*+")
# svgelements mirrors a control point even from a curve of the other degree. An empty line between them stops that.
MIXED_DEGREES = re.compile(r"[QqTt][-+.,\d\seE]*+(?=[Ss])|[CcSs][-+.,\d\seE]*+(?=[Tt])")
BEZIER_STEPS = 48  # for each radian that the control polygon turns


def numbers(text: str) -> list[float]:
    if NUMBER.sub("", text).replace(",", "").strip():
        raise ValueError(text)
    return [float(number) for number in NUMBER.findall(text)]


def length(text: str, whole: float) -> float:
    """A length in user units. A percentage is of `whole`."""
    found = LENGTH.fullmatch(text.strip().lower())
    if not found or found[2] not in (*PIXELS, "%"):
        raise ValueError(text)
    return float(found[1]) * (whole / 100 if found[2] == "%" else PIXELS[found[2]])


def outlines(tag: str, attributes: Mapping[str, str], viewport: complex, drawing: Drawing) -> list[Points]:
    """A polyline for each part of the shape. Faulty attributes raise a `ValueError`."""

    def pair(across: str, down: str) -> complex:
        x, y = (attributes.get(name, "0").replace("auto", "0") for name in (across, down))
        return complex(length(x, viewport.real), length(y, viewport.imag))

    if tag == "path":
        return list(_subpaths(attributes.get("d", "").strip(), drawing))
    if tag == "line":
        return [np.array([pair("x1", "y1"), pair("x2", "y2")])]
    if tag in ("polyline", "polygon"):
        drawing.reserve(len(attributes.get("points", "")) // 4)
        points = np.array(numbers(attributes.get("points", ""))).reshape(-1, 2) @ np.array([1, 1j])
        return [np.append(points, points[:1]) if tag == "polygon" else points]
    radii = pair("rx", "ry")
    if tag == "circle":
        radii = length(attributes.get("r", "0"), abs(viewport) / 2**0.5) * (1 + 1j)
    elif attributes.get("rx", "auto") == "auto":
        radii = radii.imag * (1 + 1j)
    elif attributes.get("ry", "auto") == "auto":
        radii = radii.real * (1 + 1j)
    if tag == "rect":
        return _rectangle(pair("x", "y"), pair("width", "height"), radii, drawing)
    return [pair("cx", "cy") + _oval(radii, drawing.sweep(0, 2 * np.pi))] if min(radii.real, radii.imag) > 0 else []


def _oval(radii: complex, angles: Floats) -> Points:
    points: Points = radii.real * np.cos(angles) + 1j * radii.imag * np.sin(angles)
    return points


def _rectangle(corner: complex, size: complex, radii: complex, drawing: Drawing) -> list[Points]:
    if min(size.real, size.imag) <= 0:
        return []
    if min(radii.real, radii.imag) <= 0:
        return [corner + np.array([0, size.real, size, 1j * size.imag, 0])]
    radii = complex(min(radii.real, size.real / 2), min(radii.imag, size.imag / 2))
    inner = size - 2 * radii
    arcs = [
        centre + _oval(radii, drawing.sweep((quarter - 1) * np.pi / 2, np.pi / 2))
        for quarter, centre in enumerate((inner.real, inner, 1j * inner.imag, 0))
    ]
    return [corner + radii + np.concatenate([arcs[-1][-1:], *arcs])]


def _subpaths(data: str, drawing: Drawing) -> Iterator[Points]:
    if data in ("", "none"):
        return
    drawing.reserve(len(data) // 2)
    drawing.reserve(2 * len(NUMBER.findall(data)))  # with the above, the work of parsing
    data = re.sub(r"(?<=\d)\.(?!\d)", "", data)
    if not PATH_DATA.fullmatch(data):  # svgelements would stop at the fault and say nothing
        raise ValueError(data)
    points: list[complex] = []
    for segment in svgelements.Path(MIXED_DEGREES.sub(r"\g<0>l0 0", data)):
        if isinstance(segment, svgelements.Move):
            points = [*points, _place(segment.end)]
            if len(points) > 2:
                yield np.array(points[:-1])
            del points[:-1]
            continue
        points += [*_inner_points(segment, drawing), _place(segment.end)]
        if isinstance(segment, svgelements.Close):
            yield np.array(points)
            del points[:-1]
    if len(points) > 1:
        yield np.array(points)


def _inner_points(segment: Any, drawing: Drawing) -> list[complex]:
    if isinstance(segment, svgelements.Arc) and segment.sweep:
        shares = drawing.sweep(0, segment.sweep) / segment.sweep
    elif isinstance(segment, svgelements.CubicBezier | svgelements.QuadraticBezier):
        legs = np.diff([_place(point) for point in segment])
        legs = legs[legs != 0]
        steps = 4 + 2 * int(BEZIER_STEPS * np.abs(np.angle(legs[1:] / legs[:-1])).sum())
        drawing.reserve(steps)
        shares = np.linspace(0, 1, steps + 1)
    else:
        return []
    points: list[complex] = (np.asarray(segment.npoint(shares[1:-1])) @ np.array([1, 1j])).tolist()
    return points


def _place(point: Any) -> complex:
    return complex(point.x, point.y)
