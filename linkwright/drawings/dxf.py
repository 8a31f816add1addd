"""A design for CAD and for cutting: the assembly in the problem's coordinates, and the parts beside it."""

import io
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from linkwright.drawings.layout import bounds
from linkwright.drawings.parts import Contour, Part, around, hole_diameter, parts_of
from linkwright.drawings.scene import Scene
from linkwright.mechanisms import Assembly
from linkwright.mechanisms.base import Points
from linkwright.models.design import Design

if TYPE_CHECKING:
    from ezdxf.document import Drawing

INSUNITS = {None: 0, "in": 1, "mm": 4, "cm": 5, "m": 6}
COLOURS = {"CRANK": 30, "COUPLER": 150, "ARM": 150, "COUPLER_CURVE": 114, "TARGETS": 1, "GROUND": 8}
"""AutoCAD's colour numbers. Any other layer is black on white, and white on black."""
LINES = {
    "CRANK": [("crank_pivot", "crank_pin")],
    "COUPLER": [("crank_pin", "rocker_pin"), ("crank_pin", "slider_pin")],
    "ROCKER": [("rocker_pivot", "rocker_pin")],
    "GROUND": [("crank_pivot", "rocker_pivot"), ("crank_pivot", "block_pivot")],
    "ARM": [("crank_pin", "tracer")],
}
"""The joints that each layer's line can join. A family has at most one of each layer's pairs."""
LETTER = 0.9  # a generous width for a letter, as a share of its height


def mechanism_dxf(design: Design, problem: Mapping[str, Any] | None = None) -> bytes:
    """A DXF (R2010) at full size, in the problem's unit."""
    import ezdxf

    scene = Scene(design, problem)
    document = ezdxf.new("R2010", units=INSUNITS[scene.units])  # type: ignore[attr-defined]
    document.header["$MEASUREMENT"] = int(scene.units != "in")
    parts = parts_of(scene)
    diameter = hole_diameter(parts)
    sheet = _Sheet(document)
    _assembly(sheet, scene, diameter)
    _parts(sheet, scene, parts, diameter)
    sheet.frame(diameter)
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


class _Sheet:
    """Model space, addressed by complex numbers. It makes layers as they are used, and knows its extent."""

    def __init__(self, document: "Drawing") -> None:
        self._document, self._space = document, document.modelspace()
        self._covered: list[complex] = []

    def extent(self) -> tuple[complex, complex]:
        return bounds(np.array(self._covered))

    def line(self, layer: str, first: complex, last: complex) -> None:
        self._space.add_line(_xy(first), _xy(last), dxfattribs=self._on(layer, first, last))

    def circle(self, layer: str, centre: complex, radius: float) -> None:
        corner = radius * (1 + 1j)
        self._space.add_circle(_xy(centre), radius, dxfattribs=self._on(layer, centre - corner, centre + corner))

    def point(self, layer: str, at: complex) -> None:
        self._space.add_point(_xy(at), dxfattribs=self._on(layer, at))

    def curve(self, layer: str, points: Points, closed: bool) -> None:
        self._space.add_lwpolyline(map(_xy, points), format="xy", close=closed, dxfattribs=self._on(layer, *points))

    def contour(self, layer: str, contour: Contour, origin: complex) -> None:
        vertices = [(*_xy(origin + vertex), bulge) for vertex, bulge in contour]
        attributes = self._on(layer, *(origin + vertex for vertex, _ in contour))
        self._space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs=attributes)

    def label(self, at: complex, words: str, height: float) -> None:
        attributes = self._on("LABELS", at, at + height * (LETTER * len(words) + 1j))
        self._space.add_text(words, height=height, dxfattribs=attributes | {"insert": _xy(at)})

    def frame(self, diameter: float) -> None:
        """Make the drawing open with everything in view, and its points as crosses."""
        low, high = self.extent()
        low, high = low - diameter * (2 + 2j), high + diameter * (2 + 2j)
        self._space.reset_extents((*_xy(low), 0), (*_xy(high), 0))
        self._document.set_modelspace_vport(max(_xy(high - low)), _xy((low + high) / 2))
        self._document.header["$PDMODE"] = 2
        self._document.header["$PDSIZE"] = diameter / 2

    def _on(self, layer: str, *covered: complex) -> dict[str, Any]:
        if layer not in self._document.layers:
            self._document.layers.add(layer, color=COLOURS.get(layer.removeprefix("PART_"), 7))
        self._covered += covered
        return {"layer": layer}


