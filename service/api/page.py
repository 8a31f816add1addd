"""Serves the web page. It is static, and uses only the public API."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

FOLDER = Path(__file__).parent.parent / "page"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'",
    "Cache-Control": "no-cache",  # so that an upgrade does not mix old and new modules
}


class _PageFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(HEADERS)
        return response


def serve_page(app: FastAPI) -> None:
    app.add_api_route("/", lambda: FileResponse(FOLDER / "index.html", headers=HEADERS), include_in_schema=False)
    app.mount("/page", _PageFiles(directory=FOLDER, check_dir=False))
