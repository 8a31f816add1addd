"""Parts that attach to a machine, and keep out of it."""

import math
import re
from itertools import combinations

import numpy as np
import pytest
import shapely

from linkwright import build
from tests.collisions import Mechanism, collisions, intrusions
from tests.unit.test_builds import CRANK_ROCKER, DRAG_LINK, four_bar, refusal

FUNCTION = CRANK_ROCKER | {"joints": {name: at for name, at in CRANK_ROCKER["joints"].items() if name != "tracer"}}
SLIDER = {
    "mechanism": "crank-slider",
    "joints": {"crank_pivot": [0, 0], "crank_pin": [30, 0], "slider_pin": [130, 0]},
    "guide_angle_deg": 0,
}
ALL_CLEAR = "Every part keeps out of the obstacles, but for what they let in."


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def clear_build(linkage, keep_out, **options):
    built = build(linkage, keep_out=keep_out, **options)
    assert collisions(built.model_dump()) == [] and intrusions(built.model_dump(), keep_out) == set()
    assert ALL_CLEAR in built.notes
    return built


def part(built, link):
    return next(each for each in built.parts if each.link == link)


@pytest.mark.parametrize(
    "linkage", [CRANK_ROCKER, DRAG_LINK, SLIDER, "jansen"], ids=["rocker", "drag", "slider", "leg"]
)
def test_each_plate_has_mounting_holes_whose_screw_heads_no_link_passes_over(linkage):
    built = build(linkage)
    mechanism = Mechanism(built.model_dump())
    frames = mechanism.motion()
    for plate in built.plates:
        centres = shapely.points([hole.centre for hole in plate.mounting_holes])
        assert len(centres) == 3 and shapely.multipoints(centres).convex_hull.area > built.sizes.link_width**2
        for link in (each for each in built.parts if abs(each.layer - plate.layer) == 1):
            places = mechanism.carry([each[:, None] for each in frames[link.link]], np.array(link.outline) @ [1, 1j])
            swept = shapely.polygons(np.stack([places.real, places.imag], axis=-1))
            assert shapely.distance(swept[:, None], centres).min() > built.sizes.spacer_diameter / 2


@pytest.mark.parametrize(
    ("motor", "spacings", "opening"),
    [
        ("nema17", [31] * 4 + [31 * math.sqrt(2)] * 2, 22),
        ("nema23", [47.14] * 4 + [47.14 * math.sqrt(2)] * 2, 38.1),
        ("standard-servo", [10, 10, 48.5, 48.5, *[math.hypot(10, 48.5)] * 2], 21),
        ("micro-servo", [27.75], 10),
    ],
)
@pytest.mark.parametrize(("units", "millimetres"), [("mm", 1), ("in", 25.4)])
def test_the_back_plate_has_a_motors_pattern(motor, spacings, opening, units, millimetres):
    built = build(CRANK_ROCKER, motor=motor, units=units, scale_by=1 / millimetres)
    (plate,) = built.plates
    screws = [hole.centre for hole in plate.mounting_holes[:-3]]
    assert sorted(millimetres * math.dist(*ends) for ends in combinations(screws, 2)) == pytest.approx(spacings)
    across = 2 * millimetres * shapely.LinearRing(plate.shaped_holes["crank_pivot"]).distance(shapely.Point(0, 0))
    assert opening < across < opening + 1.1
    assert collisions(built.model_dump()) == []


def test_a_steppers_shaft_has_a_d_shaped_hole_in_the_crank():
    built = build(CRANK_ROCKER, motor="nema17", fit=0)
    hole = shapely.Polygon(part(built, "crank").shaped_holes["crank_pivot"])
    assert hole.bounds == pytest.approx((-2.5, -2.5, 2.5, 2))  # 5 in diameter, 4.5 over the flat, which faces the pin
    assert part(build(CRANK_ROCKER, motor="nema17", shaft_flat=0), "crank").shaped_holes == {}


def test_a_motor_turns_to_miss_another_pivot_or_is_refused():
    close = four_bar(35, 12, 40, 30)
    assert collisions(build(close, motor="standard-servo").model_dump()) == []
    assert "motor: however a NEMA 23 motor is turned, its holes run into 'rocker_pivot'" in refusal(
        four_bar(22, 8, 25, 20), motor="nema23", pin_diameter=2
    )


