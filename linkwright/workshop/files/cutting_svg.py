"""The sheet of parts as an SVG at true size. Whatever the build's unit, the drawing's is the millimetre."""

from linkwright.drawings.markup import number, tag, text
from linkwright.geometry import Points
from linkwright.models.build import Build
from linkwright.workshop.files.sheet import EMS, Circle, Sheet
from linkwright.workshop.stock import MILLIMETRES

INSIDE, OUTSIDE, ENGRAVE, LABELS = "#0000ff", "#ff0000", "#00a000", "#808080"
DECIMALS = 4


def cutting_svg(build: Build) -> bytes:
    sheet, scale = Sheet(build), MILLIMETRES[build.units]

    def figure(length: float) -> str:
        return number(length * scale, DECIMALS)

    def polyline(points: Points, shape: str, colour: str) -> str:
        corners = " ".join(f"{figure(point.real)},{figure(sheet.size.imag - point.imag)}" for point in points)
        return tag(shape, points=corners, stroke=colour)

    def circle(shape: Circle, colour: str) -> str:
        centre, radius = shape
        x, y = figure(centre.real), figure(sheet.size.imag - centre.imag)
        return tag("circle", cx=x, cy=y, r=figure(radius), stroke=colour)

    pieces = [
        tag(
            "g",
            *(polyline(mark, "polyline", ENGRAVE) for mark in pattern.marks),
            *(circle(hole, INSIDE) for hole in pattern.holes),
            *(polyline(slot, "polygon", INSIDE) for slot in pattern.slots),
            *(circle(disc, OUTSIDE) for disc in pattern.discs),
            *(polyline(outline, "polygon", OUTSIDE) for outline in pattern.outlines),
            data_part=pattern.label,
        )
        for pattern in sheet.patterns
    ]
    labels = [text((at.conjugate() + 1j * sheet.size.imag) * scale, words, LABELS) for at, words in sheet.labels]
    width, height = figure(sheet.size.real), figure(sheet.size.imag)
    return tag(
        "svg",
        tag("title", "Parts to cut"),
        tag("g", *pieces, fill="none", stroke_width=figure(build.sizes.link_width / 50)),
        tag("g", *labels, font_family="sans-serif", font_size=figure(EMS * sheet.letters)),
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width}mm",
        height=f"{height}mm",
        viewBox=f"0 0 {width} {height}",
    ).encode()
