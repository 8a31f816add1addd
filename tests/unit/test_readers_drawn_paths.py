"""What in a drawing is the path: construction lines, marked points and outlined strokes, in SVG and in DXF."""

import io

import ezdxf
import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

POINTS = [(82.5, 13.25), (69, 44.5), (42.75, 56), (18.5, 45.5), (9, 21)]
ARCH = '<path d="M20 90a30 30 0 0 1 60 0" fill="none" stroke="black"/>'
BASE = 'x1="20" y1="90" x2="80" y2="90" stroke="black"'


def svg(body):
    return f'<svg width="100mm" height="100mm" viewBox="0 0 100 100">{body}</svg>'.encode()


def dxf(draw):
    document, stream = ezdxf.new(units=4, setup=["linetypes"]), io.StringIO()
    draw(document.modelspace())
    document.write(stream)
    return stream.getvalue().encode()


def arch_with(draw):
    return dxf(lambda space: (space.add_arc((50, 10), 30, 0, 180), draw(space)))


def base(space, **attributes):
    return space.add_line((20, 10), (80, 10), attributes)


def places(target):
    return np.array(target.points) @ [1, 1j]


def base_in_block(space):
    base(space.doc.blocks.new("b"), linetype="BYBLOCK")
    space.add_blockref("b", (0, 0), {"linetype": "DASHDOT"})


CONSTRUCTION = {
    "line type": lambda: arch_with(lambda s: base(s, linetype="CENTER2")),
    "own line type": lambda: arch_with(lambda s: (s.doc.linetypes.add("A", [3, 2, -1]), base(s, linetype="A"))),
    "layer's line type": lambda: arch_with(lambda s: (s.doc.layers.add("7", linetype="DASHED"), base(s, layer="7"))),
    "block's line type": lambda: arch_with(base_in_block),
    **{
        f"layer {name}": lambda name=name: arch_with(lambda s: base(s, layer=name))
        for name in ("Construction", "A-ANNO-DIMS", "Hidden (ISO)", "centerlines", "Hilfslinien", "TITLE_BLOCK")
    },
    "frame": lambda: arch_with(lambda s: s.add_circle((0, 0), 500, {"layer": "Frame"})),
    "dashes": lambda: svg(f'{ARCH}<line {BASE} stroke-dasharray="4 1 1 1"/>'),
    "inherited dashes": lambda: svg(f'<g style="stroke-dasharray:2px"><line {BASE}/></g>{ARCH}'),
    "dashes by class": lambda: svg(f'<style>.c{{stroke-dasharray:3,1}}</style>{ARCH}<line class="c" {BASE}/>'),
    "group": lambda: svg(f'{ARCH}<g id="guides"><line {BASE}/></g>'),
    "arrows": lambda: svg(f'{ARCH}<line {BASE} marker-start="url(#a)" marker-end="url(#a)"/>'),
    "page frame": lambda: svg(f'<rect width="100" height="100" fill="none" stroke="black"/>{ARCH}'),
    "all in a frame": lambda: svg(f'<g id="Frame 1">{ARCH}<line {BASE} stroke-dasharray="2"/></g>'),
}


@pytest.mark.parametrize("drawing", CONSTRUCTION.values(), ids=CONSTRUCTION)
def test_construction_lines_are_skipped_with_a_note(drawing):
    target = read_target(drawing())
    assert not target.closed
    assert np.abs(places(target) - (50 + 10j)) == pytest.approx(30, abs=0.01)
    assert "Skipped 1 construction" in " ".join(target.notes)


def test_construction_lines_are_read_on_request():
    drawing = CONSTRUCTION["line type"]()
    assert read_target(drawing, layer="@drawn").closed
    assert read_target(drawing, layer="center2", samples=2).points == [(20, 10), (80, 10)]


@pytest.mark.parametrize(
    "attribute", ['id="centre of mass"', 'id="clip"', 'stroke-dasharray="none"', 'stroke-dasharray="5 0"']
)
def test_other_names_and_solid_lines_are_part_of_the_path(attribute):
    assert read_target(svg(f"{ARCH}<line {BASE} {attribute}/>")).closed


def test_a_dashed_curve_is_the_path_if_it_is_alone_and_a_candidate_beside_straight_lines():
    dashed = ARCH.replace("/>", ' stroke-dasharray="2"/>')
    assert read_target(svg(dashed)).points == read_target(svg(ARCH)).points
    with pytest.raises(InputError, match="2 paths"):
        read_target(svg(dashed + '<path d="M0 99h90" stroke="black"/>'))


