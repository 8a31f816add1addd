"""Processes of two releases on one database. The other release differs from this one in its version and its solver."""

import secrets
from contextlib import ExitStack, contextmanager
from datetime import timedelta

import pytest
from sqlalchemy import select

import linkwright
from linkwright.models.campaign import CampaignRequest
from service import reconciler, release
from service.campaigns import life_cycle
from service.campaigns.queries import find_campaign
from service.jobs import completion, creation, handover, scheduling
from service.jobs.queries import find_job
from service.quotas import Quotas
from service.settings import Settings
from service.store import schema, tables
from service.store.database import Database
from service.submission import submit_campaign
from tests.clusters import as_release, started_worker, stored, undisturbed
from tests.servers import eventually, listening

pytestmark = pytest.mark.slow

SEARCH = {"seed": 3, "islands": 2, "population": 2, "evaluations": 6000, "migration": {"every": 1}}


@pytest.fixture
def acting_as(monkeypatch):
    """Inside, this process is another release. A version can have several builds, each with its own solver."""
    monkeypatch.setattr(reconciler, "GRACE_S", 0)
    monkeypatch.setattr("workers.tasks.DECLINED_PAUSE_S", 0)

    @contextmanager
    def acting_as(build):
        with monkeypatch.context() as patch:
            for module in (creation, handover, scheduling):
                patch.setattr(module, "RELEASE", build.partition(" ")[0])
            patch.setattr(release, "RELEASE", build)
            release.solver.cache_clear()
            try:
                yield
            finally:
                release.solver.cache_clear()

    return acting_as


def run_one_round(bench):
    reconciler.reconcile(bench.database, bench.broker)
    for task in bench.take_tasks():
        bench.run(task)


def begun(bench, eight):
    job_id = bench.submit(eight, **SEARCH)
    run_one_round(bench)
    return job_id


def let_time_pass(bench, seconds):
    earlier = {name: tables.epochs.c[name] - seconds for name in ("deadline", "due_since")}
    with bench.database.writing() as connection:
        connection.execute(tables.epochs.update().values(earlier))


@pytest.mark.parametrize(
    ("first", "second", "finisher", "restarts"),
    [
        ("1.9", "1.10", "1.10", 1),
        ("1.10", "1.9", "1.10", 0),
        ("1.9", "1.9 with a patch", "1.9", 0),
        ("0.1.0", "1.9", "0.1.0", 0),
    ],
)
def test_two_releases_that_take_turns_restart_a_job_at_most_once(
    bench, acting_as, bare, eight, caplog, first, second, finisher, restarts
):
    with acting_as(first):
        job_id = begun(bench, eight)
    for build in [second, first] * 200:
        with acting_as(build):
            run_one_round(bench)
        if (job := bench.read(find_job, job_id)).state != "running":
            break
    assert (job.state, job.release, caplog.text.count("Job starts again")) == ("succeeded", finisher, restarts)
    assert bare(job) == linkwright.solve(eight, **SEARCH).designs


def test_a_job_that_is_taken_over_goes_on_while_the_api_is_being_replaced(bench, acting_as, eight):
    with acting_as("1.0"):
        job_id = begun(bench, eight)
    with acting_as("2.0"):
        bench.drain()  # without a reconciler
    job = bench.read(find_job, job_id)
    assert (job.state, job.release) == ("succeeded", "2.0")


def test_after_a_rollback_the_older_release_takes_over_once_the_newer_has_gone(bench, acting_as, eight):
    with acting_as("2.0"):
        job_id = begun(bench, eight)
    with acting_as("1.0"):
        run_one_round(bench)
        assert (bench.read(find_job, job_id).release, bench.broker.backlog()) == ("2.0", (2, 0))
        let_time_pass(bench, 60)
        run_one_round(bench)
        run_one_round(bench)
        bench.drain()
    job = bench.read(find_job, job_id)
    assert (job.state, job.release) == ("succeeded", "1.0")


