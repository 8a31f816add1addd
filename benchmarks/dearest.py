"""What the dearest requests cost the API, and whether it outlives a flood of them in 1 GiB.

./run python -m benchmarks.dearest routes [WORD...] | flood [CHECKOUT] | links | drags CHECKOUT

CHECKOUT is one of another release, in which `./run` has been used.
"""

import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import cycle, islice, product
from pathlib import Path
from threading import Event, Thread

import httpx
import psutil

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds, seconds
from benchmarks.dearest_requests import DENSE, STATELESS, document, largest_searched_problem, on_stored_work, study
from service.settings import Settings
from tests.benches import Bench
from tests.dear_requests import check_of, oval, row_of_rockers
from tests.servers import LINKWRIGHT, command, environment, eventually, free_port, redis_server, running

CAP, CLIENTS, LONGEST_STAY_S = 2**30, 50, 8
USUAL = document("analyses", {"mechanism": "jansen"})


class Api:
    """It is killed, as in a container, once the resident memory of its processes adds up to more than the cap."""

    def __init__(self, pid, url, settings):
        self.process, self.settings, self.peak, self.spent, self.stopped = psutil.Process(pid), settings, 0, {}, Event()
        self.http = httpx.Client(base_url=url, trust_env=False, timeout=300)

    def watch(self):
        while not self.stopped.wait(0.01):
            if self.measure() > CAP:
                self.process.kill()

    def measure(self):
        size = 0
        with suppress(psutil.NoSuchProcess):
            for each in (self.process, *self.process.children()):
                size += each.memory_info().rss
                self.spent[each.pid] = sum(each.cpu_times()[:2])
        self.peak = max(self.peak, size)
        return size

    def processor_s(self):
        self.measure()
        return sum(list(self.spent.values()))

    def call(self, request, **options):
        method, path, content = request
        return self.http.request(method, path, **content, **options)


@contextmanager
def capped_api(checkout=None, home=None):
    program, port = Path(checkout, ".venv/bin/linkwright") if checkout else LINKWRIGHT, free_port()
    with tempfile.TemporaryDirectory() as folder, redis_server() as redis_url:
        settings = {"home": home or folder, "redis_url": redis_url, "log_level": "error"}
        command("migrate", program=program, **settings)
        with running([program, "api", "--port", port], env=environment(**settings)) as process:
            api = Api(process.pid, f"http://127.0.0.1:{port}", settings)
            eventually(lambda: api.call(USUAL), ignoring=[httpx.HTTPError])
            Thread(target=api.watch, daemon=True).start()
            yield api
            api.stopped.set()


def routes(*words):
    """Each request gets an API of its own, so that no other's memory counts."""
    with tempfile.TemporaryDirectory() as home:
        with capped_api(home=home) as api:
            unit = usual_cost(api)
            requests = STATELESS | on_stored_work(*stored_work(api))
            count = api.http.get("/v1/designs.jsonl").text.count("\n")
        print(f"An analysis of Jansen's leg takes {unit * 1000:.0f} ms. The archive has {count} designs.\n")
        print_heading("Request", "Status", "Processor seconds", "In usual analyses", "Peak memory, MB")
        for name, make in requests.items():
            if not words or any(word in name for word in words):
                request = make()
                with capped_api(home=home) as api:
                    before, answer = api.processor_s(), api.call(request)
                    cost = api.processor_s() - before
                    print_row(name, answer.status_code, f"{cost:.1f}", f"{cost / unit:,.0f}", api.peak // 2**20)
                if answer.is_error:
                    print(answer.json()["detail"][:200], file=sys.stderr)


def usual_cost(api):
    before = api.processor_s()
    for _ in range(50):
        api.call(USUAL).raise_for_status()
    return (api.processor_s() - before) / 50


def stored_work(api):
    with closing(Bench(Settings(**api.settings))) as bench:
        jobs = [bench.submit(DENSE, seed=seed, designs=100, population=64, evaluations=20_000) for seed in range(4)]
        for seed, mechanism in product(range(12), ("four-bar", "crank-slider")):
            bench.submit(oval(8 + seed) | {"mechanism": mechanism}, seed=seed, designs=100, population=64)
        largest = bench.submit(largest_searched_problem(), seed=0, islands=1, evaluations=1, designs=1, advice=False)
        bench.drain()
    return jobs[0], largest, api.call(document("campaigns", study(20_000, 5))).json()["id"]


def flood(checkout=None):
    requests, chance = [make() for name, make in STATELESS.items() if "workbook" not in name], random.Random(1)
    stays = [chance.uniform(0.5, LONGEST_STAY_S) for _ in range(CLIENTS)]

    def visit(request, stay_s):
        try:
            return api.call(request, timeout=httpx.Timeout(60, read=stay_s)).status_code
        except httpx.TimeoutException:
            return "left"
        except httpx.TransportError:
            return "cut off"

    def is_idle():
        before = api.processor_s()
        time.sleep(0.5)
        return api.processor_s() - before < 0.05

    with capped_api(checkout) as api, ThreadPoolExecutor(CLIENTS) as pool:
        outcomes = Counter(pool.map(visit, islice(cycle(requests), CLIENTS), stays))
        busy_s = seconds(eventually, is_idle)[0] - 0.5
        print(f"{dict(outcomes)}. The peak was {api.peak // 2**20} MB. Idle {busy_s:.1f} s after the last had left.")
        print("A usual analysis then gets:", visit(USUAL, 60))


def links():
    print_heading("Links", "Milliseconds", "For each link, over that of 6 links")
    costs = {}
    for count in (6, 12, 20, 32, 48, 64):
        request = check_of(row_of_rockers(count))
        costs[count] = statistics.median(processor_seconds(linkwright.check, **request)[0] for _ in range(7))
        print_row(count, f"{costs[count] * 1000:.0f}", f"{costs[count] / count / (costs[6] / 6):.2f}")


def drags(checkout):
    """The calls that the page makes while something is dragged. The two releases take turns."""
    four_bar = row_of_rockers(4)
    requests = [("analyses", four_bar), ("checks", check_of(four_bar)), ("previews", {"problem": oval(8)})]
    print_heading("Route", "Median milliseconds", "Over the other release's")
    with ExitStack() as exits:
        apis = [exits.enter_context(capped_api(each)) for each in (None, checkout)]
        for api in apis:
            api.stopped.set()
        for path, body in requests:
            assert all(api.call(document(path, body)).is_success for api in apis)
            times = [[seconds(api.call, document(path, body))[0] for api in apis] for _ in range(100)]
            ours, theirs = map(statistics.median, zip(*times, strict=True))
            print_row(path, f"{ours * 1000:.1f}", f"{ours / theirs:.2f}")


if __name__ == "__main__":
    {"routes": routes, "flood": flood, "links": links, "drags": drags}[sys.argv[1]](*sys.argv[2:])
