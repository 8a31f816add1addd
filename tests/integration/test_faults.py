"""An accepted job ends, with the designs of an undisturbed run, stored once."""

import json
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import httpx
import psutil
import pytest
from sqlalchemy import select

import linkwright
from service.store import tables
from tests.clusters import FAULTS, TEAM_FAULTS, cluster, stored, undisturbed
from tests.servers import eventually, listening

pytestmark = pytest.mark.slow

SEARCH = {"seed": 5, "evaluations": 400_000, "migration": {"every": 4}}
SLOW = {"islands": 1, "population": 2048, "evaluations": 10**9}


def under_way(client, request):
    job = client.submit(request)
    eventually(lambda: client.job(job.id).progress.evaluations)
    return job


@pytest.fixture
def request_(eight):
    return {"problem": eight, "search": SEARCH}


@pytest.fixture(scope="module")
def expected(papers):
    return undisturbed({"problem": {"points": papers["eight-20"]["problem"]["points"]}, "search": SEARCH})


@pytest.fixture(scope="module", params=["team", "embedded"])
def service(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with (folder / "log").open("wb") as log, cluster(request.param, folder, lease_s=2, log=log) as service:
        service.log = folder / "log"
        yield service


def only_team(test):
    return pytest.mark.parametrize("service", ["team"], indirect=True)(test)


@pytest.mark.parametrize(
    "fault", [pytest.param(name, marks=[pytest.mark.slow] * ("fail_over" in name)) for name in FAULTS]
)
def test_a_job_and_a_campaign_come_through_a_fault_unchanged(service, fault, eight, request_, expected):
    check_work_through(service, fault, eight, request_, expected)


@only_team
@pytest.mark.parametrize("fault", TEAM_FAULTS)
def test_they_also_come_through_what_only_parts_apart_can_meet(service, fault, eight, request_, expected):
    check_work_through(service, fault, eight, request_, expected)


def check_work_through(service, fault, eight, request_, expected):
    client, search = service.client, {"seed": 1, "islands": 2, "evaluations": 8000, "migration": {"every": 1}}
    job = under_way(client, request_)
    campaign = client.submit_campaign({"problems": {"eight": eight}, "search": search, "repeats": 4})
    getattr(service, fault)()
    client = service.client
    assert stored(client, client.wait(job.id, timeout_s=90)) == expected
    assert client.campaign(campaign.id, wait_s=90).counts["succeeded"] == 4
    runs = list(client.jobs(campaign=campaign.id))
    assert [run.request["search"]["seed"] for run in runs] == [4, 3, 2, 1]
    assert all(stored(client, run) == undisturbed(run.request) for run in runs)
    assert "EMERGENCY DUMP" not in service.log.read_text()


def test_the_log_is_json_and_names_the_job(service, request_):
    job = service.client.cancel(service.client.submit(request_).id)
    lines = [json.loads(line) for line in service.log.read_text().splitlines()]
    about = [(line["level"], line["message"]) for line in lines if line.get("job_id") == job.id]
    assert about == [("INFO", "Job accepted"), ("INFO", "Job cancelled")]


@only_team
def test_an_epoch_that_always_kills_its_process_fails_its_job(service, eight):
    job = service.client.submit({"problem": eight, "search": SLOW})

    def kill_whoever_takes_it():
        with service.database.reading() as connection:
            epoch = connection.execute(select(*tables.epochs.c["state", "attempts"])).first()
        if epoch and epoch.attempts > len(killed):
            killed.append(
                [child.kill() for part in service.workers for child in psutil.Process(part.process.pid).children()]
            )
        return epoch is None

    killed = []
    eventually(kill_whoever_takes_it)
    failure = service.client.job(job.id).failure
    assert (len(killed), failure.code) == (4, "worker_failed")
    assert "its worker died" in failure.message


@only_team
def test_without_redis_jobs_are_accepted_and_the_archive_answers(service, request_, expected):
    client, url = service.client, service.api.process.url
    old = client.wait(client.submit(request_).id)
    service.redis.stop()
    try:
        job = client.submit(request_)
        assert list(client.designs(job=old.id)) == old.designs
        assert httpx.get(f"{url}/readyz", trust_env=False).status_code == 503
        assert 'linkwright_up{part="redis"} 0.0' in httpx.get(f"{url}/metrics", trust_env=False).text
    finally:
        service.redis.start()
    assert stored(client, client.wait(job.id, timeout_s=90)) == expected


@only_team
def test_without_the_database_the_api_says_so_and_a_stream_holds_on(service, request_, expected):
    client = service.client
    job = client.submit(request_)
    events = client.events(job.id)
    next(events)
    service.postgres.stop()
    try:
        with httpx.Client(base_url=service.api.process.url, trust_env=False) as http:
            answers = [http.get(path) for path in ("/v1/designs", f"/v1/jobs/{job.id}?wait=60", "/readyz")]
            answers.append(http.post("/v1/jobs", json=request_))
            assert {(each.status_code, each.headers["Retry-After"]) for each in answers} == {(503, "5")}
            assert http.get("/healthz").is_success
            assert 'linkwright_up{part="database"} 0.0' in http.get("/metrics").text
    finally:
        service.postgres.start()
        service.database.engine.dispose()
    assert stored(client, list(events)[-1]) == expected


@only_team
def test_a_terminated_worker_commits_its_epoch_first(service, request_, expected):
    job = under_way(service.client, request_)
    for part in service.workers:
        part.process.terminate()
    assert [part.process.wait(30) for part in service.workers] == [0, 0]
    with service.database.reading() as connection:
        assert "running" not in connection.scalars(select(tables.epochs.c.state)).all()
    for part in service.workers:
        part.kill_and_start()
    assert stored(service.client, service.client.wait(job.id, timeout_s=90)) == expected


@contextmanager
def small_disk(folder, size):
    if subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", folder], capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_is_named_and_work_goes_on_once_there_is_room(tmp_path, request_, expected):
    with small_disk(tmp_path, "24m"), listening("serve", "--workers", 1, home=tmp_path) as service:
        client, ballast = linkwright.Client(service.url), tmp_path / "ballast"
        job = under_way(client, request_)
        with ballast.open("wb", buffering=0) as file, pytest.raises(OSError, match="No space"):
            while True:
                file.write(bytes(4096))
        accepted = []
        with pytest.raises(linkwright.ServiceError, match="disk is full"):
            while True:
                accepted.append(client.submit(request_ | {"search": {"evaluations": 100, "islands": 1}}))
        assert client.job(job.id).id == job.id
        ballast.unlink()
        assert stored(client, client.wait(job.id, timeout_s=90)) == expected
        assert {client.wait(each.id, timeout_s=90).state for each in accepted} <= {"succeeded"}
        assert len(list(client.jobs())) == 1 + len(accepted)
        family = psutil.Process(service.pid).children(recursive=True)
        service.terminate()
        assert service.wait(30) == 0
        assert psutil.wait_procs(family, timeout=10)[1] == []
        with closing(sqlite3.connect(tmp_path / "linkwright.db")) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
