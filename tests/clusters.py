"""A whole service of real processes, and the faults that can befall it. Each fault heals before it returns."""

import os
import secrets
import signal
import sqlite3
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import redis
from sqlalchemy import select

import linkwright
from service.broker import Broker
from service.epoch import Epoch
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.tables import epochs, jobs
from tests.servers import eventually, free_port, listening, postgres_server, redis_server, worker

FAULTS = (
    "kill_a_child",
    "freeze_a_worker",
    "flush_redis",
    "deliver_twice",
    "restart_redis",
    "restart_the_database",
    "kill_a_worker",
    "kill_the_api",
    "fail_over_redis",
)
TEAM_FAULTS = ("make_the_database_read_only", "upgrade_one_by_one")


class Part:
    """A server that can be stopped and started again."""

    def __init__(self, exits, launch):
        self.launch, self.exits = launch, exits.enter_context(ExitStack())
        self.start()

    def start(self):
        self.process = self.exits.enter_context(self.launch())

    def stop(self):
        self.exits.close()

    def drain(self):
        """As systemd stops a service."""
        os.killpg(self.process.pid, signal.SIGTERM)
        assert self.process.wait(60) == 0
        self.stop()

    def kill_and_start(self):
        self.process.kill()
        self.stop()
        self.start()


@contextmanager
def started_worker(folder, log, settings):
    """Until it has started, Celery takes the death of a child for a failure to start, and exits."""
    heartbeat = Path(folder, secrets.token_hex(4))
    with worker(1, "--heartbeat", heartbeat, log=log, **settings) as process:
        eventually(heartbeat.exists)
        yield process


def as_release(folder, version):
    """The variables with which a process takes itself for another release, and so has another solver."""
    metadata = Path(folder, version, f"linkwright-{version}.dist-info", "METADATA")
    metadata.parent.mkdir(parents=True, exist_ok=True)
    metadata.write_text(f"Metadata-Version: 2.1\nName: linkwright\nVersion: {version}\n")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(metadata.parent.parent), os.environ.get("PYTHONPATH")]))}


@contextmanager
def demoted(redis_url):
    """Makes a server the replica of another, as a failover does, and then promotes it again."""
    with redis_server() as primary, redis.Redis.from_url(redis_url) as server:
        eventually(lambda: server.replicaof("127.0.0.1", urlsplit(primary).port), ignoring=[redis.ConnectionError])
        try:
            yield
        finally:
            server.replicaof("NO", "ONE")


@contextmanager
def read_only(postgres, database_url):
    """Ends a database's sessions, as a failover does. Any that begins inside stays read-only until it ends."""
    name = database_url.rpartition("/")[2]
    with postgres.connect() as admin:
        admin.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
        admin.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name])
        try:
            yield
        finally:
            admin.execute(f"ALTER DATABASE {name} RESET default_transaction_read_only")


class Cluster:
    """A subclass has `api`, `database` and `lease_s`, and knows its worker and its Redis."""

    @property
    def client(self):
        return linkwright.Client(self.api.process.url)

    def children(self):
        return eventually(lambda: self.worker().children(), ignoring=[psutil.Error, StopIteration])

    def kill_a_child(self):
        with suppress(psutil.NoSuchProcess):
            max(self.children(), key=lambda child: child.status() == psutil.STATUS_RUNNING).kill()

    def freeze_a_worker(self):
        group = os.getpgid(self.children()[0].pid)
        os.killpg(group, signal.SIGSTOP)
        time.sleep(self.lease_s + 1.5)
        os.killpg(group, signal.SIGCONT)

    def flush_redis(self):
        eventually(lambda: redis.Redis.from_url(self.redis_url()).flushall(), ignoring=[redis.RedisError])

    def fail_over_redis(self):
        with demoted(self.redis_url()):
            time.sleep(self.lease_s + 0.5)

    def deliver_twice(self):
        with self.database.reading() as connection:
            rows = connection.execute(
                select(jobs.c.id, epochs.c.number, epochs.c.island, jobs.c.campaign_id).join(epochs)
            )
            tasks = [Epoch(*row) for row in rows]
        with closing(Broker(Settings(redis_url=self.redis_url()))) as broker:
            broker.send(tasks)

    def kill_the_api(self):
        self.api.kill_and_start()