def test_an_outputs_shaft_stands_out_and_has_the_flat_too():
    built = build(FUNCTION, pin_diameter=4, thickness=3, gap=0.5, shaft_flat=0.5)
    lengths = {pin.name: pin.length for pin in built.pins}
    assert lengths == {"crank_pivot": 22.5, "rocker_pivot": 22.5, "crank_pin": 6.5, "rocker_pin": 6.5}
    assert list(part(built, "rocker").shaped_holes) == ["rocker_pivot"]
    assert any("'rocker_pivot' stands out from the back plate" in note for note in built.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"motor": "nema99"}, "motor: should be 'nema17', 'nema23', 'standard-servo' or 'micro-servo'"),
        ({"shaft_flat": 2, "pin_diameter": 3}, "shaft_flat: the flat must be from 0.06 to 1 deep on a shaft of 3"),
        ({"keep_out": [[[0, 0], [1, 1], [1, 0], [0, 1]]]}, "keep_out[0]: crosses or touches itself"),
        ({"keep_out": [box(0, 0, 1, 1)] * 17}, "keep_out: list should have at most 16 items"),
        ({"input_range": (0, math.inf)}, "input_range[1]: should be a finite number"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, message):
    assert message in refusal(CRANK_ROCKER, **options)


def test_a_width_that_is_far_too_great_is_told_one_that_works():
    small = four_bar(70, 12, 60, 50)
    width = float(re.search(r"link_width of (\S+) would work", refusal(small, link_width=10_000))[1])
    assert width >= 6 and collisions(build(small, link_width=width).model_dump()) == []


def test_a_linkage_beyond_all_stock_is_told_about_units_and_scale():
    assert "Check the units, or make it larger with scale_by" in refusal("hoeken", link_width=12)
    assert any("make it larger with scale_by" in note for note in build("hoeken", link_width=0.3).notes)
    assert any("make it smaller with scale_by" in note for note in build(CRANK_ROCKER, units="m").notes)
    assert not any("scale_by" in note for note in build(CRANK_ROCKER).notes)


@pytest.mark.parametrize(("options", "width"), [({}, 9), ({"pin_diameter": 4}, 10)])
def test_with_no_width_the_bars_narrow_to_clear_an_obstacle(options, width):
    built = clear_build(CRANK_ROCKER, [box(-200, -100, 200, -35.2)], **options)  # the crank's pin comes down to -30
    assert built.sizes.link_width == width
    assert (
        "Bars 12 mm wide would suit this linkage, but do not clear the obstacles, so these are narrower." in built.notes
    )


def test_with_a_width_that_does_not_clear_a_note_names_the_part_and_the_obstacle():
    keep_out = [box(300, 0, 310, 10), {"outline": box(-200, -100, 200, -40), "clearance": 5}]
    built = build(CRANK_ROCKER, link_width=12, keep_out=keep_out)
    assert intrusions(built.model_dump(), keep_out) == {("crank", 2), ("coupler", 2)}
    said = [note for note in built.notes if "clear" in note or "keeps out" in note]
    assert said == [f"The link {link!r} does not clear obstacle 2." for link in ("crank", "coupler")]


def test_a_pivot_in_an_obstacle_is_said_to_take_its_plate_there():
    keep_out = [box(90, -30, 110, 2)]
    built = build(CRANK_ROCKER, link_width=12, keep_out=keep_out)
    assert collisions(built.model_dump()) == [] and ("back plate", 1) in intrusions(built.model_dump(), keep_out)
    assert any(note.startswith("The back plate does not clear obstacle 1") for note in built.notes)


def test_a_plate_with_no_room_for_screws_says_so():
    built = build(CRANK_ROCKER, keep_out=[box(-300, -300, 400, 300)])
    assert [plate.mounting_holes for plate in built.plates] == [[], []]
    assert any("no room for two mounting holes" in note for note in built.notes)


