"""Routes for probes and for Prometheus."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app.accounts.callers import DISPATCHERS_ONLY
from app.core.bodies import View
from app.core.dependencies import DatabaseDep, SessionDep
from app.core.errors import Unavailable
from app.operations.metrics import render_metrics
from app.operations.readiness import OK, check_parts

router = APIRouter(tags=["Operations"])


class Health(View):
    """The answer of a probe that has passed."""

    status: str = OK
    """Always `ok`: a probe that fails answers 503."""


class Readiness(Health):
    """The same, with each part that was checked."""

    checks: dict[str, str]
    """The state of each part."""


@router.get("/healthz")
@router.head("/healthz", include_in_schema=False)
async def get_health() -> Health:
    """This process answers. It needs no key, and asks nothing of the database."""
    return Health()


@router.get("/readyz", responses={503: {"description": "A part is down; `checks` says which."}})
def get_readiness(database: DatabaseDep) -> Readiness:
    """The database, the broker and at least one worker are all up. It needs no key."""
    checks = check_parts(database)
    if faults := [f"{part}: {state}" for part, state in checks.items() if state != OK]:
        raise Unavailable(f"The service is not ready ({'; '.join(faults)}).", checks=checks)
    return Readiness(checks=checks)


@router.get("/metrics", dependencies=[DISPATCHERS_ONLY], response_class=PlainTextResponse)
def get_metrics(session: SessionDep) -> Response:
    """Metrics for Prometheus, which can send a dispatcher's key."""
    return Response(render_metrics(session), media_type=CONTENT_TYPE_PLAIN_0_0_4)
