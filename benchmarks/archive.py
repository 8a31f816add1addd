"""The archive at two sizes: a filtered page, the search by shape, and what a warm start saves.

./run python -m benchmarks.archive sqlite|postgresql [SMALL] [LARGE]
"""

import math
import statistics
import sys
from datetime import timedelta

import httpx
import numpy as np
import psutil
from sqlalchemy import select

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, seconds
from benchmarks.filler import CAMPAIGN, DESIGNS_IN_A_JOB, add_filler
from benchmarks.stacks import settings_for
from linkwright.matching.curves import wanted_by
from linkwright.matching.placing import Source, placements
from linkwright.models.problem import Problem
from linkwright.verification import verify
from service.settings import Settings
from service.store import tables
from service.store.database import Database
from tests.archives import START, disguised
from tests.planted import FAMILIES, plant
from tests.servers import listening

TRIALS = 100
FILTERS = {
    "none": {},
    "mechanism and angle": {"mechanism": "crank-slider", "min_transmission_angle_deg": 50},
    "a common tag, by error": {"tag": "common", "sort": "relative_rms"},
    "a rare tag": {"tag": "rare"},
    "a crank's range": {"min_crank": 0.5, "max_crank": 0.6},
    "a range that holds a few outliers": {"min_crank": 11},
    "a rare method": {"method": "yao-ga"},
    "an old campaign": {"campaign": CAMPAIGN},
    "common text in the name": {"name": "7"},
    "no runs of campaigns": {"in_campaign": False},
    "rare text in the name": {"name": "filler 1234."},
}


def median_ms(function, *arguments, **keywords):
    return 1000 * statistics.median(seconds(function, *arguments, **keywords)[0] for _ in range(15))


def pages(http, database):
    def page(params):
        assert http.get("/v1/designs", params=params).json()["items"]

    with database.reading() as connection:
        designs = tables.designs.c
        old = connection.execute(
            select(designs.created_at, designs.number).order_by(designs.created_at).offset(60).limit(1)
        ).one()
    last = f"{(old.created_at - START.replace(year=1970)) // timedelta(microseconds=1)}.{old.number}"
    filters = FILTERS | {"none, the last page": {"cursor": last}}
    rounds = [[seconds(page, params)[0] for params in filters.values()] for _ in range(45)]
    return dict(zip(filters, 1000 * np.median(rounds, axis=0), strict=True))


def found_first(client, jobs, source):
    """How often a job's own design comes first, and how often the first fits at least as well as that one can.

    To know the second, the own design is laid onto the query and verified, as the search would if it had found it.
    Another design of the same job counts as its own, because cognates trace the very same curve.
    """
    own, as_good, times = 0, 0, []
    for seed, job in enumerate(jobs):
        query = disguised(job.request["problem"], design := job.designs[0], seed, source)
        took, matches = seconds(client.search_designs, query)
        problem = Problem.parse(query)
        readings = (Source(design, wanted, wanted.outline.closed) for wanted in wanted_by(problem))
        fits = [fit for reading in readings for fit in placements(problem, reading)]
        laid = filter(None, (verify(problem, fit.linkage, fit.crank_angles_deg).design for fit in fits))
        least = min((each.metric for each in laid), default=math.inf)
        is_own = any(match.source_id.startswith(job.id) for match in matches[:1])
        own, as_good = own + is_own, as_good + (is_own or any(match.metric <= least for match in matches[:1]))
        times.append(took)
    return f"{own} own first, {as_good} own or as good, in {1000 * statistics.median(times):.0f} ms"


def warm_starts(client, jobs):
    """Evaluations until within 1 % of the best, on solved paths that are bent by 2 % of their size."""
    spent = {"cold": [], "warm": []}
    for seed, job in enumerate(jobs):
        problem = job.request["problem"]
        points, size = np.array(problem["points"]), Problem.parse(problem).size
        points += 0.02 * size * np.sin(np.linspace(0, 2 * np.pi, len(points))[:, None] + [seed, 2 * seed])
        near = {"points": points, "closed": problem["closed"], "mechanism": problem["mechanism"]}
        target = 1.01 * linkwright.solve(near, seed=1).designs[0].metric
        for name, start in (("cold", None), ("warm", {"archive": 5})):
            spent[name].append(client.solve(near, seed=2, target=target, warm_start=start).progress.evaluations)
    return {name: (round(statistics.median(values)), round(statistics.fmean(values))) for name, values in spent.items()}


def main(kind="sqlite", small=100_000, large=1_000_000):
    with settings_for(kind) as settings, listening("serve", log_level="warning", **settings) as service:
        database, client = Database(Settings(**settings)), linkwright.Client(service.url)
        problems = [plant(seed, FAMILIES[max(seed % 4 - 1, 0)]).problem for seed in range(TRIALS)]
        jobs = [client.solve(problem, seed=1, designs=1) for problem in problems]
        fresh = 1000 * statistics.median((job.finished_at - job.created_at).total_seconds() for job in jobs)
        found, have = [], 0
        for size in (int(small), int(large)):
            add_filler(database, range(have // DESIGNS_IN_A_JOB, size // DESIGNS_IN_A_JOB))
            have, first = size, seconds(client.search_designs, problems[0])[0]
            with httpx.Client(base_url=service.url, trust_env=False) as http:
                found.append(pages(http, database))
            for source in ("curve", "targets", "polygon"):
                print(f"{size:,}, from the {source}: {found_first(client, jobs, source)}")
            memory = psutil.Process(service.pid).memory_info().rss / 2**20
            print(f"The first search took {first:.1f} s. The API has {memory:.0f} MB.", flush=True)
        eight = {"points": PAPERS["eight-20"]["problem"]["points"]}
        ordinary = median_ms(client.solve, eight)
        print(
            f"A fresh job took {fresh:.0f} ms on those paths, which it fits exactly, and {ordinary:.0f} ms on another."
        )
        print("Median and mean evaluations to the target:", warm_starts(client, jobs[:30]), "\n")
        print_heading("Filter", "ms, small", "ms, large", "Ratio")
        for name, took in found[0].items():
            print_row(name, f"{took:.1f}", f"{found[1][name]:.1f}", f"{found[1][name] / took:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
