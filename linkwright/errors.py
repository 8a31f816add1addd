"""The exceptions that linkwright raises on purpose."""

from collections.abc import Sequence
from typing import Any


class LinkwrightError(Exception):
    """The base of every error below."""


class InputError(LinkwrightError, ValueError):
    """A request or file that cannot be used. Each of its `errors` has a `field`, a `message`, a `code` and `fields`."""

    def __init__(self, message: str, errors: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.errors = list(errors)


class NoFeasibleDesignError(LinkwrightError):
    """The search found nothing that meets the constraints. The message names those in the way."""


class NotFoundError(LinkwrightError, LookupError):
    """There is no job or design with that id."""


class ServiceError(LinkwrightError):
    """The service cannot be reached, or did not serve the call. `status` is its HTTP status, if it answered."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status
