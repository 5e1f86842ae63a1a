"""Retention: removes old days, and the personal data that they hold."""

import logging
from datetime import UTC, date, datetime, time, timedelta

from sqlalchemy import Date, delete

from app.accounts.tables import AuditEntry
from app.core import clock
from app.core.database import Database, lock
from app.core.settings import get_settings
from app.placing.retention import forget_addresses, forget_ended_orders
from app.roster.absences import forget_absences
from app.studies.retention import forget_studies
from app.studies.sites.ending import forget_searches
from app.tables import all_tables
from app.webhooks.tables import Message

LOGS = (AuditEntry.at, Message.created_at)
"""A row of these tables goes with the day on which it was written."""
FORGETTERS = (
    forget_absences,
    forget_ended_orders,
    forget_addresses,
    forget_studies,
    forget_searches,
)
"""Each deletes what is dated in another way than by a column `day`."""

logger = logging.getLogger(__name__)


def forget_old_days(database: Database) -> None:
    """Apply the retention setting, if there is one."""
    if (days := get_settings().retention_days) is not None:
        forget_before(database, clock.now().date() - timedelta(days=days))


def forget_before(database: Database, first_kept: date) -> None:
    """Delete the earlier days' rows of each table that has a `day`, and call `FORGETTERS`."""
    for table in reversed(all_tables().sorted_tables):
        if "day" in table.c and isinstance(table.c.day.type, Date):
            with database.write() as session:
                lock(session, "retention")
                gone = session.connection().execute(delete(table).where(table.c.day < first_kept))
            if gone.rowcount:
                logger.info("Removed %d rows of %s before %s.", gone.rowcount, table, first_kept)
    with database.write() as session:
        lock(session, "retention")
        for forget in FORGETTERS:
            forget(session, first_kept)
        midnight = datetime.combine(first_kept, time(), UTC)
        for written in LOGS:
            session.execute(delete(written.class_).where(written < midnight))