def svg_marks(form, more=""):
    return svg("".join(form.format(x=x, y=100 - y) for x, y in POINTS) + more)


def dxf_marks(draw):
    return dxf(lambda space: [draw(space, x, y) for x, y in POINTS])


CIRCLE = '<circle cx="{x}" cy="{y}" r="1.5"/>'
MARKS = {
    "circles": lambda: svg_marks(CIRCLE),
    "arcs": lambda: svg_marks('<path d="M{x} {y}m-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0z"/>'),
    "copies": lambda: svg_marks('<use href="#m" x="{x}" y="{y}"/>', '<defs><ellipse id="m" rx="1" ry=".9"/></defs>'),
    "squares": lambda: svg_marks('<rect x="-1" y="-1" width="2" height="2" transform="translate({x} {y})"/>'),
    "crosses": lambda: svg_marks('<path d="M{x} {y}m-1-1l2 2m0-2l-2 2" stroke="red"/>'),
    "round ends": lambda: svg_marks('<path d="M{x} {y}h0" stroke="red" stroke-linecap="round"/>'),
    "with an axis": lambda: svg_marks(CIRCLE + "<text>P</text>", f'<line {BASE} stroke-dasharray="2"/>'),
    "DXF circles": lambda: dxf_marks(lambda s, x, y: s.add_circle((x, y), 0.5)),
    "DXF rings": lambda: dxf_marks(lambda s, x, y: [s.add_circle((x, y), radius) for radius in (0.5, 2)]),
    "DXF donuts": lambda: dxf_marks(
        lambda s, x, y: s.add_lwpolyline([(x - 1, y, 1), (x + 1, y, 1)], "xyb", close=True)
    ),
    "DXF points and an axis": lambda: dxf_marks(lambda s, x, y: (s.add_point((x, y)), base(s, linetype="CENTER"))),
}


@pytest.mark.parametrize("drawing", MARKS.values(), ids=MARKS)
def test_the_centres_of_marks_are_a_list_of_points(drawing):
    target = read_target(drawing())
    assert (target.points, target.closed, target.units) == (POINTS, False, "mm")


def test_marks_on_a_curve_give_way_to_it_unless_they_are_chosen():
    line = " ".join(f"{x},{100 - y}" for x, y in POINTS)
    drawing = svg_marks(CIRCLE, f'<polyline points="{line}" fill="none" stroke="red"/>')
    assert len(read_target(drawing).points) == 200
    assert read_target(drawing, layer="@points").points == POINTS


def test_marks_beside_a_curve_need_a_choice():
    with pytest.raises(InputError, match="5 small marks, use --layer @points"):
        read_target(svg_marks(CIRCLE, ARCH))
    with pytest.raises(InputError, match="no dots"):
        read_target(svg(ARCH), layer="@points")


@pytest.mark.parametrize("radii", [(12, 12, 12), (1, 1, 4)])
def test_large_or_unequal_circles_are_not_marks(radii):
    with pytest.raises(InputError, match="3 paths"):
        read_target(svg("".join(f'<circle cx="{20 + 30 * n}" cy="50" r="{r}"/>' for n, r in enumerate(radii))))


def sides(line, width):
    """The two edges of a stroke along a polyline, with mitred corners."""
    directions = np.diff(line) / np.abs(np.diff(line))
    before, after = np.append(directions[0], directions), np.append(directions, directions[-1])
    offsets = 1j * width * before * after / (before + after)
    return line + offsets, line - offsets


def outline(line, width, round_caps=False):
    left, right = sides(line, width)
    turn = np.exp(-1j * np.linspace(0, np.pi, 14)[1:-1]) if round_caps else np.array([])
    caps = [line[end] + (side[end] - line[end]) * turn for end, side in ((-1, left), (0, right))]
    return np.concatenate([left, caps[0], right[::-1], caps[1]])


def filled(*loops):
    data = "".join("M" + " ".join(f"{z.real:.4f} {100 - z.imag:.4f}" for z in loop) + "Z" for loop in loops)
    return svg(f'<path d="{data}" fill-rule="evenodd"/>')


def polylines(*loops):
    return dxf(lambda s: [s.add_lwpolyline([(z.real, z.imag) for z in loop], close=True) for loop in loops])


def distance(points, line):
    dense = np.interp(np.linspace(0, len(line) - 1, 6000), np.arange(len(line)), line)
    return np.abs(points[:, None] - dense).min(axis=1).max()


