"""How a DXF drawing becomes a path."""

import io
import subprocess
import sys

import ezdxf
import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

SQUARE = [(1, 1), (5, 1), (5, 5), (1, 5)]
SLOT = [(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 0)]


@pytest.fixture
def space():
    return ezdxf.new(units=4).modelspace()


def saved(space):
    stream = io.StringIO()
    space.doc.write(stream)
    return space.doc.encode(stream.getvalue())


def read(space, **options):
    return read_target(saved(space), **options)


def places(target):
    return np.array(target.points) @ [1, 1j]


def bounds(target):
    return pytest.approx((*np.min(target.points, axis=0), *np.max(target.points, axis=0)), abs=0.01)


@pytest.mark.parametrize(
    ("draw", "expected", "closed"),
    [
        (lambda s: s.add_lwpolyline(SLOT, "xyb"), (0, 0, 5, 2), False),
        (lambda s: s.add_lwpolyline([*SLOT[:3], (0, 2, -1)], "xyb", close=True), (0, 0, 5, 2), True),
        (lambda s: s.add_polyline2d([*SLOT[:3], (0, 2, 1)], "xyb", close=True), (-1, 0, 5, 2), True),
        (lambda s: s.add_polyline3d([(x, 7, y) for x, y in SQUARE], close=True), (1, 1, 5, 5), True),
        (lambda s: s.add_circle((3, 1), 2), (1, -1, 5, 3), True),
        (lambda s: s.add_arc((3, 1), 2, 270, 90), (3, -1, 5, 3), False),
        (lambda s: s.add_arc((3, 1), 2, 0, 90, dxfattribs={"extrusion": (0, 0, -1)}), (-5, 1, -3, 3), False),
        (lambda s: s.add_ellipse((0, 0), (0, 4), 0.5), (-2, -4, 2, 4), True),
        (lambda s: s.add_ellipse((0, 0), (0, 4), 0.5, 0, np.pi), (-2, -4, 0, 4), False),
        (lambda s: s.add_open_spline([(0, 0), (0, 4), (3, 4), (3, 0)]), (0, 0, 3, 3), False),
    ],
)
def test_each_kind_of_curve_is_read(space, draw, expected, closed):
    draw(space)
    target = read(space)
    assert (expected, closed, "mm") == (bounds(target), target.closed, target.units)


def test_a_rational_spline_is_sampled_evenly_on_its_circle(space):
    space.add_rational_spline([(1, 0), (1, 1), (0, 1)], [1, 0.5**0.5, 1], degree=2)
    assert places(read(space, samples=10)) == pytest.approx(np.exp(1j * np.radians(range(0, 91, 10))), abs=1e-4)


@pytest.mark.parametrize("closed", [False, True])
def test_a_spline_passes_through_its_fit_points(space, closed):
    space.add_spline(SQUARE).closed = closed
    target = read(space, samples=2000)
    assert target.closed == closed
    assert max(np.abs(places(target) - complex(*point)).min() for point in SQUARE) < 0.01


def test_touching_pieces_join_in_any_order_and_direction(space):
    space.add_line((0, 0), (4, 0))
    space.add_arc((0, 1), 1, 90, 270)
    space.add_line((0.0003, 2), (4, 2))
    space.add_arc((4, 1), 1, -90, 90)
    space.add_line((4, 0), (0, 0))
    target = read(space)
    points = places(target)
    assert (target.closed, target.points[0]) == (True, (0, 0))
    assert np.abs(points - np.roll(points, 1)) == pytest.approx((8 + 2 * np.pi) / 200, rel=0.01)


def test_very_short_lines_are_joined_in_order(space):
    for n in np.random.default_rng(0).permutation(1500).tolist():
        space.add_line((n, 0), (n + 1, 0))
    assert read(space, samples=4).points == [(0, 0), (500, 0), (1000, 0), (1500, 0)]


def test_gaps_are_bridged_only_on_request(space):
    for start, end in ((0, 2), (9, 6), (3, 5)):
        space.add_line((start, 0), (end, 0))
    with pytest.raises(InputError, match=r"3 paths.*--chain"):
        read(space)
    assert read(space, chain=True, samples=4).points == [(0, 0), (3, 0), (6, 0), (9, 0)]


def test_points_alone_are_a_list(space):
    for point in SQUARE:
        space.add_point(point)
    assert read(space).points == SQUARE


