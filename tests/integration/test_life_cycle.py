"""A job's way through real Redis and SQL. The tests take the tasks in hand, to deliver them in awkward orders."""

import math
import random
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Thread

import numpy as np
import pytest
from sqlalchemy import Connection, func, select

import linkwright
from linkwright.models.campaign import CampaignRequest
from linkwright.search.engine import results
from service import reconciler
from service.campaigns.queries import find_campaign
from service.epoch import Epoch
from service.jobs import completion, epochs, queries
from service.jobs.completion import cancel
from service.quotas import Quotas
from service.store import tables
from service.store.packing import pack, unpack
from service.submission import submit_campaign
from tests.servers import eventually
from workers.exchange import key_of
from workers.tasks import Runner

SEARCH = {"seed": 3, "islands": 3, "population": 2, "evaluations": 6000, "migration": {"every": 1}}


@pytest.mark.parametrize("search", [SEARCH, SEARCH | {"evaluations": None, "target": 8.0}], ids=["budget", "target"])
def test_tasks_in_any_order_and_delivered_twice_give_one_answer_stored_once(bench, bare, eight, search):
    job_id, waiting, chance = bench.submit(eight, **search), [], random.Random(1)
    while waiting := waiting + 2 * bench.take_tasks():
        bench.run(waiting.pop(chance.randrange(len(waiting))))
    local = linkwright.solve(eight, **search)
    assert bare(bench.read(queries.find_job, job_id)) == local.designs
    assert (bench.count(tables.designs), bench.count(tables.history)) == (len(local.designs), len(local.history))
    assert bench.count(tables.epochs) == 0


def test_short_runs_follow_each_other_in_one_task_unless_a_single_job_waits(bench, eight, monkeypatch):
    monkeypatch.setattr("workers.tasks.TURN_S", math.inf)
    study = {"problems": {"a": eight}, "search": {"islands": 1, "evaluations": 1}, "repeats": 9}
    campaign = submit_campaign(bench.database, bench.broker, Quotas(), CampaignRequest.parse(study))
    bench.submit(eight)

    def ended_after_one_task():
        bench.run(*bench.take_tasks(bench.broker.bulk_queue, 1))
        counts = bench.read(find_campaign, campaign.id).counts
        return counts["succeeded"] + counts["failed"]

    assert ended_after_one_task() == 1
    bench.take_tasks()
    assert ended_after_one_task() >= 7
    while bench.broker.backlog()[1]:
        ended_after_one_task()
    assert bench.read(find_campaign, campaign.id).finished_at


def test_an_elite_reaches_its_neighbour_through_redis(bench, eight):
    """A far better elite is put in the place of island 0's, in Redis alone. Island 1 then has it, and island 2 not."""
    donor = bench.submit(eight, seed=1, islands=2, population=64, evaluations=10**6, migration={"every": 1})
    bench.run(Epoch(donor, 0, 0))
    elite = unpack(bench.broker.redis.get(key_of(Epoch(donor, 0, 0))))["elites"][:1]
    job_id = bench.submit(eight, **SEARCH | {"population": 1})
    for island in range(3):
        bench.run(Epoch(job_id, 0, island))
    assert bench.broker.redis.set(key_of(Epoch(job_id, 0, 0)), pack({"elites": elite}), xx=True)
    for island in (1, 2):
        bench.run(Epoch(job_id, 1, island))
    reached, passed_by = (epochs.stored_report(bench.database, Epoch(job_id, 1, island)) for island in (1, 2))
    assert reached.history[0].migrants_in == 1
    assert reached.cost == pytest.approx(elite["cost"][0])
    assert passed_by.cost > 1.1 * reached.cost


def test_elites_that_redis_has_lost_come_from_sql(bench, bare, eight):
    job_id, lost = bench.submit(eight, **SEARCH), 0
    while tasks := bench.take_tasks():
        for task in tasks:
            bench.run(task)
            lost += bench.broker.redis.delete(key_of(task))
    assert lost > 3
    assert bare(bench.read(queries.find_job, job_id)) == linkwright.solve(eight, **SEARCH).designs


def test_an_ended_lease_is_handed_on_and_a_live_one_is_not(bench, eight):
    job_id = bench.submit(eight, **SEARCH)
    dead, alive, _ = bench.take_tasks()
    assert epochs.claim(bench.database, dead, lease_s=0)
    assert epochs.claim(bench.database, alive, lease_s=600)
    reconciler.reconcile(bench.database, bench.broker)
    resent = bench.take_tasks()
    assert dead in resent
    assert alive not in resent
    assert bench.read(queries.find_job, job_id).state == "running"


def test_an_epoch_that_always_fails_ends_its_job_with_the_reason(bench, eight):
    job_id = bench.submit(eight, **SEARCH | {"islands": 1})
    bench.run(*bench.take_tasks())
    with bench.database.writing() as connection:
        connection.execute(tables.epochs.update().values(checkpoint=pack({"evaluations": np.array(1)})))
    for _ in range(reconciler.MOST_ATTEMPTS):
        bench.drain()
        reconciler.reconcile(bench.database, bench.broker)
    job = bench.read(queries.find_job, job_id)
    assert (job.state, job.failure.code) == ("failed", "worker_failed")
    assert "tried 4 times. The last time, it raised KeyError" in job.failure.message


