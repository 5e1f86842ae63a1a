"""Whether a run that is asked for now would be done."""

from sqlalchemy.exc import SQLAlchemyError

from app.core.database import Database
from app.core.migrating import is_migrated
from app.core.settings import get_settings
from app.operations.heartbeats import live_workers
from app.runs import broker

OK = "ok"


def check_parts(database: Database) -> dict[str, str]:
    """For each part that the service needs, `ok` or what is wrong."""
    settings = get_settings()
    checks = {"database": "not at this version", "worker": "unknown"}
    try:
        if is_migrated(database):
            with database.read() as session:
                checks = {"database": OK, "worker": OK if live_workers(session) else "none alive"}
            if not database.takes_writes():
                checks["database"] = "read-only"
    except SQLAlchemyError:
        checks["database"] = "unreachable"
    if settings.broker_url is not None:
        checks["broker"] = broker.fault(settings.broker_url, settings.queue) or OK
    return checks
