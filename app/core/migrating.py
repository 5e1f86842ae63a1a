"""Brings a database to the schema of this version."""

from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from app.core.database import Database, lock


def migrate(database: Database) -> None:
    """Apply the missing revisions, all or none. Several processes may try at once."""
    config = _config()
    with database.write() as session:
        lock(session, "migrations")
        config.attributes["connection"] = session.connection()
        command.upgrade(config, "heads")


def is_migrated(database: Database) -> bool:
    """Whether the database has exactly this version's schema."""
    return applied_revisions(database) == _heads()


def applied_revisions(database: Database) -> set[str]:
    """Where the database's schema stands. A new database has none."""
    with database.read() as session:
        return set(MigrationContext.configure(session.connection()).get_current_heads())


@cache
def _heads() -> set[str]:
    return set(ScriptDirectory.from_config(_config()).get_heads())


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config
