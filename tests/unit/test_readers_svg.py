"""How an SVG drawing becomes a path."""

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
BOX = '<rect id="box" x="10" y="20" width="30" height="10"/>'
BOX_BOUNDS = (10, 70, 40, 80)
RING = '<circle id="ring" cx="70" cy="70" r="5"/>'


def document(body, page=PAGE):
    inkscape = "http://www.inkscape.org/namespaces/inkscape"
    return f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{inkscape}" {page}>{body}</svg>'


def read(body, page=PAGE, **options):
    return read_target(document(body, page).encode(), **options)


def bounds(target):
    return pytest.approx((*np.min(target.points, axis=0), *np.max(target.points, axis=0)), abs=0.02)


@pytest.mark.parametrize(
    ("body", "expected", "closed"),
    [
        (BOX, BOX_BOUNDS, True),
        ('<rect x="10%" y="20" width="30" height="10" rx="4"/>', BOX_BOUNDS, True),
        ('<ellipse cx="25" cy="25" rx="15" ry="5"/>', BOX_BOUNDS, True),
        ('<polygon points="10,20 40,20 40,30"/>', BOX_BOUNDS, True),
        ('<polyline points="10,20 40,20 40,30"/>', BOX_BOUNDS, False),
        ('<line x1="10" y1="20" x2="40" y2="30"/>', BOX_BOUNDS, False),
        ('<path d="M10. 30q15-20 30 0"/>', BOX_BOUNDS, False),
        ('<path d="M10 30c0-40 30-40 30 0z"/>', (10, 70, 40, 100), True),
        ('<path d="M10 30a15 10 0 0130 0"/>', BOX_BOUNDS, False),
        ('<path d="M10 30a0 0 0 0 1 30-10"/>', BOX_BOUNDS, False),
        ('<path d="M10 30q10-20 20 0s10 0 10 0"/>', BOX_BOUNDS, False),
        ('<path d="M10 20h30M10 30h30v-10"/>', BOX_BOUNDS, False),
        (f'<g transform="translate(5)"><g transform="scale(2 1)">{BOX}</g></g>', (25, 70, 85, 80), True),
        (f'<g transform="translate(100) rotate(90)">{BOX}</g>', (70, 60, 80, 90), True),
        (f"<switch><foreignObject/>{BOX}{RING}</switch>", BOX_BOUNDS, True),
        (f'<g style="transform: translate(5px, 0)">{BOX}</g>', (15, 70, 45, 80), True),
        ('<circle r="3" transform="translate(50 50) matrix(1 0 .75 1 0 0)"/>', (46.25, 47, 53.75, 53), True),
        (f'<defs>{BOX}</defs><use href="#box" x="5" transform="scale(2)"/>', (30, 40, 90, 60), True),
        (f'<svg x="10" width="50" height="50" viewBox="0 0 100 100">{BOX}</svg>', (15, 85, 30, 90), True),
        (f'<symbol id="s" viewBox="0 0 200 200">{BOX}</symbol><use href="#s"/>', (5, 85, 20, 90), True),
    ],
)
def test_shapes_are_placed_on_the_page_with_y_up(body, expected, closed):
    target = read(body)
    assert (expected, closed, "mm") == (bounds(target), target.closed, target.units)


@pytest.mark.parametrize(
    ("page", "expected", "units"),
    [
        ('width="10cm" height="10cm" viewBox="0 0 100 100"', (1, 7, 4, 8), "cm"),
        ('width="1in" height="25.4mm" viewBox="10 10 20 20"', (0, 0, 1.5, 0.5), "in"),
        ('width="72pt" viewBox="0 0 50.8 101.6"', (5, 35.8, 20, 40.8), "mm"),
        ('width="200mm" height="100mm" viewBox="0 0 100 100"', (60, 70, 90, 80), "mm"),
        ('width="200mm" height="100mm" viewBox="0 0 100 100" preserveAspectRatio="none"', (20, 70, 80, 80), "mm"),
        ('width="1in" height="1in"', (10 / 96, 66 / 96, 40 / 96, 76 / 96), "in"),
        ('width="100%" height="100%" viewBox="0,0,100,100"', BOX_BOUNDS, None),
        ('width="100px" height="100"', BOX_BOUNDS, None),
        ("", (10, -30, 40, -20), None),
    ],
)
def test_the_page_gives_the_scale_and_the_unit(page, expected, units):
    target = read(BOX, page)
    assert (expected, units) == (bounds(target), target.units)


def test_a_curve_is_sampled_by_arc_length():
    points = np.array(read('<path d="M0 50C1 50 2 0 90 40"/>', samples=80).points)
    steps = np.hypot(*np.diff(points, axis=0).T)
    assert len(points) == 80
    assert steps.max() < 1.02 * steps.min()


@pytest.mark.parametrize("samples", [4, 7, None])
def test_corners_are_kept(samples):
    assert {(10, 70), (10, 80), (40, 70), (40, 80)} <= set(read(BOX, samples=samples).points)


