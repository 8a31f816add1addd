"""Watching a search, and working with its designs."""

import json
import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.pages import (
    HOOK,
    QUICK,
    Sheet,
    downloaded,
    enter,
    field,
    figure,
    number_in,
    open_file,
    press,
    reading,
    request_of,
    shown_job,
    solved,
    start,
    type_targets,
)

pytestmark = pytest.mark.slow

SQUARE = [[x, 0] for x in range(0, 100, 25)] + [[100, y] for y in range(0, 100, 25)]
SQUARE += [[100 - x, 100 - y] for x, y in SQUARE]
WIPER = {"task": "stroke", "swing_deg": 70, "time_ratio": 1.15}
FOOT = [[0, 0], [20, 0], [40, 0], [60, 0], [80, 0], [94, 5], [86, 17], [64, 26], [40, 29], [16, 26], [-6, 17], [-14, 5]]


def test_a_joint_of_a_six_bar_is_dragged_and_the_error_follows_until_it_is_undone(page, api):
    job = solved(api, {"points": SQUARE, "closed": True, "mechanism": "six-bar"}, evaluations=40_000, advice=False)
    design = job["designs"][0]
    page.goto(f"/#/jobs/{job['id']}")
    sheet, error, curve = Sheet(page, "Design 1"), figure(page, "Largest error"), page.locator(".curve")
    found, drawn = error.inner_text(), curve.get_attribute("d")
    assert float(found) == pytest.approx(design["error"]["max"], rel=0.01)

    x, y = sheet.pixel(design["joints"]["pin_1"])
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 8, y + 8)
    expect(error).not_to_have_text(found)
    assert curve.get_attribute("d") != drawn
    page.mouse.up()
    assert number_in(error) > float(found)

    press(page, "Undo")
    expect(error).to_have_text(found)
    expect(curve).to_have_attribute("d", drawn)

    field(page, "Crank pivot – pivot 1").hover()
    expect(page.locator(".joint-name").filter(has_text="ivot")).to_have_text(["Crank pivot", "Pivot 1"])


def test_a_typed_length_shows_its_faults_and_is_held_in_a_refit(page, api, job):
    lengths = job["designs"][0]["lengths"]
    page.goto(f"/#/jobs/{job['id']}")
    enter(page, {"Ground": round(lengths["coupler"] + lengths["rocker"])})
    expect(page.locator(".faults")).to_contain_text("The crank cannot make a whole turn.")
    press(page, "Reset")
    expect(page.locator(".faults")).to_be_hidden()

    crank = math.ceil(lengths["crank"])
    enter(page, {"Crank": crank})
    expect(field(page, "Hold crank")).to_be_checked()
    edited = number_in(figure(page, "Largest error"))
    field(page, "Hold ground").check()
    press(page, "Refit")
    [refitted] = shown_job(page, api, after=job["id"])["designs"]
    assert [refitted["lengths"][name] for name in ("crank", "ground")] == pytest.approx(
        [crank, lengths["ground"]], rel=1e-5
    )
    assert refitted["error"]["max"] < edited

    page.go_back()
    expect(field(page, "Crank").and_(page.get_by_role("textbox"))).to_have_value(str(crank))


def test_the_charts_keep_step_and_the_torque_does_the_work_of_the_load(page):
    """In its first pose, Hoeken's tracer runs along x. The transmission angles follow from its lengths."""
    page.goto("/#/classics/hoeken")
    enter(page, {"Load x, N": 30})
    expect(reading(page, "torque")).to_be_visible()
    assert abs(number_in(reading(page, "torque"))) == pytest.approx(30 * number_in(reading(page, "speed")), rel=0.01)
    assert number_in(reading(page, "Transmission")) == pytest.approx(math.degrees(2 * math.asin(1.5 / 2.5)), abs=0.1)

    slider = page.get_by_role("slider", name="Crank")
    slider.fill("180")
    assert number_in(reading(page, "Transmission")) == pytest.approx(math.degrees(2 * math.asin(0.5 / 2.5)), abs=0.1)
    press(page, "Play")
    expect(slider).not_to_have_value("180")


