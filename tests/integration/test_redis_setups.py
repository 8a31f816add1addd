"""Redis servers that refuse to write or need more than an address, and other projects' variables."""

import os
import re
import secrets
import signal
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

import httpx
import pytest
import redis
from sqlalchemy import select

import linkwright
from service.broker import Broker
from service.epoch import Epoch
from service.jobs.queries import find_job
from service.settings import Settings
from service.store import schema, tables
from service.store.database import Database
from tests.benches import Bench
from tests.clusters import demoted, started_worker
from tests.servers import Relay, certificate, command, eventually, free_port, listening, redis_server, worker

QUICK = {"islands": 1, "evaluations": 500}


@pytest.fixture
def home(tmp_path):
    schema.migrate(Database(Settings(home=tmp_path)))
    return tmp_path


@contextmanager
def configured(url, name, value, usual):
    with redis.Redis.from_url(url) as server:
        server.config_set(name, value)
        try:
            yield server
        finally:
            server.config_set(name, usual)


@contextmanager
def unable_to_save(url):
    """A folder is in the way of its snapshot, so the server answers `MISCONF`."""
    with configured(url, "save", "3600 1", "") as server:
        Path(server.config_get("dir")["dir"], "dump.rdb").mkdir()
        server.bgsave()
        eventually(lambda: server.info("persistence")["rdb_last_bgsave_status"] == "err")
        yield


REFUSALS = {
    "replica": demoted,
    "misconf": unable_to_save,
    "full": lambda url: configured(url, "maxmemory", 1, 0),
    "without replicas": lambda url: configured(url, "min-replicas-to-write", 1, 0),
}


@pytest.mark.slow
def test_while_redis_refuses_to_write_the_worker_waits_and_the_probes_say_so(home, eight):
    with ExitStack() as exits:
        url, log = exits.enter_context(redis_server()), exits.enter_context((home / "log").open("wb"))
        api = exits.enter_context(listening("api", home=home, redis_url=url))
        http, client = exits.enter_context(httpx.Client(base_url=api.url, trust_env=False)), linkwright.Client(api.url)

        def waits():
            assert process.poll() is None
            return (home / "log").read_text().count("The worker waits")

        def probes():
            return http.get("/readyz").status_code, 'linkwright_up{part="redis"} 1.0' in http.get("/metrics").text

        process, before = None, 0
        for name in ("full", "replica", "misconf", "without replicas"):
            with REFUSALS[name](url):
                process = process or exits.enter_context(worker(home=home, redis_url=url, log=log))
                job = client.submit({"problem": eight, "search": QUICK})
                assert probes() == (503, False), name
                eventually(lambda before=before: waits() > before)
            assert client.wait(job.id, timeout_s=90).state == "succeeded", name
            assert probes() == (200, True), name
            before = waits()


@pytest.mark.slow
def test_a_waiting_worker_notices_a_silent_failover_and_stops_its_heartbeat_meanwhile(home, eight):
    """The worker counts whole seconds of silence in its log. With kombu's default, that is at least 26."""
    with ExitStack() as exits:
        old, new = exits.enter_context(redis_server()), exits.enter_context(redis_server())
        relay, heartbeat = exits.enter_context(Relay(urlsplit(old).port)), home / "heartbeat"
        log = exits.enter_context((home / "log").open("wb"))
        url = f"redis://127.0.0.1:{relay.port}"
        exits.enter_context(worker(1, "--heartbeat", heartbeat, home=home, redis_url=url, log=log))
        eventually(lambda: redis.Redis.from_url(old).info("clients")["blocked_clients"])
        relay.fail_over(None)
        silence = eventually(lambda: re.search(r"no reply for (\d+) seconds", (home / "log").read_text()))
        assert int(silence[1]) < 15
        eventually(lambda: time.time() - heartbeat.stat().st_mtime > 5)
        relay.fail_over(urlsplit(new).port)
        bench = exits.enter_context(closing(Bench(Settings(home=home, redis_url=new))))
        job_id = bench.submit(eight, **QUICK)
        eventually(lambda: bench.read(find_job, job_id).state == "succeeded")
        eventually(lambda: time.time() - heartbeat.stat().st_mtime < 5)


