"""Campaigns on a running service."""

import csv
import io
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
import redis

import linkwright
from tests.servers import command, eventually, listening, worker

ANGLE = "problem.constraints.min_transmission_angle_deg"
SIZE = "problem.constraints.max_length"
FIGURES = ["rms_error", "max_error", "size", "material", "min_transmission_angle_deg", "sensitivity"]
FIGURES += ["swept_width", "swept_height", "peak_input_force"]
UNITS = ["error_unit", "length_unit", "force_unit"]
HOSTILE = '=cmd|"<script>alert(1)</script>" $x^{$'


def quick(eight, **fields):
    return {
        "problems": {"eight": eight},
        "search": {"islands": 1, "evaluations": 1500, "designs": 1, "seed": 4},
    } | fields


def ended(client, campaign):
    counts = client.campaign(campaign.id).counts
    return counts["succeeded"] + counts["failed"]


def finished(client, request):
    return client.campaign(client.submit_campaign(request).id, wait_s=math.inf)


def rows_of(client, campaign):
    return list(csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id))))


def captions(report):
    return " ".join(" ".join(re.findall(r"<figcaption>(.*?)</figcaption>", report, re.DOTALL)).split())


def test_a_campaign_gives_statistics_that_follow_from_its_runs(client, http, bare, eight):
    request = quick(eight, name=HOSTILE, problems={HOSTILE: eight}, grid={ANGLE: [10, 50, 89]}, repeats=4)
    request["search"]["target"] = 8
    assert client.check_campaign(request).total == 12
    campaign = client.campaign(client.submit_campaign(request).id, wait_s=math.inf)
    assert (campaign.state, campaign.counts["succeeded"], campaign.counts["failed"]) == ("succeeded", 8, 4)

    rows = list(csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id))))
    assert list(rows[0])[:10] == [
        "job_id",
        "problem",
        ANGLE,
        "repeat",
        "seed",
        "state",
        "value",
        "evaluations",
        "seconds",
        "design_id",
    ]
    assert list(rows[0])[10:] == ["failure", *FIGURES, "value_name", "value_unit", *UNITS]
    assert (rows[0]["problem"], [int(row["seed"]) for row in rows[::3]]) == (f"'{HOSTILE}", [4, 5, 6, 7])
    values = np.array([float(row["value"]) for row in rows[::3]])
    summary = client.campaign_summary(campaign.id)
    loose, _, impossible = summary.cells
    figures = (values.min(), np.median(values), values.mean(), values.std(ddof=1), values.max(), np.mean(values <= 8))
    assert (loose.best, loose.median, loose.mean, loose.std, loose.worst, loose.reached_share) == pytest.approx(figures)
    assert (impossible.runs, impossible.feasible, impossible.infeasible, impossible.best) == (4, 0, 4, None)
    assert summary.comparisons[0].friedman.mean_ranks[2] == 3
    lengths = [list(client.design(cell.best_design_id).lengths.values()) for cell in summary.cells[:2]]
    assert summary.comparisons[0].correlations[0].r == pytest.approx(np.corrcoef(lengths)[0, 1])

    job = client.job(rows[4]["job_id"])
    assert bare(client.wait(client.submit(job.request).id)) == bare(job)
    assert len(list(client.jobs(campaign=campaign.id))) == 12
    report = client.campaign_report(campaign.id)
    assert ("Friedman" in report, "no design" in report, "failed like this" in report) == (False, True, True)
    assert all(cell.best_design_id in report for cell in summary.cells[:2])
    assert report.count("<svg") == report.count("<figure>") >= 4
    assert sum(each.count for each in summary.failures) == 4
    assert "<script" not in report
    assert http.delete(f"/v1/jobs/{job.id}").status_code == 409
    client.delete_campaign(campaign.id)
    assert http.get(f"/v1/jobs/{job.id}").status_code == 404


