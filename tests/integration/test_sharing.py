"""Jobs that share workers, and workers that share a queue."""

import json
import secrets
from contextlib import closing

import numpy as np
import pytest

from service import reconciler
from service.jobs.queries import find_job
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.benches import Bench
from tests.clusters import undisturbed
from tests.servers import eventually, worker

pytestmark = pytest.mark.slow


@pytest.fixture
def settings(tmp_path, redis_url):
    schema.migrate(Database(Settings(home=tmp_path)))
    return {"home": tmp_path, "redis_url": redis_url, "queue": secrets.token_hex(4)}


@pytest.fixture
def bench(settings):
    with closing(Bench(Settings(**settings))) as bench:
        yield bench


def test_a_small_job_ends_before_a_job_of_many_islands_has_had_one_round(bench, settings, bare, eight, tmp_path):
    search = {"seed": 3, "islands": 2, "population": 2, "evaluations": 3000, "migration": {"every": 1}}
    large, small = bench.submit(eight, islands=200, evaluations=10**10), bench.submit(eight, **search)
    with (tmp_path / "log").open("wb") as log, worker(log=log, log_level="debug", **settings):
        job = eventually(lambda: (job := bench.read(find_job, small)).state == "succeeded" and job)
    lines = map(json.loads, (tmp_path / "log").read_text().splitlines()[:-1])
    order = [line["job_id"] for line in lines if line["message"] == "Epoch done"]
    until_its_end = order[: len(order) - order[::-1].index(small)]
    assert 0 < until_its_end.count(large) < 200
    assert bare(job) == undisturbed({"problem": eight, "search": search})[0]


def test_tasks_that_a_later_one_has_been_moved_ahead_of_are_not_taken_for_lost(bench, eight, monkeypatch):
    from workers.turns import Turns

    monkeypatch.setattr(reconciler, "GRACE_S", 0)
    large, small = bench.submit(eight, islands=3), bench.submit(eight, islands=1)
    Turns(bench.broker).pass_on(large, seconds=1)
    reconciler.reconcile(bench.database, bench.broker)
    assert [task.job_id for task in bench.take_tasks()] == [small, large, large, large]


def test_a_worker_logs_once_that_another_computes_with_other_instructions(bench, settings, eight, tmp_path):
    if not (extensions := np.show_config(mode="dicts")["SIMD Extensions"].get("found")):
        pytest.skip("NumPy has no instructions to leave out on this processor")
    older = {"variables": {"NPY_DISABLE_CPU_FEATURES": " ".join(extensions)}}
    with (tmp_path / "log").open("wb") as log:
        for processor in ({}, older):
            job_id = bench.submit(eight, islands=2, evaluations=2000)
            with worker(log=log, **settings, **processor):
                eventually(lambda job_id=job_id: bench.read(find_job, job_id).state == "succeeded")
    [warning] = [json.loads(line) for line in (tmp_path / "log").read_text().splitlines() if "unlike" in line]
    assert extensions[0] in warning["other_worker"]
    assert extensions[0] not in warning["this_worker"]
