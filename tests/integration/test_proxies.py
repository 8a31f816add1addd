"""The API behind nginx, and a client that outlasts it."""

import io
import json
import secrets
import ssl
import subprocess
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import httpx
import pytest

import linkwright
from service.settings import Settings
from service.store import schema, tables
from service.store.database import Database
from tests.archives import planted_design, store
from tests.clusters import started_worker
from tests.deployment import ROOT
from tests.servers import (
    LINKWRIGHT,
    certificate,
    command,
    environment,
    eventually,
    free_port,
    listening,
    nginx,
    running,
)

pytestmark = pytest.mark.slow

KEY, PREFIX = "a-key", "/linkwright"


@contextmanager
def default_nginx(upstream, location="/"):
    """It strips the location from each path. Yields the service's URL through it."""
    port = free_port()
    with nginx(f"server {{ listen 127.0.0.1:{port}; location {location} {{ proxy_pass {upstream}/; }} }}", port):
        yield f"http://127.0.0.1:{port}{location.rstrip('/')}"


@contextmanager
def example_nginx(upstream, folder):
    port, text = free_port(), (ROOT / "deploy/nginx.conf").read_text()
    for stated, ours in {
        "443": f"127.0.0.1:{port}",
        "/etc/nginx/tls": folder,
        "http://127.0.0.1:8000": upstream,
    }.items():
        assert stated in text
        text = text.replace(f" {stated}", f" {ours}")
    authority = ssl.create_default_context(cafile=certificate(folder)[0])
    with (
        nginx(text, port),
        httpx.Client(base_url=f"https://127.0.0.1:{port}{PREFIX}", verify=authority, trust_env=False) as http,
    ):
        yield http


def without_workers(folder, redis_url):
    return {"home": folder, "redis_url": redis_url, "queue": secrets.token_hex(4)}


@pytest.fixture(scope="module")
def keyed(tmp_path_factory, redis_url):
    settings = without_workers(tmp_path_factory.mktemp("keyed"), redis_url)
    with listening("api", api_keys=KEY, path_prefix=f"{PREFIX}/", **settings) as api:
        yield api.url


@pytest.fixture(scope="module")
def keyless(tmp_path_factory, redis_url):
    """It has 101 jobs, the last of which ends any export with an error, as the death of the API would."""
    folder, (problem, design) = tmp_path_factory.mktemp("keyless"), planted_design(0)
    database = Database(Settings(home=folder))
    schema.migrate(database)
    with database.writing() as connection:
        for number in range(101):
            store(connection, number, problem, [design], tags=["sound"] * (number < 100))
        connection.execute(tables.designs.update().filter_by(job=101).values(document={}))
    with (folder / "log").open("wb") as log, listening("api", log=log, **without_workers(folder, redis_url)) as api:
        yield SimpleNamespace(url=api.url, log=folder / "log")


def test_an_archive_that_is_cut_short_behind_nginx_is_not_kept(keyless, tmp_path):
    with default_nginx(keyless.url) as url:
        done = command("designs", "export", tmp_path / "backup.jsonl.gz", url=url)
    assert (done.returncode, "was cut short after 101 lines" in done.stderr) == (3, True), done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", ["csv", "jsonl"])
def test_a_table_comes_through_nginx_whole_or_with_an_error(keyless, kind):
    direct, proxied = io.BytesIO(), io.BytesIO()
    linkwright.Client(keyless.url).export_designs(direct, kind, tag="sound")
    with default_nginx(keyless.url) as url:
        linkwright.Client(url).export_designs(proxied, kind, tag="sound")
        with pytest.raises(linkwright.ServiceError):
            linkwright.Client(url).export_designs(io.BytesIO(), kind)
    assert proxied.getvalue() == direct.getvalue() != b""


def test_a_service_without_keys_warns_once_of_a_proxy(keyless):
    with default_nginx(keyless.url) as url:
        assert [httpx.get(f"{url}/v1/methods", trust_env=False).status_code for _ in range(2)] == [200, 200]
    assert keyless.log.read_text().count("through a proxy, and the service has no API keys") == 1


def test_the_example_shuts_out_everyone_if_the_keys_were_forgotten(keyless, tmp_path):
    with example_nginx(keyless.url, tmp_path) as http:
        for headers in ({}, {"Host": "localhost"}):
            assert http.get("/v1/jobs", headers=headers).status_code == 403


