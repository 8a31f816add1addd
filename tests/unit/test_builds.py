"""The sizes, the layers and the refusals of a build."""

import cmath
import math
import re
import subprocess
import sys
from itertools import pairwise, product

import numpy as np
import pytest
import shapely

import linkwright
from linkwright import InputError, build
from linkwright.linkages import layering
from linkwright.linkages.classics import CLASSICS
from tests.collisions import collisions


def four_bar(ground, crank, coupler, rocker, arm=0.5 + 0.5j, angle_deg=90):
    pin = cmath.rect(crank, math.radians(angle_deg))
    span = ground - pin
    turn = math.acos((coupler**2 + abs(span) ** 2 - rocker**2) / (2 * coupler * abs(span)))
    bar = cmath.rect(coupler, cmath.phase(span) + turn)
    joints = {"crank_pivot": 0j, "crank_pin": pin, "rocker_pin": pin + bar, "rocker_pivot": ground + 0j}
    joints["tracer"] = pin + arm * bar
    return {"mechanism": "four-bar", "joints": {name: [at.real, at.imag] for name, at in joints.items()}}


CRANK_ROCKER, DRAG_LINK = four_bar(100, 30, 110, 80), four_bar(30, 80, 90, 100)
ROCKING = four_bar(100, 70, 60, 70, angle_deg=60)


def refusal(document, **options):
    with pytest.raises(InputError) as caught:
        build(document, **options)
    return str(caught.value)


@pytest.mark.parametrize("name", [name for name, classic in CLASSICS.items() if "input" not in classic.document])
def test_a_classic_is_built_by_its_name(name):
    assert collisions(build(name).model_dump()) == []


def test_a_crank_rocker_needs_two_layers_and_no_front_plate():
    built = build(CRANK_ROCKER, pin_diameter=4, link_width=12, thickness=3, gap=0.5)
    assert {part.link: part.layer for part in built.parts} == {"crank": 1, "rocker": 1, "coupler": 2}
    assert built.mounts == {"crank_pivot": "back", "rocker_pivot": "back"}
    assert ([plate.side for plate in built.plates], built.posts, built.stroke_deg) == (["back"], [], None)
    assert {pin.name: pin.length for pin in built.pins} == {
        "crank_pivot": 6.5 + 16,
        "rocker_pivot": 6.5,
        "crank_pin": 6.5,
        "rocker_pin": 6.5,
    }
    for part in built.parts:
        assert part.holes == {joint: tuple(CRANK_ROCKER["joints"][joint]) for joint in built.links[part.link]}
    crank = shapely.Polygon(built.parts[0].outline)
    assert crank.exterior.is_ccw and crank.area == pytest.approx(30 * 12 + math.pi * 6**2, rel=1e-3)


def test_two_cranks_that_sweep_over_each_others_pivots_hang_on_opposite_plates():
    built = build(DRAG_LINK)
    assert [part.link for part in built.parts] == ["crank", "coupler", "rocker"]
    assert (built.layers, built.mounts) == (3, {"crank_pivot": "back", "rocker_pivot": "front"})
    assert [(post.layers, post.spacers) for post in built.posts] == [((0, 4), [1, 2, 3])] * 3
    quantities = {part.name: part.quantity for part in built.parts_list}
    assert (quantities["spacer"], quantities["washer"], quantities["post"]) == (9, 4 + 3 * 4, 3)
    assert collisions(built.model_dump()) == []


def test_a_slider_that_runs_over_the_cranks_pivot_has_its_slot_in_the_other_plate():
    joints = {"crank_pivot": [0, 0], "crank_pin": [0, 40], "slider_pin": [30, 0], "tracer": [40, 40]}
    built = build({"mechanism": "crank-slider", "joints": joints, "guide_angle_deg": 0}, link_width=12)
    assert built.mounts == {"crank_pivot": "back", "slider_pin": "front"}
    left, bottom, right, top = shapely.Polygon(built.plates[1].slots["slider_pin"]).bounds
    reach = built.sizes.spacer_diameter + built.sizes.clearance + built.sizes.fit / 2
    assert (left, right) == pytest.approx((50 - 40 - reach, 50 + 40 + reach), abs=1e-3)
    assert top - bottom == pytest.approx(built.sizes.spacer_diameter + built.sizes.fit)
    assert collisions(built.model_dump()) == []


