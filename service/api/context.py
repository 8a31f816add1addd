"""What every route can reach."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from service.archive.index import ShapeIndex
from service.broker import Broker
from service.quotas import Quotas
from service.store.database import Database

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Context:
    database: Database
    broker: Broker
    quotas: Quotas
    keys: list[str] = field(default_factory=list)
    open_to_anyone: bool = False
    own_jobs: set[str] | None = None
    """If this is a set, the service looks after only the jobs and campaigns that it accepted itself."""
    closing: Event = field(default_factory=Event)
    shapes: ShapeIndex = field(default_factory=ShapeIndex)
    path_prefix: str = ""
    helper_variables: dict[str, str] | None = None
    """The settings for helper processes. Without them, heavy work is done in this process and has no limits."""

    def look_after(self, name: str) -> None:
        if self.own_jobs is not None:
            self.own_jobs.add(name)

    def read(self, query: Callable[..., Answer], *arguments: object) -> Answer:
        with self.database.reading() as connection:
            return query(connection, *arguments)


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Service = Annotated[Context, Depends(_context)]