def test_a_link_stays_open_around_an_obstacle():
    options = {"link_width": 8, "stroke_deg": (85, 95)}
    solid = shapely.Polygon(part(build(CRANK_ROCKER, **options), "coupler").outline)
    x, y = solid.centroid.coords[0]
    built = clear_build(CRANK_ROCKER, [box(x - 2, y - 2, x + 2, y + 2)], **options)
    assert shapely.Polygon(part(built, "coupler").outline).area < solid.area / 2


def test_an_obstacle_lets_in_the_tracer_and_its_arm_and_nothing_else():
    _, y = CRANK_ROCKER["joints"]["tracer"]
    ceiling = box(-200, y - 5, 200, y + 100)
    assert "The link 'coupler' does not clear obstacle 1." in build(CRANK_ROCKER, keep_out=[ceiling]).notes
    assert clear_build(CRANK_ROCKER, [{"outline": ceiling, "except": ["tracer"]}]).sizes.link_width == 12


def test_a_body_takes_the_place_of_an_arm_that_would_hit():
    x, y = CRANK_ROCKER["joints"]["tracer"]
    lid = CRANK_ROCKER | {"bodies": [{"link": "coupler", "outline": box(x - 10, y - 5, x + 10, y)}]}
    assert "tracer" in part(build(lid), "coupler").holes
    built = clear_build(lid, [box(x - 60, y - 25, x + 50, y - 22)], link_width=10, stroke_deg=(85, 95))
    coupler = part(built, "coupler")
    assert set(coupler.holes) == {"crank_pin", "rocker_pin"} and len(coupler.fixing_holes) == 2
    assert "The body on 'coupler' does not clear obstacle 1." in build(lid, keep_out=[box(x, y - 3, x + 1, y)]).notes


def test_a_crank_keeps_to_its_problems_range_only_if_a_whole_turn_does_not_work():
    assert build(CRANK_ROCKER, input_range=(-40, 0)).stroke_deg is None
    built = clear_build(CRANK_ROCKER, [box(-200, -100, 200, -20)], input_range=(-40, 0))
    assert built.stroke_deg == pytest.approx((50, 90)) and built.sizes.link_width == 12
    joints = {"crank_pivot": [0, 0], "crank_pin": [-50, 0], "block_pivot": [55, 0], "tracer": [-50, 40]}
    slotted = {"mechanism": "slotted-link", "joints": joints, "slot_angle_deg": 0}
    assert build(slotted, link_width=12, input_range=(0, 60)).stroke_deg == pytest.approx((180, 240))


def test_scale_by_scales_the_obstacles_and_the_bodies():
    lid = CRANK_ROCKER | {"bodies": [{"link": "rocker", "outline": box(100, 0, 105, 5)}]}
    built = build(lid, keep_out=[{"outline": box(-200, -100, 200, -36), "clearance": 3}], scale_by=2)
    assert built.sizes.link_width == 12  # twice the 3 that are left on each side of the crank's pin
    assert np.array(built.bodies[0].outline) == pytest.approx(np.array(box(200, 0, 210, 10)))


def test_a_plate_reaches_round_an_obstacle_or_has_a_window_for_it_or_says_that_it_is_cut():
    options = {"link_width": 12, "stroke_deg": (80, 100)}
    (plate,) = clear_build(CRANK_ROCKER, [box(45, -200, 55, 25)], **options).plates
    assert set(plate.holes) == {"crank_pivot", "rocker_pivot"} and not plate.windows
    (plate,) = clear_build(CRANK_ROCKER, [box(48, -2, 52, 2)], **options).plates
    assert [shapely.Polygon(window).bounds for window in plate.windows] == [(48, -2, 52, 2)]
    built = build(CRANK_ROCKER, keep_out=[box(45, -999, 55, 999)], **options)
    assert [(list(plate.holes), len(plate.mounting_holes) > 1) for plate in built.plates] == [
        (["crank_pivot"], True),
        (["rocker_pivot"], True),
    ]
    assert "Obstacles cut the back plate into 2 pieces. Fix each of them to the machine." in built.notes


def test_a_block_becomes_a_roller_where_a_wall_stands_at_the_end_of_its_travel():
    built = clear_build(SLIDER, [box(136, -50, 200, 50)], link_width=12)
    assert shapely.Polygon(built.blocks[0].outline).bounds == pytest.approx((126, -4, 134, 4))