class Team(Cluster):
    """PostgreSQL, Redis, the API and two workers, each on its own."""

    def __init__(self, exits, folder, lease_s, log):
        self.postgres, self.lease_s = exits.enter_context(postgres_server(durable=True)), lease_s
        redis_port, port = free_port(), free_port()
        self.redis = Part(exits, lambda: redis_server(redis_port))
        settings = {"database_url": self.postgres(), "redis_url": self.redis_url(), "lease_s": lease_s}
        self.exits, self.folder, self.settings, self.upgrades = exits, folder, settings, 0
        self.database = Database(Settings(**settings))
        schema.migrate(self.database)
        self.workers = [Part(exits, lambda: started_worker(folder, log, settings)) for _ in range(2)]
        self.api = Part(exits, lambda: listening("api", port=port, log=log, **settings))

    def worker(self):
        return psutil.Process(self.workers[0].process.pid)

    def redis_url(self):
        return self.redis.process

    def kill_a_worker(self):
        self.workers[0].kill_and_start()
        self.workers.reverse()

    def restart_redis(self):
        self.redis.stop()
        time.sleep(0.5)
        self.redis.start()

    def restart_the_database(self):
        self.postgres.stop()
        self.postgres.start()
        self.database.engine.dispose()

    def make_the_database_read_only(self):
        with read_only(self.postgres, self.settings["database_url"]):
            time.sleep(self.lease_s + 0.5)

    def upgrade_one_by_one(self):
        """A new worker joins the old ones, and then each part is replaced. Every third upgrade is a rollback."""
        self.upgrades += 1
        version = f"{100 + self.upgrades - 2 * (self.upgrades % 3 == 0)}.0"
        self.settings["variables"] = as_release(self.folder, version)
        old = self.workers
        for part in old:  # they rest while the new one starts, or they would have left it no open job
            os.killpg(part.process.pid, signal.SIGSTOP)
        self.workers = [Part(self.exits, old[0].launch)]
        for part in old:
            os.killpg(part.process.pid, signal.SIGCONT)
        time.sleep(self.lease_s)
        old[0].drain()
        self.api.stop()
        self.api.start()
        self.workers.append(Part(self.exits, old[1].launch))
        old[1].drain()


class Embedded(Cluster):
    """`linkwright serve`, which starts its worker and its broker again by itself."""

    def __init__(self, exits, folder, lease_s, log):
        port, self.lease_s = free_port(), lease_s
        self.api = Part(
            exits, lambda: listening("serve", "--workers", 2, port=port, log=log, home=folder, lease_s=lease_s)
        )
        self.database = Database(Settings(home=folder))

    def part(self, word):
        def find():
            children = psutil.Process(self.api.process.pid).children()
            return next(each for each in children if word in " ".join(each.cmdline()))

        return eventually(find, ignoring=[psutil.Error, StopIteration])

    def worker(self):
        return self.part("-m workers")

    def redis_url(self):
        return f"unix://{Path(eventually(lambda: self.part('-server').cwd(), ignoring=[psutil.Error])) / 'broker'}"

    def kill_a_worker(self):
        self.children()
        self.worker().kill()

    def restart_redis(self):
        self.part("-server").kill()

    def restart_the_database(self):
        """SQLite has no server. Its outage is a stranger who holds the write lock past a lease."""
        with closing(sqlite3.connect(self.database.file, timeout=60)) as stranger:
            stranger.execute("BEGIN IMMEDIATE")
            time.sleep(self.lease_s + 0.5)


@contextmanager
def cluster(kind, folder, lease_s=2, log=None):
    with ExitStack() as exits:
        yield {"team": Team, "embedded": Embedded}[kind](exits, folder, lease_s, log)


def undisturbed(request):
    """What a job must have stored, or its reason for failing."""
    try:
        result = linkwright.solve(request["problem"], **request["search"])
    except linkwright.NoFeasibleDesignError as error:
        return str(error)
    return result.designs, sorted(result.history, key=lambda row: (row.generation, row.island))


def stored(client, job):
    designs = [design.model_copy(update={"id": None, "job_id": None}) for design in job.designs]
    return job.failure.message if job.failure else (designs, client.history(job.id))
