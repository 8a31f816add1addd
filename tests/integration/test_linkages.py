"""Linkages of several loops, through the service and the command."""

import json

import pytest

import linkwright
from linkwright.linkages.classics import CLASSICS
from linkwright.models.problem import Problem
from tests.planted import its_chain, plant_loops
from tests.servers import command

SEARCH = {"seed": 2, "evaluations": 100_000, "migration": {"every": 2}}


def test_a_seed_gives_the_same_eight_bars_in_process_and_on_any_workers(client, bare, eight):
    problem = eight | {"mechanism": ["six-bar", "eight-bar"]}
    job = client.solve(problem, **SEARCH)
    assert bare(job) == linkwright.solve(problem, **SEARCH).designs
    assert {design.mechanism for design in job.designs} == {"six-bar", "eight-bar"}
    assert any(row.migrants_in for row in client.history(job.id))
    assert job.progress.design is None


def test_the_events_show_the_best_design_so_far_and_a_cancel_keeps_one_as_good(client, eight):
    job = client.submit({"problem": eight | {"mechanism": "six-bar"}, "search": {"evaluations": 10**12}})
    shown = next(update.progress.design for update in client.events(job.id) if update.progress.design)
    kept = client.cancel(job.id).designs[0]
    assert shown.mechanism == kept.mechanism == "six-bar"
    assert kept.metric <= shown.metric * (1 + 1e-9)
    assert client.analyze(shown, steps=4).full_rotation


def test_the_archive_finds_a_six_bar_by_its_curve_and_starts_from_it(client):
    planted = plant_loops(5, closed=True, count=30)
    target = 30 * (1e-7 * Problem.parse(planted.problem).size) ** 2
    source = client.solve(planted.problem, seed=0, target=target, designs=1).designs[0]
    assert source.id in [design.id for design in client.designs(mechanism="six-bar", job=source.job_id)]
    points = [[3 * y + 7, 3 * x] for x, y in planted.problem["points"]]
    for mechanism in ("six-bar", {"links": source.links}):
        problem = planted.problem | {"points": points, "mechanism": mechanism}
        assert client.search_designs(problem)[0].error.relative_rms < 1e-5
        warm = client.solve(problem, seed=0, evaluations=4, warm_start={"designs": [source.id]})
        assert warm.designs[0].error.relative_rms < 1e-5
    with pytest.raises(linkwright.InputError, match="is a six-bar, and the problem asks for a four-bar or eight-bar"):
        client.solve(problem | {"mechanism": ["four-bar", "eight-bar"]}, warm_start={"designs": [source.id]})


def test_a_campaign_can_vary_the_mechanism(embedded_url, eight):
    study = {"problems": {"eight": eight}, "search": {"evaluations": 20_000, "seed": 1}, "repeats": 2}
    values = ["four-bar", "six-bar", its_chain(plant_loops(0))]
    with linkwright.Client(embedded_url) as client:
        campaign = client.submit_campaign(study | {"grid": {"problem.mechanism": values}})
        assert client.campaign(campaign.id, wait_s=60).counts["succeeded"] == 6
        found = {design.mechanism for design in client.designs(campaign=campaign.id)}
        assert found == {"four-bar", "six-bar", "custom"}
        assert "six-bar" in client.campaign_report(campaign.id)


def test_every_classic_is_analysed_by_the_service_as_in_process(client):
    for name, classic in CLASSICS.items():
        assert client.analyze(classic.document, steps=6) == client.analyze(name, steps=6)
        assert client.analyze(name, steps=6) == linkwright.analyze(name, steps=6)


def test_the_command_draws_a_classic(tmp_path):
    done = command("analyze", "jansen", "--out", tmp_path / "leg")
    assert done.returncode == 0, done.stderr
    assert {".svg", ".dxf", ".csv"} <= {path.suffix for path in (tmp_path / "leg").iterdir()}


@pytest.mark.parametrize(
    ("given", "found"),
    [("four-bar, six-bar", {"four-bar", "six-bar"}), ("own.json", {"custom"}), ("hoeken", {"custom"})],
)
@pytest.mark.slow
def test_the_command_takes_a_list_a_file_or_a_classic_as_the_mechanism(embedded_url, tmp_path, eight, given, found):
    (tmp_path / "own.json").write_text(json.dumps(its_chain(plant_loops(0))))
    given = tmp_path / given if given.endswith(".json") else given
    request = json.dumps({"problem": eight, "search": SEARCH})
    done = command("solve", "-", "--mechanism", given, "--json", stdin=request, url=embedded_url)
    assert done.returncode == 0, done.stderr
    assert {design["mechanism"] for design in json.loads(done.stdout)["designs"]} == found