def test_the_peak_torque_of_a_rocking_crank_is_that_of_its_stroke(page, api):
    """At the crank's limits it has no bound. On the stroke it is the load times the function's steepest slope."""
    angles, openings = [0, 15, 30, 45, 60, 75, 90], [0, 5, 12, 22, 36, 55, 80]
    throttle = {"task": "function", "timing": {"crank_angles_deg": angles}, "output_angles_deg": openings}
    job = solved(api, throttle | {"constraints": {"full_rotation": False}}, advice=False)
    assert not job["designs"][0]["full_rotation"]
    page.goto(f"/#/jobs/{job['id']}")
    enter(page, {"Load": 100})
    slopes = np.gradient(openings, angles, edge_order=2)
    assert number_in(figure(page, "Peak torque")) == pytest.approx(100 * slopes.max(), rel=0.05)


def test_a_running_job_shows_its_best_linkage_moving_and_keeps_it_when_stopped(page, api):
    page.emulate_media(reduced_motion="no-preference")
    endless = api.post("/jobs", json={"problem": {"points": HOOK}, "search": QUICK | {"evaluations": 10**11}}).json()
    try:
        page.goto(f"/#/jobs/{endless['id']}")
        expect(figure(page, "Best so far")).to_have_text("Four-bar")
        expect(page.locator(".tracer")).not_to_have_attribute("cx", page.locator(".tracer").get_attribute("cx"))
        press(page, "Stop here")
        assert shown_job(page, api)["state"] == "cancelled"
    finally:
        api.post(f"/jobs/{endless['id']}/cancel")


@pytest.mark.parametrize(
    ("problem", "before", "after"),
    [
        ({"points": HOOK}, {"evaluations": 5000}, {"evaluations": 20_000, "islands": 1}),
        (WIPER, {"evaluations": None, "islands": None, "effort": 0.5}, {"effort": 2, "islands": 6}),
    ],
    ids=["budget", "effort"],
)
def test_more_effort_goes_on_from_the_designs(page, api, problem, before, after):
    job = solved(api, problem, advice=False, **before)
    page.goto(f"/#/jobs/{job['id']}")
    press(page, "More effort")
    search = shown_job(page, api, after=job["id"])["request"]["search"]
    assert search["warm_start"]["designs"] == [design["id"] for design in job["designs"]]
    assert {name: search[name] for name in after} == after
    expect(page.get_by_text(re.compile("It found nothing better|The RMS error fell from"))).to_be_visible()
    expect(page.get_by_role("link", name="an earlier job")).to_have_attribute("href", f"#/jobs/{job['id']}")


def test_a_drawing_is_solved_as_a_curve_and_its_error_there_is_shown(page, api):
    start(page)
    drawing = b'<svg xmlns="http://www.w3.org/2000/svg"><path d="M 0 0 V 100 H 63" stroke="black" fill="none"/></svg>'
    open_file(page, "l.svg", drawing)
    expect(field(page, "A curve: keep to it between the targets")).to_be_checked()
    assert request_of(page)["problem"]["curve"] is True
    press(page, "Solve")
    error = shown_job(page, api)["designs"][0]["error"]
    page.get_by_role("radio").first.check()
    expect(page.get_by_role("columnheader", name="RMS on the curve")).to_be_visible()
    expect(figure(page, "RMS on the curve")).to_contain_text(f"{error['curve_rms']:#.3g}")


def test_a_poor_fit_is_no_success_and_a_note_is_tried_with_its_button(page, api):
    cramped = {"points": FOOT, "closed": True, "units": "mm", "constraints": {"max_length": 45}}
    job = solved(api, cramped, evaluations=None)
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.get_by_text("Poor fit", exact=True)).to_be_visible()
    expect(page.get_by_text("Succeeded")).to_have_count(0)
    page.get_by_role("listitem").filter(has_text="“Greatest length”").get_by_role("button", name="Try it").click()
    tried = shown_job(page, api, after=job["id"])
    assert tried["request"]["problem"]["constraints"]["max_length"] == 90
    assert tried["designs"][0]["error"]["rms"] < job["designs"][0]["error"]["rms"]


def test_a_failure_speaks_in_the_words_of_the_form(page, api):
    limits = {"lengths": {"ground": [1, 2], "crank": [30, 40], "coupler": [1, 2], "rocker": [1, 2]}}
    job = solved(api, {"points": HOOK, "constraints": limits}, evaluations=2000, advice=False)
    assert re.search(r"lengths\.|_", job["failure"]["message"])
    page.goto(f"/#/jobs/{job['id']}")
    message = page.get_by_role("alert").filter(has_text="In the way")
    expect(message).to_contain_text("“")
    assert not re.search(r"lengths\.|_|null", message.inner_text())


