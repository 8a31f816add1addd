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


def seconds(function, *arguments, **keywords):
    began = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - began, result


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
