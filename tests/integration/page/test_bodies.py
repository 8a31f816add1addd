"""Bodies, widths and obstacles that let a joint in, on the page."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.pages import HOOK, Sheet, downloaded, drag, press, shown_job, solved

pytestmark = pytest.mark.slow

FOOT = {"link": "coupler", "outline": [[-27, 38], [-21, 38], [-24, 46]]}
ZONE = {"outline": [[-45, -90], [35, -90], [35, -80], [-45, -80]], "except": ["tracer"], "clearance": 1}


@pytest.fixture(scope="module")
def carrying(api):
    problem = {"points": HOOK, "units": "mm", "bodies": [FOOT], "constraints": {"keep_out": [ZONE], "link_width": 2}}
    return solved(api, problem, seed=1)


def test_a_copy_keeps_its_bodies_and_its_obstacles_settings_while_their_corners_are_edited(page, api, carrying):
    page.goto(f"/#/jobs/{carrying['id']}")
    expect(page.locator(".obstacle.admitting").first).to_be_visible()
    expect(page.locator(".true-width").first).to_be_attached()
    press(page, "Edit a copy")
    press(page, "Obstacle")
    Sheet(page).drag((35, -80), (45, -70))
    page.locator("summary", has_text="Regions").click()
    corners = page.get_by_role("textbox", name="Obstacles")
    corners.fill(corners.input_value().replace("-45", "-50"))
    press(page, "Solve")

    problem = shown_job(page, api, after=carrying["id"])["request"]["problem"]
    [zone] = problem["constraints"]["keep_out"]
    assert (problem["bodies"], zone["except"], zone["clearance"]) == ([FOOT], ["tracer"], 1)
    assert np.array(zone["outline"]) == pytest.approx(np.array([[-50, -90], [35, -90], [45, -70], [-50, -80]]), abs=1)


def test_a_body_outlasts_a_drag_and_a_refit(page, api, carrying):
    page.goto(f"/#/jobs/{carrying['id']}")
    page.get_by_role("slider", name="Crank").press("End")
    box = page.locator(".sketchpad .pin, .window .pin").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    with page.expect_request("**/v1/checks") as check:
        drag(page, (x, y), (x + 3, y), (x + 6, y))
    assert len(json.loads(check.value.post_data)["design"]["bodies"]) == 1
    press(page, "Refit")

    job = shown_job(page, api, after=carrying["id"])
    assert job["request"]["problem"]["bodies"] == [FOOT]
    assert job["request"]["problem"]["constraints"]["keep_out"] == [ZONE]


def test_a_designs_report_is_downloaded(page, carrying):
    page.goto(f"/#/jobs/{carrying['id']}")
    page.get_by_text("Parts and files").click()
    assert "carries a body" in downloaded(page, "Take it to a review").path().read_text("utf-8")