def test_nested_blocks_are_placed_and_take_their_references_layer(space):
    space.doc.blocks.new("inner", base_point=(1, 0)).add_circle((1, 0), 1)
    space.doc.blocks.new("outer").add_blockref("inner", (5, 0), {"xscale": 2})
    space.add_blockref("outer", (10, 0), {"rotation": 90, "layer": "Toe"})
    space.add_line((0, 0), (1, 1))
    assert bounds(read(space, layer="toe")) == (9, 3, 11, 7)


def test_two_layers_need_a_choice_unless_one_is_off(space):
    space.add_lwpolyline(SQUARE, dxfattribs={"layer": "Toe"})
    space.add_circle((0, 0), 9, dxfattribs={"layer": "Wheel"})
    space.add_text("leg")
    with pytest.raises(InputError, match=r"--layer.*'Toe', 'Wheel'"):
        read(space)
    space.doc.layers.add("WHEEL").off()
    assert read(space, samples=4).points == SQUARE
    assert bounds(read(space, layer="Wheel")) == (-9, -9, 9, 9)


@pytest.mark.parametrize(
    ("code", "given", "units", "scale"),
    [(0, None, None, 1), (1, None, "in", 1), (2, None, "in", 12), (6, None, "m", 1), (6, "mm", "mm", 1)],
)
def test_the_header_or_the_caller_gives_the_unit(space, code, given, units, scale):
    space.doc.units = code
    space.add_line((0, 0), (1, 2))
    target = read(space, units=given)
    assert (target.units, target.points[-1]) == (units, (scale, 2 * scale))


def test_a_file_with_no_header_has_no_unit():
    words = "999 plotter 0 SECTION 2 ENTITIES 0 LINE 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF"
    target = read_target(words.replace(" ", "\r\n").encode(), samples=2)
    assert (target.points, target.units) == ([(0, 0), (3, 4)], None)


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2000", "asc"), ("R2018", "asc"), ("R2018", "bin")])
def test_versions_and_code_pages_read_alike(tmp_path, version, form):
    document = ezdxf.new(version, units=0)
    document.encoding = "cp1251"
    document.modelspace().add_polyline2d(SQUARE, dxfattribs={"layer": "Шаг"})
    document.saveas(tmp_path / "leg.dxf", fmt=form)
    assert read_target((tmp_path / "leg.dxf").read_bytes(), layer="Шаг", samples=4).points == SQUARE


def test_an_outside_reference_is_not_opened(space, tmp_path):
    space.add_lwpolyline(SQUARE)
    (tmp_path / "other.dxf").write_bytes(saved(space))
    space.doc.add_xref_def(str(tmp_path / "other.dxf"), "other")
    space.add_blockref("other", (50, 0))
    target = read(space, samples=4)
    assert target.points == SQUARE
    assert "1 outside reference" in " ".join(target.notes)


def block_in_itself(space):
    space.doc.blocks.new("a").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


def huge_grid(space):
    space.doc.blocks.new("a")
    space.add_blockref("a", (0, 0)).grid((30_000, 30_000), (1, 1))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda s: s.add_text("leg"), "only 1 TEXT"),
        (lambda s: s.add_polyline3d([(0, 0, 0), (1, 0, 1), (1, 1, 3)]), "not planar"),
        (lambda s: s.add_blockref("lost", (0, 0)), "block 'lost'"),
        (block_in_itself, "refer to themselves"),
        (huge_grid, "limit"),
    ],
)
def test_a_faulty_drawing_is_refused_with_the_cause(space, draw, message):
    draw(space)
    with pytest.raises(InputError, match=message):
        read(space)


def test_spaces_at_the_ends_of_lines_do_not_matter(space):
    space.add_lwpolyline(SQUARE)
    assert read_target(saved(space).replace(b"\n", b"  \n")) == read(space)


def test_a_file_with_too_many_values_is_refused():
    with pytest.raises(InputError, match="1,200,000 values"):
        read_target(b"0\nSECTION\n" + b"8\n0\n" * 1_200_001)


def test_what_the_library_passes_over_is_not_printed():
    words = "0 SECTION 2 CLASSES 0 STRAY 0 ENDSEC 0 SECTION 2 ENTITIES 0 LINE 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF"
    program = "import sys; from linkwright.readers import read_target; read_target(sys.stdin.buffer.read())"
    done = subprocess.run([sys.executable, "-c", program], input=words.replace(" ", "\n").encode(), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_file_that_is_cut_short_is_refused(space):
    space.add_lwpolyline(SQUARE)
    data = saved(space)
    with pytest.raises(InputError, match="cut short"):
        read_target(data[: data.index(b"AcDbPolyline") + 60])
