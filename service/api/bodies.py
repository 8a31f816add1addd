"""What the routes share in reading a request. A body is read as tolerantly as a file is, and only up to a size."""

from typing import Annotated, Any

from fastapi import Header, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import Field

from linkwright.models.base import Input, input_error
from linkwright.readers import read_json
from service.api.admission import Handler, Heavy, LaneName, admitted
from service.quotas import DEEPEST, Quotas

USUAL_PAGE, USUAL_BODY_BYTES = 50, 2**18

IdempotencyKey = Annotated[str | None, Header(alias="Idempotency-Key", max_length=255)]


class Paging(Input):
    limit: Annotated[int, Field(ge=1, le=1000)] = USUAL_PAGE
    cursor: str | None = None


def _lane_by_size(request: Request) -> LaneName:
    is_short = request.query_params.get("limit", "1") in map(str, range(USUAL_PAGE + 1))
    is_small = int(request.headers.get("content-length", 0)) <= USUAL_BODY_BYTES
    return "threads" if is_short and is_small and "transfer-encoding" not in request.headers else "helpers"


heavy_if_large = Heavy(_lane_by_size)
"""For submissions, searches and lists. One of a usual size does not wait behind analyses."""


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
    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()

        async def read_and_handle(request: Request) -> Response:
            data = await request.body()
            document = await run_in_threadpool(_read, data, request.app.state.context.quotas) if data else None
            return await handle(_ReadRequest(request, data, document))

        return admitted(self.endpoint, read_and_handle if self.body_field else handle, "max_body_mb")


class UploadRoute(APIRoute):
    def get_route_handler(self) -> Handler:
        return admitted(self.endpoint, super().get_route_handler(), "max_upload_mb")


def _read(data: bytes, quotas: Quotas) -> Any:
    document = read_json(data)
    if quotas.max_nesting < DEEPEST and _depth(document) > quotas.max_nesting:
        raise input_error("body", f"is nested deeper than {quotas.describe('max_nesting')}")
    return document


def _depth(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)
