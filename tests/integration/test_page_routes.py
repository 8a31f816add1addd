"""The routes that the web page needs: previews, outlines and the classics."""

import io
import math
from concurrent.futures import ThreadPoolExecutor

import ezdxf
import httpx
import pytest

from tests.servers import eventually, listening

HOOK = {"points": [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29]]}
CIRCLE = [[math.cos(step / 10), math.sin(step / 10)] for step in range(61)]


@pytest.fixture
def api(embedded_url):
    with httpx.Client(base_url=f"{embedded_url}/v1", trust_env=False, timeout=70) as api:
        yield api


def test_a_preview_is_a_true_design_that_is_not_stored(api):
    def stored():
        return [[item["id"] for item in api.get(path).json()["items"]] for path in ("/jobs", "/designs")]

    before = stored()
    design = api.post("/previews", json={"problem": HOOK}).json()["design"]
    check = api.post("/checks", json={"problem": HOOK, "design": design}).json()
    assert check["faults"] == []
    assert check["error"]["max"] < 0.01
    assert "id" not in design
    assert stored() == before


def test_a_preview_of_what_cannot_be_done_is_empty(api):
    out_of_reach = HOOK | {"tolerances": 0.1, "constraints": {"max_length": 1}}
    assert api.post("/previews", json={"problem": out_of_reach}).json() == {"design": None}


@pytest.mark.parametrize("problem", [HOOK | {"mechanism": ["four-bar", "six-bar"]}, {"points": CIRCLE}])
def test_a_preview_that_would_take_long_is_refused(api, problem):
    answer = api.post("/previews", json={"problem": problem})
    assert answer.status_code == 422
    assert "Submit a job" in answer.json()["detail"]


def test_a_few_previews_wait_their_turn_and_more_are_refused(api):
    def statuses(count):
        body = {"problem": {"points": CIRCLE[:60]}}
        with ThreadPoolExecutor(count) as pool:
            return set(pool.map(lambda _: api.post("/previews", json=body).status_code, range(count)))

    assert statuses(2) == {200}
    assert eventually(lambda: statuses(12) - {200}) == {429}
    assert api.post("/previews", json={"problem": HOOK}).status_code == 200


@pytest.mark.slow
def test_a_preview_never_starts_the_compiler(parts, tmp_path):
    with listening("api", cache=tmp_path, **parts) as service:
        answer = httpx.post(f"{service.url}/v1/previews", json={"problem": HOOK}, trust_env=False)
    assert answer.status_code == 503
    assert "compiled" in answer.json()["detail"]


def test_the_outlines_of_a_drawing_are_its_visible_curves_in_its_own_unit(api):
    drawing, text = ezdxf.new(units=ezdxf.units.IN), io.StringIO()
    drawing.layers.add("hidden").off()
    drawing.modelspace().add_circle((5, 1), 2)
    drawing.modelspace().add_line((0, 0), (9, 9), dxfattribs={"layer": "hidden"})
    drawing.write(text)
    answer = api.post("/outlines", files={"file": text.getvalue().encode()}).json()
    [circle] = answer["polylines"]
    assert answer["millimetres_per_unit"] == 25.4
    assert [math.dist(point, (5, 1)) for point in circle] == pytest.approx([2] * len(circle))
    assert sum(map(math.dist, circle, circle[1:])) == pytest.approx(4 * math.pi, rel=1e-3)


def test_the_outlines_of_an_svg_have_y_up(api):
    text = b'<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="5cm" viewBox="0 0 100 50">'
    text += b'<path d="M10 10H30" stroke="red"/></svg>'
    answer = api.post("/outlines", files={"file": text}).json()
    assert answer["millimetres_per_unit"] == 10
    assert answer["polylines"] == [[pytest.approx([1, 4]), pytest.approx([3, 4])]]


@pytest.mark.parametrize("content", [b"x,y\n1,2\n3,4\n", b"", b'<svg xmlns="http://www.w3.org/2000/svg"/>'])
def test_a_file_without_outlines_is_refused(api, content):
    answer = api.post("/outlines", files={"file": content})
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, "file")


def test_each_listed_classic_is_the_linkage_that_its_name_stands_for(api):
    classics = api.get("/classics").json()["items"]
    assert {"hoeken", "jansen", "shaper"} <= {classic["name"] for classic in classics}
    for classic in classics:
        analysis = api.post("/analyses", json={"mechanism": classic["name"], "steps": 2}).json()
        assert (classic["joints"], classic["links"]) == (analysis["joints"], analysis["links"])
