"""Retention: removes old days, and the personal data that they hold."""

import logging
from datetime import UTC, date, datetime, time, timedelta

from sqlalchemy import Date, delete

from app import clock
from app.accounts.tables import AuditEntry
from app.database import Database, lock
from app.features import feature_modules
from app.migrating import all_tables
from app.settings import get_settings

logger = logging.getLogger(__name__)


def forget_old_days(database: Database) -> None:
    """Apply the retention setting, if there is one."""
    if (days := get_settings().retention_days) is not None:
        forget_before(database, clock.now().date() - timedelta(days=days))


def forget_before(database: Database, first_kept: date) -> None:
    """Delete what belongs to earlier days.

    Every table with a `day` column is covered, so a new one cannot be overlooked. A feature
    deletes what is dated in any other way in its `retention.forget_before`.
    """
    for table in reversed(all_tables().sorted_tables):
        if "day" in table.c and isinstance(table.c.day.type, Date):
            with database.write() as session:
                lock(session, "retention")
                gone = session.connection().execute(delete(table).where(table.c.day < first_kept))
            if gone.rowcount:
                logger.info("Removed %d rows of %s before %s.", gone.rowcount, table, first_kept)
    with database.write() as session:
        lock(session, "retention")
        for feature in feature_modules("retention"):
            feature.forget_before(session, first_kept)
        midnight = datetime.combine(first_kept, time(), UTC)
        session.execute(delete(AuditEntry).where(AuditEntry.at < midnight))
