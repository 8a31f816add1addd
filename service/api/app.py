"""Puts the API together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer

from service.api import (
    archive,
    builds,
    campaigns,
    designs,
    files,
    health,
    jobs,
    kept,
    metrics,
    outlines,
    page,
    previews,
)
from service.api.access import Gate
from service.api.admission import Admission
from service.api.context import Context
from service.api.helpers import Helpers
from service.api.long_polling import Watch
from service.api.problems import ErrorReport, answer_errors, documented
from service.api.proxies import DeclaredLength, PathPrefix
from service.reconciler import start_reconciling
from service.release import RELEASE

DESCRIPTION = """Designs planar linkages that trace a given path.

Post a request to `/v1/jobs`, and then get `/v1/jobs/{job_id}?wait=30` for its designs.
Lengths are in your own unit. Angles are in degrees, counter-clockwise from +x, with y up.
"""


def create_app(context: Context) -> FastAPI:
    variables, quotas = context.helper_variables, context.quotas
    admission = None if variables is None else Admission(Helpers(variables, quotas), quotas)

    @asynccontextmanager
    async def reconciling(app: FastAPI) -> AsyncIterator[None]:
        start_reconciling(context.database, context.broker, context.closing, context.own_jobs)
        yield
        context.closing.set()
        if admission:
            await admission.helpers.close()

    app = FastAPI(
        title="linkwright",
        version=RELEASE,
        description=DESCRIPTION,
        lifespan=reconciling,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        responses={500: {"model": ErrorReport, "description": "A fault of the service"}},
    )
    add_routes(app, context, admission)
    app.include_router(health.router)
    page.serve_page(app)
    app.add_middleware(Gate, keys=context.keys, open_to_anyone=context.open_to_anyone)
    metrics.serve_metrics(app, context)
    app.add_middleware(DeclaredLength)
    if context.path_prefix:
        app.add_middleware(PathPrefix, prefix=context.path_prefix)
    return app


def add_routes(app: FastAPI, context: Context, admission: Admission | None = None) -> None:
    """Those under `/v1`, which are all that a helper has."""
    app.state.context, app.state.watch, app.state.admission = context, Watch(context), admission
    asks_for_a_key = [Depends(HTTPBearer(auto_error=False))] if context.keys else []  # on the page; the gate checks it
    refusals = documented(401, 403, 422, 429, 503)
    for routes in (jobs, previews, campaigns, archive, kept, files, outlines, designs, builds):
        app.include_router(routes.router, prefix="/v1", dependencies=asks_for_a_key, responses=refusals)
    answer_errors(app)
