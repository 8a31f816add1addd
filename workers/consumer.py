"""How a worker waits for Redis, and when it gives up."""

import logging
import time
import warnings
from typing import Any

from celery.exceptions import CPendingDeprecationWarning, WorkerShutdown
from celery.worker import state
from celery.worker.consumer import Consumer

from service.broker import Broker, lasting_refusal

SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 0.1, 2.0
GAVE_UP = 3  # the status with which every command says that it cannot use a server

log = logging.getLogger(__name__)


class WaitingConsumer(Consumer):  # type: ignore[misc]
    """Connects only once Redis takes writes. Celery's own pauses grow to half a minute, and test only for an answer."""

    def __init__(self, *arguments: Any, broker: Broker, **options: Any) -> None:
        self._broker = broker
        super().__init__(*arguments, **options)

    def ensure_connected(self, connection: Any) -> Any:
        pause_s, told = SHORTEST_PAUSE_S, None
        while fault := self._broker.fault():
            _give_up_if_lasting(fault)
            if told != (told := type(fault)):
                log.warning("The worker waits until Redis is back: %s", fault)
            time.sleep(pause_s)
            state.maybe_shutdown()
            pause_s = min(2 * pause_s, LONGEST_PAUSE_S)
        if told:
            log.info("Redis is back")
        return connection.ensure_connection(max_retries=0, reraise_as_library_errors=False)

    def on_connection_error_before_connected(self, error: Exception) -> None:
        _give_up_if_lasting(error)
        super().on_connection_error_before_connected(error)
        time.sleep(LONGEST_PAUSE_S)

    def on_connection_error_after_connected(self, error: Exception) -> None:
        _give_up_if_lasting(error)
        # Celery would warn about a default that we set ourselves.
        with warnings.catch_warnings(action="ignore", category=CPendingDeprecationWarning):
            super().on_connection_error_after_connected(error)


def _give_up_if_lasting(error: Exception) -> None:
    if refusal := lasting_refusal(error):
        log.error("The worker gives up: %s", refusal)
        raise WorkerShutdown(GAVE_UP)
