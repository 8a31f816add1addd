"""PostgreSQL with other defaults than ours, behind PgBouncer, and read-only."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, nullcontext

import httpx
import psycopg
import pytest
from sqlalchemy.exc import OperationalError

import linkwright
from linkwright.models.archive import DesignFilter
from service import reconciler
from service.archive.queries import list_designs
from service.jobs.completion import cancel
from service.jobs.open_job import locked
from service.jobs.queries import find_job
from service.settings import Settings
from service.store import outages, schema
from tests.benches import Bench
from tests.clusters import read_only
from tests.servers import command, eventually, listening, pgbouncer

pytestmark = pytest.mark.slow

SEARCH = {"seed": 3, "islands": 2, "population": 2, "evaluations": 3000, "migration": {"every": 1}}
UNUSUAL_DEFAULTS = {
    "extra_float_digits": 0,
    "DateStyle": "SQL, DMY",
    "client_encoding": "LATIN1",
    "bytea_output": "escape",
    "default_transaction_isolation": "serializable",
}

directly_and_pooled = pytest.mark.parametrize("through", [nullcontext, pgbouncer], ids=["direct", "pgbouncer"])


@pytest.fixture
def bench_on(redis_url):
    with ExitStack() as exits:

        def start(database_url, through=nullcontext):
            url, queue = exits.enter_context(through(database_url)), secrets.token_hex(4)
            bench = exits.enter_context(closing(Bench(Settings(database_url=url, redis_url=redis_url, queue=queue))))
            schema.migrate(bench.database)
            return bench

        yield start


def await_a_wait_for_a_lock(postgres):
    with postgres.connect() as admin:
        eventually(lambda: admin.execute("SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'").fetchone())


@directly_and_pooled
def test_lost_tasks_are_found_and_designs_are_paged_whatever_the_defaults(
    bench_on, postgres, through, bare, eight, monkeypatch
):
    monkeypatch.setattr(reconciler, "GRACE_S", 0)
    bench = bench_on(postgres(**UNUSUAL_DEFAULTS), through)
    with bench.database.writing(), bench.database.writing():  # so that two connections take turns
        job_id = bench.submit(eight, **SEARCH)
    lost = bench.take_tasks()
    reconciler.reconcile(bench.database, bench.broker)
    assert bench.broker.backlog() == (len(lost), 0)
    bench.drain()
    job = bench.read(find_job, job_id)
    assert bare(job) == linkwright.solve(eight, **SEARCH).designs
    assert len(job.designs) > 1
    cursor = None
    for design in sorted(job.designs, key=lambda design: design.error.relative_rms):
        page = bench.read(list_designs, DesignFilter(sort="relative_rms"), 1, cursor)
        assert page.items == [design]
        cursor = page.next
    assert bench.read(lambda connection: connection.exec_driver_sql("SELECT '⚙ Żuraw'").scalar()) == "⚙ Żuraw"


def test_nothing_of_ours_stays_in_a_poolers_sessions(bench_on, postgres, eight):
    bench = bench_on(postgres(**UNUSUAL_DEFAULTS), pgbouncer)
    bench.submit(eight, **SEARCH)
    bench.drain()
    leftovers = """SELECT current_setting('extra_float_digits'), (SELECT count(*) FROM pg_prepared_statements),
                          (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid())"""
    with psycopg.connect(str(bench.database.url.set(drivername="postgresql", query={})), autocommit=True) as other:
        assert {other.execute(leftovers).fetchone() for _ in range(3)} == {("0", 0, 0)}


def test_waiting_for_a_jobs_lock_is_no_error_where_transactions_are_serializable(bench_on, postgres, eight):
    bench = bench_on(postgres(default_transaction_isolation="serializable"))
    job_id = bench.submit(eight)
    with ThreadPoolExecutor() as pool, locked(bench.database, job_id) as job:
        job.changes.update(fraction=0.5)
        cancelling = pool.submit(cancel, bench.database, job_id)
        await_a_wait_for_a_lock(postgres)
    assert cancelling.result().state == "cancelled"


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_an_encoding_that_cannot_hold_all_text_is_refused(postgres, encoding):
    done = command("migrate", database_url=postgres(encoding))
    assert (done.returncode, f"has the encoding {encoding}" in done.stderr) == (3, True), done.stderr
    assert "Traceback" not in done.stderr


@directly_and_pooled
def test_our_frozen_process_is_cut_off_under_any_name_and_a_stranger_is_not(
    bench_on, postgres, through, eight, monkeypatch
):
    monkeypatch.setattr(outages, "STALLED_S", 0)
    url = postgres()
    bench = bench_on(f"{url}?application_name=the-workshop", through)
    first, second = bench.submit(eight), bench.submit(eight)
    with ThreadPoolExecutor() as pool:
        with pytest.raises(OperationalError), locked(bench.database, first):
            cancelling = pool.submit(cancel, bench.database, first)
            eventually(lambda: outages.evict_stalled(bench.database) or cancelling.done())
        assert cancelling.result().state == "cancelled"
        with psycopg.connect(url) as stranger:
            stranger.execute("SELECT FROM jobs FOR UPDATE")
            pool.submit(cancel, bench.database, second)
            await_a_wait_for_a_lock(postgres)
            outages.evict_stalled(bench.database)
            assert stranger.execute("SELECT state FROM jobs WHERE id = %s", [second]).fetchone() == ("queued",)


@directly_and_pooled
def test_an_epoch_waits_out_a_read_only_spell(bench_on, postgres, through, eight, caplog):
    url = postgres()
    bench = bench_on(url, through)
    job_id = bench.submit(eight, islands=1, evaluations=100)
    with ThreadPoolExecutor() as pool, read_only(postgres, url):
        running = pool.submit(bench.drain)
        eventually(lambda: running.done() or "An epoch waits for the database" in caplog.text)
    assert bench.read(find_job, job_id).state == "succeeded"
    assert "An epoch failed" not in caplog.text


def test_a_read_only_database_gets_a_503_until_it_takes_writes_again(bench_on, postgres, redis_url, eight):
    url, request = postgres(), {"problem": eight}
    bench_on(url)
    with (
        listening("api", database_url=url, redis_url=redis_url, queue=secrets.token_hex(4)) as api,
        httpx.Client(base_url=api.url, trust_env=False) as http,
    ):
        with read_only(postgres, url):
            answers = [http.post("/v1/jobs", json=request), http.get("/readyz")]
            assert {(each.status_code, each.headers.get("Retry-After")) for each in answers} == {(503, "5")}
            assert 'linkwright_up{part="database"} 0.0' in http.get("/metrics").text
            assert http.get("/v1/designs").status_code == 200
        eventually(lambda: http.get("/readyz").is_success)
        assert eventually(lambda: http.post("/v1/jobs", json=request).is_success)