@pytest.mark.parametrize("strips", [True, False], ids=["stripped", "passed on"])
def test_under_a_prefix_every_address_keeps_it_and_the_keys_hold(keyed, eight, strips):
    with default_nginx(keyed if strips else keyed + PREFIX, f"{PREFIX}/") as url:
        http = httpx.Client(base_url=url, trust_env=False)
        assert http.get("/v1/jobs").status_code == 401
        http.headers["Authorization"] = f"Bearer {KEY}"
        for route, body in (("jobs", {"problem": eight}), ("campaigns", {"problems": {"a": eight}})):
            answer = http.post(f"/v1/{route}", json=body)
            assert answer.headers["Location"] == f"{PREFIX}/v1/{route}/{answer.json()['id']}"
        assert http.get("/v1/jobs/?limit=1").headers["Location"] == f"{PREFIX}/v1/jobs?limit=1"
        assert f"{PREFIX}/openapi.json" in http.get("/docs").text
        assert http.get("/openapi.json").json()["servers"] == [{"url": PREFIX}]
        assert [http.get(path).status_code for path in ("/", "/page/main.js")] == [200, 200]


def test_the_example_passes_keys_large_bodies_and_events(keyed, tmp_path, eight, monkeypatch):
    with example_nginx(keyed, tmp_path) as http:
        assert [http.get(path).status_code for path in ("/v1/jobs", "/metrics", "/healthz")] == [401, 404, 200]
        http.headers["Authorization"] = f"Bearer {KEY}"
        request = json.dumps({"problem": eight})
        assert http.post("/v1/archive", content=bytes(2**24), headers={"Authorization": ""}).status_code == 401
        job = http.post("/v1/jobs", content=request + " " * 2**21).json()
        assert "LINKWRIGHT_MAX_BODY_MB" in http.post("/v1/jobs", content=request + " " * 2**22).json()["detail"]
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate.pem"))
        with linkwright.Client(str(http.base_url), KEY) as client:
            events = client.events(job["id"])
            assert next(events).state == "queued"
            client.cancel(job["id"])
            assert [each.state for each in events] == ["cancelled"]
            client.export_archive(tmp_path / "archive.jsonl")
            assert client.import_archive(tmp_path / "archive.jsonl").skipped > 0


def test_a_name_with_unicodes_line_separators_comes_through_the_events(keyed, eight):
    client, name = linkwright.Client(keyed, KEY), "a\u2028b\u2029c\x85d"
    job = client.cancel(client.submit({"name": name, "problem": eight}).id)
    assert [each.request["name"] for each in client.events(job.id)] == [name]
    with httpx.Client(base_url=keyed, headers={"Authorization": f"Bearer {KEY}"}, trust_env=False) as http:
        assert len(http.get(f"/v1/jobs/{job.id}/events").text.strip().splitlines()) == 1  # for older clients


def test_a_wait_gives_up_in_the_end_and_names_the_job_but_not_the_password(tmp_path, redis_url, eight, monkeypatch):
    monkeypatch.setattr("linkwright.client.reconnection.LONGEST_OUTAGE_S", 0.2)
    with listening("api", **without_workers(tmp_path, redis_url)) as api:
        client = linkwright.Client(api.url.replace("//", "//me:sesame@"))
        job = client.submit({"problem": eight})
    with pytest.raises(linkwright.ServiceError, match=f"at {api.url}: .* The job {job.id} may still be open"):
        list(client.events(job.id))
    with pytest.raises(linkwright.ServiceError, match="cannot reach"):
        client.wait(job.id)


def test_waiting_commands_outlast_a_restart_of_the_api(tmp_path, redis_url, eight):
    settings, port, search = without_workers(tmp_path, redis_url), free_port(), {"islands": 1, "evaluations": 500}
    (tmp_path / "job.json").write_text(json.dumps({"problem": eight, "search": search}))
    (tmp_path / "campaign.json").write_text(json.dumps({"problems": {"a": eight}, "search": search}))
    with ExitStack() as exits:
        api = exits.enter_context(listening("api", port=port, **settings))
        proxied, client = exits.enter_context(default_nginx(api.url)), linkwright.Client(api.url)
        quiet = {"cwd": tmp_path, "stdout": subprocess.DEVNULL}
        commands = [
            exits.enter_context(running([LINKWRIGHT, *words], env=environment(url=url), **quiet))
            for url, words in ((api.url, ["solve", "job.json"]), (proxied, ["campaign", "run", "campaign.json"]))
        ]
        signs = ("linkwright_event_streams 1.0", 'route="get_campaign:wait"')
        eventually(lambda: all(sign in httpx.get(f"{api.url}/metrics", trust_env=False).text for sign in signs))
        job = next(client.jobs())
        api.kill()
        api.wait()
        exits.enter_context(started_worker(tmp_path, None, settings))
        exits.enter_context(listening("api", port=port, **settings))
        assert [each.wait(90) for each in commands] == [0, 0]
        assert client.wait(job.id).state == "succeeded"
