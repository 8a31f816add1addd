"""Shares a worker process's time equally among the single jobs that wait, however many islands each of them has.

The queue is first in, first out, so it favours the job with the most tasks. After each epoch, a process therefore moves
to its head a task of the job on which it has lately spent the least. That changes when an epoch runs, and nothing else.
"""

from contextlib import suppress
from typing import cast

from redis import RedisError

from service.broker import Broker, job_of

HALF_LIFE_S = 2.0  # of the process's working time, after which what a job has had counts half
SMALL_S = 0.05  # a job that has had less keeps its place, so that a backlog of small jobs costs no search
FORGOTTEN_S = 0.001
NEWEST_TASKS = 1000  # the part of the queue that is searched


class Turns:
    def __init__(self, broker: Broker) -> None:
        self._broker, self._spent = broker, dict[str, float]()

    def pass_on(self, job_id: str, seconds: float) -> None:
        """Call it after an epoch of that job, which took so long."""
        fading = 0.5 ** (seconds / HALF_LIFE_S)
        self._spent = {job: spent * fading for job, spent in self._spent.items() if spent > FORGOTTEN_S}
        self._spent[job_id] = self._spent.get(job_id, 0) + seconds
        redis, queue = self._broker.redis, self._broker.queue
        with suppress(RedisError):
            if (head := redis.lindex(queue, -1)) and (most := self._spent_on(head)) > SMALL_S:
                neediest = min(reversed(redis.lrange(queue, 0, NEWEST_TASKS - 1)), key=self._spent_on, default=head)
                # A task that gets lost between these two steps is sent again by the reconciler.
                if self._spent_on(neediest) < most and redis.lrem(queue, 1, cast(str, neediest)):
                    redis.rpush(queue, neediest)

    def _spent_on(self, message: bytes | str) -> float:
        return self._spent.get(job_of(message), 0)
