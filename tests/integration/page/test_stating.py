"""Stating a job on the drawing board."""

import io
import json
import math
import re

import ezdxf
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.pages import (
    HOOK,
    Sheet,
    enter,
    field,
    open_file,
    press,
    request_of,
    section,
    shown_job,
    solved,
    start,
    type_targets,
    typed_targets,
)

pytestmark = pytest.mark.slow

CURVE_PASSES = """([x, y]) => [...document.querySelectorAll(".curve")].some(
    curve => curve.isPointInStroke(new DOMPoint(x, y).matrixTransform(curve.getScreenCTM().inverse())))"""


def preview(page):
    return page.locator(".preview").get_by_role("status")


def test_a_preview_follows_a_dragged_target_and_leaves_no_job(page, api):
    jobs = api.get("/jobs").json()
    sheet = start(page)
    drawn = [[20, 20], [40, 60], [80, 70], [120, 60], [140, 20]]
    sheet.click(*drawn)
    assert typed_targets(page) == drawn

    def curve_passes(point):
        page.wait_for_function(CURVE_PASSES, arg=sheet.pixel(point))

    curve_passes((80, 70))
    page.mouse.move(*sheet.pixel((80, 70)))
    page.mouse.down()
    page.mouse.move(*sheet.pixel((80, 80)))
    curve_passes((80, 80))
    page.mouse.up()
    expect(preview(page)).to_contain_text("Four-bar, exact")
    assert [job["id"] for job in api.get("/jobs").json()["items"]] == [job["id"] for job in jobs["items"]]


def test_a_sketch_that_returns_is_closed_and_a_box_dragged_out_of_the_window_is_open(page):
    sheet = start(page)
    press(page, "Sketch")
    turn = [math.tau * step / 12 for step in range(13)]
    sheet.drag(*[(80 + 30 * math.cos(angle), 40 + 30 * math.sin(angle)) for angle in turn])
    assert [math.dist(point, (80, 40)) for point in typed_targets(page)] == pytest.approx(
        [29.5] * len(typed_targets(page)), abs=0.8
    )
    expect(page.get_by_label("Closed: return")).to_be_checked()

    press(page, "Region")
    sheet.drag((20, 80), (140, 125))
    assert request_of(page)["problem"]["constraints"] == {"ground_pivots": {"x": [20, 140], "y": [80, None]}}
    page.keyboard.press("Control+z")
    assert "constraints" not in request_of(page)["problem"]


def test_a_line_keeps_the_other_targets_and_clear_keeps_nothing(page):
    page.goto("/")
    press(page, "Example: Steady walker")
    before = request_of(page)
    field(page, "Kind of job").select_option(label="A straight line")
    expect(page.get_by_text("The 14 others are kept")).to_be_visible()
    field(page, "Kind of job").select_option(label="A walking leg")
    assert request_of(page) == before

    section(page, "Search").click()
    enter(page, {"Seed": 7})
    section(page, "Search").click()
    expect(section(page, "Search")).to_contain_text("1 set")
    press(page, "Clear")
    press(page, "A path")
    assert request_of(page) == {"problem": {"task": "path", "units": "mm", "points": []}}
    expect(page.locator("summary").filter(has_text=re.compile(r"\d set"))).to_have_count(0)


def test_a_pasted_table_may_have_a_heading_and_a_function_is_dragged_in_its_graph(page):
    start(page, "A hinge")
    field(page, "Targets").fill("x, y, angle\n0, 0, 0\n-10, 60, 25\n-45, 110, 60")
    problem = request_of(page)["problem"]
    assert (problem["points"], problem["orientations_deg"]) == ([[0, 0], [-10, 60], [-45, 110]], [0, 25, 60])

    field(page, "Kind of job").select_option(label="A lever that follows another")
    graph = Sheet(page, "Graph of the function")
    graph.click((0, 0), (80, 60), (40, 20))
    graph.drag((40, 20), (40, 40))
    enter(page, {"Tolerance, °": 0.5})
    problem = request_of(page)["problem"]
    assert (problem["timing"]["crank_angles_deg"], problem["output_angles_deg"]) == ([0, 40, 80], [0, 40, 60])
    assert problem["tolerances"] == [None, 0.5, None]


def test_an_own_linkage_says_at_once_whether_it_moves_and_is_fitted(page, api, refusals):
    refusals.append(422)
    sheet = start(page)
    field(page, "Mechanism").select_option(label="My own linkage")
    sheet.drag((20, 20), (20, 40))
    sheet.drag((20, 40), (80, 60))
    sheet.drag((80, 60), (100, 20))
    expect(preview(page)).to_contain_text(re.compile("cannot drive it.*freedoms too many.*Pin 2 joins nothing"))
    press(page, "Pivot")
    sheet.click((100, 20))
    expect(preview(page)).to_contain_text(re.compile("It moves: the crank turns fully.*needs a tracer"))
    press(page, "Tracer")
    sheet.drag((50, 50), (40, 80))

    press(page, "Move")
    sheet.click((100, 20))
    press(page, "Delete")
    press(page, "Slide")
    sheet.drag((80, 60), (120, 60))
    expect(preview(page)).to_have_text(re.compile(r"It moves: the crank turns fully[^.]*\.\d°\.$"))
    type_targets(page, HOOK[:4])
    section(page, "Search").click()
    enter(page, {"Seed": 1, "Evaluations": 20000})
    press(page, "Solve")
    design = shown_job(page, api)["designs"][0]
    assert design["links"] == {
        "ground": ["crank_pivot"],
        "crank": ["crank_pivot", "crank_pin"],
        "link_1": ["crank_pin", "pin_1", "tracer"],
    }
    assert [(slide["joint"], slide["link"]) for slide in design["slides"]] == [("pin_1", "ground")]


