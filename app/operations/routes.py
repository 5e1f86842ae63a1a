"""Routes for probes and for Prometheus."""

from fastapi import APIRouter

from app.bodies import View
from app.dependencies import DatabaseDep
from app.errors import Unavailable
from app.operations.readiness import OK, check_parts

router = APIRouter(tags=["Operations"])


class Health(View):
    """The answer of a probe that has passed."""

    status: str = OK


class Readiness(Health):
    """The same, with each part that was checked."""

    checks: dict[str, str]


@router.get("/healthz")
async def read_health() -> Health:
    """This process answers. It needs no key, and asks nothing of the database."""
    return Health()


@router.get("/readyz", responses={503: {"description": "A part is down; `checks` says which."}})
def read_readiness(database: DatabaseDep) -> Readiness:
    """The database, the broker and at least one worker are all up. It needs no key."""
    checks = check_parts(database)
    if faults := [f"{part}: {state}" for part, state in checks.items() if state != OK]:
        raise Unavailable(f"The service is not ready ({'; '.join(faults)}).", checks=checks)
    return Readiness(checks=checks)