ALONG = np.linspace(0, 1, 120)
LINES = {
    "straight": np.array([10 + 10j, 90 + 60j]),
    "wave": 10 + 80 * ALONG + 1j * (50 + 20 * np.sin(7 * ALONG)),
    "nearly a ring": 50 + 50j + 30 * np.exp(6j * ALONG),
    "sharp corners": np.array([10 + 10j, 25 + 80j, 45 + 15j, 90 + 15j, 90 + 50j]),
}


@pytest.mark.parametrize("saved", [filled, polylines])
@pytest.mark.parametrize("round_caps", [False, True])
@pytest.mark.parametrize("width", [0.05, 1.5])
@pytest.mark.parametrize("line", LINES.values(), ids=LINES)
def test_an_outlined_stroke_gives_its_centre_line(line, width, round_caps, saved):
    target = read_target(saved(outline(line, width, round_caps)))
    points = places(target)
    assert not target.closed
    assert max(distance(points, line), distance(line, points)) < 0.05 + width / 10
    assert np.abs(points[[0, -1]] - line[[0, -1]]).max() < 0.02 + width / 10


def test_an_outline_may_start_anywhere_and_run_either_way():
    points = places(read_target(filled(np.roll(outline(LINES["wave"], 2), 50)[::-1])))
    assert max(distance(points, LINES["wave"]), distance(LINES["wave"], points)) < 0.1


def test_a_brush_stroke_that_tapers_gives_its_centre_line():
    line = LINES["wave"]
    left, right = sides(line, 2 * np.sin(np.pi * ALONG))
    assert distance(places(read_target(filled(np.append(left, right[-2:0:-1])))), line) < 0.1


@pytest.mark.parametrize("saved", [filled, polylines])
def test_the_two_outlines_of_a_closed_stroke_give_one_loop(saved):
    ring = np.exp(2j * np.pi * np.arange(180) / 180)
    target = read_target(saved(50 + 50j + 30.5 * ring, 50 + 50j + 29.5 * np.roll(ring, 40)[::-1]))
    assert target.closed
    assert np.abs(places(target) - (50 + 50j)) == pytest.approx(30, abs=0.03)
    assert np.abs(np.diff(places(target))).sum() == pytest.approx(60 * np.pi, rel=0.01)


def test_an_outline_is_read_as_it_is_on_request():
    assert read_target(filled(outline(LINES["wave"], 1)), layer="@drawn").closed


@pytest.mark.parametrize(
    "shape",
    [
        '<ellipse cx="50" cy="50" rx="45" ry="3"/>',
        '<ellipse cx="50" cy="50" rx="45" ry="0.8" fill="none" stroke="black"/>',
        '<rect width="90" height="4" fill="none" stroke="black"/>',
        '<path d="M10 50C40 40 60 60 90 50C60 40 40 60 10 50z"/>',
    ],
)
def test_a_flat_loop_stays_a_loop(shape):
    assert read_target(svg(shape)).closed


CORNER = "10 1 20 1 10 5 20 1 10 5 20 4"
MINIMAL = {
    "no markers": f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 0 90 3 70 0 {CORNER} 0 ENDSEC 0 EOF",
    "one marker": f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 100 AcDbPolyline {CORNER} 8 a 0 ENDSEC 0 EOF",
    "a header and no tables": "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 0 ENDSEC "
    f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 5 1F {CORNER} 0 MTEXT 10 0 20 0 1 toe 0 ENDSEC 0 EOF",
    "no end of file": f"0 SECTION 2 ENTITIES 0 LWPOLYLINE {CORNER} 0 ENDSEC",
    "no section": f"0 LWPOLYLINE 8 0 {CORNER} 0 EOF",
    "spline": f"0 SECTION 2 ENTITIES 0 SPLINE 71 1 40 0 40 0 40 1 40 2 40 2 {CORNER} 0 EOF",
    "no end of sequence": "0 SECTION 2 ENTITIES 0 POLYLINE "
    + CORNER.replace("10 ", "0 VERTEX 10 ")
    + " 0 ENDSEC 0 EOF",
    "x before y": "0 SECTION 2 ENTITIES 0 LINE 10 1 11 5 20 1 21 1 0 LINE 10 5 11 5 20 1 21 4 0 ENDSEC 0 EOF",
    "no line types": f"0 SECTION 2 ENTITIES 0 LWPOLYLINE {CORNER} 0 LWPOLYLINE 6 HIDDEN 10 1 20 1 10 5 20 4 0 EOF",
}


