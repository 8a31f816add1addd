"""Nothing that the user has done is lost, and what is shown is what is used."""

import io
import json
import random
import re

import ezdxf
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.pages import (
    HOOK,
    QUICK,
    Sheet,
    downloaded,
    enter,
    field,
    figure,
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

CENTRES = """() => [...document.querySelectorAll(".board .target")].map((it) => it.getBoundingClientRect())
    .map(({x, y, width, height}) => [x + width / 2, y + height / 2])"""


def length(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def photograph(page, name, size):
    data = io.BytesIO()
    Image.new("RGB", size, "grey").save(data, "png")
    open_file(page, name, data.getvalue(), "image/png")
    expect(page.get_by_text(f"Drag to move {name}")).to_be_visible()


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    for key in ("Control+a", "Control+v"):
        field(page, "Targets").press(key)
    expect(page.get_by_text("The pasted table: ")).to_be_visible()


def test_a_typo_among_the_targets_outlives_a_click_and_a_reload_and_holds_up_the_job(page):
    sheet, text = start(page), "10,10\n15,30\n20,8o\n60,90\n90,70\n110,20"
    field(page, "Targets").press_sequentially(text)
    sheet.click((50, 50))
    press(page, "Solve")
    page.reload()
    expect(field(page, "Targets")).to_have_value(text)
    expect(field(page, "Targets")).to_have_accessible_description(re.compile("Line 3: “8o” is not a number"))
    field(page, "Targets").fill(text.replace("8o", "80"))
    assert request_of(page)["problem"]["points"][2:4] == [[20, 80], [60, 90]]
    press(page, "Clear")
    press(page, "Undo")
    assert len(typed_targets(page)) == 6


def test_a_polygon_is_undone_corner_by_corner_and_a_typed_corner_is_the_one_that_moves(page):
    sheet = start(page)
    sheet.click((140, 20))
    press(page, "Obstacle")
    sheet.click((20, 20), (80, 20), (100, 100))
    press(page, "Undo")
    page.reload()
    assert typed_targets(page) == [[140, 20]]
    sheet = Sheet(page)
    sheet.click((80, 60), (20, 20), (80, 20))
    field(page, "x").fill("100,5")
    sheet.click((80, 60))
    assert request_of(page)["problem"]["constraints"]["keep_out"] == [[[20, 20], [100.5, 20], [80, 60]]]


def test_underlays_outlive_an_undo_and_a_reload_and_a_trace_follows_their_scale(page):
    start(page)
    photograph(page, "first.png", (400, 200))
    expect(page.get_by_text("The underlay has no scale yet")).to_be_visible()
    photograph(page, "second.png", (200, 400))
    press(page, "Undo")
    page.reload()
    expect(page.locator(".underlay image")).to_have_attribute("width", "400")
    Sheet(page).click((40, 40), (100, 60))
    press(page, "Underlay")
    enter(page, {"Width, mm": 50})
    assert typed_targets(page) == [[10, 10], [25, 15]]
    expect(page.get_by_text("The underlay has no scale yet")).to_be_hidden()


def test_a_drawing_keeps_its_true_size_in_other_units_and_a_file_changes_only_what_it_states(page):
    start(page, "A walking leg")
    drawing, text = ezdxf.new(units=ezdxf.units.IN), io.StringIO()
    drawing.modelspace().add_lwpolyline([(0, 0), (4, 0), (4, 2)])
    drawing.write(text)
    press(page, "Underlay")
    open_file(page, "plate.dxf", text.getvalue().encode(), button="Choose a picture…")
    expect(field(page, "Width, mm")).to_have_value("101.6")
    section(page, "Constraints").click()
    enter(page, {"Greatest length": 254})
    for unit in ("none", "in"):
        field(page, "Units").select_option(label=unit)
    expect(field(page, "Width, in")).to_have_value("4")
    limits = request_of(page)["problem"]["constraints"]
    assert (limits["max_length"], limits["ground_pivots"]["y"]) == (10, [pytest.approx(50 / 25.4), None])
    open_file(page, "path.csv", b"x,y\n0,0\n1,2\n3,3\n6,3\n")
    expect(page.get_by_text("path.csv: 4 targets")).to_be_visible()
    assert {name: request_of(page)["problem"][name] for name in ("units", "closed")} == {"units": "in", "closed": True}


@pytest.mark.parametrize(
    "text",
    [
        "crank angle (rad);travel (mm)\n0;0\n0,5;12,5\n1;30\n",
        "angle, output\n0, 0\n30, 12\n60, 30\n",
        "angle (rad), output (rad)\n0, 0\n0.5, 0.2\n1, 0.6\n",
        "x;y\n0;0\n1,5;2\n4;3\n6;1\n0;0\n",
        "x, y, crank, tolerance\n0, 0, 0, 1\n1, 2, , \n4, 3, 90, 2\n",
    ],
)
def test_a_table_reads_alike_when_it_is_pasted_and_when_it_is_opened(page, refusals, text):
    refusals.append(422)  # some of the tables are too short to be a whole problem
    start(page, "A lever that follows another")
    open_file(page, "table.csv", text.encode())
    expect(page.get_by_text("table.csv: ")).to_be_visible()
    opened = request_of(page)
    press(page, "Clear")
    press(page, "A lever that follows another")
    paste(page, text)
    assert request_of(page) == opened


def test_a_visit_to_a_machine_loses_nothing_and_a_files_kind_has_only_its_own_settings(page):
    start(page)
    type_targets(page, HOOK)
    field(page, "Units").select_option("in")
    before = request_of(page)
    field(page, "Kind of job").select_option(label="A suspension")
    enter(page, {"Shock: stroke": 60})
    open_file(page, "axle.csv", b"x,y,length\n-440,30,210\n-441,130,175\n")
    expect(page.get_by_text("axle.csv: 2 targets")).to_be_visible()
    suspension = request_of(page)
    assert suspension["problem"]["timing"] == {"input_values": [210, 175]}
    field(page, "Kind of job").select_option(label="A path")
    assert request_of(page) == before
    field(page, "Kind of job").select_option(label="A suspension")
    assert request_of(page) == suspension
    field(page, "Kind of job").select_option(label="A lid on a gas spring")
    open_file(page, "path.csv", b"x,y\n0,0\n1,2\n3,3\n")
    expect(page.get_by_text("path.csv: 3 targets")).to_be_visible()
    assert request_of(page)["problem"] == {"task": "path", "units": "in", "points": [[0, 0], [1, 2], [3, 3]]}


def test_what_is_done_during_an_outage_takes_effect_afterwards(page, api, job, refusals):
    refusals.append("outage")
    kept = api.post("/kept", json={"source_id": job["designs"][1]["id"], "name": "Offline"}).json()
    page.goto(f"/#/jobs/{job['id']}")
    shown_job(page, api)
    page.context.set_offline(True)
    enter(page, {"Load y, N": -10, "Crank": (crank := round(job["designs"][0]["lengths"]["crank"]) + 0.5)})
    expect(page.get_by_text("The service cannot be reached")).to_be_visible()
    page.context.set_offline(False)
    expect(figure(page, "Peak torque")).to_be_visible()
    expect(field(page, "Hold crank")).to_be_checked()
    expect(length(page, "Crank")).to_have_value(str(crank))

    page.goto("/#/kept?name=offline")
    expect(page.locator(".tile .pin").first).to_be_visible()
    page.context.set_offline(True)
    field(page, "Note").fill("Typed in a tunnel")
    page.context.set_offline(False)
    page.reload()
    expect(field(page, "Note")).to_have_value("Typed in a tunnel")
    assert api.get(f"/kept/{kept['id']}").json()["note"] == "Typed in a tunnel"
    api.delete(f"/kept/{kept['id']}")


def test_a_change_of_output_keeps_a_six_bar_and_a_copy_of_a_refit_has_no_pivots(page, api):
    start(page, "A dwell")
    field(page, "The output").select_option(label="Slides, as a ram")
    assert request_of(page)["problem"]["mechanism"] == "six-bar"
    job = solved(api, {"task": "stroke", "swing_deg": 70, "time_ratio": 1.15}, advice=False)
    page.goto(f"/#/jobs/{job['id']}")
    press(page, "Refit")
    shown_job(page, api, after=job["id"])
    press(page, "Edit a copy")
    expect(field(page, "Swing, °")).to_be_visible()
    assert "constraints" not in request_of(page)["problem"]


def test_edits_holds_and_loads_outlive_a_reload_and_holds_are_kept_by_every_edit(page, api, job):
    design = job["designs"][0]
    page.goto(f"/#/jobs/{job['id']}")
    crank = round(design["lengths"]["crank"]) + 0.5
    enter(page, {"Crank": str(crank).replace(".", ","), "Load y, N": -10})
    expect(field(page, "Hold crank")).to_be_checked()
    error = figure(page, "Largest error").inner_text()
    page.locator(".player .plane").focus()
    for key in ("n", "n", "ArrowUp"):
        page.keyboard.press(key)
    expect(figure(page, "Largest error")).not_to_have_text(error)
    expect(length(page, "Crank")).to_have_value(str(crank))
    expect(page.get_by_text("before your edits")).to_be_visible()
    page.reload()
    expect(figure(page, "Peak torque")).to_be_visible()
    press(page, "Undo")
    expect(figure(page, "Largest error")).to_have_text(error)

    length(page, "Coupler").fill("3x")
    press(page, "Refit")
    expect(length(page, "Coupler")).to_be_focused()
    assert job["id"] in page.url
    page.keyboard.press("Escape")
    press(page, "Refit")
    shown_job(page, api, after=job["id"])
    expect(field(page, "Hold crank")).to_be_checked()
    page.go_back()
    press(page, "Undo")
    expect(field(page, "Hold crank")).not_to_be_checked()


def test_the_parts_follow_an_undo_and_take_another_unit(page, job):
    lengths = job["designs"][0]["lengths"]
    page.goto(f"/#/jobs/{job['id']}")
    enter(page, {"Arm": round(lengths["arm"] + 1)})
    expect(page.get_by_text("Edited", exact=True)).to_be_visible()
    press(page, "Parts and files")
    expect(page.get_by_role("button", name="Take it to a review")).to_have_count(0)
    page.keyboard.press("Control+z")
    expect(page.get_by_role("button", name="Take it to a review")).to_be_visible()
    enter(page, {"Pin diameter": "2,54"})
    expect(page.get_by_role("row").filter(has_text="2.54 mm in diameter").first).to_be_visible()
    for unit in ("m", "cm", "mm", "in"):
        field(page, "The parts' unit").select_option(value=unit)
    expect(page.get_by_role("row").filter(has_text="0.1 in in diameter").first).to_be_visible()
    holes = ezdxf.readfile(downloaded(page, "Cut the parts").path()).modelspace().query("CIRCLE")
    spans = [one.dxf.center.distance(other.dxf.center) for one in holes for other in holes]
    assert min(abs(span - lengths["crank"] / 25.4) for span in spans) < 1e-6


def test_a_design_that_jams_between_its_targets_has_no_error_to_show(page, api):
    job = solved(api, {"points": HOOK[:4], "closed": True, "timing": {"crank_angles_deg": [0, 90, 180, 270]}})
    lengths = job["designs"][0]["lengths"]
    page.goto(f"/#/jobs/{job['id']}")
    enter(page, {"Ground": round(lengths["coupler"] + lengths["rocker"], 1)})
    expect(figure(page, "Largest error")).to_have_text("it jams")
    expect(page.get_by_text("Miss at each target")).to_have_count(0)


def test_a_list_follows_its_jobs_through_an_outage_and_back_keeps_the_place(page, api, refusals):
    refusals.append("outage")
    for number in range(30):
        api.post(
            "/jobs", json={"name": f"Row {number}", "problem": {"points": HOOK}, "search": QUICK | {"evaluations": 1}}
        )
    search = QUICK | {"evaluations": 10**11}
    endless = api.post("/jobs", json={"name": "Row without end", "problem": {"points": HOOK}, "search": search}).json()
    try:
        page.goto("/#/jobs?name=row")
        row = page.get_by_role("row").filter(has_text="Row without end")
        expect(row).to_contain_text("Running")
        page.context.set_offline(True)
        expect(page.get_by_text("The service cannot be reached")).to_be_visible()
    finally:
        api.post(f"/jobs/{endless['id']}/cancel")
        page.context.set_offline(False)
    expect(row).to_contain_text("Cancelled")
    expect(page.get_by_text("The service cannot be reached")).to_have_count(0)
    press(page, "Show more")
    page.get_by_role("link", name="Row 0", exact=True).click()
    expect(page.get_by_role("heading", name="Row 0")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("link", name="Row 0", exact=True)).to_be_in_viewport()


def test_a_job_can_be_stopped_while_seven_tabs_watch_it(window, page, api):
    endless = api.post("/jobs", json={"problem": {"points": HOOK}, "search": QUICK | {"evaluations": 10**11}}).json()
    others = [window.new_page() for _ in range(6)]
    try:
        for tab in (*others, page):
            tab.goto(f"/#/jobs/{endless['id']}")
            expect(tab.get_by_role("button", name="Stop here")).to_be_visible()
        press(page, "Stop here")
        assert shown_job(page, api)["state"] == "cancelled"
    finally:
        api.post(f"/jobs/{endless['id']}/cancel")
        for tab in others:
            tab.close()


def test_a_removed_kept_design_comes_back_with_its_note(page, api, job):
    kept = api.post("/kept", json={"source_id": job["designs"][0]["id"], "name": "Spare", "note": "Mine"}).json()
    page.goto("/#/kept?name=spare")
    press(page, "Remove")
    expect(page.get_by_text("Nothing matches")).to_be_visible()
    press(page, "Undo")
    expect(field(page, "Note")).to_have_value("Mine")
    (back,) = api.get("/kept", params={"name": "spare"}).json()["items"]
    assert back["design"]["metric"] == pytest.approx(kept["design"]["metric"])
    api.delete(f"/kept/{back['id']}")


class Model:
    """What the user believes the draft to be: its targets, a limit, and the texts that were typed wrongly."""

    def __init__(self):
        self.states, self.place, self.author = [{"points": [], "limit": None, "wrong": {}}], 0, None

    @property
    def now(self):
        return self.states[self.place]

    def change(self, author, **changes):
        """Typing in one field is undone as one step."""
        self.place += author is None or author != self.author
        self.states[self.place :] = [self.states[min(self.place, len(self.states) - 1)] | changes]
        self.author = author


@pytest.mark.parametrize("seed", range(2))
def test_after_random_edits_undos_reloads_and_outages_all_agree_and_nothing_typed_is_lost(page, refusals, seed):
    refusals += ["outage", 422]
    rng, model, is_offline = random.Random(seed), Model(), False
    start(page)
    section(page, "Constraints").click()

    def typed(label, name, value, text):
        is_wrong = rng.random() < 0.3
        field(page, label).fill(text + "o" * is_wrong)
        wrong = {other: it for other, it in model.now["wrong"].items() if other != label}
        before = model.now
        changes = {"wrong": wrong | {label: text + "o"}} if is_wrong else {"wrong": wrong, name: value}
        model.change(label, **before | changes)

    for step in range(60):
        act = rng.choice(["type", "limit", "click", "click", "undo", "undo", "redo", "reload", "outage"])
        if act == "type":
            points = [[rng.randrange(20, 140), rng.randrange(10, 90)] for _ in range(rng.randrange(2, 6))]
            typed("Targets", "points", points, "\n".join(f"{x}, {y}" for x, y in points))
        elif act == "limit":
            typed("Greatest length", "limit", (limit := rng.randrange(200, 900)) + 0.5, f"{limit},5")
        elif act == "click":
            box = page.get_by_role("application", name="Drawing area").bounding_box()
            page.mouse.click(box["x"] + 60 + 13 * step, box["y"] + box["height"] - 30 - 14 * (step % 2))
            if not model.now["wrong"]:
                points = request_of(page)["problem"]["points"]
                assert [point for point in points if point in model.now["points"]] == model.now["points"]
                if points != model.now["points"]:  # or else it has selected one
                    model.change(None, **model.now | {"points": points})
        elif act in ("undo", "redo") and 0 <= model.place + (by := 1 if act == "redo" else -1) < len(model.states):
            press(page, act.title())
            model.place, model.author = model.place + by, None
        elif act == "reload" and not is_offline:
            page.reload()
            model.author = None
            section(page, "Constraints").click()
        elif act == "outage":
            page.context.set_offline(is_offline := not is_offline)

        now, problem = model.now, request_of(page)["problem"]
        assert (problem["points"], problem.get("constraints", {}).get("max_length")) == (now["points"], now["limit"])
        expect(page.locator(".board .target")).to_have_count(len(now["points"]))
        drawn, sheet = page.evaluate(CENTRES), Sheet(page)
        assert drawn == [pytest.approx(sheet.pixel(point), abs=1) for point in now["points"]]
        for label, text in now["wrong"].items():
            expect(field(page, label)).to_have_value(text)
        if "Targets" not in now["wrong"]:
            assert typed_targets(page) == now["points"]
        if "Greatest length" not in now["wrong"]:
            assert json.loads(field(page, "Greatest length").input_value().replace(",", ".") or "null") == now["limit"]
