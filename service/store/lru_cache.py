"""Keeps what was made from stored documents that never change."""

from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")


class LruCache(Generic[Value]):
    def __init__(self, count: int) -> None:
        self._count, self._lock = count, Lock()
        self._values: dict[str, Value] = {}

    def get(self, key: str, load: Callable[[], Value]) -> Value:
        value = known if (known := self._values.get(key)) is not None else load()
        with self._lock:
            self._values.pop(key, None)
            self._values[key] = value
            if len(self._values) > self._count:
                del self._values[next(iter(self._values))]
        return value
