"""The one way in for heavy work. A route that is marked `heavy` waits its turn in a lane, or is refused with 429.

A request that waits, and an answer that is read slowly, are kept in temporary files. A request whose client has left
gives up its place, and is stopped if a helper has it.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import ExitStack
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Literal, TypeVar

from fastapi import HTTPException, Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect
from starlette.types import Message, Receive, Scope, Send

from service.api.helpers import CHUNK_BYTES, Helpers
from service.quotas import BusyError, Quotas
from service.settings import PREFIX

CLIENT_HAS_LEFT = 499  # nginx's status, which only the metrics see

LaneName = Literal["helpers", "threads", "exports"]
Handler = Callable[[Request], Coroutine[Any, Any, Response]]
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])


@dataclass(frozen=True)
class Heavy:
    """Decorates a route's function."""

    lane: LaneName | Callable[[Request], LaneName] = "helpers"
    """`threads` is for short work that needs the API's own state, and `exports` for answers that are made as they are
    sent. Both stay in the API's process, so their memory is bounded only by their number."""
    most_waiting: int | None = None
    """The longest line that it joins, if that is shorter than its lane allows."""
    body_limit: str | None = None
    outlasts_its_client: bool = False
    """Once it has begun. That is for work which may take longer than a proxy waits, and is of use all the same."""

    def __call__(self, endpoint: Endpoint) -> Endpoint:
        vars(endpoint)["heavy"] = self
        return endpoint


heavy = Heavy()
heavy_in_a_thread = Heavy("threads")
heavy_export = Heavy("exports")


class Lane:
    def __init__(self, places: int, most_waiting: int) -> None:
        self.places, self.most_waiting, self.admitted = places, most_waiting, 0
        self.turns = asyncio.Semaphore(places)

    def require_room(self, most_waiting: int | None) -> None:
        if self.admitted >= self.places + (most_waiting or self.most_waiting):
            raise BusyError(f"the service is at work on {self.admitted} other requests like this one. Try again")

    def leave(self) -> None:
        self.admitted -= 1


class Admission:
    def __init__(self, helpers: Helpers, quotas: Quotas) -> None:
        self.helpers = helpers
        self.lanes = {
            "helpers": Lane(quotas.max_helpers, quotas.max_waiting),
            "threads": Lane(places=3, most_waiting=256),  # a script may well submit many jobs at once
            "exports": Lane(places=3, most_waiting=quotas.max_waiting),
        }

    async def answer(self, request: Request, work: Heavy, handle: Handler) -> Response:
        lane = self.lanes[name := work.lane(request) if callable(work.lane) else work.lane]
        lane.require_room(work.most_waiting)
        with ExitStack() as exits:
            body = exits.enter_context(SpooledTemporaryFile(CHUNK_BYTES))
            async for chunk in request.stream():  # a slow upload holds no place
                body.write(chunk)
            lane.require_room(work.most_waiting)
            lane.admitted += 1
            exits.callback(lane.leave)
            leaving = asyncio.ensure_future(request.receive())
            exits.callback(leaving.cancel)
            turn = asyncio.create_task(lane.turns.acquire())
            exits.callback(lambda: lane.turns.release() if turn.done() else turn.cancel())
            await asyncio.wait([turn, leaving], return_when=asyncio.FIRST_COMPLETED)
            if leaving.done():
                raise ClientDisconnect
            if name == "helpers":
                return await self._from_a_helper(request, body, lambda: work.outlasts_its_client or not leaving.done())
            response = await handle(_replayed(request, body))
            return _Holding(response, exits.pop_all()) if name == "exports" else response

    async def _from_a_helper(self, request: Request, body: IO[bytes], is_wanted: Callable[[], bool]) -> Response:
        scope, length = request.scope, body.tell()
        head = {name: scope[name] for name in ("method", "path", "root_path")}
        head |= {"query": scope["query_string"].decode("latin-1"), "headers": request.headers.items(), "length": length}
        body.seek(0)
        with ExitStack() as exits:
            answer = exits.enter_context(SpooledTemporaryFile(CHUNK_BYTES))
            if (reply := await self.helpers.ask(head, body, answer, is_wanted)) is None:
                raise ClientDisconnect
            return _Holding(StreamingResponse(_chunks_of(answer), reply["status"], reply["headers"]), exits.pop_all())


class _Holding(Response):
    """Keeps what another response needs until that has been sent."""

    def __init__(self, response: Response, exits: ExitStack) -> None:
        self.response, self.exits = response, exits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self.exits:
            await self.response(scope, receive, send)


def admitted(endpoint: Callable[..., Any], handle: Handler, body_limit: str) -> Handler:
    """A helper and a command's private service have no `admission`, because each works for one client."""
    work: Heavy | None = getattr(endpoint, "heavy", None)

    async def admit_and_handle(request: Request) -> Response:
        request = _limited(request, (work and work.body_limit) or body_limit)
        admission: Admission | None = request.app.state.admission
        try:
            return await (admission.answer(request, work, handle) if admission and work else handle(request))
        except ClientDisconnect:
            return Response(status_code=CLIENT_HAS_LEFT)

    return admit_and_handle


def _limited(request: Request, limit: str) -> Request:
    """A body that declares itself too large is refused unread, and any other as soon as it proves so."""
    megabytes, received = getattr(request.app.state.context.quotas, limit), 0
    too_large = HTTPException(413, f"the body is larger than {megabytes:,} MB ({PREFIX}{limit.upper()})")
    if int(request.headers.get("content-length", 0)) > megabytes * 2**20:
        raise too_large

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > megabytes * 2**20:
            raise too_large
        return message

    return Request(request.scope, receive)


def _replayed(request: Request, body: IO[bytes]) -> Request:
    async def receive() -> Message:
        body.seek(0)
        return {"type": "http.request", "body": body.read()}

    return Request(request.scope, receive)


async def _chunks_of(file: IO[bytes]) -> AsyncIterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK_BYTES):
        yield chunk
