"""Checks, edits and loads, through the service and the command."""

import json

import pytest

import linkwright
from tests.servers import command
from tests.unit.test_jobs import ARCH


@pytest.fixture(scope="module")
def solved(embedded_url, tmp_path_factory):
    """The folder that `solve --out` wrote, and the best design."""
    folder, request = tmp_path_factory.mktemp("arch"), {"problem": ARCH, "search": {"seed": 0, "designs": 1}}
    done = command("solve", "-", "--json", "--out", folder, stdin=json.dumps(request), url=embedded_url)
    return folder, json.loads(done.stdout)["designs"][0]


def test_the_service_checks_and_loads_a_linkage_as_the_library_does(embedded_url, solved):
    design, options = solved[1], {"load": {"force": [0, -9]}, "hole_tolerance": 0.1, "steps": 8}
    with linkwright.Client(embedded_url) as client:
        checked = client.check(ARCH, design, set={"crank": 45}, hold=["rocker"])
        assert checked == linkwright.check(ARCH, design, set={"crank": 45}, hold=["rocker"])
        assert client.wait(client.submit(checked.refit).id).designs[0].lengths["crank"] == pytest.approx(45)
        assert client.analyze(checked, **options) == linkwright.analyze(checked, **options)
        with pytest.raises(linkwright.InputError, match=r"design\.joints"):
            client.check(ARCH, {"mechanism": "four-bar"})


def test_the_command_edits_a_design_by_its_id_or_its_file_and_refits_it(embedded_url, solved, tmp_path):
    folder, design = solved
    assert "It meets every constraint." in command("check", design["id"], url=embedded_url).stdout
    lengths = design["lengths"]
    too_long = f"crank={1.05 * (lengths['coupler'] + lengths['rocker'] - lengths['ground'])}"
    edited = command("check", folder / f"design-{design['id']}.json", "--set", too_long, "--out", tmp_path)
    assert (edited.returncode, "(full_rotation)" in edited.stdout) == (1, True), edited.stderr
    again = command(
        "check", *tmp_path.glob("checked-*.json"), "--set", "crank=45", "--refit", "--json", url=embedded_url
    )
    assert again.returncode == 0, again.stderr
    assert json.loads(again.stdout)["designs"][0]["lengths"]["crank"] == pytest.approx(45)


def test_the_command_says_what_a_load_and_sloppy_holes_do(tmp_path):
    done = command("analyze", "jansen", "--force", "0,100", "--hole-tolerance", "0.1", "--out", tmp_path)
    assert all(words in done.stdout for words in ("Crank torque", "strays by at most", "matters")), done.stderr
    assert {"linkage-jansen-forces.svg", "linkage-jansen-stray.svg"} <= {file.name for file in tmp_path.iterdir()}