def test_an_epoch_that_outlasts_its_lease_many_times_over_is_not_declared_dead(bench, eight):
    job_id = bench.submit(eight | {"mechanism": "any"}, islands=1, population=2048, evaluations=10**9)
    (task,) = bench.take_tasks()
    running = Thread(target=Runner(bench.database, bench.broker, lease_s=0.5).run, args=[task])
    running.start()
    eventually(lambda: bench.read(queries.find_job, job_id).state == "running")
    deadlines = set()
    while running.is_alive():
        reconciler.reconcile(bench.database, bench.broker)
        deadlines.add(bench.read(Connection.scalar, select(func.max(tables.epochs.c.deadline))))
        running.join(0.05)
    assert len(deadlines) > 2
    assert task not in bench.take_tasks()


def test_a_lost_task_is_told_from_one_that_waits_behind_a_backlog(bench, eight, monkeypatch):
    monkeypatch.setattr(reconciler, "GRACE_S", 0)
    lost = bench.submit(eight, islands=1)
    bench.take_tasks()
    waiting = [bench.submit(eight, islands=1) for _ in range(2)]
    for _ in range(2):
        reconciler.reconcile(bench.database, bench.broker)
    assert [task.job_id for task in bench.take_tasks()] == [*waiting, lost]


@pytest.mark.parametrize(
    "change",
    [
        tables.jobs.update().values(solver=None, referee={"of another release": 1}),
        tables.epochs.update().values(checkpoint=b"PK of an older format"),
    ],
    ids=["solver", "format"],
)
def test_a_job_whose_checkpoints_cannot_be_used_starts_again(bench, eight, monkeypatch, change):
    monkeypatch.setattr(reconciler, "GRACE_S", 0)
    job_id = bench.submit(eight, **SEARCH)
    for task in bench.take_tasks():
        bench.run(task)
    with bench.database.writing() as connection:
        connection.execute(change)
    for task in bench.take_tasks():
        bench.run(task)
    assert bench.read(queries.find_job, job_id).progress.evaluations == 0
    reconciler.reconcile(bench.database, bench.broker)
    bench.drain()
    local = linkwright.solve(eight, **SEARCH)
    assert [design.metric for design in bench.read(queries.find_job, job_id).designs] == [
        design.metric for design in local.designs
    ]
    assert bench.count(tables.history) == len(local.history)


def test_a_job_cancelled_in_the_queue_never_runs(bench, eight):
    job_id = bench.submit(eight)
    cancelled = cancel(bench.database, job_id)
    bench.drain()
    assert (cancelled.state, cancelled.started_at, cancelled.designs) == ("cancelled", None, [])
    assert bench.read(queries.find_job, job_id) == cancelled


@pytest.mark.parametrize("ending", ["succeeded", "cancelled"])
def test_others_can_write_while_a_design_is_verified(bench, eight, monkeypatch, ending):
    def verify_beside_a_writer(*arguments):
        writing = pool.submit(write)
        could_write.append(bool(wait([writing], timeout=5).done))
        assert all(could_write)
        return verify(*arguments)

    def write():
        with bench.database.writing() as connection:
            connection.execute(tables.jobs.update().values(name="written"))

    job_id, could_write, verify = bench.submit(eight, **SEARCH), [], results.verify
    monkeypatch.setattr(results, "verify", verify_beside_a_writer)
    with ThreadPoolExecutor() as pool:
        for task in bench.take_tasks():
            bench.run(task)
        assert bench.read(queries.find_job, job_id).progress.design
        could_write.clear()
        cancel(bench.database, job_id) if ending == "cancelled" else bench.drain()
    job = bench.read(queries.find_job, job_id)
    assert (job.state, bool(job.designs), set(could_write)) == (ending, True, {True})


@pytest.mark.parametrize("meanwhile", ["succeeded", "cancelled", "died"])
def test_a_job_that_ends_while_its_finalists_are_verified_is_stored_once(bench, bare, eight, monkeypatch, meanwhile):
    """The last epoch's lease runs out, and another worker takes it. Or the job is cancelled. Or the worker dies."""

    def interrupted(plan, reports):
        monkeypatch.undo()
        if meanwhile == "died":
            raise SystemExit
        cancel(bench.database, job_id) if meanwhile == "cancelled" else hand_on()
        return results.select_designs(plan, reports)

    def hand_on():
        with bench.database.writing() as connection:
            connection.execute(tables.epochs.update().filter_by(state="running").values(deadline=0))
        reconciler.reconcile(bench.database, bench.broker)
        bench.drain()

    search = SEARCH | {"islands": 1}
    job_id = bench.submit(eight, **search)
    monkeypatch.setattr(completion, "select_designs", interrupted)
    with suppress(SystemExit):
        bench.drain()
    hand_on()
    job, local = bench.read(queries.find_job, job_id), linkwright.solve(eight, **search)
    assert (bench.count(tables.designs), bench.count(tables.epochs)) == (len(job.designs), 0)
    if meanwhile == "cancelled":
        assert (job.state, bool(job.designs)) == ("cancelled", True)
    else:
        assert (bare(job), bench.count(tables.history)) == (local.designs, len(local.history))


def test_a_designs_parameters_can_be_queried(bench, eight):
    job_id = bench.submit(eight, **SEARCH)
    bench.drain()
    best = bench.read(queries.find_job, job_id).designs[0]
    columns = tables.designs.c
    query = select(columns.id, columns.output_pivot_x).where(columns.crank_length == best.lengths["crank"])
    assert bench.read(lambda connection: connection.execute(query).one()) == (best.id, best.joints["rocker_pivot"][0])
