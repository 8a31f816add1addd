"""Lets a wait outlast a restart of the service, or an outage behind it."""

import logging
import math
import time

from linkwright.errors import ServiceError

LONGEST_OUTAGE_S = 120.0
SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 0.1, 2.0

log = logging.getLogger(__name__)


class OutageError(ServiceError):
    """A service that has answered before cannot be reached, or says that it cannot serve for now."""


class Backoff:
    """The pauses between tries, which grow for as long as an outage lasts."""

    def __init__(self, deadline: float = math.inf) -> None:
        """`deadline` is on the monotonic clock."""
        self._deadline = deadline
        self.reset()

    def reset(self) -> None:
        """Call this whenever the service has answered."""
        self._give_up_at, self._pause_s = math.inf, SHORTEST_PAUSE_S

    def pause_or_raise(self, error: OutageError) -> None:
        now = time.monotonic()
        if self._give_up_at == math.inf:
            self._give_up_at = min(now + LONGEST_OUTAGE_S, self._deadline)
        if now >= self._give_up_at:
            raise error
        log.info("Connecting again: %s", error)
        time.sleep(min(self._pause_s, self._give_up_at - now))
        self._pause_s = min(2 * self._pause_s, LONGEST_PAUSE_S)
