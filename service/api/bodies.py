"""Reads a request's body as JSON, as tolerantly as a file is read, and only up to a size."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute

from linkwright.readers import read_json

LARGEST_BODY = 4 * 2**20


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
            data = bytearray()
            async for chunk in request.stream():
                data += chunk
                if len(data) > LARGEST_BODY:
                    raise HTTPException(413, f"the body is larger than {LARGEST_BODY // 2**20} MB")
            document = await run_in_threadpool(read_json, bytes(data)) if data else None
            return await handle(_ReadRequest(request, bytes(data), document))

        return read_and_handle if self.body_field else handle
