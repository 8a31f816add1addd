"""The queue of epochs, and the Redis server behind it."""

import json
import logging
import ssl
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import redis
from celery import Celery
from kombu import Exchange, Queue
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

from linkwright.errors import InputError, ServiceError
from service.settings import Settings

RUN_EPOCH = "linkwright.run_epoch"
TIMEOUT_S = 2

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Epoch:
    job_id: str
    number: int
    island: int
    campaign_id: str | None = None
    sent: float = field(default=0.0, compare=False)
    """When it became due, or was sent again, on the database's clock."""

    @property
    def labels(self) -> dict[str, object]:
        """For the log."""
        return {"job_id": self.job_id, "campaign_id": self.campaign_id, "epoch": self.number, "island": self.island}


class Broker:
    def __init__(self, settings: Settings) -> None:
        url = settings.redis_url
        if url is None:
            raise InputError("LINKWRIGHT_REDIS_URL: must be set to run the parts apart. `linkwright serve` needs none")
        self.queue, self.bulk_queue = self.queues = f"{settings.queue}.interactive", f"{settings.queue}.bulk"
        self.counters_key = f"{settings.queue}.tallies"
        timeouts = {"socket_timeout": TIMEOUT_S, "socket_connect_timeout": TIMEOUT_S}
        try:
            self.redis = redis.Redis.from_url(url, retry=Retry(NoBackoff(), 1), **timeouts)
        except ValueError as error:
            raise InputError(f"LINKWRIGHT_REDIS_URL: {error}") from None
        self.celery = Celery("linkwright", set_as_current=False, fixups=[])
        self.celery.conf.update(
            broker_url=_celery_url(url),
            broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if url.startswith("rediss:") else False,
            # Leases in SQL take the place of acknowledgements in Redis. One of those that failed would fill a worker's
            # only slot for good, and the worker would never find out that it has to reconnect.
            broker_transport_options={
                "max_retries": 0,
                "ack_emulation": False,
                "queue_order_strategy": "priority",
                **timeouts,
            },
            task_publish_retry=False,  # or a publisher hangs while Redis is down
            task_default_queue=self.queue,
            # A worker takes from the second only if the first is empty.
            task_queues=[Queue(name, Exchange(name), name) for name in self.queues],
            task_ignore_result=True,
            accept_content=["json"],
        )

    def send(self, epochs: Iterable[Epoch]) -> None:
        """Never fails: what is not sent now, the reconciler sends later."""
        for epoch in epochs:
            queue = self.bulk_queue if epoch.campaign_id else self.queue
            arguments = [epoch.job_id, epoch.number, epoch.island, epoch.campaign_id]
            try:
                self.celery.send_task(
                    RUN_EPOCH, arguments, queue=queue, headers={"sent": epoch.sent}, ignore_result=True
                )
            except (KombuError, redis.RedisError, OSError) as error:
                log.warning("Work waits until Redis is back: %s", error, extra=epoch.labels)
                return

    def heads(self) -> list[float | None] | None:
        """For each queue, when its oldest task was sent, if it has any. None if Redis cannot be reached."""
        try:
            messages = [self.redis.lindex(queue, -1) for queue in self.queues]
        except redis.RedisError:
            return None
        return [None if message is None else _sent(message) for message in messages]

    def backlog(self) -> tuple[int, int] | None:
        """The tasks of single jobs and of campaigns that no worker has taken yet, or None if Redis cannot be
        reached."""
        try:
            return int(self.redis.llen(self.queue)), int(self.redis.llen(self.bulk_queue))
        except redis.RedisError:
            return None

    def require(self) -> None:
        try:
            self.redis.ping()
        except redis.RedisError as error:
            raise ServiceError(f"cannot use the Redis server of LINKWRIGHT_REDIS_URL: {error}") from error

    def delete_queue(self) -> None:
        with suppress(redis.RedisError):
            self.redis.delete(*self.queues, self.counters_key, *(f"_kombu.binding.{name}" for name in self.queues))

    def close(self) -> None:
        self.celery.close()
        self.redis.close()


def _sent(message: bytes | str) -> float:
    try:
        return float(json.loads(message)["headers"]["sent"])
    except (ValueError, LookupError, TypeError):
        return 0.0


def _celery_url(url: str) -> str:
    if not url.startswith("unix:"):
        return url
    return "redis+socket" + url.removeprefix("unix").replace("?db=", "?virtual_host=")