@pytest.mark.parametrize("seed", range(30))
def test_the_layers_are_as_few_as_trying_every_assignment_finds(seed):
    rng, links = np.random.default_rng(seed), list("abcde")
    holders = {f"pin {index}": set(rng.choice(links, 2, replace=False)) for index in range(4)}
    holders |= {pin: {"ground", rng.choice(links)} for pin in ("crank_pivot", "second", "third")}
    obstructions = [
        (link, pin) for link, pin in product(links, holders) if link not in holders[pin] and rng.random() < 0.3
    ]
    meeting = [(link, other) for link, pin in obstructions for other in holders[pin] - {"ground"}]
    meeting += [tuple(held) for held in holders.values() if "ground" not in held]

    def is_sound(layers, plates):
        spans = {pin: [layers.get(link, plates.get(pin)) for link in held] for pin, held in holders.items()}
        is_passed = any(min(spans[pin]) <= layers[link] <= max(spans[pin]) for link, pin in obstructions)
        return not is_passed and all(layers[first] != layers[second] for first, second in meeting)

    stacks = [dict(zip(links, layers, strict=True)) for layers in product(range(1, 6), repeat=5)]
    stacks = [stack for stack in stacks if all(stack[first] != stack[second] for first, second in meeting)]
    mountings = [dict(zip(("crank_pivot", "second", "third"), ends, strict=True)) for ends in product((0, 6), repeat=3)]
    least = min(
        (max(stack.values()) for stack, plates in product(stacks, mountings) if is_sound(stack, plates)), default=None
    )
    rules = layering.Rules(links, holders, obstructions, [])
    found = layering.any_layering(rules)
    found = found and layering.fewest_layers(rules, meeting, found)
    assert (found and found.count) == least
    assert not found or is_sound(found.layers, {pin: 6 * (side == "front") for pin, side in found.mounts.items()})


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    ring = list(pairwise("abcdea"))  # an odd ring of links that meet needs three layers
    rules = layering.Rules(list("abcde"), {}, [], [])
    start = layering.any_layering(rules)
    least = layering.fewest_layers(rules, ring, start)
    assert (least.count, least.is_least) == (3, True)
    monkeypatch.setattr(layering, "MOST_STEPS", 4)
    assert not layering.fewest_layers(rules, ring, start).is_least
    assert "the search for an order of these 7 links was given up" in refusal("jansen")


@pytest.mark.parametrize(
    ("units", "per_mm", "pin"), [("mm", 1, 4), ("cm", 0.1, 0.4), ("m", 0.001, 0.004), ("in", 1 / 25.4, 1 / 8)]
)
def test_the_default_sizes_are_stock_sizes_in_any_unit(units, per_mm, pin):
    built = build(CRANK_ROCKER, units=units, scale_by=per_mm)
    assert (built.units, built.sizes.pin_diameter) == (units, pin)
    assert built.sizes.link_width == pytest.approx(3 * pin)
    assert built.joints["rocker_pivot"] == pytest.approx((100 * per_mm, 0))


def test_a_linkage_too_small_for_millimetres_is_said_to_be_taken_in_another_unit():
    assert build("klann").notes[0] == "No units were given, so lengths are taken to be in cm."
    assert build("klann", link_width=1).units == "mm"
    assert "thinner than any stock" in refusal("hoeken", units="mm")


def test_the_default_bars_narrow_until_they_can_be_stacked():
    built = build(four_bar(300, 10, 300, 200))
    assert built.sizes.pin_diameter == 4  # the crank has room for two washers of 8, but not for two of 10
    assert any(note.startswith("Bars 30 mm wide would suit") for note in built.notes)


def test_a_refusal_names_the_link_the_pin_and_the_widest_round_width_that_works():
    sizes = {"scale_by": 10, "pin_diameter": 4}
    message = refusal("jansen", link_width=900, **sizes)
    link, pin, width = re.search(
        r"link '(\w+)' meets the pin '(\w+)'.* link_width of (\d+) would work", message
    ).groups()
    built = build("jansen", link_width=float(width), **sizes)
    assert pin in built.joints and pin not in built.links[link]
    assert collisions(built.model_dump()) == []
    assert "cannot be stacked" in refusal("jansen", link_width=float(width) + 10, **sizes)


def test_a_refusal_offers_a_thinner_pin_if_no_width_is_enough():
    message = refusal(CRANK_ROCKER, pin_diameter=30, link_width=60)
    assert "in the link 'crank', the pins 'crank_pivot' and 'crank_pin' come too near" in message
    width, pin = re.search(r"link_width of (\S+) would work, with pin_diameter (\S+)", message).groups()
    assert build(CRANK_ROCKER, link_width=float(width), pin_diameter=float(pin)).layers == 2


def test_a_design_whose_crank_rocks_is_built_for_its_targets_alone():
    assert build(ROCKING | {"crank_angles_deg": [420, 400, 385]}).stroke_deg == pytest.approx((25, 60))
    limit = math.degrees(math.acos((100**2 + 70**2 - 130**2) / (2 * 100 * 70)))
    assert build(ROCKING).stroke_deg == pytest.approx((-limit, limit))
    assert build(ROCKING, stroke_deg=(430, 380)).stroke_deg == pytest.approx((20, 70))


def test_a_linkage_that_folds_onto_its_pins_at_its_limits_stops_short_of_them():
    (low, high), (least, most) = build("peaucellier").stroke_deg, linkwright.analyze("peaucellier").crank_range_deg
    assert least < low < least / 2 and most / 2 < high < most
    assert "No width would work" in refusal("peaucellier", stroke_deg=(least, most))


