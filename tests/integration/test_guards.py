"""Keys, limits, metrics and privacy."""

import base64
import json
import os
import pickle
import stat
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np
import psutil
import pytest
import redis
from prometheus_client.parser import text_string_to_metric_families

import linkwright
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.packing import pack, unpack
from tests.servers import command, eventually, listening

KEY = "a-key-that-must-stay-secret"
LIMITS = {
    "max_body_mb": 1,
    "max_upload_mb": 1,
    "max_import_mb": 1,
    "max_nesting": 8,
    "max_points": 20,
    "max_islands": 4,
    "max_population": 100,
    "max_evaluations": 50_000,
    "max_campaign_runs": 10,
    "max_queued_jobs": 6,
    "max_queued_runs": 12,
    "max_streams": 2,
}


@pytest.fixture(scope="module")
def tight(tmp_path_factory, redis_url):
    """An API with low limits and no workers, so that what it accepts stays queued."""
    folder = tmp_path_factory.mktemp("tight")
    settings = {"database_url": f"sqlite:///{folder}/db", "redis_url": redis_url, "queue": "tight"}
    schema.migrate(Database(Settings(**settings)))
    with (
        (folder / "log").open("wb") as log,
        listening("api", log=log, api_keys=KEY, log_level="debug", **settings, **LIMITS) as api,
        httpx.Client(base_url=api.url, trust_env=False, headers={"Authorization": f"Bearer {KEY}"}) as http,
    ):
        http.log = folder / "log"
        yield http


