"""The sheet of parts as an SVG at true size. Whatever the build's unit, the drawing's is the millimetre."""

import math

from linkwright.drawings.markup import number, tag, text
from linkwright.models.build import Build
from linkwright.workshop.files.contours import Contour
from linkwright.workshop.files.sheet import EMS, Sheet
from linkwright.workshop.stock import MILLIMETRES

INSIDE, OUTSIDE, ENGRAVE, LABELS = "#0000ff", "#ff0000", "#00ff00", "#808080"
HAIRLINE = 0.025  # a laser that acts as a printer engraves any wider stroke
DECIMALS = 5


def cutting_svg(build: Build) -> bytes:
    sheet = Sheet(build, MILLIMETRES[build.units])

    def on_the_page(point: complex) -> complex:
        return point.conjugate() + 1j * sheet.size.imag

    def place(point: complex) -> str:
        return f"{_figure(point.real)},{_figure(on_the_page(point).imag)}"

    def side(start: complex, end: complex, bulge: float) -> str:
        if bulge > 0.5:  # in two halves, since a reader finds the centre from the ends
            middle, half = (start + end) / 2 - 0.5j * bulge * (end - start), math.tan(math.atan(bulge) / 2)
            return side(start, middle, half) + side(middle, end, half)
        if not bulge:
            return f"L{place(end)}"
        radius = _figure(abs(end - start) * (bulge + 1 / bulge) / 4)
        return f"A{radius},{radius} 0 0 0 {place(end)}"

    def cut(contour: Contour, colour: str) -> str:
        if circle := contour.as_circle():
            centre = on_the_page(circle[0])
            return tag("circle", cx=_figure(centre.real), cy=_figure(centre.imag), r=_figure(circle[1]), stroke=colour)
        sides = "".join(side(*each) for each in contour.sides())
        return tag("path", d=f"M{place(contour.corners[0])}{sides}Z", stroke=colour)

    pieces = [
        tag(
            "g",
            *(tag("polyline", points=" ".join(map(place, mark)), stroke=ENGRAVE) for mark in pattern.marks),
            *(cut(contour, INSIDE) for contour in pattern.inside),
            *(cut(contour, OUTSIDE) for contour in pattern.outside),
            data_part=pattern.label,
        )
        for pattern in sheet.patterns
    ]
    labels = [text(on_the_page(at), words, LABELS) for at, words in sheet.labels]
    width, height = _figure(sheet.size.real), _figure(sheet.size.imag)
    return tag(
        "svg",
        tag("title", "Parts to cut"),
        tag("g", *pieces, fill="none", stroke_width=_figure(HAIRLINE)),
        tag("g", *labels, font_family="sans-serif", font_size=_figure(EMS * sheet.letters)),
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width}mm",
        height=f"{height}mm",
        viewBox=f"0 0 {width} {height}",
    ).encode()


def _figure(length: float) -> str:
    return number(length, DECIMALS)