def test_every_figure_is_that_of_the_design_and_has_the_unit_of_its_problem(client, eight):
    tipper = json.loads((Path(__file__).parents[2] / "examples" / "tipper.json").read_text("utf-8"))["problem"]
    wiper = {"task": "stroke", "swing_deg": 80, "time_ratio": 1.3}
    problems = {"eight": eight | {"units": "in"}, "wiper": wiper, "tipper": tipper}
    campaign = finished(client, {"problems": problems, "search": {"evaluations": 20_000, "seed": 1}})
    cells, rows = client.campaign_summary(campaign.id).cells, rows_of(client, campaign)
    for cell, row in zip(cells, rows, strict=True):
        design = client.design(cell.best_design_id)
        own = vars(design) | {"rms_error": design.error.rms, "max_error": design.error.max}
        own["size"] = max(design.lengths.values())
        expected = {name: own[name] for name in FIGURES if own[name] is not None}
        values = {name: figure.value for name, figure in cell.figures.items()}
        assert values == pytest.approx(expected | {"metric": design.metric})
        assert {name: float(row[name]) for name in FIGURES if row[name]} == pytest.approx(expected)
    headings = [cell.figures["metric"].heading for cell in cells]
    assert headings == ["sum of squared errors (in²)", "sum of squared errors (deg²)", "peak input force (N)"]
    assert [[row[name] for name in ("value_unit", *UNITS)] for row in rows] == [
        ["in^2", "in", "in", ""],
        ["deg^2", "deg", "", ""],
        ["N", "deg", "mm", "N"],
    ]
    report = client.campaign_report(campaign.id)
    assert all(f"<th>{heading}</th>" in report for heading in (*headings, "RMS error (°)", "longest length (in)"))


def test_a_study_of_two_settings_has_a_map_and_draws_the_ends_of_both_fronts(client, eight):
    campaign = finished(client, quick(eight, grid={SIZE: [60, 200], ANGLE: [20, 45, 89]}))
    designs = [client.design(row["design_id"]) for row in rows_of(client, campaign) if row["design_id"]]
    said = captions(client.campaign_report(campaign.id))
    assert "Hatched cells have no design" in said
    assert said.count("No run beats one on the front") == 2
    drawn = [client.design(name) for name in re.findall(r"is design ([\w-]+)", said)]
    assert drawn[0].metric == pytest.approx(min(design.metric for design in designs), rel=1e-4)
    for figure in (lambda design: max(design.lengths.values()), lambda design: -design.min_transmission_angle_deg):
        assert min(map(figure, drawn)) == pytest.approx(min(map(figure, designs)), rel=0.05)  # near copies go


def test_only_cells_of_one_problem_are_ranked_and_only_cells_of_one_metric_share_a_plot(client, eight):
    def report(grid):
        return client.campaign_report(finished(client, quick(eight, grid=grid, repeats=2)).id)

    methods, both = report({"search.population": [2, 4]}), report({"search.population": [2, 4], ANGLE: [20, 40]})
    assert ("Friedman" in methods, "Convergence" in methods) == (True, True)
    assert ("Friedman" in both, "Convergence" in both, "say nothing about" in both) == (False, False, True)
    assert report({"problem.minimise": ["max", "sum_squared"]}).count("<h2>eight</h2>") == 2


def test_a_sampled_campaign_runs_the_values_that_it_lists(client, eight):
    ranges = {ANGLE: {"low": 10, "high": 40}, "search.population": {"low": 2, "high": 5, "whole": True}}
    campaign = finished(client, quick(eight, ranges=ranges, samples=4))
    rows = rows_of(client, campaign)
    assert sorted(row["search.population"] for row in rows) == ["2", "3", "4", "5"]
    for row in rows:
        request = client.job(row["job_id"]).request
        assert request["problem"]["constraints"]["min_transmission_angle_deg"] == float(row[ANGLE])
        assert (
            request["name"] == f"eight, min_transmission_angle_deg {row[ANGLE]}, population {row['search.population']}"
        )
    assert captions(client.campaign_report(campaign.id)).count("of each cell, against") == 2


def test_a_campaign_whose_runs_all_failed_has_failed_and_says_why(embedded_url, tmp_path, eight):
    file = tmp_path / "study.json"
    file.write_text(json.dumps(quick(eight, grid={ANGLE: [88, 89]}, repeats=2)))
    result = command("campaign", "run", file, "--out", tmp_path, url=embedded_url)
    assert (result.returncode, "min_transmission_angle_deg" in result.stderr, "retry" in result.stderr) == (
        1,
        True,
        False,
    )
    with linkwright.Client(embedded_url) as client:
        campaign = client.campaign(re.search(r"Campaign (\w+)", result.stdout)[1])
    assert (campaign.state, sum(each.count for each in campaign.failures)) == ("failed", 4)
    assert {each.code for each in campaign.failures} == {"no_feasible_design"}
    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.index("The campaign failed") < report.index("In the way") < report.index("<table")


