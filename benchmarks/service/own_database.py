"""A PostgreSQL for one benchmark of the service."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from app.core.database import Database
from app.core.migrating import migrate
from tests.service.own_servers import own_postgresql


@contextmanager
def own_database() -> Iterator[tuple[Database, Path]]:
    """A migrated database, which processes started meanwhile use, and a folder for their files."""
    with (
        tempfile.TemporaryDirectory() as folder,
        own_postgresql() as server,
        closing(Database(server.url)) as database,
    ):
        os.environ.update(DAYBEFORE_DATABASE_URL=server.url, DAYBEFORE_BROKER_URL="")
        migrate(database)
        yield database, Path(folder)