def _xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def _assembly(sheet: _Sheet, scene: Scene, diameter: float) -> None:
    mechanism, joints = scene.mechanism, Assembly.of(scene.design).joints
    for layer, pairs in LINES.items():
        for first, last in pairs:
            if first in joints and last in joints:
                sheet.line(layer, joints[first], joints[last])
    if mechanism.family == "crank-slider":
        first_end, last_end = (mechanism.pivot + end * np.exp(1j * mechanism.frame) for end in scene.guide())
        sheet.line("GUIDE", first_end, last_end)
    if mechanism.family == "slotted-link":
        pin, axis, ends = joints["crank_pin"], mechanism.start_axis, scene.slot()
        sheet.line("SLOT", pin + ends[0] * axis, pin + ends[1] * axis)
        sheet.line("COUPLER", pin, pin + min(ends, key=abs) * axis)
    for name, joint in joints.items():
        sheet.circle("JOINTS", joint, diameter / (4 if name == "tracer" else 2))

    curve = scene.motion.tracer(scene.cycle)
    sheet.curve("COUPLER_CURVE", curve[:-1] if scene.turns else curve, closed=scene.turns)
    for target in scene.targets:
        sheet.point("TARGETS", target)
    if scene.task == "line":
        sheet.line("TARGETS", *scene.targets)
    if scene.task == "motion":
        for target, heading in zip(scene.targets, scene.headings(), strict=True):
            sheet.line("TARGETS", target, target + 2 * diameter * heading)


def _parts(sheet: _Sheet, scene: Scene, parts: list[Part], diameter: float) -> None:
    """One below another, to the right of the assembly."""
    low, high = sheet.extent()
    letters = max(abs(high - low), *scene.mechanism.lengths.values()) / 60
    gap = max(diameter, 1.5 * letters)
    sheet.label(complex(low.real, high.imag + gap), f"{scene.name}, at the first target", letters)
    corner = high + complex(max(0, LETTER * 34 * letters - (high - low).real) + 3 * gap, gap)
    sheet.label(corner, f"Parts, with holes of diameter {scene.length(diameter)}", letters)
    for part in parts:
        corner -= 1j * (gap + letters)
        sheet.label(corner, _description(scene, part), letters)
        least, most = bounds(np.array(part.centres))
        origin = corner - complex(least.real - diameter, most.imag + diameter + letters)
        _part(sheet, part, origin, diameter)
        corner = complex(corner.real, (origin + least).imag - diameter)


def _part(sheet: _Sheet, part: Part, origin: complex, diameter: float) -> None:
    layer = f"PART_{part.name.upper()}"
    sheet.contour(layer, around(part.centres, diameter), origin)
    for hole in part.holes:
        sheet.circle(layer, origin + hole, diameter / 2)
    if part.slot:
        sheet.contour(layer, around(list(part.slot), diameter / 2), origin)
    if part.tracer is not None:
        if min(part.gaps(part.tracer)) >= diameter:
            sheet.circle(layer, origin + part.tracer, diameter / 4)
        else:  # a hole here would break into its neighbour
            sheet.point(layer, origin + part.tracer)


def _description(scene: Scene, part: Part) -> str:
    lengths = scene.mechanism.lengths
    if part.slot:
        facts = [f"{part.name}: slot offset {scene.length(lengths['offset'], 6)}"]
    else:
        facts = [f"{part.name} {scene.length(lengths[part.name], 6)}"]
    if part.tracer is not None:
        facts.append(f"arm {scene.length(lengths['arm'], 6)}")
    return ", ".join(facts)
