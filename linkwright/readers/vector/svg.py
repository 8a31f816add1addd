"""Reads the shapes of an SVG drawing, in the page's unit and with y up from the page's foot."""

import math
import re
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Matrix, Viewbox

from linkwright.errors import InputError
from linkwright.readers.common.text import EXPORT, quoted
from linkwright.readers.common.trace import Points
from linkwright.readers.common.xml import parse
from linkwright.readers.vector.drawing import Drawing, Stroke
from linkwright.readers.vector.svg_shapes import LENGTH, NUMBER, PIXELS, SHAPES, length, numbers, outlines
from linkwright.readers.vector.svg_styles import Style, StyleSheet

SVG = "{http://www.w3.org/2000/svg}"
LINK = "{http://www.w3.org/1999/xlink}href"
NAMES = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "aria-label", "id")
DRAWN = (*SHAPES, "svg", "g", "a", "switch", "use")
NOT_CURVES = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "embedded object"}
ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3), "skewX": (1,), "skewY": (1,)}
OPERATION = re.compile(r"[\s,]*([A-Za-z]+)\s*\(([^()]*)\)[\s,]*")
INHERITED = ("fill", "stroke", "stroke-dasharray", "marker-start", "marker-end", "visibility")
DEFAULT_PAGE = complex(300, 150)  # what a percentage is of, where the file gives no size


@dataclass(frozen=True)
class Context:
    """What an element takes from those around it."""

    matrix: Any
    viewport: complex
    paint: Style
    names: tuple[str, ...] = ()
    hidden: bool = False
    depth: int = 0


def read_svg(text: str, notes: list[str]) -> Drawing:
    root = parse(text)
    if _tag(root) != "svg":
        raise InputError(f"the file is an XML or HTML document, which cannot be read. {EXPORT}")
    try:
        unit, page, context = _page(root)
    except (ValueError, ArithmeticError):
        raise InputError("the SVG's width, height or viewBox cannot be read. Give them as positive numbers") from None
    walk = _Walk(root, Drawing(unit), page)
    walk.visit(root, context)
    notes.append(f"y was turned up, and is measured from {'the foot of the page' if page else 'the origin'}.")
    if walk.clipped:
        notes.append("Clipping was ignored, so shapes were read whole.")
    return walk.drawing


def _page(root: Element) -> tuple[str | None, complex, Context]:
    """The page's unit, its size in that unit (zero if it has none), and the way from user units onto it."""
    stated = [LENGTH.fullmatch(root.get(name, "").strip().lower()) for name in ("width", "height")]
    sides = [side if side and side[2] in PIXELS else None for side in stated]
    unit = next((side[2] for side in sides if side and side[2] not in ("", "px")), "")
    width, height = (length(side[0], 0) if side else 0.0 for side in sides)
    if min(width, height) < 0 or not math.isfinite(width + height):
        raise ValueError(width, height)
    if box := _view_box(root):
        width = width or (height * box[2] / box[3] if height else box[2])
        height = height or width * box[3] / box[2]
    fit, viewport = _fitted(root, complex(width, height))
    scale = 1 / PIXELS[unit]
    matrix = fit * Matrix(scale, 0, 0, -scale, 0, height * scale)
    return unit or None, complex(width, height) * scale, Context(matrix, viewport or DEFAULT_PAGE, {})


