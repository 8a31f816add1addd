"""What the benchmarks share."""

import json
import math
import statistics
import time
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

PAPERS = json.loads(Path(__file__).with_name("papers.json").read_text("utf-8"))
PRINTED = 1.00001  # a published error that is the optimum may have been rounded down


def buildable(problem):
    """With the buildable defaults wherever the paper has no constraint of its own."""
    return problem | {"constraints": problem["constraints"] | {"defaults": "buildable"}}


def seconds(function, *arguments, **keywords):
    began = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - began, result


def processor_seconds(function, *arguments, **keywords):
    """For work that stays in this process. Other load on the machine changes it less than it does the clock."""
    began = time.process_time()
    result = function(*arguments, **keywords)
    return time.process_time() - began, result


def metrics_of(url):
    """A service's figures that have no labels."""
    families = text_string_to_metric_families(httpx.get(f"{url}/metrics", trust_env=False).text)
    return {sample.name: sample.value for family in families for sample in family.samples}


def geometric_mean(values):
    return math.exp(statistics.fmean(map(math.log, values)))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells):
    print_row(*cells)
    print_row(*["---"] * len(cells))
