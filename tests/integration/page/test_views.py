"""Every view: from its link, on a narrow screen, with hostile names, behind a key, and as axe-core judges it."""

import json
import math
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.pages import (
    HOOK,
    LAPTOP,
    MARKUP,
    QUICK,
    TABLET,
    downloaded,
    enter,
    field,
    figure,
    press,
    shown_job,
    solved,
    type_targets,
)
from tests.servers import listening, missing

pytestmark = pytest.mark.slow

AXE = Path(__file__).parents[3] / ".tools" / "axe" / "node_modules" / "axe-core" / "axe.min.js"
TIMING = {"crank_angles_deg": [0, 30, 60]}
OVAL = [[2 * math.cos(math.tau * step / 60), math.sin(math.tau * step / 60)] for step in range(60)]
PROBLEMS = {
    "path": {"points": HOOK, "constraints": {"ground_pivots": {"x": [None, None], "y": [50, None]}}},
    "line": {"task": "line", "mechanism": "slotted-link", "start": [0, 0], "end": [4, 0]},
    "motion": {"task": "motion", "points": HOOK[:3], "orientations_deg": [0, 10, 30]},
    "turning function": {"task": "function", "timing": TIMING, "output_angles_deg": [0, 12, 30]},
    "sliding function": {"task": "function", "mechanism": "any", "timing": TIMING, "output_travels": [0, 12, 30]},
    "swing": {"task": "stroke", "mechanism": "slotted-link", "swing_deg": 60, "time_ratio": 2},
    "travel": {"task": "stroke", "mechanism": "crank-slider", "travel": 80, "time_ratio": 1.1},
    "timed": {"points": HOOK[:3], "timing": {"crank_angles_deg": [0, None, 90]}, "tolerances": [1, None, 2]},
    "dense": {"points": OVAL, "closed": True, "mechanism": "six-bar", "constraints": {"max_detour": 0.5}},
}


@pytest.fixture(scope="module")
def campaign(api):
    study = {"name": MARKUP, "problems": {MARKUP: {"points": HOOK}}, "search": QUICK}
    posted = api.post("/campaigns", json=study | {"grid": {"problem.mechanism": ["four-bar", "crank-slider"]}}).json()
    return api.get(f"/campaigns/{posted['id']}?wait=60").json()


def test_every_kind_of_job_opens_from_its_link_and_its_copy_asks_the_same(page, api):
    for name, problem in PROBLEMS.items():
        job = solved(api, problem, name=name, advice=False, evaluations=5000)
        page.goto(f"/#/jobs/{job['id']}")
        shown_job(page, api)
        expect(page.locator(".target, .output-mark").first).to_be_attached()
        assert "NaN" not in page.locator("main").inner_html(), name
        press(page, "Edit a copy")
        expect(field(page, "Name")).to_have_value(name)
        copy = json.loads(page.get_by_label("Request", exact=True).input_value())
        again = api.post("/jobs", json=copy).json()
        assert again["request"]["problem"] == job["request"]["problem"]
    page.goto("/#/jobs")
    for name in PROBLEMS:
        expect(page.get_by_role("link", name=name, exact=True).first).to_be_visible()


def test_markup_in_a_name_stays_text_in_every_view(page, job, campaign):
    views = {
        f"/#/jobs/{job['id']}": MARKUP,
        "/#/jobs": "Jobs",
        "/#/archive?name=onerror": "Archive",
        "/#/campaigns": "Campaigns",
        f"/#/campaigns/{campaign['id']}": MARKUP,
    }
    for address, title in views.items():
        page.goto(address)
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        expect(page.get_by_text(MARKUP).last).to_be_visible()
        assert page.locator("main img, main b").count() == 0
    page.get_by_role("row").filter(has_text="crank-slider").get_by_role("button", name="Show").click()
    expect(page.get_by_role("heading", name="Design 1: crank-slider")).to_be_visible()


