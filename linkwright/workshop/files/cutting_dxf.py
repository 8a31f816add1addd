"""The sheet of parts as a DXF (R2010), at true size in millimetres or inches."""

from linkwright.drawings.dxf import dxf_bytes, literal, new_dxf
from linkwright.models.build import Build
from linkwright.workshop.files.sheet import Sheet
from linkwright.workshop.shapes import pair

LAYER_COLOURS = {"CUT_INSIDE": 5, "CUT_OUTSIDE": 1, "ENGRAVE": 3, "LABELS": 8}


def cutting_dxf(build: Build) -> bytes:
    document, scale = new_dxf(build.units)
    for layer, colour in LAYER_COLOURS.items():
        document.layers.add(layer, color=colour)
    sheet, space = Sheet(build, scale), document.modelspace()
    for pattern in sheet.patterns:
        for first, last in pattern.marks:
            space.add_line(pair(first), pair(last), dxfattribs={"layer": "ENGRAVE"})
        for layer, contours in {"CUT_INSIDE": pattern.inside, "CUT_OUTSIDE": pattern.outside}.items():
            for contour in contours:
                if circle := contour.as_circle():
                    space.add_circle(pair(circle[0]), circle[1], dxfattribs={"layer": layer})
                else:
                    vertices = [(*pair(corner), bulge) for corner, _, bulge in contour.sides()]
                    space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs={"layer": layer})
    for start, words in sheet.labels:
        space.add_text(literal(words), height=sheet.letters, dxfattribs={"layer": "LABELS", "insert": pair(start)})
    return dxf_bytes(document, 0j, sheet.size)