def test_a_classic_is_laid_on_the_targets(page):
    start(page)
    type_targets(page, [[1000, 0], [1100, 0], [1050, 30]])
    field(page, "Mechanism").select_option(label="Jansen's leg")
    expect(preview(page)).to_contain_text("It moves")
    own = request_of(page)["problem"]["mechanism"]
    assert len(own["links"]) == 8
    assert math.dist(own["joints"]["tracer"], (1050, 15)) < 60


def test_a_drawing_lies_under_the_job_at_its_own_scale_and_a_photograph_is_measured(page):
    start(page)
    press(page, "Underlay")
    drawing, text = ezdxf.new(units=ezdxf.units.IN), io.StringIO()
    drawing.modelspace().add_lwpolyline([(1, 1), (5, 1), (5, 3), (1, 3)], close=True)
    drawing.write(text)
    open_file(page, "plate.dxf", text.getvalue().encode(), button="Choose a picture…")
    expect(field(page, "Width, mm")).to_have_value("101.6")
    box, sheet = page.locator(".underlay").bounding_box(), Sheet(page)
    corners = [box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]]
    assert corners == pytest.approx([*sheet.pixel((25.4, 76.2)), *sheet.pixel((127, 25.4))], abs=2.5)

    photograph = io.BytesIO()
    Image.new("RGB", (400, 200), "grey").save(photograph, "png")
    open_file(page, "bench.png", photograph.getvalue(), "image/png", button="Choose a picture…")
    expect(field(page, "Width, mm")).to_have_value("200")
    press(page, "Measure")
    Sheet(page).drag((50, 50), (150, 50))
    enter(page, {"True length, mm": 30})
    assert float(field(page, "Width, mm").input_value()) == pytest.approx(60, rel=0.01)


def test_errors_appear_beside_their_field(page, refusals):
    refusals.append(422)
    start(page)
    press(page, "Solve")
    expect(field(page, "Targets")).to_have_accessible_description(re.compile("at least two targets"))

    type_targets(page, HOOK)
    section(page, "Constraints").click()
    field(page, "Greatest length").fill("1,500")
    press(page, "Solve")
    expect(field(page, "Greatest length")).to_have_accessible_description(re.compile("could be 1.500 or 1500"))

    field(page, "Greatest length").fill("")
    section(page, "Lengths and travel").click()
    field(page, "Crank").get_by_label("from").fill("5")
    field(page, "Crank").get_by_label("to").fill("2")
    section(page, "Lengths and travel").click()
    press(page, "Solve")
    expect(field(page, "Crank")).to_have_accessible_description(re.compile("low bound 5 is above the high bound 2"))
    expect(field(page, "Crank").get_by_label("from")).to_be_focused()
    expect(field(page, "Greatest length")).to_have_accessible_description("")


def test_a_declared_constraint_and_objective_have_their_fields_and_a_copy_has_only_what_was_chosen(page, api):
    start(page)
    type_targets(page, HOOK)
    for title in ("Accuracy and timing", "Making it"):
        section(page, title).click()
    field(page, "Tolerance for all").fill("0.5")
    field(page, "Minimise").select_option(label="The material")
    field(page, "Most material").fill("80")
    stated = request_of(page)
    press(page, "Solve")
    job = shown_job(page, api)
    assert job["designs"][0]["metric"] == job["designs"][0]["material"] <= 80
    expect(page.get_by_text("We would build this one")).to_be_visible()
    press(page, "Edit a copy")
    expect(field(page, "Targets")).to_be_visible()
    assert request_of(page) == stated | {"search": {"seed": job["request"]["search"]["seed"]}}


def test_a_saved_job_without_a_record_of_what_was_chosen_opens_without_its_defaults(page, api):
    job = solved(api, {"points": HOOK, "constraints": {"max_length_ratio": 8}})
    page.goto("/")
    open_file(page, "job.json", json.dumps(job | {"chosen": None}).encode())
    expect(field(page, "Targets")).to_be_visible()
    assert request_of(page)["problem"]["constraints"] == {"max_length_ratio": 8}


def test_an_ambiguous_dropped_file_is_read_once_its_columns_are_chosen(page, refusals):
    refusals.append(422)
    page.goto("/")
    text = "knee X,knee Y,ankle X,ankle Y\n0,9,1,2\n2,8,5,4\n5,9,8,3\n4,7,9,-1\n"
    make = "text => { const t = new DataTransfer(); t.items.add(new File([text], 'leg.csv')); return t; }"
    page.locator(".start").dispatch_event("drop", {"dataTransfer": page.evaluate_handle(make, text)})
    expect(page.get_by_role("alert").filter(has_text="ankle X")).to_be_visible()
    field(page, "Columns").fill("3,4")
    field(page, "Columns").press("Tab")
    expect(page.get_by_text("leg.csv: 4 targets")).to_be_visible()
    assert typed_targets(page) == [[1, 2], [5, 4], [8, 3], [9, -1]]


def test_a_path_is_drawn_corrected_solved_and_scrubbed_from_the_keyboard(page, api):
    start(page).plane.focus()
    for key in ["Enter", "ArrowRight", "ArrowUp", "Enter", "ArrowRight", "Enter", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    first, second, third, _ = typed_targets(page)
    for key in ["p", "Delete", "ArrowRight", "Control+Enter"]:
        page.keyboard.press(key)

    points = shown_job(page, api)["request"]["problem"]["points"]
    assert points[:2] == [first, second]
    assert [(x > third[0], y) for x, y in points[2:]] == [(True, third[1])]

    tracer = page.locator(".tracer")
    before = tracer.get_attribute("cx")
    page.get_by_role("slider", name="Crank").press("PageUp")
    expect(tracer).not_to_have_attribute("cx", before)
