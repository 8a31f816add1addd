"""Whole jobs, from an empty page to downloaded parts, with the mouse and the keyboard alone."""

import csv
import itertools
import json
import math
import zipfile
from pathlib import Path

import ezdxf
import pytest
from playwright.sync_api import expect

from tests.pages import downloaded, enter, field, figure, press, shown_job, start

EXAMPLES = Path(__file__).parents[3] / "examples"


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))["problem"]


def flat(nested):
    return [value for item in nested for value in (flat(item) if isinstance(item, list) else [item])]


def choose_sizes(page, pin, width, thickness):
    press(page, "Parts and files")
    enter(page, {"Pin diameter": pin, "Link width": width, "Thickness": thickness})
    expect(page.get_by_role("row", name="Crank 1").first).to_contain_text(f"× {width} × {thickness} mm")
    expect(page.get_by_role("img", name="The layers from the back")).to_be_visible()


def assert_cut_to(download, design, pin):
    """Each of the design's lengths lies between two holes of the pin's size."""
    circles = ezdxf.readfile(download.path()).modelspace().query("CIRCLE")
    holes = [circle.dxf.center for circle in circles if pin <= 2 * circle.dxf.radius <= 1.05 * pin]
    spans = [one.distance(other) for one, other in itertools.combinations(holes, 2)]
    for name, length in design["lengths"].items():
        if "tracer" not in name and name != "arm" and name.count("pivot") < 2:
            assert any(math.isclose(span, length, rel_tol=1e-6) for span in spans), name


def test_a_hood_hinge_is_drawn_round_its_wheel_arch_and_cut(page, api):
    wanted = example("hood-hinge")
    sheet = start(page, "A hinge")
    for point, turn in zip(wanted["points"], [0, 25, 35], strict=True):  # each pose starts as the one before it
        sheet.click(point)
        for _ in range(turn // 5):
            page.keyboard.press("r")
    press(page, "Region")
    sheet.drag((-260, -160), (-20, -20))
    field(page, "Region for").select_option(label="Moving pins")
    sheet.drag((-200, -60), (60, 0))
    press(page, "Obstacle")
    [arch] = wanted["constraints"]["keep_out"]
    sheet.click(*arch, arch[0])
    press(page, "Body")
    sheet.drag((0, 0), (90, 10))
    expect(page.get_by_text("Crank pin, Rocker pin")).to_be_visible()
    press(page, "Solve")

    job = shown_job(page, api)
    problem, design = job["request"]["problem"], job["designs"][0]
    assert flat(problem["points"]) == pytest.approx(flat(wanted["points"]), abs=1.5)
    assert problem["orientations_deg"] == wanted["orientations_deg"]
    assert flat(problem["constraints"]["keep_out"]) == pytest.approx(flat(arch), abs=1.5)
    for axis, sides in wanted["constraints"]["ground_pivots"].items():
        assert problem["constraints"]["ground_pivots"][axis] == pytest.approx(sides, abs=1.5)
    assert problem["constraints"]["joints"].keys() == {"crank_pin", "rocker_pin"}
    assert problem["constraints"]["full_rotation"] is False
    [lid] = problem["bodies"]
    assert flat(lid["outline"]) == pytest.approx([0, 0, 90, 0, 90, 10, 0, 10], abs=1.5)
    expect(figure(page, "Largest error")).to_have_text("exact")

    page.get_by_role("slider", name="Crank").press("End")
    carried, last = page.locator(".body:not(.wanted)"), page.locator(".body.wanted").last
    assert carried.bounding_box() == pytest.approx(last.bounding_box(), abs=0.5)

    choose_sizes(page, pin=4, width=12, thickness=3)
    assert_cut_to(downloaded(page, "Cut the parts"), design, pin=4)


@pytest.mark.slow
def test_a_walking_leg_is_drawn_with_a_steady_stance_and_printed(page, api):
    wanted = example("walker")
    sheet = start(page, "A walking leg")
    sheet.click(*wanted["points"])
    sheet.plane.press("Escape")
    sheet.select_within((-60, -4), (60, 4))
    enter(page, {"Tolerance, mm": 0.75, "Crank from, °": 0, "Crank to, °": 180})
    sheet.plane.press("Escape")
    sheet.select_within((-65, 5), (65, 40))
    enter(page, {"Tolerance, mm": 8, "Weight": 0.1})
    page.get_by_text("Search", exact=True).click()
    enter(page, {"Seed": 1})
    press(page, "Solve")

    job = shown_job(page, api)
    problem, design = job["request"]["problem"], job["designs"][0]
    assert flat(problem["points"]) == pytest.approx(flat(wanted["points"]), abs=0.3)
    for name in ("mechanism", "closed", "weights", "tolerances"):
        assert problem[name] == wanted[name]
    assert problem["timing"]["crank_angles_deg"] == wanted["timing"]["crank_angles_deg"]
    assert min(design["joints"][pivot][1] for pivot in design["links"]["ground"]) > 49.99

    choose_sizes(page, pin=4, width=12, thickness=3)
    assert_cut_to(downloaded(page, "Cut the parts"), design, pin=4)
    with zipfile.ZipFile(downloaded(page, "Print the parts").path()) as solids:
        assert solids.read("3D/3dmodel.model").count(b"<object ") > len(design["links"])


def test_a_wiper_is_stated_in_two_numbers_and_its_parts_are_listed(page, api):
    start(page, "A stroke")
    enter(page, {"Swing, °": 70, "Time ratio": 1.15})
    expect(page.get_by_text("Four-bar, exact")).to_be_visible()
    page.keyboard.press("Control+Enter")

    design = shown_job(page, api)["designs"][0]
    expect(figure(page, "Output's stroke")).to_have_text("70.00°")
    expect(figure(page, "Time ratio")).to_have_text("1.150")
    expect(figure(page, "Least transmission")).to_have_text("39.4°")

    choose_sizes(page, pin=5, width=14, thickness=4)
    assert_cut_to(downloaded(page, "Cut the parts"), design, pin=5)
    rows = list(csv.reader(downloaded(page, "Order the pins").path().read_text("utf-8-sig").splitlines()))
    assert sum("5 mm in diameter" in row[-1] for row in rows) == 4
