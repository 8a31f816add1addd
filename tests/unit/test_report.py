"""The report on a design. Most tests use a parallelogram, whose coupler only translates, on a circle of radius 50."""

import gzip
import json
import math
from pathlib import Path

import pytest
from lxml import html

import linkwright
from linkwright import InputError
from linkwright.models.constraints import RULES
from tests.servers import command

ANGLES = [60, 90, 120]
PIN = [25, 50 * math.sin(math.radians(60))]
JOINTS = {"crank_pivot": [0, 0], "rocker_pivot": [100, 0], "crank_pin": PIN, "rocker_pin": [125, PIN[1]]}
DESIGN = {"mechanism": "four-bar", "joints": JOINTS | {"tracer": [75, PIN[1] + 40]}, "crank_angles_deg": ANGLES}
POINTS = [[50 + 50 * math.cos(math.radians(angle)), 40 + 50 * math.sin(math.radians(angle))] for angle in ANGLES]
CEILING = [[-200, 120], [300, 120], [300, 150], [-200, 150]]


def job_of(name=None, bodies=None, **constraints):
    problem = {"points": POINTS, "units": "mm", "tolerances": 0.5, "bodies": bodies}
    problem["constraints"] = {"full_rotation": False} | constraints
    return {"request": {"name": name, "problem": problem, "search": {"seed": 77}}, "designs": [DESIGN]}


def rows_of(page):
    cells = ([cell.text_content() for cell in row] for row in html.fromstring(page).iter("tr"))
    return {first: rest for first, *rest in cells}


def text_of(page):
    return " ".join(html.fromstring(page).text_content().split())


@pytest.fixture(scope="module")
def page():
    tray = {"link": "coupler", "outline": [[60, PIN[1] + 40], [90, PIN[1] + 40], [75, PIN[1] + 55]]}
    limits = {"max_length": 130, "lengths": {"crank": [45, 70]}, "crank_pivot": {"x": [-3, 9], "y": [-8, 8]}}
    job = job_of('<script>alert("x")</script> {{ 7 * 7 }}', [tray], keep_out=[CEILING], link_width=12, **limits)
    return linkwright.report(job, load={"force": [0, -10]}, hole_tolerance=0.1)


def test_each_requirement_has_its_limit_its_figure_and_its_margin(page):
    rows = rows_of(page)
    assert rows["Least transmission"] == ["at least 30°", "60°", "30°"]
    assert rows["Greatest length"] == ["at most 130 mm", "100 mm", "30 mm"]
    assert rows["Greatest length ratio"] == ["at most 10", "2", "8"]
    assert rows["Length of crank"] == ["45 mm to 70 mm", "50 mm", "5 mm"]
    assert rows["Distance of crank_pivot inside its box"][-1] == "3 mm"
    assert rows["Distance from obstacle 1"][-1] == "15 mm"  # the tray's top rises to 50 + 55
    assert "meets every requirement" in text_of(page)


def test_the_torque_is_that_of_the_load_at_the_cranks_pin_over_the_stroke_alone(page):
    [torque] = (cells for name, cells in rows_of(page).items() if name.startswith("Crank torque"))
    assert torque == ["250 N·mm"]  # 10 N, at 50 cos 60°


def test_it_has_the_dimensions_the_parts_and_the_seed(page):
    drawing = html.fromstring(page).xpath("//g[@data-part='dimensions']/text/text()")
    assert {"50 mm", "100 mm", f"{math.hypot(50, 40):.3f} mm"} <= set(drawing)
    assert ["crank", "62 × 12"] in [[row[0].text, row[1].text[:7]] for row in _parts(page)]
    assert rows_of(page)["not recorded"][0] == "77"


def _parts(page):
    return [row[1:] for row in html.fromstring(page).xpath("//tr[td[1]='link']")]


