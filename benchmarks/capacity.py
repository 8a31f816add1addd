"""What an epoch costs PostgreSQL and Redis, and how many worker processes that lets them feed.

./run python -m benchmarks.capacity
"""

import math
import os

import psutil
import redis

import linkwright
from benchmarks.campaigns import EIGHT, ORDINARY
from benchmarks.common import metrics_of, print_heading, print_row
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.servers import listening, postgres_server, redis_server, worker

WORK = {
    "Default jobs": lambda client: [client.solve(EIGHT, seed=seed) for seed in range(30)],
    "One long job": lambda client: client.solve(EIGHT, seed=1, evaluations=12_000_000),
    "A campaign of `yao-de` runs": lambda client: client.campaign(
        client.submit_campaign(ORDINARY | {"repeats": 100}).id, wait_s=math.inf
    ),
}


def readings(url, database, broker):
    found = metrics_of(url)
    with database.reading() as connection:
        query = "SELECT pg_backend_pid(), pg_current_wal_lsn() - '0/0', pg_snapshot_xmax(pg_current_snapshot())::text"
        backend, written, commits = connection.exec_driver_sql(query).one()
    server, used = psutil.Process(backend).parent(), broker.info("cpu")
    return {
        "epochs": found["linkwright_epoch_seconds_count"],
        "computing": found["linkwright_epoch_seconds_sum"],
        "sql": sum(sum(each.cpu_times()[:4]) for each in (server, *server.children())),
        "written": float(written),
        "commits": int(commits),
        "redis": used["used_cpu_sys"] + used["used_cpu_user"],
    }


def main():
    with postgres_server(durable=True) as new_database, redis_server() as redis_url:
        settings = {"database_url": new_database(), "redis_url": redis_url, "log_level": "warning"}
        database, broker = Database(Settings(**settings)), redis.Redis.from_url(redis_url)
        schema.migrate(database)
        with worker(os.cpu_count(), **settings), listening("api", **settings) as api:
            client = linkwright.Client(api.url)
            client.solve(EIGHT)
            each = ("Computing, ms", "PostgreSQL's CPU, ms", "Commits", "WAL, kB", "Redis's CPU, ms")
            print_heading("For each epoch of", *each, "Workers for a PostgreSQL core", "For Redis")
            for name, work in WORK.items():
                before = readings(api.url, database, broker)
                work(client)
                after = readings(api.url, database, broker)
                cost = {key: (after[key] - before[key]) / (after["epochs"] - before["epochs"]) for key in after}
                figures = (1000 * cost["computing"], 1000 * cost["sql"], cost["commits"], cost["written"] / 1000)
                fed = (f"{cost['computing'] / cost[part]:.0f}" for part in ("sql", "redis"))
                print_row(name, *(f"{figure:.1f}" for figure in figures), f"{1000 * cost['redis']:.2f}", *fed)


if __name__ == "__main__":
    main()