def test_a_job_that_only_a_newer_release_can_read_waits_for_it_but_not_for_ever(bench, acting_as, eight):
    with acting_as("2.0"):
        job_id = bench.submit(eight, islands=1)
    request = bench.read(find_job, job_id).request | {"novelty": 1}
    with bench.database.writing() as connection:
        connection.execute(tables.jobs.update().values(request=request))
    with acting_as("1.0"):
        for seconds, state in ((60, "queued"), (600, "failed")):
            let_time_pass(bench, seconds)
            for _ in range(reconciler.MOST_ATTEMPTS + 1):
                run_one_round(bench)
            assert bench.read(find_job, job_id).state == state
    assert "novelty" in bench.read(find_job, job_id).failure.message


def test_an_older_release_does_not_fail_a_campaign_that_a_newer_one_feeds(bench, acting_as, eight, monkeypatch):
    study = {"problems": {"a": eight}, "search": {"islands": 1, "evaluations": 100}, "repeats": 9}
    with acting_as("2.0"):
        campaign = submit_campaign(bench.database, bench.broker, Quotas(), CampaignRequest.parse(study))
    for job_id in bench.read(lambda connection: connection.scalars(select(tables.jobs.c.id)).all()):
        completion.cancel(bench.database, job_id)
    monkeypatch.setattr(life_cycle, "with_defaults", lambda request: type(request).parse({"novelty": 1}))
    with acting_as("1.0"):
        for patience, state in ((timedelta(hours=1), "running"), (timedelta(0), "failed")):
            monkeypatch.setattr(handover, "UPGRADE_TIME", patience)
            life_cycle.feed(bench.database, bench.broker, campaign.id)
            assert bench.read(find_campaign, campaign.id).state == state


@pytest.mark.parametrize("is_legible", [True, False])
def test_a_cancel_keeps_what_can_be_read_of_a_release_that_has_gone(bench, acting_as, eight, monkeypatch, is_legible):
    with acting_as("1.0"):
        ours, theirs = begun(bench, eight), bench.submit(eight, **SEARCH)
        expected = completion.cancel(bench.database, ours).designs
        run_one_round(bench)
    let_time_pass(bench, 60)
    if not is_legible:
        with bench.database.writing() as connection:
            connection.execute(tables.epochs.update().filter_by(state="done").values(report=b"another format"))
    with acting_as("2.0"):
        job = completion.cancel(bench.database, theirs)
    assert (job.state, job.failure) == ("cancelled", None)
    assert [design.metric for design in job.designs] == [design.metric for design in expected if is_legible]
    assert expected


def test_real_processes_of_two_releases_finish_a_job_and_cancel_one_with_its_designs(tmp_path, redis_url, eight):
    settings = {"home": tmp_path, "redis_url": redis_url, "queue": secrets.token_hex(4)}
    old, new = (settings | {"variables": as_release(tmp_path, version)} for version in ("101.0", "102.0"))
    request = {"problem": eight, "search": {"seed": 5, "evaluations": 200_000, "migration": {"every": 4}}}
    database = Database(Settings(home=tmp_path))
    schema.migrate(database)
    with ExitStack() as exits:
        log = exits.enter_context((tmp_path / "log").open("wb"))
        client = linkwright.Client(exits.enter_context(listening("api", **old)).url)
        for each in (old, new):
            exits.enter_context(started_worker(tmp_path, log, each))
        job = client.wait(client.submit(request).id, timeout_s=90)
        assert (job.state, stored(client, job)) == ("succeeded", undisturbed(request))
        assert (tmp_path / "log").read_text().count("Job starts again") <= 1

        endless = client.submit({"problem": eight, "search": request["search"] | {"evaluations": 10**10}})
        eventually(lambda: (job := client.job(endless.id)).release == "102.0" and job.progress.best)
        assert client.cancel(endless.id).designs
        assert eventually(lambda: "Job cancelled" in (tmp_path / "log").read_text())  # by a worker, not by the API