def test_the_mirror_image_of_a_design_is_labelled(page, api):
    job = solved(api, {"points": FOOT, "closed": True}, evaluations=100_000, advice=False)
    first, second = (design["joints"]["crank_pivot"] for design in job["designs"])
    assert first == pytest.approx([80 - second[0], second[1]], abs=0.01)
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.get_by_role("row", name="Design 2")).to_contain_text("Mirror image of design 1")


def test_kept_designs_of_two_jobs_are_compared_with_their_obstacles(page, api, job):
    block = [[-20, 20], [-10, 20], [-10, 30], [-20, 30]]
    other = solved(api, {"points": HOOK, "constraints": {"keep_out": [block]}}, name="Beside a block", advice=False)
    for each in (job, other):
        page.goto(f"/#/jobs/{each['id']}")
        shown_job(page, api)
        press(page, "Keep")
        expect(page.get_by_role("button", name="Kept", exact=True)).to_be_visible()
    page.get_by_role("link", name="Kept").click()
    panes = page.get_by_role("figure")
    expect(panes.locator(".tracer")).to_have_count(2)
    expect(panes.filter(has_text="Beside a block").locator(".obstacle")).to_be_visible()
    expect(panes.locator(".obstacle")).to_have_count(1)
    assert page.locator("main img, main b").count() == 0


def test_a_browsers_old_kept_designs_move_to_the_service_and_take_a_note(page, api, job, refusals):
    refusals.append(422)
    entry = {"title": "From last year", "design": job["designs"][1], "problem": job["request"]["problem"]}
    page.goto("/#/jobs")
    page.evaluate(
        "(old) => localStorage.setItem('linkwright.kept', old)",
        json.dumps([entry, entry | {"title": "Torn", "design": {}}]),
    )
    page.goto("/#/kept")
    expect(page.get_by_text("“Torn” is still only in this browser")).to_be_visible()
    tile = page.get_by_role("listitem").filter(has=page.get_by_role("checkbox", name="From last year"))
    with page.expect_response(lambda response: response.request.method == "PATCH"):
        tile.get_by_label("Note").fill("Ask about <i>this</i>")
    (kept,) = api.get("/kept", params={"name": "ask about <i>"}).json()["items"]
    assert (kept["name"], kept["source_id"]) == ("From last year", job["designs"][1]["id"])
    assert [it["title"] for it in json.loads(page.evaluate("localStorage.getItem('linkwright.kept')"))] == ["Torn"]
    page.goto(f"/#/jobs/{job['id']}?design={kept['source_id']}")
    expect(page.get_by_role("button", name="Kept", exact=True)).to_be_visible()
    api.delete(f"/kept/{kept['id']}")


def test_a_downloaded_design_opens_again_with_or_without_its_job(page, job):
    page.goto(f"/#/jobs/{job['id']}?design={job['designs'][1]['id']}")
    enter(page, {"Arm": 30})
    expect(page.get_by_text("Edited")).to_be_visible()
    error = figure(page, "Largest error").inner_text()
    press(page, "Parts and files")
    edited = json.loads(downloaded(page, "Open it again later").path().read_text("utf-8"))

    def reopen(design):
        page.get_by_role("link", name="Draw").click()
        open_file(page, "design.json", json.dumps(design).encode())

    reopen(edited)
    expect(figure(page, "Largest error")).to_have_text(error)
    reopen(edited | {"job_id": None})
    expect(page.get_by_text("Its job is not known here")).to_be_visible()
    expect(field(page, "Arm")).to_have_value("30")
    reopen(job["designs"][1])
    expect(page.get_by_role("radio", name="Design 2")).to_be_checked()


def test_a_copy_redrawn_at_another_size_finds_the_original_in_the_archive_and_starts_from_it(page, api, job):
    page.goto(f"/#/jobs/{job['id']}")
    press(page, "Edit a copy")
    expect(page.locator("summary").filter(has_text="Constraints")).to_have_text("Constraints")
    type_targets(page, [[100 * x, 100 * y] for x, y in HOOK])
    press(page, "Search the archive")
    expect(page.get_by_role("heading", name="Match 1")).to_be_visible()
    press(page, "Solve from these")
    assert shown_job(page, api)["request"]["search"]["warm_start"]["designs"]
