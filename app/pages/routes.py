"""Joins the pages, and the files that they load, to the application."""

from http import HTTPStatus

from fastapi import APIRouter, FastAPI, Response
from fastapi.staticfiles import StaticFiles
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import Scope

from app.pages.assets import LEAFLET, STATIC
from app.pages.responses import unknown_address
from app.pages.views import reports, signing_in, sites, studies
from app.pages.views.day import (
    addresses,
    choices,
    days,
    from_now,
    marks,
    plans,
    progress,
    runs,
    schedules,
    sheets,
)
from app.pages.views.orders import day as orders
from app.pages.views.orders import files, lasting
from app.pages.views.setup import (
    cut_off,
    keys,
    learning,
    network,
    network_file,
    places,
    punctuality,
    roster,
)

router = APIRouter(include_in_schema=False)
for views in (
    signing_in,
    days,
    orders,
    files,
    lasting,
    addresses,
    schedules,
    runs,
    choices,
    plans,
    sheets,
    marks,
    progress,
    from_now,
    reports,
    network,
    network_file,
    punctuality,
    places,
    roster,
    cut_off,
    keys,
    learning,
    sites,
    studies,
):
    router.include_router(views.router)


class _StaticFiles(StaticFiles):
    """Browsers ask again each time, so that an upgrade never mixes old scripts with new."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        return response


def serve_static_files(application: FastAPI) -> None:
    """Serve the static files, and a page for an address that has none."""
    application.add_exception_handler(HTTPStatus.NOT_FOUND, unknown_address)
    for path, folder in (("/static/leaflet", LEAFLET), ("/static", STATIC)):
        application.mount(path, GZipMiddleware(_StaticFiles(directory=folder)))
