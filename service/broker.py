"""The queue of epochs, and the Redis server behind it."""

import json
import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar

import redis
from celery import Celery
from kombu import Exchange, Queue
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

from linkwright.errors import InputError, ServiceError
from service.epoch import Epoch
from service.redis_url import parse_redis_url
from service.settings import Settings

RUN_EPOCH = "linkwright.run_epoch"
TIMEOUT_S = 2
MOST_MOVED_AHEAD = 64  # tasks that workers have put before older ones, and are about to take

_CONNECTIONS = {"redis": redis.Connection, "rediss": redis.SSLConnection, "unix": redis.UnixDomainSocketConnection}
_CLUSTER_CODES = ("ASK", "CLUSTERDOWN", "CROSSSLOT", "MOVED")
_PASSING_CODES = ("BUSY", "EXECABORT", "MASTERDOWN", "MISCONF", "NOREPLICAS", "OOM", "READONLY", "UNBLOCKED")

Value = TypeVar("Value", str, float)

log = logging.getLogger(__name__)


class Broker:
    def __init__(self, settings: Settings) -> None:
        if settings.redis_url is None:
            raise InputError("LINKWRIGHT_REDIS_URL: must be set to run the parts apart. `linkwright serve` needs none")
        self.queue, self.bulk_queue = self.queues = f"{settings.queue}.interactive", f"{settings.queue}.bulk"
        self.counters_key, self.fleet_key = f"{settings.queue}.tallies", f"{settings.queue}.fleet"
        address = parse_redis_url(settings.redis_url)
        options: dict[str, Any] = {"socket_timeout": TIMEOUT_S, "socket_connect_timeout": TIMEOUT_S} | address.options
        pool = redis.ConnectionPool(
            _CONNECTIONS[address.scheme],
            db=address.db,
            username=address.username,
            password=address.password,
            retry=Retry(NoBackoff(), 1),
            # A retry connects again, and so leaves a server that a failover has made a replica.
            retry_on_error=[redis.ReadOnlyError, redis.exceptions.MasterDownError],
            **address.place | options | address.tls_options,
        )
        self.redis = redis.Redis.from_pool(pool)
        _drop_celery_variables()
        self.celery = Celery("linkwright", set_as_current=False, fixups=[])
        self.celery.conf.update(
            broker_url=address.celery_url,
            broker_use_ssl=address.tls_options or False,
            # Leases in SQL take the place of acknowledgements in Redis. One of those that failed would fill a worker's
            # only slot for good, and the worker would never find out that it has to reconnect.
            broker_transport_options={
                "max_retries": 0,
                "ack_emulation": False,
                "queue_order_strategy": "priority",
                # Only this ends a worker's wait on a server that has gone without closing the connection.
                "health_check_interval": TIMEOUT_S,
                **options,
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
            try:
                self._publish(epoch)
            except (KombuError, redis.RedisError, OSError) as error:
                log.warning("Work waits until Redis is back: %s", error, extra=epoch.labels)
                return

    def heads(self) -> list[float | None] | None:
        """For each queue, when its oldest task was sent, if it has any. None if Redis cannot be reached."""
        try:
            fronts = [self.redis.lrange(queue, -MOST_MOVED_AHEAD - 1, -1) for queue in self.queues]
        except redis.RedisError:
            return None
        return [min(map(_sent, messages), default=None) for messages in fronts]

    def backlog(self) -> tuple[int, int] | None:
        """The tasks of single jobs and of campaigns that no worker has taken yet, or None if Redis cannot be
        reached."""
        try:
            return int(self.redis.llen(self.queue)), int(self.redis.llen(self.bulk_queue))
        except redis.RedisError:
            return None

    def is_empty(self, queue: str) -> bool:
        """False if Redis cannot be reached."""
        try:
            return not self.redis.llen(queue)
        except redis.RedisError:
            return False

    def fault(self) -> redis.RedisError | None:
        """Why Redis cannot take tasks now, if it cannot. A replica or a full server answers, but refuses to write."""
        try:
            self.redis.set(f"{self.queue}.absent", "", xx=True)  # a write that changes nothing
            self.redis.exists(*self.queues)  # a cluster refuses to look at both at once, as a worker must
        except redis.RedisError as error:
            return error
        return None

    def require(self, *, can_wait: bool = False) -> None:
        """Raises `ServiceError` unless Redis takes tasks, or the caller `can_wait` and the fault may pass."""
        if fault := self.fault():
            if refusal := lasting_refusal(fault):
                raise refusal
            if not can_wait:
                raise _unusable(fault)

    def delete_queue(self) -> None:
        with suppress(redis.RedisError):
            bindings = (f"_kombu.binding.{name}" for name in self.queues)
            self.redis.delete(*self.queues, self.counters_key, self.fleet_key, *bindings)

    def close(self) -> None:
        self.celery.close()
        self.redis.close()

    def _publish(self, epoch: Epoch) -> None:
        queue = self.bulk_queue if epoch.campaign_id else self.queue
        arguments = [epoch.job_id, epoch.number, epoch.island, epoch.campaign_id]
        with self.celery.producer_or_acquire() as producer:
            try:
                self.celery.send_task(
                    RUN_EPOCH,
                    arguments,
                    producer=producer,
                    queue=queue,
                    headers={"sent": epoch.sent, "job": epoch.job_id},
                    ignore_result=True,
                )
            except KombuError as error:
                if isinstance(error.__cause__, redis.ResponseError):
                    producer.channel.pool.disconnect()  # after a failover, the address leads to another server
                raise


def lasting_refusal(error: BaseException) -> ServiceError | None:
    """Explains an answer from Redis that waiting will not change. Returns None for any other error."""
    if not isinstance(error, redis.ResponseError) or error.status_code in _PASSING_CODES:
        return None
    if error.status_code in _CLUSTER_CODES or "cluster mode" in str(error):
        return _unusable("it is a Redis Cluster, on which Celery cannot keep a queue. Use one without cluster mode")
    return _unusable(error)


def _unusable(cause: object) -> ServiceError:
    return ServiceError(f"cannot use the Redis server of LINKWRIGHT_REDIS_URL: {cause}")


def _drop_celery_variables() -> None:
    """Celery lets `CELERY_BROKER_URL` and its like overrule the application. Any that are set are another project's."""
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]


def job_of(message: bytes | str) -> str:
    """Of a task in the queue. It is empty if an older release has sent the task."""
    return _header(message, "job", "")


def _sent(message: bytes | str) -> float:
    return _header(message, "sent", 0.0)


def _header(message: bytes | str, name: str, default: Value) -> Value:
    try:
        return type(default)(json.loads(message)["headers"][name])
    except (ValueError, LookupError, TypeError):
        return default
