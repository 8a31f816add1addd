"""Builds through the route, the client and the command."""

import json
import re
from importlib.util import find_spec

import httpx
import pytest

import linkwright
from linkwright.linkages.classics import CLASSICS
from tests.collisions import collisions
from tests.servers import command

HINGE = {
    "task": "motion",
    "points": [[0, 0], [-1, 6], [-4.5, 11]],
    "orientations_deg": [0, 25, 60],
    "units": "cm",
    "constraints": {"full_rotation": False},
}


def test_the_service_builds_what_the_library_does(embedded_url):
    with linkwright.Client(embedded_url) as client:
        assert client.build("shaper", link_width=20) == linkwright.build("shaper", link_width=20)
        for kind in ("svg", "print", "3mf", "mjcf", "stack", "csv"):
            assert client.build("shaper", format=kind, kerf=0.2) == linkwright.build("shaper", format=kind, kerf=0.2)
        with pytest.raises(linkwright.InputError, match=r"the link '\w+' meets the pin '\w+'.* would work"):
            client.build("jansen", link_width=90, pin_diameter=1)


def test_the_route_names_its_files_and_its_faults(embedded_url):
    with httpx.Client(base_url=embedded_url, trust_env=False) as http:
        answer = http.post("/v1/builds?format=dxf", json=CLASSICS["shaper"].document)
        assert answer.headers["content-type"] == "image/vnd.dxf"
        assert answer.headers["content-disposition"] == 'attachment; filename="parts.dxf"'
        assert b"CUT_OUTSIDE" in answer.content
        for path, body, field in [
            ("/v1/builds?format=stl", {"mechanism": "shaper"}, "format"),
            ("/v1/builds", {"mechanism": "shaper", "thickness": -1}, "thickness"),
            ("/v1/builds", {"mechanism": "shaper", "link_width": 900}, "link_width"),
            ("/v1/builds", {"mechanism": "four-bar"}, "joints"),
        ]:
            answer = http.post(path, json=body)
            assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, field)


def test_the_command_takes_a_designs_unit_and_stroke_from_its_job(embedded_url, tmp_path):
    with linkwright.Client(embedded_url) as client:
        job = client.solve(HINGE, seed=1, designs=1)
    (tmp_path / "job.json").write_text(job.model_dump_json())
    stored, saved = (
        json.loads(command("build", source, "--json", url=embedded_url).stdout)
        for source in (job.designs[0].id, tmp_path / "job.json")
    )
    first, *_, last = job.designs[0].crank_angles_deg
    assert stored == saved and stored["units"] == "cm"
    assert stored["stroke_deg"][1] - stored["stroke_deg"][0] == pytest.approx(abs(last - first))
    assert collisions(stored) == []


def test_the_command_lists_the_parts_and_writes_their_files(tmp_path):
    result = command("build", "jansen", "--scale-by", 3, "--pin-diameter", 4, "--out", tmp_path)
    assert "7 links in 3 layers" in result.stdout and "4 mm in diameter" in result.stdout
    endings = {file.name.removeprefix("parts-jansen") for file in tmp_path.iterdir()}
    step = {".step"} if find_spec("OCP") else set()
    assert endings == {".dxf", ".svg", "-print.3mf", ".3mf", "-mujoco.xml", "-stack.svg", ".csv"} | step
    assert result.stderr.index("-print.3mf") < result.stderr.index("jansen.3mf")
    assert step or "linkwright[step]" in result.stderr
    refused = command("build", "jansen", "--link-width", 60)
    assert refused.returncode == 2 and "would work" in refused.stderr
    assert "did you mean 'jansen'?" in command("build", "janssen").stderr


@pytest.mark.parametrize("encoding", ["cp1251", "ascii"])
def test_the_command_lists_and_writes_the_parts_whatever_its_output_can_encode(tmp_path, encoding):
    done = command("build", "jansen", "--out", tmp_path, variables={"PYTHONIOENCODING": encoding})
    assert done.returncode == 0, done.stderr
    assert re.search(r"\d x \d", done.stdout)
    assert (tmp_path / "parts-jansen.dxf").stat().st_size
