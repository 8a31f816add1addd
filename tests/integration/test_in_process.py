"""A job in a command's own threads keeps the promises of one in the service."""

import json
import sys
from contextlib import closing, nullcontext

import pytest

import linkwright
from linkwright.search.kernels.compiler import cache
from service.embedded import in_process
from service.embedded.in_process import InProcess
from service.epoch import Epoch
from service.jobs import completion
from service.jobs.epochs import claim
from service.settings import Settings
from service.store.database import Database
from tests.servers import LINKWRIGHT, command


@pytest.fixture
def settings(tmp_path):
    return Settings(home=tmp_path, lease_s=1)


@pytest.fixture
def here(settings):
    with closing(InProcess(settings, 3, nullcontext, [cache.AUTO, cache.PAPERS])) as service:
        yield service


@pytest.fixture
def database(settings, here):
    """As another process sees it."""
    database = Database(settings)
    yield database
    database.engine.dispose()


def ended(here, job):
    return list(here.events(job.id))[-1]


@pytest.mark.parametrize(
    ("changes", "search"),
    [
        ({"mechanism": "any"}, {"effort": 0.3}),
        ({"mechanism": "six-bar"}, {"effort": 0.1}),
        ({"curve": True}, {"effort": 2.5, "advice": False}),
        ({"trade_off": "size"}, {"effort": 0.2}),
        ({}, {"method": "yao-de", "islands": 3, "evaluations": 30_000}),
    ],
)
def test_threads_give_the_librarys_designs_and_history(here, bare, eight, changes, search):
    problem, search = eight | changes, search | {"seed": 4}
    job, wanted = (
        ended(here, here.submit({"problem": problem, "search": search}, "key")),
        linkwright.solve(problem, **search),
    )
    assert bare(job) == wanted.designs
    assert here.history(job.id) == sorted(wanted.history, key=lambda row: (row.generation, row.island))


def test_an_epoch_that_a_lost_worker_holds_is_run_after_its_lease(here, database, bare, eight):
    job = here.submit({"problem": eight, "search": {"seed": 1, "effort": 0.2}}, "key")
    assert claim(database, Epoch(job.id, 0, 0), 0.5)
    assert bare(ended(here, job)) == linkwright.solve(eight, seed=1, effort=0.2).designs


def test_another_process_can_cancel_it(here, database, eight):
    for job in here.events(here.submit({"problem": eight, "search": {"evaluations": 10**12}}, "key").id):
        if job.progress.best is not None:
            completion.cancel(database, job.id)
    assert job.state == "cancelled"
    assert job.designs


def test_an_epoch_that_raises_ends_the_job_with_the_cause(here, eight, monkeypatch):
    monkeypatch.setattr(in_process, "run_epoch", lambda *_: 1 / 0)
    job = ended(here, here.submit({"problem": eight}, "key"))
    assert (job.state, job.failure.code) == ("failed", "worker_failed")
    assert "ZeroDivisionError" in job.failure.message


@pytest.mark.slow
def test_the_command_imports_no_server(tmp_path, eight):
    words, request = ["-X", "importtime", LINKWRIGHT, "solve", "-", "--json"], json.dumps({"problem": eight})
    result = command(*words, stdin=request, home=tmp_path, program=sys.executable)
    assert json.loads(result.stdout)["state"] == "succeeded"
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert not imported & {"celery", "redis", "fastapi", "httpx"}
