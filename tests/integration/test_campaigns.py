"""Campaigns on a running service."""

import csv
import io
import json
import math

import numpy as np
import pytest
import redis

import linkwright
from tests.servers import command, eventually, listening, worker

ANGLE = "problem.constraints.min_transmission_angle_deg"
HOSTILE = '=cmd|"<script>alert(1)</script>" $x^{$'


def quick(eight, **fields):
    return {
        "problems": {"eight": eight},
        "search": {"islands": 1, "evaluations": 1500, "designs": 1, "seed": 4},
    } | fields


def ended(client, campaign):
    counts = client.campaign(campaign.id).counts
    return counts["succeeded"] + counts["failed"]


def test_a_campaign_gives_statistics_that_follow_from_its_runs(client, http, bare, eight):
    request = quick(eight, name=HOSTILE, problems={HOSTILE: eight}, grid={ANGLE: [10, 50, 89]}, repeats=4)
    request["search"]["target"] = 8
    assert client.check_campaign(request).total == 12
    campaign = client.campaign(client.submit_campaign(request).id, wait_s=math.inf)
    assert (campaign.state, campaign.counts["succeeded"], campaign.counts["failed"]) == ("succeeded", 8, 4)

    rows = list(csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id))))
    assert list(rows[0]) == [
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
    assert report.count("<svg") == 4
    assert "<script" not in report
    assert http.delete(f"/v1/jobs/{job.id}").status_code == 409
    client.delete_campaign(campaign.id)
    assert http.get(f"/v1/jobs/{job.id}").status_code == 404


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
    assert len(list(client.jobs(campaign=first.id, state="queued"))) <= 2
    assert client.campaign_summary(first.id).cells[0].pending > 90_000
    for campaign in (first, second):
        counts = client.cancel_campaign(campaign.id).counts
        assert counts["succeeded"] + counts["cancelled"] == 100_000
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
