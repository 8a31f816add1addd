"""A build's files, read back by ezdxf, svgelements, trimesh and the standard library."""

import csv
import io
import json
import math
from itertools import combinations
from xml.etree import ElementTree

import ezdxf.recover
import numpy as np
import pytest
import shapely
import svgelements
import trimesh

from linkwright import build
from linkwright.linkages.classics import CLASSICS

DRAG_LINK = {
    "mechanism": "four-bar",
    "joints": {
        "crank_pivot": [0, 0],
        "crank_pin": [0, 80],
        "rocker_pin": [90, 80],
        "rocker_pivot": [30, 0],
        "tracer": [30, 120],
    },
}
CASES = {
    "slots": ("shaper", {"units": "mm", "kerf": 0.2}, 1),
    "front plate": (DRAG_LINK, {"units": "mm", "fit": 0.3}, 1),
    "inches": ("klann", {"units": "in", "kerf": 0.01}, 25.4),
    "centimetres": ("hoeken", {"units": "cm", "scale_by": 4, "kerf": 0.02}, 10),
    "metres": ("jansen", {"units": "m", "scale_by": 0.003, "gap": 0}, 1000),
}
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(params=CASES)
def case(request):
    """The build, a function that gives its files, and the millimetres in its unit."""
    linkage, options, millimetres = CASES[request.param]
    return build(linkage, **options), lambda kind: build(linkage, format=kind, **options), millimetres


def pieces(built):
    return [*built.parts, *built.plates, *built.blocks]


def holes(piece):
    return [*piece.holes.values(), *piece.fixing_holes, *(screw.centre for screw in piece.mounting_holes)]


def read_dxf(data):
    document, auditor = ezdxf.recover.read(io.BytesIO(data))
    assert not auditor.has_errors and not auditor.has_fixes
    return document


def faceted(corners):
    """Each corner has the centre and the angle of the arc that leaves it, if one does. A quarter gets 16 facets."""
    points = []
    for corner, centre, angle in corners:
        steps = max(1, round(32 * angle / math.pi))
        points += [centre + (corner - centre) * np.exp(1j * angle * step / steps) for step in range(steps)]
    return shapely.Polygon([(point.real, point.imag) for point in points])


def dxf_polygon(line, unit):
    corners, vertices = [], line.get_points("xyb")
    for (x, y, bulge), following in zip(vertices, vertices[1:] + vertices[:1], strict=True):
        centre = ezdxf.math.bulge_center((x, y), following[:2], bulge) if bulge else (0, 0)
        corners.append((complex(x, y) / unit, complex(*centre) / unit, 4 * math.atan(bulge)))
    return faceted(corners)


def svg_polygon(path, unit):
    """Arcs of one circle that follow each other count as one."""
    corners = []
    for side in path.segments()[1:-1]:
        is_arc, start = isinstance(side, svgelements.Arc), complex(side.start).conjugate() / unit
        centre, angle = (complex(side.center).conjugate() / unit, -side.sweep) if is_arc else (0, 0)
        if is_arc and corners and corners[-1][2] and abs(centre - corners[-1][1]) < 1e-3 * abs(start - centre):
            corners[-1][2] += angle
        else:
            corners.append([start, centre, angle])
    return faceted(corners)


def assert_the_sheet_holds_every_piece(built, outlines, slots, circles):
    """Each piece is matched by its area and by the distances between its holes, which moving it leaves as they are."""
    sizes, kerf = built.sizes, built.sizes.kerf
    close = {"abs": 1e-4 * sizes.pin_diameter}

    def spacing(centres):
        return sorted(math.dist(*ends) for ends in combinations(centres, 2))

    def within(outline):
        return [(centre, radius) for centre, radius in circles if outline.contains(shapely.Point(centre))]

    def handedness(polygon):
        """A moment that changes its sign in a mirror."""
        centre, edge = complex(*polygon.centroid.coords[0]), polygon.exterior
        around = shapely.get_coordinates(edge.interpolate(np.arange(4000) / 4000, normalized=True)) @ [1, 1j] - centre
        around /= edge.length
        return (np.mean(around**2) ** 3 * np.mean(around**3).conjugate() ** 2).imag

    def diameters_in(piece):
        screws = [screw.diameter for screw in piece.mounting_holes]
        return sorted([sizes.pin_diameter + sizes.fit] * (len(holes(piece)) - len(screws)) + screws)

    assert len(outlines) == len(pieces(built))
    assert not any(first.intersects(second) for first, second in combinations(outlines, 2))
    for piece in pieces(built):
        wanted = shapely.Polygon(piece.outline)
        (cut, *_) = [
            outline
            for outline in outlines
            if outline.buffer(-kerf / 2).area == pytest.approx(wanted.area, rel=1e-4)
            and spacing(centre for centre, _ in within(outline)) == pytest.approx(spacing(holes(piece)), **close)
        ]
        assert handedness(cut.buffer(-kerf / 2)) == pytest.approx(handedness(wanted), rel=0.05, abs=1e-15)
        inside = within(cut)
        diameters = sorted(2 * radius + kerf for _, radius in inside)
        assert diameters == pytest.approx(diameters_in(piece), **close)
        margins = sorted(cut.exterior.distance(shapely.Point(centre)) - kerf / 2 for centre, _ in inside)
        assert margins == pytest.approx(
            sorted(wanted.exterior.distance(shapely.Point(at)) for at in holes(piece)), **close
        )
        opened = sum(slot.buffer(kerf / 2).area for slot in slots if cut.contains(slot))
        assert opened == pytest.approx(sum(shapely.Polygon(slot).area for slot in piece.slots.values()), rel=1e-4)
    rings = [radius for _, radius in circles if 2 * radius - kerf == pytest.approx(sizes.spacer_diameter, **close)]
    assert len(rings) == sum(len(pin.spacers) for pin in [*built.pins, *built.posts])


