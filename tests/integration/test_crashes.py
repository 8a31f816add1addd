"""An accepted job ends, with the designs of an undisturbed run."""

import os
import signal

import httpx
import psutil

import linkwright
from tests.servers import eventually, free_port, listening, redis_server, worker

SEARCH = {"seed": 5, "evaluations": 1_500_000}


def await_progress(client, job):
    """Until the job has moved on, and while it is still running."""
    before = client.job(job.id).progress.evaluations
    eventually(lambda: client.job(job.id).progress.evaluations > before)
    assert client.job(job.id).state == "running"


def test_a_job_survives_the_loss_of_redis_a_worker_and_the_api(parts, bare, eight):
    port = free_port()
    settings = parts | {"redis_url": f"redis://127.0.0.1:{port}/0", "lease_s": 2}
    with listening("api", **settings) as api:
        client = linkwright.Client(api.url)
        assert httpx.get(f"{api.url}/readyz", trust_env=False).status_code == 503
        job = client.submit({"problem": eight, "search": SEARCH})  # while there is no Redis
        with redis_server(port), worker(1, **settings) as doomed:
            await_progress(client, job)
            os.killpg(doomed.pid, signal.SIGKILL)
            api.kill()
    with redis_server(port), worker(2, **settings), listening("api", **settings) as api:
        ended = linkwright.Client(api.url).wait(job.id, timeout_s=90)
    assert bare(ended) == linkwright.solve(eight, **SEARCH).designs


def test_busy_workers_carry_on_when_only_redis_is_lost(tmp_path, bare, eight):
    with listening("serve", "--workers", 2, home=tmp_path) as service:
        client = linkwright.Client(service.url)
        job = client.submit({"problem": eight, "search": SEARCH})
        await_progress(client, job)
        next(child for child in psutil.Process(service.pid).children() if "valkey" in child.name()).kill()
        assert bare(client.wait(job.id, timeout_s=60)) == linkwright.solve(eight, **SEARCH).designs


def test_serve_replaces_the_processes_that_die_under_it(tmp_path, bare, eight):
    with listening("serve", "--workers", 1, home=tmp_path, lease_s=2) as service:
        client = linkwright.Client(service.url)
        job = client.submit({"problem": eight, "search": SEARCH})
        await_progress(client, job)
        children = psutil.Process(service.pid).children()
        assert len(children) == 2
        for child in children:
            child.kill()
        ended = client.wait(job.id, timeout_s=90)
        family = psutil.Process(service.pid).children(recursive=True)
        service.terminate()
        assert service.wait(30) == 0
    assert bare(ended) == linkwright.solve(eight, **SEARCH).designs
    assert psutil.wait_procs(family, timeout=10)[1] == []
