"""What a campaign costs beyond its computing, and what it does to a single job.

./run python -m benchmarks.campaigns sqlite|postgresql [RUNS]
"""

import csv
import io
import math
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import linkwright
from benchmarks.common import PAPERS, seconds
from benchmarks.stacks import settings_for
from service.settings import Settings
from service.store.database import Database
from tests.servers import listening

WORKERS = 2
EIGHT = {"points": PAPERS["eight-20"]["problem"]["points"]}
ORDINARY = {
    "problems": {"loop": PAPERS["loop-18-timed"]["problem"]},
    "search": {"method": "yao-de", "evaluations": 150_000, "seed": 1},
}
DEFAULT = {"problems": {"eight": EIGHT}, "search": {"seed": 1}}
TINY = {"problems": {"eight": EIGHT}, "search": {"islands": 1, "evaluations": 200, "designs": 1, "seed": 1}}


def run(client, request, repeats):
    """The time that it took, and the computing in it."""
    campaign = client.campaign(client.submit_campaign(request | {"repeats": repeats}).id, wait_s=math.inf)
    rows = csv.DictReader(io.StringIO(client.campaign_runs_csv(campaign.id)))
    return (campaign.finished_at - campaign.created_at).total_seconds(), sum(float(row["seconds"]) for row in rows)


def solve_each(seeds):
    problem, search = ORDINARY["problems"]["loop"], ORDINARY["search"] | {"designs": 5}
    linkwright.solve(problem, **search)
    return sum(seconds(linkwright.solve, problem, **search | {"seed": seed})[0] for seed in seeds)


def without_a_service(runs):
    """The time that `linkwright.solve` takes for so many, in as many processes. It verifies, but stores nothing."""
    with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
        return statistics.fmean(pool.map(solve_each, [range(first, runs, WORKERS) for first in range(WORKERS)]))


def stored_bytes(database):
    sqlite = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    with database.reading() as connection:
        return connection.exec_driver_sql(
            sqlite if database.file else "SELECT pg_database_size(current_database())"
        ).scalar()


def single_job(client):
    return statistics.median(seconds(client.solve, EIGHT, seed=seed)[0] for seed in range(9))


def main(kind="sqlite", runs=2000):
    with (
        settings_for(kind) as settings,
        listening("serve", "--workers", WORKERS, log_level="warning", **settings) as service,
    ):
        client, database, runs = linkwright.Client(service.url), Database(Settings(**settings)), int(runs)
        idle, before = single_job(client), stored_bytes(database)
        took, computing = run(client, ORDINARY, runs)
        print(f"{runs:,} runs of {computing / runs:.2f} s: {WORKERS * took / computing:.2f} times their computing.")
        print(f"That is {took / without_a_service(runs // 4) / 4:.2f} times the time of as many plain processes.")
        print(f"Each stores {(stored_bytes(database) - before) / runs / 1000:.0f} kB.", flush=True)
        took, computing = run(client, DEFAULT, runs // 10)
        print(f"Default runs of {10 * computing / runs:.2f} s: {WORKERS * took / computing:.2f} times their computing.")
        submitting, huge = seconds(client.submit_campaign, ORDINARY | {"repeats": 100_000})
        busy = single_job(client)
        client.cancel_campaign(huge.id)
        print(f"Accepting 100,000 runs: {submitting:.2f} s. A job beside them: {busy / idle:.2f} times as long.")
        grid = {"search.population": list(range(50, 150)), "search.method.options.cr": [n / 100 for n in range(100)]}
        submitting, huge = seconds(client.submit_campaign, ORDINARY | {"grid": grid, "repeats": 10})
        client.cancel_campaign(huge.id)
        print(f"Accepting as many in 10,000 cells: {submitting:.1f} s.", flush=True)
        few, many = (run(client, TINY, count)[0] / count for count in (runs // 2, 5 * runs))
        print(f"A tiny run among {runs // 2:,}: {1000 * few:.1f} ms. Among {5 * runs:,}: {many / few:.2f} times that.")


if __name__ == "__main__":
    main(*sys.argv[1:])