def test_the_dxf_has_every_piece_at_true_size(case):
    built, file, millimetres = case
    document = read_dxf(file("dxf"))
    space = document.modelspace()
    assert document.units == (ezdxf.units.IN if built.units == "in" else ezdxf.units.MM)
    unit = 1 if built.units == "in" else millimetres
    assert all(line.closed for line in space.query("LWPOLYLINE"))
    outlines, slots = (
        [dxf_polygon(line, unit) for line in space.query(f"LWPOLYLINE[layer=='{layer}']")]
        for layer in ("CUT_OUTSIDE", "CUT_INSIDE")
    )
    circles = [(tuple(circle.dxf.center.vec2 / unit), circle.dxf.radius / unit) for circle in space.query("CIRCLE")]
    assert_the_sheet_holds_every_piece(built, outlines, slots, circles)
    sheet = shapely.box(*np.array([*document.header["$EXTMIN"][:2], *document.header["$EXTMAX"][:2]]) / unit)
    drawn = shapely.union_all(outlines)
    assert sheet.contains(drawn) and sheet.area < 2 * drawn.envelope.area
    labels = {text.dxf.text.partition(":")[0] for text in space.query("TEXT[layer=='LABELS']")}
    assert labels >= {f"{part.link}, layer {part.layer}" for part in built.parts}


def test_the_svg_has_every_piece_at_true_size(case):
    built, file, millimetres = case
    drawing = svgelements.SVG.parse(io.BytesIO(file("svg")), ppi=96)
    unit = svgelements.Length(f"{millimetres}mm").value(ppi=96)
    shapes = list(drawing.elements())
    outlines, slots = (
        [svg_polygon(shape, unit) for shape in shapes if isinstance(shape, svgelements.Path) and shape.stroke == colour]
        for colour in ("red", "blue")
    )
    circles = [
        ((each.cx / unit, -each.cy / unit), each.rx / unit) for each in shapes if isinstance(each, svgelements.Circle)
    ]
    assert_the_sheet_holds_every_piece(built, outlines, slots, circles)
    assert shapely.box(0, -drawing.height / unit, drawing.width / unit, 0).contains(shapely.union_all(outlines))


def test_a_bar_is_two_lines_and_two_half_circles():
    space = read_dxf(build(DRAG_LINK, link_width=12, kerf=0.2, format="dxf")).modelspace()
    shapes = [[*line.virtual_entities()] for line in space.query("LWPOLYLINE")]
    bars = [sides for sides in shapes if sorted(side.dxftype() for side in sides) == ["ARC", "ARC", "LINE", "LINE"]]
    ends = [[side.dxf for side in sides if side.dxftype() == "ARC"] for sides in bars]
    assert sorted(first.center.distance(last.center) for first, last in ends) == pytest.approx([80, 100], abs=1e-9)
    assert [end.radius for both in ends for end in both] == pytest.approx([6.1] * 4, abs=1e-9)
    assert max(map(len, shapes)) <= 18  # a plate has three posts, three screws and a pivot at most on its edge


def test_a_laser_gets_hairlines_in_pure_colours():
    beside_a_pin = DRAG_LINK | {"joints": DRAG_LINK["joints"] | {"tracer": [1, 81]}}
    drawing = svgelements.SVG.parse(io.BytesIO(build(beside_a_pin, format="svg")), ppi=25.4)
    cuts = [shape for shape in drawing.elements() if isinstance(shape, svgelements.Shape)]
    assert {shape.stroke.hex for shape in cuts} == {"#ff0000", "#00ff00", "#0000ff"}
    assert [shape.stroke_width for shape in cuts] == pytest.approx([0.025] * len(cuts), rel=1e-3)


