"""The figures for Prometheus. Those of requests and memory are this process's; the rest are the whole service's."""

import time
from collections.abc import Iterator
from contextlib import suppress
from http import HTTPMethod
from itertools import accumulate
from typing import get_args

from fastapi import FastAPI, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, Histogram, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from redis import RedisError
from sqlalchemy import Connection, func, select
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from linkwright.models.job import State
from service import counters
from service.api.admission import Admission
from service.api.context import Context
from service.api.long_polling import Watch
from service.campaigns.queries import unstarted_runs
from service.store.outages import UNAVAILABLE
from service.store.tables import epochs, jobs

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
REQUEST_BOUNDS_S = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


def serve_metrics(app: FastAPI, service: Context) -> None:
    registry = CollectorRegistry()
    registry.register(_ServiceCollector(service, app.state.watch, app.state.admission))
    ProcessCollector(registry=registry)
    latency = Histogram(
        "linkwright_request_seconds",
        "Time until an answer begins",
        ["method", "route", "status"],
        buckets=REQUEST_BOUNDS_S,
        registry=registry,
    )
    app.add_middleware(_Stopwatch, latency=latency)

    @app.get("/metrics", tags=["health"], response_class=PlainTextResponse)
    def metrics() -> Response:
        """Prometheus text. What needs the database or Redis is left out while that cannot be reached."""
        return Response(generate_latest(registry), media_type=MEDIA_TYPE)


class _Stopwatch:
    """Routes are labelled by their operation's name. Calls that ask to wait stand apart, as `get_job:wait`."""

    def __init__(self, app: ASGIApp, latency: Histogram) -> None:
        self.app, self.latency = app, latency

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        async def timed_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                route = getattr(scope.get("route"), "name", None) or "other"
                route += ":wait" if b"wait=" in scope["query_string"] else ""
                method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
                self.latency.labels(method, route, message["status"]).observe(time.perf_counter() - began)
            await send(message)

        await self.app(scope, receive, timed_send)


class _ServiceCollector(Collector):
    def __init__(self, service: Context, watch: Watch, admission: Admission | None) -> None:
        self.service, self.watch, self.lanes = service, watch, admission.lanes if admission else {}

    def collect(self) -> Iterator[Metric]:
        up = GaugeMetricFamily("linkwright_up", "Whether a part can be reached, and takes writes", labels=["part"])
        database_is_up = redis_is_up = False
        with suppress(*UNAVAILABLE):
            yield from self.service.read(_from_sql)
            self.service.database.check()
            database_is_up = True
        with suppress(RedisError):
            yield from self._from_redis()
            redis_is_up = self.service.broker.fault() is None
        up.add_metric(["database"], database_is_up)
        up.add_metric(["redis"], redis_is_up)
        yield up
        yield GaugeMetricFamily("linkwright_event_streams", "Event streams that are open", self.watch.streams)
        heavy = GaugeMetricFamily("linkwright_heavy_requests", "Heavy requests that run or wait", labels=["lane"])
        for name, lane in self.lanes.items():
            heavy.add_metric([name], lane.admitted)
        yield heavy

    def _from_redis(self) -> list[Metric]:
        broker = self.service.broker
        counts = counters.read(broker)
        depth = GaugeMetricFamily("linkwright_queue_depth", "Tasks that no worker has taken yet", labels=["queue"])
        for queue, waiting in zip(("interactive", "bulk"), broker.backlog() or (), strict=False):
            depth.add_metric([queue], waiting)
        retries = CounterMetricFamily("linkwright_retries", "Epochs that were sent again", labels=["cause"])
        for cause in get_args(counters.Cause):
            retries.add_metric([cause], counts[f"retries:{cause}"])
        totals = accumulate(counts[f"epochs:{bound}"] for bound in counters.EPOCH_BOUNDS_S)
        buckets = list(zip(map(floatToGoString, counters.EPOCH_BOUNDS_S), totals, strict=True))
        return [
            depth,
            retries,
            HistogramMetricFamily("linkwright_epoch_seconds", "Computing in an epoch", buckets, counts["computing_s"]),
            CounterMetricFamily("linkwright_overhead_seconds", "The rest of the tasks' time", counts["overhead_s"]),
            CounterMetricFamily("linkwright_evaluations", "Mechanisms evaluated", counts["evaluations"]),
            CounterMetricFamily("linkwright_rejected_finalists", "By verification", counts["rejected_finalists"]),
        ]


def _from_sql(connection: Connection) -> list[Metric]:
    counts = dict(connection.execute(select(jobs.c.state, func.count()).group_by(jobs.c.state)).all())
    by_state = GaugeMetricFamily("linkwright_jobs", "Jobs by state", labels=["state"])
    for state in get_args(State):
        by_state.add_metric([state], counts.get(state, 0))
    ready = connection.scalar(select(func.count()).where(epochs.c.state.in_(["due", "running"]))) or 0
    meaning = "Epochs that are due or running, and campaign runs that have not started"
    return [by_state, GaugeMetricFamily("linkwright_backlog", meaning, ready + unstarted_runs(connection))]
