"""Functions, strokes and advice, through the service and the command."""

import json
from xml.etree import ElementTree

import pytest

import linkwright
from tests.servers import command, eventually
from tests.unit.test_choices import EGG
from tests.unit.test_jobs import SQUARES, WIPER

ZIGZAG = {"points": [[10 * step, 30 * (step % 2)] for step in range(10)]}


def test_the_service_gives_the_same_designs_and_notes_as_the_library(client, bare):
    for problem in (ZIGZAG, SQUARES):
        job, result = client.solve(problem, seed=1), linkwright.solve(problem, seed=1)
        assert bare(job) == result.designs
        assert (job.notes, job.suggestions) == (result.notes, result.suggestions)
        assert client.job(job.id).notes == job.notes
    assert client.solve(ZIGZAG, seed=1).notes


def test_the_workers_give_the_same_front_as_the_library_and_store_all_of_it(client, bare):
    problem, search = EGG | {"trade_off": "material"}, {"seed": 1, "effort": 0.5, "advice": False}
    job = client.solve(problem, **search)
    assert bare(job) == linkwright.solve(problem, **search).designs
    assert len(job.designs) == len(list(client.designs(job=job.id))) > 10
    assert set(job.chosen) == {*(f"problem.{name}" for name in problem), *(f"search.{name}" for name in search)}


def test_a_running_trade_off_shows_its_front_and_a_cancel_returns_it(client):
    job = client.submit({"problem": EGG | {"trade_off": "size"}, "search": {"evaluations": 10**10}})
    try:
        shown = eventually(lambda: client.job(job.id).progress.front)
    finally:
        designs = client.cancel(job.id).designs
    assert [point.figure for point in shown] == sorted((point.figure for point in shown), reverse=True)
    assert designs[0].metric <= shown[0].metric * 1.0001
    assert len(designs) > 5
    assert max(designs[-1].lengths.values()) < max(designs[0].lengths.values()) / 3


def test_the_command_prints_and_draws_a_front_and_marks_the_design_to_build(embedded_url, tmp_path):
    (tmp_path / "egg.json").write_text(json.dumps({"problem": EGG, "search": {"seed": 1, "effort": 0.3}}))
    flags = ["--trade-off", "material", "--max-material", 900, "--designs", 4, "--out", tmp_path]
    done = command("solve", tmp_path / "egg.json", *flags, url=embedded_url)
    assert done.returncode == 0, done.stderr
    assert sum("four-bar" in line for line in done.stdout.splitlines()) == 4
    (drawing,) = tmp_path.glob("job-*-front.svg")
    assert "RMS error against material" in drawing.read_text("utf-8")
    assert all(json.loads(file.read_text())["material"] <= 900.001 for file in tmp_path.glob("design-*.json"))
    choice = command("solve", tmp_path / "egg.json", url=embedded_url).stdout
    assert choice.count("This is the one that we would build") == 1
    assert "Design 1: the most accurate." in choice
    assert "width × height" in choice


def test_the_archive_filters_by_task_and_finds_a_stroke(client):
    job = client.solve(WIPER, seed=0, target=0, designs=1)
    assert [design.id for design in client.designs(task="stroke", job=job.id)] == [job.designs[0].id]
    assert not list(client.designs(task="path", job=job.id))
    assert client.search_designs(WIPER)[0].metric == 0


def test_a_campaign_takes_functions_and_strokes_and_gives_no_advice(embedded_url):
    study = {"problems": {"squares": SQUARES, "wiper": WIPER}, "search": {"evaluations": 20_000, "seed": 1}}
    with linkwright.Client(embedded_url) as client:
        campaign = client.submit_campaign(study | {"repeats": 2})
        assert client.campaign(campaign.id, wait_s=60).counts["succeeded"] == 4
        assert "wiper" in client.campaign_report(campaign.id)
        assert not any(client.job(design.job_id).notes for design in client.designs(campaign=campaign.id))


@pytest.mark.parametrize(
    "flags",
    [
        "--swing 90 --time-ratio 1.05",
        "--travel 100 --time-ratio 1.2 --envelope :,-300:",
        "--crank-angles 0,20,40,60 --output-angles 0,8,24,50 --rocking --minimise max",
    ],
)
def test_a_stroke_or_a_function_is_one_line_and_comes_with_its_drawings(embedded_url, tmp_path, flags):
    done = command("solve", *flags.split(), "--seed", 0, "--designs", 1, "--json", "--out", tmp_path, url=embedded_url)
    assert done.returncode == 0, done.stderr
    design = json.loads(done.stdout)["designs"][0]
    assert design["error"]["relative_rms"] < 1e-6
    assert "tracer" not in design["joints"]
    drawings = list(tmp_path.glob(f"design-{design['id']}*.svg"))
    assert len(drawings) > 2
    assert all(ElementTree.parse(drawing).getroot().tag.endswith("svg") for drawing in drawings)
