"""A design for CAD and for cutting: the assembly in the problem's coordinates, and the parts beside it."""

import io
import re
from collections.abc import Mapping
from itertools import combinations, count, cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from linkwright.drawings.equipment import gearings, strut_outlines
from linkwright.drawings.layout import bounds, runs_inside
from linkwright.drawings.parts import Contour, Part, around, hole_diameter, parts_of
from linkwright.drawings.scene import Scene, Subject
from linkwright.geometry import Points
from linkwright.linkages import Slide

if TYPE_CHECKING:
    from ezdxf.document import Drawing

DRAWING_UNITS = {None: (0, 1), "in": (1, 1), "mm": (4, 1), "cm": (4, 10), "m": (4, 1000)}
"""For each of the user's units: DXF's code for the unit that it is drawn in, and how many of those it is."""
LAYER_COLOURS = {
    "ARM": 150,
    "COUPLER_CURVE": 114,
    "TARGETS": 1,
    "KEEP_OUT": 9,
    "BODIES": 42,
    "STRUTS": 30,
    "GEARS": 8,
    "MASSES": 7,
    "INSTANT_CENTRES": 192,
    "GUIDE": 7,
    "SLOT": 7,
    "JOINTS": 7,
    "LABELS": 7,
}
"""The layers that belong to no link, with AutoCAD's colour numbers. 7 is black on white, and white on black."""
FIXED_COLOURS, LINK_COLOURS = {"ground": 8, "crank": 30}, (150, 7, 192, 52, 221, 132, 34, 174, 82)
LETTER = 0.9  # a generous width for a letter, as a share of its height


def mechanism_dxf(design: Subject, problem: Mapping[str, Any] | None = None) -> bytes:
    """A DXF (R2010) at full size, in millimetres if the problem's unit is metric."""
    scene = Scene(design, problem)
    document, scale = new_dxf(scene.units)
    parts = parts_of(scene)
    diameter = hole_diameter(parts)
    sheet = _Sheet(document, scene, scale)
    _assembly(sheet, scene, diameter)
    _parts(sheet, scene, parts, diameter)
    return sheet.framed(diameter)


def new_dxf(units: str | None) -> tuple["Drawing", float]:
    """A document, and its units in one of the user's. Many readers take any metric drawing to be in millimetres."""
    import ezdxf

    code, scale = DRAWING_UNITS[units]
    document = ezdxf.new("R2010", units=code)  # type: ignore[attr-defined]
    document.header["$MEASUREMENT"] = int(units != "in")
    return document, scale


def literal(words: str) -> str:
    """Two percent signs start a control code in DXF, and so does a caret."""
    return re.sub(r"%(?=%)|(?<=%)%", "%%%", words).replace("^", "^ ")


def dxf_bytes(document: "Drawing", low: complex, high: complex) -> bytes:
    """The file, which opens with the box between two corners in view."""
    space = document.modelspace()
    space.reset_extents((*_xy(low), 0), (*_xy(high), 0))
    space.reset_limits(_xy(low), _xy(high))
    # ezdxf copies the extents to the header only if neither corner is the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = space.dxf.extmin, space.dxf.extmax
    document.set_modelspace_vport(max(_xy(high - low)), _xy((low + high) / 2))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


class _Sheet:
    """Model space, addressed by complex numbers. It makes layers as they are used, and knows its extent."""

    def __init__(self, document: "Drawing", scene: Scene, scale: float) -> None:
        self._document, self._space, self._scale = document, document.modelspace(), scale
        self._covered: list[complex] = []
        self._colours, palette = dict(LAYER_COLOURS), cycle(LINK_COLOURS)
        self.layers: dict[str, str] = {}
        """Each link's layer: its name in capitals, as far as DXF allows that and no other layer has it."""
        for link in sorted(scene.chain.links, key=lambda link: link not in FIXED_COLOURS):
            stem = re.sub(r"[^A-Z0-9_-]", "_", link.upper())
            names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
            layer = next(name for name in names if not {name, f"PART_{name}"} & {*self._colours, "0", "DEFPOINTS"})
            self._colours[layer] = self._colours[f"PART_{layer}"] = FIXED_COLOURS.get(link) or next(palette)
            self.layers[link] = layer

    def extent(self) -> tuple[complex, complex]:
        return bounds(np.array(self._covered))

    def line(self, layer: str, first: complex, last: complex) -> None:
        self._space.add_line(self._at(first), self._at(last), dxfattribs=self._on(layer, first, last))

    def circle(self, layer: str, centre: complex, radius: float) -> None:
        attributes = self._on(layer, centre - radius * (1 + 1j), centre + radius * (1 + 1j))
        self._space.add_circle(self._at(centre), self._scale * radius, dxfattribs=attributes)

    def point(self, layer: str, at: complex) -> None:
        self._space.add_point(self._at(at), dxfattribs=self._on(layer, at))

    def curve(self, layer: str, points: Points, closed: bool) -> None:
        vertices = map(self._at, points)
        self._space.add_lwpolyline(vertices, format="xy", close=closed, dxfattribs=self._on(layer, *points))

    def contour(self, layer: str, contour: Contour, origin: complex) -> None:
        vertices = [(*self._at(origin + vertex), bulge) for vertex, bulge in contour]
        attributes = self._on(layer, *(origin + vertex for vertex, _ in contour))
        self._space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs=attributes)

    def label(self, at: complex, words: str, height: float) -> None:
        attributes = self._on("LABELS", at, at + height * (LETTER * len(words) + 1j))
        self._space.add_text(
            literal(words), height=self._scale * height, dxfattribs=attributes | {"insert": self._at(at)}
        )

    def framed(self, diameter: float) -> bytes:
        """The file, which opens with everything in view, and its points as crosses."""
        (low, high), margin = self.extent(), diameter * (2 + 2j)
        self._document.header["$PDMODE"] = 2
        self._document.header["$PDSIZE"] = self._scale * diameter / 2
        return dxf_bytes(self._document, self._scale * (low - margin), self._scale * (high + margin))

    def _at(self, point: complex) -> tuple[float, float]:
        return _xy(self._scale * point)

    def _on(self, layer: str, *covered: complex) -> dict[str, Any]:
        if layer not in self._document.layers:
            self._document.layers.add(layer, color=self._colours[layer])
        self._covered += covered
        return {"layer": layer}