@pytest.mark.parametrize("words", MINIMAL.values(), ids=MINIMAL)
def test_the_minimal_dxf_of_a_script_is_read(words):
    assert read_target(words.replace(" ", "\n").encode(), samples=3).points == [(1, 1), (5, 1), (5, 4)]


@pytest.mark.parametrize("markers", ["", "100 AcDbEntity "])
@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC "])
def test_a_minimal_polyline_keeps_its_layer_and_its_closing_flag(header, markers):
    polyline = f"0 LWPOLYLINE {markers}8 toe {markers.replace('Entity', 'Polyline')}70 1 {CORNER}"
    words = f"{header}0 SECTION 2 ENTITIES {polyline} 0 CIRCLE 10 0 20 0 40 9 0 ENDSEC 0 EOF"
    target = read_target(words.replace(" ", "\n").encode(), layer="toe", samples=3)
    assert (target.points, target.closed) == ([(1, 1), (5, 1), (5, 4)], True)


def test_a_minimal_ellipse_is_read():
    words = "0 SECTION 2 ENTITIES 0 ELLIPSE 8 0 10 0 20 0 11 4 21 0 40 0.5 0 ENDSEC 0 EOF"
    points = places(read_target(words.replace(" ", "\n").encode(), samples=4))
    assert points == pytest.approx([4, 2j, -4, -2j], abs=1e-3)


def test_a_minimal_dxf_with_no_end_at_all_is_cut_short():
    with pytest.raises(InputError, match="cut short"):
        read_target(f"0 SECTION 2 ENTITIES 0 LWPOLYLINE {CORNER}".replace(" ", "\n").encode())


def with_dots(draw, dots=POINTS):
    return dxf(lambda space: ([space.add_point(dot) for dot in dots], draw(space)))


BESIDE_DOTS = {
    "a line": lambda: with_dots(base),
    "a line on another layer": lambda: with_dots(lambda s: base(s, layer="Boden")),
    "a line from the first to the last": lambda: with_dots(lambda s: s.add_line(POINTS[0], POINTS[-1])),
    "a line, with the dots as guides": lambda: dxf(
        lambda s: ([s.add_point(dot, {"layer": "Construction"}) for dot in POINTS], base(s))
    ),
    "an arc": lambda: with_dots(lambda s: s.add_arc((50, 10), 20, 0, 180)),
    "a box": lambda: with_dots(lambda s: s.add_lwpolyline([(0, 0), (99, 0), (99, 70), (0, 70)], close=True)),
    "two pivots": lambda: with_dots(lambda s: [s.add_circle((x, 0), 1) for x in (20, 70)]),
    "SVG": lambda: svg_marks('<path d="M{x} {y}h0" stroke="red" stroke-linecap="round"/>', f"<line {BASE}/>"),
}


@pytest.mark.parametrize("drawing", BESIDE_DOTS.values(), ids=BESIDE_DOTS)
def test_dots_beside_lines_need_a_choice(drawing):
    with pytest.raises(InputError, match=r"5 points beside.*--layer @points.*--layer @1"):
        read_target(drawing())
    assert read_target(drawing(), layer="@points").points == POINTS
    assert len(read_target(drawing(), layer="@1").points) == 200


def test_a_dashed_polyline_beside_one_straight_line_needs_a_choice():
    with pytest.raises(InputError, match=r"2 paths.*--layer"):
        read_target(dxf(lambda s: (s.add_lwpolyline(POINTS, dxfattribs={"linetype": "DASHED"}), base(s))))


def test_two_dots_beside_one_straight_line_need_a_choice():
    with pytest.raises(InputError, match="2 points beside 1 line"):
        read_target(with_dots(base, POINTS[:2]))


@pytest.mark.parametrize(
    ("draw", "dots"),
    [
        (lambda s: s.add_spline(POINTS), POINTS),
        (lambda s: s.add_spline(POINTS), [*POINTS, (30, 0), (60, 0)]),
        (lambda s: s.add_arc((50, 10), 30, 0, 180), [(20, 10), (50, 10), (80, 10)]),
        (base, [(20, 10), (80, 10)]),
    ],
    ids=["fit points", "and two pivots", "an arc's ends and centre", "a line's ends"],
)
def test_dots_that_belong_to_a_curve_give_way_to_it(draw, dots):
    assert read_target(with_dots(draw, dots)).points == read_target(dxf(draw)).points


def test_dots_in_rings_are_one_list():
    assert read_target(with_dots(lambda s: [s.add_circle(point, 3) for point in POINTS])).points == POINTS
