"""What the routes share in reading a request. A body is read as tolerantly as a file is, and only up to a size."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import Header, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import Field
from starlette.types import Message

from linkwright.models.base import Input, input_error
from linkwright.readers import read_json
from service.quotas import DEEPEST, Quotas
from service.settings import PREFIX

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
            data = await limited(request, "max_body_mb").body()
            document = await run_in_threadpool(_read, data, request.app.state.context.quotas) if data else None
            return await handle(_ReadRequest(request, data, document))

        return read_and_handle if self.body_field else handle


class UploadRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_within_the_limit(request: Request) -> Response:
            return await handle(limited(request, "max_upload_mb"))

        return handle_within_the_limit


def _read(data: bytes, quotas: Quotas) -> Any:
    document = read_json(data)
    if quotas.max_nesting < DEEPEST and _depth(document) > quotas.max_nesting:
        raise input_error("body", f"is nested deeper than {quotas.describe('max_nesting')}")
    return document


def _depth(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)


def limited(request: Request, limit: str) -> Request:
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