def test_a_refusal_offers_the_stroke_of_a_design_that_need_not_go_round():
    joints = {"crank_pivot": [0, 0], "crank_pin": [-50, 0], "block_pivot": [55, 0], "tracer": [-50, 40]}
    design = {"mechanism": "slotted-link", "joints": joints, "slot_angle_deg": 0, "crank_angles_deg": [180, 240.5]}
    assert "this width works with stroke_deg [180, 241]" in refusal(design, link_width=12)
    assert collisions(build(design, link_width=12, stroke_deg=(180, 241)).model_dump()) == []


def test_the_tracers_link_has_two_holes_whose_direction_is_stated():
    built = build(CRANK_ROCKER, link_width=10)
    (hole,) = built.parts[-1].fixing_holes
    distance, angle = cmath.polar(complex(*hole) - complex(*built.parts[-1].holes["tracer"]))
    assert distance == pytest.approx(20)
    assert any(f"lies at {math.degrees(angle):.2f} degrees" in note for note in built.notes)


def test_a_tracer_beside_a_pin_is_engraved_and_not_drilled():
    built = build(four_bar(100, 30, 110, 80, arm=0.02j))
    coupler = built.parts[-1]
    assert set(coupler.holes) == {"crank_pin", "rocker_pin"} and len(coupler.marks) == 2
    assert np.mean(coupler.marks, axis=1) == pytest.approx(np.array([built.joints["tracer"]] * 2))


def test_a_link_is_left_open_where_a_pin_must_pass_between_its_joints():
    joints = {"crank_pivot": [0, 0], "crank_pin": [-23, 4], "slider": [49, 142], "upper": [-36, 91]}
    joints |= {"upper_slider": [-74, -4], "lower": [-102, -97], "lower_slider": [-13, -159]}
    links = {"ground": ["crank_pivot"], "crank": ["crank_pivot", "crank_pin"]}
    links |= {"plate": ["crank_pin", "slider", "upper", "lower"]}
    links |= {"upper_rod": ["upper", "upper_slider"], "lower_rod": ["lower", "lower_slider"]}
    guides = [("slider", "ground", 262), ("upper_slider", "crank", 55), ("lower_slider", "upper_rod", -39)]
    slides = [{"joint": joint, "link": link, "angle_deg": angle} for joint, link, angle in guides]
    built = build({"joints": joints, "links": links, "slides": slides}, link_width=12, stroke_deg=(170, 240))
    outline = next(shapely.Polygon(part.outline) for part in built.parts if part.link == "plate")
    assert outline.area < outline.convex_hull.area / 2
    assert collisions(built.model_dump()) == []


def test_a_function_generator_is_built_without_a_tracer():
    joints = {name: at for name, at in CRANK_ROCKER["joints"].items() if name != "tracer"}
    built = build({"mechanism": "four-bar", "joints": joints, "output_start": 0.0})
    assert [(len(part.holes), part.fixing_holes) for part in built.parts] == [(2, [])] * 3
    assert collisions(built.model_dump()) == []


def test_an_analysis_is_built_as_its_linkage_is():
    assert build(linkwright.analyze(DRAG_LINK, steps=2)) == build(DRAG_LINK)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"link_width": 4, "pin_diameter": 4}, "link_width: 4 leaves no material around a hole of 4.1"),
        ({"link_width": 10, "spacer_diameter": 11}, "spacer_diameter: a spacer must be wider than its hole"),
        ({"thickness": 0}, "thickness: should be greater than 0"),
        ({"thickness": 1e30}, "thickness: 1e+30 is out of all proportion"),
        ({"pin_diameter": 1e-300}, "pin_diameter: 1e-300 is out of all proportion"),
        ({"link_width": 5e-324}, "out of all proportion"),
        ({"kerf": 9}, "kerf: a cut of 9 is too wide"),
        ({"fit": math.nan}, "fit: should be a finite number"),
        ({"units": "ft"}, "units: should be 'mm', 'cm', 'm' or 'in'"),
        ({"width": 8}, "width: unknown field; did you mean 'link_width'?"),
        ({"format": "dfx"}, "format: there is no format 'dfx'; did you mean 'dxf'?"),
        ({"stroke_deg": (60, 60)}, "stroke_deg: the two angles are the same"),
        ({"stroke_deg": (0, 30)}, "stroke_deg: must include the given pose, whose crank is at 60.00"),
        ({"stroke_deg": (0, 170)}, "stroke_deg: the crank can only rock from -98.21 to 98.21"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, message):
    assert message in refusal(ROCKING, **options)


def test_the_libraries_for_polygons_and_meshes_load_only_when_they_are_needed():
    loaded = "print(*sorted({'shapely', 'manifold3d', 'ezdxf', 'numba'} & set(sys.modules)), '.')"
    code = f"import sys; from linkwright import build, Client; {loaded}; build('hoeken'); {loaded}"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert result.stdout.splitlines() == [".", "shapely ."]
