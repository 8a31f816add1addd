"""What the workers and the reconcilers count. It is kept in Redis, so that any API process can report all of it."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal

from redis import RedisError

from service.broker import Broker

Cause = Literal["lost_task", "lost_worker", "error"]

EPOCH_BOUNDS_S = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, math.inf)


def count_epoch(broker: Broker, computing_s: float, overhead_s: float, evaluations: int, rejected: int) -> None:
    bucket = f"epochs:{next(bound for bound in EPOCH_BOUNDS_S if computing_s <= bound)}"
    times = {"computing_s": computing_s, "overhead_s": overhead_s}
    _add(broker, {bucket: 1, "evaluations": evaluations, "rejected_finalists": rejected} | times)


def count_retry(broker: Broker, cause: Cause) -> None:
    _add(broker, {f"retries:{cause}": 1})


def read(broker: Broker) -> Mapping[str, float]:
    """What has never been counted is 0."""
    stored: Mapping[Any, Any] = broker.redis.hgetall(broker.counters_key)
    return defaultdict(float, {name.decode(): float(value) for name, value in stored.items()})


def _add(broker: Broker, amounts: Mapping[str, float]) -> None:
    with suppress(RedisError), broker.redis.pipeline(transaction=False) as batch:
        for name, amount in amounts.items():
            batch.hincrbyfloat(broker.counters_key, name, amount)
        batch.execute()