def figures(http):
    families = text_string_to_metric_families(http.get("/metrics").text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


@pytest.mark.parametrize(
    ("search", "limit"),
    [
        ({"islands": 5}, "ISLANDS"),
        ({"population": 101}, "POPULATION"),
        ({"evaluations": 50_001}, "EVALUATIONS"),
        ({"effort": 0.5}, "EVALUATIONS"),
        ({"method": "valencia-de", "population": 50}, "EVALUATIONS"),
        ({"method": {"options": {"a": [[[[[1]]]]]}}}, "NESTING"),
    ],
)
def test_a_search_past_a_limit_is_refused_alone_and_in_a_campaign(tight, eight, search, limit):
    for route, body in (("jobs", {"problem": eight}), ("campaigns", {"problems": {"a": eight}})):
        answer = tight.post(f"/v1/{route}", json=body | {"search": search})
        assert (answer.status_code, f"LINKWRIGHT_MAX_{limit}" in answer.json()["detail"]) == (422, True)


def test_too_many_points_or_runs_are_refused(tight, eight):
    dense = {"points": [*eight["points"], [0, 0]]}
    for route, body, limit in (
        ("jobs", {"problem": dense}, "POINTS"),
        ("designs/search", {"problem": dense}, "POINTS"),
        ("campaigns?dry_run=true", {"problems": {"a": eight}, "repeats": 11}, "CAMPAIGN_RUNS"),
    ):
        assert f"LINKWRIGHT_MAX_{limit}" in tight.post(f"/v1/{route}", json=body).json()["detail"]


@pytest.mark.parametrize(("route", "limit"), [("jobs", "BODY"), ("targets", "UPLOAD"), ("archive", "IMPORT")])
def test_a_large_body_is_refused_whether_or_not_it_declares_its_size(tight, route, limit):
    body = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + bytes(2**20)
    for content in (body, iter([body])):
        answer = tight.post(
            f"/v1/{route}", content=content, headers={"Content-Type": "multipart/form-data; boundary=b"}
        )
        assert (answer.status_code, f"LINKWRIGHT_MAX_{limit}_MB" in answer.json()["detail"]) == (413, True)


def test_a_full_queue_says_to_come_back_and_still_knows_a_repeated_key(tight, eight):
    def post(route, body, key):
        return tight.post(f"/v1/{route}", json=body, headers={"Idempotency-Key": key})

    campaign = {"problems": {"a": eight}, "repeats": 10}
    assert [post("campaigns", campaign, key).status_code for key in "aba"] == [202, 429, 202]
    answers = [post("jobs", {"problem": eight}, key) for key in "abcdefa"]  # one run of the campaign is queued too
    assert [answer.status_code for answer in answers] == [202] * 5 + [429, 202]
    assert (answers[5].headers["Retry-After"], answers[6].json()["id"]) == ("5", answers[0].json()["id"])
    found = figures(tight)
    assert [found["linkwright_queue_depth", queue] for queue in ("interactive", "bulk")] == [20, 4]
    assert (found["linkwright_jobs", "queued"], found["linkwright_backlog",]) == (6, 24 + 9)
    assert found["linkwright_request_seconds_count", "POST", "submit_job", "429"] == 1

    events = f"/v1/jobs/{answers[0].json()['id']}/events"
    with ExitStack() as streams:
        assert [streams.enter_context(tight.stream("GET", events)).status_code for _ in range(3)] == [200, 200, 429]
    eventually(lambda: figures(tight)["linkwright_event_streams",] == 0)
    tight.post(events.replace("events", "cancel"))
    assert post("jobs", {"problem": eight}, "f").status_code == 202


def test_no_key_reaches_the_log_or_the_metrics(tight):
    assert tight.get("/v1/jobs", headers={"Authorization": f"Bearer {KEY}x"}).status_code == 401
    assert tight.get(f"/v1/jobs/{KEY}").status_code == 404
    assert KEY not in tight.log.read_text() + tight.get("/metrics").text


def test_the_metrics_count_what_the_workers_do(client, http, eight):
    before = figures(http)
    job = client.solve(eight, islands=1, evaluations=5000)
    for name, least in (("evaluations_total", job.progress.evaluations), ("epoch_seconds_count", 1)):
        key = (f"linkwright_{name}",)
        eventually(lambda key=key, least=least: figures(http)[key] >= before[key] + least)
    assert figures(http)["linkwright_jobs", "succeeded"] > before["linkwright_jobs", "succeeded"]
    assert figures(http)["linkwright_rejected_finalists_total",] == before["linkwright_rejected_finalists_total",]


@pytest.mark.slow
def test_a_limit_that_makes_no_sense_is_refused_by_name(tmp_path):
    result = command("serve", "--port", 0, home=tmp_path, max_points=5000)
    assert (result.returncode, "LINKWRIGHT_MAX_POINTS" in result.stderr) == (2, True)


def test_a_service_open_to_anyone_takes_any_host_name_but_no_foreign_page(tmp_path, redis_url):
    settings = {"home": tmp_path, "redis_url": redis_url, "queue": "open"}
    with (
        listening("api", "--open-to-anyone", **settings) as api,
        httpx.Client(base_url=api.url, trust_env=False) as http,
    ):
        assert http.get("/v1/jobs", headers={"Host": "lab.example"}).status_code == 200
        assert http.get("/v1/jobs", headers={"Host": "lab.example", "Origin": "http://else.example"}).status_code == 403


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.mark.slow
def test_the_embedded_stack_is_private_and_unpickles_nothing(tmp_path, eight):
    tmp_path.chmod(0o755)
    with listening("serve", "--workers", 1, home=tmp_path) as service:
        folder = Path(next(each for each in psutil.Process(service.pid).children() if "-server" in each.name()).cwd())
        broker, trap = redis.Redis(unix_socket_path=str(folder / "broker")), pickle.dumps(Trap(tmp_path / "sprung"))
        message = {
            "body": base64.b64encode(trap).decode(),
            "content-type": "application/x-python-serialize",
            "content-encoding": "binary",
            "headers": {"task": "linkwright.run_epoch", "id": "1"},
            "properties": {"body_encoding": "base64", "delivery_tag": "1", "delivery_info": {"routing_key": "a"}},
        }
        broker.lpush("linkwright.interactive", json.dumps(message))
        assert linkwright.Client(service.url).solve(eight, evaluations=2000).state == "succeeded"
        private = [folder, folder / "broker", *tmp_path.glob("linkwright.db"), *tmp_path.glob("linkwright.db-*")]
        assert [path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO) for path in private] == [0] * 5
    with pytest.raises(ValueError, match="OBJECT"):
        unpack(pack({"trap": np.array([Trap(tmp_path / "sprung")])}))
    assert not (tmp_path / "sprung").exists()