def test_too_few_samples_keep_the_main_corners():
    assert read('<path d="M0 100l10-1 10-50 10 50 10 1"/>', samples=3).points == [(0, 0), (20, 51), (40, 0)]


def test_the_caller_opens_or_closes_the_path():
    opened, closed = read(BOX, closed=False, samples=5), read('<path d="M0 100h3v-4"/>', closed=True, samples=12)
    assert (opened.closed, opened.points[0]) == (False, opened.points[-1])
    assert (closed.closed, closed.points[-1]) == (True, pytest.approx((0.6, 0.8)))


@pytest.mark.parametrize("again", ["h30v5", "h30v10h-30v-10"])
def test_a_second_lap_is_cut_off(again):
    target = read(f'<path d="M10 20h30v10h-30v-10{again}"/>', samples=8)
    assert (target.closed, target.points) == (True, read(BOX, samples=8).points)


def test_a_square_spiral_is_not_taken_for_laps():
    assert not read('<path d="M0 0h40h40v40v40h-40h-36v-40v-36h36h36v36"/>').closed


@pytest.mark.parametrize(
    "other",
    [
        f'<g style="display:none">{RING}</g>',
        f'<g visibility="hidden">{RING}</g>',
        f'<style>/* off */ .a, .b {{ display: none }}</style><g class="c b">{RING}</g>',
        f'<g fill="none">{RING}</g>',
        f"<clipPath>{RING}</clipPath>",
        '<rect width="100%" height="100%" fill="white"/>',
        '<text>toe</text><image href="photo.png"/>',
        BOX,
    ],
)
def test_what_is_not_the_path_is_skipped(other):
    assert bounds(read(other + BOX)) == BOX_BOUNDS


@pytest.mark.parametrize("layer", ["box", "Toe path", "toe PATH", "@1", "Toe path@1"])
def test_two_paths_need_a_choice(layer):
    body = f'{RING}<g inkscape:label="Toe path">{BOX}</g>'
    with pytest.raises(InputError, match=r"2 paths.*--layer.*'ring', 'Toe path'"):
        read(body)
    assert bounds(read(body, layer=layer)) == BOX_BOUNDS


def test_a_hidden_layer_is_read_on_request():
    assert bounds(read(f'{RING}<g id="old" display="none">{BOX}</g>', layer="old")) == BOX_BOUNDS


@pytest.mark.parametrize("layer", ["toe", "@3", "@0"])
def test_an_unknown_layer_is_refused(layer):
    with pytest.raises(InputError, match=r"there is no.*--layer"):
        read(BOX + RING, layer=layer)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_the_encoding_and_plain_entities_do_not_matter(encoding):
    prologue = f'<?xml version="1.0" encoding="{encoding}"?><!-- Fuß --><!DOCTYPE svg [<!ENTITY w "30">]>'
    assert bounds(read_target((prologue + document(BOX.replace("30", "&w;"))).encode(encoding))) == BOX_BOUNDS


def test_other_files_are_never_opened(tmp_path):
    other = tmp_path / "other.svg"
    other.write_text(document(RING))
    (tmp_path / "more.dtd").write_text("not a document type")
    linked = f'<!DOCTYPE svg SYSTEM "{tmp_path}/more.dtd">' + document(f'{BOX}<use href="{other}#ring"/>')
    assert bounds(read_target(linked.encode())) == BOX_BOUNDS
    with pytest.raises(InputError, match="entity"):
        read_target((f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{other}">]>' + document("&e;")).encode())


def test_entities_made_of_entities_are_refused():
    with pytest.raises(InputError, match="entity 'b'"):
        read_target(('<!DOCTYPE svg [<!ENTITY a "a"><!ENTITY b "&a;&a;">]>' + document("&b;")).encode())


COPIES = "".join(f'<g id="g{n}">' + f'<use href="#g{n + 1}"/>' * 9 + "</g>" for n in range(12))
FAULTS = {
    "only 1 text": "<text>O</text>",
    "well-formed": "<g>",
    "<path> element 'a'": '<path id="a" d="M0 0L5 5 X 9 9"/>',
    "<path> element cannot": '<path d="M0 0L5 5 9"/>',
    "<polyline>": '<polyline points="0 0 5 5 9"/>',
    "<g>": f'<g transform="twist(3)">{BOX}</g>',
    "too large": '<path d="M0 0L1e999 5"/>',
    "far from the origin": '<path d="M1e15 0h20"/>',
    "one distinct point": '<path d="M3 3L3 3"/>',
    "branch": '<path d="M0 0h5M5 0l5 5M5 0l5-5"/>',
    "nested deeper": "<g>" * 100 + "</g>" * 100,
    "refer to themselves": '<g id="a"><use href="#a"/></g>',
    "50,000 objects": COPIES,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_drawing_is_refused_with_the_cause(message):
    with pytest.raises(InputError, match=message):
        read(FAULTS[message])