def test_the_file_to_print_has_every_part_apart_and_flat_on_the_bed(case):
    built, file, millimetres = case
    laid, assembled = (trimesh.load_scene(io.BytesIO(file(kind)), file_type="3mf").dump() for kind in ("print", "3mf"))
    assert sorted(solid.volume for solid in laid) == pytest.approx(sorted(each.volume for each in assembled), rel=1e-4)
    assert all(solid.is_watertight and solid.bounds[0, 2] == 0 and (solid.bounds[0, :2] > 0).all() for solid in laid)
    shadows = [shapely.box(*solid.bounds[:, :2].ravel()) for solid in laid]
    assert min(first.distance(second) for first, second in combinations(shadows, 2)) > 3
    flat = [solid for solid in laid if solid.bounds[1, 2] == pytest.approx(built.sizes.thickness * millimetres)]
    assert len(flat) >= len(pieces(built))


def test_the_3mf_has_a_closed_solid_for_every_listed_part_in_its_place(case):
    built, file, millimetres = case
    scene, sizes = trimesh.load_scene(io.BytesIO(file("3mf")), file_type="3mf"), built.sizes
    solids = scene.dump()
    assert scene.units.startswith("millimeter")
    assert len(solids) == sum(part.quantity for part in built.parts_list)
    assert all(solid.is_watertight and solid.is_winding_consistent and solid.volume > 0 for solid in solids)
    assert scene.bounds[0, 2] == pytest.approx(0, abs=1e-6)
    shaft = 4 * sizes.pin_diameter
    for piece in pieces(built):
        face = shapely.Polygon(piece.outline, piece.slots.values())
        back = shaft + piece.layer * (sizes.thickness + sizes.gap)
        radii = dict.fromkeys(holes(piece), (sizes.pin_diameter + sizes.fit) / 2)
        radii |= {screw.centre: screw.diameter / 2 for screw in piece.mounting_holes}
        box = millimetres * np.array([[*face.bounds[:2], back], [*face.bounds[2:], back + sizes.thickness]])
        (solid,) = [solid for solid in solids if np.allclose(solid.bounds, box, atol=1e-4)]
        area = face.area - sum(math.pi * radius**2 for radius in radii.values())
        assert solid.volume == pytest.approx(area * sizes.thickness * millimetres**3, rel=1e-3)
        assert solid.euler_number == 2 - 2 * (len(holes(piece)) + len(piece.slots))
        for hole, radius in radii.items():
            distances = np.linalg.norm(solid.vertices[:, :2] / millimetres - hole, axis=1)
            assert np.sort(distances)[:100] == pytest.approx(radius, rel=2e-3)


def test_the_drawing_of_the_stack_shows_every_piece_and_every_pins_length(case):
    built, file, _ = case
    root = ElementTree.fromstring(file("stack"))
    drawn = {(group.get("data-part"), group.get("data-layer")) for group in root.iter(f"{SVG}g")}
    assert drawn >= {(part.link, str(part.layer)) for part in built.parts}
    columns = {group.get("data-pin"): list(group.itertext()) for group in root.iter(f"{SVG}g")}
    for pin in built.pins:
        assert columns[pin.name][-1] == f"{pin.length:g} {built.units} long"
        assert columns[pin.name].count("spacer") == len(pin.spacers)
        assert len(columns[pin.name]) - 2 == pin.layers[1] - pin.layers[0] + 1


def test_a_users_names_stay_text_in_every_file():
    name = '=<b>&"%%d^J Ü'
    linkage = json.loads(json.dumps(CLASSICS["toggle-press"].document).replace('"rod"', json.dumps(name)))
    files = {kind: build(linkage, format=kind) for kind in ("svg", "stack", "dxf", "3mf", "csv")}
    for kind in ("svg", "stack"):
        assert any(words.startswith(name) for words in ElementTree.fromstring(files[kind]).itertext())
    labels = [text.dxf.text for text in read_dxf(files["dxf"]).modelspace().query("TEXT")]
    assert any(label.startswith('=<b>&"%%%%%%d^ J Ü') for label in labels)
    assert name in trimesh.load_scene(io.BytesIO(files["3mf"]), file_type="3mf").geometry
    rows = list(csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))))
    assert f"'{name}" in [row["name"] for row in rows]
    assert len(rows) == len(build(linkage).parts_list)