def test_connections_to_a_demoted_server_are_not_kept():
    """A failover moves the address to another server, which only a new connection reaches."""
    with redis_server() as url, closing(Broker(Settings(redis_url=url))) as broker, redis.Redis.from_url(url) as admin:
        broker.send([Epoch("a", 0, 0)])
        assert broker.backlog() == (1, 0)
        writers = {each["id"] for each in admin.client_list() if each["cmd"] in ("lpush", "llen")}
        with demoted(url):
            broker.send([Epoch("b", 0, 0)])
            assert isinstance(broker.fault(), redis.ReadOnlyError)
        assert len(writers) == 2
        eventually(lambda: writers.isdisjoint(each["id"] for each in admin.client_list()))
        broker.send([Epoch("c", 0, 0)])
        assert broker.backlog() == (2, 0)


@pytest.mark.parametrize("part", [pytest.param(["worker"], marks=pytest.mark.slow), ["api", "--port", 0]], ids=str)
def test_a_redis_cluster_is_given_up_with_the_reason_and_a_failure(home, part):
    with redis_server(None, "--cluster-enabled", "yes", "--cluster-port", free_port()) as url:
        done = command(*part, home=home, redis_url=url)
    assert (done.returncode, "it is a Redis Cluster" in done.stderr) == (3, True), done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "form",
    [
        "redis://:p;ss%2F@127.0.0.1:{port}?db=3&socket_keepalive=true&socket_timeout=9&client_name=ours",
        "rediss://default:p;ss%2F@127.0.0.1:{tls}/3?ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs={authority}",
        "rediss://:p;ss%2F@127.0.0.1:{tls}/3?ssl_cert_reqs=none",
        "unix://{socket}?password=p;ss/&db=3",
        "redis+socket://:p;ss%2F@{socket}?virtual_host=3",
    ],
)
def test_celery_and_our_own_calls_reach_the_database_that_the_url_names(tmp_path_factory, form):
    folder, tls = tmp_path_factory.mktemp("a;b"), free_port()
    authority, key = certificate(folder)
    options = ["--requirepass", "p;ss/", "--unixsocket", folder / "s", "--tls-port", tls, "--tls-auth-clients", "no"]
    with redis_server(None, *options, "--tls-cert-file", authority, "--tls-key-file", key) as plain:
        port = urlsplit(plain).port
        url = form.format(port=port, tls=tls, authority=quote(str(authority)), socket=folder / "s")
        with closing(Broker(Settings(redis_url=url))) as broker:
            broker.send([Epoch("a", 0, 0)])
            assert broker.backlog() == (1, 0)
        assert list(redis.Redis("127.0.0.1", port, password="p;ss/").info("keyspace")) == ["db3"]


@pytest.mark.slow
def test_the_celery_variables_of_another_project_are_ignored(tmp_path, eight):
    with redis_server() as theirs, redis.Redis.from_url(theirs) as server:
        names = ("CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL", "BROKER_URL")
        variables = dict.fromkeys((*names, "CELERY_RESULT_BACKEND"), theirs)
        variables |= dict.fromkeys(("CELERY_CONFIG_MODULE", "CELERY_LOADER", "APP"), "their_project")
        connections = server.info("stats")["total_connections_received"]
        with listening("serve", "--workers", 1, home=tmp_path, variables=variables) as service:
            client = linkwright.Client(service.url)
            job = client.wait(client.submit({"problem": eight, "search": QUICK}).id, timeout_s=90)
        assert (job.state, server.info("stats")["total_connections_received"]) == ("succeeded", connections)


@pytest.mark.slow
def test_sigterm_to_a_workers_whole_group_lets_it_commit_its_epoch(home, redis_url, eight):
    settings = {"home": home, "redis_url": redis_url, "queue": secrets.token_hex(4)}
    with closing(Bench(Settings(**settings))) as bench, started_worker(home, None, settings) as process:
        bench.submit(eight, islands=1, population=2048, evaluations=10**9)

        def first_epoch():
            query = select(*tables.epochs.c["state", "attempts"]).filter_by(number=0)
            return bench.read(lambda connection: connection.execute(query).one())

        eventually(lambda: first_epoch().state == "running")
        os.killpg(process.pid, signal.SIGTERM)
        assert (process.wait(90), first_epoch()) == (0, ("done", 1))
