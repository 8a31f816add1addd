"""Heavy work in the API: how much runs at once, and what ends it."""

import gzip
import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import psutil
import pytest

from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.dear_requests import check_of, oval, posted, row_of_rockers, studded
from tests.servers import eventually, listening

pytestmark = pytest.mark.slow

USUAL = {"mechanism": "jansen", "steps": 12}
LONG_CHECK = check_of(studded(row_of_rockers(32)))
LONG_CHECK["problem"]["constraints"] = {
    "keep_out": [oval(8, complex(100 * place, 300))["points"] for place in range(16)]
}


def api_with(folder, redis_url, **limits):
    schema.migrate(Database(Settings(home=folder)))
    return listening("api", home=folder, redis_url=redis_url, queue=secrets.token_hex(4), **limits)


@pytest.fixture(scope="module")
def api(tmp_path_factory, redis_url):
    limits = {"max_helpers": 2, "max_waiting": 3, "max_memory_mb": 700}
    with (
        api_with(tmp_path_factory.mktemp("home"), redis_url, **limits) as process,
        httpx.Client(base_url=process.url, trust_env=False, timeout=70) as http,
    ):
        http.url, http.process = process.url, psutil.Process(process.pid)
        yield http


def await_admitted(api, count, lane="helpers"):
    eventually(lambda: f'linkwright_heavy_requests{{lane="{lane}"}} {count}.0' in api.get("/metrics").text)


def test_work_beyond_the_limit_is_refused_and_work_that_nobody_waits_for_is_stopped(api, eight):
    with ExitStack() as clients:
        for _ in range(5):
            clients.enter_context(posted(api.url, "/v1/checks", LONG_CHECK))
        await_admitted(api, 5)
        helpers = api.process.children()
        for path in ("analyses", "checks", "builds", "previews", "targets", "outlines", "campaigns"):
            refusal = api.post(f"/v1/{path}", json=USUAL)
            assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "5"), path
        for path in ("designs/a.svg", "designs/a.dxf", "campaigns/a/report.html", "jobs?limit=1000"):
            assert api.get(f"/v1/{path}").status_code == 429, path
        job = api.post("/v1/jobs", json={"problem": eight}).json()
        assert api.get("/v1/jobs").json()["items"][0]["id"] == job["id"]
        assert api.post("/v1/jobs", content=" " * 2**20).status_code == 429
    await_admitted(api, 0)
    assert len(helpers) == 2
    eventually(lambda: not any(helper.is_running() for helper in helpers))
    assert api.post("/v1/analyses", json=USUAL).status_code == 200


def test_requests_that_wait_their_turn_each_get_their_own_answer_beside_a_long_one(api):
    def poses(steps):
        return len(api.post("/v1/analyses", json=USUAL | {"steps": steps}).json()["poses"])

    with posted(api.url, "/v1/checks", LONG_CHECK), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(poses, [2, 900, 4, 5, 6, 7])) == [2, 900, 4, 5, 6, 7]
    await_admitted(api, 0)


def test_exports_that_nobody_reads_hold_their_places_until_their_clients_leave(api):
    """The campaign's table is larger than a socket's buffers."""
    study = {"problems": {"a" * 60: oval(8)}, "repeats": 100_000}
    path = f"/v1/campaigns/{api.post('/v1/campaigns', json=study).json()['id']}/runs.csv"
    with ExitStack() as clients:
        for _ in range(6):
            clients.enter_context(posted(api.url, path, {}, method="GET"))
        await_admitted(api, 6, "exports")
        assert api.get("/v1/designs.csv").status_code == 429
        assert api.get("/v1/designs").status_code == 200
    await_admitted(api, 0, "exports")
    assert api.get("/v1/designs.csv").status_code == 200


def test_a_job_with_a_large_body_is_accepted_once_like_any_other(api, eight):
    body, key = json.dumps({"problem": eight}), {"Idempotency-Key": "large"}
    large = api.post("/v1/jobs", content=body + " " * 2**20, headers=key)
    assert (large.status_code, large.headers["Location"]) == (202, f"/v1/jobs/{large.json()['id']}")
    assert api.post("/v1/jobs", content=body, headers=key).json()["id"] == large.json()["id"]


def test_a_body_that_a_route_does_not_read_does_not_spoil_the_next_request(api):
    assert api.request("GET", "/v1/designs/a/cognates", content=b"{}\n" * 200_000).status_code == 404
    assert api.post("/v1/analyses", json=USUAL).status_code == 200


def test_a_small_request_that_needs_much_memory_is_stopped_and_told_the_limit(api):
    line = b'{"kind":"job","request":{"a":[' + b"[0]," * 10_000_000 + b"0]}}\n"
    answer = api.post("/v1/archive", content=gzip.compress(b'{"kind":"linkwright-archive"}\n' + line, 1))
    assert answer.status_code == 503
    assert "limit of 700 (LINKWRIGHT_MAX_MEMORY_MB)" in answer.json()["detail"]
    assert api.post("/v1/analyses", json=USUAL).status_code == 200


def test_a_helper_that_is_killed_costs_only_its_own_request(api):
    with ThreadPoolExecutor() as pool:
        assert api.post("/v1/analyses", json=USUAL).status_code == 200
        answer = pool.submit(api.post, "/v1/checks", json=LONG_CHECK)
        await_admitted(api, 1)
        for helper in api.process.children():
            helper.kill()
        assert answer.result().status_code == 503
    assert api.post("/v1/analyses", json=USUAL).status_code == 200


def test_a_helper_does_not_outlive_an_api_that_is_killed(tmp_path, redis_url):
    with api_with(tmp_path, redis_url) as process, posted(process.url, "/v1/checks", LONG_CHECK):
        [helper] = eventually(psutil.Process(process.pid).children)
        process.kill()
        eventually(lambda: not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE, ignoring=[psutil.Error])
