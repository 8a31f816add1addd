"""The web page, in a real browser."""

import math
import re
import shutil

import ezdxf
import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import PATIENCE_S, listening, missing

HOOK = [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29]]
QUICK = {"seed": 1, "islands": 1, "evaluations": 20_000, "designs": 2}
MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        missing("Chromium")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def window(browser, embedded_url):
    options = {"base_url": embedded_url, "viewport": {"width": 1200, "height": 800}, "reduced_motion": "reduce"}
    with browser.new_context(**options) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        yield context


@pytest.fixture
def page(window):
    """A new tab. It fails the test if a script throws, or if the content security policy has to block something."""
    faults = []
    with window.new_page() as page:
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def api(browser, embedded_url):
    with httpx.Client(base_url=f"{embedded_url}/v1", trust_env=False, timeout=70) as api:
        yield api


@pytest.fixture(scope="module")
def job(api):
    """One that has ended, with markup for its name and its tag."""
    request = {"name": MARKUP, "tags": [MARKUP], "problem": {"points": HOOK}, "search": QUICK}
    return api.get(f"/jobs/{api.post('/jobs', json=request).json()['id']}?wait=60").json()


def field(page, label):
    return page.get_by_label(label, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def typed_points(page):
    return [[float(part) for part in line.split(",")] for line in field(page, "Points").input_value().splitlines()]


def type_points(page, points):
    field(page, "Points").fill("\n".join(f"{x}, {y}" for x, y in points))


def open_editor(page):
    """Returns where the drawing area's top left corner is."""
    page.goto("/")
    expect(page.locator(".sketchpad .tick").first).to_be_visible()
    box = field(page, "Drawing area").bounding_box()
    return box["x"], box["y"]


def drag(page, corner, *pixels):
    page.mouse.move(corner[0] + pixels[0][0], corner[1] + pixels[0][1])
    page.mouse.down()
    for x, y in pixels[1:]:
        page.mouse.move(corner[0] + x, corner[1] + y)
    page.mouse.up()


def shown_job(page, api):
    expect(page.get_by_text("Succeeded")).to_be_visible()
    return api.get("/jobs/" + re.search(r"#/jobs/([\w-]+)", page.url)[1]).json()


def drop(page, name, text):
    make = "([name, text]) => { const t = new DataTransfer(); t.items.add(new File([text], name)); return t; }"
    field(page, "Drawing area").dispatch_event("drop", {"dataTransfer": page.evaluate_handle(make, [name, text])})


def test_a_drawn_path_is_solved_animated_and_downloaded_as_dxf(page, api, tmp_path):
    page.emulate_media(reduced_motion="no-preference")
    corner = open_editor(page)
    for pixel in [(200, 400), (280, 300), (400, 260), (520, 300), (580, 400)]:
        drag(page, corner, pixel)
    drawn = typed_points(page)
    press(page, "Solve")

    solved = shown_job(page, api)
    assert len(drawn) == 5
    assert drawn[0][1] < drawn[1][1] < drawn[2][1], "y is up"
    assert solved["request"]["problem"]["points"] == drawn

    tracer = page.locator(".tracer")
    expect(tracer).not_to_have_attribute("cx", tracer.get_attribute("cx"))

    with page.expect_download() as download:
        press(page, "Download DXF")
    download.value.save_as(tmp_path / "parts.dxf")
    holes = [circle.dxf.center for circle in ezdxf.readfile(tmp_path / "parts.dxf").modelspace().query("CIRCLE")]
    assert download.value.suggested_filename == f"design-{solved['designs'][0]['id']}.dxf"
    crank = solved["designs"][0]["lengths"]["crank"]
    assert any(math.isclose(one.distance(other), crank) for one in holes for other in holes)


def test_a_sketch_that_returns_to_its_start_is_a_closed_path_and_a_dragged_box_bounds_the_pivot(page):
    corner = open_editor(page)
    press(page, "Sketch")
    turn = [math.tau * step / 16 for step in range(17)]
    drag(page, corner, *[(400 + 120 * math.cos(angle), 300 + 120 * math.sin(angle)) for angle in turn])
    points = typed_points(page)
    centre = [sum(values) / len(points) for values in zip(*points, strict=True)]
    radii = [math.dist(point, centre) for point in points]
    assert min(radii) > 0.95 * max(radii)
    expect(page.get_by_label("Closed: return")).to_be_checked()

    press(page, "Crank pivot")
    drag(page, corner, (520, 180), (280, 420))
    box = page.locator('[role=group][aria-label="Crank pivot"] input')
    expected = [middle + side * max(radii) for middle in centre for side in (-1, 1)]
    assert [float(part.input_value()) for part in box.all()] == pytest.approx(expected, abs=0.03 * max(radii))

    press(page, "Undo")
    expect(box.first).to_have_value("")
    assert typed_points(page) == points


def test_errors_appear_beside_their_field(page):
    open_editor(page)
    press(page, "Solve")
    expect(field(page, "Points")).to_have_accessible_description(re.compile("at least two points"))

    type_points(page, HOOK)
    field(page, "Greatest length").fill("1,5")
    press(page, "Solve")
    expect(field(page, "Greatest length")).to_have_accessible_description(re.compile("Use a decimal point"))

    field(page, "Greatest length").fill("")
    section = page.get_by_text("Lengths and travel")
    section.click()
    field(page, "Crank").get_by_label("from").fill("5")
    field(page, "Crank").get_by_label("to").fill("2")
    section.click()
    press(page, "Solve")
    expect(field(page, "Crank")).to_have_accessible_description(re.compile("low bound 5 is above the high bound 2"))
    expect(field(page, "Crank").get_by_label("from")).to_be_focused()
    expect(field(page, "Greatest length")).to_have_accessible_description("")


def test_markup_in_a_name_stays_text_in_every_view(page, job):
    views = {f"/#/jobs/{job['id']}": MARKUP, "/#/jobs": "Jobs", "/#/archive?name=onerror": "Archive"}
    for address, title in views.items():
        page.goto(address)
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        expect(page.get_by_text(MARKUP).last).to_be_visible()
        assert page.locator("main img, main b").count() == 0


def test_an_ambiguous_dropped_file_is_read_once_its_columns_are_chosen(page):
    open_editor(page)
    drop(page, "leg.csv", "knee X,knee Y,ankle X,ankle Y\n0,9,1,2\n2,8,5,4\n5,9,8,3\n4,7,9,-1\n")
    expect(page.get_by_role("alert").filter(has_text="ankle X")).to_be_visible()
    field(page, "Columns").fill("3,4")
    field(page, "Columns").press("Tab")
    expect(page.get_by_text("leg.csv: 4 points")).to_be_visible()
    assert typed_points(page) == [[1, 2], [5, 4], [8, 3], [9, -1]]


def test_a_path_is_drawn_corrected_solved_and_scrubbed_from_the_keyboard(page, api):
    open_editor(page)
    field(page, "Drawing area").focus()
    for key in ["Enter", "ArrowRight", "ArrowUp", "Enter", "ArrowRight", "Enter", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    first, second, third, _ = typed_points(page)
    for key in ["p", "Delete", "ArrowRight", "Control+Enter"]:
        page.keyboard.press(key)

    points = shown_job(page, api)["request"]["problem"]["points"]
    assert points[:2] == [first, second]
    assert [(x > third[0], y) for x, y in points[2:]] == [(True, third[1])]

    tracer = page.locator(".tracer")
    before = tracer.get_attribute("cx")
    page.get_by_role("slider", name="Crank").press("PageUp")
    expect(tracer).not_to_have_attribute("cx", before)


def test_a_running_job_shows_its_progress_and_keeps_its_best_when_cancelled(page, api):
    endless = api.post("/jobs", json={"problem": {"points": HOOK}, "search": QUICK | {"evaluations": 10**11}}).json()
    try:
        page.goto(f"/#/jobs/{endless['id']}")
        figures = page.get_by_role("definition")
        expect(figures.last).to_have_text(re.compile(r"\d"))
        expect(figures.first).not_to_have_text(figures.first.inner_text())
        press(page, "Cancel")
        expect(page.get_by_text("Cancelled", exact=True)).to_be_visible()
        expect(page.locator(".tracer")).to_be_visible()
    finally:
        api.post(f"/jobs/{endless['id']}/cancel")


def test_a_link_opens_its_design_and_a_narrow_screen_holds_the_comparison(page, job):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/#/jobs/{job['id']}?design={job['designs'][1]['id']}")
    expect(page.get_by_role("radio", name="Design 2")).to_be_checked()
    press(page, "Side by side")
    expect(page.locator(".tracer")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_copy_redrawn_at_another_size_finds_the_original_in_the_archive_and_starts_from_it(page, api, job):
    page.goto(f"/#/jobs/{job['id']}")
    press(page, "Edit a copy")
    expect(field(page, "Greatest length")).to_have_value("")
    type_points(page, [[100 * x, 100 * y] for x, y in HOOK])
    press(page, "Search the archive")
    expect(page.get_by_role("radio", name="Match 1")).to_be_checked()
    press(page, "Solve from these")
    assert shown_job(page, api)["request"]["search"]["warm_start"]["designs"]


def test_a_campaign_lists_its_cells_and_leads_to_their_best_designs(page, api):
    study = {"name": MARKUP, "problems": {MARKUP: {"points": HOOK}}, "search": QUICK}
    api.post("/campaigns", json=study | {"grid": {"problem.mechanism": ["four-bar", "crank-slider"]}})
    page.goto("/#/campaigns")
    page.get_by_role("link", name=MARKUP).click()
    row = page.get_by_role("row").filter(has_text="crank-slider")
    row.get_by_role("button", name="Show").click()
    expect(page.get_by_role("heading", name="Design 1: crank-slider")).to_be_visible()


@pytest.fixture
def keyed_url(browser, tmp_path):
    with listening("serve", "--workers", 1, home=tmp_path, api_keys="the-key") as service:
        yield service.url


def test_a_service_with_keys_asks_for_one_until_it_is_right_and_gets_it_with_every_call(keyed_url, page):
    page.goto(keyed_url)
    field(page, "API key").fill("another key")
    press(page, "Continue")
    expect(field(page, "API key")).to_have_accessible_description("The service does not know that key.")
    field(page, "API key").fill("the-key")
    press(page, "Continue")

    type_points(page, HOOK[:3])
    press(page, "Solve")
    with page.expect_download() as download:
        press(page, "Download SVG")
    assert "<svg" in download.value.path().read_text("utf-8")


@pytest.mark.parametrize(
    "problem",
    [
        {"task": "stroke", "swing_deg": 70, "time_ratio": 1.15},
        {"task": "function", "timing": {"crank_angles_deg": [0, 30, 60]}, "output_angles_deg": [0, 12, 30]},
        {"points": HOOK, "constraints": {"ground_pivots": {"x": [None, None], "y": [50, None]}}},
    ],
)
def test_a_job_without_points_or_with_open_bounds_is_shown_and_listed(page, api, problem):
    posted = api.post("/jobs", json={"problem": problem, "search": QUICK}).json()
    page.goto(f"/#/jobs/{posted['id']}")
    expect(page.locator(".pin").first).to_be_visible()
    page.goto("/#/jobs")
    expect(page.locator(f"a[href$='{posted['id']}']")).to_be_visible()
