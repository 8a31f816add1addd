"""Files in and drawings out, over HTTP."""

import io
from xml.etree import ElementTree

import ezdxf
import httpx
import pytest

import linkwright


def upload(url, data, **fields):
    return httpx.post(f"{url}/v1/targets", files={"file": ("path", data)}, data=fields, trust_env=False)


def test_an_uploaded_file_is_read_with_its_options(embedded_url):
    answer = upload(embedded_url, "a;b;c\n0;0;1,5\n1;2;2,5\n2;3;0\n".encode("utf-16"), columns="b,c", units="mm").json()
    assert (answer["points"], answer["closed"], answer["units"]) == ([[0, 1.5], [2, 2.5], [3, 0]], False, "mm")


def test_an_uploaded_function_comes_back_by_the_names_of_a_problem(embedded_url):
    answer = upload(embedded_url, b"crank angle,travel (mm),tol,weight\n0,0,1,2\n40,5,,\n90,20,,1\n").json()
    assert (answer["task"], answer["mechanism"], answer["output_travels"]) == ("function", "crank-slider", [0, 5, 20])
    assert (answer["tolerances"], answer["weights"], answer["points"]) == ([1, None, None], [2, 1, 1], [])


def test_an_uploaded_drawing_gives_its_obstacles(embedded_url):
    data = b'<svg><path d="M0 0L9 0"/><polygon id="post" points="1,-2 4,-2 4,-6"/></svg>'
    assert sorted(upload(embedded_url, data, obstacles="post").json()["keep_out"][0]) == [[1, 2], [4, 2], [4, 6]]
    assert "Give `obstacles` one of 'post'" in upload(embedded_url, data, obstacles="wall").json()["detail"]


def test_a_bad_upload_is_refused_with_the_cause(embedded_url):
    answer = upload(embedded_url, b"x,y\n0,0\n1,oops\n2,0\n")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, "file")
    assert "oops" in answer.json()["detail"]
    assert upload(embedded_url, b"0" * 25 * 2**20).status_code == 413


def test_messages_name_the_forms_fields_and_leave_the_files_text_alone(embedded_url):
    data = b"x,y\n--open\n0,0\n1,2\n2,1\nknee\n7,7\n8,9\n"
    assert "with `track`: '--open' (3 rows" in upload(embedded_url, data).json()["detail"]
    assert upload(embedded_url, data, track="knee").json()["points"] == [[7, 7], [8, 9]]
    notes = upload(embedded_url, b"[(0, 0), (4, 0), (4, 3), (0, 0)]").json()["notes"]
    assert "`columns=X,Y`" in notes[1] and "`closed=false`" in notes[2]


def test_a_stored_design_comes_as_a_picture_parts_and_a_table(embedded_url, eight):
    client, name = linkwright.Client(embedded_url), "<script>&"
    job = client.wait(client.submit({"name": name, "problem": eight | {"units": "mm"}, "search": {"target": 50}}).id)
    design = job.designs[0]
    assert name in "".join(ElementTree.fromstring(client.drawing(design.id)).itertext())
    assert ezdxf.read(io.StringIO(client.drawing(design.id, "dxf").decode())).units == ezdxf.units.MM
    assert client.drawing(design.id, "csv").startswith(b"crank_angle_deg")
    assert "<svg" in design._repr_html_()


def test_an_uploaded_drawing_gives_its_bodies(embedded_url):
    data = b'<svg><path d="M0 0L9 0"/><polygon id="lid" points="1,-2 4,-2 4,-6"/></svg>'
    [body] = upload(embedded_url, data, bodies="lid").json()["bodies"]
    assert (body["link"], sorted(body["outline"])) == ("coupler", [[1, 2], [4, 2], [4, 6]])


@pytest.mark.slow
def test_a_stored_design_has_the_report_that_the_function_writes(embedded_url, eight):
    client, options = linkwright.Client(embedded_url), {"load": {"force": [3.0, -20.0]}, "hole_tolerance": 0.05}
    job = client.solve(eight, target=50)
    assert client.report(job.designs[-1].id, **options) == linkwright.report(job, job.designs[-1], **options)
    with pytest.raises(linkwright.InputError, match="hole_tolerance"):
        client.report(job.designs[0].id, hole_tolerance=0)
    with pytest.raises(linkwright.NotFoundError):
        client.report("0123456789abcdef-1")