def _view_box(element: Element) -> list[float]:
    box = numbers(element.get("viewBox", "").replace("px", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise ValueError(box)
    return box


def _fitted(element: Element, size: complex) -> tuple[Any, complex]:
    """The matrix that fits the element's viewBox into a viewport, and the viewport's size from inside."""
    if not (box := _view_box(element)):
        return Matrix(), size
    aspect = " ".join(element.get("preserveAspectRatio", "").split()) or None
    return Matrix(Viewbox.viewbox_transform(0, 0, size.real, size.imag, *box, aspect)), complex(*box[2:])


def _transform(style: Style) -> Any:
    text, matrix, position = style.get("transform", "none"), Matrix(), 0
    if text == "none":
        return matrix
    origin = style.get("transform-origin", "0 0").replace("px", "").split()
    if origin != ["0", "0"] or style.get("transform-box", "view-box") != "view-box":
        raise ValueError(origin)
    while position < len(text):  # svgelements would pass over an operation that it does not know
        found = OPERATION.match(text, position)
        values = numbers(re.sub("px|deg", " ", found[2])) if found else []
        if not found or len(values) not in ARGUMENTS.get(found[1], ()):
            raise ValueError(text)
        matrix, position = Matrix(f"{found[1]}({','.join(map(repr, values))})") * matrix, found.end()
    return matrix


def _has_gaps(dash_array: str) -> bool:
    """The lengths are of dashes and gaps by turns, and an odd number of them is taken twice."""
    lengths = [float(each) for each in NUMBER.findall(dash_array[:200])]
    return any((lengths * 2)[1::2])


def _tag(element: Element) -> str:
    return element.tag.removeprefix(SVG)


class _Walk:
    def __init__(self, root: Element, drawing: Drawing, page: complex) -> None:
        self.drawing, self.page, self.clipped = drawing, page, False
        self.by_id = {element.get("id"): element for element in reversed(list(root.iter()))}
        self.styles = StyleSheet("".join(each.text or "" for each in root.iter() if _tag(each) == "style"))

    def visit(self, element: Element, outer: Context, user: Element | None = None) -> None:
        """Add the element's strokes. `user` is the `use` element that refers to it."""
        tag = _tag(element)
        self.drawing.visit(outer.depth)
        if tag in NOT_CURVES:
            self.drawing.skipped[NOT_CURVES[tag]] += 1
        if tag not in DRAWN and not (user is not None and tag == "symbol"):
            return
        # A long attribute is parsed again for every copy, so it counts towards the limit.
        self.drawing.reserve(sum(len(value) for name, value in element.items() if name not in ("d", "points")) // 20)
        try:
            context = self._enter(element, outer, user)
            parts = outlines(tag, element.attrib, context.viewport, self.drawing) if tag in SHAPES else []
        except InputError:
            raise
        except (ValueError, ArithmeticError, TypeError, AttributeError, IndexError):
            name = f" {quoted(element.attrib['id'])}" if "id" in element.attrib else ""
            raise InputError(
                f"the coordinates or the transform of the <{tag}> element{name} cannot be read. "
                "Correct them, or save the drawing as plain SVG"
            ) from None
        for part in parts:
            self._add(part, context)
        if tag == "use":
            self._follow(element, context)
        elif tag not in SHAPES:
            for child in element:
                self.visit(child, context)
                if tag == "switch" and _tag(child) in DRAWN:
                    break

    def _enter(self, element: Element, outer: Context, user: Element | None) -> Context:
        tag, viewport = _tag(element), outer.viewport
        style = self.styles.style_of(element, tag)
        self.clipped |= style.get("clip-path", "none") != "none"
        self.drawing.reserve(len(style.get("transform", "")) // 2)
        matrix = _transform(style) * outer.matrix
        if outer.depth and tag in ("use", "svg", "symbol"):
            x, y = length(element.get("x", "0"), viewport.real), length(element.get("y", "0"), viewport.imag)
            matrix = Matrix.translate(x, y) * matrix
        if outer.depth and tag in ("svg", "symbol"):
            given = element.attrib | ({} if user is None else user.attrib)
            width, height = given.get("width", "100%"), given.get("height", "100%")
            fit, viewport = _fitted(element, complex(length(width, viewport.real), length(height, viewport.imag)))
            matrix = fit * matrix
        own = [element.get(name, "").strip() for name in NAMES] if outer.depth else []
        paint = {name: style[name] for name in INHERITED if style.get(name, "inherit") != "inherit"}
        hidden = outer.hidden or style.get("display") == "none" or style.get("opacity") in ("0", "0.0")
        return Context(
            matrix, viewport, outer.paint | paint, (*outer.names, *filter(None, own)), hidden, outer.depth + 1
        )

    def _follow(self, use: Element, context: Context) -> None:
        link = (use.get("href") or use.get(LINK) or "").strip()
        if link.startswith("#") and link[1:] in self.by_id:
            self.visit(self.by_id[link[1:]], context, use)
        else:
            self.drawing.skipped["outside reference"] += 1

    def _add(self, part: Points, context: Context) -> None:
        matrix, paint = context.matrix, context.paint
        points = part.real * complex(matrix.a, matrix.b) + part.imag * complex(matrix.c, matrix.d)
        points += complex(matrix.e, matrix.f)
        unstroked = paint.get("stroke", "none") == "none"
        is_page = self._fills_page(points)
        unseen = unstroked and (paint.get("fill") == "none" or is_page)
        hidden = context.hidden or unseen or paint.get("visibility") in ("hidden", "collapse")
        dashed = not unstroked and _has_gaps(paint.get("stroke-dasharray", ""))
        has_arrows = len(points) == 2 and "none" not in (paint.get(f"marker-{end}", "none") for end in ("start", "end"))
        styles = {"dashed": dashed, "dimension": has_arrows, "page frame": is_page and not unstroked}
        names = (*context.names, *(name for name, applies in styles.items() if applies))
        vertices = np.column_stack([points.real, points.imag, np.zeros(len(points))])
        self.drawing.add(Stroke(vertices, names, hidden, dashed, filled=unstroked))

    def _fills_page(self, points: Points) -> bool:
        """Whether the points make a rectangle behind the whole page."""
        if not self.page or not 5 <= len(points) <= 6:
            return False
        slack, page = 1e-3 * abs(self.page), self.page
        corners = {
            (
                int(point.real >= page.real - slack) - (point.real <= slack),
                int(point.imag >= page.imag - slack) - (point.imag <= slack),
            )
            for point in points.tolist()
        }
        return corners == {(-1, -1), (-1, 1), (1, -1), (1, 1)}
