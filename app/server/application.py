"""The FastAPI application: every feature's routes, behind the limits."""

from functools import cache, partial

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.core import problem_documents
from app.core.database import Database
from app.core.settings import get_settings
from app.operations.requests import RequestLog
from app.pages.routes import serve_static_files
from app.routes import ROUTERS
from app.server.limits import BodyLimits
from app.server.openapi import describe

DESCRIPTION = """
Carriers post tomorrow's demands, a dispatcher runs and publishes a plan, and each customer
reads their delivery time.

Make a key with `daybefore keys create --role dispatcher --name NAME`, and give it under
**Authorize**. The examples fit together: put the network, post demands, start a run, publish it,
and read the schedule. Errors are RFC 9457 problem documents.
"""
SECTIONS = ("Network", "Demands", "Runs", "Schedules", "Nightly cycle", "Studies", "Webhooks")
"""The order of `/docs`. The other sections follow."""


def create_app(database: Database | None = None) -> FastAPI:
    """Build the application, on the database of the settings unless one is given."""
    application = FastAPIOffline(
        title="Daybefore",
        version="1",
        description=DESCRIPTION,
        openapi_tags=[{"name": name} for name in SECTIONS],
        generate_unique_id_function=lambda route: route.name,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    application.state.database = database or Database(get_settings().database_url)
    problem_documents.install(application)
    application.add_middleware(BodyLimits)
    for router in ROUTERS:
        application.include_router(router, responses=problem_documents.RESPONSES)
    serve_static_files(application)
    application.add_middleware(RequestLog)
    application.openapi = cache(partial(describe, application))  # type: ignore[method-assign]
    return application