@pytest.mark.slow
def test_a_study_reports_wins_convergence_and_the_comparison_with_a_reference(client, eight):
    reference = {"metric": 1000, "parameters": {"ground": 80, "crank": 30, "crank_pivot_x": -90}}
    request = {
        "problems": {"eight": eight | {"constraints": {"defaults": "none"}}, "hook": {"points": eight["points"][:5]}},
        "search": {"method": "yao-de", "population": 20, "designs": 1, "seed": 1},
        "grid": {"search.evaluations": [400, 20_000]},
        "references": {"eight": reference},
        "repeats": 5,
    }
    campaign = client.campaign(client.submit_campaign(request).id, wait_s=math.inf)
    summary = client.campaign_summary(campaign.id)
    assert [(each.wins, each.wins_holm) for each in summary.comparisons] == [([0, 1], [0, 1])] * 2
    cell = summary.cells[1]
    design = client.design(cell.best_design_id)
    own = [design.lengths["ground"], design.lengths["crank"], design.joints["crank_pivot"][0]]
    assert cell.reference_r == pytest.approx(np.corrcoef(own, [80, 30, -90])[0, 1])
    assert cell.improvement == pytest.approx(1 - cell.best / 1000)
    assert summary.cells[3].reference_r is None
    history = linkwright.solve(request["problems"]["eight"], **client.job(design.job_id).request["search"]).history
    converged = next(row.generation for row in history if row.best and row.best <= 1.01 * history[-1].best)
    assert (cell.generations_to_converge, cell.generations) == (converged, 1000)
    report = client.campaign_report(campaign.id)
    assert '<td class="text">Total</td><td>0 (0)</td><td>2 (2)</td>' in report
    assert f"{converged} of 1000" in report
    assert report.count("Correlation with the reference") == 1


def test_huge_campaigns_take_turns_and_let_a_single_job_by(client, eight):
    first, second = (client.submit_campaign(quick(eight, repeats=100_000)) for _ in range(2))
    eventually(lambda: ended(client, first) > 3 and ended(client, second) > 3)
    assert client.solve(eight, evaluations=20_000).state == "succeeded"
    assert len(list(client.jobs(campaign=first.id, state="queued"))) <= 3  # two in the queue, and one in hand
    assert client.campaign_summary(first.id).cells[0].pending > 90_000
    for campaign in (first, second):
        counts = client.cancel_campaign(campaign.id).counts
        assert counts["succeeded"] + counts["cancelled"] == 100_000
        assert "was cancelled" in client.campaign_report(campaign.id)
        client.delete_campaign(campaign.id)


@pytest.mark.slow
def test_a_campaign_survives_a_restart_of_everything_and_a_cancel_can_be_undone(parts, eight):
    settings, request = parts | {"lease_s": 2}, quick(eight, repeats=150)
    with worker(1, **settings), listening("api", **settings) as api:
        client = linkwright.Client(api.url)
        campaign = client.submit_campaign(request)
        eventually(lambda: ended(client, campaign) > 3)
        assert client.cancel_campaign(campaign.id).counts["cancelled"] > 0
        assert client.retry_campaign(campaign.id).state == "running"
        api.kill()
    redis.Redis.from_url(parts["redis_url"]).delete(f"{parts['queue']}.bulk")
    with worker(2, **settings), listening("api", **settings) as api:
        client = linkwright.Client(api.url)
        assert client.campaign(campaign.id, wait_s=90).counts["succeeded"] == 150
        rows = list(csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id))))
    alone = (linkwright.solve(eight, **request["search"] | {"seed": seed}) for seed in range(4, 154))
    assert [float(row["value"]) for row in rows] == [result.designs[0].metric for result in alone]


@pytest.mark.slow
def test_one_command_runs_a_campaign_and_writes_its_report(tmp_path, eight):
    file = tmp_path / "study.json"
    file.write_text(json.dumps(quick(eight, grid={"search.population": [2, 4]}, repeats=2)), "utf-16")
    assert command("campaign", "run", file, "--dry-run").stdout.startswith("4 runs")
    result = command("campaign", "run", file, "--out", tmp_path / "out", home=tmp_path)
    assert result.returncode == 0, result.stderr
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["report.html", "runs.csv", "summary.json"]
    assert "4 succeeded" in command("campaign", "status", home=tmp_path).stdout
