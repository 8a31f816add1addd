"""The sheet of parts as a DXF (R2010), at true size in the build's unit."""

import io
import re

from linkwright.drawings.dxf import INSUNITS
from linkwright.models.build import Build
from linkwright.workshop.files.sheet import Sheet
from linkwright.workshop.shapes import pair

LAYER_COLOURS = {"CUT_INSIDE": 5, "CUT_OUTSIDE": 1, "ENGRAVE": 3, "LABELS": 8}


def cutting_dxf(build: Build) -> bytes:
    import ezdxf

    document = ezdxf.new("R2010", units=INSUNITS[build.units])  # type: ignore[attr-defined]
    document.header["$MEASUREMENT"] = int(build.units != "in")
    for layer, colour in LAYER_COLOURS.items():
        document.layers.add(layer, color=colour)
    sheet, space = Sheet(build), document.modelspace()
    for pattern in sheet.patterns:
        for first, last in pattern.marks:
            space.add_line(pair(first), pair(last), dxfattribs={"layer": "ENGRAVE"})
        cuts = {"CUT_INSIDE": (pattern.holes, pattern.slots), "CUT_OUTSIDE": (pattern.discs, pattern.outlines)}
        for layer, (circles, polygons) in cuts.items():
            for centre, radius in circles:
                space.add_circle(pair(centre), radius, dxfattribs={"layer": layer})
            for polygon in polygons:
                space.add_lwpolyline(map(pair, polygon), format="xy", close=True, dxfattribs={"layer": layer})
    for start, words in sheet.labels:
        space.add_text(_literal(words), height=sheet.letters, dxfattribs={"layer": "LABELS", "insert": pair(start)})
    space.reset_extents((0, 0, 0), (*pair(sheet.size), 0))
    document.set_modelspace_vport(max(pair(sheet.size)), pair(sheet.size / 2))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _literal(words: str) -> str:
    """Two percent signs start a control code in DXF, and so does a caret."""
    return re.sub(r"%(?=%)|(?<=%)%", "%%%", words).replace("^", "^ ")