def _xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def _assembly(sheet: _Sheet, scene: Scene, diameter: float) -> None:
    joints = scene.linkage.joints
    for link, names in scene.linkage.links.items():
        pins = scene.pins(link) or names[:1]
        for first, last in combinations(pins, 2):
            sheet.line(sheet.layers[link], joints[first], joints[last])
        for point in (name for name in names if name not in pins):
            sheet.line("ARM" if point == "tracer" else sheet.layers[link], joints[pins[0]], joints[point])
        for ends in scene.slots(link):
            sheet.line("GUIDE" if link == "ground" else "SLOT", *ends)
            if len(pins) == 1 and link != "ground":
                sheet.line(sheet.layers[link], joints[pins[0]], min(ends, key=lambda end: abs(end - joints[pins[0]])))
    for name, joint in joints.items():
        sheet.circle("JOINTS", joint, diameter / (4 if name == "tracer" else 2))
    for outline in strut_outlines(scene.linkage, diameter / 2):
        sheet.curve("STRUTS", outline, closed=False)
    for gearing in gearings(scene.linkage):
        for centre, radius in gearing.circles:
            sheet.circle("GEARS", centre, radius)
        for side in gearing.belt:
            sheet.line("GEARS", *side)
    for mass in scene.linkage.masses:
        sheet.point("MASSES", mass.at)
    for path in scene.centre_paths.values():
        for run in runs_inside(path, complex(-np.inf, -np.inf), complex(np.inf, np.inf)):
            sheet.curve("INSTANT_CENTRES", run, closed=False)

    if scene.chain.carrier:
        curve = scene.cycle_poses.path("tracer")
        sheet.curve("COUPLER_CURVE", curve[:-1] if scene.turns else curve, closed=scene.turns)
    for target in scene.targets:
        sheet.point("TARGETS", target)
    for mark in scene.output_marks():
        sheet.line("TARGETS", *mark)
    for polygon in scene.obstacles():
        sheet.curve("KEEP_OUT", polygon, closed=True)
    for outline in scene.bodies():
        sheet.curve("BODIES", outline, closed=True)
    if scene.task == "line":
        sheet.line("TARGETS", *scene.targets)
    if scene.task == "motion":
        for target, heading in zip(scene.targets, scene.headings(), strict=True):
            sheet.line("TARGETS", target, target + 2 * diameter * heading)


def _parts(sheet: _Sheet, scene: Scene, parts: list[Part], diameter: float) -> None:
    """One below another, to the right of the assembly."""
    low, high = sheet.extent()
    letters = max([abs(high - low), *scene.linkage.lengths.values()]) / 60
    gap = max(diameter, 1.5 * letters)
    heading = f"{scene.name}, at the first target" if scene.design else scene.name
    sheet.label(complex(low.real, high.imag + gap), heading, letters)
    corner = high + complex(max(0, LETTER * len(heading) * letters - (high - low).real) + 3 * gap, gap)
    sheet.label(corner, f"Parts, with holes of diameter {scene.length(diameter)}", letters)
    for part in parts:
        corner -= 1j * (gap + letters)
        sheet.label(corner, _description(scene, part), letters)
        least, most = bounds(np.array(part.centres))
        origin = corner - complex(least.real - diameter, most.imag + diameter + letters)
        _part(sheet, part, origin, diameter)
        corner = complex(corner.real, (origin + least).imag - diameter)


def _part(sheet: _Sheet, part: Part, origin: complex, diameter: float) -> None:
    layer = f"PART_{sheet.layers[part.name]}"
    sheet.contour(layer, around(part.centres, diameter), origin)
    for hole in part.holes:
        sheet.circle(layer, origin + hole, diameter / 2)
    for slot in part.slots:
        sheet.contour(layer, around(list(slot), diameter / 2), origin)
    if part.tracer is not None:
        if min(part.gaps(part.tracer)) >= diameter:
            sheet.circle(layer, origin + part.tracer, diameter / 4)
        else:  # a hole here would break into its neighbour
            sheet.point(layer, origin + part.tracer)


def _description(scene: Scene, part: Part) -> str:
    """The link's name, and each of the linkage's lengths that lies on it."""
    linkage, names = scene.linkage, set(scene.chain.links[part.name])
    facts = {
        name: linkage.lengths[name]
        for name, pair in linkage.named_pairs.items()
        if not isinstance(pair, Slide) and names.issuperset(pair)
    }
    if len(names) == 2 and facts and part.name != scene.chain.carrier:
        facts = {part.name: next(iter(facts.values()))}
    own = f" {scene.length(facts[part.name], 6)}" if part.name in facts else ""
    others = [f"{name} {scene.length(length, 6)}" for name, length in facts.items() if name != part.name]
    offsets = [
        f"slot offset {scene.length(abs(linkage.offset(each)), 6)}"
        for each in linkage.chain.slides
        if each.link == part.name and names
    ]
    rest = ", ".join(offsets + others)
    return part.name + own + (f"{',' if own else ':'} {rest}" if rest else "")
