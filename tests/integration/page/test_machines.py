"""Linkages that are more than a crank and dyads, on the page."""

import json

import pytest
from playwright.sync_api import expect

from tests.any_linkages import any_linkage
from tests.pages import enter, field, figure, number_in, open_file, press, request_of, start

pytestmark = pytest.mark.slow


def assert_it_moves(page):
    pins, poses = page.locator(".player .pin"), []
    for notch in ("0", "130"):
        page.get_by_role("slider", name="Crank").fill(notch)
        poses.append(pins.evaluate_all("(pins) => pins.map((pin) => [pin.cx.baseVal.value, pin.cy.baseVal.value])"))
    assert poses[0] != poses[1]


@pytest.mark.parametrize(
    ("name", "struts"), [("backhoe", 3), ("scissor-lift", 1), ("scotch-yoke", 0), ("stephenson-2", 0)]
)
def test_a_classic_moves_with_its_struts(page, name, struts):
    page.goto(f"/#/classics/{name}")
    assert_it_moves(page)
    expect(page.locator(".player .strut")).to_have_count(struts)


@pytest.mark.parametrize("kind", ["slider", "motor between moving links", "gears", "sprung lever", "spare link"])
def test_an_opened_linkage_moves_bears_a_load_and_can_be_edited(page, kind):
    page.goto("/")
    open_file(page, "machine.json", json.dumps(any_linkage(kind)).encode())
    assert_it_moves(page)
    enter(page, {"Load y, N": -10})
    expect(figure(page, "Peak input force" if kind == "slider" else "Peak torque")).to_be_visible()
    page.locator(".player .plane").focus()
    for key in ("p", "Shift+ArrowUp"):
        page.keyboard.press(key)
    expect(page.get_by_text("Edited", exact=True)).to_be_visible()


def test_a_cylinders_length_is_read_out_and_its_force_is_that_of_the_analysis(page, api):
    analysis = api.post("/analyses", json={"mechanism": "scissor-lift", "load": {"force": [0, -1000]}}).json()
    page.goto("/#/classics/scissor-lift")
    enter(page, {"Load y, N": -1000})
    assert number_in(figure(page, "Peak input force")) == pytest.approx(
        analysis["forces"]["peak_input_force"], rel=0.01
    )
    page.get_by_role("slider", name="Crank").fill("180")
    expect(page.locator(".transport .readout")).to_have_text(f"Input {sum(analysis['input_limits']) / 2:#.4g}")


def test_a_files_masses_loads_and_speed_count_and_stay_on_their_links_through_a_drag(page, api):
    hoeken = next(each for each in api.get("/classics").json()["items"] if each["name"] == "hoeken")
    place, link = hoeken["joints"]["tracer"], next(name for name, on in hoeken["links"].items() if "tracer" in on)
    machine = {name: hoeken[name] for name in ("mechanism", "joints")} | {"units": "cm", "speed_rpm": 300}
    machine |= {
        "masses": [{"link": link, "kg": 2, "at": place}],
        "loads": [{"link": link, "at": place, "force": [9, 0]}],
    }
    peak = api.post("/analyses", json=machine).json()["forces"]["peak_input_force"]
    page.goto("/")
    open_file(page, "fast.json", json.dumps(machine).encode())
    assert number_in(figure(page, "Peak torque")) == pytest.approx(peak, rel=0.01)
    page.get_by_role("slider", name="Crank").fill("130")
    page.locator(".player .plane").focus()
    for key in ("n", "Shift+ArrowUp"):
        page.keyboard.press(key)
    expect(page.get_by_text("Edited", exact=True)).to_be_visible()
    assert number_in(figure(page, "Peak torque")) == pytest.approx(peak, rel=0.1)
    mass, tracer = (page.locator(f".player {part}").get_attribute("cx") for part in (".mass circle", ".tracer"))
    assert float(mass) == pytest.approx(float(tracer), abs=0.1)
    press(page, "Start a job from it")
    assert request_of(page)["problem"]["masses"][0]["kg"] == 2


def test_a_job_does_not_start_from_a_classic_without_a_crank(page):
    start(page)
    expect(field(page, "Mechanism")).to_contain_text("Jansen")
    expect(field(page, "Mechanism")).not_to_contain_text("Backhoe")
