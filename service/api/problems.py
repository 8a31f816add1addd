"""Every error as `application/problem+json` (RFC 9457)."""

import errno
import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from linkwright.errors import InputError, NotFoundError
from linkwright.models.base import FieldError, field_error, from_validation_errors, printable
from service.quotas import BusyError
from service.store.conflicts import ConflictError
from service.store.outages import UNAVAILABLE, cause_of, is_full

MEDIA_TYPE = "application/problem+json"
LATER = {"Retry-After": "5"}

log = logging.getLogger(__name__)


class ErrorReport(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldError] | None = None
    """With the status 422."""


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    schema = {"$ref": f"#/components/schemas/{ErrorReport.__name__}"}
    return {
        status: {"description": HTTPStatus(status).phrase, "content": {MEDIA_TYPE: {"schema": schema}}}
        for status in statuses
    }


def problem(
    status: int, detail: str, errors: Sequence[dict[str, Any]] = (), headers: Mapping[str, str] | None = None
) -> JSONResponse:
    faults = [FieldError(**error) for error in errors] or None
    report = ErrorReport(title=HTTPStatus(status).phrase, status=status, detail=printable(detail), errors=faults)
    return JSONResponse(report.model_dump(exclude_none=True), status, headers, MEDIA_TYPE)


def answer_errors(app: FastAPI) -> None:
    for kind in (InputError, NotFoundError, BusyError, RequestValidationError, HTTPException, *UNAVAILABLE, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        error = from_validation_errors(map(_without_the_source, error.errors()))
    if isinstance(error, ConflictError):
        return problem(409, str(error))
    if isinstance(error, InputError):
        return problem(422, str(error), error.errors or [field_error("body", str(error))])
    if isinstance(error, NotFoundError):
        return problem(404, str(error))
    if isinstance(error, HTTPException):
        unknown = {404: f"there is no route {request.url.path}", 405: f"this route does not take {request.method}"}
        return problem(error.status_code, unknown.get(error.status_code, error.detail), headers=error.headers)
    if isinstance(error, BusyError):
        return problem(429, str(error), headers=LATER)
    if is_full(error) or (isinstance(error, OSError) and error.errno == errno.ENOSPC):
        log.error("The disk is full: %s", cause_of(error))
        return problem(
            503, "the service's disk is full. Nothing is lost, and work goes on once there is room", headers=LATER
        )
    if isinstance(error, UNAVAILABLE):
        log.warning("The database cannot be used: %s", cause_of(error))
        return problem(503, "the service cannot use its database; its log says why", headers=LATER)
    return problem(500, "the service failed; its log says why")


def _without_the_source(detail: Mapping[str, Any]) -> Mapping[str, Any]:
    """FastAPI's path starts with "body" or "query". That is worth saying only if no field follows."""
    names_a_field = len(detail["loc"]) > 1 or detail["type"] == "fault"
    return {**detail, "loc": detail["loc"][1:]} if names_a_field else detail
