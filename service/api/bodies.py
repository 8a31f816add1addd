"""What the routes share in reading a request. A body is read as tolerantly as a file is, and only up to a size."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import Header, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import Field
from starlette.types import Message

from linkwright.models.base import Input
from linkwright.readers import read_json

LARGEST_BODY, LARGEST_UPLOAD = 4 * 2**20, 24 * 2**20

IdempotencyKey = Annotated[str | None, Header(alias="Idempotency-Key", max_length=255)]


class Paging(Input):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    cursor: str | None = None


def download(name: str) -> dict[str, str]:
    """The header that saves an answer under a name, which must be ours and not a user's."""
    return {"Content-Disposition": f'attachment; filename="{name}"'}


class _ReadRequest(Request):
    """Declares JSON whatever was sent, because `curl -d` calls everything a form."""

    def __init__(self, original: Request, data: bytes, document: Any) -> None:
        headers = [header for header in original.scope["headers"] if header[0] != b"content-type"]
        super().__init__({**original.scope, "headers": [*headers, (b"content-type", b"application/json")]})
        self.data, self.document = data, document

    async def body(self) -> bytes:
        return self.data

    async def json(self) -> Any:
        return self.document


class JsonRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def read_and_handle(request: Request) -> Response:
            data = await _limited(request, LARGEST_BODY).body()
            document = await run_in_threadpool(read_json, data) if data else None
            return await handle(_ReadRequest(request, data, document))

        return read_and_handle if self.body_field else handle


class UploadRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_within_the_limit(request: Request) -> Response:
            return await handle(_limited(request, LARGEST_UPLOAD))

        return handle_within_the_limit


def _limited(request: Request, largest: int) -> Request:
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > largest:
            raise HTTPException(413, f"the body is larger than {largest // 2**20} MB")
        return message

    return Request(request.scope, receive)
