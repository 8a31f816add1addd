"""Serves the web page. It is static, but for the fields that its forms are made from."""

from functools import cache
from pathlib import Path
from typing import Any, get_args

from fastapi import FastAPI
from fastapi.responses import FileResponse, JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from linkwright.models.constraints import RULES, form_of
from linkwright.models.design import METRICS, QUANTITIES, TRADE_OFFS
from linkwright.models.problem import Objective, TradeOff
from linkwright.tasks.measures import EXACT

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


@cache
def _fields() -> dict[str, Any]:
    shown = ("label", "section", "unit", "tasks", "buildable", "hint", "needs_loops", "widest")
    return {
        "constraints": {
            name: {part: getattr(rule, part) for part in shown} | form_of(name)._asdict()
            for name, rule in RULES.items()
        },
        "objectives": {name: METRICS[name] for name in get_args(Objective)},
        "quantities": {name: quantity._asdict() for name, quantity in QUANTITIES.items()},
        "trade_offs": {name: TRADE_OFFS[name]._asdict() for name in get_args(TradeOff)},
        "exact": EXACT,
    }


def serve_page(app: FastAPI) -> None:
    app.add_api_route("/", lambda: FileResponse(FOLDER / "index.html", headers=HEADERS), include_in_schema=False)
    app.add_api_route("/page/fields.json", lambda: JSONResponse(_fields(), headers=HEADERS), include_in_schema=False)
    app.mount("/page", _PageFiles(directory=FOLDER, check_dir=False))
