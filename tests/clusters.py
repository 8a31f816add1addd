"""A whole service of real processes, and the faults that can befall it. Each fault heals before it returns."""

import os
import secrets
import signal
import sqlite3
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psutil
import redis
from sqlalchemy import select

import linkwright
from service.broker import Broker, Epoch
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
)


class Part:
    """A server that can be stopped and started again."""

    def __init__(self, exits, launch):
        self.launch, self.exits = launch, exits.enter_context(ExitStack())
        self.start()

    def start(self):
        self.process = self.exits.enter_context(self.launch())

    def stop(self):
        self.exits.close()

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
            return next(each for each in psutil.Process(self.api.process.pid).children() if word in each.name())

        return eventually(find, ignoring=[psutil.Error, StopIteration])

    def worker(self):
        return self.part("python")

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