def test_a_link_opens_its_design_and_narrow_screens_hold_the_whole_table(page, job):
    page.goto(f"/#/jobs/{job['id']}?design={job['designs'][1]['id']}")
    expect(page.get_by_role("radio", name="Design 2")).to_be_checked()
    press(page, "Side by side")
    expect(page.locator(".tracer")).to_have_count(2)
    for width in (768, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert (
            page.get_by_role("region", name="Designs").evaluate("table => table.scrollWidth - table.clientWidth") == 0
        )


def serious_faults(page):
    if not AXE.exists():
        missing("axe-core")
    page.evaluate(AXE.read_text("utf-8"))
    rules = (rule for rule in page.evaluate("axe.run()")["violations"] if rule["impact"] in ("serious", "critical"))
    return {rule["id"]: [node["html"] for node in rule["nodes"]] for rule in rules}


@pytest.mark.parametrize("size", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_axe_finds_no_serious_fault_in_any_view(page, api, job, campaign, size):
    faults = {}

    def judge(view, landmark):
        expect(landmark.first).to_be_visible()
        expect(page.locator("[aria-busy]")).to_have_count(0)
        faults.update({(view, rule): nodes for rule, nodes in serious_faults(page).items()})
        assert page.evaluate("document.documentElement.scrollWidth") == size["width"], view

    page.set_viewport_size(size)
    page.goto("/")
    judge("start", page.get_by_role("link", name="Jansen's leg"))
    press(page, "Example: Hood hinge")
    for summary in page.locator(".panel summary").filter(visible=True).all():
        summary.click()
    field(page, "Drawing area").press("n")
    for tool in ("Targets", "Region", "Obstacle", "Linkage", "Underlay"):
        judge(tool, page.locator(".previewed .pin"))
        press(page, tool)
    press(page, "Clear")
    press(page, "Example: Throttle")
    judge("function", page.locator(".previewed .pin"))
    field(page, "Kind of job").select_option(label="A lid on a gas spring")
    field(page, "Drawing area").press("n")
    judge("machine", page.locator(".previewed .strut-body"))
    press(page, "Solve")
    judge("its design", page.locator(".player .hand"))
    press(page, "Study")
    judge("study", field(page, "Values"))
    front = solved(api, {"points": HOOK, "trade_off": "size"}, designs=6, advice=False)
    page.goto(f"/#/jobs/{front['id']}")
    judge("front", page.locator(".player .tracer"))

    page.goto(f"/#/jobs/{job['id']}")
    enter(page, {"Ground": round(sum(job["designs"][0]["lengths"][name] for name in ("coupler", "rocker")))})
    judge("design", page.locator(".faults li"))
    page.get_by_role("button", name="Keep", exact=True).or_(page.get_by_role("button", name="Kept")).click()
    press(page, "Side by side")
    judge("side by side", page.get_by_role("figure"))
    press(page, "Motion")
    press(page, "Reset")
    press(page, "Parts and files")
    judge("parts", page.locator(".piece"))
    press(page, "Edit a copy")
    press(page, "Search the archive")
    judge("matches", page.get_by_role("heading", name="Match 1"))

    failed = solved(api, {"points": HOOK, "tolerances": 0.1, "constraints": {"max_length": 2}}, evaluations=2000)
    endless = api.post("/jobs", json={"problem": {"points": HOOK}, "search": QUICK | {"evaluations": 10**11}}).json()
    try:
        page.goto(f"/#/jobs/{endless['id']}")
        judge("running", figure(page, "Best so far"))
    finally:
        api.post(f"/jobs/{endless['id']}/cancel")
    views = {
        f"jobs/{failed['id']}": page.get_by_text("No design meets"),
        "classics/shaper": page.locator(".block"),
        "kept": page.locator(".player .tracer"),
        "jobs": page.get_by_role("region", name="Jobs"),
        "archive": page.locator(".tile .pin"),
        "campaigns": page.get_by_role("region", name="Campaigns"),
        f"campaigns/{campaign['id']}": page.get_by_role("button", name="Show", exact=True),
        "nowhere": page.get_by_text("There is no page"),
    }
    for address, landmark in views.items():
        page.goto(f"/#/{address}")
        judge(address, landmark)
    assert faults == {}


@pytest.fixture
def keyed_url(browser, tmp_path):
    with listening("serve", "--workers", 1, home=tmp_path, api_keys="the-key") as service:
        yield service.url


def test_a_service_with_keys_asks_for_one_until_it_is_right_and_gets_it_with_every_call(keyed_url, page, refusals):
    refusals.append(401)
    page.goto(keyed_url)
    field(page, "API key").fill("another key")
    press(page, "Continue")
    expect(field(page, "API key")).to_have_accessible_description("The service does not know that key.")
    assert serious_faults(page) == {}
    field(page, "API key").fill("the-key")
    press(page, "Continue")

    press(page, "A path")
    type_targets(page, HOOK[:3])
    press(page, "Solve")
    press(page, "Parts and files")
    assert "<svg" in downloaded(page, "Show it moving").path().read_text("utf-8")