def test_users_text_stays_text_and_nothing_is_fetched(page):
    document = html.fromstring(page)
    assert document.findtext(".//h1") == '<script>alert("x")</script> {{ 7 * 7 }}'
    assert not document.xpath("//script | //link | //img | //*[@src]")
    assert all(value.startswith("#") for value in document.xpath("//@*[contains(name(), 'href')]"))


@pytest.mark.slow
def test_the_names_of_joints_and_links_stay_text():
    joint, link = "<i>$\\x$&", "</svg><b>"
    joints = {joint if name == "rocker_pin" else name: at for name, at in DESIGN["joints"].items()}
    links = {"ground": ["crank_pivot", "rocker_pivot"], "crank": ["crank_pivot", "crank_pin"]}
    links |= {"coupler": ["crank_pin", joint, "tracer"], link: ["rocker_pivot", joint]}
    page = linkwright.report(job_of(), DESIGN | {"mechanism": "custom", "joints": joints, "links": links})
    assert not html.fromstring(page).xpath("//i | //b")
    assert f"Peak force on {joint}" in rows_of(page) and link in rows_of(page)


@pytest.mark.slow
def test_a_design_that_breaks_a_limit_and_cannot_be_built_says_both():
    page = linkwright.report(job_of(max_length=60, link_width=40), "jansen")
    assert rows_of(page)["Greatest length"][-1] == "-5.7 mm"  # Jansen's longest is 65.7
    assert rows_of(page)["Link width"] == ["40 mm", "broken", "–"]
    assert "does not meet the request" in text_of(page) and "No parts can be made" in text_of(page)


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(Path(__file__).parents[1].glob("releases/*/sqlite.answers.json.gz")))
def test_designs_of_earlier_releases_have_a_report(file):
    jobs = json.loads(gzip.decompress(file.read_bytes()))["ended"]["/v1/jobs?tag=ended"]["items"]
    by_task = {job["request"]["problem"]["task"]: job for job in jobs if job["designs"]}
    assert len(by_task) == 3
    for job in by_task.values():
        page = linkwright.report(job)
        assert "meets every requirement" in text_of(page)
        assert rows_of(page)[job["designs"][0]["id"]][0] == str(job["request"]["search"]["seed"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"task": "stroke", "swing_deg": 70, "time_ratio": 1.15}, "turn back and forth through 70°"),
        ({"task": "stroke", "mechanism": "crank-slider", "travel": 8, "time_ratio": 1.1, "units": "in"}, "8 in"),
        ({"task": "function", "timing": {"crank_angles_deg": [0, 30, 60]}, "output_angles_deg": [0, 9, 25]}, "25°"),
        ({"mechanism": "six-bar", "points": POINTS}, RULES["stackable"].label),
    ],
)
def test_every_kind_of_job_has_a_report(problem, words):
    text = text_of(linkwright.report(linkwright.solve(problem, seed=1, designs=1, advice=False)))
    assert words in text and "meets every requirement" in text and "strays by at most" in text


@pytest.mark.parametrize(
    ("job", "options", "field"),
    [
        ({"designs": [DESIGN]}, {}, "job"),
        (job_of() | {"designs": []}, {}, "job"),
        (job_of(), {"load": {"force": [0, 0]}}, "load"),
        (job_of(), {"hole_tolerance": -1}, "hole_tolerance"),
    ],
)
def test_bad_input_is_refused_by_its_field(job, options, field):
    with pytest.raises(InputError) as refusal:
        linkwright.report(job, **options)
    assert refusal.value.errors[0]["field"] == field


@pytest.mark.slow
def test_the_command_writes_the_page_of_a_jobs_file(tmp_path):
    (file := tmp_path / "lift.json").write_text(json.dumps(job_of()))
    assert command("report", file, "--force", "0,-4", "--out", tmp_path, home=tmp_path).returncode == 0
    assert "100 N·mm" in (tmp_path / "report-lift.html").read_text("utf-8")
    assert "its job is not known" in command("report", "jansen", home=tmp_path).stderr
