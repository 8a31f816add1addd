"""Many clients at once, clients that wait, and memory over many jobs.

./run python -m benchmarks.load sqlite|postgresql [JOBS]
"""

import asyncio
import statistics
import sys
import time
from collections import Counter

import httpx
import psutil

from benchmarks.common import PAPERS, print_heading, print_row
from benchmarks.stacks import settings_for
from tests.servers import listening, redis_server

CLIENTS, WAITERS, READINGS = 50, 200, 5
EIGHT = {"points": PAPERS["eight-20"]["problem"]["points"]}
TINY = {"islands": 1, "evaluations": 200, "designs": 1}


def connect(url):
    return httpx.AsyncClient(base_url=url, trust_env=False, timeout=120, verify=False)


async def work(http, seeds, statuses):
    """A client that submits a job, waits for it in one way or the other, and looks at what came of it."""

    async def call(method, path, **options):
        answer = await http.request(method, path, **options)
        statuses[answer.status_code] += 1
        return answer

    for seed in seeds:
        job = (await call("POST", "/v1/jobs", json={"problem": EIGHT, "search": TINY | {"seed": seed}})).json()["id"]
        await call("GET", f"/v1/jobs/{job}/events" if seed % 2 else f"/v1/jobs/{job}?wait=60")
        if seed % 10 == 0:
            for path in (f"/v1/jobs/{job}/history", "/v1/designs?limit=10", "/v1/jobs?limit=5", "/metrics"):
                await call("GET", path)


async def under_load(service, jobs):
    statuses, clients, batch = Counter(), [connect(service.url) for _ in range(CLIENTS)], jobs // READINGS
    print_heading("Jobs so far", "Jobs a second", "API, MB", "Workers, MB", "Broker, MB")
    for first in range(0, jobs, batch):
        seeds, began = iter(range(first, first + batch)), time.perf_counter()
        await asyncio.gather(*(work(http, seeds, statuses) for http in clients))
        api, took = psutil.Process(service.pid), time.perf_counter() - began
        brokers = [child for child in api.children() if "-server" in child.name()]
        workers = [child for child in api.children(recursive=True) if child not in brokers]
        sizes = (sum(each.memory_info().rss for each in group) / 2**20 for group in ([api], workers, brokers))
        print_row(f"{first + batch:,}", f"{batch / took:.0f}", *(f"{size:.0f}" for size in sizes))
    print(f"\nThe answers to {CLIENTS} clients, by status:", dict(statuses))


async def beside_waiters(url):
    """The waiters' jobs have no worker, so that only the waiting is measured."""

    async def median_ms():
        times = []
        for _ in range(200):
            began = time.perf_counter()
            (await probe.get("/v1/designs?limit=10")).raise_for_status()
            times.append(time.perf_counter() - began)
        return 1000 * statistics.median(times)

    probe, alone, beside = connect(url), [], []
    jobs = [(await probe.post("/v1/jobs", json={"problem": EIGHT})).json()["id"] for _ in range(WAITERS)]
    for _ in range(3):
        alone.append(await median_ms())
        paths = (f"/v1/jobs/{job}" + ("/events" if number % 2 else "?wait=60") for number, job in enumerate(jobs))
        waiting = [asyncio.create_task(connect(url).get(path)) for path in paths]
        await asyncio.sleep(2)
        beside.append(await median_ms())
        assert not any(task.done() for task in waiting)
        for task in waiting:
            task.cancel()
        await asyncio.sleep(1)
    ratio = statistics.median(beside) / statistics.median(alone)
    print(
        f"A page takes {statistics.median(alone):.1f} ms, and {ratio:.2f} times that beside {WAITERS} waiting clients."
    )


def main(kind="sqlite", jobs=10_000):
    with settings_for(kind) as settings:
        with listening("serve", "--workers", 2, log_level="warning", **settings) as service:
            asyncio.run(under_load(service, int(jobs)))
        with redis_server() as url, listening("api", redis_url=url, log_level="warning", **settings) as api:
            asyncio.run(beside_waiters(api.url))


if __name__ == "__main__":
    main(*sys.argv[1:])
