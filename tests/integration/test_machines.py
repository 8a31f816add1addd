"""Jobs with struts and forces, through the command, the workers, campaigns and the archive."""

import csv
import io
import json
import math
from pathlib import Path

import pytest

import linkwright
from tests.servers import command

EXAMPLES = Path(__file__).parents[2] / "examples"
FLAGS = {
    "hatch": "--lever 760,0 --swing 75 --mass 24@380,15 --strut 285:485 --strut-force 100:1200 --progression 1.35 "
    "--strut-base 40:500,-260:-40 --strut-end 80:650,-35:-35",
    "tipper": "--lever 2000,0 --swing 45 --mass 1100@950,250 --strut 710:1210 "
    "--strut-base 250:1900,-400:-120 --strut-end 300:1800,-60:-60",
}


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))


@pytest.mark.parametrize("name", FLAGS)
@pytest.mark.slow
def test_flags_state_the_job_of_an_example_and_its_design_is_analysed(embedded_url, tmp_path, name):
    solved = command("solve", "--units", "mm", *FLAGS[name].split(), "--json", "--out", tmp_path, url=embedded_url)
    design = json.loads(solved.stdout)["designs"][0]
    expected = linkwright.solve(example(name)["problem"], seed=1, advice=False).designs[0].peak_input_force
    assert design["peak_input_force"] == pytest.approx(expected, rel=1e-3)
    assert (tmp_path / f"design-{design['id']}-forces.svg").exists()
    analysis = json.loads(command("analyze", design["id"], "--json", url=embedded_url).stdout)
    assert analysis["forces"]["peak_input_force"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_one_word_holds_a_solved_hinge_while_its_spring_is_placed(embedded_url, tmp_path):
    command("solve", EXAMPLES / "hood-hinge.json", "--out", tmp_path, url=embedded_url)
    [file] = tmp_path.glob("design-*-1.json")
    flags = "--held --mass 2@300,0 --strut 200:330 --strut-force 50:900 --input tracer --json"
    design = json.loads(command("solve", "--mechanism", file, *flags.split(), url=embedded_url).stdout)["designs"][0]
    for joint, place in json.loads(file.read_text("utf-8"))["joints"].items():
        assert design["joints"][joint] == pytest.approx(place, abs=1e-6)
    assert 50 <= design["struts"]["spring"]["force"] <= 900


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--strut 500:300", "its open length, 300, must be more than its closed one"),
        ("--strut-force 400", "give the strut's lengths too"),
        ("--mass 18", "--mass: write KG@X,Y"),
    ],
)
def test_a_wrong_flag_of_a_machine_is_named(tmp_path, flags, message):
    refused = command("solve", "--lever", "900,0", "--swing", 80, *flags.split(), home=tmp_path)
    assert refused.returncode == 2 and message in refused.stderr


@pytest.mark.parametrize("name", ["tipper", pytest.param("suspension", marks=pytest.mark.slow)])
def test_workers_give_the_librarys_machine_and_the_service_draws_it(client, bare, name):
    request = example(name)
    job = client.solve(request["problem"], **request["search"])
    assert bare(job) == linkwright.solve(request["problem"], **request["search"]).designs
    assert client.design(job.designs[0].id).struts == job.designs[0].struts
    assert request["problem"]["input"].encode() in client.drawing(job.designs[0].id)


def test_a_campaign_varies_a_stroke_and_the_archive_finds_its_designs_by_their_force(client):
    grid = {
        "problem.struts.cylinder.stroke": [300, 500],
        "problem.masses": [[{"link": "crank", "kg": 500, "at": [950, 0]}]],
    }
    request = {"problems": {"tipper": example("tipper")["problem"]}, "search": {"seed": 1}, "grid": grid}
    campaign = client.campaign(client.submit_campaign(request).id, wait_s=math.inf)
    short, long = (float(row["value"]) for row in csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id))))
    assert long < 0.8 * short
    found = client.designs(campaign=campaign.id, max_peak_input_force=0.9 * short, sort="peak_input_force")
    assert next(found).peak_input_force == long
    exported = io.BytesIO()
    client.export_designs(exported, "csv", campaign=campaign.id, min_peak_input_force=0.9 * short)
    assert (
        min(float(row["peak_input_force"]) for row in csv.DictReader(io.StringIO(exported.getvalue().decode())))
        == short
    )
    assert "peak input force" in client.campaign_report(campaign.id).lower()
