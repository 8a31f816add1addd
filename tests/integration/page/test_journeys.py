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
from shapely import Polygon

from tests.pages import (
    Sheet,
    downloaded,
    enter,
    field,
    figure,
    job_id,
    number_in,
    press,
    reading,
    request_of,
    section,
    shown_job,
    start,
)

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


@pytest.mark.slow
def test_a_cabinet_door_is_drawn_and_clears_its_cabinet(page, api, refusals):
    refusals.append(422)  # previews of what is half stated
    wanted = example("cabinet-door")
    start(page, "A hinge")
    rows = (f"{x}, {y}, {turn}" for (x, y), turn in zip(wanted["points"], wanted["orientations_deg"], strict=True))
    field(page, "Targets").press_sequentially("\n".join(rows))
    page.get_by_text("Making it").click()
    enter(page, {"Link width": 18})
    for _ in range(2):
        press(page, "Zoom out")
    sheet = Sheet(page)
    press(page, "Body")
    sheet.drag((5, 0), (25, 400))
    press(page, "Region")
    sheet.drag((-260, 150), (-25, 355))
    field(page, "Region for").select_option(label="Moving pins")
    sheet.drag((-50, 35), (-12, 360))
    section(page, "Regions and obstacles").click()
    cabinet = wanted["constraints"]["keep_out"][0]
    field(page, "Obstacles").press_sequentially("\n".join(f"{x}, {y}" for x, y in cabinet))
    press(page, "Solve")

    design = shown_job(page, api)["designs"][0]
    assert design["keep_out"] == [cabinet]
    poses = api.post("/analyses", json=design | {"steps": 720}).json()["poses"]
    low, high = design["input_range"]
    corners, first = [complex(*corner) for corner in design["bodies"][0]["outline"]], design["joints"]
    for joints in (pose["joints"] for pose in poses if low <= pose["input_value"] <= high):
        pin, other, old_pin, old_other = (
            complex(*it[name]) for it in (joints, first) for name in ("crank_pin", "rocker_pin")
        )
        door = [pin + (corner - old_pin) * (other - pin) / (old_other - old_pin) for corner in corners]
        assert not Polygon([(at.real, at.imag) for at in door]).intersects(Polygon(cabinet))
    expect(page.locator(".player .body:not(.wanted)")).to_be_visible()


@pytest.mark.slow
def test_a_hatch_gets_its_gas_spring(page, api):
    start(page, "A lid on a gas spring")
    enter(page, {"The lever turns by, °": 80, "Spring: closed": 305, "Spring: stroke": 220})
    sheet = Sheet(page)
    sheet.click((380, 15))
    enter(page, {"Mass, kg": "18,5", "x": 400})
    Sheet(page).click((760, 0))
    enter(page, {"x": 800})
    expect(page.locator(".preview")).to_contain_text("input")
    press(page, "Solve")

    job = shown_job(page, api)
    problem, design = job["request"]["problem"], job["designs"][0]
    assert (problem["output_angles_deg"], problem["input"]) == ([0, 80], "crank_pin")
    assert [(mass["kg"], mass["at"]) for mass in problem["masses"]] == [(18.5, [400, 15])]
    assert design["joints"]["crank_pin"] == [800, 0]
    assert number_in(figure(page, "Peak input force")) == pytest.approx(design["peak_input_force"], rel=0.02)
    for part in (".strut-body", ".mass", ".hand"):
        expect(page.locator(f".player {part}")).to_be_attached()
    field(page, "Force at").select_option(label="Spring base")
    page.get_by_role("slider", name="Crank").press("End")
    spring, length = design["struts"]["spring"], number_in(reading(page, "Spring's length"))
    closing = (305 + 220 - length) / 220
    assert number_in(reading(page, "Force at spring base")) == pytest.approx(
        spring["force"] * (1 + 0.35 * closing), rel=0.01
    )


@pytest.mark.slow
def test_a_strut_and_a_mass_are_drawn_on_a_plain_lever(page, api, refusals):
    refusals.append(422)
    start(page, "A lever on a cylinder")
    sheet = Sheet(page)
    for place in ((950, 250), (1075, -260)):
        sheet.click(place)
        press(page, "Delete")
    assert not {"struts", "masses", "input"} & request_of(page)["problem"].keys()
    sheet.click((1200, 200))
    enter(page, {"Mass, kg": 500})
    Sheet(page).drag((1400, -300), (800, 0))
    field(page, "Driven by").select_option(label="Strut")
    enter(page, {"Strut: closed": 600, "Strut: stroke": 550})
    press(page, "Solve")
    assert shown_job(page, api)["designs"][0]["input"] == "strut"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["A suspension", "A dwell"])
def test_a_kind_is_solved_as_it_starts(page, api, kind):
    start(page, kind)
    section(page, "Search").click()
    enter(page, {"Seed": 1, "Effort": "0,2"})
    press(page, "Solve")
    job = shown_job(page, api)
    assert job["designs"][0]["error"]["relative_rms"] < 0.02
    stated = {name: job["request"]["problem"].get(name) for name in ("timing", "struts", "input", "output_angles_deg")}
    press(page, "Edit a copy")
    expect(field(page, "Targets")).to_be_visible()
    again = api.post("/jobs", json=request_of(page) | {"search": {"evaluations": 1}}).json()["request"]["problem"]
    assert {name: again.get(name) for name in stated} == stated


@pytest.mark.slow
def test_a_leg_is_chosen_from_a_front(page, api):
    sheet = start(page, "A walking leg")
    sheet.click(*example("walker")["points"][::2])
    field(page, "Mechanism").select_option(label="Four-bar")
    section(page, "Accuracy and timing").click()
    field(page, "Trade it against").select_option(label="The longest length")
    press(page, "Solve")

    front = Sheet(page, "The front")
    designs = api.get(f"/jobs/{job_id(page)}").json()["designs"]
    rank = len(designs) // 2
    place = front.pixel([max(designs[rank]["lengths"].values()), designs[rank]["error"]["rms"]])
    page.mouse.move(*place)
    expect(page.get_by_role("img", name=f"Design {rank + 1}", exact=True).locator(".tracer")).to_be_visible()
    page.mouse.click(*place)
    expect(page.get_by_role("heading", name=f"Design {rank + 1}: four-bar")).to_be_visible()
    page.reload()
    assert number_in(figure(page, "RMS error")) == pytest.approx(designs[rank]["error"]["rms"], rel=0.01)


@pytest.mark.slow
def test_one_constraint_is_studied_from_a_drawing(page, api):
    page.goto("/")
    press(page, "Example: Figure eight")
    press(page, "Study")
    field(page, "Vary").select_option(label="Least transmission")
    field(page, "Values").press_sequentially("20, 42,5 60x")
    press(page, "Start the study")
    expect(page.get_by_text("“60x” is not a number")).to_be_visible()
    field(page, "Values").press("Backspace")
    page.reload()
    press(page, "Start the study")
    expect(page.get_by_text("1 of 1")).to_have_count(3)
    cells = api.get(f"/campaigns/{page.url.rpartition('/')[2]}/summary").json()["cells"]
    assert [list(cell["parameters"].values()) for cell in cells] == [[20], [42.5], [60]]
    page.get_by_role("row").filter(has_text="60.0°").get_by_role("button", name="Show").click()
    expect(figure(page, "Least transmission")).to_have_text("60.0°")
